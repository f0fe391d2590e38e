"""A copy of a session that does not say who, when or with which devices."""

import re
import unicodedata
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
_UNSPACED = r"\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af\U00020000-\U0003ffff"  # kana, Han and Hangul
_ACCENT = r"[\u0300-\u036f]"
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


def _people(session: Session) -> set[str]:
    """Everybody who is named in a field. An importer lists those of the file's header under "people"."""
    raters = (x.rater for x in session.annotations() if hasattr(x, "rater") and x.rater != CONSENSUS)
    return {session.info.subject, session.info.operator, *raters, *session.info.details.get("people", ())}


def lacks_header_names(session: Session) -> bool:
    """The first release kept only the first word of an EDF's patient field."""
    details = session.info.details
    return "people" not in details and str(details.get("format")).startswith(("EDF", "BDF"))


def knowing_names(session: Session) -> Session:
    """Lets `anonymised` remove the names of raters whose work is left out in between."""
    details = {**session.info.details, "people": sorted(_people(session))}
    return replace(session, info=replace(session.info, details=details), on_close=None)


def _parts(name: str) -> Iterator[str]:
    """What somebody may be called by: "S07_王小明" gives "S07", "王小明" and "小明"."""
    yield name
    # Not \w, which leaves out the vowel signs of Indian scripts and Thai.
    spaced = "".join(letter if unicodedata.category(letter)[0] in "LMN" else " " for letter in name)
    words = re.findall(rf"[{_UNSPACED}]+|[^ {_UNSPACED}]+", spaced)
    yield "".join(words)
    for word in words:
        if not word.isdigit() or len(word) > 2:
            yield word
        yield from re.findall("[A-Z][a-z]{2,}", word)  # as in JohnSmith2
        if len(word) in (3, 4) and re.match(f"[{_UNSPACED}]", word):
            yield from (word[-2:], word[:2])


def _as_word(name: str) -> str:
    """Scripts that are written without spaces have no ends of words to look for."""
    before, after = ("[0-9]" if letter.isdigit() else "[a-z]" * letter.isascii() for letter in (name[0], name[-1]))
    if re.fullmatch(f"[{_UNSPACED}]+", _normal(name)):
        # A Hangul syllable is spelt out in parts, and must not match the start of a longer one.
        return r"\s*".join(map(_spelt_out, _normal(name))) + r"(?![\u11a8-\u11ff])"
    letters = "".join(f"{re.escape(letter)}{_ACCENT}*" for letter in name)
    return f"(?<!{before})" * bool(before) + letters + f"(?!{after}|{_ACCENT})" * bool(after)


def _identifying_pattern(session: Session) -> re.Pattern[str]:
    names = {part for person in _people(session) for part in _parts(_normal(person))}
    names |= {*_identifiers(session.info.details), session.info.notes}
    # A file named after what it holds, such as BVP.csv, identifies nobody.
    names |= {stem for name in _identifiers(session.info.details) if not (stem := PurePath(name).stem).isalpha()}
    names = {_normal(name).strip() for name in names if name.lower() not in ROLES}
    wanted = sorted((x for x in names if len(x) > 1 or re.match(f"[{_UNSPACED}]", x)), key=len, reverse=True)
    # An EDF header can only spell Müller as Muller.
    bare = filter(None, (re.sub(_ACCENT, "", _spelt_out(name)) for name in wanted))
    return re.compile("|".join([*_ADDRESSES_AND_DATES, *map(_as_word, bare)]), re.IGNORECASE)


def _normal(text: str) -> str:
    """Full-width letters and separate accents are other spellings of the same name."""
    return unicodedata.normalize("NFKC", text)


def _spelt_out(text: str) -> str:
    """With each accent after its letter."""
    return unicodedata.normalize("NFKD", text)


def anonymised(session: Session) -> Session:
    """Built from what is known to be harmless, so that a new field cannot leak. Samples are shared, not copied."""
    pattern, rater, device = _identifying_pattern(session), Pseudonyms("rater", [CONSENSUS]), Pseudonyms("device")

    def scrub(text: str) -> str:
        scrubbed, found = pattern.subn(REMOVED, _spelt_out(text))
        return _normal(scrubbed) if found else text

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
    if timing := session.info.details.get("timing"):
        info.details["timing"] = {
            device(name): {
                "uncertainty_s": facts.get("uncertainty_s"),
                "warnings": [scrub(text.replace(name, device(name))) for text in facts.get("warnings", ())],
            }
            for name, facts in timing.items()
        }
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
