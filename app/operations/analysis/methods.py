"""Which method serves which role, and the settings of them all."""

import math
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, fields, is_dataclass, replace
from typing import Any, NamedTuple, TypeVar

from app.errors import InputError
from app.operations.analysis import matching
from app.operations.analysis.measures import MEASURES
from app.processing import (
    bcg,
    bcg_paper,
    dual,
    dual_adaptive,
    dual_ica,
    dual_paper,
    ecg,
    fusion,
    morphology,
    pan_tompkins,
    ppg,
    ppg_paper,
    rhythm,
    symbolic_dtw,
)
from app.processing.parameters import ParameterSet
from app.text import tr

P = TypeVar("P")


class Method(NamedTuple):
    function: Callable[..., Any]  # takes its parameters last
    parameters: type[ParameterSet]


# By job and method. A job is a role, "fusion", "dual", "accelerometer" or "grades".
# "ppg" serves every pulse role without a line.
METHODS = {
    ("ecg", "default"): Method(ecg.detect, ecg.Parameters),
    ("ecg", "paper"): Method(pan_tompkins.detect, pan_tompkins.Parameters),
    ("ppg", "default"): Method(ppg.detect, ppg.Parameters),
    ("ppg", "paper"): Method(ppg_paper.detect, ppg_paper.Parameters),
    ("ppg_finger", "paper"): Method(ppg_paper.detect_finger, ppg_paper.Parameters),
    ("bcg", "default"): Method(bcg.detect, bcg.Parameters),
    ("bcg", "paper"): Method(bcg_paper.detect, bcg_paper.Parameters),
    ("fusion", "default"): Method(fusion.fuse, fusion.Parameters),
    ("fusion", "paper"): Method(ppg_paper.fuse, ppg_paper.Parameters),
    ("dual", "default"): Method(dual.cancel, dual.Parameters),
    ("dual", "paper"): Method(dual_paper.cancel, dual_paper.Parameters),
    ("accelerometer", "default"): Method(dual.cancel_acceleration, dual.Parameters),
    ("grades", "paper"): Method(symbolic_dtw.grade, symbolic_dtw.Parameters),
    ("ppg", "morphology"): Method(morphology.detect, morphology.Parameters),
}
# That paper is about one pulse. Cancelling by an accelerometer is left out, since its rate would replace the paper's.
METHODS |= {(job, "morphology"): METHODS[job, "default"] for job in ("ecg", "bcg", "fusion", "dual")}
METHOD_NAMES = tuple(dict.fromkeys(name for _, name in METHODS))
# Of all that follows from the beats, under any method.
_COMMON: tuple[type[ParameterSet], ...] = (rhythm.Parameters, *(x.parameters for x in MEASURES), matching.Parameters)
_IN_PANELS: tuple[type[ParameterSet], ...] = (dual_ica.Parameters, dual_adaptive.Parameters)
SECTIONS = {kind.key: kind for kind in (*(m.parameters for m in METHODS.values()), *_COMMON, *_IN_PANELS)}


@dataclass(frozen=True)
class Settings:
    """A method's name, and each module's `Parameters`: read them with `of`, change them with `using`."""

    method: str = "default"
    changed: frozenset[Any] = frozenset()  # the parameters that differ from their defaults

    def __post_init__(self) -> None:
        if self.method not in METHOD_NAMES:
            known = ", ".join(METHOD_NAMES)
            raise InputError(tr("There is no method {name}. Choose from: {known}.", name=self.method, known=known))

    def of(self, kind: type[P]) -> P:
        """For example `settings.of(ppg.Parameters)`."""
        return next((item for item in self.changed if type(item) is kind), kind())

    def using(self, *parameters: Any) -> "Settings":
        by_kind = {type(item): item for item in (*self.changed, *parameters)}
        return replace(self, changed=frozenset(item for kind, item in by_kind.items() if item != kind()))

    def function(self, job: str) -> Callable[..., Any] | None:
        """This method's function for a job with its parameters filled in, or None if it has none."""
        method = METHODS.get((job, self.method)) or METHODS.get((job.partition("_")[0], self.method))
        return method and (lambda *inputs: method.function(*inputs, self.of(method.parameters)))

    def to_dict(self, in_use_only: bool = False) -> dict[str, Any]:
        """The method, and a table of parameters for each module; `in_use_only` leaves out the other methods'."""
        in_use = {*_COMMON, *(method.parameters for (_, name), method in METHODS.items() if name == self.method)}
        kinds = {name: kind for name, kind in SECTIONS.items() if kind in in_use or not in_use_only}
        return {"method": self.method, **{name: _plain(asdict(self.of(kind))) for name, kind in kinds.items()}}

    def detects_as(self, other: "Settings") -> bool:
        """Whether the two find the same beats and bad spans, whatever they then measure."""
        usual = [kind() for kind in _COMMON]
        return self.using(*usual).to_dict(in_use_only=True) == other.using(*usual).to_dict(in_use_only=True)

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any], strict: bool = True) -> "Settings":
        """What is missing keeps its default. A name that is not known is refused if `strict`, or else passed over."""
        sections = {name: values for name, values in stored.items() if name != "method"}
        if strict:
            _refuse_unknown(sections, SECTIONS, "")
        filled = [_filled(kind(), sections[name], name, strict) for name, kind in SECTIONS.items() if name in sections]
        return cls(stored.get("method", "default")).using(*filled)


DEFAULTS = Settings()


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items() if item is not None}
    return [_plain(item) for item in value] if isinstance(value, tuple) else value


def _refuse_unknown(names: Mapping[str, Any], known: Mapping[str, Any], prefix: str) -> None:
    for name in names:
        if name not in known:
            raise InputError(
                tr("There is no setting {name}. Choose from: {known}.", name=prefix + name, known=", ".join(known))
            )


def _filled(default: Any, value: Any, name: str, strict: bool) -> Any:
    """`value` in the type of `default`."""
    if is_dataclass(default) and not isinstance(default, type) and isinstance(value, Mapping):
        known = {field.name: getattr(default, field.name) for field in fields(default)}
        if strict:
            _refuse_unknown(value, known, f"{name}.")
        given = {key: _filled(known[key], value[key], f"{name}.{key}", strict) for key in known if key in value}
        return replace(default, **given)
    if isinstance(default, tuple) and isinstance(value, list | tuple) and len(value) == len(default):
        return tuple(_filled(usual, item, name, strict) for usual, item in zip(default, value, strict=True))
    if type(value) in (int, float) and math.isfinite(value):
        if isinstance(default, float) or default is None:
            return float(value)
        if type(default) is int and value == int(value):
            return int(value)
    if isinstance(default, bool | str) and type(value) in (bool, str) and isinstance(default, type(value)):
        return value
    example = "{...}" if is_dataclass(default) else _plain(default)
    raise InputError(
        tr("{name} cannot be {value}. Give a value like {example}.", name=name, value=repr(value), example=example)
    )
