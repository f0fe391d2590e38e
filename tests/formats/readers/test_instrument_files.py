"""Layouts of each format that the shared files do not show, made here by the format's own libraries or by hand."""

import json
import struct
import sys
import warnings
from datetime import UTC, datetime

import edfio
import h5py
import nptdms
import numpy as np
import pytest
from scipy.io import savemat

from app.errors import InputError
from app.operations.exchange.importing import Ambiguous, ImportOptions, notices, open_any
from tests.shared import SHARED, needs_shared

with warnings.catch_warnings(action="ignore"):
    import wfdb

X = np.sin(np.arange(400) / 7).round(4)


def summary(session):
    return [(x.name, x.rate_hz, len(x.samples)) for x in session.channels.values()]


def markers(session):
    return [(round(x.time_s, 4), x.text) for x in session.markers.values()]


def lvm(tmp_path, x_columns, segments, separator="\t"):
    """Each segment is its time of day, X0, the Delta_X and Samples of each channel, and its rows."""
    lines = [
        "LabVIEW Measurement\t",
        f"Separator\t{'Tab' if separator == chr(9) else 'Comma'}",
        f"X_Columns\t{x_columns}",
    ]
    lines += ["***End_of_Header***"]
    gap = "\t\t" if x_columns == "Multi" else "\t"
    for time, x0, deltas, counts, rows in segments:
        fields = {"Samples": counts, "Date": ["2026/01/02"] * 2, "Time": [time] * 2, "Y_Unit_Label": ["mV", "V"]}
        fields |= {"X0": [x0] * 2, "Delta_X": deltas}
        lines += ["", "Channels\t2", *(f"{key}\t" + gap.join(map(str, values)) for key, values in fields.items())]
        lines += [
            "***End_of_Header***",
            "X_Value\tECG\t" + "X_Value\t" * (x_columns == "Multi") + "Pulse\tComment",
            *rows,
        ]
    path = tmp_path / "run.lvm"
    path.write_text("\n".join(lines).replace("\t", separator), encoding="ascii")
    return open_any(path)


@pytest.mark.parametrize("separator", ["\t", ","])
@pytest.mark.parametrize("advancing", ["x0", "time", "column", "time with restarting column"])
def test_lvm_segments_keep_their_pauses(tmp_path, advancing, separator):
    segments = []
    for at, start_s in enumerate((0, 1, 5)):
        offset_s = {"column": start_s, "time with restarting column": 0}.get(advancing)
        stamps = ["" if offset_s is None else f"{offset_s + n / 100:.6f}" for n in range(100)]
        rows = [f"{stamp}\t{x}\t{-x}" for stamp, x in zip(stamps, X[100 * at :], strict=False)]
        time = f"10:00:0{start_s * advancing.startswith('time')}.5"
        segments.append((time, start_s * (advancing == "x0"), [0.01] * 2, [100] * 2, rows))
    session = lvm(tmp_path, "One" if "column" in advancing else "No", segments, separator)
    assert summary(session) == [("ECG", 100, 600), ("Pulse", 100, 600)]
    assert session.channels["ECG"].gaps_s().tolist() == [[2, 5]]
    assert np.array_equal(session.channels["Pulse"].samples[500:], -X[200:300])
    assert session.info.start == datetime(2026, 1, 2, 10, 0, 0, 500_000)


@pytest.mark.parametrize("x_columns", ["Multi", "One", "No"])
def test_lvm_channels_of_different_rates(tmp_path, x_columns):
    rows = []
    for n in range(100):
        own_x = [f"{n / 25}" * (n < 25)] * (x_columns == "Multi")
        rows.append("\t".join([f"{n / 100}" * (x_columns != "No"), str(X[n]), *own_x, str(X[n]) * (n < 25)]))
    session = lvm(tmp_path, x_columns, [("10:00:00", 0, [0.01, 0.04], [100, 25], rows)])
    assert summary(session) == [("ECG", 100, 100), ("Pulse", 25, 25)]
    assert [x.info.unit for x in session.channels.values()] == ["mV", "V"]


def test_lvm_of_single_values_does_not_trust_its_interval(tmp_path):
    with pytest.raises(Ambiguous):
        lvm(tmp_path, "No", [("10:00:00", 0, [1.0] * 2, [1] * 2, [f"\t{x}\t{x}" for x in X])])


