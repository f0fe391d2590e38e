"""People's work on top of what was detected: labels, beat edits, and where an added beat belongs."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from app.operations.analysis.chunks import joined, read
from app.processing.common.signals import band_pass, refine_peaks, values_at
from app.processing.heart_rate import nearest
from app.processing.results import GAP, NORMAL, UNKNOWN, AnyDetection, BadSpan, Detection
from app.session import spans
from app.session.annotations import BeatEdit, KindEdit
from app.session.channel import Channel
from app.text import mark

LABELLED_BAD = mark("labelled bad")
SAME_BEAT_S = 0.13  # under half the shortest interval, and over what a new analysis moves a beat by
SAME_CLICK_S = 0.002
NEIGHBOURS, NEIGHBOURHOOD_S = 16, 20.0
# By role: the band that shows a beat, half the length of its shape, and how far from the click it may lie.
_SNAPPING = {"ecg": (2.0, 40.0, 0.08, 0.15), "bcg": (2.0, 30.0, 0.25, 0.15)}
_PULSE_SNAPPING = (0.5, 8.0, 0.25, 0.25)


def relabelled(bad: list[BadSpan], labelled_bad_s: ArrayLike, labelled_good_s: ArrayLike = ()) -> list[BadSpan]:
    """Bad labels add to the automatic spans and good labels clear them. Nothing clears a gap."""
    by_reason: dict[str, list[tuple[float, float]]] = {}
    for start_s, end_s, reason in bad:
        by_reason.setdefault(reason, []).append((start_s, end_s))
    gaps_s = spans.as_spans(by_reason.pop(GAP, []))
    overruled_s = spans.union(labelled_bad_s, labelled_good_s, gaps_s)
    kept = {reason: spans.subtract(own_s, overruled_s) for reason, own_s in by_reason.items()}
    kept[LABELLED_BAD] = spans.subtract(spans.union(labelled_bad_s, kept.get(LABELLED_BAD, ())), gaps_s)
    kept[GAP] = gaps_s
    return joined(BadSpan(start_s, end_s, why) for why, own_s in kept.items() for start_s, end_s in own_s.tolist())


def edited(found: Detection, edits: Iterable[BeatEdit]) -> tuple[Detection, np.ndarray]:
    """The beats after one channel's edits, and those of them that a person added."""
    added_s: list[float] = []
    removed_s: list[float] = []
    # A move is a removal and an addition of one moment, in that order.
    for edit in sorted(edits, key=lambda edit: (edit.made_utc, edit.added)):
        reach_s = SAME_BEAT_S if edit.added else SAME_CLICK_S
        added_s = [time_s for time_s in added_s if abs(time_s - edit.time_s) > reach_s] + [edit.time_s] * edit.added
        removed_s.append(edit.time_s)  # an addition also displaces the detected beat beside it
    kept = np.ones(len(found.beats_s), dtype=bool)
    if len(kept):
        closest = nearest(found.beats_s, removed_s)
        kept[closest[abs(found.beats_s[closest] - removed_s) <= SAME_BEAT_S]] = False
    beats_s = np.append(found.beats_s[kept], added_s)
    confidence = np.append(found.confidence[kept], np.ones(len(added_s)))
    order = np.argsort(beats_s)
    kinds = found.kinds
    if len(kinds):
        # A beat that was only nudged is the same beat, with the same shape.
        closest = nearest(found.beats_s, added_s)
        same = abs(found.beats_s[closest] - added_s) <= SAME_BEAT_S
        kinds = np.append(kinds[kept], np.where(same, kinds[closest], UNKNOWN))[order]
        # That a normal beat follows no missed one was found for the interval that it had before.
        after = np.searchsorted(beats_s[order], found.beats_s[~kept] + SAME_BEAT_S)
        after = after[after < len(kinds)]
        kinds[after[kinds[after] == NORMAL]] = UNKNOWN
    return Detection(beats_s[order], confidence[order], found.bad, kinds=kinds), np.sort(added_s)


def with_kind_edits(found: AnyDetection, edits: Iterable[KindEdit]) -> AnyDetection:
    """The kinds that people chose for one series' beats, over the automatic ones. The latest choice stands."""
    ordered = sorted(edits, key=lambda edit: edit.made_utc)
    if not ordered or not len(found.beats_s):
        return found
    kinds = found.kinds_or_unknown
    for edit, at in zip(ordered, nearest(found.beats_s, [edit.time_s for edit in ordered]), strict=True):
        if abs(found.beats_s[at] - edit.time_s) <= SAME_BEAT_S:
            kinds[at] = edit.kind
    return replace(found, kinds=kinds)


def snap_beat(channel: Channel, near_s: float, beats_s: np.ndarray) -> float:
    """Where a beat added near `near_s` belongs: on the point of the wave that marks its neighbours in `beats_s`.

    With no neighbours, or no wave like theirs, that is the nearest peak; with no signal, `near_s` itself.
    """
    low_hz, high_hz, half_s, reach_s = _SNAPPING.get(channel.role, _PULSE_SNAPPING)
    piece = read(channel, near_s - NEIGHBOURHOOD_S, near_s + NEIGHBOURHOOD_S)
    rate_hz, known = piece.rate_hz, np.isfinite(piece.x)
    centre, reach = round(float(piece.clock.sample(near_s))), max(1, round(reach_s * rate_hz))
    around = np.arange(max(0, centre - reach), min(len(known), centre + reach + 1))
    if rate_hz < 10 * low_hz or not known[around].any() or np.ptp(piece.x[around][known[around]]) == 0:
        return near_s
    filled = np.interp(np.arange(len(known)), np.flatnonzero(known), piece.x[known])
    y = band_pass(filled, rate_hz, low_hz, high_hz)
    distance_s = abs(beats_s - near_s)
    others = np.flatnonzero((distance_s > SAME_BEAT_S) & (distance_s < NEIGHBOURHOOD_S - 1))
    others = others[np.argsort(distance_s[others])[:NEIGHBOURS]]
    score = y[around] if channel.role != "ecg" else abs(y[around])
    if len(others):
        offsets = np.arange(-round(half_s * rate_hz), round(half_s * rate_hz) + 1)
        template = np.median(_centred(values_at(y, piece.clock.sample(beats_s[others])[:, None] + offsets)), axis=0)
        shapes = _centred(values_at(y, around[:, None] + offsets.astype(float)))
        overlap = shapes @ template
        likeness = overlap / np.maximum(np.linalg.norm(shapes, axis=1) * np.linalg.norm(template), 1e-300)
        # The size of the overlap picks the wave, lest a faint ripple of the right shape win; likeness times it.
        wave = (abs(np.arange(len(around)) - np.argmax(overlap * abs(likeness))) <= reach / 4 + 1) & (likeness > 0.5)
        if wave.any():
            best = np.argmax(np.where(wave, likeness, -1), keepdims=True)
            return float(piece.clock.time_s(around[0] + refine_peaks(likeness, best)[0]))
    return float(piece.clock.time_s(around[0] + refine_peaks(score, np.argmax(score, keepdims=True))[0]))


def _centred(shapes: np.ndarray) -> np.ndarray:
    return shapes - shapes.mean(axis=1, keepdims=True)
