"""Time and memory of importing text: python -m tests.benchmarks.importing [MINUTES]"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from app.operations.exchange.importing import open_any

RATE_HZ = 1000
FORMS = {
    "plain numbers": ("time_s,ecg,ppg,bcg", "%.6f,%.7g,%.7g,%.7g\n"),
    "decimal commas": ("time_s;ecg;ppg;bcg", "%.6f;%.7g;%.7g;%.7g\n"),
    "an empty event column": ("time_s,ecg,ppg,bcg,event", "%.3f,%.7g,%.7g,%.7g,\n"),
}


def write(path, header, row, minutes):
    """With a gap of a second after the first minute."""
    random = np.random.default_rng(0)
    with path.open("w", encoding="ascii") as file:
        file.write(header + "\n")
        for minute in range(minutes):
            time_s = 60 * minute + bool(minute) + np.arange(60 * RATE_HZ) / RATE_HZ
            values = np.column_stack([time_s, random.normal(size=(len(time_s), 3))])
            text = row * len(values) % tuple(values.ravel().tolist())
            file.write(text.replace(".", ",") if ";" in header else text)


def main(minutes=60):
    process, resident = psutil.Process(), []
    with tempfile.TemporaryDirectory() as folder:
        for form, (header, row) in FORMS.items():
            path = Path(folder, "signals.csv")
            write(path, header, row, minutes)
            began_s = time.process_time()
            with open_any(path, progress=lambda _share: resident.append(process.memory_info().rss)):
                took_s = time.process_time() - began_s
            print(f"{form}: {path.stat().st_size / 1e6:.0f} MB in {took_s:.1f} s, {max(resident) / 1e6:.0f} MB in use")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
