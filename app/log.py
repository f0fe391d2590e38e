"""The log of unexpected errors."""

import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from app import __version__
from app.paths import state_folder
from app.text import tr

_LIMIT_BYTES = 2_000_000


def log_path() -> Path:
    return state_folder() / "pulsebench.log"


def log_unexpected(error: BaseException) -> str:
    """Log the traceback, and return what to tell the operator."""
    path: Path | str = "-"
    with suppress(OSError):
        path = log_path()
        if path.exists() and path.stat().st_size > _LIMIT_BYTES:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="replace") as file:
            file.write(f"{datetime.now().astimezone().isoformat()} PulseBench {__version__}\n")
            traceback.print_exception(error, file=file)
    return tr(
        "Unexpected error ({cause}). Please report it with the log, {path}.",
        cause=f"{type(error).__name__}: {error}",
        path=path,
    )
