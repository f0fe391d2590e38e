"""Small sessions, and the command line as a user runs it."""

import subprocess
import sys

import numpy as np

from app.acquisition.subject import Subject
from app.session.channel import Channel, ChannelInfo, Clock
from app.session.model import Session
from app.session.store import write_session

PULSEBENCH = [sys.executable, "-m", "app"]


def pulsebench(*arguments, **options):
    command = [*PULSEBENCH, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=False, **options)


def session_of(rate_hz=250.0, **signals):
    """Channels named like their roles."""
    return Session({name: Channel(ChannelInfo(name, name), x, Clock.uniform(rate_hz)) for name, x in signals.items()})


def simulated_file(path, duration_s=60, roles=("ppg_ear", "ppg_finger", "ecg"), annotations=()):
    """The finger moves from 20 to 27 s, and the ear from 50 to 57 s."""
    subject, random, time_s = Subject(), np.random.default_rng(0), np.arange(0, duration_s, 1 / 250)
    pieces = np.array_split(time_s, max(1, round(duration_s / 2)))
    session = session_of(**{x: np.concatenate([subject.signal(x, piece, random) for piece in pieces]) for x in roles})
    session.add(annotations)
    write_session(session, path)
    return path


def write_csv(path, rate_hz, **columns):
    count = min(map(len, columns.values()))
    table = np.column_stack([np.arange(count) / rate_hz, *(x[:count] for x in columns.values())])
    np.savetxt(path, table, "%.17g", ",", header=",".join(["time_s", *columns]), comments="", encoding="utf-8")
    return path
