"""Signals as CSV, with their description, labels and markers in files beside it."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from app.formats.label_table import write_labels
from app.formats.roles import split_brackets
from app.formats.spreadsheet import write_table
from app.formats.writers.common import markers_and_steps, sampled_channels
from app.progress import Progress
from app.session.channel import Channel
from app.session.model import Session
from app.text import tr

BLOCK_CELLS = 200_000
TIME_TITLE = "time_s"
EXCEL_ROWS = 1 << 20
TICKS_PER_S = 1e6
_DESCRIPTION = ("column", "channel", "role", "unit", "rate_hz", "samples", "gaps", "polarity", "simulated")


def write(session: Session, path: Path, progress: Progress) -> list[str]:
    channels = sampled_channels(session)
    titles = _titles(channels)
    write_table(path, [TIME_TITLE, *titles], [])
    count = 0
    with path.open("a", encoding="utf-8", newline="") as file:
        row = ",".join(["%.6f", *("%.9g" if x.samples.dtype == np.float32 else "%r" for x in channels)]) + "\r\n"
        for block in _blocks(channels, progress):
            file.write(((row * len(block)) % tuple(block.ravel().tolist())).replace("nan", ""))
            count += len(block)
    described = [
        (
            title,
            x.name,
            x.role,
            x.info.unit,
            x.rate_hz,
            len(x.samples),
            len(x.gaps()),
            x.info.polarity,
            int(session.info.simulated),
        )
        for title, x in zip(titles, channels, strict=True)
    ]
    write_table(_beside(path, "channels"), _DESCRIPTION, described)
    write_labels(_beside(path, "labels"), session.labels.values())
    markers = [(round(x.time_s, 6), round(x.duration_s, 6), x.text) for x in markers_and_steps(session)]
    write_table(_beside(path, "markers"), ("time_s", "duration_s", "text"), markers)

    notices = []
    if any(len(channel.samples) != count for channel in channels):
        notices.append(
            tr("The channels are not all sampled together. A cell is empty where its channel has no sample.")
        )
    if any(channel.gaps() for channel in channels):
        notices.append(tr("Gaps are empty cells."))
    if count >= EXCEL_ROWS:
        notices.append(tr("The file has {count:,} rows; Excel shows only the first 1,048,576.", count=count + 1))
    return notices


def _titles(channels: Sequence[Channel]) -> list[str]:
    titles = [TIME_TITLE]
    for channel in channels:
        unit = channel.info.unit
        title = channel.name if unit in ("", split_brackets(channel.name)[1]) else f"{channel.name} ({unit})"
        titles.append(f"{title} {len(titles)}" if title in titles else title)
    return titles[1:]


def _beside(path: Path, kind: str) -> Path:
    return path.with_name(f"{path.stem}.{kind}.csv")


def _blocks(channels: Sequence[Channel], progress: Progress) -> Iterator[np.ndarray]:
    """(rows, 1 + channels) blocks with a row for each microsecond at which any channel has a sample."""
    start_s, end_s = min(x.start_s for x in channels), max(x.end_s for x in channels)
    # The edges fall between ticks, so that no row is shared by two blocks.
    step = math.ceil(TICKS_PER_S * BLOCK_CELLS / sum(x.rate_hz for x in channels))
    for tick in range(math.floor(start_s * TICKS_PER_S) - 1, math.ceil(end_s * TICKS_PER_S), step):
        edges_s = (tick + 0.5) / TICKS_PER_S, (tick + step + 0.5) / TICKS_PER_S
        ranges = [channel.sample_range(*edges_s) for channel in channels]
        ticks = [np.rint(x.time_s(np.arange(*own)) * TICKS_PER_S) for x, own in zip(channels, ranges, strict=True)]
        rows = np.unique(np.concatenate(ticks))
        block = np.full((len(rows), 1 + len(channels)), np.nan)
        block[:, 0] = rows / TICKS_PER_S + 0.0  # no -0.000000
        for column, (channel, (first, stop), own) in enumerate(zip(channels, ranges, ticks, strict=True), 1):
            block[np.searchsorted(rows, own), column] = channel.samples[first:stop]
        yield block
        progress(min(1.0, (edges_s[1] - start_s) / (end_s - start_s)))
