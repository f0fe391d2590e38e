"""Finds the damaged stretches of a session's arrays, and makes gaps of them in a copy."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from app.errors import StorageError
from app.progress import Progress, part, silent
from app.session import spans
from app.session.arrays import StoredArray
from app.session.channel import Gap
from app.session.hdf5 import hdf5_output
from app.session.model import Session
from app.session.notices import tell
from app.session.writer import write_description, write_samples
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


class _Sound:
    """A stored array, with NaN in place of its damaged chunks."""

    def __init__(self, array: StoredArray, lost: list[tuple[int, int]]) -> None:
        self._array, self._lost, self.dtype = array, lost, array.dtype

    def __len__(self) -> int:
        return len(self._array)

    def __getitem__(self, index: slice) -> np.ndarray:
        first, stop, _ = index.indices(len(self))
        values = np.full(stop - first, np.nan, self.dtype)
        for low, high in spans.subtract([(first, stop)], self._lost).astype(int).tolist():
            values[low - first : high - first] = self._array[low:high]
        return values


def write_salvaged(session: Session, path: Path, progress: Progress = silent) -> None:
    """Write what can be read as a new file. Mending a copy in place can crash the HDF5 library."""
    damage = find_damage(session, part(progress, 0, 0.5))
    session.arrivals = {device: x for device, x in session.arrivals.items() if device not in damage.arrivals}
    for name, lost in damage.channels.items():
        channel = session.channels[name]
        known = {gap[:2]: gap for gap in channel.gaps()}
        channel.samples, channel.known_gaps = _Sound(channel.samples, lost), None
        channel.known_gaps = [known.get(gap[:2], Gap(*gap[:2], DAMAGED)) for gap in channel.gaps()]
        for start_s, end_s in channel.time_s(spans.union(lost)):
            session.analyses = {}  # They would show beats in the gap.
            text = tr(
                "{name} is damaged from {start} to {end}, which is a gap in the copy.",
                name=name,
                start=clock_text(max(start_s, 0), 1),
                end=clock_text(end_s, 1),
            )
            tell(text)
    with hdf5_output(path) as output:
        write_samples(output, session, part(progress, 0.5, 1))
        write_description(output, session)
