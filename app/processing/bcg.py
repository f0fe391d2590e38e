"""The default BCG detector, for a bed or a chest sensor: a beat learned afresh every half minute and matched."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from app.processing.bcg_learning import learn
from app.processing.likeness import running_mean
from app.processing.results import MOTION, Detection
from app.processing.screening import clipped_spans, drowned_spans, screen
from app.processing.signals import Trace, at_working_rate, band_pass, values_at
from app.processing.verdict import Judged, conclude

LOWEST_RATE_HZ = 100.0


@dataclass(frozen=True)
class Parameters:
    low_hz: float = 2.0
    high_hz: float = 40.0
    learning_s: float = 30.0


class Template(NamedTuple):
    t_s: np.ndarray  # zero at J
    shape: np.ndarray  # in the signal's units


def detect(x: np.ndarray, rate_hz: float, parameters: Parameters = Parameters()) -> Detection:
    stretches, faults = screen(x, rate_hz, LOWEST_RATE_HZ, shortest_s=5.0, flat_s=1.0)
    judged = [(start_s, len(part) / rate_hz, _judge(part, rate_hz, parameters)) for start_s, part in stretches]
    return conclude(judged, faults, MOTION, len(x) / rate_hz)


def template(x: np.ndarray, rate_hz: float, beats_s: np.ndarray, parameters: Parameters = Parameters()) -> Template:
    t_s = np.arange(-round(0.4 * rate_hz), round(0.4 * rate_hz) + 1) / rate_hz
    y = band_pass(np.nan_to_num(x), rate_hz, parameters.low_hz, parameters.high_hz)
    if not len(beats_s):
        return Template(np.empty(0), np.empty(0))
    return Template(t_s, np.median(values_at(y, (beats_s[:, None] + t_s) * rate_hz), axis=0))


def _judge(x, rate_hz, p):
    trace = at_working_rate(x, rate_hz, 98.0)
    fs = trace.rate_hz
    y = band_pass(trace.x, fs, p.low_hz, p.high_hz, 4)
    width = min(len(y), round(p.learning_s * fs))
    starts = np.linspace(0, len(y) - width, int(np.ceil((len(y) - width) / (0.8 * width))) + 1).astype(int)
    edges = np.r_[0, (starts[1:] + starts[:-1] + width) / 2, len(y)]
    at, conf, con, last = [np.empty(0)], [np.empty(0)], [np.empty(0)], None
    for i, start in enumerate(starts):
        lesson = learn(y[start : start + width], fs, p.low_hz, p.high_hz)
        if lesson is None:
            continue
        b = lesson.at + start
        if last is not None:
            d = (last[:, None] - b).ravel()
            d = d[abs(d) < 0.6 * fs]
            if len(d):
                near = abs(d[:, None] - d) < 0.012 * fs
                b = b + np.median(d[near[(near.sum(1) - abs(d) / fs).argmax()]])
        last = b
        keep = (b > (at[-1][-1] + 0.23 * fs if len(at[-1]) else 0)) & (b < edges[i + 1])
        at.append(b[keep]), conf.append(lesson.likeness[keep]), con.append(lesson.contrast[keep])
    b, conf, con = trace.time_s(np.concatenate(at)), np.concatenate(conf), np.concatenate(con)
    return Judged(b, b[:, None] + [-0.3, 0.5], conf.clip(0, 1), conf < 0.3, running_mean(con, 8) > 2.5, clipped_spans(x, rate_hz, 0.1), np.empty((0, 2)))
