"""BIOPAC AcqKnowledge files."""

import html
import re

import bioread

from app.errors import InputError
from app.formats import limits
from app.formats.parsed_file import ParsedFile
from app.formats.samples import chunks
from app.progress import Progress
from app.session.channel import ChannelInfo, Clock
from app.text import tr

_SEGMENT = "Append"  # the marker at which acquisition starts or resumes


def read(parsed: ParsedFile, progress: Progress) -> None:
    with parsed.path.open("rb") as file:
        headers = bioread.read_headers(file)
        if headers is None or not headers.channels:
            raise InputError(tr("It is damaged, or is not an AcqKnowledge file. Copy or export it again."))
        limits.check_channels(len(headers.channels))
        for channel in headers.channels:
            limits.check_length(channel.point_count, channel.samples_per_second)
        size_bytes = sum(channel.data_length for channel in headers.channels)
        limits.check_bytes(size_bytes, limits.MAX_IN_MEMORY_BYTES)
        cut_short = InputError(tr("It holds fewer samples than its header promises. Copy or export it again."))
        if not headers.is_compressed and size_bytes > parsed.path.stat().st_size:
            raise cut_short
        progress(0.1)
        file.seek(0)
        data = bioread.read(file)
    for done, channel in enumerate(data.channels):
        progress(0.5 + 0.45 * done / len(data.channels))
        if not channel.loaded or len(channel.raw_data) != channel.point_count:
            raise cut_short
        scale, offset = float(channel.raw_scale_factor), float(channel.raw_offset)
        samples = parsed.buffer(block.astype(float) * scale + offset for _, block in chunks(channel.raw_data))
        parsed.add(ChannelInfo(channel.name, unit=channel.units), samples, Clock.uniform(channel.samples_per_second))
        channel.free_data()
    for marker in data.event_markers or []:
        time_s = marker.sample_index / data.samples_per_second
        parsed.mark(time_s, marker.text or marker.type)
        if marker.type == _SEGMENT and time_s == 0:
            parsed.start = marker.date_created_utc
        elif marker.type == _SEGMENT and time_s < data.channels[0].point_count / data.channels[0].samples_per_second:
            parsed.notice(tr("The recording was paused and resumed. Its segments are joined end to end, at markers."))
    journal = (
        re.sub(r"(?s)<head>.*</head>|<[^>]*>", "", data.journal) if "<html" in (data.journal or "") else data.journal
    )
    parsed.notes = html.unescape(journal or "")
