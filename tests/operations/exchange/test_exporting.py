"""Each export is read back by a reader that shares no code with the writer."""

import csv
import warnings
from datetime import datetime, timedelta, timezone

import edfio
import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import loadmat

from app.errors import Cancelled, InputError, StorageError
from app.operations.exchange.exporting import TARGETS, ExportOptions, export_session
from app.operations.exchange.importing import open_any
from app.session.annotations import BeatEdit, Label, Marker, Step
from app.session.channel import Channel, ChannelInfo, Clock
from app.session.model import Intervals, Session, SessionInfo
from app.session.store import open_session
from tests.sessions import session_of, simulated_file

with warnings.catch_warnings(action="ignore"):
    import wfdb

START = datetime(2026, 3, 4, 15, 30, 7, 250_000, timezone(timedelta(hours=8)))
SIGNAL_SUFFIXES = [target.suffix for target in TARGETS if target.content == "signals"]
ADDRESS = "C4:DE:E2:19:0A:7F"


@pytest.fixture
def session():
    ecg = np.sin(np.arange(5250) / 20)
    ecg[1000:1500] = np.nan
    ear = (2000 + 900 * np.sin(np.arange(1312) / 9)).round().astype(np.float32)
    channels = [
        Channel(ChannelInfo("ecg", "ecg", "µV", device="Dev1 SN 1A2B3C"), ecg, Clock.uniform(500)),
        Channel(ChannelInfo("=耳后", "ppg_ear", "counts", device=ADDRESS), ear, Clock.uniform(125)),
    ]
    details = {"source_file": "Quentin_visit2.csv", "devices": {"ear": {"address": ADDRESS}}}
    info = SessionInfo("Quentin", "Ophelia Ray", "has a pacemaker", start=START, details=details)
    result = Session({channel.name: channel for channel in channels}, info)
    result.add(
        [
            Label(0, 4, "good", rater="Rosalind", grade=4),
            Label(4, 6.5, "bad", "=耳后", "Rosalind", reason="motion"),
            Label(7, 9, "good", "ecg", "张伟"),
            Marker(5.25, "=咳嗽"),
            Marker(8, f"quentin moved, said Ophelia on 2026-03-04, {ADDRESS}"),
            Step(1, 3, "rest"),
            BeatEdit(2, "ecg", True, "Rosalind"),
        ]
    )
    result.intervals[f"Polar {ADDRESS}"] = Intervals(np.array([1.0, 5.0]), np.array([0.8, 0.9]), np.array([70.0, 70.0]))
    result.analyses["default"] = {"file": "Quentin_visit2.csv"}
    return result


def table(path):
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_csv(session, tmp_path):
    export_session(session, tmp_path / "a.csv")
    rows = table(tmp_path / "a.csv")
    assert list(rows[0]) == ["time_s", "ecg (µV)", "'=耳后 (counts)"]
    time_s, ecg, ear = np.array([[float(cell or "nan") for cell in row.values()] for row in rows]).T
    assert time_s == pytest.approx(np.arange(5250) / 500)
    assert np.array_equal(ecg, session.channels["ecg"].samples, equal_nan=True)
    assert np.array_equal(ear[:5248:4], session.channels["=耳后"].samples)
    assert [row["rate_hz"] for row in table(tmp_path / "a.channels.csv")] == ["500.0", "125.0"]
    assert [row["value"] for row in table(tmp_path / "a.labels.csv")] == ["good", "bad", "good"]
    assert table(tmp_path / "a.markers.csv")[1] == {"time_s": "5.25", "duration_s": "0.0", "text": "'=咳嗽"}


