"""From a sensor's bytes and their arrival times to the ways in which they can be read."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from app.acquisition.clock import fit_clock
from app.acquisition.devices.described import DescribedSettings
from app.acquisition.devices.link import Chunk
from app.acquisition.probe.frames import binary_readings
from app.acquisition.probe.framing import find_frames, unstuffed
from app.acquisition.probe.lines import looks_like_text, text_reading
from app.acquisition.probe.reading import RIVAL_BITS, Decoded, Reading, Unsettled, WireColumn, decode, joined
from app.acquisition.probe.series import interleaved_count, is_signal
from app.acquisition.rig import load_rig
from app.acquisition.wire.layout import PacketLayout
from app.paths import resource
from app.text import tr

USUAL_RATES_HZ = np.array(
    [10, 20, 25, 30, 32, 40, 50, 60, 62.5, 64, 75, 80, 100, 120, 125, 128, 130, 150, 160, 200, 240, 250, 256, 300,
     320, 360, 400, 500, 512, 600, 750, 800, 860, 1000, 1024, 1600, 2000, 2048, 2500, 3200, 4000, 5000, 8000, 10000]
)  # fmt: skip
RATE_TOLERANCE = 0.005  # as far as a ceramic resonator is off
STAMP_TOLERANCE = 0.05
TICKS_PER_S = {"s": 1.0, "ms": 1e3, "us": 1e6}
SETTLING_S = 0.5  # what arrives sooner may have waited in a buffer
LONE_BIT_SHARE = 0.08  # of the bytes
NOTED_DAMAGE, MOST_DAMAGE = 0.002, 0.1


def infer(chunks: Sequence[Chunk], packets: bool = False) -> list[Reading]:
    """The best reading, and any rival not ruled out. `packets`: the chunks are notifications. Raises `Unsettled`."""
    best, *rivals = _oximeter(chunks) or _described(chunks, packets)
    readings = [_timed(best, decode(best.layout, chunks))]
    with suppress(Unsettled):  # which rules the rival out
        readings += [_timed(rival, decode(rival.layout, chunks)) for rival in rivals]
    return readings


def must_choose(readings: Sequence[Reading]) -> bool:
    """Whether the best is too little ahead to be taken without asking."""
    return any(rival.behind_bits <= RIVAL_BITS for rival in readings[1:])


def has_structure(chunks: Sequence[Chunk]) -> bool:
    """A quick look, which the bytes of a wrong baud rate mostly fail."""
    if looks_like_text(data := joined(chunks)):
        return True
    # Read at twice its baud rate or more, no bit stands alone between two of the other kind.
    changes = np.frombuffer(data, np.uint8) ^ np.frombuffer(data, np.uint8) >> 1
    if np.mean(changes & changes >> 1 & 0x3F > 0) < LONE_BIT_SHARE:
        return False
    stuffing, frames = unstuffed(chunks)
    table = find_frames(frames, stuffing != "none")
    return bool(table and (table.constant.any() or table.delimited or table.aligned or table.length == 1))


def is_proven(reading: Reading) -> bool:
    """Whether it has something that the bytes of a wrong baud rate would not keep up."""
    layout = reading.layout
    return layout.format == "text" or layout.has_counter or layout.checksum != "none"


def still_fits(reading: Reading, chunks: Sequence[Chunk]) -> bool:
    frames = decode(reading.layout, chunks).values.shape[1] / reading.layout.frame_samples
    return frames > 0 and (frames + 2) * reading.layout.frame_bytes > 0.8 * len(joined(chunks))


def _described(chunks: Sequence[Chunk], packets: bool) -> list[Reading]:
    if not looks_like_text(joined(chunks)):
        return binary_readings(chunks, packets)
    try:
        return [text_reading(chunks, packets)]
    except Unsettled as as_text:
        if sum(map(joined(chunks).count, b"0123456789")) > len(joined(chunks)) / 5:
            raise
        try:  # bytes that are printable by chance
            return binary_readings(chunks, packets)
        except Unsettled:
            raise as_text from None


def _oximeter(chunks: Sequence[Chunk]) -> list[Reading]:
    """BerryMed's bit fields cannot be found by smoothness, but its frames are easily recognised."""
    (device,) = load_rig(resource("rigs", "berrymed.toml")).devices
    assert isinstance(device, DescribedSettings)
    data = joined(chunks)[-2000:]
    wave, bpm, saturation = decode(device.layout, [Chunk(data, 0.0)]).values
    fits = len(wave) * device.layout.frame_bytes > max(100, 0.95 * len(data)) and wave.max() <= 100
    if not fits or any(np.any(x < 25) or np.sum(np.abs(np.diff(x)) > 0) > len(x) / 10 for x in (bpm, saturation)):
        return []
    if np.any(saturation > 100) or not (is_signal(wave) or np.isnan(saturation).any()):
        return []
    return [Reading(device.layout, tuple(WireColumn(channel.name, channel.unit) for channel in device.channels))]


