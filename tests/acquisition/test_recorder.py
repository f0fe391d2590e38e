import errno
import shutil
import time
from contextlib import closing
from io import FileIO

import numpy as np
import pytest

from app.acquisition.engine import Engine
from app.acquisition.recorder import Recorder
from app.acquisition.source import State, Stream
from app.errors import StorageError
from app.operations.recording.live_marks import LiveMarks
from app.operations.recording.recovery import finish, recover
from app.session.channel import ChannelInfo, Gap
from app.session.journal import framed, read_journal
from app.session.model import SessionInfo
from app.session.store import open_session
from tests.disk import full_at, posix_only
from tests.session.mishaps import edit, flip, label, stored, subject_file


class Hand:
    """A device whose blocks, and whose clock, the test drives. Each sample's value is its count."""

    stream = Stream("radio", 1000.0, (ChannelInfo("ppg", "ppg", limits=(-1e6, 1e6)),), silence_s=0.5)

    def __init__(self):
        self.now_s = 0.0
        self.engine = Engine([self], lambda: self.now_s)
        self.sink = self.engine.feeds[0]

    def send(self, first, count, values=None):
        self.now_s += count / 1000
        values = np.arange(first, first + count, dtype=float) if values is None else values
        self.sink.block(first, values[None], self.now_s - 0.001)


@pytest.fixture
def hand():
    return Hand()


def start(hand, path):
    return Recorder(hand.engine, path, SessionInfo(source="rig"))


def finished(recorder):
    recorder.stop()
    return open_session(finish(recorder.journal))


def test_losses_outages_and_a_dead_end_are_gaps_in_their_places(hand, tmp_path):
    recorder = start(hand, tmp_path / "s.h5")
    hand.send(0, 1000)
    hand.now_s += 0.02
    hand.send(1020, 980)
    hand.sink.restart("disconnected")
    hand.now_s += 3
    hand.send(0, 1000)
    hand.now_s += 4
    with finished(recorder) as session:
        channel = session.channels["ppg"]
        assert channel.gaps()[:2] == [Gap(1000, 1020, "lost"), Gap(2000, 5000, "disconnected")]
        assert channel.gaps()[2][::2] == (6000, "silent")
        assert np.array_equal(channel.samples[5000:6000], np.arange(1000))
        assert channel.time_s([0, 5000]) == pytest.approx([0, 5], abs=0.001)
        assert session.duration_s == pytest.approx(10, abs=0.002)
        assert session.arrivals["radio"][:, 0].tolist() == [999, 1999, 5999]


@pytest.mark.parametrize("first", [10, 4_000_000_000])
def test_an_impossible_count_starts_a_new_run(hand, first):
    hand.send(0, 1000)
    hand.send(first, 100)
    assert hand.sink.count == 1101


def test_alarm_lasts_until_data_returns(hand):
    hand.send(0, 2000, np.full(2000, 1e6))
    assert hand.sink.status().flags == {"ppg": "clipping"}
    hand.send(2000, 2000, np.zeros(2000))
    assert hand.sink.status().flags == {"ppg": "flat"}
    time.sleep(0.6)
    assert "No data" in hand.sink.status().alarm
    hand.sink.state(State.FAULT, "Unplugged.")
    hand.sink.state(State.CONNECTING)
    assert hand.sink.status().alarm == "Unplugged."
    hand.send(4000, 10)
    assert not hand.sink.status().alarm


def test_spans_open_at_a_crash_end_with_the_signal(hand, tmp_path):
    recorder = start(hand, tmp_path / "s.h5")
    marks = LiveMarks(recorder, "me")
    hand.send(0, 1000)
    marks.toggle("good", "")
    hand.send(1000, 1000)
    marks.toggle("bad", "")
    marks.drop_marker()
    hand.send(2000, 1000)
    recorder.flush()
    assert len(recorder.saved.labels) == 2
    shutil.copy(recorder.journal.path, tmp_path / "crashed.h5.journal")
    with (tmp_path / "crashed.h5.journal").open("ab") as torn:
        torn.write(b"PBJ1\x01\xff\xff")
    finished(recorder).close()
    with open_session(recover(tmp_path / "crashed.h5")) as session:
        found = [(x.value, round(x.start_s, 2), round(x.end_s, 2), x.rater) for x in session.labels.values()]
        assert found == [("good", 1, 2, "me"), ("bad", 2, 3, "me")]
        assert session.info.details["interrupted"]
        assert len(session.markers) == 1


@posix_only
@pytest.mark.parametrize("remedy", ["free space", "move"])
def test_a_full_disk_loses_nothing(hand, tmp_path, remedy):
    recorder = start(hand, tmp_path / "s.h5")
    with full_at(1_000_000):
        for first in range(0, 500_000, 10_000):
            hand.send(first, 10_000)
            recorder.flush()
        assert "disk is full" in recorder.failure
    if remedy == "move":
        recorder.move(tmp_path / "other" / "s.h5")
    hand.send(500_000, 1000)
    with finished(recorder) as session:
        assert np.array_equal(session.channels["ppg"].samples[:], np.arange(501_000))
    assert not recorder.failure
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [recorder.path]