@pytest.mark.parametrize(("suffix", "step"), [(".edf", 2 / 2**16), (".bdf", 2 / 2**24)])
def test_edf(session, tmp_path, suffix, step):
    path = (tmp_path / "a").with_suffix(suffix)
    told = " ".join(export_session(session, path))
    assert "Precision is lost" in told
    assert "no missing samples" in told
    with pytest.importorskip("pyedflib").EdfReader(str(path)) as edf:
        assert edf.getSignalLabels() == ["ecg", "ppg_ear"]
        assert edf.getSampleFrequencies().tolist() == [500, 125]
        assert edf.getPhysicalDimension(0) == "uV"
        assert edf.getStartdatetime().replace(microsecond=0) == datetime(2026, 3, 4, 15, 30, 7)
        assert np.nanmax(abs(edf.readSignal(0)[:5250] - session.channels["ecg"].samples)) < step
        assert np.array_equal(edf.readSignal(1)[:1312], session.channels["=耳后"].samples)
        events = [
            (round(onset, 6), max(length, 0), text) for onset, length, text in zip(*edf.readAnnotations(), strict=True)
        ]
    assert (5.25, 0, "=咳嗽") in events
    assert (2, 1, "gap: ecg") in events
    assert (4, 2.5, "label: bad | =耳后 | Rosalind | motion | -1") in events
    assert (edfio.read_edf if suffix == ".edf" else edfio.read_bdf)(path).startdatetime == START.replace(tzinfo=None)


@pytest.mark.parametrize("size", [1e-7, 1.0, 3e9])
@pytest.mark.parametrize("rate_hz", [62.5, 116.987754, 1000.06])
def test_edf_holds_any_scale_and_rate(tmp_path, size, rate_hz):
    values = size * (5 + np.sin(np.arange(3000) / 30))
    export_session(session_of(rate_hz, ppg=values), tmp_path / "a.edf")
    with pytest.importorskip("pyedflib").EdfReader(str(tmp_path / "a.edf")) as edf:
        assert edf.getSampleFrequency(0) == pytest.approx(rate_hz, rel=1e-6)
        assert edf.readSignal(0)[:3000] == pytest.approx(values, abs=1e-4 * size)


@pytest.mark.filterwarnings("ignore:::wfdb")
def test_wfdb(session, tmp_path):
    export_session(session, tmp_path / "a.hea")
    record = wfdb.rdrecord(str(tmp_path / "a"), smooth_frames=False)
    assert (record.fs, record.samps_per_frame, record.units) == (125, [4, 1], ["uV", "counts"])
    assert record.base_datetime == START.replace(tzinfo=None)
    assert record.e_p_signal[0][:5250] == pytest.approx(session.channels["ecg"].samples, abs=1e-9, nan_ok=True)
    assert np.array_equal(record.e_p_signal[1][:1312], session.channels["=耳后"].samples)
    digital = wfdb.rdrecord(str(tmp_path / "a"), smooth_frames=False, physical=False)
    assert [x % 65536 for x in digital.checksum] == digital.calc_checksum(expanded=True)
    notes = wfdb.rdann(str(tmp_path / "a"), "ann")
    assert notes.sample.tolist() == [1, 125, 500, 656, 875, 1000]
    assert notes.aux_note[0] == "label: good |  | Rosalind |  | 4 @ 0.000000 s + 4.000000 s"
    with pytest.raises(InputError, match="name of a WFDB record"):
        export_session(session, tmp_path / "a b.hea")


def test_matlab(session, tmp_path):
    export_session(session, tmp_path / "a.mat")
    found = loadmat(tmp_path / "a.mat", simplify_cells=True)
    assert np.array_equal(found["ecg"], session.channels["ecg"].samples, equal_nan=True)
    ear = found["channels"][1]
    assert (ear["name"], ear["variable"], ear["unit"], ear["rate_hz"]) == ("=耳后", "ppg_ear", "counts", 125)
    assert np.interp(126, ear["knot_sample"], ear["knot_s"]) == pytest.approx(1)
    assert [label["value"] for label in found["labels"]] == ["good", "bad", "good"]
    assert found["markers"][1]["text"] == "=咳嗽"


