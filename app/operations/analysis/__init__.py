"""Methods, measures, chunks, results and profiles."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from app.operations.analysis.corrections import snap_beat
    from app.operations.analysis.methods import DEFAULTS, Settings
    from app.operations.analysis.pipeline import analyze_session, corrected, rate_of, settings_of
    from app.operations.analysis.result import Analysis

__all__ = ["DEFAULTS", "Analysis", "Settings", "analyze_session", "corrected", "rate_of", "settings_of", "snap_beat"]


def __getattr__(name: str) -> Any:
    """The offered names load scipy, which reading a stored result must not wait for."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = "corrections" if name == "snap_beat" else "pipeline"
    return getattr(importlib.import_module(f"{__name__}.{module}"), name)
