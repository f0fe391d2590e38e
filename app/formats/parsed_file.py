"""What a reader fills in, and the steps that make a session of it whatever the format."""

import math
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from app.errors import InputError
from app.formats import limits
from app.formats.conventions import LABEL_PREFIX, label_text
from app.formats.options import ImportOptions, ask_for
from app.formats.roles import guess_role, names_other_sensor, split_brackets
from app.formats.samples import IN_MEMORY_BYTES, SampleBuffer, Spool, chunks
from app.formats.timing import RowTiming, rescaled
from app.session.annotations import ALL_CHANNELS, VALUES, Label, Marker
from app.session.channel import Channel, ChannelInfo, Clock
from app.session.model import Intervals, Session, SessionInfo
from app.text import tr

MAX_NAME_LENGTH = 100
MIN_WAVEFORM_HZ = 15.0
RATES_AGREE = 1e-3
_ROLE_NOTICE = "role_notice"  # in the details: the notice that giving the roles answers


def printable(text: str) -> str:
    letters = (" " if unicodedata.category(letter) in ("Cc", "Cs", "Zs") else letter for letter in text)
    return unicodedata.normalize("NFC", "".join(letters)).strip(" \ufeff")


class ParsedFile:
    """Times may have any origin, shared by channels and markers; `start` is the wall-clock time of that origin."""

    def __init__(self, path: Path, options: ImportOptions) -> None:
        self.path, self.options = path, options
        self.start: datetime | None = None
        self.subject = self.operator = self.notes = ""
        self.simulated = False
        self.spool = Spool()
        self.found: dict[str, Any] = {}  # what the preview offers to change: columns, sheets
        self._channels: list[Channel] = []
        self._intervals: dict[str, Intervals] = {}
        self._annotations: list[Marker | Label] = []
        self._notices: list[str] = []

    def notice(self, text: str) -> None:
        if text and text not in self._notices:
            self._notices.append(text)

    def note_people(self, *texts: str) -> None:
        """Names, codes and dates of birth that an anonymous export must remove wherever they occur."""
        if known := [text for text in map(printable, texts) if text]:
            self.found.setdefault("people", []).extend(known)

    def buffer(self, blocks: Iterable[ArrayLike] = ()) -> SampleBuffer:
        buffer = SampleBuffer(self.spool)
        for block in blocks:
            buffer.append(block)
        return buffer

    def copy(self, samples: Any) -> SampleBuffer:
        return self.buffer(block for _, block in chunks(samples))

    def given_rate_hz(self, why: str = "", *alternatives: str) -> float:
        """For a file that has no rate of its own. `alternatives` are other options that would settle it."""
        if self.options.rate_hz is None:
            why = why or tr("It has no time column and states no sample rate.")
            raise ask_for(why, "rate_hz", *alternatives)
        return self.options.rate_hz

    def add(self, info: ChannelInfo, samples: Any, timing: RowTiming | Clock, nominal_hz: float | None = None) -> None:
        """The role "other" is replaced by a guess from the name."""
        if not len(samples) or (isinstance(samples, SampleBuffer) and samples.missing == len(samples)):
            self.notice(tr("{name} has no samples and was left out.", name=printable(info.name)))
            return
        if isinstance(timing, RowTiming):
            self.notice(timing.notice)
            samples, timing = timing.spread(samples), timing.clock
        limits.check_channels(len(self._channels) + 1)
        limits.check_length(len(samples), timing.rate_hz)
        info = replace(info, name=self._free_name(info.name), unit=printable(info.unit))
        self._channels.append(Channel(info, samples, timing, nominal_hz))

    def add_intervals(self, name: str, intervals: Intervals) -> None:
        limits.check_channels(len(self._intervals) + 1)
        self._intervals[self._free_name(name)] = intervals

    def mark(self, time_s: float, text: str, duration_s: float = 0.0) -> None:
        if not math.isfinite(time_s + duration_s):
            return
        time_s, duration_s = float(time_s), max(0.0, float(duration_s))
        fields = [field.strip() for field in text.removeprefix(LABEL_PREFIX).split("|")]
        if text.startswith(LABEL_PREFIX) and len(fields) == 5 and fields[0] in VALUES and duration_s:
            value, channel, rater, reason, grade = fields
            number = int(grade) if grade in tuple("01234") else -1
            self.label(Label(time_s, time_s + duration_s, value, channel, rater, number, reason, "imported"))
        elif len(self._annotations) < limits.MAX_MARKERS:
            self._annotations.append(Marker(time_s, printable(text), duration_s))
        else:
            self.notice(tr("Only the first {count:,} events became markers.", count=limits.MAX_MARKERS))

    def label(self, label: Label) -> None:
        self._annotations.append(label)

    def _free_name(self, wanted: str) -> str:
        taken = {*(channel.name for channel in self._channels), *self._intervals}
        stem = printable(wanted)[:MAX_NAME_LENGTH].strip() or f"channel {len(taken) + 1}"
        name, count = stem, 1
        while name in taken:
            count += 1
            name = f"{stem} {count}"
        return name

    def finish(self, format_name: str) -> Session:
        if not self._channels and not self._intervals:
            raise InputError(tr("It holds no samples. Check that the recording or export finished."))
        first_beat_s = min([0.0, *(float(x.arrival_s[0] - x.rr_s[0]) for x in self._intervals.values())])
        origin_s = min((channel.start_s for channel in self._channels), default=first_beat_s)
        factor = self._rate_correction()
        small = sum(len(x.samples) * x.samples.dtype.itemsize for x in self._channels) <= IN_MEMORY_BYTES
        for channel in self._channels:
            channel.clock = rescaled(channel.clock, factor, -origin_s)
            if factor != 1:
                channel.clock = replace(channel.clock, rate_hz=self.options.rate_hz or channel.rate_hz)
            limits.check_length(len(channel.samples), channel.rate_hz)
            limits.check_duration(channel.end_s)
            if small:
                channel.samples = channel.samples[:]
        if self._channels:
            self._guess_roles()
        session = Session({channel.name: channel for channel in self._channels}, on_close=self.spool.close)
        for name, x in self._intervals.items():
            session.intervals[name] = Intervals((x.arrival_s - origin_s) * factor, x.rr_s * factor, x.bpm)
        limits.check_duration(session.duration_s)
        self._place_annotations(session, origin_s, factor)
        self._report_gaps()
        details = {"source_file": self.path.name, "format": format_name, **self.found, "notices": self._notices}
        start = self.start and self.start + timedelta(seconds=origin_s)
        people = printable(self.subject), printable(self.operator)
        session.info = SessionInfo(*people, self.notes.strip(), start=start, simulated=self.simulated, details=details)
        correct(session, self.options.roles, self.options.units)
        return session

    def _rate_correction(self) -> float:
        """What all times are multiplied by to give the rate that the operator stated."""
        given_hz, rates_hz = self.options.rate_hz, [channel.rate_hz for channel in self._channels]
        if given_hz is None or all(rate_hz == given_hz for rate_hz in rates_hz):
            return 1.0
        if max(rates_hz) > min(rates_hz):
            raise InputError(tr("Its channels have different rates, so one rate cannot be given. Leave out --rate."))
        if abs(rates_hz[0] / given_hz - 1) > RATES_AGREE:
            self.notice(
                tr("The file gives {own:.6g} Hz; {given:.6g} Hz was used, as asked.", own=rates_hz[0], given=given_hz)
            )
        return rates_hz[0] / given_hz

    def _guess_roles(self) -> None:
        blue = any(guess_role(channel.name) == "ppg_blue" for channel in self._channels)
        for channel in self._channels:
            if channel.role == "other":
                channel.info = replace(channel.info, role=guess_role(channel.name, channel.info.unit, blue))
        only = self._channels[0]
        if len(self._channels) == 1 and only.role == "other" != only.name and only.rate_hz >= MIN_WAVEFORM_HZ:
            # Hobby pulse sensors call their raw waveform "hr"; a true rate is never sampled this fast.
            role = "ppg" if only.name.lower() in ("hr", "hart", "heart") and not only.info.unit else "other"
            if not names_other_sensor(only.name) and len(self.path.stem) > 2:
                role = guess_role(self.path.stem) if role == "other" else role
            only.info = replace(only.info, role=role)
            if role != "other":
                self._question_roles(
                    tr("{name} was taken to be {role}. Check that this is right.", name=only.name, role=role)
                )
        if all(channel.role == "other" for channel in self._channels):
            self._question_roles(
                tr("No name says what its channel measures. Set the roles for analysis (--role NAME=ROLE).")
            )

    def _question_roles(self, text: str) -> None:
        self.notice(text)
        self.found[_ROLE_NOTICE] = text

    def _place_annotations(self, session: Session, origin_s: float, factor: float) -> None:
        outside, end_s = 0, session.duration_s
        for item in self._annotations:
            if isinstance(item, Marker):
                first_s = (item.time_s - origin_s) * factor
                last_s = first_s + item.duration_s * factor
                if last_s < -1 or first_s > end_s + 1:
                    outside += 1
                    continue
                first_s, last_s = np.clip([first_s, last_s], 0, end_s).tolist()
                session.add([replace(item, time_s=first_s, duration_s=last_s - first_s)])
            elif item.channel in (ALL_CHANNELS, *session.channels):
                first_s, last_s = (item.start_s - origin_s) * factor, (item.end_s - origin_s) * factor
                session.add([replace(item, start_s=max(first_s, 0.0), end_s=min(last_s, end_s))])
            else:
                session.add([Marker((item.start_s - origin_s) * factor, label_text(item), item.end_s - item.start_s)])
        if outside:
            self.notice(tr("Events outside the recording were left out: {count}.", count=outside))

    def _report_gaps(self) -> None:
        names: dict[tuple[int, float], list[str]] = {}
        for channel in self._channels:
            if len(gaps_s := channel.gaps_s()):
                names.setdefault((len(gaps_s), float(np.diff(gaps_s).sum())), []).append(channel.name)
        for (count, length_s), shared in names.items():
            self.notice(
                tr(
                    "Gaps in {names}: {count}, {length:.4g} s in all.",
                    names=", ".join(shared),
                    count=count,
                    length=length_s,
                )
            )


def correct(session: Session, roles: Mapping[str, str], units: Mapping[str, str]) -> None:
    """Apply the operator's roles and units, by channel name."""
    for name, role in roles.items():
        channel = find_channel(session.channels.values(), name)
        channel.info = replace(channel.info, role=role)
    for name, unit in units.items():
        channel = find_channel(session.channels.values(), name)
        channel.info = replace(channel.info, unit=printable(unit))
    details = session.info.details
    if roles and (answered := details.pop(_ROLE_NOTICE, None)):
        details["notices"] = [text for text in details["notices"] if text != answered]


def find_channel(channels: Iterable[Channel], name: str) -> Channel:
    """By its name; failing that, with no regard to case, a unit in brackets or the device before it."""
    known = {channel.name: channel for channel in channels}
    if name in known:
        return known[name]
    wanted = printable(name).casefold()
    close = [
        channel
        for own, channel in known.items()
        if wanted in (own.casefold(), split_brackets(own)[0].casefold(), f"{channel.info.device}/{own}".casefold())
    ]
    if len(close) != 1:
        raise InputError(tr("There is no channel {name}. Choose from: {known}.", name=name, known=", ".join(known)))
    return close[0]
