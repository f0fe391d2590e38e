"""A session's conditions: the spans that people named, and the steps of its protocol."""

from collections.abc import Iterable

import numpy as np

from app.session import spans
from app.session.annotations import Condition, Step
from app.session.model import Session
from app.text import tr


def name_key(name: str) -> str:
    """Names that differ only in letter case or outer spaces mean the same."""
    return name.strip().casefold()


def spellings(names: Iterable[str]) -> dict[str, str]:
    """By `name_key`, the first way that each name is written."""
    found: dict[str, str] = {}
    for name in names:
        found.setdefault(name_key(name), name.strip())
    return found


def kept_takes(session: Session) -> list[Step]:
    """A take that was redone or skipped is not part of the experiment."""
    return [x for x in session.steps.values() if x.outcome in ("done", "interrupted") and x.end_s > x.start_s]


def shown_condition(session: Session, name: str) -> str:
    """The steps of the shipped protocols have translations. People's own names stay as they are."""
    return tr(name) if any(step.name == name for step in session.steps.values()) else name


def conditions_of(session: Session) -> dict[str, np.ndarray]:
    """Each condition's spans, sorted and disjoint, in the order in which the conditions begin."""
    named: list[Step | Condition] = [*kept_takes(session), *session.conditions.values()]
    named.sort(key=lambda x: (x.start_s, x.end_s, x.name))
    return {
        name: spans.union([(x.start_s, x.end_s) for x in named if name_key(x.name) == key])
        for key, name in spellings(x.name for x in named).items()
    }
