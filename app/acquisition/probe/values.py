"""How well some bytes of a frame read as a value. Costs are in bits: the shortest description wins.

A cost has two parts. One is the room that the values take once each is predicted from those before it, which is
small for a smooth signal. The other is how unusual such a value would be in firmware, as minus log2 of its odds.
"""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from app.acquisition.probe.framing import FrameTable
from app.acquisition.probe.series import counter_rule, counts_exactly, is_time_stamp
from app.acquisition.wire.bit_fields import BitField, BitRun

ORDERS = ("little", "big")
SCORED_BYTES, SCORED_RUNS = 12_000, 6
# The predictor is crude, so its verdict counts as this many bytes of evidence, however many were heard.
EVIDENCE_BYTES, FEWEST_EVIDENCE_FRAMES = 300, 3
JUMP_COST, MOST_JUMPS = 5.0, 3
CONSTANT_COST = 9.0  # a channel that never changes
CONSTANT_LOW_BYTE_COST = 8.0
ALTERNATION_BITS = 0.2  # a sample: two or three channels of one shape look like hum at that stride, and are likelier
MAINS_HZ, HUM_S, HUM_SHARE = (50, 60), 0.2, 0.4  # hum is taken out once it makes this share of the steps' power
FLOAT_COST, FLOAT_RANGE = -4.5, (1e-12, 1e9)
SIGNED_AT, UNSIGNED_AT = 1.02, 0.82  # of full scale: the levels at which a set top bit is surely a sign, or none
UNSIGNED_ODDS = 3  # of a value that has stayed above zero, since most signed ones would have crossed it
PROVEN_SIGN_BITS, PROVING_JUMP_RATIO = 20.0, 5


class ValueFormat(NamedTuple):
    kind: str  # "int", "float" or "septets": two bytes of seven bits each
    bits: int  # that it takes up
    byte_order: str


class Placed(NamedTuple):
    format: ValueFormat
    at_bit: int  # in a row of the table
    step_bits: int = 0
    samples: int = 1


class Ramp(NamedTuple):
    """A counter or a time stamp, as far as its bytes were seen to change."""

    at: int
    size: int
    byte_order: str
    step: int  # 0 unless it is exact
    modulus: int
    mean_step: float = 0.0


def top_byte_cost(byte: int) -> float:
    """Converters give small numbers, or numbers around zero or mid-scale, more often than any others."""
    classes = ((0, 0, -5.5), (1, 3, -3.5), (4, 15, -1.5), (0x7C, 0x83, -2.0), (0xF8, 0xFE, -1.0), (0xFF, 0xFF, -4.0))
    return next((cost for low, high, cost in classes if low <= byte <= high), 1.3)


def _wrapped(x: np.ndarray, bits: int) -> np.ndarray:
    half = 1 << bits - 1
    return ((x + half) & 2 * half - 1) - half


def _coded_bits(residual: np.ndarray, unit_exponent: np.ndarray | int = 0) -> float:
    """For each value: its size class, by the entropy of the classes, and then its sign and digits."""
    if not len(residual):
        return math.inf
    size, moves = np.maximum(np.frexp(residual)[1], unit_exponent), residual != 0
    counts = np.bincount((size + 200) * moves)
    shares = counts[counts > 0] / len(residual)
    return float(((size - unit_exponent) * moves).sum() / len(residual) - shares @ np.log2(shares))


