"""The constant delay of a channel: measured from a shared tap or flash, and applied."""

from dataclasses import replace
from typing import Any

import numpy as np

from app.errors import InputError
from app.session.annotations import BeatEdit, KindEdit
from app.session.change import Change
from app.session.channel import Channel
from app.session.model import Session
from app.text import tr

LONGEST_SELECTION_S = 60.0
_STEP_S = 0.004
_STANDS_OUT = 3.0  # times the changes that came before it


def onset_s(channel: Channel, start_s: float, end_s: float) -> float:
    """When the sharpest event of a range reaches half of its steepness, between samples."""
    first, stop = channel.sample_range(start_s, end_s)
    x, lag = channel.upright(first, stop), max(1, round(_STEP_S * channel.rate_hz))
    change = np.nan_to_num(abs(x[lag:] - x[:-lag]))
    half = change.max(initial=0) / 2
    at = int(np.argmax(change >= half)) if half else 0
    if at < 5 or 2 * half < _STANDS_OUT * np.quantile(change[:at], 0.98):
        raise InputError(
            tr(
                "No tap or flash stands out on {name}. Select a second or two with one event in the middle.",
                name=channel.name,
            )
        )
    between = (half - change[at - 1]) / (change[at] - change[at - 1])
    return float(channel.time_s(first + at - 1 + between + lag / 2))


def measure_delay_s(session: Session, name: str, reference: str, selection_s: tuple[float, float]) -> float:
    """The delay that puts the event in the selection at the same time on `name` as on `reference`."""
    if selection_s[1] - selection_s[0] > LONGEST_SELECTION_S:
        raise InputError(tr("The selection is too long. Select a second or two with one event in the middle."))
    channel = session.channels[name]
    return channel.info.delay_s + onset_s(channel, *selection_s) - onset_s(session.channels[reference], *selection_s)


def edits_of_beats(session: Session) -> list[BeatEdit | KindEdit]:
    """What is tied to a beat, and so moves with its channel's delay."""
    return [*session.beat_edits.values(), *session.kind_edits.values()]


def channel_change(session: Session, values: dict[str, dict[str, Any]]) -> Change:
    """Set roles, polarities and delays. Edited beats move with their channel, and stored analyses are dropped."""
    changed = {
        name: fields
        for name, fields in values.items()
        if replace(session.channels[name].info, **fields) != session.channels[name].info
    }
    later_s = {name: session.channels[name].info.delay_s - x["delay_s"] for name, x in changed.items()}
    edits = [replace(x, time_s=x.time_s + later_s[x.channel]) for x in edits_of_beats(session) if x.channel in later_s]
    return Change(edits, channels=changed, analyses=dict.fromkeys(session.analyses) if changed else {})
