"""A simulated subject: one heart that drives every sensor. It proves plumbing, never accuracy."""

import numpy as np

_TABLE_HZ = 4000
_WAVE_S = np.arange(-0.3, 1.5, 1 / _TABLE_HZ)
_BREATHS_HZ = 0.24
_EPISODE_S = 30.0
_MOVING_S = (20.0, 27.0)  # within each episode
_MOVING_ROLES = (("ppg_finger",), ("ppg_ear",), ("ppg_blue", "ppg_ir"), ("bcg",))


def _bumps(*bumps: tuple[float, float, float]) -> np.ndarray:
    return np.sum([height * np.exp(-(((_WAVE_S - at_s) / width_s) ** 2)) for height, at_s, width_s in bumps], axis=0)


def _pulse(delay_s: float, reflection: float) -> np.ndarray:
    shape = ((0.8, 0.11, 0.065), (0.5, 0.2, 0.1), (reflection, 0.4, 0.11), (0.16, 0.58, 0.2))
    return _bumps(*((height, delay_s + at_s, width_s) for height, at_s, width_s in shape))


_ECG = _bumps((0.12, -0.17, 0.03), (-0.12, -0.026, 0.01), (1.1, 0, 0.012), (-0.25, 0.028, 0.012), (0.28, 0.25, 0.055))
_BCG = _bumps((1, 0.22, 0.075), (0.35, 0.4, 0.12)) * np.cos(2 * np.pi * 7 * (_WAVE_S - 0.22))

# Site: the wave of one beat, the level, and the sizes of breathing, motion and noise.
_SITES = {
    "ecg": (_ECG, 0.0, 0.04, 0.0, 0.008),
    "bcg": (20 * _BCG, 0.0, 12.0, 70.0, 0.5),
    "ppg_ear": (120 * _pulse(0.13, 0.45), 2000.0, 14.0, 220.0, 0.8),
    "ppg_finger": (300 * _pulse(0.22, 0.33), 1800.0, 35.0, 520.0, 1.5),
    "ppg_blue": (0.3 * _pulse(0.23, 0.36), 2.0, 0.03, 0.7, 0.003),
    "ppg_ir": (0.04 * _pulse(0.23, 0.36), 2.5, 0.02, 0.55, 0.002),
    "ppg": (0.9 * _pulse(0.22, 0.33), 1.5, 0.08, 0.0, 0.004),
}
_INFRARED_LAG_S = 0.02


class Subject:
    """The same seed gives the same beats."""

    def __init__(self, seed: int = 0, mean_bpm: float = 70.0) -> None:
        self._random = np.random.default_rng(seed)
        self._interval_s = 60 / mean_bpm
        self._beats_s = np.array([-3.0])
        self._sway = np.array([self._random.uniform(0.5, 3.2, 6), self._random.uniform(0, 2 * np.pi, 6)])

    def beats_s(self, until_s: float) -> np.ndarray:
        """The true R peaks up to `until_s`."""
        while self._beats_s[-1] < until_s:
            time_s, more_s = self._beats_s[-1], []
            for chance in self._random.normal(0, 0.012, 500):
                breathing, pressure = np.sin(2 * np.pi * time_s * np.array([_BREATHS_HZ, 0.09]))
                time_s += self._interval_s * (1 + 0.035 * breathing + 0.03 * pressure + chance)
                more_s.append(time_s)
            self._beats_s = np.append(self._beats_s, more_s)
        return self._beats_s[: np.searchsorted(self._beats_s, until_s)]

    def signal(self, role: str, time_s: np.ndarray, random: np.random.Generator) -> np.ndarray:
        """What a sensor reads at the given, increasing, times."""
        wave, level, breathing, motion, noise = _SITES[role]
        beats_s = self.beats_s(time_s[-1] - _WAVE_S[0])
        x = np.zeros(len(time_s))
        for beat_s in beats_s[np.searchsorted(beats_s, time_s[0] - _WAVE_S[-1]) :]:
            first, stop = np.searchsorted(time_s, (beat_s + _WAVE_S[0], beat_s + _WAVE_S[-1]))
            x[first:stop] += wave[((time_s[first:stop] - beat_s - _WAVE_S[0]) * _TABLE_HZ).astype(int)]
        breath = np.sin((2 * np.pi * (_BREATHS_HZ * time_s % 1)).astype(np.float32))
        x = level + x * (1 + 0.06 * breath) + breathing * breath + noise * random.standard_normal(len(x), np.float32)
        return (x + motion * self._motion(role, time_s)).astype(np.float32)

    def _motion(self, role: str, time_s: np.ndarray) -> np.ndarray | float:
        """One site moves at a time, in turn, for a few seconds in every episode."""
        episode = int(time_s[0] // _EPISODE_S)
        if role not in _MOVING_ROLES[episode % len(_MOVING_ROLES)]:
            return 0.0
        time_s = time_s - (_INFRARED_LAG_S if role == "ppg_ir" else 0)
        start_s, end_s = _MOVING_S
        size = np.interp(time_s - episode * _EPISODE_S, (start_s, start_s + 0.5, end_s - 0.5, end_s), (0, 1, 1, 0))
        rates_hz, phases = self._sway * [[3 if role == "bcg" else 1], [1]]
        return size * np.sin(2 * np.pi * np.outer(time_s, rates_hz) + phases).sum(axis=1) / 2.5
