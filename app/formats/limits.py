"""Sizes past which a file is taken to be damaged, or not a recording."""

from app.errors import InputError
from app.session.limits import MAX_CHANNELS, MAX_DURATION_S, MAX_RATE_HZ, MAX_SAMPLES
from app.text import size_text, tr

MAX_FILE_BYTES = 100e9
MAX_IN_MEMORY_BYTES = 4e9  # for formats whose readers cannot stream
MAX_MARKERS = 100_000
# Gaps may add this many samples, or GAP_FACTOR times those present if that is more.
GAP_SAMPLES, GAP_FACTOR = 20_000_000, 10


def check_bytes(size_bytes: float, limit_bytes: float = MAX_FILE_BYTES) -> None:
    if size_bytes > limit_bytes:
        raise InputError(
            tr(
                "It holds {size}; the limit for this format is {limit}. Split the recording.",
                size=size_text(size_bytes),
                limit=size_text(limit_bytes),
            )
        )


def check_channels(count: int) -> None:
    if count > MAX_CHANNELS:
        raise InputError(
            tr(
                "It has {count} channels; the limit is {limit}. Each channel must be a column, each sample a row.",
                count=count,
                limit=MAX_CHANNELS,
            )
        )


def check_duration(duration_s: float) -> None:
    if not duration_s <= MAX_DURATION_S:
        raise InputError(
            tr(
                "It would last {days:.4g} days; the limit is {limit:g}. Check its rate and time stamps, or split it.",
                days=duration_s / 86400,
                limit=MAX_DURATION_S / 86400,
            )
        )


def check_length(count: int, rate_hz: float) -> None:
    if not 0 < rate_hz <= MAX_RATE_HZ:
        raise InputError(
            tr(
                "Its sample rate would be {rate:g} Hz; rates above 0 and up to {limit:.0f} Hz can be read. "
                "Check its header and the unit of its time stamps.",
                rate=rate_hz,
                limit=MAX_RATE_HZ,
            )
        )
    if count > MAX_SAMPLES:
        raise InputError(
            tr("A channel would have {count:,} samples; the limit is {limit:,}.", count=count, limit=MAX_SAMPLES)
        )
    check_duration(count / rate_hz)


def check_gaps(present: int, missing: float) -> None:
    if not missing <= max(GAP_SAMPLES, GAP_FACTOR * present):
        raise InputError(
            tr(
                "Its time stamps jump so far that {missing:,.0f} samples would be missing beside the {present:,} "
                "present. Correct the stamps, or split the file at the jump.",
                missing=missing,
                present=present,
            )
        )
