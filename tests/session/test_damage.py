"""Damage is noticed, and a user's own changes are not taken for it."""

import random
import shutil
import struct
from contextlib import closing
from pathlib import Path

import h5py
import numpy as np
import pytest

from app.errors import StorageError
from app.operations.recording.recovery import recover
from app.session import seal, trial
from app.session.change import Change
from app.session.editor import Editor
from app.session.salvage import find_damage, tell_of_zeroed
from app.session.store import is_session, open_session, write_session
from tests.session.mishaps import edit, flip, label, stored, subject_file
from tests.session.test_store import every_feature
from tests.sessions import session_of


@pytest.fixture(params=[1, 2], ids=["version 1", "version 2"])
def path(request, tmp_path):
    if request.param == 1:
        return shutil.copyfile(Path(__file__).with_name("format-1.h5"), tmp_path / "s.h5")
    write_session(every_feature(), tmp_path / "s.h5")
    return tmp_path / "s.h5"


def zero_chunk(path, name, index=0):
    with h5py.File(path) as file:
        chunk = file[name].id.get_chunk_info(index)
    with path.open("r+b") as raw:
        raw.seek(chunk.byte_offset)
        raw.write(bytes(chunk.size))


def test_a_sealed_session_needs_no_helper(tmp_path, monkeypatch):
    monkeypatch.delattr(trial, "survives")
    path = edit(subject_file(tmp_path / "s.h5"), label("x", 1))
    assert is_session(path)
    assert stored(path) == {"x"}


def test_the_seal_covers_every_byte_outside_the_arrays(tmp_path):
    path = subject_file(tmp_path / "s.h5")
    with h5py.File(path) as file:
        bulk = seal.bulk_ranges(file)
    for offset in random.Random(0).sample(range(path.stat().st_size - 8), 400):
        if not any(first <= offset < stop for first, stop in bulk):
            flip(path, offset)
            with path.open("rb") as raw:
                assert seal.check(raw) is seal.Seal.BROKEN
            flip(path, offset)


def test_a_flipped_rate_is_refused_and_the_rest_can_be_saved(path, caplog):
    data = path.read_bytes()
    flip(path, data.index(struct.pack("<d", 100.01), data.index(b"rate_hz")) + 5, 1)
    with pytest.raises(StorageError, match=r"damaged.*--out"):
        open_session(path)
    assert stored(recover(path, path.with_name("saved.h5"))) == {"l"}
    assert "Check the rates" in caplog.text


@pytest.mark.parametrize("name", ["channels/耳_1/samples", "channels/耳_1/overview/64", "arrivals/radio", "labels"])
def test_a_zeroed_chunk_is_noticed(path, name):
    def read():
        with open_session(path) as session:
            channel = session.channels["耳/1"]
            return channel.samples[5:9], channel.overview[64][:], session.arrivals["radio"][:]

    zero_chunk(path, name)
    with pytest.raises(StorageError, match=r"damaged.*zeroed"):
        read()


@pytest.mark.parametrize(
    "name",
    ["channels/耳_1/samples", "channels/耳_1/overview/64", "channels/耳_1/gaps", "arrivals/radio", "intervals/strap"],
)
def test_the_rest_of_a_damaged_session_can_be_saved(path, name, caplog):
    zero_chunk(path, name)
    with open_session(recover(path, path.with_name("saved.h5"))) as session:
        assert find_damage(session) == ({}, [])
        assert (list(session.labels), list(session.channels)) == (["l"], ["耳/1", "n0", "n1", "n2"])
        assert ("damaged" in [gap.reason for gap in session.channels["耳/1"].gaps()]) == name.endswith("samples")


def test_only_the_damaged_stretch_becomes_a_gap(tmp_path, caplog):
    x = np.arange(1, 150_000, dtype=np.float32)
    write_session(session_of(ecg=x), path := tmp_path / "s.h5")
    zero_chunk(edit(path, label("x", 1)), "channels/ecg/samples", 1)
    with open_session(path) as session:
        tell_of_zeroed(session)
    recover(path)
    assert caplog.text.count("Part of ecg") == 2
    zero_chunk(path, "labels")
    x[65_536:131_072] = np.nan
    with open_session(recover(path, tmp_path / "saved.h5")) as session:
        np.testing.assert_array_equal(session.channels["ecg"].samples[:], x)
    assert "ecg is damaged from 4:22.1 to 8:44.3" in caplog.text
    assert "/labels has been zeroed" in caplog.text


@pytest.mark.parametrize(
    ("key", "value", "read"),
    [("rate_hz", 128, 128), ("rate_hz", [99.5], 99.5), ("role", np.bytes_("bcg"), "bcg"), ("delay_s", 0.02, 0.02)],
)
def test_a_value_that_a_user_changed_is_used_and_named(path, key, value, read, caplog):
    with h5py.File(path, "r+") as file:
        file["channels/n2"].attrs[key] = value
    with open_session(edit(path, label("x", 9))) as session:
        channel = session.channels["n2"]
        assert {**vars(channel.info), "rate_hz": channel.rate_hz}[key] == read
        assert not session.analyses
    assert caplog.text.count(f"n2: {key} = {read}") == 1


