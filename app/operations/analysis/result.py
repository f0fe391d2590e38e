"""What an analysis finds, in session time, and its JSON. Imports no scipy, so stored results open quickly."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, cast

import numpy as np

from app import __version__
from app.errors import InputError
from app.operations.analysis.packing import UNREADABLE, PackedValues, interned, pack, pack_kinds, unpack_kinds
from app.processing.grades import BeatGrades
from app.processing.hrv import Hrv
from app.processing.results import GAP, BadSpan, Detection, RateSeries
from app.session import spans
from app.session.model import Session
from app.text import mark, tr

FORMAT_VERSION = 1
FUSED, DUAL = mark("fused"), mark("dual")  # sources of a rate, beside the names of channels and straps
MOTION_PREFIX = "motion."  # and before a pulse channel's name, its rate with the help of an accelerometer
TIME_DECIMALS = 4
NO_RATE = RateSeries(np.empty(0), np.empty(0))
LEAST_USABLE_SHARE = 0.005  # under this, which would show as 0 %, a series counts as not analysed

Values = dict[str, Any]  # by a measure's `Output.key`: an array, or a figure that is None if unknown
Encoder = Callable[[np.ndarray, int], Any]  # takes an array and its decimals


class Range(NamedTuple):
    start_s: float
    end_s: float

    def holds(self, t_s: np.ndarray) -> np.ndarray:
        return (t_s >= self.start_s) & (t_s < self.end_s)


@dataclass(frozen=True, eq=False)
class FusedBeats(Detection):
    """Beats from the best site at each moment. The bad spans are where no site is usable."""

    site: np.ndarray = field(default_factory=lambda: np.empty(0, dtype=str))  # per beat, its channel's name
    sites: tuple[str, ...] = ()  # the channels fused, the preferred one first


@dataclass(frozen=True, eq=False)
class CancelledRate:
    """The heart rate from a pulse channel, with the motion that its reference channels see taken out."""

    pulse: str
    references: tuple[str, ...]
    rate: RateSeries
    bad: list[BadSpan]
    moving_s: np.ndarray  # spans in which the motion is large enough to spoil the pulse's own beats

    @property
    def bad_s(self) -> np.ndarray:
        return Detection(bad=self.bad).bad_s


class DualRate(CancelledRate):
    """Blue light, with infrared as its reference."""

    @property
    def blue(self) -> str:
        return self.pulse

    @property
    def infrared(self) -> str:
        return self.references[0]


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """All that one method found in a session. `to_json` gives it as `pulsebench analyze` writes it."""

    method: str
    channels: dict[str, Detection]
    fused: FusedBeats | None = None
    heart_rate: RateSeries = NO_RATE
    heart_rate_source: str = ""  # those that gave a rate, the preferred one first, parted by commas
    dual: DualRate | None = None
    straps: dict[str, Detection] = field(default_factory=dict)  # by device
    measured: dict[str, Values] = field(default_factory=dict)  # keyed like `series`
    grades: dict[str, BeatGrades] = field(default_factory=dict)  # by pulse channel, from the paper method
    added_s: dict[str, np.ndarray] = field(default_factory=dict)  # by channel, the beats that a person put in
    corrected: bool = False  # whether labels or beat edits were applied
    start_s: float = 0.0
    end_s: float = 0.0
    inputs: dict[str, dict[str, Any]] = field(default_factory=dict)  # how each channel was set up
    parameters: dict[str, Any] = field(default_factory=dict)  # Settings.to_dict()
    version: str = __version__
    simulated: bool = False
    motion: dict[str, CancelledRate] = field(default_factory=dict)  # by pulse channel, given an accelerometer
    last_corrected: list["Analysis"] = field(default_factory=list, init=False)  # at most one, to start the next from

    def __repr__(self) -> str:
        beats = ", ".join(f"{name}: {len(found.beats_s)} beats" for name, found in self.series.items())
        return f"<Analysis, {self.method} method, {self.end_s - self.start_s:.1f} s; {beats or 'no beats'}>"

    @property
    def whole(self) -> Range:
        return Range(self.start_s, self.end_s)

    @property
    def hrv(self) -> dict[str, Hrv]:
        """The HRV figures of the whole session, keyed like `series`."""
        return {name: Hrv._make(x.get(f"hrv.{key}") for key in Hrv._fields) for name, x in self.measured.items()}

    @property
    def problems(self) -> dict[str, str]:
        """For each channel that is unusable throughout and gave no rate, the main reason. Pass it to `tr`."""
        reasons = {}
        helped = [x for x in self.cancelled.values() if np.isfinite(x.rate.bpm).any()]
        used = {name for x in helped for name in (x.pulse, *x.references)}
        for name, found in self.channels.items():
            if name not in used and found.bad and self.usable_share(found.bad_s) < LEAST_USABLE_SHARE:
                # A gap may be only the time before or after the channel, which says nothing of its samples.
                own = [span for span in found.bad if span.reason != GAP] or found.bad
                lengths_s = {
                    why: sum(b - a for a, b, reason in own if reason == why) for why in {x.reason for x in own}
                }
                reasons[name] = max(sorted(lengths_s), key=lengths_s.__getitem__)
        return reasons

    @property
    def series(self) -> dict[str, Detection]:
        """Every series of beats: channels and straps by name, and `FUSED`. A channel keeps a name that they share."""
        others = {**({FUSED: self.fused} if self.fused else {}), **self.straps}
        return {**self.channels, **{name: beats for name, beats in others.items() if name not in self.channels}}

    @property
    def cancelled(self) -> dict[str, CancelledRate]:
        """The sources of a rate that have no beats: `DUAL`, and `MOTION_PREFIX` with a channel's name."""
        found = {DUAL: self.dual, **{MOTION_PREFIX + name: x for name, x in self.motion.items()}}
        return {name: x for name, x in found.items() if x and name not in self.series}

    def usable_share(self, bad_s: np.ndarray, start_s: float | None = None, end_s: float | None = None) -> float:
        """How much of a range, by default the whole session, lies outside the bad spans."""
        start_s, end_s = self.start_s if start_s is None else start_s, self.end_s if end_s is None else end_s
        return spans.length(spans.complement(bad_s, start_s, end_s)) / (end_s - start_s) if end_s > start_s else 0.0

    def fits(self, session: Session) -> bool:
        """False once a channel's role, polarity or delay has changed since the analysis."""
        return self.inputs == inputs_of(session)

    def to_json(self, packed: bool = False, deferred: bool = False) -> dict[str, Any]:
        """Plain values for `json.dumps`, with None for each unknown.

        `packed` is for storing with a session: kinds and measures become short texts, which load far sooner.
        `deferred` leaves a function in the place of each, so that a writer holds only one as numbers at a time.
        """
        encode: Encoder = pack if packed else partial(partial, _listed) if deferred else _listed
        result: dict[str, Any] = {
            "format_version": FORMAT_VERSION,
            **{key: getattr(self, key) for key in _PLAIN_FIELDS},
            "channels": {name: self._series_json(name, found, encode) for name, found in self.channels.items()},
            "heart_rate": {**_rate_json(self.heart_rate), "source": self.heart_rate_source or None},
        }
        for name, added_s in self.added_s.items():
            result["channels"][name]["added_s"] = _listed(added_s)
        for name, grades in self.grades.items():
            columns = {key: _listed(column) for key, column in grades._asdict().items()}
            result["channels"][name]["grades"] = {**columns, "interference": grades.interference.tolist()}
        if self.fused:
            site = np.argmax(self.fused.site[:, None] == np.array(self.fused.sites), axis=1)
            result["fused"] = {
                **self._series_json(FUSED, self.fused, encode),
                "sites": [*self.fused.sites],
                "site": site.tolist(),
            }
        if self.dual:
            names = {"blue": self.dual.blue, "infrared": self.dual.infrared}
            result["dual"] = {**names, **_cancelled_json(self.dual)}
        if self.motion:
            result["motion"] = {
                name: {"references": [*x.references], **_cancelled_json(x)} for name, x in self.motion.items()
            }
        if self.straps:
            result["straps"] = {name: self._series_json(name, found, encode) for name, found in self.straps.items()}
        return result

    def _series_json(self, name: str, found: Detection, encode: Encoder) -> dict[str, Any]:
        result: dict[str, Any] = {
            "beats_s": _listed(found.beats_s),
            "confidence": _listed(found.confidence, 3),
            "kinds": (pack_kinds if encode is pack else list)(found.kinds_or_unknown.tolist()),
            **_bad_json(found.bad),
            "usable_share": rounded(self.usable_share(found.bad_s)),
        }
        for key, value in self.measured.get(name, {}).items() if self.series[name] is found else ():
            group, _, last = key.rpartition(".")
            place = result.setdefault(group, {}) if group else result
            place[last] = encode(value, _decimals(key, value)) if isinstance(value, np.ndarray) else rounded(value)
        return result

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Analysis":
        try:
            if stored["format_version"] > FORMAT_VERSION:
                raise InputError(tr("The stored analysis is from a newer PulseBench. Update, or analyse again."))
            return _analysis(stored)
        except (KeyError, IndexError, TypeError, ValueError) as error:
            raise InputError(tr(UNREADABLE)) from error


