"""Seeded random home-made sensors. Their encoders share no code with the decoders."""

import binascii
import operator
import struct
from dataclasses import dataclass
from functools import cache, reduce
from itertools import product

import numpy as np

from app.acquisition.devices.link import Chunk
from tests.shared import SHARED

DATASETS = ("bidmc", "capnobase", "mitdb", "physiokit", "spc2015", "vhd_scg", "bcgheart_bed")
HEARD_S, RECORDED_S = 6, 20


def _crc(data, width, polynomial, start, reflected):
    crc = start
    for byte in data:
        crc ^= byte if reflected else byte << width - 8
        for _ in range(8):
            if reflected:
                crc = crc >> 1 ^ (polynomial if crc & 1 else 0)
            else:
                crc = (crc << 1 ^ (polynomial if crc >> width - 1 else 0)) % 2**width
    return crc


CHECKS = {
    "sum": (1, lambda data: sum(data) % 256),
    "negated": (1, lambda data: -sum(data) % 256),
    "xor": (1, lambda data: reduce(operator.xor, data)),
    "crc8": (1, lambda data: _crc(data, 8, 0x07, 0, False)),
    "maxim": (1, lambda data: _crc(data, 8, 0x8C, 0, True)),
    "unlisted": (1, lambda data: _crc(data, 8, 0x9B, 0x33, False)),
    "sum16": (2, lambda data: sum(data) % 65536),
    "ccitt": (2, lambda data: binascii.crc_hqx(data, 0xFFFF)),
    "modbus": (2, lambda data: _crc(data, 16, 0xA001, 0xFFFF, True)),
    "crc32": (4, binascii.crc32),
}
FORMATS = (*[("u", 16), ("s", 16)] * 3, *product("us", (8, 24, 32)), ("u", 12), ("f", 32))
BANNERS = (
    b"",
    b"",
    b"MAX30102 found at 0x57\r\nSample rate 100\r\n",
    b"\xfe\x00\x9cets Jun  8 2016 00:22:57\r\nready\r\n",
)


@dataclass
class Sensor:
    about: str
    frames: list[bytes]
    values: np.ndarray  # (channels, samples)
    rate_hz: float
    packets: bool = False  # over Bluetooth
    whole: bool = False  # a notification for each frame
    banner: bytes = b""

    def chunks(self, random, seconds, first_s=0):
        """As a link would deliver them, starting in mid-frame unless the device has just booted."""
        frame_s = self.values.shape[1] / len(self.frames) / self.rate_hz
        frames = self.frames[int(first_s / frame_s) :][: int(seconds / frame_s)]
        done_s = frame_s * np.arange(1, len(frames) + 1)
        if self.whole:
            return [
                Chunk(frame, t + random.uniform(0, min(0.02, frame_s))) for frame, t in zip(frames, done_s, strict=True)
            ]
        data = self.banner + b"".join(frames)
        stops = len(self.banner) + np.cumsum([len(frame) for frame in frames])
        at, chunks, trickles = 0 if self.banner else int(random.integers(len(frames[0]))), [], random.random() < 0.5
        for time_s in np.cumsum(random.uniform(0.005, 0.03, int(seconds * 50))):
            stop = int(np.interp(time_s, done_s, stops) if trickles else [0, *stops][np.searchsorted(done_s, time_s)])
            while at < stop:
                size = min(20, stop - at) if self.packets else stop - at
                chunks.append(Chunk(data[at : at + size], time_s))
                at += size
        return chunks


@cache
def _corpus_signals(path):
    with np.load(path) as stored:
        return [(stored[name], float(stored[name + "_fs"])) for name in stored if name + "_fs" in stored]