@pytest.mark.parametrize("suffix", SIGNAL_SUFFIXES)
def test_a_range_comes_back_as_it_left(session, tmp_path, suffix):
    path = (tmp_path / "a").with_suffix(suffix)
    export_session(session, path, ExportOptions(start_s=1, end_s=9))
    with open_any(path) as back:
        assert [(x.name, x.role, x.rate_hz) for x in back.channels.values()] == [
            ("ecg", "ecg", 500),
            ("=耳后", "ppg_ear", 125),
        ]
        assert back.channels["ecg"].samples[:] == pytest.approx(
            session.channels["ecg"].samples[500:4500], abs=1e-4, nan_ok=True
        )
        assert np.array_equal(back.channels["=耳后"].samples[:], session.channels["=耳后"].samples[125:1125])
        if suffix != ".csv":
            labels = sorted(
                (round(x.start_s, 6), round(x.end_s, 6), x.value, x.channel, x.rater) for x in back.labels.values()
            )
            assert labels == [
                (0, 3, "good", "", "Rosalind"),
                (3, 5.5, "bad", "=耳后", "Rosalind"),
                (6, 8, "good", "ecg", "张伟"),
            ]
            assert (4.25, "=咳嗽") in [(round(x.time_s, 6), x.text) for x in back.markers.values()]


@pytest.mark.parametrize("suffix", [".csv", ".edf", ".hea", ".mat"])
def test_drifting_clocks_stay_aligned(tmp_path, suffix):
    channels = {}
    for name, nominal_hz, rate_hz, start_s in (("ecg", 500, 500.4, 0.0), ("ppg", 100, 99.93, 0.313)):
        clock = Clock.uniform(rate_hz, start_s)
        channels[name] = Channel(
            ChannelInfo(name, name), np.sin(clock.time_s(np.arange(30 * nominal_hz))), clock, nominal_hz
        )
    path = (tmp_path / "a").with_suffix(suffix)
    told = " ".join(export_session(Session(channels), path))
    assert ("Interpolated" in told) == (suffix in (".edf", ".hea"))
    for channel in open_any(path).channels.values():
        values = channel.samples[:]
        assert np.isfinite(values).mean() > 0.97
        assert np.nanmax(abs(values - np.sin(channel.time_s(np.arange(len(values)))))) < 1e-4


@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=2, max_size=20), st.sampled_from([1, 128, 1000])
)
def test_csv_gives_back_any_value_exactly(tmp_path_factory, values, rate_hz):
    path = tmp_path_factory.getbasetemp() / "exact.csv"
    export_session(session_of(rate_hz, ppg=np.array(values)), path, force=True)
    channel = open_any(path).channels["ppg"]
    assert (channel.samples.tolist(), channel.rate_hz) == (values, rate_hz)


def test_good_only_keeps_the_time_axis(session, tmp_path):
    export_session(session, tmp_path / "a.h5", ExportOptions(channels=("ECG",), good_only=True))
    with h5py.File(tmp_path / "a.h5") as file:
        assert list(file["channels"]) == ["ecg"]
        kept = np.flatnonzero(np.isfinite(file["channels/ecg/samples"][:]))
    assert kept.tolist() == [*range(1000), *range(1500, 2000), *range(3500, 4500)]
    export_session(session, tmp_path / "b.h5", ExportOptions(good_only=True, rater="张伟"))
    with open_session(tmp_path / "b.h5") as back:
        assert back.channels["ecg"].gaps_s().ravel()[[0, -3, -2, -1]].tolist() == [0, 7, 9, 10.5]
    with pytest.raises(InputError, match="labelled good"):
        export_session(session_of(ecg=np.zeros(9)), tmp_path / "c.h5", ExportOptions(good_only=True))


