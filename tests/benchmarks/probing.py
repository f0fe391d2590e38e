"""How many seeded random sensors the probe works out: `python -m tests.benchmarks.probing FIRST_SEED COUNT`."""

import sys
import time
from collections import Counter

import numpy as np

from app.acquisition.probe.inference import infer, must_choose
from app.acquisition.probe.reading import Unsettled, decode
from tests.acquisition.probe.sensors import HEARD_S, RECORDED_S, binary_sensor, is_exact, text_sensor


def outcome(sensor, seed):
    """What a few seconds give, judged on a recording that is three times as long; and what was read or said."""
    random = np.random.default_rng(seed)
    try:
        readings = infer(sensor.chunks(random, HEARD_S), sensor.packets)
    except Unsettled as error:
        return "refused", str(error)
    right = []
    for reading in readings:
        values = decode(reading.layout, sensor.chunks(random, RECORDED_S + 5)).values
        signals = [x for x, column in zip(values, reading.columns, strict=True) if not column.ramp and np.ptp(x)]
        exact = bool(signals) and is_exact(sensor, signals)
        right.append(exact and abs(reading.rate_hz / sensor.rate_hz - 1) < 0.01)
    if must_choose(readings):
        return "asked" if any(right) else "asked, neither right", readings
    doubts = [note for note in readings[0].notes if "assumed" in note or "repeats every" in note]
    return "right" if right[0] else "wrong, with a note" if doubts or any(right) else "wrong", readings


def main(first=0, count=200):
    for make in (binary_sensor, text_sensor):
        tally, slowest_s = Counter(), 0.0
        for seed in range(first, first + count):
            sensor, start_s = make(seed), time.process_time()
            verdict, _ = outcome(sensor, seed)
            tally[verdict] += 1
            slowest_s = max(slowest_s, time.process_time() - start_s)
            if verdict != "right":
                print(f"  seed {seed}: {verdict}: {sensor.about}", flush=True)
        print(f"{make.__name__}: {dict(tally)}; slowest {slowest_s:.1f} s of CPU time", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
