"""From scored beats to a `Detection`: the steps that the default detectors share."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from app.processing.common.screening import Fault, with_reasons
from app.processing.results import CLIPPING, KIND_DTYPE, MIN_BPM, NO_BEATS, NOISE, UNKNOWN, Detection
from app.session.spans import complement, inside, subtract, union

LONGEST_INTERVAL_S = 1.25 * 60 / MIN_BPM
LONGEST_PAUSE_S = 8.0  # a lead that has come off quietly looks the same, and is likelier
SHORTEST_GOOD_S = 1.0  # a shorter island between two poor spans is poor too
CREDIBLE_REACH_S = 4.0  # a beat further than this from any credible one is dropped as noise


class ScoredBeats(NamedTuple):
    """The beats of one gap-free stretch. Times are from its start."""

    beats_s: np.ndarray
    confidence: np.ndarray
    poor_s: np.ndarray  # spans whose beats are of low quality
    credible: np.ndarray  # per beat, whether it is among beats too alike to be chance
    clipped_s: np.ndarray
    noise_s: np.ndarray  # spans that hold no heartbeat, however alike their cycles
    # Per beat, what the signal shows of its kind. Any but UNKNOWN also says that no beat was missed just before it.
    kinds: np.ndarray | None = None


def extents(beats_s: np.ndarray, lead: float) -> np.ndarray:
    """(n, 2) the time that belongs to each beat: from the share `lead` of the interval before it, to the next's."""
    if len(beats_s) < 2:
        return beats_s[:, None] + np.array([-lead, 1 - lead])
    around_s = np.pad(beats_s, 1, mode="reflect", reflect_type="odd")
    edges_s = around_s[1:] - lead * np.diff(around_s)
    return np.column_stack([edges_s[:-1], edges_s[1:]])


def assemble_detection(
    stretches: Iterable[tuple[float, float, ScoredBeats]], faults: list[Fault], poor_reason: str, duration_s: float
) -> Detection:
    """Join stretches, each given with its start and length in seconds, and the faults found between them."""
    beats, confidence, faults = [np.empty(0)], [np.empty(0)], list(faults)
    kinds = [np.empty(0, dtype=KIND_DTYPE)]
    for start_s, length_s, scored in stretches:
        credible_s = scored.beats_s[scored.credible & ~inside(scored.beats_s, scored.noise_s)]
        near_s = credible_s[:, None] + [-CREDIBLE_REACH_S, CREDIBLE_REACH_S]
        noise_s = union(scored.noise_s, complement(near_s, 0, length_s))
        kept = ~inside(scored.beats_s, noise_s) & (scored.beats_s >= 0) & (scored.beats_s < length_s)
        edges_s = np.concatenate([[0], scored.beats_s[kept], [length_s]])
        longest_s = np.full(len(edges_s) - 1, LONGEST_INTERVAL_S)
        kinds.append(np.full(kept.sum(), UNKNOWN) if scored.kinds is None else scored.kinds[kept])
        longest_s[1:-1][kinds[-1][1:] != UNKNOWN] = LONGEST_PAUSE_S
        pauses_s = np.column_stack([edges_s[:-1], edges_s[1:]])[np.diff(edges_s) > longest_s]
        # The beats on either side of a pause are not at fault.
        pauses_s += np.where((pauses_s > 0) & (pauses_s < length_s), [0.2, -0.2], 0)
        bad_s = union(scored.poor_s, scored.clipped_s, noise_s, pauses_s, join=SHORTEST_GOOD_S)
        poor_s = union(scored.poor_s, subtract(bad_s, pauses_s))
        found = [(CLIPPING, scored.clipped_s), (NOISE, noise_s), (poor_reason, poor_s), (NO_BEATS, pauses_s)]
        faults += [(reason, start_s + np.clip(spans, 0, length_s)) for reason, spans in found]
        beats.append(start_s + scored.beats_s[kept])
        confidence.append(scored.confidence[kept])
    bad = with_reasons(faults, duration_s)
    return Detection(np.concatenate(beats), np.concatenate(confidence), bad, kinds=np.concatenate(kinds))