_PLAIN_FIELDS = ("version", "method", "parameters", "inputs", "simulated", "corrected", "start_s", "end_s")
# The keys of a series that no measure made.
_SERIES_KEYS = {
    *("beats_s", "confidence", "kinds", "bad_s", "reasons", "usable_share"),
    *("added_s", "grades", "site", "sites", "notes", "problem"),
}


def inputs_of(session: Session) -> dict[str, dict[str, Any]]:
    return {
        name: {"role": channel.role, "polarity": int(channel.info.polarity), "delay_s": float(channel.info.delay_s)}
        for name, channel in session.channels.items()
    }


def stored_analysis(session: Session, method: str = "default") -> Analysis | None:
    """The analysis kept with a session, unless it is missing, unreadable, out of date or from another version."""
    try:
        if session.analyses[method]["version"] != __version__:
            return None
        analysis = Analysis.from_json(session.analyses[method])
    except (KeyError, TypeError, InputError):
        return None
    return analysis if analysis.fits(session) else None


def rounded(value: float | None, decimals: int = 4) -> float | None:
    return None if value is None or not math.isfinite(value) else round(value, decimals)


def _decimals(key: str, values: np.ndarray) -> int:
    """Times to 0.1 ms, and anything else to four figures of its usual size, whatever its unit."""
    sizes = abs(values[np.isfinite(values) & (values != 0)])
    if key.endswith("_s") or not len(sizes):
        return TIME_DECIMALS
    return max(0, 3 - math.floor(math.log10(np.median(sizes))))


