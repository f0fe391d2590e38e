"""A copy of a session that does not say who, when or with which devices."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import fields, replace
from pathlib import PurePath
from typing import Any

from app.session.annotations import CONSENSUS, LABEL_REASONS, Annotation, Label, new_id
from app.session.channel import ROLES
from app.session.model import Session, SessionInfo

REMOVED = "[removed]"
_ADDRESSES_AND_DATES = (
    r"(?:[0-9a-f]{2}[:-]){5}[0-9a-f]{2}",
    r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}",  # how macOS names a Bluetooth device
    r"\d{4}[-/.年]\d\d?[-/.月]\d\d?(?:[T ]\d\d?:\d\d[\d:.]*)?",
    r"\d\d?[-/.]\d\d?[-/.]\d{4}",
)
_FIXED_WORDS = ("value", "origin", "outcome", "kind")  # columns that hold the program's own words
_IDENTIFYING_DETAILS = ("address", "advertised_name", "serial", "source_file")


class Pseudonyms:
    """Numbers each name in the order in which it is first asked for."""

    def __init__(self, stem: str, kept: Iterable[str] = ()) -> None:
        self._stem, self._kept = stem, ("", *kept)
        self._given: dict[str, str] = {}

    def __call__(self, name: str) -> str:
        return name if name in self._kept else self._given.setdefault(name, f"{self._stem} {len(self._given) + 1}")


def _identifiers(details: Any) -> Iterator[str]:
    for key, value in details.items() if isinstance(details, dict) else ():
        if key in _IDENTIFYING_DETAILS and isinstance(value, str):
            yield value
        yield from _identifiers(value)


def _identifying_pattern(session: Session) -> re.Pattern[str]:
    people = {session.info.subject, session.info.operator}
    people |= {x.rater for x in session.annotations() if hasattr(x, "rater")}
    names = people | {word for name in people for word in name.split() if len(word) > 2}
    names |= {*_identifiers(session.info.details), session.info.notes}
    # A file named after what it holds, such as BVP.csv, identifies nobody.
    names |= {stem for name in _identifiers(session.info.details) if not (stem := PurePath(name).stem).isalpha()}
    wanted = sorted(
        (name for name in names if len(name.strip()) > 1 and name.lower() not in ROLES), key=len, reverse=True
    )
    whole_words = (rf"(?<![a-z0-9]){re.escape(name)}(?![a-z0-9])" for name in wanted)
    return re.compile("|".join([*_ADDRESSES_AND_DATES, *whole_words]), re.IGNORECASE)


def anonymised(session: Session) -> Session:
    """Built from what is known to be harmless, so that a new field cannot leak. Samples are shared, not copied."""
    pattern, rater, device = _identifying_pattern(session), Pseudonyms("rater", [CONSENSUS]), Pseudonyms("device")

    def scrub(text: str) -> str:
        return pattern.sub(REMOVED, text)

    names = {
        name: name if name in ROLES or scrub(name) == name else f"{scrub(name)} {at}"
        for at, name in enumerate(session.channels, 1)
    }
    channels = {
        names[name]: replace(x, info=replace(x.info, name=names[name], device=device(x.info.device)))
        for name, x in session.channels.items()
    }
    info = SessionInfo(
        protocol=scrub(session.info.protocol),
        source=session.info.source,
        simulated=session.info.simulated,
        details={"anonymous": True},
    )
    result = Session(channels, info)
    result.intervals = {device(name): strap for name, strap in session.intervals.items()}
    result.arrivals = {device(name): stamps for name, stamps in session.arrivals.items()}
    # Edits of beats apply in the order of their dates, so a rank takes the place of each date.
    dates = {x.made_utc for x in session.annotations() if hasattr(x, "made_utc") and not isinstance(x, Label)}
    ranks = {made: f"{at:06}" for at, made in enumerate(sorted(dates))}

    def harmless(item: Annotation, column: str, text: str) -> str:
        match column:
            case "id":
                return new_id()
            case "channel":
                return names.get(text) or (device(text) if text in session.intervals else "")
            case "rater":
                return rater(text)
            case "made_utc":
                return "" if isinstance(item, Label) else ranks[text]
        return text if column in _FIXED_WORDS or text in LABEL_REASONS else scrub(text)

    for item in session.annotations():
        texts = {x.name: harmless(item, x.name, getattr(item, x.name)) for x in fields(item) if x.type is str}
        result.add([replace(item, **texts)])  # type: ignore[arg-type]
    return result