def test_tdms_waveforms_and_tables(tmp_path):
    start = np.datetime64("2026-01-02T10:00:00")
    with nptdms.TdmsWriter(tmp_path / "waves.tdms") as writer:
        for half in (X[:200], X[200:]):
            wave = {"wf_increment": 0.004, "wf_start_time": start, "unit_string": "V"}
            later = {"wf_increment": 0.01, "wf_start_time": start + 2}
            writer.write_segment(
                [nptdms.ChannelObject("a", "ECG", half, wave), nptdms.ChannelObject("b", "Ear", half, later)]
            )
    session = open_any(tmp_path / "waves.tdms")
    assert summary(session) == [("ECG", 250, 400), ("Ear", 100, 400)]
    assert session.channels["Ear"].start_s == 2
    assert np.array_equal(session.channels["ECG"].samples, X)

    with nptdms.TdmsWriter(tmp_path / "table.tdms") as writer:
        stamps = start + np.arange(400) * np.timedelta64(20, "ms")
        writer.write_segment([nptdms.ChannelObject("g", "Time", stamps), nptdms.ChannelObject("g", "PPG", X)])
    session = open_any(tmp_path / "table.tdms")
    assert summary(session) == [("PPG", 50, 400)]
    assert session.info.start == datetime(2026, 1, 2, 10, tzinfo=UTC)

    with nptdms.TdmsWriter(tmp_path / "bare.tdms") as writer:
        writer.write_segment([nptdms.ChannelObject("g", "PPG", X, {"wf_increment": 1.0})])
    with pytest.raises(Ambiguous):
        open_any(tmp_path / "bare.tdms")


@pytest.fixture
def edf_bytes():
    notes = [edfio.EdfAnnotation(0.5, 1.5, "咳嗽")]
    return edfio.Edf([edfio.EdfSignal(X, 100, label="PLETH")], annotations=notes).to_bytes()


def test_discontinuous_edf(tmp_path, edf_bytes):
    path = tmp_path / "a.edf"
    path.write_bytes(edf_bytes.replace(b"EDF+C", b"EDF+D").replace(b"+3\x14\x14", b"+9\x14\x14"))
    session = open_any(path)
    assert session.channels["PLETH"].gaps_s().tolist() == [[3, 9]]
    assert session.channels["PLETH"].samples[900:] == pytest.approx(X[300:], abs=1e-4)
    assert [(x.time_s, x.duration_s, x.text) for x in session.markers.values()] == [(0.5, 1.5, "咳嗽")]
    assert session.info.start is None


def test_edf_that_is_cut_short_or_promises_too_much(tmp_path, edf_bytes):
    path = tmp_path / "a.edf"
    path.write_bytes(edf_bytes[:-10])
    assert summary(open_any(path)) == [("PLETH", 100, 300)]
    assert "cut short" in notices(open_any(path))[0]
    path.write_bytes(edf_bytes[:236] + b"99999999" + edf_bytes[244:])
    with pytest.raises(InputError, match="promises"):
        open_any(path)


def test_biosemi_status_becomes_markers(tmp_path):
    status = edfio.BdfSignal.from_digital(np.repeat(np.int32([0, 5, 0, 0]) + 0x100000, 100), 100, label="Status")
    edfio.Bdf([edfio.BdfSignal(X, 100, label="EXG1"), status]).write(tmp_path / "a.bdf")
    session = open_any(tmp_path / "a.bdf")
    assert (list(session.channels), markers(session)) == (["EXG1"], [(1, "Status 5")])


def write_record(folder, name, names, gain=1000):
    signals = np.column_stack([X] * len(names))
    settings = {"fmt": ["16"] * len(names), "adc_gain": [gain] * len(names), "baseline": [0] * len(names)}
    wfdb.wrsamp(name, 100, ["mV"] * len(names), names, signals, write_dir=str(folder), **settings)


@pytest.mark.filterwarnings("ignore:::wfdb")
def test_wfdb_annotations_and_segments_that_differ(tmp_path):
    write_record(tmp_path, "r1", ["II"])
    write_record(tmp_path, "r2", ["PLETH", "II"], gain=10_000)
    layout = "r0 2 100 0\n~ 0 1/mV 16 0 0 0 0 II\n~ 0 1/mV 16 0 0 0 0 PLETH\n"
    (tmp_path / "r0.hea").write_text(layout, encoding="ascii")
    (tmp_path / "r.hea").write_text("r/4 2 100 1000\nr0 0\nr1 400\n~ 200\nr2 400\n", encoding="ascii")
    wfdb.wrann("r", "atr", np.array([50, 700]), ["N", "+"], aux_note=["", "(AFIB"], write_dir=str(tmp_path))
    session = open_any(tmp_path / "r.hea")
    assert session.channels["II"].gaps_s().tolist() == [[4, 6]]
    assert session.channels["II"].samples[600:] == pytest.approx(X, abs=1e-9)
    assert session.channels["PLETH"].start_s == 6
    assert markers(session) == [(0.5, "N"), (7, "+ (AFIB")]
    assert summary(open_any(tmp_path / "r1.dat")) == [("II", 100, 400)]
    (tmp_path / "r2.dat").unlink()
    with pytest.raises(InputError, match=r"r2\.dat is missing"):
        open_any(tmp_path / "r.hea")


