"""A method's parameters, declared once: from the fields come profiles, results and the parameter editor."""

import math
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, NamedTuple, TypeVar

T = TypeVar("T")


class ParameterRule(NamedTuple):
    title: str  # marked for translation, with the unit in brackets
    least: float
    most: float
    options: tuple[str, ...]  # if it is chosen, not typed
    above: str  # the field that it must exceed, if any


def parameter(
    default: T,
    title: str,
    least: float = -math.inf,
    most: float = math.inf,
    options: tuple[str, ...] = (),
    above: str = "",
) -> T:
    """A field of a `ParameterSet`: a number, a band of two numbers, a switch, or one of `options`."""
    return field(default=default, metadata={"rule": ParameterRule(title, least, most, options, above)})


@dataclass(frozen=True)
class ParameterSet:
    """`key` names its table in profiles and results, and so never changes."""

    key: ClassVar[str]
    title: ClassVar[str]

    def __init_subclass__(cls, key: str = "", title: str = "", **others: Any) -> None:
        super().__init_subclass__(**others)
        if key:
            cls.key, cls.title = key, title

    @classmethod
    def rules(cls) -> dict[str, ParameterRule]:
        return {item.name: item.metadata["rule"] for item in fields(cls)}
