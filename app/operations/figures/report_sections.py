"""The sections of a report, in the order in which they are printed. This imports nothing heavy."""

from collections.abc import Iterable

from app.errors import InputError
from app.operations.figures.catalogue import PANEL_TITLES
from app.text import mark, tr

SECTIONS = {
    "findings": mark("Findings"),
    "figures": mark("All figures"),
    "raters": mark("Raters and labels"),
    **PANEL_TITLES,
    "session": mark("Session and channels"),
    "method": mark("Method and parameters"),
    "lists": mark("Lists of steps, markers, gaps and labels"),
}


def checked_sections(names: Iterable[str]) -> set[str]:
    wanted, known = set(names), ", ".join(SECTIONS)
    if unknown := sorted(wanted - SECTIONS.keys()):
        raise InputError(tr("A report has no section {name}. Use: {known}.", name=unknown[0], known=known))
    return wanted
