"""How far the fitted clock wanders on simulated radio links: `python -m tests.benchmarks.clock_alignment`."""

import numpy as np

from tests.acquisition.test_clock import HOURS_8_S, radio_link, wander_s

DEVICES = ((1000, 10), (1000, 13), (1000, 50), (250, 6), (250, 10), (130, 73))  # rate in Hz, samples a packet
CASES = (("1 min", 60, 0), ("10 min", 600, 0), ("8 h", HOURS_8_S, 0), ("8 h, drift swinging 3 ppm", HOURS_8_S, 3))
LINKS = 120


def main():
    random = np.random.default_rng(7)
    for title, duration_s, swing_ppm in CASES:
        wanders_ms = []
        for seed in range(LINKS):
            rate_hz, per_packet = DEVICES[seed % len(DEVICES)]
            ppm, interval_s = random.uniform(-100, 100), 0.00125 * random.integers(6, 41)
            link = radio_link(duration_s, rate_hz, per_packet, ppm, interval_s, seed, swing_ppm)
            wanders_ms.append(1000 * wander_s(*link, rate_hz))
        over = np.sum(np.array(wanders_ms) > 2)
        print(f"{title}: median {np.median(wanders_ms):.2f} ms, worst {max(wanders_ms):.2f} ms, over 2 ms: {over}")


if __name__ == "__main__":
    main()
