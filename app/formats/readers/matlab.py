"""MATLAB files, v5 and v7.3: vectors and matrices, also inside structs and cells, with a rate or a time vector."""

from datetime import datetime
from typing import Any

import numpy as np

from app.errors import InputError
from app.formats.conventions import MAT_MARK
from app.formats.options import TIME_UNITS_S
from app.formats.parsed_file import ParsedFile
from app.formats.readers.arrays import Variables, read_vectors
from app.formats.readers.matlab_variables import load_variables
from app.formats.timing import from_segments
from app.progress import Progress
from app.session.annotations import Label
from app.session.channel import ROLES, ChannelInfo, Clock
from app.text import tr


def read(parsed: ParsedFile, progress: Progress) -> None:
    progress(0.05)
    variables = Variables(load_variables(parsed.path))
    progress(0.6)
    if (MAT_MARK,) in variables.found:
        _read_own(parsed, variables)
    elif {"data", "datastart", "dataend", "samplerate"} <= variables.scope(()).keys():
        _read_labchart(parsed, variables.scope(()))
    else:
        read_vectors(parsed, variables)


def _read_labchart(parsed: ParsedFile, found: dict[str, Any]) -> None:
    """LabChart lays every channel of every block end to end in one vector."""
    titles = found["titles"]
    firsts, lasts, rates_hz = (found[name].reshape(len(titles), -1) for name in ("datastart", "dataend", "samplerate"))
    days = np.atleast_1d(found.get("blocktimes", np.zeros(firsts.shape[1])))
    starts_s, units = (days - days[0]) * TIME_UNITS_S["days"], found.get("unittext", [])
    for at, title in enumerate(titles):
        blocks = np.flatnonzero(firsts[at] > 0)
        if len(set(rates_hz[at, blocks])) > 1:
            raise InputError(tr("Its segments have different sample rates. Split the file where the rate changes."))
        if len(blocks):
            parts = [
                found["data"][int(firsts[at, block]) - 1 : int(lasts[at, block])].astype(float) for block in blocks
            ]
            if "scaleunits" in found:
                scales, offsets = (found[name].reshape(len(titles), -1)[at] for name in ("scaleunits", "scaleoffset"))
                parts = [(x + offsets[block]) * scales[block] for x, block in zip(parts, blocks, strict=True)]
            unit = units[int(found["unittextmap"].reshape(len(titles), -1)[at, blocks[0]]) - 1] if units else ""
            timing = from_segments(float(rates_hz[at, blocks[0]]), starts_s[blocks], np.array(list(map(len, parts))))
            parsed.add(ChannelInfo(title, unit=unit), parsed.buffer(parts), timing)
    for _, block, tick, _, text in np.reshape(found.get("com", []), (-1, 5)).astype(int):
        parsed.mark(
            starts_s[block - 1] + tick / np.atleast_1d(found["tickrate"])[block - 1], found["comtext"][text - 1]
        )


def _text(value: Any) -> str:
    return "".join(value) if isinstance(value, list) else ""


def _read_own(parsed: ParsedFile, variables: Variables) -> None:
    for x in variables.structs("channels"):
        role = _text(x["role"])
        info = ChannelInfo(_text(x["name"]), role if role in ROLES else "other", _text(x["unit"]), int(x["polarity"]))
        clock = Clock(float(x["rate_hz"]), np.atleast_1d(x["knot_sample"]) - 1.0, np.atleast_1d(x["knot_s"]) + 0.0)
        parsed.add(info, parsed.copy(np.atleast_1d(variables.found[_text(x["variable"]),])), clock)
    for x in variables.structs("labels"):
        value, channel, rater, reason = (_text(x[name]) for name in ("value", "channel", "rater", "reason"))
        parsed.label(
            Label(float(x["start_s"]), float(x["end_s"]), value, channel, rater, int(x["grade"]), reason, "imported")
        )
    for x in variables.structs("markers"):
        parsed.mark(float(x["time_s"]), _text(x["text"]), float(x["duration_s"]))
    about = variables.scope(("session",))
    parsed.subject, parsed.operator, parsed.notes = (
        _text(about.get(name)) for name in ("subject", "operator", "notes")
    )
    parsed.simulated = bool(about.get("simulated"))
    parsed.start = datetime.fromisoformat(start) if (start := _text(about.get("start"))) else None
