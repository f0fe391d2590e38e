import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.session.journal import Journal, JournalBusy, Record, read_journal
from app.session.locks import in_use
from tests.disk import full_at, posix_only

RECORDS = [Record(index % 2, bytes([index]) * (3 + 7 * index)) for index in range(6)]


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    journal = Journal(tmp_path_factory.mktemp("journal") / "s.h5.journal", create=True)
    ends = []
    for record in RECORDS:
        journal.append([record])
        ends.append(journal.size_bytes)
    journal.close()
    return journal.path, journal.path.read_bytes(), ends


def test_a_cut_at_any_byte_keeps_every_whole_record(written):
    path, data, ends = written
    for cut in range(len(data) + 1):
        path.write_bytes(data[:cut])
        assert list(read_journal(path)) == RECORDS[: sum(end <= cut for end in ends)]


@given(st.integers(0, 200), st.binary(max_size=80))
def test_garbage_after_a_cut_is_never_taken_for_a_record(written, cut, garbage):
    path, data, ends = written
    path.write_bytes(data[:cut] + b"\xff" + garbage + b"PBJ1" + garbage)
    assert list(read_journal(path)) == RECORDS[: sum(end <= cut for end in ends)]


def test_damage_in_the_middle_loses_one_record(written):
    path, data, ends = written
    path.write_bytes(data[: ends[2] - 1] + b"\xff" + data[ends[2] :])
    assert list(read_journal(path)) == RECORDS[:2] + RECORDS[3:]


def test_one_writer_at_a_time(tmp_path):
    journal = Journal(tmp_path / "s.h5.journal", create=True)
    assert in_use(journal.path)
    with pytest.raises(JournalBusy, match="another PulseBench"):
        Journal(journal.path, create=False)
    journal.close()
    assert not in_use(journal.path)


@posix_only
def test_a_failed_append_can_be_repeated(tmp_path):
    journal = Journal(tmp_path / "s.h5.journal", create=True)
    big = Record(1, bytes(2_000_000))
    journal.append(RECORDS[:1])
    with full_at(1_000_000), pytest.raises(OSError, match="too large"):
        journal.append([RECORDS[1], big])
    journal.append([RECORDS[1], big])
    journal.close()
    assert list(read_journal(journal.path)) == [*RECORDS[:2], big]
