"""Tries every way to divide a frame into opening bytes, counters, values and closing bytes, and ranks them.

Costs are in bits, as in `values`. Those named here are judgements of how common each thing is in firmware, against
a byte of any value. They decide only where the signal cannot: mostly, whom a constant byte belongs to.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from app.acquisition.probe.framing import FoundChecksum, FrameTable, likely_strides
from app.acquisition.probe.values import ORDERS, Placed, Ramp, Scorer, ValueFormat
from app.acquisition.wire.layout import MOST_COLUMNS

_SYNCS = (
    "AA55 55AA A55A 5AA5 AAAA 5555 FFFF FFFE FEFF FFAA AAFF FAFA AABB ABCD DEAD BEEF CAFE B562 EB90 C77C 0AFA 7E7E "
    "AA 55 A5 5A FF FE FD FA F0 A0 AB C0 7E 24 23 3C 53 02"
)
_ENDS = "0D0A 0A0D 55AA 0A 0D 03 55 5A 7E C0 FF FE EE EF BB ED 3E 3B"
USUAL_SYNCS, USUAL_ENDS = (set(map(bytes.fromhex, words.split())) for words in (_SYNCS, _ENDS))
WIDTH_COSTS = {("int", 8): 2.0, ("int", 16): 0.0, ("int", 24): 2.0, ("int", 32): 2.0, ("float", 32): 1.5}
FORMAT_COSTS = {
    ValueFormat(kind, bits, order): cost + (0.5 if order == "big" else 0)
    for (kind, bits), cost in {**WIDTH_COSTS, ("septets", 16): 5.0}.items()
    for order in ORDERS[: 1 if bits == 8 else 2]
}
FIELD_COST, OTHER_WIDTH_COST, OTHER_ORDER_COST = 2.0, 6.0, 5.0
HELD_COST = 5.0  # a value that comes once in a frame of several samples
PACKED_COST, BLOCKS_COST = 8.0, 1.0
UNKNOWN_CHECK_COST = 7.0  # for each byte of noise at the end of the frame
BOUNDARY_COST = -6.0  # the frame begins where deliveries do
COUNTED_COST, CLOCKED_COST = -30.0, -6.0  # a counter advances by the number of samples; one that may be a clock
LENGTH_COST = -2.5  # a byte of the header gives the size of the values
SLOW_HZ, SLOW_COST = 15, 10.0  # for each channel that is too slow for a waveform, and so more likely a sample
REGROUPED_BITS = 0.25
HOPELESS_BITS = 180.0  # above the best so far; more than any rival's margin and all negative costs together
COUNTER_TOP_COST = 4.0  # a lone, unusual sync byte before a counter may be that counter's high byte
TRIED_ENVELOPES, TRIED_STRIDES = 10, 4
LONGEST_HEADER, LONGEST_TRAILER = 12, 8  # apart from sync, counters, checksum and end


class Envelope(NamedTuple):
    """Columns of the table. The frame is `start` to `start` + length, and its values lie within `first` to `stop`."""

    cost: float
    start: int
    first: int
    stop: int
    end_bytes: int
    noise_bytes: int = 0  # after `stop`: presumably a checksum, where too few frames came to prove it


class Parse(NamedTuple):
    cost: float
    fields: tuple[Placed, ...] = ()

    def plus(self, cost: float, *fields: Placed) -> "Parse":
        return Parse(self.cost + cost, self.fields + fields)


IMPOSSIBLE = Parse(math.inf)


class FrameSearch:
    def __init__(self, table: FrameTable, checksum: FoundChecksum | None, ramps: list[Ramp]) -> None:
        self._table, self._checksum, self._ramps = table, checksum, ramps
        self._length, self._bytes = table.length, np.tile(table.rows[0, : table.length], 3).tobytes()
        self._constant = np.tile(table.constant[: table.length], 3)
        self._scorer = Scorer(table, ramps)
        self._taken = np.zeros(3 * table.length, bool)
        for ramp in ramps:
            for column in range(ramp.at, ramp.at + ramp.size):
                self._taken[column % table.length :: table.length] = True
        self._ramp_order = next((ramp.byte_order for ramp in ramps if ramp.size > 1), "")
        self._hopeless = math.inf
        self._once = cache(self._parse_once)
        self._record = cache(self._parse_record)
        self._uniform = cache(self._parse_uniform)
        self._strides = cache(lambda first, stop: likely_strides(table.rows[:200, first:stop], TRIED_STRIDES))

    def ranked(self, packed_bits: tuple[int, ...]) -> list[tuple[Parse, Envelope]]:
        """The cheapest first. `packed_bits` are the widths to try that do not fill whole bytes."""
        envelopes = sorted(self._envelopes())[:TRIED_ENVELOPES]
        envelopes += [each for envelope in envelopes for each in self._checked_somehow(envelope)]
        found = []
        for envelope in envelopes:
            for parse in chain(self._single_samples(envelope), self._several_samples(envelope, packed_bits)):
                if parse.cost < math.inf and 0 < len(parse.fields) <= MOST_COLUMNS - len(self._ramps):
                    cost = envelope.cost + self._length_cost(parse, envelope) + self._rate_cost(parse)
                    found.append((parse.plus(cost), envelope))
                    self._hopeless = min(self._hopeless, found[-1][0].cost + HOPELESS_BITS)
        return sorted(found, key=lambda pair: pair[0].cost)

    def lead_bits(self, best: Parse, other: Parse) -> float:
        """How much less the best costs. Dividing the same values into more channels must first win on every sample."""
        values, others = ([placed.samples for placed in parse.fields] for parse in (best, other))
        formats = [{placed.format for placed in parse.fields} for parse in (best, other)]
        fewer, more = max(values), max(others)
        regrouped = sum(values) == sum(others) and formats[0] == formats[1] and fewer < more and more % fewer == 0
        margin = REGROUPED_BITS * sum(values) * self._scorer.frames if regrouped else 0
        return max(0.0, other.cost - best.cost - margin)

    def _envelopes(self) -> Iterator[Envelope]:
        table, length, checksum = self._table, self._length, self._checksum
        starts = range(length)
        if checksum:
            latest = max(checksum.starts, default=checksum.stop + 4)
            starts = range(checksum.stop, min(latest, checksum.stop + length - checksum.size - 1) + 1)
        for start in starts:
            if table.delimited and start % length:
                continue
            ends = [size for size in (0, 1, 2) if size < length]
            for end_bytes in [start - checksum.stop] if checksum else ends:
                stop = start + length - end_bytes - (checksum.size if checksum else 0)
                if not self._constant[start + length - end_bytes : start + length].all():
                    continue
                cost = self._end_cost(self._bytes[start + length - end_bytes : start + length])
                cost += BOUNDARY_COST if start % length == table.boundary else 0
                cost += self._bytes[start + 1] / 1e4  # of frame types that take turns, the lowest comes first
                if checksum and start in checksum.starts:
                    cost -= 1
                for sync_bytes in range(min(3, stop - start)):
                    free = (table.aligned and start % length == table.boundary) or table.delimited or length == 1
                    if sync_bytes and self._constant[start : start + sync_bytes].all():
                        opening = self._sync_cost(self._bytes[start : start + sync_bytes])
                        if sync_bytes == 1 and opening > 0 and self._taken[start + 1]:
                            opening += COUNTER_TOP_COST
                    elif not sync_bytes and (free or (checksum and checksum.starts)):
                        opening = 0 if free else 4
                    else:
                        continue
                    shift = start // length * length
                    if not any(0 < (start - ramp.at) % length < ramp.size for ramp in self._ramps):
                        yield Envelope(
                            cost + opening, start - shift, start + sync_bytes - shift, stop - shift, end_bytes
                        )

    def _length_cost(self, parse: Parse, envelope: Envelope) -> float:
        size = sum(placed.format.bits * placed.samples for placed in parse.fields) // 8
        header = range(envelope.first, min(placed.at_bit for placed in parse.fields) // 8)
        return LENGTH_COST * (size > 1 and any(self._constant[at] and self._bytes[at] == size for at in header))

    def _rate_cost(self, parse: Parse) -> float:
        slow = max(placed.samples for placed in parse.fields) < SLOW_HZ * self._table.frame_s
        return slow * SLOW_COST * max(4, len(parse.fields))

    def _checked_somehow(self, envelope: Envelope) -> Iterator[Envelope]:
        for size in () if self._checksum else (1, 2, 4):
            stop = envelope.stop - size
            if stop > envelope.first and all(self._scorer.is_noise(at) for at in range(stop, envelope.stop)):
                cost = envelope.cost + size * (UNKNOWN_CHECK_COST + 8 * self._scorer.frames)
                yield envelope._replace(cost=cost, stop=stop, noise_bytes=size)

    def _sync_cost(self, sync: bytes) -> float:
        if sync in USUAL_SYNCS:
            return -11.0 if len(sync) == 2 else -4.0 if sync[0] > 0x0F else -2.0
        if sync in USUAL_ENDS:  # a frame that has nothing else is found again more surely with them at its start
            return -5.0 if len(sync) == 2 else -1.0
        # A byte that is constant in several places is the high byte of samples.
        repeats = np.sum(self._table.constant & (self._table.rows[0] == sync[0])) // 2
        return 1.5 - len(sync) / 2 + 3 * sum(byte < 0x10 for byte in sync) + (4 if repeats > 2 else 0)

    def _end_cost(self, end: bytes) -> float:
        if end in USUAL_ENDS:
            return -11.0 if end == b"\r\n" else -3.5 * len(end)
        return 2.5 * len(end)

    def _spare_cost(self, at: int, after_value: bool) -> float:
        """Of a constant byte that is no part of a value: the top of a counter, a length, a type or padding."""
        byte, length = self._bytes[at], self._length
        for ramp in self._ramps:
            above = {"little": (at - ramp.at) % length, "big": (ramp.at + ramp.size - 1 - at) % length}
            orders = ORDERS if ramp.size == 1 else (ramp.byte_order,)
            if ramp.modulus == 256**ramp.size and any(self._tops_ramp(ramp, order, above[order]) for order in orders):
                return -6.0 if not byte else 0.0 if ramp.size > 1 else 2.0
        # The length of the whole comes before all values. After one, it can only be that of the next.
        if max(2, length - 10) <= byte <= (4 if after_value else length):
            return -3.5
        return -2.5 if not byte else -1.0 if byte <= 3 else 3.0

    def _tops_ramp(self, ramp: Ramp, order: str, place: int) -> bool:
        """`place` counts bytes from the ramp's lowest. Those between must be constant too."""
        lowest, sign = (ramp.at, 1) if order == "little" else (ramp.at + ramp.size - 1, -1)
        between = [(lowest + sign * step) % self._length for step in range(ramp.size, 4)]
        return ramp.size <= place < 4 and bool(self._constant[between].all())

    def _format_cost(self, format: ValueFormat, usual: ValueFormat | None) -> float:
        if usual is None:
            return FIELD_COST + HELD_COST + FORMAT_COSTS[format]
        other_order = format.byte_order != usual.byte_order and min(format.bits, usual.bits) > 8
        return FIELD_COST + OTHER_WIDTH_COST * (format[:2] != usual[:2]) + OTHER_ORDER_COST * other_order

    def _usual_cost(self, usual: ValueFormat) -> float:
        against_counter = usual.bits > 8 and self._ramp_order not in ("", usual.byte_order)
        return FORMAT_COSTS.get(usual, PACKED_COST) + (3 if against_counter else 0)

    def _cheapest(
        self, first: int, stop: int, usual: ValueFormat | None, stride: int, samples: int, spare: Callable[[int], float]
    ) -> Parse:
        """Divide the columns into values and spare bytes, by dynamic programming."""
        best = {first: Parse(0.0)}
        for at in range(first, stop):
            if (so_far := best.get(at, IMPOSSIBLE)).cost >= self._hopeless:
                continue
            options = [(1, so_far.plus(spare(at)))]
            for format in FORMAT_COSTS:
                size = format.bits // 8
                if at + size <= stop and not self._taken[at : at + size].any():
                    placed = Placed(format, 8 * at, 8 * stride, samples)
                    cost = self._scorer.cost(placed) + self._format_cost(format, usual)
                    options.append((size, so_far.plus(cost, placed)))
            for size, parse in options:
                if parse.cost < best.get(at + size, IMPOSSIBLE).cost:
                    best[at + size] = parse
        return best.get(stop, IMPOSSIBLE)

    def _parse_once(self, first: int, stop: int, usual: ValueFormat | None) -> Parse:
        """Bytes that each frame has once."""

        def spare(at: int) -> float:
            if self._taken[at]:
                return 0.0
            after_value = not (self._constant | self._taken)[first:at].all()
            return self._spare_cost(at, after_value) + 2 * after_value if self._constant[at] else math.inf

        return self._cheapest(first, stop, usual, 0, 1, spare)

    def _parse_record(self, first: int, stride: int, samples: int) -> Parse:
        """One sample of every column, repeated."""

        def spare(at: int) -> float:
            places = slice(at, at + stride * samples, stride)
            return 6.0 if self._constant[places].all() else math.inf

        return min(
            self._cheapest(first, first + stride, usual, stride, samples, spare).plus(self._usual_cost(usual))
            for usual in FORMAT_COSTS
        )

    def _single_samples(self, envelope: Envelope) -> Iterator[Parse]:
        if envelope.stop - envelope.first <= 4 * MOST_COLUMNS + LONGEST_HEADER:
            for usual in FORMAT_COSTS:
                yield self._once(envelope.first, envelope.stop, usual).plus(self._usual_cost(usual))

    def _several_samples(self, envelope: Envelope, packed_bits: tuple[int, ...]) -> Iterator[Parse]:
        edges = [envelope.first - 1, *(at for at in range(envelope.first, envelope.stop) if self._taken[at])]
        gaps = zip(edges, [*edges[1:], envelope.stop], strict=True)
        low, high = max(gaps, key=lambda gap: np.count_nonzero(~self._constant[gap[0] + 1 : gap[1]]))
        varying = low + 1 + np.flatnonzero(~self._constant[low + 1 : high])
        if len(varying) < 2:
            return
        strides = self._strides(int(varying[0]), int(varying[-1]) + 1) if varying[-1] - varying[0] > 12 else range(1, 9)
        bonus = {ramp.step: CLOCKED_COST for ramp in self._ramps} | dict.fromkeys(self._scorer.counted, COUNTED_COST)
        for first in self._edges(range(low + 1, min(high, varying[0] + LONGEST_HEADER))):
            for stop in self._edges(range(high - 1, max(first, varying[-1] - LONGEST_TRAILER), -1)):
                before, after = self._once(envelope.first, first, None), self._once(stop + 1, envelope.stop, None)
                if before.cost + after.cost >= self._hopeless:
                    continue
                for block in self._blocks(first, stop + 1 - first, tuple(strides), packed_bits):
                    if block.fields:
                        counted = bonus.get(block.fields[0].samples, 0) if block.fields[0].samples > 1 else 0
                        yield block.plus(before.cost + after.cost + counted, *before.fields, *after.fields)

    def _edges(self, columns: range) -> Iterator[int]:
        """Where the samples may begin or end, leaving out at most four bytes that change."""
        changing = 0
        for at in columns:
            yield at
            changing += not self._constant[at]
            if changing > 4:
                return

    def _blocks(self, first: int, size: int, strides: tuple[int, ...], packed_bits: tuple[int, ...]) -> Iterator[Parse]:
        for stride in strides:
            if size % stride == 0 and size > stride and stride <= 24:
                yield self._record(first, stride, size // stride)
        for format in FORMAT_COSTS:
            if size * 8 % format.bits == 0:
                yield from self._uniform(first, size, format, strides)
        for bits in packed_bits:
            if (
                size * 8 >= 2 * bits
                and size * 8 % bits < 8
                and (size <= 12 or any(8 * stride % bits == 0 for stride in strides))
            ):
                last, unused = self._table.rows[:, first + size - 1], size * 8 % bits
                for order, padding in (("little", last >> 8 - unused), ("big", last & (1 << unused) - 1)):
                    if not padding.any():
                        parses = self._uniform(first, size, ValueFormat("int", bits, order), ())
                        yield from (parse.plus(unused) for parse in parses)

    def _parse_uniform(self, first: int, size: int, format: ValueFormat, strides: tuple[int, ...]) -> list[Parse]:
        """Values of one format: in blocks, or interleaved in records that are packed or too long for `_record`."""
        bits, count, parses = format.bits, size * 8 // format.bits, []
        for columns in (columns for columns in range(1, min(count, MOST_COLUMNS) + 1) if count % columns == 0):
            samples, record_bytes = count // columns, columns * bits // 8
            arrangements = []
            if (bits % 8 and columns <= 8) or (samples > 1 and record_bytes > 24 and record_bytes in strides):
                arrangements.append((0.0, bits, columns * bits if samples > 1 else 0))
            if 1 < columns <= 8 and samples > 1 and (bits % 8 or bits // 8 in strides):
                arrangements.append((BLOCKS_COST, samples * bits, bits))
            for cost, apart, step in arrangements:
                parse = Parse(cost + self._usual_cost(format))
                for column in range(columns):
                    placed = Placed(format, 8 * first + column * apart, step, samples)
                    parse = parse.plus(FIELD_COST + self._scorer.cost(placed), placed)
                    if parse.cost >= self._hopeless:
                        break
                else:
                    parses.append(parse)
        return sorted(parses)[:2]