def test_so_is_a_rate_that_was_changed_in_both_places(tmp_path):
    with h5py.File(path := subject_file(tmp_path / "s.h5"), "r+") as file:
        for name in ("channels/ecg", "channels/ecg/samples"):
            file[name].attrs["rate_hz"] = 125
    with open_session(path) as session:
        assert session.duration_s == 200


@pytest.mark.parametrize("key", ["delay_s", "start_s"])
def test_one_wrong_bit_in_a_time_is_no_such_change(path, key):
    with h5py.File(path, "r+") as file:
        attrs = file["channels/耳_1"].attrs
        attrs[key] = (attrs[key].view(np.uint64) ^ np.uint64(1 << 51)).view(float)
    with pytest.raises(StorageError, match="start_s does not agree"):
        open_session(path)


def test_true_zeros_are_no_damage_but_one_lost_sample_among_them_is(tmp_path):
    x = np.zeros(200_000, np.float32)
    x[70_000], x[199_999] = 1, np.nan
    write_session(session_of(ecg=x), tmp_path / "s.h5")
    with open_session(tmp_path / "s.h5") as session:
        np.testing.assert_array_equal(session.channels["ecg"].samples[:], x)
        assert [np.nanmax(level[:]) for level in session.channels["ecg"].overview.values()] == [1] * 7
    zero_chunk(tmp_path / "s.h5", "channels/ecg/samples", 1)
    with open_session(tmp_path / "s.h5") as session, pytest.raises(StorageError, match="zeroed"):
        session.channels["ecg"].samples[:]


def test_a_file_that_hangs_the_library_is_a_message(tmp_path):
    path = subject_file(tmp_path / "s.h5")
    data = bytearray(path.read_bytes())
    at = data.index(b"GCOL") + 16
    data[at : at + 16] = bytes(16)  # an entry of no length in the heap of texts
    path.write_bytes(data)
    with pytest.raises(StorageError, match="damaged"):
        open_session(path)
    assert stored(Path(__file__).with_name("format-1.h5")) == {"l"}


@pytest.mark.parametrize("rate_hz", [0, np.nan, 1e-6, -250, 1e9, None])
def test_the_limits_of_imports_hold_for_sessions(tmp_path, rate_hz):
    with h5py.File(subject_file(tmp_path / "s.h5"), "r+") as file:
        if rate_hz is None:
            file["channels/ecg/samples"].resize((10**12,))
        else:
            file["channels/ecg"].attrs["rate_hz"] = rate_hz
    with pytest.raises(StorageError, match=r"damaged.*ecg would"):
        open_session(tmp_path / "s.h5")


def test_a_closed_session_says_so(path):
    with open_session(path) as session:
        pass
    with pytest.raises(StorageError, match="is closed"):
        session.channels["n2"].samples[:]


def test_additions_survive_labelling_wherever_they_are(path):
    groups = ["/", "analyses", "intervals", "arrivals", "channels", "channels/n2", "channels/n2/overview"]
    holders = [*groups, "labels", "details", "intervals/strap", "analyses/default", "channels/n2/gaps"]
    with h5py.File(path, "r+") as file:
        file.attrs["subject"] = "changed by hand"
        rows = file.pop("markers")[:]
        file["markers"] = np.array([(*rows[0], 7)], [*((x, rows.dtype[x]) for x in rows.dtype.names), ("score", int)])
        for name in groups:
            file[name].update(mine=np.arange(3), text="{}", nowhere=h5py.SoftLink("/gone"))
            file[name].create_group("folder")
        for name in holders:
            file[name].attrs.update(note="mine", numbers=[1.5, 2])
    with closing(Editor(path)) as editor:
        assert (list(editor.session.channels), list(editor.session.analyses)) == (
            ["耳/1", "n0", "n1", "n2"],
            ["default"],
        )
        editor.apply(Change([label("x", 9)], analyses={"default": {"channels": {"n2": {}}}}))
        editor.save()
    assert stored(path) == {"l", "x"}
    with h5py.File(path) as file:
        assert (file.attrs["subject"], file["markers"]["score"].tolist()) == ("changed by hand", [7])
        assert all({"mine", "text", "nowhere", "folder"} <= set(file[name]) for name in groups)
        assert all(file[x].attrs["note"] == "mine" and file[x].attrs["numbers"][0] == 1.5 for x in holders)


def test_an_addition_makes_room_for_a_table_of_version_2(tmp_path, caplog):
    path = shutil.copyfile(Path(__file__).with_name("format-1.h5"), tmp_path / "s.h5")
    with h5py.File(path, "r+") as file:
        file["conditions"] = [1, 2]
    with h5py.File(edit(path, label("x", 9))) as file:
        assert file["conditions_"][:].tolist() == [1, 2]
    assert "conditions_" in caplog.text
