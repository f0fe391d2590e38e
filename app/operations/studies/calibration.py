"""Quality thresholds fitted to a lab's own labels, and scored on sessions that the fit did not see."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from app.errors import InputError
from app.operations.analysis import chunks
from app.operations.analysis.methods import DEFAULTS, Settings
from app.operations.analysis.profile import load_profile, save_profile
from app.operations.exchange.importing import open_any
from app.operations.studies.judgements import judged
from app.processing import bcg, bcg_paper, ecg, ppg, ppg_paper, symbolic_dtw
from app.processing.interference import seconds_within
from app.processing.parameters import ParameterSet
from app.progress import Progress, part, silent
from app.session import spans
from app.session.channel import PULSE_ROLES, Channel
from app.session.model import Session
from app.text import mark, tr

__all__ = ["Calibration", "Fit", "Score", "calibrate", "load_profile", "save_profile"]

LEAST_LABELLED_S = 5.0  # of good, and of bad
Grid = dict[str, np.ndarray]  # the values tried for each parameter


class Score(NamedTuple):
    """Shares of the labelled time, in per cent."""

    bad_caught: float
    good_kept: float

    @property
    def balanced_accuracy(self) -> float:
        return (self.bad_caught + self.good_kept) / 2


class Fit(NamedTuple):
    name: str  # of the rule; pass it to `tr`
    thresholds: dict[str, float]  # fitted to all the sessions
    before: Score  # of the thresholds that the fit started from
    held_out: Score  # each session scored by thresholds fitted to the others
    sessions: int
    good_s: float
    bad_s: float
    parameters: type[ParameterSet]  # whose fields the thresholds are


class Calibration(NamedTuple):
    settings: Settings
    fits: list[Fit]

    def save(self, path: Path, force: bool = False) -> None:
        """A profile with the fitted thresholds, and their scores for whoever reads it."""
        about = {
            fit.name: {
                "sessions": fit.sessions,
                "balanced_accuracy_before": round(fit.before.balanced_accuracy, 1),
                "balanced_accuracy_held_out": round(fit.held_out.balanced_accuracy, 1),
            }
            for fit in self.fits
        }
        save_profile(self.settings, path, force, about)


class _Labelled(NamedTuple):
    """One chunk of a channel, with its labels in the chunk's own time."""

    x: np.ndarray
    rate_hz: float
    role: str
    good_s: np.ndarray
    bad_s: np.ndarray
    check: Callable[[], None]  # raises if the work was cancelled

    def seconds_in(self, spans_s: np.ndarray) -> np.ndarray:
        return np.array([spans.length(spans.intersect(own_s, spans_s)) for own_s in (self.good_s, self.bad_s)])


class _Rule(NamedTuple):
    name: str
    roles: tuple[str, ...]
    parameters: type[ParameterSet]
    grid: Grid
    # For each point of the grid, the seconds labelled good and labelled bad that the rule rejects.
    rejected_s: Callable[[_Labelled, Any, Grid], np.ndarray]


def _rejected_by_detector(detect: Callable[..., Any], piece: _Labelled, parameters: Any, grid: Grid) -> np.ndarray:
    rejected_s = []
    for values in product(*(tried.tolist() for tried in grid.values())):
        piece.check()
        trial = replace(parameters, **dict(zip(grid, values, strict=True)))
        rejected_s.append(piece.seconds_in(detect(piece.x, piece.rate_hz, trial).bad_s))
    return np.reshape(rejected_s, (*map(len, grid.values()), 2))


def _rejected_by_paper(piece: _Labelled, parameters: ppg_paper.Parameters, grid: Grid) -> np.ndarray:
    found = ppg_paper.features(piece.x, piece.rate_hz, parameters)
    seconds = [piece.seconds_in(window_s) for window_s in np.column_stack([found.start_s, found.end_s])]
    finger = piece.role == "ppg_finger"
    kurtosis = grid["finger_kurtosis" if finger else "ear_kurtosis"][:, None, None, None]
    usable = ppg_paper.passes(found, kurtosis, grid["skewness"][:, None, None], grid["entropy"][:, None])
    rejected_s = piece.seconds_in(np.array([-np.inf, np.inf])) - usable @ np.reshape(seconds, (-1, 2))
    return rejected_s[None] if finger else rejected_s[:, None]


