"""What every kind of device and channel has in a rig."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from app.acquisition.fields import FieldError, Rule, setting
from app.acquisition.source import DeviceSource
from app.session.channel import ROLES, ChannelInfo
from app.text import mark, tr

LONGEST_NAME = 64
MOST_CHANNELS = 32
CHANNELS = Rule(mark("Channels"), key="channel")
RATE = Rule(mark("Rate (Hz)"), mark("Samples a second, for each channel."), low=1, high=100_000)


def tidy_name(name: str) -> str:
    """Names become groups in the session file."""
    if not 0 < len(name) <= LONGEST_NAME or name in (".", "..") or re.search(r"[/\\\x00-\x1f]", name):
        raise ValueError(tr("Give a name of 1 to {limit} characters, without / or \\.", limit=LONGEST_NAME))
    return name


@dataclass(frozen=True, kw_only=True)
class ChannelSettings:
    name: str = setting(Rule(mark("Name"), tidy=tidy_name))
    role: str = setting(Rule(mark("Role"), mark("Decides how the channel is analysed."), choices=ROLES), "other")
    unit: str = setting(Rule(mark("Unit"), mark("Of the stored value. Empty: the device's own.")), "")
    scale: float = setting(Rule(mark("Scale"), mark("Stored value = reading × scale + offset.")), 1.0)
    offset: float = setting(Rule(mark("Offset"), mark("Stored value = reading × scale + offset.")), 0.0)
    polarity: int = setting(Rule(mark("Polarity"), mark("-1 if the beats point down."), choices=(1, -1)), 1)
    delay_s: float = setting(
        Rule(mark("Delay (s)"), mark("How late the signal arrives; taken off its times."), low=-10, high=10), 0.0
    )

    def __post_init__(self) -> None:
        if not self.scale:
            raise FieldError("scale", tr("A scale of 0 would erase the signal. Use 1 to keep it as it is."))

    def info(self, device: str, raw_unit: str, raw_limits: tuple[float, float] | None) -> ChannelInfo:
        unit = self.unit or (raw_unit if (self.scale, self.offset) == (1, 0) else "")
        ends = [limit * self.scale + self.offset for limit in raw_limits or ()]
        limits = (min(ends), max(ends)) if ends else None
        return ChannelInfo(self.name, self.role, unit, self.polarity, self.delay_s, device, limits)


def physical(channels: Sequence[ChannelSettings], raw: np.ndarray) -> np.ndarray:
    """A new (channels, n) array in the channels' own units."""
    return raw * [[channel.scale] for channel in channels] + [[channel.offset] for channel in channels]


def check_channel_count(channels: Sequence[ChannelSettings], most: int = MOST_CHANNELS) -> None:
    if not channels:
        raise FieldError("channel", tr("The device has no channel. Add one."))
    if len(channels) > most:
        raise FieldError("channel", tr("This device can record at most {most}. Remove the others.", most=most))


@dataclass(frozen=True, kw_only=True)
class DeviceSettings:
    """A kind of device subclasses this, and its fields are its settings in the rig file and the set-up panel."""

    kind: ClassVar[str]
    title: ClassVar[str]
    example: ClassVar[dict[str, Any]]  # the table that the set-up panel starts a new device from

    name: str = setting(Rule(mark("Name"), mark("What the window and the session call it."), tidy=tidy_name))

    def source(self) -> DeviceSource:
        raise NotImplementedError

    def claim(self) -> tuple[str, str]:
        """The setting that picks the instrument, and a text that no two devices of one rig may share."""
        raise NotImplementedError
