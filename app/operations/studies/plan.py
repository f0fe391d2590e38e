"""What holds for all the recordings of a study: who they are of, their conditions, and how to read them."""

import math
import re
from dataclasses import asdict, dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import tomli_w

from app.errors import InputError
from app.formats.options import ImportOptions
from app.operations.labelling.conditions import from_markers, marker_texts
from app.session.annotations import Condition, Marker, Step
from app.session.conditions import conditions_of, name_key
from app.session.files import new_file
from app.session.model import Session
from app.session.toml_file import read_toml
from app.text import tr

PLAN_NAME = "study.toml"
FORMAT_VERSION = 1
_FIELDS = {"{subject}": "(?P<subject>[^/]+?)", "{condition}": "(?P<condition>[^/]+?)", "*": "[^/]*?"}
MOST_FIELDS = 5  # more would take long to try on a long name


class FixedSpan(NamedTuple):
    name: str
    start_s: float
    end_s: float  # may be infinite


class NameParts(NamedTuple):
    subject: str = ""
    condition: str = ""


@dataclass(frozen=True)
class StudyPlan:
    names: str = ""  # how files are named, such as "{subject}_{condition}"
    markers: tuple[str, ...] = ()  # the texts of those that begin a condition
    marker_length_s: float | None = None
    spans: tuple[FixedSpan, ...] = ()  # at the same times in every recording
    reading: ImportOptions | None = None  # for files that cannot be read unaided

    def __post_init__(self) -> None:
        self._pattern()
        if self.marker_length_s is not None and not self.marker_length_s > 0:
            raise InputError(tr("A condition must last longer than 0 s."))
        for span in self.spans:
            if not span.name.strip():
                raise InputError(tr("A condition needs a name."))
            if not 0 <= span.start_s < span.end_s:
                raise InputError(tr("{name} must start at 0 s or later, and end after it starts.", name=span.name))

    def _pattern(self) -> re.Pattern[str]:
        parts = re.split(r"(\{subject\}|\{condition\}|\*)", self.names.replace("\\", "/"))
        named = [x for x in parts[1::2] if x != "*"]
        stray = any("{" in x or "}" in x for x in parts[::2])
        if self.names and (stray or not named or len(named) > len(set(named)) or len(parts) > 2 * MOST_FIELDS + 1):
            text = tr("Write the files' names with {fields}, each at most once.", fields="{subject}, {condition}")
            raise InputError(text)
        return re.compile(f"(?:^|/){''.join(_FIELDS.get(x) or re.escape(x) for x in parts)}$", re.IGNORECASE)

    def name_parts(self, file: str) -> NameParts:
        """`file` is as seen from the study's folder. Nothing if it does not fit."""
        found = self._pattern().search(without_suffix(file)) if self.names else None
        return NameParts(**found.groupdict()) if found else NameParts()

    def apply(self, session: Session, file: str) -> list[str]:
        """Change the session, but not its file. Its own condition of the same name stands. Returns any notices."""
        parts, end_s, notices = self.name_parts(file), session.duration_s, []
        if self.names and not any(parts):
            notices.append(tr("Its name does not fit {pattern}.", pattern=self.names))
        session.info = replace(session.info, subject=parts.subject or session.info.subject)
        own, wanted = set(map(name_key, conditions_of(session))), set(map(name_key, self.markers))
        texts = [text for text in marker_texts(session) if name_key(text) in wanted - own]
        from_markers(session, texts, self.marker_length_s).apply(session)
        for span in (*self.spans, FixedSpan(parts.condition, 0.0, math.inf)):
            if span.name and name_key(span.name) not in own:
                if end_s + 1 < span.end_s < math.inf:
                    notices.append(tr("It ends before {name} does.", name=span.name))
                if span.start_s < end_s:
                    session.add([Condition(span.start_s, min(span.end_s, end_s), span.name)])
        return notices

    def conditions_for(self, session: Session, file: str) -> list[Condition]:
        """Those that `apply` would add."""
        self.apply(planned := session.snapshot(lambda x: isinstance(x, Marker | Step | Condition)), file)
        return [x for x in planned.conditions.values() if x.id not in session.conditions]


NO_PLAN = StudyPlan()


def without_suffix(file: str) -> str:
    return file.removesuffix(PurePosixPath(file).suffix)


def load_plan(folder: Path) -> StudyPlan:
    if not (path := folder / PLAN_NAME).is_file():
        return NO_PLAN
    document = read_toml(path)
    try:
        if document.pop("format_version", FORMAT_VERSION) > FORMAT_VERSION:
            raise InputError(tr("It is from a newer PulseBench. Update this one to use it."))
        return _plan(**document)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    except (TypeError, ValueError, KeyError, AttributeError) as error:
        text = tr("{path} is not a study's plan ({cause}). Correct or remove it.", path=path, cause=error)
        raise InputError(text) from error


def plan_over(path: Path, browsed: str) -> tuple[StudyPlan, str]:
    """The plan of the study that was last browsed if a file is in it, or else of its folder; and its name there."""
    path = path.resolve()
    folder = Path(browsed).resolve() if browsed and path.is_relative_to(Path(browsed).resolve()) else path.parent
    return load_plan(folder), path.relative_to(folder).as_posix()


def _plan(names: Any = "", markers: Any = (), marker_length_s: Any = None, spans: Any = (), reading: Any = None) -> Any:
    return StudyPlan(
        names.strip(),
        tuple(map(str, [markers] if isinstance(markers, str) else markers)),
        marker_length_s,
        tuple(FixedSpan(**{"end_s": math.inf, **span}) for span in spans),
        None if reading is None else ImportOptions(**reading),
    )


def save_plan(plan: StudyPlan, folder: Path) -> None:
    reading = {key: x for key, x in asdict(plan.reading).items() if x not in (None, {})} if plan.reading else None
    entries = {**vars(plan), "spans": [span._asdict() for span in plan.spans], "reading": reading}
    document = {"format_version": FORMAT_VERSION, **{key: x for key, x in entries.items() if x}}
    with new_file(folder / PLAN_NAME, force=True) as scratch:
        scratch.write_text(tomli_w.dumps(document), encoding="utf-8", errors="replace")