def _listed(values: np.ndarray, decimals: int = TIME_DECIMALS) -> list[Any]:
    short = values if values.dtype.kind == "i" else values.astype(float).round(decimals)
    known = np.isfinite(short)
    return (short if known.all() else np.where(known, short.astype(object), np.array(None))).tolist()


def _rate_json(series: RateSeries) -> dict[str, Any]:
    return {"t_s": _listed(series.t_s), "bpm": _listed(series.bpm, 2)}


def _bad_json(bad: list[BadSpan]) -> dict[str, Any]:
    edges_s = _listed(spans.as_spans([span[:2] for span in bad]))
    kept = [(edges, span.reason) for edges, span in zip(edges_s, bad, strict=True) if edges[1] > edges[0]]
    return {"bad_s": [edges for edges, _ in kept], "reasons": [reason for _, reason in kept]}


def _cancelled_json(found: CancelledRate) -> dict[str, Any]:
    return {**_rate_json(found.rate), **_bad_json(found.bad), "moving_s": _listed(found.moving_s)}


def _floats(values: list[float | None]) -> np.ndarray:
    return np.array(values, dtype=float)


def _bad(stored: dict[str, Any]) -> list[BadSpan]:
    return [BadSpan(a_s, b_s, reason) for (a_s, b_s), reason in zip(stored["bad_s"], stored["reasons"], strict=True)]


def _beats(stored: dict[str, Any]) -> dict[str, Any]:
    arrays = {key: _floats(stored[key]) for key in ("beats_s", "confidence")}
    kinds = unpack_kinds(kept) if isinstance(kept := stored.get("kinds", ()), str) else interned(kept)
    return {**arrays, "bad": _bad(stored), "kinds": kinds}


def _measured(stored: dict[str, Any], group: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in stored.items():
        if group or key not in _SERIES_KEYS:
            if isinstance(value, dict):
                yield from _measured(value, f"{key}.")
            else:
                yield group + key, _floats(value) if isinstance(value, list) else value


def _rate(stored: dict[str, Any]) -> RateSeries:
    return RateSeries(_floats(stored["t_s"]), _floats(stored["bpm"]))


def _cancelled(stored: dict[str, Any]) -> tuple[RateSeries, list[BadSpan], np.ndarray]:
    return _rate(stored), _bad(stored), spans.as_spans(stored.get("moving_s", []))


def _grades(stored: dict[str, Any]) -> BeatGrades:
    start_s, end_s, distance = (_floats(stored[key]) for key in ("start_s", "end_s", "distance"))
    return BeatGrades(start_s, end_s, distance, np.array(stored["grade"], dtype=int))


def _analysis(stored: dict[str, Any]) -> Analysis:
    channels, straps, fused, dual = (
        stored["channels"],
        stored.get("straps", {}),
        stored.get("fused"),
        stored.get("dual"),
    )
    series = {**({FUSED: fused} if fused else {}), **straps, **channels}
    if fused:
        site = np.array(fused["sites"])[np.array(fused["site"], dtype=int)]
        fused = FusedBeats(**_beats(fused), site=site, sites=tuple(fused["sites"]))
    return Analysis(
        channels={name: Detection(**_beats(entry)) for name, entry in channels.items()},
        fused=fused,
        heart_rate=_rate(stored["heart_rate"]),
        heart_rate_source=stored["heart_rate"]["source"] or "",
        dual=dual and DualRate(dual["blue"], (dual["infrared"],), *_cancelled(dual)),
        motion={
            name: CancelledRate(name, tuple(entry["references"]), *_cancelled(entry))
            for name, entry in stored.get("motion", {}).items()
        },
        straps={name: Detection(**_beats(entry)) for name, entry in straps.items()},
        measured={name: cast(Values, PackedValues(_measured(entry))) for name, entry in series.items()},
        grades={name: _grades(entry["grades"]) for name, entry in channels.items() if "grades" in entry},
        added_s={name: _floats(entry["added_s"]) for name, entry in channels.items() if "added_s" in entry},
        **{key: stored[key] for key in _PLAIN_FIELDS},
    )
