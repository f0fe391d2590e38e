"""What the commands share: argument types and a progress line."""

import argparse
import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from app.progress import Progress


def positive_number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0")
    return value


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """A percentage on a terminal's standard error. Logs and pipes get nothing."""
    shown = -1

    def report(share: float) -> None:
        nonlocal shown
        if sys.stderr.isatty() and (percent := int(100 * share)) != shown:
            shown = percent
            print(f"\r{label} {percent:3} %", end="", file=sys.stderr, flush=True)

    try:
        yield report
    finally:
        if shown >= 0:
            print("\r" + " " * (len(label) + 6) + "\r", end="", file=sys.stderr, flush=True)
