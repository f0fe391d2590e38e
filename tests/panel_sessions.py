"""Sessions for the tests of the panels and the report: real recordings, and the simulator where they lack a channel."""

import numpy as np

from app.acquisition.subject import Subject
from app.session.annotations import Label
from app.session.channel import Channel, ChannelInfo, Clock
from app.session.model import Intervals, Session, SessionInfo
from tests.shared import corpus_record

ALL_ROLES = ("ecg", "ppg_ear", "ppg_finger", "ppg_blue", "ppg_ir", "bcg")
UNITS = {"ecg": "mV", "bcg": "mV", "ppg_blue": "V", "ppg_ir": "V"}


def channel(name, role, x, rate_hz):
    return Channel(ChannelInfo(name, role, UNITS.get(role, "")), x, Clock.uniform(rate_hz))


def simulated(roles=ALL_ROLES, seconds=100, rate_hz=250, seed=0):
    subject, random, t_s = Subject(seed), np.random.default_rng(seed), np.arange(seconds * rate_hz) / rate_hz
    blocks = np.split(t_s, np.arange(10 * rate_hz, len(t_s), 10 * rate_hz))
    signals = {role: np.concatenate([subject.signal(role, block, random) for block in blocks]) for role in roles}
    channels = {role: channel(role, role, x, rate_hz) for role, x in signals.items()}
    return Session(channels, SessionInfo(source="simulator", simulated=True))


def add_strap(session, name="strap", seed=0):
    beats_s = Subject(seed).beats_s(session.duration_s - 1)
    beats_s = beats_s[beats_s > 0]
    rr_s = np.diff(beats_s)
    session.intervals[name] = Intervals(np.ceil(beats_s[1:]), rr_s, np.round(60 / rr_s))
    return session


def recorded(dataset, name, seconds=300, **roles):
    """`roles` gives each wanted channel of the record its role. The record's artefacts label the first."""
    record, channels = corpus_record(dataset, name), {}
    for key, role in roles.items():
        rate_hz = float(record[f"{key}_fs"])
        channels[key] = channel(key, role, record[key][: round(seconds * rate_hz)], rate_hz)
    session = Session(channels)
    spans_s = [span for span in record.get("bad_s", np.empty((0, 2))).tolist() if span[1] <= seconds]
    session.add(Label(start_s, end_s, "bad", next(iter(roles)), dataset) for start_s, end_s in spans_s)
    return session
