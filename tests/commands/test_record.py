"""`record` and `recover` as real processes, with real signals."""

import random
import signal
import subprocess
import time
from functools import partial

import h5py
import numpy as np
import pytest

from app.operations.recording.recovery import recover
from app.session.store import open_session, write_session
from app.session.unfinished import awaiting_recovery
from tests.disk import limit_files_to, posix_only
from tests.sessions import PULSEBENCH, pulsebench, session_of, write_csv


def recording(*arguments):
    process = subprocess.Popen([*PULSEBENCH, "record", *map(str, arguments)], stdout=subprocess.PIPE)
    assert process.stdout.readline().startswith(b"recording")
    return process


@pytest.fixture
def ramp(tmp_path_factory):
    path = tmp_path_factory.mktemp("source") / "ramp.h5"
    write_session(session_of(1000, ecg=np.arange(2_000_000, dtype=np.float32)), path)
    return path


def ramp_length(path):
    with h5py.File(path) as file:
        samples = file["channels/ecg/samples"][:]
    assert np.array_equal(samples, np.arange(len(samples)))
    return len(samples)


def test_the_demo_says_that_it_is_simulated(tmp_path):
    done = pulsebench("record", "--demo", "--out", tmp_path / "s.h5", "--seconds", 20, "--speed", 50)
    assert (done.returncode, done.stderr) == (0, "")
    with h5py.File(tmp_path / "s.h5") as file:
        assert file.attrs["simulated"]
        assert len(file["channels"]) == 7
        for group in file["channels"].values():
            assert len(group["samples"]) / group.attrs["rate_hz"] == pytest.approx(20, abs=0.05)
    again = pulsebench("record", "--demo", "--out", tmp_path / "s.h5", "--seconds", 1)
    assert again.returncode == 1
    assert "already exists" in again.stderr


def test_a_replay_keeps_every_sample_and_gap(tmp_path):
    x = np.random.default_rng(0).normal(size=5000)
    x[700:900] = np.nan
    source = write_csv(tmp_path / "脉搏.csv", 125, ppg_ear=x, ecg=np.arange(5000.0))
    assert pulsebench("record", "--replay", source, "--out", tmp_path / "s.h5", "--speed", 1000).returncode == 0
    with open_session(tmp_path / "s.h5") as session:
        channel = session.channels["ppg_ear"]
        np.testing.assert_array_equal(channel.samples[:], x)
        assert (channel.role, channel.rate_hz, channel.start_s, channel.gaps()[0][:2]) == (
            "ppg_ear",
            125,
            0,
            (700, 900),
        )


def test_a_protocol_is_stored_as_steps(tmp_path):
    arguments = ("--protocol", "ear-finger", "--speed", 400, "--out", tmp_path / "s.h5")
    done = pulsebench("record", "--demo", *arguments, stdin=subprocess.DEVNULL)
    assert "Hand moving" in done.stdout
    with open_session(tmp_path / "s.h5") as session:
        assert [(x.start_s, x.end_s, x.outcome) for x in session.steps.values()] == [
            (*span_s, "done") for span_s in ((0, 200), (200, 300), (300, 400), (400, 600))
        ]


@pytest.mark.parametrize("seed", range(4))
def test_a_kill_loses_under_a_second(tmp_path, ramp, seed):
    with recording("--replay", ramp, "--out", tmp_path / "s.h5") as process:
        began = time.monotonic()
        time.sleep(random.Random(seed).uniform(0.6, 2.2))
        recorded_s = time.monotonic() - began
        process.kill()
    assert awaiting_recovery() == [(tmp_path / "s.h5").resolve()]
    assert "pulsebench recover" in pulsebench("record", "--demo", "--force", "--out", tmp_path / "s.h5").stderr
    assert pulsebench("recover", tmp_path / "s.h5").returncode == 0
    assert ramp_length(tmp_path / "s.h5") / 1000 > recorded_s - 1
    assert [path.name for path in tmp_path.iterdir()] == ["s.h5"]
    assert not awaiting_recovery()


@pytest.mark.parametrize("seed", range(5))
def test_a_kill_while_finishing_loses_nothing(tmp_path, ramp, seed):
    with recording("--replay", ramp, "--out", tmp_path / "s.h5", "--speed", 1e6) as process:
        while process.poll() is None and not (tmp_path / "s.h5.part").exists():
            time.sleep(0.001)
        time.sleep(random.Random(seed).uniform(0, 0.08))
        process.kill()
    assert ramp_length(recover(tmp_path / "s.h5")) == 2_000_000
    assert [path.name for path in tmp_path.iterdir()] == ["s.h5"]


@posix_only
def test_ctrl_c_finishes_the_file(tmp_path, ramp):
    with recording("--replay", ramp, "--out", tmp_path / "s.h5") as process:
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 0
    assert ramp_length(tmp_path / "s.h5") > 300


@posix_only
def test_a_full_disk_keeps_what_was_written(tmp_path, ramp):
    arguments = ("--replay", ramp, "--out", tmp_path / "s.h5", "--speed", 50)
    done = pulsebench("record", *arguments, preexec_fn=partial(limit_files_to, 300_000))
    assert done.returncode == 1
    assert "disk is full" in done.stderr
    assert "pulsebench recover" in done.stderr
    assert ramp_length(recover(tmp_path / "s.h5", tmp_path / "elsewhere.h5")) > 10_000


@posix_only
def test_the_fallback_folder_takes_over_from_a_vanished_disk(tmp_path, ramp):
    places = ("--out", tmp_path / "stick" / "s.h5", "--fallback", tmp_path / "safe")
    with recording("--replay", ramp, *places, "--seconds", 20, "--speed", 10) as process:
        (tmp_path / "stick").rename(tmp_path / "unplugged")
        assert process.wait() == 0
    assert ramp_length(tmp_path / "safe" / "s.h5") == 20_000


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["record", "--out", "s.h5"], 2, "--demo"),
        (["record", "--demo", "--out", "s.h5", "--speed", "0"], 2, "above 0"),
        (["record", "--demo", "--out", "s.h5", "--protocol", "nap"], 1, "ear-finger"),
        (["recover", "s.h5"], 1, "no unfinished recording"),
        (["analyse"], 2, "neither a command nor a file"),
    ],
)
def test_mistakes_get_a_message(tmp_path, arguments, status, words):
    done = pulsebench(*arguments, cwd=tmp_path)
    assert done.returncode == status
    assert words in done.stderr
    assert "Traceback" not in done.stderr
    assert not list(tmp_path.iterdir())
