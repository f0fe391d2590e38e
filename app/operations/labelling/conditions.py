"""Conditions that people name in review, or make from markers."""

from collections.abc import Collection
from dataclasses import replace
from operator import attrgetter

from app.session.annotations import Condition
from app.session.change import Change
from app.session.model import Session


def _only_new(session: Session, conditions: list[Condition]) -> Change:
    """The same span under the same name would count twice in a comparison."""
    identity = attrgetter("start_s", "end_s", "name")
    known = set(map(identity, session.conditions.values()))
    return Change(
        [x for key, x in {identity(x): x for x in conditions}.items() if key not in known and x.end_s > x.start_s]
    )


def named(session: Session, range_s: tuple[float, float], name: str) -> Change:
    return _only_new(session, [Condition(*range_s, name)])


def renamed(session: Session, condition: Condition, name: str, namesakes_too: bool = False) -> Change:
    chosen = [x for x in session.conditions.values() if x.name == condition.name] if namesakes_too else [condition]
    return Change([replace(x, name=name) for x in chosen if x.name != name])


def marker_texts(session: Session) -> list[str]:
    """In the order of their first use. A marker with no text can end a condition but not name one."""
    markers = sorted(session.markers.values(), key=attrgetter("time_s"))
    return list(dict.fromkeys(filter(None, (marker.text.strip() for marker in markers))))


def from_markers(session: Session, texts: Collection[str], length_s: float | None = None) -> Change:
    """A condition from each marker with one of these texts.

    It lasts `length_s` if that is given, or else the marker's own duration, or else until the next marker of any text.
    """
    made, next_s, last_s = [], session.duration_s, session.duration_s
    for marker in sorted(session.markers.values(), key=attrgetter("time_s"), reverse=True):
        next_s, last_s = last_s if marker.time_s < last_s else next_s, marker.time_s
        if marker.text.strip() in texts:
            end_s = marker.time_s + own_s if (own_s := length_s or marker.duration_s) else next_s
            made.append(Condition(max(marker.time_s, 0.0), min(end_s, session.duration_s), marker.text.strip()))
    return _only_new(session, made[::-1])
