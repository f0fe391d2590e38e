import re
import subprocess
import sys
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from pathlib import Path

import h5py
import numpy as np
import pytest

from app.errors import Cancelled, StorageError
from app.session.annotations import TABLES, BeatEdit, Condition, KindEdit, Label, Marker, Measurement, Step
from app.session.channel import Channel, ChannelInfo, Clock, Gap
from app.session.model import Intervals, Session, SessionInfo
from app.session.overview import envelope
from app.session.store import is_session, open_session, write_session
from tests.disk import full_at, posix_only
from tests.sessions import session_of, simulated_file

ROOT = Path(__file__).parents[2]


def every_feature():
    x = np.sin(np.arange(3000) / 7)
    x[1000:1100] = np.nan
    bent = Clock(100.01, np.array([0.0, 1500, 2999]), np.array([0.25, 15.24, 30.24]))
    channels = [
        Channel(ChannelInfo("耳/1", "ppg_ear", "µV", -1, 0.02, "radio", (-2.0, 2.0)), x, bent, 100.0),
        *(Channel(ChannelInfo(f"n{n}"), np.ones(n, np.float32), Clock.uniform(250), 250.0) for n in (0, 1, 2)),
    ]
    channels[0].known_gaps = [Gap(1000, 1100, "disconnected")]
    start = datetime(2026, 3, 1, 15, 4, 5, tzinfo=timezone(timedelta(hours=8)))
    info = SessionInfo("受试者", "<b>me</b>", "two\nlines", "Bed BCG", start, "rig", False, {"rig": "x"}, "a" * 32)
    session = Session({channel.name: channel for channel in channels}, info)
    made = "2026-03-01T07:05:00.000+00:00"
    session.add([Label(1, 2.5, "bad", "耳/1", "张", 1, "motion", "accepted", made, "l"), Marker(3, "=1+1", 0.5, "m")])
    session.add([Step(0, 20, "Still", 2, "repeated", "s"), BeatEdit(4.5, "耳/1", True, "张", made, "b")])
    session.intervals["strap"] = Intervals(np.array([1.0, 2.0]), np.array([0.8, 0.9]), np.array([75.0, 67.0]))
    session.arrivals["radio"] = np.array([[9.0, 0.36], [19.0, 0.47]])
    session.analyses["default"] = {"channels": {}}
    return session


def assert_same(found, expected):
    for key in ("info", *TABLES, "analyses"):
        assert getattr(found, key) == getattr(expected, key)
    assert list(found.channels) == list(expected.channels)
    for ours, theirs in zip(found.channels.values(), expected.channels.values(), strict=True):
        assert (ours.info, ours.nominal_rate_hz, ours.gaps()) == (theirs.info, theirs.nominal_rate_hz, theirs.gaps())
        np.testing.assert_allclose(ours.samples[:], theirs.samples[:], rtol=1e-14)
        np.testing.assert_array_equal(ours.time_s(np.arange(4000)), theirs.time_s(np.arange(4000)))
    np.testing.assert_array_equal(found.intervals["strap"], expected.intervals["strap"])
    np.testing.assert_array_equal(found.arrivals["radio"][:], expected.arrivals["radio"])


def test_everything_comes_back(tmp_path):
    write_session(every_feature(), tmp_path / "会话.h5")
    with open_session(tmp_path / "会话.h5") as session:
        assert_same(session, every_feature())
    with h5py.File(tmp_path / "会话.h5") as file:
        assert file.attrs["start_utc"] == "2026-03-01T07:04:05Z"


def test_kinds_conditions_and_measurements_are_stored_and_cut(tmp_path):
    whole = every_feature()
    whole.add([KindEdit(4, "strap", "premature", id="k"), Condition(1, 9, "rest", "c")])
    whole.add([Measurement(3, 4, "耳/1", mean=0.5, id="inside"), Measurement(1, 4, "耳/1", id="across")])
    write_session(whole, tmp_path / "s.h5")
    with open_session(tmp_path / "s.h5") as session:
        assert_same(session, whole)
        part = session.excerpt(["耳/1"], 2, 8)
    assert (part.kind_edits["k"].time_s, part.conditions["c"]) == (2, Condition(0, 6, "rest", "c"))
    assert part.measurements == {"inside": replace(whole.measurements["inside"], start_s=1, end_s=2)}


def test_a_file_of_format_version_1_still_opens():
    with open_session(Path(__file__).with_name("format-1.h5")) as session:
        assert_same(session, every_feature())


def test_samples_widen_rather_than_round(tmp_path):
    class Widening:
        dtype = np.dtype(float)
        values = np.append(np.ones(1 << 20), 0.1)

        def __len__(self):
            return len(self.values)

        def __getitem__(self, rows):
            return self.values[rows] if rows.start else self.values[rows].astype(np.float32)

    write_session(session_of(ecg=Widening()), tmp_path / "s.h5")
    with open_session(tmp_path / "s.h5") as session:
        assert np.array_equal(session.channels["ecg"].samples[:], Widening.values)