def _timed(reading: Reading, decoded: Decoded) -> Reading:
    layout, notes = reading.layout, list(reading.notes)
    frames = decoded.values.shape[1] / layout.frame_samples
    damage = decoded.damaged_frames / max(1, frames + decoded.damaged_frames)
    if not frames or (damage > MOST_DAMAGE and layout.format == "binary"):
        raise Unsettled(tr("The frames vary in length, or many are damaged. Send frames of one fixed length."))
    if damage > NOTED_DAMAGE:
        notes.append(
            tr("{percent:.1f} % of the data did not fit, and would be recorded as gaps.", percent=100 * damage)
        )
    if not layout.has_counter:
        notes.append(tr("There is no counter, so lost samples cannot be seen."))
    (rate_hz, doubt), columns = _arrival_rate_hz(layout, decoded), list(reading.columns)
    for row, column in enumerate(columns):
        if column.ramp and row + 1 != layout.counter_column:
            unit, rate_hz = _by_stamps(decoded.values[row, :: layout.frame_samples], layout.frame_samples, rate_hz)
            columns[row] = column._replace(unit=unit or column.unit)
    usual_hz = USUAL_RATES_HZ[np.argmin(np.abs(np.log(USUAL_RATES_HZ / rate_hz)))]
    rate_hz = float(usual_hz) if abs(usual_hz / rate_hz - 1) < RATE_TOLERANCE + doubt else float(f"{rate_hz:.4g}")
    signals = [x for x, column in zip(decoded.values, columns, strict=True) if not column.ramp]
    notes += _turn_taking(signals[0], rate_hz) if len(signals) == 1 else []
    return replace(reading, columns=tuple(columns), notes=tuple(notes), rate_hz=rate_hz, values=decoded.values)


def _turn_taking(x: np.ndarray, rate_hz: float) -> list[str]:
    """Signals that take turns with nothing to tell them apart would be recorded as one. Mains hum looks the same."""
    if (count := interleaved_count(x)) == 1:
        return []
    turns = [np.nanquantile(x[turn::count], (0.1, 0.9)) for turn in range(count)]
    apart = np.ptp(np.mean(turns, axis=1)) > 2 * np.ptp(turns, axis=1).max()
    cycles = np.array([50, 60]) * count / rate_hz
    if (apart and count < 4) or not np.any((np.abs(cycles - np.round(cycles)) < 0.03) & (cycles > 0.5)):
        raise Unsettled(tr("Several signals seem to take turns, with nothing to tell them apart. Label each one."))
    return [tr("The signal repeats every {count} samples: mains hum, or several signals in turn.", count=count)]


def _arrival_rate_hz(layout: PacketLayout, decoded: Decoded) -> tuple[float, float]:
    """Also the share by which it may be off: two standard errors."""
    frames = decoded.frames * (1 + decoded.damaged_frames / decoded.frames[-1])
    if len(decoded.counters):
        steps = np.diff(decoded.counters) % layout.counter_modulus / layout.counter_step
        steps[(steps > 50) | (steps < 1)] = 1  # a restart, and no loss
        frames = np.concatenate([[1], 1 + np.cumsum(steps)])[decoded.frames - 1]
    settled = decoded.arrival_s > decoded.arrival_s[0] + SETTLING_S
    samples, arrival_s = frames[settled] * layout.frame_samples, decoded.arrival_s[settled]
    if len(samples) < 4 or not np.ptp(arrival_s):
        raise Unsettled(tr("The sensor sent too little to measure its rate. Make it send without pause."))
    half = len(samples) // 2
    rough_hz = float(np.median((samples[-half:] - samples[:half]) / (arrival_s[-half:] - arrival_s[:half] + 1e-9)))
    # The clock goes by the most punctual arrivals, which can be too few in so short a time.
    line = np.polyfit(samples, arrival_s, 1)
    rates_hz = rough_hz, fit_clock(samples, arrival_s, rough_hz).rate_hz, 1 / line[0]
    scatter = np.std(arrival_s - np.polyval(line, samples)) / np.std(arrival_s)
    return float(np.median(rates_hz)), float(2 * scatter / np.sqrt(len(samples)))


def _by_stamps(stamps: np.ndarray, frame_samples: int, rate_hz: float) -> tuple[str, float]:
    """The unit of a time stamp, and the rate by it. The arrivals only have to tell milliseconds from microseconds."""
    steps = np.diff(stamps)
    steps = steps[(steps >= 0) & (steps <= 1.6 * np.median(steps) + 1)]
    for unit, ticks in TICKS_PER_S.items():
        if steps.any() and abs((stamped_hz := ticks * frame_samples / steps.mean()) / rate_hz - 1) < STAMP_TOLERANCE:
            return unit, float(stamped_hz)
    return "", rate_hz