BOTH = np.column_stack([X, -X])
MATLAB = {
    "vectors": ({"ecg": X, "ppg": X, "Fs": 250, "peaks": [3, 90]}, [("ecg", 250, 400), ("ppg", 250, 400)]),
    "own rates": ({"ecg": X, "fs_ecg": 200, "ppg": X[::2], "ppg_fs": 100}, [("ecg", 200, 400), ("ppg", 100, 200)]),
    "time vector": ({"t": np.arange(400) / 125, "ppg": X}, [("ppg", 125, 400)]),
    "time in a matrix": ({"d": np.column_stack([np.arange(400) / 125, X])}, [("d 2", 125, 400)]),
    "structs": (
        {"rec": {"ppg": {"v": X, "fs": 125}, "ekg": {"v": X[:300], "fs": 300}}},
        [("ppg", 125, 400), ("ekg", 300, 300)],
    ),
    "biopac": (
        {"data": BOTH, "labels": ["ECG", "PPG"], "units": ["mV", "V "], "isi": 2, "isi_units": "ms"},
        [("ECG", 500, 400), ("PPG", 500, 400)],
    ),
    "rows": ({"sig": BOTH.T, "srate": 125}, [("sig 1", 125, 400), ("sig 2", 125, 400)]),
    "labchart": (
        {"data": BOTH.T.ravel(), "datastart": [[1], [401]], "dataend": [[400], [800]]}
        | {"samplerate": [[100], [200]], "titles": ["ECG", "PPG"]},
        [("ECG", 100, 400), ("PPG", 200, 400)],
    ),
}


def save_v73(path, variables):
    def put(group, name, value):
        if isinstance(value, dict):
            item, kind = group.create_group(name), "struct"
            for field, child in value.items():
                put(item, field, child)
        elif (array := np.atleast_1d(value)).dtype.kind == "U":
            item, kind = group.create_dataset(name, data=np.uint16([list(map(ord, x)) for x in array]).T), "char"
        else:
            item, kind = group.create_dataset(name, data=np.atleast_2d(array).T.astype(float)), "double"
        item.attrs["MATLAB_class"] = np.bytes_(kind)

    with h5py.File(path, "w", userblock_size=512, track_order=True) as file:
        for name, value in variables.items():
            put(file, name, value)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


@pytest.mark.parametrize("save", [savemat, save_v73])
@pytest.mark.parametrize("layout", MATLAB)
def test_matlab_layouts(tmp_path, layout, save):
    variables, expected = MATLAB[layout]
    save(tmp_path / "a.mat", variables)
    session = open_any(tmp_path / "a.mat")
    assert sorted(summary(session)) == sorted(expected)
    assert np.array_equal(session.channels[expected[0][0]].samples, X)


def test_matlab_without_a_rate_asks(tmp_path):
    savemat(tmp_path / "a.mat", {"ppg": X})
    with pytest.raises(Ambiguous):
        open_any(tmp_path / "a.mat")
    assert summary(open_any(tmp_path / "a.mat", ImportOptions(rate_hz=64))) == [("ppg", 64, 400)]


def test_opensignals_with_two_devices_and_a_loss(tmp_path):
    def device(position, sensor):
        layout = {"column": ["nSeq", "DI", "CH1"], "label": ["CH1"], "resolution": [16], "sampling rate": 100}
        return {"position": position, "sensor": [sensor], **layout}

    header = json.dumps({"00:07:80:00:00:02": device(1, "BVP"), "00:07:80:00:00:01": device(0, "ECG")})
    rows = [f"{n % 16}\t{int(n == 30)}\t{n}\t{n % 16}\t0\t{1000 + n}\t" for n in range(100) if not 60 <= n < 65]
    path = tmp_path / "a.txt"
    path.write_text(
        "\n".join(["# OpenSignals Text File Format", f"# {header}", "# EndOfHeader", *rows]), encoding="ascii"
    )
    session = open_any(path)
    assert [(x.role, x.samples[99]) for x in session.channels.values()] == [("ecg", 99), ("ppg", 1099)]
    assert session.channels["CH1 (BVP)"].gaps_s().tolist() == [[0.6, 0.65]]
    assert markers(session) == [(0.3, "DI 1")]