def corpus_signal(random, rate_hz, count):
    """From 0 to 1."""
    while True:
        paths = sorted((SHARED / "corpus" / random.choice(DATASETS)).glob("*.npz"))
        signals = _corpus_signals(paths[random.integers(len(paths))])
        x, own_hz = signals[random.integers(len(signals))]
        places = (random.uniform(0, 200) + np.arange(count) / rate_hz) * own_hz
        x = np.interp(places, np.arange(len(x)), x)
        if np.isfinite(x).all() and np.ptp(x[: count // 5]) > 0.1 * np.ptp(x) > 0:
            return (x - x.min()) / np.ptp(x)


def _pick(random, *options):
    return options[random.integers(len(options))]


def _quantised(random, x, kind, bits):
    if kind == "f":
        return np.float32(_pick(random, x * 3.3, (x - 0.4) * 2, np.round(x * 3000), 80_000 + 2000 * x)).astype(float)
    used = _pick(random, *{8: [8], 12: [12], 16: [10, 12, 12, 16, 16], 24: [18, 24, 24], 32: [18, 24, 32]}[bits])
    span = _pick(random, 0.9, 0.6, 0.3, 0.3 if bits == 8 else 0.08)
    middle = 0.5 + (1 - span) * random.uniform(-0.3, 0.3) * (span if kind == "s" else 1)
    return np.round((middle + span * (x - 0.5)) * (2**used - 1)) - (2 ** (used - 1) if kind == "s" else 0)


def _encoded(values, formats, order):
    if formats[0][1] == 12:
        ordered = values if order == "big" else values[::-1]
        return reduce(lambda whole, value: whole << 12 | int(value) % 4096, ordered, 0).to_bytes(
            len(values) * 3 // 2, order
        )
    return b"".join(
        struct.pack("<f" if order == "little" else ">f", value)
        if kind == "f"
        else int(value).to_bytes(bits // 8, order, signed=kind == "s")
        for value, (kind, bits) in zip(values, formats, strict=True)
    )


def binary_sensor(seed, signal=corpus_signal):
    random = np.random.default_rng(seed)

    def pick(*options):
        return _pick(random, *options)

    rate_hz, channels, samples = (
        pick(100, 125, 200, 250, 360, 500),
        pick(1, 1, 2, 2, 3, 4),
        pick(1, 1, 1, 2, 4, 5, 8, 10, 20),
    )
    formats = [pick(*FORMATS)] * channels
    if formats[0][1] == 12:
        samples += samples * channels % 2
    elif channels > 1 and random.random() < 0.1:
        formats[-1] = pick(("u", 16), ("s", 24), ("f", 32))
    blocks = len(set(formats)) == 1 and random.random() < 0.3
    order, packets = pick("little", "little", "big"), random.random() < 0.4
    whole = packets and random.random() < 0.5
    sync = bytes.fromhex(pick("AA55", "A55A", "FFFF", "A0", "7E", random.bytes(2).hex(), random.bytes(3).hex()))
    sync = b"" if whole and random.random() < 0.5 else sync
    end = bytes.fromhex(pick("", "", "", "", "0D0A", "0A", "C0", random.bytes(1).hex())) if sync else b""
    counter_bytes, step, counter_last = pick(0, 1, 1, 2, 2, 4), pick(1, 1, samples), random.random() < 0.15
    count_from, ticks_per_s, stamp_from = (
        pick(0, int(random.integers(2**32))),
        pick(0, 0, 0, 0, 1e3, 1e6),
        pick(0, 73.2),
    )
    check, check_order = pick(*[""] * 5, *CHECKS), pick(order, order, "little", "big")
    length, kind_byte, covers = random.random() < 0.25, pick(b"", b"", b"", b"", b"\x01", b"\x21"), pick(0, 1, 1, 2)
    count = RECORDED_S * rate_hz // samples * samples
    values = np.array([_quantised(random, signal(random, rate_hz, count), *format) for format in formats])
    frames = []
    for number, block in enumerate(values.reshape(channels, -1, samples).transpose(1, 0, 2)):
        payload = _encoded((block if blocks else block.T).ravel(), formats * samples, order)
        counter = ((count_from + number * step) % 256**counter_bytes).to_bytes(counter_bytes, order)
        time_s = stamp_from + number * samples / rate_hz + random.uniform(0, 1e-4)
        stamp = int(time_s * ticks_per_s).to_bytes(4, order) if ticks_per_s else b""
        header = sync + kind_byte + (bytes([len(payload) % 256]) if length else b"")
        header += stamp if counter_last else counter + stamp
        frame = header + payload + (counter if counter_last else b"")
        if check:
            size, function = CHECKS[check]
            frame += function(frame[(0, len(sync), len(header))[covers] :]).to_bytes(size, check_order)
        frames.append(frame + end)
    about = f"{formats} x{samples} {order} {blocks=} {counter_bytes=} {step=} {ticks_per_s=} {check} "
    about += frames[9][:32].hex(" ")
    return Sensor(about, frames, values, rate_hz, packets, whole, b"" if packets else pick(*BANNERS))


FORMS = (
    ("", "{value}", ",", ""), ("", "{value}", " ", ""), ("", "{value}", "\t", ""), ("", "{value}", "; ", ";"),
    ("", "{value:>8}", "", ""), ("", "{label}:{value}", ",", ""), ("", "{label}={value}", ", ", ""),
    ("", "{label}: {value}", "  ", ""), (" ", "{label}[{value}]", " ", ""), ("", "{label} = {value} mV", " | ", ""),
    ("{", '"{label}":{value}', ",", "}"), ("", ">{label}:{value}", "\n", ""), ("$PPG,", "{value}", ",", "*4F"),
    ("<", "{value}", ",", ">"), ("", "{label} {value}", " ", ""), ("Data: ", "{value}", ", ", ""),
)  # fmt: skip
LABELS = (("IR", "Red", "Avg BPM", "SpO2"), ("A0", "A1", "A2", "A3"), ("Sensor 1", "Sensor 2", "Sensor 3", "Sensor 4"),
          ("ecg", "ppg_raw", "acc x", "ch2_filtered"))  # fmt: skip
MESSAGES = ("No finger?", "Battery 87%", "# beat", "Temperature: 36.5 C", "-----", "")


def text_sensor(seed, signal=corpus_signal):
    random = np.random.default_rng(seed)

    def pick(*options):
        return _pick(random, *options)

    rate_hz, channels, (opening, cell, between, closing) = (
        pick(25, 50, 100, 125, 250, 360),
        pick(1, 2, 2, 3, 4),
        pick(*FORMS),
    )
    labels, ending, lead = list(pick(*LABELS)[:channels]), pick("\r\n", "\n"), pick("", "", "n", "millis", "t")
    scales = [pick((1023, 0, 0), (4095, -2048, 0), (3000, 90_000, 0), (3.3, 0, 3), (2, -1, 2)) for _ in labels]
    count, remark, chatty = RECORDED_S * rate_hz, pick("", "", " No finger?"), random.random() < 0.4
    values = np.array(
        [np.round(signal(random, rate_hz, count) * gain + offset, digits) for gain, offset, digits in scales]
    )
    frames, wrap = [], pick(256, 1000, 2**32)
    for number, sample in enumerate(values.T):
        cells = [(label, f"{value:.{scale[2]}f}") for label, value, scale in zip(labels, sample, scales, strict=True)]
        leads = {"n": number % wrap, "millis": 512 + 1000 * number // rate_hz, "t": f"{number / rate_hz:.3f}"}
        cells = [(lead, leads[lead]), *cells] if lead else cells
        line = opening + between.join(cell.format(label=label, value=value) for label, value in cells) + closing
        line += (remark if number // 70 % 3 == 0 else "") + ending
        frames.append((line + (pick(*MESSAGES) + ending if chatty and number % 61 == 7 else "")).encode())
    return Sensor(repr(frames[9]), frames, values, rate_hz, random.random() < 0.3, banner=pick(*BANNERS))


def is_exact(sensor, recorded):
    """Whether these are the signals that were sent, in order and in step, but for a little at either end."""
    count, lost = len(recorded[0]), sensor.values.shape[1] - len(recorded[0])
    return (len(recorded) == len(sensor.values) and 0 <= lost < count / 50) and any(
        np.allclose(recorded, sensor.values[:, at : at + count], rtol=1e-12, atol=1e-9) for at in range(lost + 1)
    )
