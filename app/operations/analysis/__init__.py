"""Methods, measures, chunks, results and profiles."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from app.operations.analysis.pipeline import (
        DEFAULTS,
        Analysis,
        Settings,
        analyze_session,
        corrected,
        rate_of,
        settings_of,
        snap_beat,
    )

__all__ = ["DEFAULTS", "Analysis", "Settings", "analyze_session", "corrected", "rate_of", "settings_of", "snap_beat"]


def __getattr__(name: str) -> Any:
    """The offered names load scipy, which reading a stored result must not wait for."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.pipeline"), name)