@posix_only
@pytest.mark.parametrize("readable", [True, False])
def test_a_vanished_disk_lets_the_recording_carry_on(hand, tmp_path, readable):
    recorder = start(hand, tmp_path / "stick" / "s.h5")
    hand.send(0, 1000)
    LiveMarks(recorder, "").drop_marker("early")
    recorder.flush()
    (tmp_path / "stick").rename(tmp_path / "unplugged")
    hand.send(1000, 1000)
    recorder.flush()
    assert "is not there" in recorder.failure
    if not readable:
        recorder.journal._file.close()
        recorder.journal._file = FileIO(tmp_path / "dead", "w")
    recorder.move(tmp_path / "s.h5")
    with finished(recorder) as session:
        first = 0 if readable else 1000
        assert np.array_equal(session.channels["ppg"].samples[:], np.arange(first, 2000))
        assert session.channels["ppg"].start_s == pytest.approx(first / 1000, abs=0.001)
        assert [marker.text for marker in session.markers.values()] == ["early"]
    with open_session(recover(tmp_path / "unplugged" / "s.h5")) as session:
        assert np.array_equal(session.channels["ppg"].samples[:], np.arange(1000))


def test_no_recording_is_overwritten(hand, tmp_path):
    path = tmp_path / "s.h5"
    recorder = start(hand, path)
    hand.send(0, 100)
    for attempt in (lambda: Recorder(Hand().engine, path, SessionInfo(), force=True), lambda: recover(path)):
        with pytest.raises(StorageError, match="another PulseBench"):
            attempt()
    path.write_bytes(b"appeared meanwhile")
    recorder.stop()
    with closing(recorder.journal):
        assert finish(recorder.journal) == tmp_path / "s-2.h5"
    assert path.read_bytes() == b"appeared meanwhile"


@posix_only
@pytest.mark.parametrize("mishap", ["copied back", "handle died"])
def test_the_journal_is_taken_up_again_at_its_path(hand, tmp_path, mishap):
    recorder = start(hand, tmp_path / "stick" / "s.h5")
    hand.send(0, 1000)
    recorder.flush()
    if mishap == "copied back":
        shutil.copytree(tmp_path / "stick", tmp_path / "copy")
        hand.send(1000, 1000)
        recorder.flush()
        shutil.rmtree(tmp_path / "stick")
        (tmp_path / "copy").rename(tmp_path / "stick")
    else:
        recorder.journal._file.close()
        recorder.journal._file = FileIO(recorder.journal.path, "r")
        hand.send(1000, 1000)
        recorder.flush()
    hand.send(2000, 1000)
    with finished(recorder) as session:
        assert np.array_equal(session.channels["ppg"].samples[:], np.arange(3000))


def test_a_shorter_session_of_the_same_recording_does_not_stand_in_for_the_journal(hand, tmp_path):
    recorder = start(hand, tmp_path / "s.h5")
    hand.send(0, 1000)
    recorder.flush()
    shutil.copy(recorder.journal.path, tmp_path / "early.h5.journal")
    recover(tmp_path / "early.h5").rename(tmp_path / "s.h5")
    hand.send(1000, 1000)
    with finished(recorder) as session:
        assert len(session.channels["ppg"].samples) == 2000


def killed_after(hand, path, seconds):
    """The journal of a recording with a marker."""
    recorder = start(hand, path)
    LiveMarks(recorder, "").drop_marker("early")
    for second in range(seconds):
        hand.send(1000 * second, 1000)
        recorder.flush()
    recorder.stop()
    recorder.journal.close()
    return recorder.journal.path


@pytest.mark.parametrize("damage", ["first sectors", "frame of the only header", "text of the only header"])
def test_a_damaged_header_does_not_lose_the_recording(hand, tmp_path, caplog, damage):
    journal = killed_after(hand, tmp_path / "s.h5", 8)
    if damage == "first sectors":
        journal.write_bytes(bytes(4096) + journal.read_bytes()[4096:])
    else:
        header, *rest = read_journal(journal)
        journal.write_bytes(framed([header, *(record for record in rest if record != header)]))
        flip(journal, 6 if "frame" in damage else 200, 3)
    with open_session(recover(tmp_path / "s.h5")) as session:
        assert np.array_equal(session.channels["ppg"].samples[-7000:], np.arange(1000, 8000))
    (kept,) = tmp_path.glob("*.damaged")
    assert str(kept) in caplog.text


def test_a_journal_that_is_not_understood_is_not_deleted(tmp_path):
    (journal := tmp_path / "s.h5.journal").write_bytes(b"somebody's notes")
    with pytest.raises(StorageError, match="Keep the file"):
        recover(tmp_path / "s.h5")
    assert journal.read_bytes() == b"somebody's notes"


def test_a_recording_is_recovered_from_a_read_only_disk(hand, tmp_path, monkeypatch):
    def read_only(path, mode):
        if mode != "r":
            raise OSError(errno.EROFS, "Read-only file system")
        return FileIO(path, mode)

    journal = killed_after(hand, tmp_path / "stick" / "s.h5", 2)
    monkeypatch.setattr("app.session.journal.FileIO", read_only)
    with open_session(recover(journal, tmp_path / "disk" / "s.h5")) as session:
        assert len(session.channels["ppg"].samples) == 2000


def test_force_spares_a_session_that_was_labelled_during_the_recording(hand, tmp_path):
    path = subject_file(tmp_path / "s.h5")
    recorder = Recorder(hand.engine, path, SessionInfo(), force=True)
    hand.send(0, 100)
    edit(path, label("x", 1), save=False)
    recorder.stop()
    assert finish(recorder.journal) == tmp_path / "s-2.h5"
    assert stored(recover(path)) == {"x"}
