"""Finds the damaged stretches of a session's arrays, and makes gaps of them in a copy."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from app.errors import StorageError
from app.progress import Progress, part, silent
from app.session import layout, spans
from app.session.arrays import StoredArray
from app.session.channel import Channel, Gap
from app.session.hdf5 import Hdf5Output
from app.session.model import Session
from app.session.notices import tell
from app.session.writer import SampleWriter
from app.text import clock_text, mark, tr

DAMAGED = mark("damaged")  # the reason of a gap


class Damage(NamedTuple):
    channels: dict[str, list[tuple[int, int]]]  # the lost samples; none where only the overview is damaged
    arrivals: list[str]  # devices


def find_damage(session: Session, progress: Progress = silent) -> Damage:
    """Reads every array of a stored session."""
    found = {}
    for at, (name, channel) in enumerate(session.channels.items()):
        count = len(session.channels)
        lost = channel.samples.damaged(part(progress, at / count, (at + 1) / count))
        if lost or any(level.damaged() for level in channel.overview.values()):
            found[name] = lost
    return Damage(found, [device for device, stamps in session.arrivals.items() if stamps.damaged()])


def tell_of_zeroed(session: Session) -> None:
    """Quick enough for every opening: it reads four bytes of each chunk."""
    for name, channel in session.channels.items():
        with suppress(StorageError):  # Any other trouble shows when the samples are read.
            if isinstance(channel.samples, StoredArray) and channel.samples.damaged(zeroed_only=True):
                tell(damage_text(channel.samples.file.name, name))


def damage_text(path: Path, name: str) -> str:
    return tr(
        'Part of {name} in {path} is damaged. Use a backup, or save the rest with: pulsebench recover "{path}" '
        "--out OTHER.h5",
        name=name,
        path=path,
    )


def mend(output: Hdf5Output, session: Session, damage: Damage) -> None:
    """Leave nothing unreadable in the copy that `session` was read from. Its description is written afterwards."""
    for name, lost in damage.channels.items():
        _rewrite(output, channel := session.channels[name], lost)
        for start_s, end_s in channel.time_s(spans.union(lost)):
            text = tr(
                "{name} is damaged from {start} to {end}, which is a gap in the copy.",
                name=name,
                start=clock_text(max(start_s, 0), 1),
                end=clock_text(end_s, 1),
            )
            tell(text)
    unread = {"arrivals": damage.arrivals}
    unread["intervals"] = [x for x in layout.device_datasets(output.file, "intervals") if x not in session.intervals]
    for group, devices in unread.items():
        for device in devices:
            del output.file[layout.device_datasets(output.file, group)[device].name]


def _rewrite(output: Hdf5Output, channel: Channel, lost: list[tuple[int, int]]) -> None:
    group = layout.channel_groups(output.file)[channel.name]
    writer, old = SampleWriter(output, channel.name), group["samples"]
    for first, stop in channel.samples.chunks:
        writer.append(np.full(stop - first, np.nan, old.dtype) if (first, stop) in lost else old[first:stop])
    writer.finish()
    for name in ("samples", *(f"overview/{size}" for size in writer.group["overview"])):
        if name in group:
            writer.group[name].attrs.update(group.pop(name).attrs)
        group[name] = writer.group[name]
    del output.file[writer.group.name]
    known = {gap[:2]: gap for gap in channel.gaps()}
    channel.known_gaps = [known.get(gap[:2], Gap(*gap[:2], DAMAGED)) for gap in writer.gaps]
