"""A sink that remembers all that a source tells it."""

import time

import numpy as np

from app.acquisition.rig import device_from_table
from app.acquisition.source import State

PATIENCE_S = 30


def wait_until(condition, describe=str):
    deadline_s = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline_s, f"waited in vain {describe()}"
        time.sleep(0.01)
    return result


class Witness:
    now_s = staticmethod(time.monotonic)

    def __init__(self, table):
        self.runs, self.reasons, self.faults, self.reports, self.learnt = [[]], [], [], [], {}
        self.waits = []
        self.source = device_from_table(table).source()
        self.source.start(self)

    def block(self, first, samples, _arrival_s):
        self.runs[-1].append((first, samples))

    def intervals(self, bpm, rr_s, _arrival_s):
        self.reports.append((bpm, rr_s))

    def restart(self, reason):
        self.reasons.append(reason)
        self.runs.append([])

    def state(self, state, message=""):
        if state == State.FAULT:
            self.faults.append((self.now_s(), message))
        elif message:
            self.waits.append(message)

    def details(self, **values):
        self.learnt.update(values)

    def until(self, condition):
        return wait_until(condition, lambda: f"after the faults {self.faults}")

    def samples(self, count, run=0):
        """Wait for the first `count` positions of a run. Lost ones are NaN."""

        def reached():
            blocks = self.runs[run] if run < len(self.runs) else []
            return blocks and blocks[-1][0] + blocks[-1][1].shape[1] >= count

        self.until(reached)
        blocks = list(self.runs[run])
        grid = np.full((len(blocks[0][1]), blocks[-1][0] + blocks[-1][1].shape[1]), np.nan)
        for first, samples in blocks:
            grid[:, first : first + samples.shape[1]] = samples
        return grid[:, :count]

    def fault(self, number=0):
        self.until(lambda: len(self.faults) > number)
        return self.faults[number][1]

    def alarm_after(self, injure):
        """The message of the fault that `injure` causes, which must come within 2 s."""
        number = len(self.faults)
        injure()
        injured_s = self.now_s()
        message = self.fault(number)
        assert self.faults[number][0] - injured_s < 2
        return message