def test_an_excerpt_keeps_times_and_cuts_annotations(tmp_path):
    whole = every_feature()
    write_session(whole.excerpt(["耳/1"], 2, 10.5), tmp_path / "part.h5")
    with open_session(tmp_path / "part.h5") as part:
        ours, theirs = part.channels["耳/1"], whole.channels["耳/1"]
        first, stop = theirs.sample_range(2, 10.5)
        np.testing.assert_array_equal(ours.samples[:], theirs.samples[first:stop])
        np.testing.assert_allclose(ours.time_s(np.arange(stop - first)) + 2, theirs.time_s(np.arange(first, stop)))
        assert ours.gaps() == [Gap(1000 - first, stop - first, "disconnected")]
        assert part.labels["l"] == replace(whole.labels["l"], start_s=0, end_s=0.5)
        assert (part.markers["m"].time_s, part.steps["s"].end_s) == (1, 8.5)
        assert part.info.start - whole.info.start == timedelta(seconds=2)


@pytest.mark.parametrize("length_s", [0.1, 30, 700, 4000])
def test_one_odd_sample_shows_at_every_zoom(tmp_path, length_s):
    x = np.zeros(1_000_000, np.float32)
    x[654_321], x[654_322] = 5, -3
    write_session(session_of(ecg=x), tmp_path / "s.h5")
    with open_session(tmp_path / "s.h5") as session:
        at_s = 654_321 / 250
        times_s, values = envelope(session.channels["ecg"], at_s - length_s / 2, at_s + length_s / 2, 1000)
    assert (values.min(), values.max()) == (-3, 5)
    assert abs(times_s[values.argmax()] - at_s) <= 2 * length_s / 1000
    assert len(values) < 4000


def test_nothing_is_overwritten_or_left_half_written(tmp_path):
    path = simulated_file(tmp_path / "s.h5", 4)
    before = path.read_bytes()
    with pytest.raises(StorageError, match="already exists"):
        write_session(every_feature(), path)

    def cancel(_share):
        raise Cancelled

    with pytest.raises(Cancelled):
        write_session(every_feature(), path, force=True, progress=cancel)
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]


@posix_only
@pytest.mark.parametrize("size_bytes", [300_000, 1_500_000, 4_100_000])
def test_a_full_disk_is_a_message(tmp_path, size_bytes):
    with full_at(size_bytes), pytest.raises(StorageError, match="disk is full"):
        write_session(session_of(ecg=np.ones(1_000_000, np.float32)), tmp_path / "s.h5")
    assert not list(tmp_path.iterdir())


def test_each_unreadable_file_gets_its_own_message(tmp_path):
    good = simulated_file(tmp_path / "good.h5", 4).read_bytes()
    (tmp_path / "cut.h5").write_bytes(good[: len(good) // 2])
    (tmp_path / "text.h5").write_text("hello", encoding="utf-8")
    (tmp_path / "newer.h5").write_bytes(good)
    with h5py.File(tmp_path / "newer.h5", "r+") as file:
        file.attrs["format_version"] = 99
    with h5py.File(tmp_path / "foreign.h5", "x") as file:
        file["x"] = 1
    expected = {
        "cut": "damaged",
        "text": "not a PulseBench",
        "foreign": "not a PulseBench",
        "newer": "newer PulseBench",
    }
    for name, words in {**expected, "absent": "does not exist"}.items():
        with pytest.raises(StorageError, match=words):
            open_session(tmp_path / f"{name}.h5")
    assert not is_session(tmp_path / "foreign.h5")


def test_damaged_samples_are_a_message_and_never_wrong_numbers(tmp_path):
    path = simulated_file(tmp_path / "s.h5", 4)
    with h5py.File(path) as file:
        offset = file["channels/ecg/samples"].id.get_chunk_info(0).byte_offset
    with path.open("r+b") as raw:
        raw.seek(offset + 40)
        raw.write(b"rot")
    with open_session(path) as session, pytest.raises(StorageError, match="damaged"):
        session.channels["ecg"].samples[:]


def test_a_file_locked_by_another_program(tmp_path):
    path = simulated_file(tmp_path / "s.h5", 4)
    code = "import h5py, sys; file = h5py.File(sys.argv[1], 'r+'); print(flush=True); sys.stdin.read()"
    with subprocess.Popen([sys.executable, "-c", code, path], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as other:
        other.stdout.readline()
        with pytest.raises(StorageError, match=r"locked by another program|Close it in other programs"):
            open_session(path)


def test_the_documented_h5py_lines(tmp_path, monkeypatch):
    simulated_file(tmp_path / "S01.h5", 4, annotations=[Label(1, 2, "bad", rater="张")])
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "session-format.md").read_text(encoding="utf-8")
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    with open_session("S01.h5") as session:
        np.testing.assert_array_equal(names["x"], session.channels["ppg_ear"].samples[:])
    np.testing.assert_allclose(names["t"], np.arange(1000) / 250)
    assert names["bad"] == [(1, 2)]
