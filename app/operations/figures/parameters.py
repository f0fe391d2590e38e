"""The methods' parameters as an operator edits them: as text, checked against their rules."""

import math
import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from app.errors import InputError
from app.processing.parameters import ParameterRule, ParameterSet
from app.text import mark, tr

_SWITCH = (mark("no"), mark("yes"))


class Field(NamedTuple):
    name: str
    title: str
    texts: tuple[str, ...]  # its value; two for a band
    options: tuple[str, ...]  # if it is chosen, not typed


class BadValue(InputError):
    def __init__(self, message: str, name: str) -> None:
        super().__init__(message)
        self.name = name


def section_title(kind: type[ParameterSet]) -> str:
    return tr(kind.title)


def _texts(value: Any) -> tuple[str, ...]:
    if isinstance(value, bool):
        return (_SWITCH[value],)
    return tuple(str(each).removesuffix(".0") for each in (value if isinstance(value, tuple) else (value,)))


def fields_of(parameters: ParameterSet) -> list[Field]:
    def options(name: str, rule: ParameterRule) -> tuple[str, ...]:
        return _SWITCH if isinstance(getattr(parameters, name), bool) else rule.options

    return [
        Field(name, tr(rule.title), _texts(getattr(parameters, name)), options(name, rule))
        for name, rule in parameters.rules().items()
        if rule.title  # one without is kept only so that profiles still load
    ]


def edited(parameters: Any, texts: Mapping[str, tuple[str, ...]]) -> Any:
    """`parameters` with the typed values. Raises `BadValue` for the first that makes no sense."""
    defaults, rules, values = type(parameters)(), parameters.rules(), dict[str, Any]()
    for name, typed in texts.items():
        usual, rule = getattr(defaults, name), rules[name]
        if typed == _texts(getattr(parameters, name)):
            continue
        if isinstance(usual, bool):
            values[name] = typed[0] == _SWITCH[True]
        elif rule.options:
            values[name] = typed[0]
        elif isinstance(usual, tuple):
            low, high = values[name] = tuple(_number(name, rule, text, whole=False) for text in typed)
            if low >= high:
                raise BadValue(tr("{name}: give the lower edge first.", name=tr(rule.title)), name)
        else:
            values[name] = _number(name, rule, typed[0], whole=isinstance(usual, int))
    result = replace(parameters, **values)
    for upper, rule in rules.items():
        lower = rule.above
        if lower and {lower, upper} & set(values) and getattr(result, lower) >= getattr(result, upper):
            text = tr("“{lower}” must be less than “{upper}”.", lower=tr(rules[lower].title), upper=tr(rule.title))
            raise BadValue(text, lower if lower in values else upper)
    return result


def _number(name: str, rule: ParameterRule, text: str, whole: bool) -> float:
    """Takes a decimal comma, and the wide digits and full stop of a Chinese keyboard."""
    least, most = rule.least, rule.most
    try:
        value = float(unicodedata.normalize("NFKC", text).translate(str.maketrans(",。−", "..-")))
    except ValueError:
        value = math.nan
    if least <= value <= most and (not whole or value.is_integer()):
        return int(value) if whole else value
    template = (
        mark("{name}: give a whole number from {least:g} to {most:g}.")
        if whole
        else mark("{name}: give a number from {least:g} to {most:g}.")
    )
    raise BadValue(tr(template, name=tr(rule.title), least=least, most=most), name)
