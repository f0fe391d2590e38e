"""Kills while recording, finishing and labelling: python -m tests.benchmarks.kills [COUNT]

Each victim is a fork that tells, through a pipe, what it has received or shown.
"""

import os
import random
import shutil
import signal
import sys
import time
import traceback
from contextlib import closing
from itertools import count

import numpy as np

from app.acquisition.engine import Engine
from app.acquisition.recorder import Recorder
from app.acquisition.source import Stream
from app.operations.recording.recovery import finish, recover
from app.session.annotations import Label
from app.session.change import Change
from app.session.channel import ChannelInfo
from app.session.editor import Editor
from app.session.files import journal_path
from app.session.model import SessionInfo
from app.session.store import open_session, write_session
from tests.benchmarks.common import report, scratch
from tests.sessions import session_of

RATE_HZ, BLOCK = 1000, 50
AT_ONCE = 20  # Recordings mostly sleep.


class Counter:
    stream = Stream("counter", RATE_HZ, (ChannelInfo("ppg", "ppg"),))


def numbered(number):
    return Label(number / 100, (number + 1) / 100, "good", id=str(number))


def record(path, say, blocks=None):
    engine = Engine([Counter()], time.monotonic)
    recorder = Recorder(engine, path, SessionInfo(source="rig"))
    for block in range(blocks) if blocks else count():
        due_s = recorder.origin_s + (block + 1) * BLOCK / RATE_HZ
        time.sleep(max(0, due_s - engine.now_s()))
        engine.feeds[0].block(block * BLOCK, np.arange(BLOCK, dtype=float)[None] + block * BLOCK, due_s)
        if block % 25 == 1:  # Seldom, since a label also flushes the samples.
            recorder.annotate(Change([numbered(block)]))
        if not blocks:
            say((block + 1) * BLOCK, len(recorder.saved.labels))
    return recorder


def stop_and_finish(path, say):
    recorder = record(path, say, blocks=3)
    recorder.stop()
    say(3 * BLOCK, len(recorder.saved.labels))
    finish(recorder.journal)


def label_and_save(path, say):
    shutil.copyfile(scratch() / "unlabelled.h5", path)
    with closing(Editor(path)) as editor:
        for number in count():
            editor.draw([numbered(number)])
            say(RATE_HZ, number + 1)
            if number % 3 == 2:
                editor.save()


def fork(work, path, life_s):
    """The system kills it `life_s` after it first speaks, whatever it is doing."""
    heard, spoken = os.pipe()
    if victim := os.fork():
        os.close(spoken)
        return victim, heard
    armed = False

    def say(samples, labels):
        nonlocal armed
        os.write(spoken, f"{samples} {labels}\n".encode())
        if not armed:
            armed = True
            # Unhandled, both signals end a process as SIGKILL does. Busy work is timed by the processor's clock.
            signal.setitimer(signal.ITIMER_REAL if work is record else signal.ITIMER_PROF, life_s)

    try:
        work(path, say)
        os.kill(os.getpid(), signal.SIGKILL)
    except BaseException:  # noqa: BLE001 - a fork must never return
        traceback.print_exc()
    os._exit(1)


def losses(path, victim, heard):
    """Seconds and labels that the recovered session lacks, and whether the kill left anything to recover."""
    with os.fdopen(heard) as pipe:
        samples, labels = map(int, pipe.readlines()[-1].split())
    assert os.WIFSIGNALED(os.waitpid(victim, 0)[1])
    unfinished = journal_path(path).exists() or len(list(path.parent.iterdir())) > 1
    with open_session(recover(path)) as session:
        x = session.channels["ppg"].samples[:]
        first = x[0] if len(x) else 0  # The block that straddles Record is cut.
        assert first <= BLOCK, x
        assert np.array_equal(x, first + np.arange(len(x))), x
        return max(0, samples - first - len(x)) / RATE_HZ, max(0, labels - len(session.labels)), unfinished


def main(kills):
    chance, found = random.Random(0), {record: [], stop_and_finish: [], label_and_save: []}
    write_session(session_of(RATE_HZ, ppg=np.arange(RATE_HZ, dtype=float)), scratch() / "unlabelled.h5")
    for first in range(0, kills, AT_ONCE):
        victims = []
        for number in range(first, min(first + AT_ONCE, kills)):
            work = (record, stop_and_finish, record, label_and_save)[number % 4]
            path = scratch() / "kills" / str(number) / "s.h5"
            path.parent.mkdir(parents=True)
            life_s = chance.uniform(0.01, 2.5) if work is record else chance.uniform(0.001, 0.06)
            victims.append((work, path, *fork(work, path, life_s)))
        for *_, victim, _ in victims:  # All are dead before the checks take the processor.
            os.waitid(os.P_PID, victim, os.WEXITED | os.WNOWAIT)
        for work, *victim in victims:
            found[work].append(losses(*victim))
        shutil.rmtree(scratch() / "kills")
    for work, each in found.items():
        lost_s, lost_labels, unfinished = np.transpose(each)
        figure = f"{len(each)} kills, {unfinished.sum():.0f} in mid-work; lost at most {lost_s.max():.2f} s"
        report(work.__name__.replace("_", " "), f"{figure}, and {lost_labels.sum():.0f} labels", "1 s, and no label")
    return any(lost_s > 1 or labels for each in found.values() for lost_s, labels, _ in each)


if __name__ == "__main__":
    if hasattr(os, "waitid"):
        sys.exit(int(main(int(sys.argv[1]) if sys.argv[1:] else 1000)))
    report("kills", "not measured, since this needs fork and waitid")
