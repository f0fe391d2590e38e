"""The table of panels, and the steps from a session to a panel's sheets."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from app.errors import InputError
from app.operations.analysis import pipeline
from app.operations.analysis.methods import Settings
from app.operations.analysis.result import Analysis
from app.operations.analysis.summary import Range
from app.operations.figures.catalogue import PANEL_TITLES
from app.operations.figures.model import Sheet
from app.operations.figures.request import Chosen, Panel, Request
from app.progress import Progress, silent
from app.session.model import Session
from app.text import tr

PANELS: dict[str, Panel] = {key: import_module(f"{__package__}.{key}").PANEL for key in PANEL_TITLES}


def analysis_for(
    session: Session, settings: Settings, progress: Progress = silent, known: Analysis | None = None
) -> tuple[Analysis, bool]:
    """As `pipeline.analysis_for`, but parameters that defeat the method are bad input."""
    with _blaming_parameters(settings):
        return pipeline.analysis_for(session, settings, progress, known)


def panel_sheets(
    key: str,
    session: Session,
    settings: Settings,
    analysis: Analysis,
    within: Range | None = None,
    wished: Chosen | None = None,
    progress: Progress = silent,
    quick_only: bool = False,
) -> list[Sheet]:
    """One panel for a range, by default the whole session. Raises `Lacking` if a channel that it needs is missing.

    `quick_only` leaves out the panel's `later` sheets.
    """
    panel = PANELS[key]
    chosen = {choice.key: choice.value for choice in panel.choices(session, wished or {})}
    start_s, end_s = within or (analysis.start_s, analysis.end_s)
    within = Range(max(start_s, analysis.start_s), min(end_s, analysis.end_s))
    if within.end_s <= within.start_s:
        raise InputError(tr("There is no signal in this range. Choose another."))
    with _blaming_parameters(settings):
        request = Request(session, settings, within, chosen, analysis, progress)
        return panel.build(request) + (panel.later(request) if panel.later and not quick_only else [])


@contextmanager
def _blaming_parameters(settings: Settings) -> Iterator[None]:
    """Values that are each in range can still defeat a method, together or at this sample rate."""
    try:
        yield
    except (ArithmeticError, ValueError, LookupError) as error:
        if not settings.changed:
            raise
        text = tr("The method cannot work with these parameters ({cause}). Change or reset them.", cause=error)
        raise InputError(text) from error
