"""What must hold for a session that was read. Each check raises ValueError, with the cause for the operator."""

import math
import struct
from collections.abc import Iterator

import h5py
import numpy as np

from app.session.channel import Channel
from app.session.hdf5 import Attributes
from app.session.limits import MAX_CHANNELS, MAX_DURATION_S, MAX_RATE_HZ, MAX_SAMPLES
from app.session.model import Session
from app.session.overview import BINS
from app.text import tr

_RECORDED_FACTOR = 10  # Nothing stops a recording at the limits for imports, and it must still open.


def check_limits(session: Session) -> None:
    factor = _RECORDED_FACTOR if "journal_bytes" in session.info.details else 1
    if len(session.channels) > factor * MAX_CHANNELS:
        raise ValueError(tr("it has more than {limit} channels", limit=MAX_CHANNELS))
    for name, channel in session.channels.items():
        if not 0 < channel.rate_hz <= MAX_RATE_HZ:
            raise ValueError(tr("the sample rate of {name} would be {rate:g} Hz", name=name, rate=channel.rate_hz))
        if (count := len(channel.samples)) > factor * MAX_SAMPLES:
            raise ValueError(tr("{name} would have {count:,} samples", name=name, count=count))
        edges_s = [count / channel.rate_hz, channel.start_s, channel.end_s, *channel.clock.knot_s[[0, -1]]]
        if not (longest_s := np.abs(edges_s).max()) <= factor * MAX_DURATION_S + 1:
            raise ValueError(tr("{name} would last {days:.4g} days", name=name, days=longest_s / 86400))


def check_copies(session: Session, file: h5py.File, groups: dict[str, h5py.Group]) -> list[str]:
    """With no seal, only the facts that a file holds twice can show damage.

    A difference that one wrong bit explains is damage. Any other is a person's change, and these are returned.
    """
    changes = []
    for name, channel in session.channels.items():
        _check_channel(channel, groups[name])
        changes += [f"{name}: {change}" for change in _changes(channel, groups[name])]
    stored_s = float(Attributes(file)["duration_s"])
    if not (changes or math.isclose(stored_s, session.duration_s, abs_tol=1e-6)):
        # Both copies of a rate were changed, unless the clock or a count that the overview allows can explain it.
        last = max(session.channels.values(), key=lambda channel: channel.end_s)
        is_far = abs(stored_s - session.duration_s) * last.rate_hz > BINS[0]
        _agree("duration_s", is_far and len(last.clock.knot_s) == 1)
        changes.append(f"duration_s = {session.duration_s:.6f}")
    return changes


def _changes(channel: Channel, group: h5py.Group) -> Iterator[str]:
    copy, info, clock = Attributes(group["samples"]), channel.info, channel.clock
    for key, value in (("rate_hz", channel.rate_hz), ("role", channel.role), ("unit", info.unit)):
        if (other := copy.get(key, value)) != value:
            _agree(f"{group.name}: {key}", not _one_bit_apart(value, other))
            yield f"{key} = {value}"
    start_s = float(Attributes(group)["start_s"])
    if not math.isclose(start_s, channel.start_s, abs_tol=1e-6):
        terms_s = [float(clock.time_s(0)), -info.delay_s, -start_s]  # which add up to 0
        mended_s = (sum([*terms_s[:at], x, *terms_s[at + 1 :]]) for at in range(3) for x in _flipped(terms_s[at]))
        _agree(f"{group.name}: start_s", clock.knot_sample[0] == 0 and not any(abs(x) < 1e-11 for x in mended_s))
        yield f"delay_s = {info.delay_s}, start_s = {channel.start_s:.6f}"


def _flipped(seconds: float) -> list[float]:
    """The times from which one wrong bit could have made this one."""
    bits = np.float64(seconds).view(np.uint64) ^ (np.uint64(1) << np.arange(64, dtype=np.uint64))
    return [x for x in bits.view(np.float64).tolist() if x == 0 or abs(x) > 1e-9]


def _check_channel(channel: Channel, group: h5py.Group) -> None:
    clock, count = channel.clock, len(channel.samples)
    _agree(f"{group.name}: polarity", channel.info.polarity in (-1, 1))
    _agree(f"{group.name}: name", not _one_bit_apart(channel.name, group.name.rpartition("/")[2]))
    _agree(f"{group.name}/clock", (np.diff(clock.knot_sample) >= 0).all() and (np.diff(clock.knot_s) >= 0).all())
    _agree(f"{group.name}/gaps", all(0 <= gap.first < gap.stop <= count for gap in channel.gaps()))
    _agree(f"{group.name}/overview", all(len(rows) == -(-count // size) for size, rows in channel.overview.items()))
    for array in (channel.samples, *channel.overview.values()):
        _check_storage(array.dataset)


def _check_storage(dataset: h5py.Dataset) -> None:
    if dataset.dtype.kind == "f":
        _agree(dataset.name, dataset.id.get_type() in (h5py.h5t.IEEE_F32LE, h5py.h5t.IEEE_F64LE))
    if dataset.chunks and not dataset.compression:  # The library crashes on a chunk that is too short.
        size_bytes = math.prod(dataset.chunks) * dataset.dtype.itemsize + 4 * dataset.fletcher32
        found = set()
        dataset.id.chunk_iter(lambda chunk: found.add((chunk.size, chunk.filter_mask)))
        _agree(dataset.name, found <= {(size_bytes, 0)})


def _one_bit_apart(*values: str | float) -> bool:
    first, second = (
        x.encode("utf-8", "surrogateescape") if isinstance(x, str) else struct.pack("d", x) for x in values
    )
    return len(first) == len(second) and (int.from_bytes(first) ^ int.from_bytes(second)).bit_count() == 1


def _agree(what: str, agrees: object) -> None:
    if not agrees:
        raise ValueError(tr("{what} does not agree with the rest of the file", what=what))