def chunk(tag, content):
    return struct.pack("<BIH", 4, len(content) + 2, tag) + content


def stream(number, name, rate_hz, kind="PPG"):
    described = f"<name>{name}</name><type>{kind}</type><channel_count>1</channel_count>"
    described += f"<nominal_srate>{rate_hz}</nominal_srate><channel_format>double64</channel_format>"
    return chunk(2, struct.pack("<I", number) + f"<info>{described}</info>".encode())


@pytest.mark.parametrize("kind", ["Markers", "misc"])
def test_xdf_events_and_intervals_keep_their_times_whatever_rate_they_claim(tmp_path, kind):
    def samples(number, stamps_s, values):
        rows = [struct.pack("<Bdd", 8, 500 + t, x) for t, x in zip(stamps_s, values, strict=True)]
        return chunk(3, struct.pack("<IBI", number, 4, len(rows)) + b"".join(rows))

    rr_ms = np.array([800, 830, 790, 850])
    body = stream(1, "wrist", 100) + stream(2, "keys", 1000, kind) + stream(3, "RR", 0, "ECG")
    body += samples(1, np.arange(400) / 100, X) + samples(2, [0.5, 0.6, 3], [1, 2, 1])
    body += samples(3, np.cumsum(rr_ms) / 1000, rr_ms)
    (tmp_path / "a.xdf").write_bytes(b"XDF:" + chunk(1, b"<info><version>1.0</version></info>") + body)
    session = open_any(tmp_path / "a.xdf")
    assert summary(session) == [("wrist", 100, 400)]
    assert markers(session) == [(0.5, "keys 1"), (0.6, "keys 2"), (3, "keys 1")]
    assert session.intervals["RR"].arrival_s == pytest.approx(np.cumsum(rr_ms) / 1000)


def test_xdf_keeps_a_short_loss_and_survives_an_empty_stream(tmp_path):
    kept = [n for n in range(400) if not 100 <= n < 120]
    rows = b"".join(struct.pack("<Bdd", 8, 500 + n / 100, X[n]) for n in kept)
    body = stream(1, "wrist", 100) + stream(2, "idle", 50) + chunk(3, struct.pack("<IBI", 1, 4, len(kept)) + rows)
    (tmp_path / "a.xdf").write_bytes(b"XDF:" + chunk(1, b"<info><version>1.0</version></info>") + body)
    session = open_any(tmp_path / "a.xdf")
    assert summary(session) == [("wrist", 100, 400)]
    assert session.channels["wrist"].role == "ppg"
    assert session.channels["wrist"].gaps_s() == pytest.approx(np.array([[1, 1.2]]))


def test_a_foreign_hdf5_file_is_named(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["x"] = X
    with pytest.raises(InputError, match="neither a PulseBench session"):
        open_any(tmp_path / "a.h5")


def test_a_missing_reader_names_the_extra(tmp_path, monkeypatch, edf_bytes):
    (tmp_path / "a.edf").write_bytes(edf_bytes)
    monkeypatch.delitem(sys.modules, "app.formats.readers.edf", raising=False)
    monkeypatch.setitem(sys.modules, "edfio", None)
    with pytest.raises(InputError, match=r"edfio.*\[formats\]"):
        open_any(tmp_path / "a.edf")


@pytest.mark.parametrize("suffix", [".xlsx", ".lvm", ".tdms", ".edf", ".hea", ".mat", ".h5", ".acq", ".xdf"])
def test_noise_under_any_name_gets_a_message(tmp_path, suffix):
    path = (tmp_path / "noise").with_suffix(suffix)
    path.write_bytes(np.random.default_rng(0).bytes(5000))
    with pytest.raises(InputError, match="noise"):
        open_any(path)


@needs_shared
@pytest.mark.parametrize("name", ["acq/physio-5.0.1-c.acq", "mat/data2.mat", "tdms/raw1.tdms", "xdf/minimal.xdf"])
def test_half_a_file_is_refused_or_reported(tmp_path, name):
    source = SHARED / "files" / name
    (tmp_path / source.name).write_bytes(source.read_bytes()[: source.stat().st_size * 2 // 3])
    try:
        told = " ".join(notices(open_any(tmp_path / source.name, ImportOptions(rate_hz=10))))
    except InputError as error:
        told = str(error)
    assert "damaged" in told or "cut short" in told or "fewer samples" in told
