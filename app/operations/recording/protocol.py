"""Protocols: named steps with instructions, and one run through them."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from app.errors import InputError
from app.paths import resource, state_folder
from app.session.annotations import Step
from app.session.change import Change
from app.session.files import new_file
from app.session.toml_file import read_toml
from app.text import tr

_LONGEST_STEP_S = 7 * 86400


@dataclass(frozen=True)
class PlannedStep:
    name: str
    instruction: str
    seconds: float | None  # None: ended by a key


@dataclass(frozen=True)
class Protocol:
    name: str
    steps: tuple[PlannedStep, ...]

    @property
    def planned_s(self) -> float:
        return sum(step.seconds or 0 for step in self.steps)


def shipped_protocols() -> list[Path]:
    return sorted(resource("protocols").glob("*.toml"))


def own_protocols_folder() -> Path:
    """Where the editor saves by default. The window lists the protocols here beside the shipped ones."""
    folder = state_folder() / "protocols"
    folder.mkdir(exist_ok=True)
    return folder


def find_protocol(name: str) -> Path:
    """A file, or the name of a shipped protocol."""
    shipped = {path.stem: path for path in shipped_protocols()}
    if Path(name).exists() or name in shipped:
        return Path(name) if Path(name).exists() else shipped[name]
    raise InputError(
        tr("There is no protocol {name}. Give a file, or one of: {known}.", name=name, known=", ".join(shipped))
    )


def load_protocol(path: Path) -> Protocol:
    table = read_toml(path)
    _refuse_unknown(table, ("name", "step"), str(path))
    steps = table.get("step")
    if not (isinstance(steps, list) and steps and all(isinstance(step, dict) for step in steps)):
        raise InputError(tr("{path} has no steps. Begin each with a line [[step]].", path=path))
    planned = (_step(step, f"{path}, step {number}") for number, step in enumerate(steps, 1))
    return Protocol(_text(table, "name", str(path), path.stem), tuple(planned))


def save_protocol(protocol: Protocol, path: Path) -> None:
    import tomli_w

    steps = ({key: value for key, value in asdict(step).items() if value is not None} for step in protocol.steps)
    text = "\n[[step]]\n".join(map(tomli_w.dumps, ({"name": protocol.name}, *steps)))
    with new_file(path, force=True) as scratch:
        scratch.write_text(text, encoding="utf-8")


def typed_protocol(name: str, rows: Sequence[Sequence[str]]) -> Protocol:
    """From each step's name, length and instruction, as typed. A step without an instruction shows its name."""
    if not name.strip():
        raise InputError(tr("Give the protocol a name."))
    if not rows:
        raise InputError(tr("Add at least one step."))
    steps = []
    for number, texts in enumerate(rows, 1):
        title, length, instruction = (text.strip() for text in texts)
        if not title:
            raise InputError(tr("Give step {number} a name.", number=number))
        steps.append(PlannedStep(title, instruction or title, _typed_seconds(length, number) if length else None))
    return Protocol(name.strip(), tuple(steps))


def _typed_seconds(text: str, number: int) -> float:
    plain, seconds = unicodedata.normalize("NFKC", text), 0.0  # a Chinese input method types wide digits and colons
    # Three digits after a comma could be thousands.
    if match := re.fullmatch(r"(\d{1,7}(?::[0-5]\d){0,2}(?:\.\d+|,\d\d?)?) ?(?:s|秒)?", plain):
        for field in match[1].replace(",", ".").split(":"):
            seconds = 60 * seconds + float(field)
    if not 0 < seconds <= _LONGEST_STEP_S:
        raise InputError(tr("Step {number}: type a length such as 90 or 1:30, up to 7 days, or none.", number=number))
    return seconds if seconds % 1 else int(seconds)


def _step(table: dict[str, Any], place: str) -> PlannedStep:
    _refuse_unknown(table, ("name", "instruction", "seconds"), place)
    seconds = table.get("seconds")
    if seconds is not None and not (type(seconds) in (int, float) and 0 < seconds <= _LONGEST_STEP_S):
        raise InputError(
            tr("{place}: seconds must be a number above 0, or left out for a step that a key ends.", place=place)
        )
    name = _text(table, "name", place, "")
    return PlannedStep(name, _text(table, "instruction", place, name), seconds)


def _text(table: dict[str, Any], key: str, place: str, default: str) -> str:
    value = table.get(key, default)
    if not (isinstance(value, str) and value.strip()):
        raise InputError(tr("{place}: {key} must be text in quotes.", place=place, key=key))
    return value.strip()


def _refuse_unknown(table: dict[str, Any], known: tuple[str, ...], place: str) -> None:
    for key in table.keys() - known:
        raise InputError(
            tr("{place}: {key} is not a field. Use: {known}.", place=place, key=key, known=", ".join(known))
        )


class ProtocolRun:
    """Walks through a protocol, passing each take to `store` when it begins and again when it ends."""

    def __init__(self, protocol: Protocol, store: Callable[[Change], None]) -> None:
        self.protocol, self._store = protocol, store
        self.index = 0
        self.current: Step | None = None  # None after the last step
        self.ended: list[tuple[int, Step]] = []  # each take, with the position of its step
        self._takes: Counter[int] = Counter()
        self._begin(0, 0.0)

    @property
    def planned(self) -> PlannedStep | None:
        return self.protocol.steps[self.index] if self.current else None

    def remaining_s(self, now_s: float) -> float | None:
        if self.current and self.planned and self.planned.seconds:
            return self.current.start_s + self.planned.seconds - now_s
        return None

    def tick(self, now_s: float) -> None:
        """End timed steps at their exact times, however late this is called."""
        while (remaining_s := self.remaining_s(now_s)) is not None and remaining_s <= 0:
            self.advance(now_s + remaining_s)

    def advance(self, now_s: float, outcome: str = "done") -> None:
        if self.current:
            self._end(now_s, outcome)
            self._begin(self.index + 1, now_s)

    def skip(self, now_s: float) -> None:
        self.advance(now_s, "skipped")

    def repeat(self, now_s: float) -> None:
        """Take the current step again from its start."""
        if self.current:
            self._end(now_s, "repeated")
            self._begin(self.index, now_s)

    def redo_previous(self, now_s: float) -> None:
        """Go back to the step before, whose take then no longer counts. Nor does the one that this cuts short."""
        if self.index == 0:
            return
        self._end(now_s, "repeated")
        position = max(n for n, (index, _) in enumerate(self.ended) if index == self.index - 1)
        index, take = self.ended[position]
        if take.outcome == "done":
            self.ended[position] = (index, replace(take, outcome="repeated"))
            self._store(Change([self.ended[position][1]]))
        self._begin(index, now_s)

    def stop(self, now_s: float) -> None:
        """The recording ends. That is the key that ends an untimed step; a timed one is cut short."""
        self.tick(now_s)
        self._end(now_s, "done" if self.remaining_s(now_s) is None else "interrupted")

    def _begin(self, index: int, now_s: float) -> None:
        self.index = index
        if index < len(self.protocol.steps):
            self._takes[index] += 1
            self.current = Step(now_s, math.inf, self.protocol.steps[index].name, self._takes[index], "interrupted")
            self._store(Change([self.current]))

    def _end(self, now_s: float, outcome: str) -> None:
        if self.current:
            take, self.current = replace(self.current, end_s=now_s, outcome=outcome), None
            self.ended.append((self.index, take))
            self._store(Change([take]))
