"""How late each beat comes: at a pulse site or a BCG after the R peak, and at one site after another."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from app.operations.analysis.measures.model import Measure, Output, Source
from app.operations.analysis.measures.pulse_wave import ONSET, TANGENT
from app.operations.analysis.result import Range, Values
from app.processing import agreement
from app.processing.parameters import ParameterSet, parameter
from app.session import spans
from app.session.channel import PULSE_ROLES
from app.session.timing import delay_caveat
from app.text import mark, tr

FEET = {mark("trough"): ONSET, mark("tangent"): TANGENT}
LEAST_PAIRED = 0.5  # of the beats that both could have; fewer are paired by chance


@dataclass(frozen=True)
class Parameters(ParameterSet, key="delays", title=mark("Arrival and transit time")):
    foot: str = parameter("trough", mark("Foot of the pulse"), options=tuple(FEET))
    longest_s: float = parameter(0.8, mark("Longest delay (s)"), 0.05, 3)
    tolerance_s: float = parameter(0.15, mark("Largest departure from the usual delay (s)"), 0.01, 0.3)


def _marks_s(source: Source, parameters: Parameters) -> np.ndarray:
    """Per beat, the moment that delays run from or to; NaN where it is not to be trusted."""
    if source.role in PULSE_ROLES:
        return source.values[FEET[parameters.foot]]
    return np.where(spans.inside(source.found.beats_s, source.found.bad_s), np.nan, source.found.beats_s)


def _delays_ms(source: Source, origin: Source, parameters: Parameters) -> np.ndarray:
    own_s, other_s = _marks_s(source, parameters), _marks_s(origin, parameters)
    known, other_s = np.flatnonzero(np.isfinite(own_s)), np.sort(other_s[np.isfinite(other_s)])
    known = known[np.argsort(own_s[known])]
    partner = agreement.match_beats(other_s, own_s[known], parameters.tolerance_s, parameters.longest_s).partner
    paired, delays_ms = partner >= 0, np.full(len(own_s), np.nan)
    if paired.sum() >= LEAST_PAIRED * (~spans.inside(own_s[known], origin.found.bad_s)).sum():
        delays_ms[known[partner[paired]]] = 1000 * (own_s[known[partner[paired]]] - other_s[paired])
    return delays_ms


def _ecg(source: Source) -> Source | None:
    return next((other for other in source.others("ecg") if len(other.found.beats_s)), None)


def _first_site(source: Source) -> Source | None:
    """The ear if there is one, else the first in the order of roles; None for that site itself."""
    sites = [channel.name for role in PULSE_ROLES for channel in source.session.with_role(role)]
    return None if sites[0] == source.name else Source(sites[0], source.session, source.analysis)


def _measure(
    output: Output,
    roles: tuple[str, ...],
    needs: tuple[str, ...],
    origin_of: Callable[[Source], Source | None],
    usual_ms: tuple[float, float],
    note: str = "",
) -> Measure:
    median = output._replace(key=f"median_{output.key}")

    def from_beats(source: Source, parameters: Parameters) -> dict[str, np.ndarray]:
        origin = origin_of(source)
        return {output.key: _delays_ms(source, origin, parameters)} if origin else {}

    def for_range(source: Source, within: Range, _parameters: Parameters) -> dict[str, float | None]:
        return {median.key: source.median(output.key, within)}

    def notes(source: Source, figures: Values) -> list[str]:
        if figures.get(median.key) is None or not (origin := origin_of(source)):
            return []
        said = [note and tr(note, name=origin.name), delay_caveat(source.session, source.name, origin.name)]
        if not usual_ms[0] <= figures[median.key] <= usual_ms[1]:
            text = mark("{figure} is outside the usual range, so it probably includes a monitor's or a link's delay.")
            said.append(tr(text, figure=tr(output.title)))
        return [text for text in said if text]

    return Measure(
        output.key.removesuffix("_ms"),
        output.title,
        Parameters,
        roles,
        needs,
        per_beat=(output,),
        figures=(median,),
        from_beats=from_beats,
        for_range=for_range,
        notes=notes,
    )


ARRIVAL = _measure(Output("arrival_ms", mark("Arrival time (ms)")), PULSE_ROLES, ("ecg",), _ecg, (60, 400))
TRANSIT = _measure(
    Output("transit_ms", mark("Transit time (ms)")),
    PULSE_ROLES,
    PULSE_ROLES,
    _first_site,
    (-50, 250),
    mark("Transit time runs from the foot of {name}."),
)
R_TO_J = _measure(
    Output("r_to_j_ms", mark("R to J (ms)")),
    ("bcg",),
    ("ecg",),
    _ecg,
    (0, 350),
    mark("J is the BCG's largest wave, which is not always the anatomical J."),
)