class Words:
    """Reads a value of any format from every row."""

    def __init__(self, table: FrameTable) -> None:
        self.table = table
        padded = np.pad(table.rows, ((0, 0), (0, 4))).astype(np.int64)
        shifted = [padded[:, byte : byte + table.rows.shape[1]] for byte in range(5)]
        self._words = {
            "little": sum(part << 8 * byte for byte, part in enumerate(shifted)),
            "big": sum(part << 8 * (4 - byte) for byte, part in enumerate(shifted)),
        }

    def unsigned(self, placed: Placed) -> np.ndarray:
        _, bits, order = placed.format
        at = placed.at_bit + placed.step_bits * np.arange(placed.samples)
        shift = at % 8 if order == "little" else 40 - bits - at % 8
        return (np.asarray(self._words[order])[:, at // 8] >> shift & (1 << bits) - 1).ravel()

    def follows(self, samples: int) -> np.ndarray:
        """For each step between neighbouring samples, whether nothing was lost in it."""
        follows = np.ones((len(self.table.rows), samples), bool)
        follows[:, 0] = self.table.follows
        return follows.ravel()[1:]

    def jumps(self, placed: Placed) -> tuple[int, int]:
        """How often the value crosses more than half of its range in a step: if unsigned, and if signed."""
        x, bits, follows = self.unsigned(placed), placed.format.bits, self.follows(placed.samples)
        unsigned, signed = (int(np.sum(abs(np.diff(y)[follows]) > 1 << bits - 1)) for y in (x, _wrapped(x, bits)))
        return unsigned, signed

    def signed_odds(self, placed: Placed) -> float:
        """In bits. Where the two readings agree so far, the boundary that the signal is nearer to decides."""
        unsigned, signed = self.jumps(placed)
        if unsigned != signed and max(unsigned, signed) < PROVING_JUMP_RATIO * min(unsigned, signed):
            return math.log2(unsigned / signed)  # a tall spike leaps that far under either reading
        if unsigned != signed:
            return math.copysign(PROVEN_SIGN_BITS, unsigned - signed)
        share = self.unsigned(placed) / 2**placed.format.bits
        if share.max() < 0.5:
            nearer_zero = UNSIGNED_ODDS * share.min() < 0.5 - share.max()
            return 0.1 if nearer_zero and (placed.format.bits > 8 or share.max() < 0.25) else -2.0
        return float(np.interp(share.mean(), (UNSIGNED_AT, SIGNED_AT), (-3, 3)))


def bit_field(placed: Placed, signed: bool, start: int) -> BitField:
    """`start` is the column at which the frame begins."""
    (kind, bits, order), at_bit = placed.format, placed.at_bit - 8 * start
    runs: tuple[BitRun, ...] = (BitRun(at_bit, bits, order if bits != 8 else ""),)
    if kind == "septets":
        runs = (BitRun(at_bit, 7, "little"), BitRun(at_bit + 8, 7, "little"))[:: 1 if order == "big" else -1]
    return BitField("f" if kind == "float" else "s" if signed else "u", runs, placed.step_bits)


class Scorer:
    def __init__(self, table: FrameTable, ramps: list[Ramp]) -> None:
        self._frame_s = table.frame_s
        self.counted = {ramp.step for ramp in ramps if not _is_clock(ramp, table.frame_s)}  # samples in a frame
        count = len(table.rows)
        run = max(4, SCORED_BYTES // table.length // SCORED_RUNS)
        self._words = Words(table.kept(np.arange(count) % max(run, count // SCORED_RUNS) < run))
        self._length_bits = 8 * table.length
        self.frames = max(FEWEST_EVIDENCE_FRAMES, EVIDENCE_BYTES / table.length)
        self._follows = cache(self._words.follows)
        self._cached = cache(self._cost)

    def cost(self, placed: Placed) -> float:
        format, at_bit, step_bits, samples = placed
        return self._cached(Placed(format, at_bit % self._length_bits, step_bits, samples))

    def is_noise(self, column: int) -> bool:
        steps = np.diff(self._words.table.rows[:, column]).view(np.int8).astype(int)
        return bool(np.mean(np.abs(steps) > 64) > 0.3 and np.mean(np.abs(_wrapped(np.diff(steps), 8)) > 64) > 0.3)

    def _cost(self, placed: Placed) -> float:
        kind, bits, _ = placed.format
        x, follows = self._words.unsigned(placed), self._follows(placed.samples)
        if kind == "septets":
            if np.ptp(x & 0x8080) or not np.ptp(x >> 8):
                return math.inf
            x, bits = (x >> 8 & 0x7F) << 7 | x & 0x7F, 14
        coded, prior = _float_costs(x, follows) if kind == "float" else _integer_costs(x, bits, follows)
        if placed.samples > 1 and 0 < coded < math.inf:
            coded = min(coded, _bits_without_hum(_wrapped(np.diff(x), bits), placed.samples / self._frame_s))
        if 1 < placed.samples <= 3 and placed.samples not in self.counted and _is_uneven(x, placed.samples):
            return math.inf
        return coded * placed.samples * self.frames + prior


def _bits_without_hum(steps: np.ndarray, rate_hz: float) -> float:
    """Under mains hum a signal is smoother at a stride of some samples, and would pass for several channels."""
    size = max(12, round(HUM_S * rate_hz))
    blocks = steps[: len(steps) // size * size].reshape(-1, size).astype(float)
    best, power = math.inf, np.vdot(blocks, blocks)
    for period in (*(rate_hz / mains_hz for mains_hz in MAINS_HZ), 2):
        waves = _unit_waves(period, size)
        hum = blocks @ waves.T
        if period > 1.5 and np.vdot(hum, hum) > HUM_SHARE * power:
            rest = blocks - hum @ waves
            bits = min(_coded_bits(np.round(residual)) for residual in (rest.ravel(), np.diff(rest).ravel()))
            best = min(best, bits + ALTERNATION_BITS * (period < 3.1 and abs(period - round(period)) < 0.1))
    return best


@lru_cache(maxsize=256)
def _unit_waves(period: float, size: int) -> np.ndarray:
    """Orthonormal rows that span the sine waves of this period."""
    angles = 2 * np.pi / period * np.arange(size)
    _, weights, waves = np.linalg.svd([np.cos(angles), np.sin(angles)], full_matrices=False)
    return waves[weights > 1e-3]


def _is_uneven(x: np.ndarray, samples: int) -> bool:
    """Channels that are nearly equal pass for samples of one, but the steps then differ from place to place."""
    sizes = np.log2(1 + np.abs(np.diff(x)[samples - 1 :])).reshape(-1, samples).mean(axis=0)
    return len(x) > 30 * samples and bool(np.ptp(sizes) > min(max(1.2, 0.3 * sizes.max()), 0.7 * sizes.max() + 0.02))


def _integer_costs(x: np.ndarray, bits: int, follows: np.ndarray) -> tuple[float, float]:
    """The bits that a sample takes, and the cost of what is unusual about the value."""
    changing = int(np.bitwise_or.reduce(x ^ x[0]))
    if not changing:
        return 0.0, CONSTANT_COST - (0 if x[0] else bits - 2)
    unused = (changing & -changing).bit_length() - 1
    plain_steps = np.diff(x)
    steps = _wrapped(plain_steps, bits)
    residuals = steps[follows], np.diff(steps)[follows[1:] & follows[:-1]], _wrapped(x - x[len(x) // 2], bits)
    coded = min(bits - unused, *(_coded_bits(residual >> unused) for residual in residuals))
    as_signed = _wrapped(x, bits)
    jumps = min(int(np.count_nonzero((each != steps)[follows])) for each in (plain_steps, np.diff(as_signed)))
    sizes = np.abs(residuals[0])
    for low_bits in range(8, bits, 8):  # a signal welded to a flag: the low part is calm while the whole leaps
        leaps = int(np.count_nonzero(sizes > 1 << low_bits - 1))
        if leaps and unused < low_bits and np.abs(_wrapped(sizes, low_bits)).max() < 1 << low_bits - 2:
            jumps += leaps
    level = _level_cost(x, bits, changing, unused)
    if np.ptp(residuals[2]) == 1 and (bits > 8 or changing > 1):  # the sign or the carry of a wider value
        level = max(level, CONSTANT_COST)
    return coded, JUMP_COST * min(jumps, MOST_JUMPS) + level


def _level_cost(x: np.ndarray, bits: int, changing: int, unused: int) -> float:
    if bits <= 8:
        return 0.0
    cost = sum(CONSTANT_LOW_BYTE_COST if x[0] >> 8 * byte & 0xFF else -3 * (bits == 32) for byte in range(unused // 8))
    middle = int(np.partition(x, len(x) // 2)[len(x) // 2])
    top = middle >> bits - 8
    cost += top_byte_cost(top)
    if changing >> bits - 8:
        return cost
    if top in (0, 0xFF):
        return cost + (top_byte_cost(middle >> bits - 16 & 0xFF) / 2 if bits >= 24 else 0)
    # Had the lower bytes been part of a wider value, they would probably have carried into it.
    lower_bits = (changing.bit_length() + 7) // 8 * 8
    return cost + 1 - math.log2(1 - np.ptp(x) / 2**lower_bits) + 2 * max(0, (bits - lower_bits) // 8 - 1)


def _float_costs(words: np.ndarray, follows: np.ndarray) -> tuple[float, float]:
    exponents = (words >> 23 & 0xFF) - 127
    usable = (exponents > math.log2(FLOAT_RANGE[0])) & (exponents < math.log2(FLOAT_RANGE[1]))
    # Near a crossing of zero a computed value can be tiny, and a sensor may send NaN for no value.
    if np.mean(usable | (words << 1 & 0xFFFFFFFF == 0) | (exponents == 128)) < 0.98 or not usable.any():
        return math.inf, 0.0
    x = np.where(usable, words, 0).astype(np.uint32).view(np.float32).astype(float)
    if not np.ptp(x):
        return 0.0, CONSTANT_COST + FLOAT_COST
    mantissas = words[usable] | 1 << 23
    finest = int((exponents[usable] - 24 + np.frexp(mantissas & -mantissas)[1]).min())
    unit = np.maximum(np.where(usable, exponents - 23, finest), finest)
    steps, both = np.diff(x), follows[1:] & follows[:-1]
    coded = min(
        _coded_bits(steps[follows], unit[1:][follows]),
        _coded_bits(np.diff(steps)[both], unit[2:][both]),
        _coded_bits(x - np.median(x), unit),
    )
    patterned = 1 < len(np.unique(words & 0xFF)) < min(128, len(words) / 3)  # the low byte would pass for a value
    if patterned and (counts := _in_counts(x, steps)) is not None:
        coded = min(coded, _coded_bits(counts[follows]), _coded_bits(np.diff(counts)[both]))
    zero_bytes = sum(not np.any(words & (1 << bits) - 1) for bits in (8, 16))
    fixed_bytes = sum(not np.ptp(words >> bits) for bits in (8, 16))  # a float seldom varies as little as that
    return coded, FLOAT_COST - 5 * zero_bytes + 9 * fixed_bytes


def _in_counts(x: np.ndarray, steps: np.ndarray) -> np.ndarray | None:
    """The steps in whole counts, if these are a converter's counts times a factor: the low bytes then say nothing."""
    gaps = np.diff(np.unique(x))
    if len(gaps) < 20 or (least := gaps.min()) < 4 * np.spacing(np.float32(np.abs(x).max())):
        return None
    count = gaps[gaps < 1.5 * least].mean()
    near = gaps[gaps < 30 * count] / count
    return np.round(steps / count) if len(near) >= 10 and np.abs(near - np.round(near)).max() < 0.25 else None


def _is_clock(ramp: Ramp, frame_s: float) -> bool:
    return any(0.85 < ramp.mean_step / frame_s / ticks_per_s < 1.18 for ticks_per_s in (1e3, 1e6))


def find_ramps(words: Words, free: np.ndarray) -> list[Ramp]:
    """Counters and time stamps among the `free` columns of one frame."""
    table, found = words.table, []
    length, free = table.length, np.tile(free, 2) & ~table.constant
    for at in np.flatnonzero(free[:length]).tolist():
        for size, order in ((1, "little"), *((size, order) for size in (2, 3, 4) for order in ORDERS)):
            if size <= length and free[at : at + size].all() and (ramp := _ramp(words, at, size, order)):
                found.append(ramp)

    def doubt(ramp: Ramp) -> tuple[bool, int, bool, int, int]:
        # A clock with any byte put below it is still a clock, so go by its pace.
        ticks_per_s = ramp.mean_step / table.frame_s
        return (
            ramp.step != 1,
            -ramp.size * _is_clock(ramp, table.frame_s),
            not ramp.step,
            round(abs(math.log(ticks_per_s / 32768, 256))),
            -ramp.size,
        )

    ramps: list[Ramp] = []
    for ramp in sorted(found, key=doubt):
        columns = np.arange(ramp.at, ramp.at + ramp.size) % length
        if free[columns].all():
            ramps.append(ramp)
            free[columns] = False
    # One in each sample of the frame is a column like any other.
    return ramps if len(ramps) < 2 or len({(ramp.size, ramp.step) for ramp in ramps}) > 1 else []


def _ramp(words: Words, at: int, size: int, order: str) -> Ramp | None:
    x, modulus = words.unsigned(Placed(ValueFormat("int", 8 * size, order), 8 * at)), 256**size
    steps = (np.diff(x) % modulus)[words.table.follows[1:]]
    if len(steps) < 4 or not np.quantile(steps, 0.8):
        return None
    if size > 1:
        # The top byte belongs only if it moves when the bytes below it carry, and at no other time.
        lower = modulus // 256
        astray = np.mean(steps // lower != np.median(steps // lower))
        carries = np.mean(np.diff(x % lower) < 0)
        if np.median(steps) < lower / 2 and astray > min(0.25 * carries, 0.02):
            return None
    if (rule := counter_rule(x, modulus)) and (rule[0] < modulus / 4 or size == 1):
        if rule[0] % 256 == 0:  # a counter with another byte below it
            return None
        return Ramp(at, size, order, rule[0] if counts_exactly(x, *rule) else 0, rule[1], rule[0])
    if size > 1 and np.median(steps) < modulus / 4 and is_time_stamp(_wrapped(steps, 8 * size)):
        return Ramp(at, size, order, 0, modulus, float(np.mean(steps[steps <= 2 * np.median(steps) + 1])))
    return None