_KURTOSIS = np.array([1.5, 1.7, 1.9, 2.1, 2.3, 2.5, 2.75, 3.0, 3.5, 4.0, 5.0, 8.0])
_RULES = (
    _Rule(
        mark("pulse, default method"),
        PULSE_ROLES,
        ppg.Parameters,
        {"min_confidence": np.array([0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99])},
        partial(_rejected_by_detector, ppg.detect),
    ),
    _Rule(
        mark("ECG, default method"),
        ("ecg",),
        ecg.Parameters,
        {"min_confidence": np.array([0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95])},
        partial(_rejected_by_detector, ecg.detect),
    ),
    _Rule(
        mark("pulse, paper method"),
        PULSE_ROLES,
        ppg_paper.Parameters,
        {
            "ear_kurtosis": _KURTOSIS,
            "finger_kurtosis": _KURTOSIS,
            "skewness": np.linspace(-0.8, 1.4, 12).round(1),
            "entropy": np.geomspace(0.01, 0.15, 24).round(4),
        },
        _rejected_by_paper,
    ),
    _Rule(
        mark("BCG, default method"),
        ("bcg",),
        bcg.Parameters,
        {"min_likeness": np.array([0.3, 0.5, 0.65, 0.8]), "motion_ratio": np.array([2.0, 3.0, 5.0])},
        partial(_rejected_by_detector, bcg.detect),
    ),
    _Rule(
        mark("BCG, paper method"),
        ("bcg",),
        bcg_paper.Parameters,
        {"min_correlation": np.array([0.45, 0.6, 0.75, 0.85])},
        partial(_rejected_by_detector, bcg_paper.detect),
    ),
)


class _Tally:
    """One rule's mistakes at each point of its grid, session by session."""

    def __init__(self, rule: _Rule, settings: Settings) -> None:
        self.rule, self.roles = rule, rule.roles
        self._start: Any = settings.of(rule.parameters)
        self._grid = {name: np.union1d(tried, getattr(self._start, name)) for name, tried in rule.grid.items()}
        self._origin = tuple(int(np.searchsorted(x, getattr(self._start, name))) for name, x in self._grid.items())
        self._shape = tuple(map(len, self._grid.values()))
        self._rejected_s: dict[str, np.ndarray] = {}
        self._labelled_s: dict[str, np.ndarray] = {}

    def add(self, session_id: str, piece: _Labelled) -> None:
        rejected_s = self._rejected_s.setdefault(session_id, np.zeros((*self._shape, 2)))
        rejected_s += self.rule.rejected_s(piece, self._start, self._grid)
        labelled_s = self._labelled_s.setdefault(session_id, np.zeros(2))
        labelled_s += spans.length(piece.good_s), spans.length(piece.bad_s)

    def fit(self) -> Fit | None:
        """None unless two sessions or more have labels, and hold good and bad between them."""
        rejected_s, labelled_s = np.array([*self._rejected_s.values()]), np.array([*self._labelled_s.values()])
        if len(labelled_s) < 2 or (labelled_s.sum(axis=0) < LEAST_LABELLED_S).any():
            return None
        all_rejected_s, all_s = rejected_s.sum(axis=0), labelled_s.sum(axis=0)
        held_out_s = sum(
            own_rejected_s[self._best(all_rejected_s - own_rejected_s, all_s - own_s)]
            for own_rejected_s, own_s in zip(rejected_s, labelled_s, strict=True)
        )
        best = self._best(all_rejected_s, all_s)
        thresholds = {name: float(tried[index]) for (name, tried), index in zip(self._grid.items(), best, strict=True)}
        before, held_out = _score(all_rejected_s[self._origin] / all_s), _score(held_out_s / all_s)
        good_s, bad_s = all_s.tolist()
        return Fit(self.rule.name, thresholds, before, held_out, len(labelled_s), good_s, bad_s, self.rule.parameters)

    def _best(self, rejected_s: np.ndarray, labelled_s: np.ndarray) -> tuple[int, ...]:
        """The point of highest balanced accuracy; among equals, the one nearest the start."""
        if (labelled_s < LEAST_LABELLED_S).any():
            return self._origin
        moved = sum(abs(axis - index) for axis, index in zip(np.indices(self._shape), self._origin, strict=True))
        merit = (rejected_s / labelled_s) @ [-1, 1] - 1e-6 * moved
        return tuple(map(int, np.unravel_index(np.argmax(merit), self._shape)))


