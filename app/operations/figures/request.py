"""What a panel is asked for, and what it offers to choose from."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from app.errors import InputError
from app.operations.analysis.methods import Settings
from app.operations.analysis.pipeline import corrected
from app.operations.analysis.result import Analysis
from app.operations.analysis.summary import Range
from app.operations.figures.model import Sheet
from app.progress import Progress, silent
from app.session.channel import Channel
from app.session.model import Session
from app.text import clock_text, mark, tr

Chosen = Mapping[str, str]
CORRECTED, DETECTED = "corrected", "detected"
LONGEST_WAVEFORM_S = 1200.0
METHOD_TITLES = {
    "default": mark("Default method"),
    "paper": mark("Paper method"),
    "morphology": mark("Morphology method"),
}


class Lacking(InputError):
    """The session has no channel that a panel needs."""


class Choice(NamedTuple):
    key: str
    title: str
    options: list[tuple[str, str]]  # shown text and value
    value: str


def choose(key: str, title: str, options: Iterable[tuple[str, str]], wished: Chosen) -> Choice:
    """The wish if it is on offer, or else the first option; "" if there is none."""
    listed = list(options)
    values = [value for _, value in listed]
    return Choice(key, title, listed, wished[key] if wished.get(key) in values else next(iter(values), ""))


def choose_channel(channels: Iterable[Channel], wished: Chosen) -> Choice:
    return choose("channel", tr("Channel"), ((channel.name, channel.name) for channel in channels), wished)


def choose_beats(session: Session, wished: Chosen) -> Choice:
    options = [(tr("as corrected"), CORRECTED), (tr("as detected"), DETECTED)]
    return choose("beats", tr("Beats"), options if session.labels or session.beat_edits else [], wished)


@dataclass(frozen=True, eq=False)
class Request:
    session: Session
    settings: Settings
    within: Range
    chosen: Chosen
    detected: Analysis  # of the whole session, unaided
    progress: Progress = silent

    @cached_property
    def corrected(self) -> Analysis:
        """With people's labels and beat edits. A reference is always taken from here."""
        return corrected(self.session, self.detected)

    @property
    def sensors(self) -> Analysis:
        """Where the sensors under test are taken from."""
        return self.detected if self.chosen.get("beats") == DETECTED else self.corrected

    @property
    def channel(self) -> Channel:
        return self.session.channels[self.chosen["channel"]]

    @property
    def method_text(self) -> str:
        return tr(METHOD_TITLES[self.settings.method])

    def first(self, longest_s: float = LONGEST_WAVEFORM_S) -> Range:
        """The start of the range, for work that holds samples in memory."""
        return Range(self.within.start_s, min(self.within.end_s, self.within.start_s + longest_s))

    def part_notes(self, part: Range) -> list[str]:
        if part == self.within:
            return []
        return [tr("This view covers only {range}. Select another stretch to see that.", range=range_text(part))]

    def waveform_notes(self) -> list[str]:
        if self.first() == self.within:
            return []
        shown = range_text(self.first())
        return [tr("Signals are drawn only for {range}; all else covers the whole range.", range=shown)]

    def correction_notes(self) -> list[str]:
        if not self.corrected.corrected:
            return []
        if self.sensors is self.detected:
            return [tr("Labels and beat edits apply to the reference only.")]
        return [tr("Labels and beat edits are included, so these are not the figures of the method alone.")]


class Panel(NamedTuple):
    choices: Callable[[Session, Chosen], list[Choice]]  # raises Lacking
    parameters: Callable[[Session, str, Chosen], list[type]]  # the dataclasses that matter under a method
    build: Callable[[Request], list[Sheet]]
    later: Callable[[Request], list[Sheet]] | None = None  # slow sheets, which the window adds when they are ready


def range_text(within: Range) -> str:
    decimals = int(within.end_s - within.start_s < 60)
    return f"{clock_text(within.start_s, decimals)}–{clock_text(within.end_s, decimals)}"


def choices_text(choices: Iterable[Choice]) -> str:
    """Such as "Sensor: fused · Reference: ecg"."""
    return " · ".join(f"{x.title}: {text}" for x in choices for text, value in x.options if value == x.value)


def excerpt_text(sheet: Sheet, view_s: tuple[float, float] | None) -> str:
    """A still picture must say when its plots show less than its tables cover."""
    if not view_s or not sheet.span_s or tuple(view_s) == tuple(sheet.span_s):
        return ""
    return tr("Plots show {part} of {whole}", part=range_text(Range(*view_s)), whole=range_text(Range(*sheet.span_s)))


def snapshot(session: Session) -> Session:
    """A session that a thread can read while the original is being edited. The samples are shared."""
    return session.snapshot()


def around(channel: Channel, within: Range, window_s: float, margin_s: float = 30.0) -> Channel:
    """A range with room for filters to settle, cut so that a method's windows fall as in the whole channel."""
    windows = max(0, math.floor((within.start_s - margin_s - channel.start_s) / window_s))
    start_s = float(channel.time_s(np.round(windows * window_s * channel.rate_hz)))
    return channel.cut(start_s, within.end_s + margin_s + window_s)
