"""What live analysis finds. Imports no scipy, so the window need not."""

from dataclasses import dataclass, field

import numpy as np

from app.operations.analysis.traces import Overlay
from app.processing.results import BadSpan
from app.session.channel import Channel
from app.text import mark

GOOD = mark("good")
WINDOW_S = 30.0  # how much signal it is given
MOTION_WINDOW_S = 60.0  # and with an accelerometer, since motion may hide the pulse for half a minute


@dataclass(frozen=True, eq=False)
class LiveChannel:
    beats_s: np.ndarray
    bad: list[BadSpan]
    bpm: float | None
    quality: str | None  # GOOD, a reason, or None while there is too little signal to say
    cancelled: bool = False  # whether `bpm` was found with an accelerometer's help, the beats being bad


@dataclass(frozen=True, eq=False)
class LiveResult:
    channels: dict[str, LiveChannel] = field(default_factory=dict)
    fused_bpm: float | None = None
    fused_site: str | None = None  # the channel that the fused rate now comes from
    dual_pulse: Channel | None = None
    dual_bpm: float | None = None
    overlays: list[Overlay] = field(default_factory=list)  # if asked for, the measures that so short a window gives
    end_s: float = 0.0  # of the window