class _GradeTally:
    """The DTW distance of each beat with its seconds labelled good and bad, session by session."""

    roles = PULSE_ROLES

    def __init__(self, settings: Settings) -> None:
        self._start = settings.of(symbolic_dtw.Parameters)
        self._rows: dict[str, list[np.ndarray]] = {}

    def add(self, session_id: str, piece: _Labelled) -> None:
        found = symbolic_dtw.grade(piece.x, piece.rate_hz, self._start)
        seconds = np.column_stack([seconds_within(x, found.start_s, found.end_s) for x in (piece.good_s, piece.bad_s)])
        ungraded_s = piece.seconds_in(np.array([-np.inf, np.inf])) - seconds.sum(axis=0)  # always rejected
        rows = np.vstack([np.column_stack([found.distance, seconds]), [np.inf, *ungraded_s]])
        self._rows.setdefault(session_id, []).append(rows)

    def _fitted(self, rows: np.ndarray) -> symbolic_dtw.Parameters | None:
        distance, good_s, bad_s = rows[np.isfinite(rows[:, 0]) & rows[:, 1:].any(axis=1)].T
        bad = bad_s > good_s
        if min(good_s[~bad].sum(), bad_s[bad].sum()) < LEAST_LABELLED_S:
            return None
        return symbolic_dtw.fit_thresholds(distance, bad, self._start)

    def fit(self) -> Fit | None:
        def rejected_s(rows: np.ndarray, parameters: symbolic_dtw.Parameters | None) -> np.ndarray:
            return rows[rows[:, 0] > (parameters or self._start).interference_distance, 1:].sum(axis=0)

        sessions = [np.concatenate(rows) for rows in self._rows.values()]
        if len(sessions) < 2 or not (best := self._fitted(every := np.concatenate(sessions))):
            return None
        held_out_s = sum(
            rejected_s(own, self._fitted(np.concatenate([x for x in sessions if x is not own]))) for own in sessions
        )
        all_s = every[:, 1:].sum(axis=0)
        scores = _score(rejected_s(every, None) / all_s), _score(held_out_s / all_s)
        thresholds = {name: getattr(best, name) for name in ("good_distance", "interference_distance", "bad_distance")}
        good_s, bad_s = all_s.tolist()
        return Fit(mark("pulse, DTW grades"), thresholds, *scores, len(sessions), good_s, bad_s, type(best))


def _score(rejected_share: np.ndarray) -> Score:
    return Score(float(100 * rejected_share[1]), float(100 - 100 * rejected_share[0]))


def calibrate(
    sources: Sequence[Path | Session],
    settings: Settings = DEFAULTS,
    rater: str | None = None,
    progress: Progress = silent,
) -> Calibration:
    """Fit every rule that the labels allow. Copies of a session count as one.

    Only time that a person judged good or bad counts, so suggestions accepted in bulk do not.
    """
    tallies: list[_Tally | _GradeTally] = [*(_Tally(rule, settings) for rule in _RULES), _GradeTally(settings)]
    for index, source in enumerate(sources):
        stage = part(progress, index / len(sources), (index + 1) / len(sources))
        if isinstance(source, Session):
            _count_session(source, rater, tallies, stage)
        else:
            with open_any(source) as session:
                _count_session(session, rater, tallies, stage)
    fits = []
    for tally in tallies:
        if fit := tally.fit():
            fits.append(fit)
            settings = settings.using(replace(settings.of(fit.parameters), **fit.thresholds))
    if not fits:
        raise InputError(
            tr(
                "There are too few labels. Label a pulse, BCG or ECG in at least two sessions, with both good and bad "
                "spans. Suggestions accepted in bulk do not count."
            )
        )
    progress(1.0)
    return Calibration(settings, fits)


def _count_session(
    session: Session, rater: str | None, tallies: list[_Tally | _GradeTally], progress: Progress
) -> None:
    for index, channel in enumerate(session.channels.values()):
        concerned = [tally for tally in tallies if channel.role in tally.roles]
        labels_s = judged(session, channel.name, rater)[:2]
        stage = part(progress, index / len(session.channels), (index + 1) / len(session.channels))
        pieces = list(chunks.chunks(channel)) if concerned else []
        for number, chunk in enumerate(pieces):
            if piece := _labelled(channel, chunk, labels_s, partial(stage, number / len(pieces))):
                piece.check()
                for tally in concerned:
                    tally.add(session.info.id, piece)


def _labelled(
    channel: Channel, chunk: chunks.ChunkRange, labels_s: Sequence[np.ndarray], check: Callable[[], None]
) -> _Labelled | None:
    own_s = [max(chunk.start_s, chunk.own_start_s), min(chunk.end_s, chunk.own_end_s)]
    labels_s = [spans.intersect(each_s, own_s) for each_s in labels_s]
    if not any(map(len, labels_s)):
        return None
    piece = chunks.read(channel, chunk.start_s, chunk.end_s)
    gaps = spans.runs(np.isnan(piece.x))  # bad whatever the threshold, so they would only flatter the score
    good_s, bad_s = (spans.subtract(piece.clock.sample(each_s), gaps) / piece.rate_hz for each_s in labels_s)
    return _Labelled(piece.x, piece.rate_hz, channel.role, good_s, bad_s, check)
