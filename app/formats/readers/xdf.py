"""XDF, as LabRecorder writes it: sampled streams become channels, and the others markers."""

import gzip
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
import pyxdf

from app.errors import Cancelled
from app.formats import limits
from app.formats.parsed_file import ParsedFile
from app.formats.roles import guess_role, mentions
from app.formats.tables.interval_columns import add_series
from app.formats.tables.intervals import BeatList, at_stamps, likely_scale_s, names_intervals
from app.formats.timing import RowTiming, from_stamps
from app.progress import Progress
from app.session.channel import ChannelInfo, Clock
from app.text import tr

JITTER_S = 1.0  # the stamps of a chunk are counted back from its arrival, so chunks may overlap by this much


class _Stop(BaseException):
    """Carries a cancellation past pyxdf, which takes every Exception for damage and reads on."""


class _DamageReport(logging.Handler):
    def __init__(self, parsed: ParsedFile) -> None:
        super().__init__(logging.ERROR)
        self._parsed = parsed

    def emit(self, _record: logging.LogRecord) -> None:
        self._parsed.notice(tr("Parts of the file are damaged or cut short, and were skipped."))


@contextmanager
def _reporting_damage(parsed: ParsedFile) -> Iterator[None]:
    handler, logger = _DamageReport(parsed), logging.getLogger("pyxdf")
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


def _load(parsed: ParsedFile, progress: Progress) -> list[dict[str, Any]]:
    size_bytes = parsed.path.stat().st_size
    limits.check_bytes(size_bytes, limits.MAX_IN_MEMORY_BYTES)
    with parsed.path.open("rb") as raw, _reporting_damage(parsed):

        def on_chunk(values: Any, stamps: Any, header: Any, _stream: int) -> tuple[Any, Any, Any]:
            try:
                progress(0.9 * raw.tell() / size_bytes)
            except Cancelled:
                raise _Stop from None
            return values, stamps, header

        file = gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(b"\x1f\x8b") else raw
        try:
            # pyxdf's own smoothing would spread a loss of under a second over the whole stream.
            return pyxdf.load_xdf(file, on_chunk=on_chunk, dejitter_timestamps=False)[0]
        except _Stop:
            raise Cancelled from None


def _field(node: Any, *path: str) -> Any:
    """XML as pyxdf gives it: every element is a list."""
    with suppress(KeyError, IndexError, TypeError):
        for name in path:
            node = node[name][0]
        return node or ""
    return ""


def read(parsed: ParsedFile, progress: Progress) -> None:
    for stream in _load(parsed, progress):
        info, stamps_s, values = stream["info"], stream["time_stamps"], stream["time_series"]
        name, nominal_hz = _field(info, "name"), float(_field(info, "nominal_srate") or 0)
        if not len(stamps_s):
            parsed.add(ChannelInfo(name), [], Clock.uniform(1))
        elif _field(info, "channel_format") == "string":
            for time_s, texts in zip(stamps_s, values, strict=True):
                parsed.mark(time_s, " ".join(texts))
        elif found := _as_intervals(name, _field(info, "type"), values, stamps_s):
            add_series(parsed, name, found)
        elif _holds_events(_field(info, "type"), stamps_s, nominal_hz):
            if nominal_hz > 0:
                parsed.notice(
                    tr("{name} claims {rate:g} Hz but holds events, which became markers.", name=name, rate=nominal_hz)
                )
            for time_s, numbers in zip(stamps_s, values, strict=True):
                parsed.mark(time_s, " ".join([name, *(f"{number:g}" for number in numbers)]))
        else:
            _add_stream(parsed, info, values, stamps_s, nominal_hz)


def _as_intervals(name: str, kind: str, values: np.ndarray, stamps_s: np.ndarray) -> BeatList | None:
    scale_s = values.shape[1] == 1 and names_intervals(f"{name} {kind}") and likely_scale_s(values[:, 0])
    return at_stamps(values[:, 0].astype(float) * scale_s, stamps_s) if scale_s else None


def _holds_events(kind: str, stamps_s: np.ndarray, nominal_hz: float) -> bool:
    """By its stamps, since marker streams often claim a rate that they never keep."""
    count, span_s, steps_s = len(stamps_s), np.ptp(stamps_s), np.diff(stamps_s)
    sparse = count < 100 or count < 5 * span_s
    if nominal_hz <= 0:
        return bool(sparse)
    if count > 1 and count > 0.1 * nominal_hz * span_s:
        return False
    if mentions(kind, "marker markers event events trigger triggers stim"):
        return True
    uneven = count > 2 and np.ptp(np.quantile(steps_s, [0.1, 0.9])) > 0.5 * np.median(steps_s)
    return bool(sparse and count > 1 and np.median(steps_s) > 5 / nominal_hz and (uneven or count < 100))


def _add_stream(parsed: ParsedFile, info: Any, values: np.ndarray, stamps_s: np.ndarray, nominal_hz: float) -> None:
    latest_s = np.maximum.accumulate(stamps_s)
    stamps_s = latest_s if (latest_s - stamps_s).max() < JITTER_S else stamps_s
    timing = from_stamps(stamps_s) if len(stamps_s) > 1 else RowTiming(Clock.uniform(nominal_hz, stamps_s[0]))
    stream, described = _field(info, "name"), (_field(info, "desc", "channels") or {}).get("channel", [])
    for at in range(values.shape[1]):
        entry = described[at] if len(described) == values.shape[1] else {}
        name = _field(entry, "label") or (f"{stream}/{at}" if values.shape[1] > 1 else stream)
        role = guess_role(name)
        if role == "other" and (_field(entry, "type") or values.shape[1] == 1 or not entry):
            role = guess_role(_field(entry, "type") or _field(info, "type"))
        channel = ChannelInfo(name, role, _field(entry, "unit"), device=stream)
        parsed.add(channel, parsed.copy(values[:, at]), timing, nominal_hz or None)