@pytest.mark.parametrize("suffix", SIGNAL_SUFFIXES)
def test_anonymous_files_name_nobody_and_no_day(session, tmp_path, suffix):
    export_session(session, (tmp_path / "a").with_suffix(suffix), ExportOptions(anonymous=True))
    written = b"".join(path.read_bytes() for path in tmp_path.iterdir()).lower()
    secrets = [
        "Quentin",
        "Ophelia",
        "Rosalind",
        "张伟",
        "\\u5f20",
        "pacemaker",
        ADDRESS,
        "1A2B3C",
        "visit2",
        session.info.id,
    ]
    today = datetime.now()
    secrets += ["2026-0", "/2026", "MAR-2026", "04.03.26", "15:30", "15.30.07", f"{today:%Y-%m}", f"{today:%a %b}"]
    assert [secret for secret in secrets if secret.lower().encode() in written] == []
    assert b"rater 2" in written
    assert session.info.subject == "Quentin"
    if suffix == ".h5":
        with h5py.File(tmp_path / "a.h5") as file:
            times = []
            file.visit(lambda name: times.append(h5py.h5g.get_objinfo(file.id, name.encode()).mtime))
        assert not any(times)


@pytest.mark.parametrize("suffix", SIGNAL_SUFFIXES)
def test_a_cancelled_export_leaves_nothing_and_nothing_is_overwritten(session, tmp_path, suffix):
    def cancel(_share):
        raise Cancelled

    path = (tmp_path / "a").with_suffix(suffix)
    with pytest.raises(Cancelled):
        export_session(session, path, progress=cancel)
    assert list(tmp_path.iterdir()) == []
    path.write_bytes(b"mine")
    with pytest.raises(StorageError, match="already exists"):
        export_session(session, path)
    assert path.read_bytes() == b"mine"


@pytest.mark.parametrize("suffix", SIGNAL_SUFFIXES)
@pytest.mark.parametrize("values", [[1.5], [1.5, 1.5], [np.nan, np.nan, 2.0]])
def test_channels_of_almost_no_samples(tmp_path, suffix, values):
    path = (tmp_path / "a").with_suffix(suffix)
    export_session(session_of(ecg=np.array(values), ppg=np.empty(0)), path)
    if suffix != ".csv" or len(values) > 1:
        with open_any(path) as back:
            assert back.channels["ecg"].samples[:] == pytest.approx(values, abs=1e-4, nan_ok=True)


def test_unknown_choices_are_named(session, tmp_path):
    for name, options, message in (
        ("a.xyz", ExportOptions(), "extension"),
        ("a.edf", ExportOptions(content="labels"), "extension"),
        ("a.csv", ExportOptions(channels=("x",)), "no channel x"),
        ("a.csv", ExportOptions(rater="x"), "no rater x"),
        ("a.csv", ExportOptions(start_s=99), "range is empty"),
    ):
        with pytest.raises(InputError, match=message):
            export_session(session, tmp_path / name, options)


def test_beats_and_intervals_follow_labels_and_range(tmp_path):
    labels = [Label(10, 14, "bad", "ecg"), Label(16, 25, "good", "ecg")]
    with open_session(simulated_file(tmp_path / "s.h5", 30, ("ecg",), labels)) as session:
        export_session(session, tmp_path / "beats.csv", ExportOptions(content="beats"))
        export_session(session, tmp_path / "intervals.csv", ExportOptions(content="intervals", start_s=5))
        export_session(session, tmp_path / "good.csv", ExportOptions(content="beats", good_only=True))
        told = export_session(session, tmp_path / "rr.txt", ExportOptions(start_s=5))
    beats = table(tmp_path / "beats.csv")
    beats_s = np.array([float(row["time_s"]) for row in beats])
    assert 25 < len(beats) < 50
    assert [row["usable"] == "0" for row in beats] == ((beats_s >= 10) & (beats_s < 14)).tolist()
    assert len(table(tmp_path / "good.csv")) == ((beats_s >= 16) & (beats_s < 25)).sum()
    intervals = table(tmp_path / "intervals.csv")
    assert [float(row["start_s"]) + 5 for row in intervals] == pytest.approx(beats_s[beats_s >= 5][:-1], abs=2e-4)
    usable_ms = [float(row["interval_ms"]) for row in intervals if row["usable"] == "1"]
    assert np.loadtxt(tmp_path / "rr.txt") == pytest.approx(usable_ms, abs=0.11)
    assert len(usable_ms) < len(intervals)
    assert "left out" in told[-1]
