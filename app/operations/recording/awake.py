"""Keeps the computer from sleeping while it records."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress


@contextmanager
def keep_awake() -> Iterator[None]:
    """Asks on a thread of its own: a desktop's power service can be slow, or absent, and Record must not wait."""
    done = threading.Event()

    def hold() -> None:
        with suppress(Exception):
            from wakepy import keep

            # The screen stays on too: many Windows laptops go into standby as soon as it turns off.
            with keep.presenting(on_fail="pass"):
                done.wait()

    threading.Thread(target=hold, name="awake", daemon=True).start()
    try:
        yield
    finally:
        done.set()
