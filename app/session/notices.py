"""What the operator must be told about their files although nothing failed, such as a merge.

Notices are warnings of the logger "pulsebench". A command or a script shows them on standard error, and the window
listens for them.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_LOGGER = logging.getLogger("pulsebench")


def tell(text: str) -> None:
    _LOGGER.warning("%s", text)


class _Listener(logging.Handler):
    def __init__(self, hear: Callable[[str], object]) -> None:
        super().__init__(logging.WARNING)
        self._hear = hear

    def emit(self, record: logging.LogRecord) -> None:
        self._hear(record.getMessage())


@contextmanager
def listening(hear: Callable[[str], object]) -> Iterator[None]:
    """Send notices to `hear` instead of standard error. It is called on the thread that tells them."""
    _LOGGER.addHandler(listener := _Listener(hear))
    try:
        yield
    finally:
        _LOGGER.removeHandler(listener)
