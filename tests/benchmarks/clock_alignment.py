"""How far the fitted clock wanders on simulated radio links: `python -m tests.benchmarks.clock_alignment`."""

import numpy as np

from app.acquisition import timing
from app.acquisition.clock import fit_clock
from tests.acquisition.test_clock import HOURS_8_S, radio_link

SHIPPED = ((1000, 13), (250.25, 6), (100.3, 6))  # rate in Hz, samples a packet
GROUPS = {
    "the shipped frames": SHIPPED,
    "Polar H10 and Verity Sense": ((130, 73), (55, 40)),
    "6 samples at exactly 250 or 100 Hz": ((250, 6), (100, 6)),
}
CASES = (("1 min", 60, 0), ("5 min", 300, 0), ("8 h, drift swinging 3 ppm", HOURS_8_S, 3))
INTERVALS_S = (0.0075, 0.015, 0.03, 0.045, 0.06)


def errors_ms(rate_hz, per_packet, duration_s, interval_s, swing_ppm, seed):
    """The true wander, and the uncertainty that a session would state."""
    ppm = np.random.default_rng(seed).uniform(-100, 100)
    last, true_s, arrival_s = radio_link(duration_s, rate_hz, per_packet, ppm, interval_s, seed, swing_ppm)
    clock = fit_clock(last, arrival_s, rate_hz)
    stated_s = timing.wander_s(timing.Run(0, 0, last, arrival_s), clock, wireless=True)
    return 1000 * np.ptp(clock.time_s(last[::20]) - true_s[::20]), 1000 * stated_s


def main():
    for group, devices in GROUPS.items():
        for title, duration_s, swing_ppm in CASES:
            links = 30 if duration_s == HOURS_8_S else 120
            wander_ms, stated_ms = np.transpose(
                [
                    errors_ms(*devices[n % len(devices)], duration_s, INTERVALS_S[n % len(INTERVALS_S)], swing_ppm, n)
                    for n in range(links)
                ]
            )
            print(
                f"{group}, {title}: median {np.median(wander_ms):.2f} ms, worst {wander_ms.max():.1f} ms, "
                f"over 2 ms: {np.sum(wander_ms > 2)} of {links}; stated: median {np.median(stated_ms):.1f} ms, "
                f"worst {stated_ms.max():.0f} ms, exceeded by {np.sum(wander_ms > stated_ms)}",
                flush=True,
            )


if __name__ == "__main__":
    main()
