"""Finds the length of a binary frame, lines the frames up, and finds their checksum."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from app.acquisition.devices.link import Chunk
from app.acquisition.probe.reading import joined
from app.acquisition.wire.checksums import CHECKSUMS
from app.acquisition.wire.stuffing import STUFFINGS, Unstuffer

LONGEST_BYTES = 1024
FEWEST_FRAMES = 12
SEARCHED_BYTES = 24_000
FIXED_SHARE = 0.97
LEAST_COVERAGE = 0.6  # of the bytes, which must lie in frames
LATEST_CHECKSUM_START = 16
NOISE_BITS = 5.2  # `_roughness` of random bytes is 5.6
TRIED_FRAMES, PASSING_SHARE = 40, 0.8


@dataclass(frozen=True, eq=False)
class FrameTable:
    """Each row is two frames long and starts at the same unknown place in a frame, so any rotation is a slice."""

    rows: np.ndarray
    follows: np.ndarray  # for each row, whether it comes straight after the one above
    frame_s: float  # roughly, from one frame to the next
    boundary: int | None = None  # the column at which the link's deliveries tend to begin
    aligned: bool = False  # every notification begins there
    delimited: bool = False  # the frame is known to begin in the first column
    marked: bool = False  # the top bit is set in the first column and in no other

    @property
    def length(self) -> int:
        return self.rows.shape[1] // 2

    @cached_property
    def constant(self) -> np.ndarray:
        return np.tile((self.rows[:, : self.length] == self.rows[0, : self.length]).all(axis=0), 2)

    def kept(self, keep: np.ndarray) -> "FrameTable":
        return replace(self, rows=self.rows[keep], follows=(self.follows & np.roll(keep, 1))[keep])


class FoundChecksum(NamedTuple):
    name: str  # "none" for bytes that depend on the rest of the frame in an unknown way
    size: int
    stop: int  # the column after it, within the first frame of a row
    byte_order: str = ""
    starts: tuple[int, ...] = ()  # the columns, from `stop` on, at which what it covers may begin


def find_frames(chunks: Sequence[Chunk], packets: bool) -> FrameTable | None:
    """None if nothing recurs. `packets`: the chunks are notifications."""
    data = np.frombuffer(joined(chunks), np.uint8)
    edges = np.cumsum([len(chunk.data) for chunk in chunks[:-1]], dtype=int)
    found, sizes = _marked(data) or _by_fixed_column(data), np.unique(np.diff(edges))
    if packets and len(sizes) == 1:
        # Notifications of one size are frames, unless something in them plainly says otherwise.
        size = int(sizes[0])
        doubtful = not found or (size % found[0] == 0 and _coverage(data, *found[:2]) < FIXED_SHARE)
        if doubtful and _likeness_length(data):
            found = size, np.arange(len(chunks[0].data), len(data), size), False
    if not found:
        if not (length := _likeness_length(data)):
            return None
        found = length, np.arange(0, len(data), length), False
    length, starts, marked = found
    starts = starts[starts + 2 * length <= len(data)]
    if len(starts) < FEWEST_FRAMES - 4:
        return None
    follows = np.diff(starts, prepend=-length - 1) == length
    table = FrameTable(data[starts[:, None] + np.arange(2 * length)], follows, length * _byte_s(chunks))
    edges = edges[(edges >= starts[0]) & (edges <= starts[-1])]
    counts = np.bincount((edges - starts[np.searchsorted(starts, edges, "right") - 1]) % length, minlength=length + 1)
    runner_up, most = np.sort(counts)[-2:]
    boundary = int(counts.argmax()) if most >= max(FEWEST_FRAMES / 2, 1.5 * runner_up + 2) else None
    aligned = packets and boundary is not None and most >= FIXED_SHARE * len(edges)
    return _without_damage(replace(table, boundary=boundary, aligned=aligned, delimited=marked, marked=marked))


def whole_frames(chunks: Sequence[Chunk]) -> FrameTable:
    """Of chunks that are known to be frames."""
    frames = np.frombuffer(joined(chunks), np.uint8).reshape(len(chunks), -1)
    rows = np.hstack([frames[:-1], frames[1:]])
    return FrameTable(
        rows, np.arange(len(rows)) > 0, frames.shape[1] * _byte_s(chunks), boundary=0, aligned=True, delimited=True
    )


def _byte_s(chunks: Sequence[Chunk]) -> float:
    later = chunks[len(chunks) // 4 :]  # past a boot message and its pause
    return (later[-1].arrival_s - later[0].arrival_s) / max(1, len(joined(later[1:]))) or 1e-3


def _grid(data: np.ndarray, length: int) -> np.ndarray:
    return data[: len(data) // length * length].reshape(-1, length)


def _steadiness(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each column, its usual step from row to row, and the share of the rows that take it."""
    steps = np.diff(rows, axis=0)
    usual = np.sort(steps[:: max(1, len(steps) // 9)], axis=0)
    middle = usual[len(usual) // 2]
    return middle, (steps == middle).mean(axis=0)


def _marked(data: np.ndarray) -> tuple[int, np.ndarray, bool] | None:
    """Frames of 7-bit bytes after one with its top bit set, where that one also carries values."""
    tops = np.flatnonzero(data >= 0x80)
    if len(tops) < 4 * FEWEST_FRAMES or (length := int(np.median(np.diff(tops)))) < 2:
        return None
    starts = tops[:-2][(np.diff(tops)[:-1] == length) & (np.diff(tops)[1:] == length)]
    if len(starts) < 0.95 * len(tops) or (rows := data[starts[:, None] + np.arange(length)]).max() < 0x80:
        return None
    return None if (rows == rows[0]).all(axis=0).any() else (length, starts, True)


def _windows(size: int) -> Iterator[slice]:
    """Ever shorter stretches, the latest first, so that one of them is free of boot messages and lost bytes."""
    first = max(size // 8, size - SEARCHED_BYTES)
    for parts in (1, 2, 5, 12):
        edges = np.linspace(first, size, parts + 1).astype(int)
        yield from (slice(edges[part], edges[part + 1]) for part in reversed(range(parts)))


def _by_fixed_column(data: np.ndarray) -> tuple[int, np.ndarray, bool] | None:
    """The shortest length at which some byte is constant or counts."""
    shares = np.bincount(data, minlength=256) / max(1, len(data))
    for window in _windows(len(data)):
        part = data[window]
        for length in range(1, min(LONGEST_BYTES, len(part) // FEWEST_FRAMES) + 1):
            if _has_fixed_column(_grid(part, length), shares * length):
                length = _whole_cycle(part, _with_header(part, _shortest(data, window, _counted(part, length))))
                if _coverage(data, length, starts := _starts(data, window, length)) > LEAST_COVERAGE:
                    return length, starts, False
                break
    return None


def _has_fixed_column(rows: np.ndarray, per_frame: np.ndarray) -> bool:
    """In a few rows a common byte can repeat by chance. `per_frame` is how often each value occurs."""
    step, share = _steadiness(rows)
    if share.max() < FIXED_SHARE:
        return False
    values = rows[len(rows) // 2]
    constant = (rows == values).mean(axis=0) >= FIXED_SHARE
    telling = (per_frame[values] < 2.5) | np.roll(constant, 1) | (len(rows) >= 100)
    return bool(np.any((constant & telling) | ((step > 0) & (share >= FIXED_SHARE))))


def _coverage(data: np.ndarray, length: int, starts: np.ndarray) -> float:
    return (len(starts) + 5) * length / len(data)  # some frames at the ends are never counted


def _counted(data: np.ndarray, length: int) -> int:
    """A high byte can be nearly constant at a length that is not the frame's. A flawless counter overrules it."""
    if _steadiness(_grid(data, length))[1].max() == 1:
        return length
    for other in range(length + 1, min(LONGEST_BYTES, len(data) // (2 * FEWEST_FRAMES)) + 1):
        step, share = _steadiness(_grid(data, other))
        if np.any((step > 0) & (share == 1)):
            return other if other % length else length
    return length


def _shortest(data: np.ndarray, window: slice, length: int) -> int:
    """After a lost byte, a multiple of the length can fit a stretch in which the length itself does not."""
    rows = _grid(data[window], length)
    constant = rows[0][(rows == rows[0]).mean(axis=0) >= FIXED_SHARE]
    if not len(constant):
        return length
    places = np.flatnonzero(data == min(constant, key=lambda value: np.count_nonzero(data == value)))
    spacing = int(np.median(np.diff(places)))
    return spacing if length % spacing == 0 and np.mean(np.diff(places) == spacing) > 0.9 and spacing > 2 else length


def _with_header(data: np.ndarray, length: int) -> int:
    """A sample's high byte can be steady too. The frame is then a multiple, with a byte unlike its kin."""
    rows = _grid(data, length)
    if np.any((np.diff(rows, axis=0) == 1).all(axis=0)):
        return length
    has_sync = np.any((rows == rows[0]).all(axis=0) & (rows[0] > 0))  # which only a counter overrules
    for times in range(2, min(LONGEST_BYTES, len(data) // FEWEST_FRAMES) // length + 1):
        longer = _grid(data, times * length)
        step, share = (each.reshape(times, length) for each in _steadiness(longer))
        # A clock whose step is no whole number counts evenly in every turn, and a frame's counter in one alone.
        counts = (share >= 0.99) & (step > 0) & (step < 128)  # 128 is a sign that changes
        fixed = (share >= 0.99) & (step == 0) & (np.quantile(share, 0.4, axis=0) < 0.8) & ~has_sync
        for turn, column in np.argwhere(fixed | (counts & (np.sum((step > 0) & (share > 0.4), axis=0) == 1))):
            kin = np.delete(longer[:, column::length], turn, axis=1)
            if step[turn, column] or np.mean(kin == longer[0, turn * length + column]) < 0.1:
                return times * length
    return length


def _whole_cycle(data: np.ndarray, length: int) -> int:
    """Frames of several types that take turns, told apart by a byte, are read as one long frame."""
    rows = _grid(data, length)
    for times in range(2, min(8, len(rows) // FEWEST_FRAMES) + 1):
        cycles = ((rows[times:] == rows[:-times]).mean(axis=0) > FIXED_SHARE) & ((rows[1:] != rows[:-1]).mean(0) > 0.6)
        if cycles.any() and not cycles.all():
            gain = _roughness(rows[1:], rows[:-1]) - _roughness(rows[times:], rows[:-times])
            return times * length if gain[~cycles].max() > 1 else length
    return length


def _roughness(later: np.ndarray, earlier: np.ndarray) -> np.ndarray:
    """The mean size in bits of the steps between bytes, for each column."""
    return np.log2(1 + np.abs((later - earlier).view(np.int8).astype(np.float32))).mean(axis=0)


def likely_strides(rows: np.ndarray, most: int) -> list[int]:
    """The distances within a frame at which bytes are most alike."""
    # Past half of the width, since the constant bytes at the ends of two samples are not among these columns.
    strides = range(1, min(rows.shape[1] // 2 + 5, 129))
    likely = sorted(strides, key=lambda stride: _roughness(rows[:, stride:], rows[:, :-stride]).mean())[:most]
    # Under mains hum or vibration a multiple of the true stride fits best.
    return sorted({*likely, *(part for part in strides if likely[0] % part == 0)})


def _starts(data: np.ndarray, window: slice, length: int) -> np.ndarray:
    """Where frames lie in all of the data, by the constant bytes that occur nowhere else."""
    rows = _grid(data[window], length)
    step, share = _steadiness(rows)
    anchors = np.flatnonzero((step == 0) & (share >= max(FIXED_SHARE, share.max() - 0.002)))
    if not len(anchors):
        counter = np.argmax(share)
        whole = _grid(data[window.start % length :], length)[:, counter]
        return window.start % length + length * np.flatnonzero(np.diff(whole) == step[counter])
    values = np.median(rows, axis=0).astype(np.uint8)
    per_frame = np.bincount(data, minlength=256)[values] * length / len(data)
    fits = np.ones(len(data) - 3 * length, bool)
    for column in sorted(anchors, key=lambda column: abs(np.log(per_frame[column]))):
        for frame in range(3):
            fits &= data[column + frame * length :][: len(fits)] == values[column]
        if np.all(np.diff(np.flatnonzero(fits)) >= length):
            break
    return _longest_chains(np.flatnonzero(fits), length)


def _longest_chains(starts: np.ndarray, length: int) -> np.ndarray:
    """A value can look like the constant byte for a while. Each chain loses its first frame, which may be cut."""
    by_phase = starts[np.lexsort((starts, starts % length))]
    chains: list[np.ndarray] = []
    for chain in sorted(np.split(by_phase, np.flatnonzero(np.diff(by_phase) != length) + 1), key=len)[::-1][:500]:
        if len(chain) and all(chain[-1] < other[0] or other[-1] < chain[0] for other in chains):
            chains.append(chain)
    return np.sort(np.concatenate([starts[:0], *(chain[1:] for chain in chains)]))


def _likeness_length(data: np.ndarray) -> int:
    """With no fixed byte to go by: the distance at which bytes are most alike. 0 for noise."""
    lengths = range(1, min(64, len(data) // FEWEST_FRAMES) + 1)
    roughness = [float(_roughness(data[length:], data[:-length])) for length in lengths]
    if not roughness or min(roughness) > NOISE_BITS:
        return 0
    return next(length for length in lengths if roughness[length - 1] < min(roughness) + 0.1)


def _without_damage(table: FrameTable) -> FrameTable:
    """Drop rows in which a byte that is otherwise constant is far off for one frame."""
    off = (table.rows - np.median(table.rows, axis=0).astype(np.uint8)).view(np.int8).astype(int)
    wrong = off != 0
    lone = (wrong.mean(axis=0) < 1 - FIXED_SHARE) & ~(wrong[1:] & wrong[:-1]).any(axis=0) & ~(abs(off) == 1).any(axis=0)
    keep = ~wrong[:, lone].any(axis=1)
    return table.kept(keep) if keep.sum() >= FEWEST_FRAMES else table


def find_checksum(table: FrameTable) -> tuple[FoundChecksum | None, FrameTable]:
    """Also the table without the rows that fail it."""
    stops, length = _checksum_stops(table), table.length
    tried = [row.tobytes() for row in table.rows[:: max(1, len(table.rows) // TRIED_FRAMES)]]
    # The low byte of a 16-bit sum is an 8-bit sum, so the wider checksums go first.
    for name, checksum in sorted(CHECKSUMS.items(), key=lambda item: -item[1].size)[:-1]:
        for stop in stops:
            at = stop + length - checksum.size
            if at <= stop or len({row[at : stop + length] for row in tried}) < 4:
                continue
            if name.startswith("crc") and table.constant[at : stop + length].any():  # a CRC can match a byte late
                continue
            for order in ("little", "big")[: checksum.size]:
                found = FoundChecksum(name, checksum.size, stop, order)
                shares = {
                    start: sum(_passes(found, start, row) for row in tried) / len(tried)
                    for start in range(stop, min(stop + LATEST_CHECKSUM_START + 1, at))
                    if any(_passes(found, start, row) for row in (tried[1], tried[len(tried) // 2]))
                    and (at - start == 1 or not _is_copy(table, at + checksum.size - 1, start))
                }
                best = max([PASSING_SHARE, *shares.values()])
                if starts := tuple(start for start, share in shares.items() if share == best):
                    good = np.array([_passes(found, starts[0], row.tobytes()) for row in table.rows])
                    sent = table.rows[:, at : stop + length]
                    # A slow signal mostly repeats the sample before it, and so passes for its sum.
                    if good.all() or _roughness(sent[1:], sent[:-1]).max() > 2:
                        return found._replace(starts=starts), table.kept(good & np.roll(good, 1))
    return next(filter(None, (_unknown_checksum(table, stop) for stop in stops)), None), table


def _passes(found: FoundChecksum, start: int, row: bytes) -> bool:
    stop = found.stop + len(row) // 2
    order: Any = found.byte_order
    return CHECKSUMS[found.name].of(row[start : stop - found.size]) == int.from_bytes(
        row[stop - found.size : stop], order
    )


def _is_copy(table: FrameTable, column: int, start: int) -> bool:
    """Two equal channels pass for data and its XOR. One varying byte and its sum are equal too, and rightly."""
    covered = table.rows[:, start:column][:, ~table.constant[start:column]]
    return covered.shape[1] > 1 and bool((covered == table.rows[:, column, None]).all(axis=0).any())


def _checksum_stops(table: FrameTable) -> list[int]:
    """A checksum is followed by closing or opening bytes, where the frame has any."""
    length, first, constant = table.length, table.rows[0], table.constant
    repeats = np.bincount(first[:length][constant[:length]], minlength=256)
    stops = [at for at in range(length) if constant[at] and not (constant[at - 1] and constant[at - 2])]
    stops = sorted(stops, key=lambda at: repeats[first[at]])[:8]
    known = [0] if table.delimited else [] if table.boundary is None else [table.boundary]
    counters = np.flatnonzero(_steadiness(table.rows[:, :length])[1] > FIXED_SHARE).tolist()
    return list(dict.fromkeys([*known, *stops, *(range(length) if length <= 24 else counters[:8])]))


def _unknown_checksum(table: FrameTable, stop: int) -> FoundChecksum | None:
    """Whatever the sum or CRC, its lowest bit is the XOR of some of the bits that it covers."""
    end = stop + table.length
    if not (table.constant[stop] or stop == table.boundary):
        return None
    for size in (2, 1):
        sent = table.rows[:, end - size : end]
        if end - size > stop and _roughness(sent[1:], sent[:-1]).min() > 2 and not _is_copy(table, end - 1, stop):
            bits = np.unpackbits(table.rows[:, stop : end - size], axis=1).T
            if all(_is_xor_of(column & 1, bits) for column in sent.T):
                return FoundChecksum("none", size, stop)
    return None


def hides_checksum(table: FrameTable, start: int, column: int) -> bool:
    """Whether a column of the frame that begins at `start` is noise that the other columns determine."""
    sent, others = table.rows[:, column], np.delete(table.rows[:, start : start + table.length], column - start, axis=1)
    return bool(_roughness(sent[1:], sent[:-1]) > 2) and _is_xor_of(sent & 1, np.unpackbits(others, axis=1).T)


def _is_xor_of(wanted: np.ndarray, bits: np.ndarray) -> bool:
    """Gaussian elimination over GF(2). False unless there are far more frames than chance would need."""
    basis: dict[int, int] = {}
    rest = 0
    for vector in (np.ones_like(wanted), *bits, wanted):
        rest = int.from_bytes(np.packbits(vector).tobytes())
        while rest.bit_length() in basis:
            rest ^= basis[rest.bit_length()]
        if rest:
            basis[rest.bit_length()] = rest
    return not rest and bool(np.ptp(wanted)) and len(basis) + 40 < len(wanted)


def unstuffed(chunks: Sequence[Chunk]) -> tuple[str, list[Chunk]]:
    """The byte stuffing and the frames inside it, one to a chunk; or "none" and the chunks as they are."""
    size = sum(len(chunk.data) for chunk in chunks)
    for name in STUFFINGS:
        unstuffer = Unstuffer(name)
        pieces = [(*piece, chunk.arrival_s) for chunk in chunks for piece in unstuffer.feed(chunk.data)]
        if len(pieces) < FEWEST_FRAMES:
            continue
        length = int(np.median([len(plain or b"") for _, plain, _ in pieces]))
        whole = [(sent, plain, arrival_s) for sent, plain, arrival_s in pieces if plain and len(plain) == length]
        used = sum(sent != plain for sent, plain, _ in whole) > 1
        if used and len(whole) >= FIXED_SHARE * (len(pieces) - 3) and len(whole) * (length + 3) > 0.9 * size:
            return name, [Chunk(plain, arrival_s) for _, plain, arrival_s in whole]
    return "none", list(chunks)
