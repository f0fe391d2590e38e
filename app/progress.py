"""How long work reports progress and learns that it was cancelled."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Takes the share done, 0 to 1. May raise `app.errors.Cancelled`."""


def silent(_share: float) -> None:
    """The progress callback of a caller that does not watch."""


def part(progress: Progress, start: float, end: float) -> Progress:
    """Report one stage's own 0 to 1 as `start` to `end` of the whole."""
    return lambda share: progress(start + share * (end - start))
