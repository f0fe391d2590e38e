"""Writes a long session of eight channels at 1 kHz: python -m tests.benchmarks.night PATH HOURS LABELS"""

import subprocess
import sys

import numpy as np

from app.acquisition.subject import Subject
from app.session.annotations import VALUES, Label
from app.session.channel import Channel, ChannelInfo, Clock
from app.session.model import Session
from app.session.store import write_session
from tests.benchmarks.common import Repeated

ROLES = ("ecg", "bcg", "ppg_ear", "ppg_finger", "ppg_blue", "ppg_ir", "ppg", "ecg")


def simulated(role, duration_s=600, rate_hz=1000):
    subject, random = Subject(), np.random.default_rng(0)
    return np.concatenate([subject.signal(role, s + np.arange(rate_hz) / rate_hz, random) for s in range(duration_s)])


def write_apart(path, hours, labels):
    """In another process, so that its memory and imports do not count."""
    subprocess.run([sys.executable, "-m", __name__, str(path), str(hours), str(labels)], check=True)
    return path


def main(path, hours, labels):
    from app.operations.analysis.pipeline import analyze_session

    infos = [ChannelInfo(f"{role}_{number}", role) for number, role in enumerate(ROLES)]
    count, clock = round(hours * 3600 * 1000), Clock.uniform(1000)
    session = Session({x.name: Channel(x, Repeated(simulated(x.role), count), clock) for x in infos})
    random, step_s = np.random.default_rng(0), hours * 3600 / max(labels, 1)
    for number in range(labels):
        channel = infos[random.integers(8)].name if number % 2 else ""
        session.add([Label(number * step_s, (number + 0.8) * step_s, VALUES[random.integers(3)], channel)])
    session.analyses["default"] = analyze_session(session).to_json(packed=True)
    write_session(session, path)


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), int(sys.argv[3]))
