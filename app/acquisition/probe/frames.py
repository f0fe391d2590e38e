"""Turns the best divisions of a binary frame into packet layouts, and refuses those that give no signal."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from typing import Any

import numpy as np

from app.acquisition.devices.link import Chunk
from app.acquisition.fields import FieldError
from app.acquisition.probe.framing import (
    FoundChecksum,
    FrameTable,
    find_checksum,
    find_frames,
    hides_checksum,
    unstuffed,
    whole_frames,
)
from app.acquisition.probe.reading import DOUBT_BITS, Reading, Unsettled, WireColumn
from app.acquisition.probe.search import USUAL_ENDS, Envelope, FrameSearch, Parse
from app.acquisition.probe.series import counter_rule, is_signal, is_time_stamp
from app.acquisition.probe.values import PROVEN_SIGN_BITS, Placed, Ramp, ValueFormat, Words, bit_field, find_ramps
from app.acquisition.wire.bit_fields import BitField
from app.acquisition.wire.checksums import CHECKSUMS
from app.acquisition.wire.layout import PacketLayout
from app.text import mark, tr

COMMON_SYNC_SHARE = 0.1  # of the frames
MOST_RIVALS = 40  # most differ only in where the frame is cut
PACKED_BITS = (12, 10, 14, 18, 20)
WRAPPING_SHARE = 0.05  # of its steps: a value that leaps across half of its range so often is misread


def noise_text() -> str:
    return tr("The bytes look like noise: no lines or frames recur in them. Check the wiring and the firmware.")


def binary_readings(chunks: Sequence[Chunk], packets: bool) -> list[Reading]:
    """The best reading, and the next that gives other values unless it is more than `DOUBT_BITS` behind."""
    stuffing, chunks = unstuffed(chunks)
    if not (table := find_frames(chunks, packets) if stuffing == "none" else whole_frames(chunks)):
        raise Unsettled(noise_text())
    checksum, table = find_checksum(table)
    free = np.ones(table.length, bool)
    if checksum:
        free[np.arange(checksum.stop - checksum.size, checksum.stop)] = False
    ramps = find_ramps(Words(table), free)
    table = _with_losses(table, ramps)
    search = FrameSearch(table, checksum, ramps)
    if not (ranked := search.ranked(PACKED_BITS)):
        raise Unsettled(_unframed_text(table))
    describer = _Describer(table, checksum, ramps)
    describer.check(*ranked[0])
    close = [pair for pair in ranked if search.lead_bits(ranked[0][0], pair[0]) <= DOUBT_BITS][:MOST_RIVALS]
    options = [
        (search.lead_bits(ranked[0][0], parse) + bits, parse, envelope, signed)
        for parse, envelope in close
        for bits, signed in describer.signs(parse.fields)
    ]
    readings: dict[frozenset[bytes], Reading] = {}
    for bits, parse, envelope, signed in sorted(options, key=lambda option: option[0]):
        if bits <= DOUBT_BITS and len(readings) < 2 and (signals := describer.signals(parse, signed)) not in readings:
            with suppress(FieldError):
                readings[signals] = replace(describer.reading(parse, envelope, signed), behind_bits=bits)
    if not readings:
        raise Unsettled(_unframed_text(table))
    return [replace(each, layout=replace(each.layout, stuffing=stuffing)) for each in readings.values()]


def _unframed_text(table: FrameTable) -> str:
    if table.constant.any():
        return _flat_text(table)
    text = tr("The bytes recur every {length}, but nothing marks where a frame begins.", length=table.length)
    return text + " " + tr("Make the firmware open each frame with two fixed bytes.")


def _flat_text(table: FrameTable) -> str:
    return tr(
        "Frames of {length} bytes arrive, but no reading of them gives a signal. Put the sensor on, and try again.",
        length=table.length,
    )


def _with_losses(table: FrameTable, ramps: list[Ramp]) -> FrameTable:
    for ramp in ramps:
        if ramp.step:
            steps = np.diff(Words(table).unsigned(_placed(ramp, ramp.at)), prepend=0) % ramp.modulus
            # A row spans two frames, so a loss spoils the step on either side.
            return replace(table, follows=table.follows & (steps == ramp.step) & np.roll(steps == ramp.step, -1))
    return table


def _placed(ramp: Ramp, at: int) -> Placed:
    return Placed(ValueFormat("int", 8 * ramp.size, ramp.byte_order), 8 * at)


class _Describer:
    def __init__(self, table: FrameTable, checksum: FoundChecksum | None, ramps: list[Ramp]) -> None:
        self._table, self._checksum, self._ramps, self._words = table, checksum, ramps, Words(table)

    def check(self, parse: Parse, envelope: Envelope) -> None:
        signals = [self._series(placed) for placed in parse.fields]
        if not any(is_signal(x) and not self._is_ramp(x) and len(np.unique(x)) > 4 for x in signals):
            raise Unsettled(_flat_text(self._table))
        misread = any(self._wraps(placed, x) for placed, x in zip(parse.fields, signals, strict=True))
        mixed = len({placed.format for placed in parse.fields}) > 1
        if mixed:  # with formats of its own choice for each part, the search can fit anything
            misread |= any(self._is_noise(placed, x) for placed, x in zip(parse.fields, signals, strict=True))
        if mixed and not self._checksum:
            columns = range(envelope.first, envelope.stop)
            misread |= any(hides_checksum(self._table, envelope.start, column) for column in columns[:4])
        if misread:
            text = tr(
                "Frames of {length} bytes arrive, but some bytes fit no known reading.", length=self._table.length
            )
            raise Unsettled(text + " " + tr("Describe the packet in the advanced view of the rig set-up."))

    def _is_noise(self, placed: Placed, x: np.ndarray) -> bool:
        return bool(np.ptp(x) > 2 ** (placed.format.bits - 1)) and not (is_signal(x) or self._is_ramp(x))

    def _wraps(self, placed: Placed, x: np.ndarray) -> bool:
        """Whether the value runs off one end of its range and in at the other, as part of a wider value does."""
        full = 2**placed.format.bits
        if placed.format.kind != "int" or np.ptp(x) < 0.9 * full or len(np.unique(x)) <= 8 or self._is_ramp(x):
            return False
        return min(self._words.jumps(placed)) > WRAPPING_SHARE * len(x) or np.sum(np.abs(np.diff(x)) > 0.9 * full) > 3

    def _series(self, placed: Placed) -> np.ndarray:
        x, bits = self._words.unsigned(placed), placed.format.bits
        if placed.format.kind == "float":
            with np.errstate(invalid="ignore"):
                return x.astype(np.uint32).view(np.float32).astype(float)
        return (x - (x >> bits - 1 << bits) if self._words.signed_odds(placed) > 0 else x).astype(float)

    @staticmethod
    def _is_ramp(x: np.ndarray) -> bool:
        return bool(np.isfinite(x).all() and (is_time_stamp(np.diff(x)) or counter_rule(x, 2**32)))

    def signals(self, parse: Parse, signed: list[bool]) -> frozenset[bytes]:
        """Equal for readings that record the same numbers, but for constant channels and where the frame is cut."""
        found = set()
        for placed, sign in zip(parse.fields, signed, strict=True):
            x = self._words.unsigned(placed._replace(at_bit=placed.at_bit % (8 * self._table.length)))
            kind, bits, _ = placed.format
            if np.ptp(x):
                found.add(kind.encode() + (x - sign * (x >> bits - 1 << bits)).tobytes())
        return frozenset(found)

    def signs(self, fields: tuple[Placed, ...]) -> Iterator[tuple[float, list[bool]]]:
        """Which values are signed, and the bits against that. Those of one format share a sign if they can."""
        odds = [self._words.signed_odds(each) if each.format.kind == "int" else -PROVEN_SIGN_BITS for each in fields]
        shared = []
        for placed, own in zip(fields, odds, strict=True):
            kin = [each for other, each in zip(fields, odds, strict=True) if other.format == placed.format]
            proven = {each for each in kin if abs(each) == PROVEN_SIGN_BITS}
            # Levels alone never rule a sign out, however many agree.
            likely = float(np.clip(own if proven else sum(kin), -DOUBT_BITS, DOUBT_BITS))
            shared.append(own if own in proven else proven.pop() if len(proven) == 1 else likely)
        yield 0.0, [each > 0 for each in shared]
        for doubted in sorted(set(shared)):
            yield abs(doubted), [(each > 0) != (each == doubted) for each in shared]

    def reading(self, parse: Parse, envelope: Envelope, signed: list[bool]) -> Reading:
        table, start, length = self._table, envelope.start, self._table.length
        samples = max(placed.samples for placed in parse.fields)
        ramps = [ramp._replace(at=start + (ramp.at - start) % length) for ramp in self._ramps]
        counters = (ramp for ramp in ramps if ramp.step in (1, samples) and 2 * ramp.step <= ramp.modulus)
        counter = next(counters, None)
        stamps = [self._widened(ramp, parse, envelope) for ramp in ramps if ramp != counter]
        fields = [bit_field(placed, sign, start) for placed, sign in zip(parse.fields, signed, strict=True)]
        fields += [bit_field(_placed(ramp, ramp.at), False, start) for ramp in stamps]
        columns = [WireColumn(ramp=self._is_ramp(self._series(placed))) for placed in parse.fields]
        columns += [WireColumn(ramp=True)] * len(stamps)
        order = next((placed.format.byte_order for placed in parse.fields if placed.format.bits > 8), "")
        order = order or (counter.byte_order if counter else "little")
        layout = PacketLayout(
            byte_order=order, samples_per_frame=samples, **self._marks(envelope, self._unused(parse, envelope))
        )
        layout = _with_values(layout, fields, counter and counter._replace(at=counter.at - start))
        notes = []
        if (checksum := self._checksum) and checksum.starts:
            possible = [at - checksum.stop - envelope.end_bytes for at in checksum.starts]
            first = min(at for at in possible if at >= 0)
            # Zero bytes add nothing to a sum. Those that follow a counter which it leaves out will not stay zero.
            if first and not table.constant[start + first - 1]:
                first = max(
                    at
                    for at in possible
                    if at <= max(first, min(placed.at_bit for placed in parse.fields) // 8 - start)
                )
            usual_order = CHECKSUMS[checksum.name].byte_order or order
            layout = replace(
                layout,
                checksum=checksum.name,
                checksum_from=first,
                checksum_order=checksum.byte_order
                if checksum.size > 1 and checksum.byte_order != usual_order
                else "frame",
                skip_after_samples=length - layout.frame_bytes - checksum.size,
            )
        else:
            layout = replace(layout, skip_after_samples=length - layout.frame_bytes)
            notes += (
                [tr("The frame ends in a checksum of an unknown kind, which is not checked.")]
                if checksum or envelope.noise_bytes
                else []
            )
        if table.marked:
            layout = replace(layout, sync=" ".join(["80"] + ["00"] * (length - 1)), sync_mask=" ".join(["80"] * length))
        spare = self._unused(parse, envelope) - {at for ramp in stamps for at in range(ramp.at, ramp.at + ramp.size)}
        if places := ", ".join(
            str(at - start) for at in sorted(spare) if at - start >= len(bytes.fromhex(layout.sync))
        ):
            text = mark("These bytes of the frame, counted from 0, never changed and are not recorded: {places}.")
            notes.append(tr(text, places=places))
        return Reading(layout, tuple(columns), tuple(notes))

    def _marks(self, envelope: Envelope, unused: set[int]) -> dict[str, Any]:
        """Only bytes that are sure to stay constant: a frame is thrown away if they change."""
        row, stop = self._table.rows[0].tobytes(), envelope.start + self._table.length
        sync, end = row[envelope.start : envelope.first], row[stop - envelope.end_bytes : stop]
        checked = bool(self._checksum and self._checksum.starts)
        if sync and end not in USUAL_ENDS and not checked:
            end = b""
        if sync and not checked and self._recurs(sync, envelope):
            # The fixed bytes that follow make it surer, but for any that may be the top of a counter or a clock.
            unused = {at for at in unused if all((ramp.at - at) % self._table.length > 3 for ramp in self._ramps)}
            sync += bytes(row[at] for at in takewhile(lambda at: at in unused and row[at], range(envelope.first, stop)))
            end = row[stop - envelope.end_bytes : stop]
        return {"sync": sync.hex(" ").upper(), "end": end.hex(" ").upper()}

    def _recurs(self, sync: bytes, envelope: Envelope) -> bool:
        """Whether values often hold the sync bytes too."""
        rest = self._table.rows[:, envelope.start + 1 : envelope.start + self._table.length]
        return bool(np.mean([sync in row.tobytes() for row in rest]) > COMMON_SYNC_SHARE)

    def _unused(self, parse: Parse, envelope: Envelope) -> set[int]:
        used = {
            (placed.at_bit + sample * placed.step_bits + bit) // 8
            for placed in parse.fields
            for sample in range(placed.samples)
            for bit in range(placed.format.bits)
        }
        return {at for at in range(envelope.first, envelope.stop) if self._table.constant[at] and at not in used}

    def _widened(self, ramp: Ramp, parse: Parse, envelope: Envelope) -> Ramp:
        """A time stamp is recorded, so it takes in the bytes above it that have not begun to count."""
        unused = self._unused(parse, envelope)
        for size in (4, 2):
            for order in ("little", "big") if ramp.size == 1 else (ramp.byte_order,):
                at = ramp.at if order == "little" else ramp.at + ramp.size - size
                if size > ramp.size and set(range(at, at + size)) - set(range(ramp.at, ramp.at + ramp.size)) <= unused:
                    return ramp._replace(at=at, size=size, byte_order=order)
        return ramp


def _with_values(layout: PacketLayout, fields: list[BitField], counter: Ramp | None) -> PacketLayout:
    """In the plain settings where they can say it, since those are easier to read and to change."""
    first, samples = fields[0], layout.samples_per_frame
    at, bits = first.runs[0].at_bit, first.bits
    layout = replace(layout, columns=len(fields))
    if counter:
        wrap = counter.modulus if counter.modulus < 256**counter.size else 0
        if counter.at < min(field.start_byte for field in fields) and (
            counter.size == 1 or counter.byte_order == layout.byte_order
        ):
            layout = replace(layout, skip_before_counter=counter.at - layout.counter_at, counter_bytes=counter.size)
        else:
            layout = replace(layout, counter_field=str(bit_field(_placed(counter, counter.at), False, 0)))
        layout = replace(layout, counter_wrap=wrap, counter_counts="frames" if counter.step == 1 else "samples")
    for interleaved, apart, step in ((True, bits, bits * len(fields)), (False, bits * samples, bits)):
        runs = [(first.runs[0]._replace(at_bit=at + column * apart),) for column in range(len(fields))]
        if not (bits % 8 or at % 8) and fields == [BitField(first.kind, run, step * (samples > 1)) for run in runs]:
            return replace(
                layout,
                skip_before_samples=at // 8 - layout.samples_at,
                sample_bytes=bits // 8,
                sample_type={"u": "unsigned", "s": "signed", "f": "float"}[first.kind],
                interleaved=interleaved,
            )
    return replace(layout, fields=", ".join(map(str, fields)))
