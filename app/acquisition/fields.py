"""Settings declared once, as dataclass fields, and from that read, checked, saved and shown in forms."""

import difflib
import math
import typing
from collections.abc import Callable, Iterable, Mapping
from dataclasses import MISSING, dataclass, field, fields, is_dataclass
from typing import Any, NamedTuple, TypeVar

from app.errors import InputError
from app.text import tr

T = TypeVar("T")
LONGEST_TEXT = 2000


class FieldError(InputError):
    """A setting cannot be used. `path` leads to it: keys, and positions in lists of tables."""

    def __init__(self, path: str | tuple[str | int, ...], problem: str) -> None:
        self.path = (path,) if isinstance(path, str) else path
        self.problem = problem
        place = "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in self.path)
        super().__init__(f"{place.lstrip('.')}: {problem}")

    def within(self, *path: str | int) -> "FieldError":
        return FieldError((*path, *self.path), self.problem)


@dataclass(frozen=True)
class Rule:
    label: str
    hint: str = ""
    choices: tuple[Any, ...] = ()
    low: float = -math.inf
    high: float = math.inf
    tidy: Callable[[str], str] | None = None  # the standard form of a text; raises ValueError with the remedy
    only_if: tuple[str, Any] | None = None  # it matters only while that other setting has that value
    key: str = ""  # in the file, where that differs from the field's name


class Setting(NamedTuple):
    name: str
    key: str
    type: type  # str, int, float, bool or a dataclass; of the items, if `many`
    many: bool
    default: Any  # MISSING if required
    rule: Rule

    @property
    def is_table(self) -> bool:
        return is_dataclass(self.type)

    def applies(self, values: Mapping[str, Any]) -> bool:
        return not self.rule.only_if or values.get(self.rule.only_if[0]) == self.rule.only_if[1]


def setting(rule: Rule, default: Any = MISSING) -> Any:
    return field(default=default, metadata={"rule": rule})


def settings_of(kind: type) -> tuple[Setting, ...]:
    hints, found = typing.get_type_hints(kind), []
    for item in fields(kind):
        hint, rule = hints[item.name], item.metadata["rule"]
        many = typing.get_origin(hint) is tuple
        inner = typing.get_args(hint)[0] if many else hint
        found.append(Setting(item.name, rule.key or item.name, inner, many, item.default, rule))
    return tuple(found)


def suggestion(word: object, known: Iterable[object]) -> str:
    options = [str(option) for option in known]
    typed = str(word).lower()[:100]
    begun = [option for option in options if typed and option.startswith(typed)]
    if close := begun or difflib.get_close_matches(typed, options, n=3):
        return tr("Did you mean {words}?", words=" / ".join(close))
    return tr("Choose from: {options}.", options=", ".join(options))


def from_table(kind: type[T], table: Mapping[str, Any], **ready: Any) -> T:
    """Build settings from a TOML table. `ready` holds fields that the caller has already built."""
    known = {item.key: item for item in settings_of(kind)}
    for key in table:
        if key not in known:
            raise FieldError(key[:100], tr("There is no such setting.") + " " + suggestion(key, known))
    values = dict(ready)
    for key, item in known.items():
        if item.name in ready:
            continue
        if key not in table:
            if item.default is MISSING:
                raise FieldError(key, tr("This setting is required. Give it a value."))
        elif item.many:
            values[item.name] = each_table(key, table[key], lambda row, row_kind=item.type: from_table(row_kind, row))  # type: ignore[misc]
        elif item.is_table:
            values[item.name] = _inner_table(item, table[key])
        else:
            values[item.name] = _checked(item, table[key])
    return kind(**values)


def each_table(key: str, rows: object, build: Callable[[dict[str, Any]], T]) -> tuple[T, ...]:
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise FieldError(key, tr("This must be a list of tables. Write the heading in double brackets, [[ ]]."))
    built = []
    for position, row in enumerate(rows):
        try:
            built.append(build(row))
        except FieldError as error:
            raise error.within(key, position) from None
    return tuple(built)


def _inner_table(item: Setting, table: object) -> Any:
    if not isinstance(table, dict):
        raise FieldError(item.key, tr("This must be a table. Write its heading in single brackets, [ ]."))
    try:
        return from_table(item.type, table)
    except FieldError as error:
        raise error.within(item.key) from None


def _checked(item: Setting, value: Any) -> Any:
    rule = item.rule
    try:
        value = _typed(item.type, value)
        if rule.choices:
            value = value.lower() if isinstance(value, str) else value
            if value not in rule.choices:
                raise ValueError(tr("{value!r} is not allowed.", value=value) + " " + suggestion(value, rule.choices))
        elif item.type in (int, float) and not rule.low <= value <= rule.high:
            raise ValueError(tr("Give a number from {low:g} to {high:g}.", low=rule.low, high=rule.high))
        return rule.tidy(value) if rule.tidy else value
    except ValueError as error:
        raise FieldError(item.key, str(error)) from None


def _typed(wanted: type, value: Any) -> Any:
    if wanted is str:
        if not isinstance(value, str):
            raise ValueError(tr("This must be text. Put it in quotes."))
        if len(value) > LONGEST_TEXT:
            raise ValueError(tr("Shorten this to {limit} characters.", limit=LONGEST_TEXT))
        return value.strip(" \t")
    if wanted is bool:
        if not isinstance(value, bool):
            raise ValueError(tr("Write true or false, without quotes."))
        return value
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        raise ValueError(tr("This must be a number, with no quotes or unit."))
    if wanted is int and value != int(value):
        raise ValueError(tr("This must be a whole number."))
    return wanted(value)


def to_table(settings: Any) -> dict[str, Any]:
    """Defaults are written too, so that a stored rig means the same whatever a later version assumes."""
    table: dict[str, Any] = {}
    for item in settings_of(type(settings)):
        value = getattr(settings, item.name)
        if item.many:
            table[item.key] = [to_table(row) for row in value]
        elif item.is_table:
            table[item.key] = to_table(value)
        elif value != item.default or (value != "" and item.applies(vars(settings))):
            table[item.key] = value
    return table
