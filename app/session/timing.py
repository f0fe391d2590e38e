"""How well the times of two devices can be compared. A recording stores this in `info.details["timing"]`."""

import math
from typing import Any

from app.session.channel import PULSE_ROLES
from app.session.model import Session
from app.text import mark, tr

UNMEASURED = mark("The links' constant delay has not been measured, and may add tens of milliseconds either way.")


def timing_uncertainty_s(session: Session, name: str) -> float | None:
    """How far a channel's times may wander against the session's clock, apart from its link's constant delay.

    None where nothing was stored, as in an imported file. A series that is derived from the pulse channels, such as
    the fused beats, has the largest of theirs.
    """
    found = [_stored(session, device).get("uncertainty_s") for device in _devices(session, name)]
    known = [float(value) for value in found if isinstance(value, int | float) and math.isfinite(value)]
    return max(known) if known and len(known) == len(found) else None


def delay_caveat(session: Session, first: str, second: str, entered: bool = False) -> str:
    """The sentences to show beside a delay between two channels or series. Empty if one device sampled both.

    `entered`: a delay for their links has been entered, but is not in the session yet.
    """
    if {first, second} & (session.intervals.keys() - session.channels.keys()):
        return tr("A heart-rate strap reports no beat times, so a delay against it is not a transit time.")
    devices = _devices(session, first) | _devices(session, second)
    if len(devices) < 2:
        return ""
    each_s = [timing_uncertainty_s(session, name) for name in (first, second)]
    if None in each_s:
        wander = tr("This delay is between two devices, whose timing uncertainty is not known.")
    else:
        total = uncertainty_text(sum(filter(None, each_s)))
        wander = tr("This delay is between two devices, whose timing is uncertain by {amount}.", amount=total)
    if entered or any(x.info.delay_s for x in session.channels.values() if x.info.device in devices):
        constant = tr("It also relies on the delay entered for the links, which can change with each connection.")
    else:
        constant = tr(UNMEASURED)
    return f"{wander} {constant}"


def timing_warnings(session: Session) -> list[str]:
    """What was wrong with the devices' clocks when the session was recorded."""
    devices = dict.fromkeys(channel.info.device for channel in session.channels.values())
    return [str(text) for device in devices for text in _stored(session, device).get("warnings", ())]


def uncertainty_text(uncertainty_s: float) -> str:
    return tr("±{ms} ms", ms=f"{1000 * uncertainty_s:.{1 if uncertainty_s < 0.01 else 0}f}")


def _devices(session: Session, name: str) -> set[str]:
    channels = [session.channels[name]] if name in session.channels else session.with_role(*PULSE_ROLES)
    return {channel.info.device for channel in channels}


def _stored(session: Session, device: str) -> dict[str, Any]:
    timing = session.info.details.get("timing")
    entry = timing.get(device) if isinstance(timing, dict) else None
    return entry if isinstance(entry, dict) else {}
