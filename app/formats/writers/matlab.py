"""A MATLAB v5 file: a vector for each channel, and struct arrays that describe channels, labels and markers."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import savemat

from app.errors import InputError
from app.formats.conventions import MAT_MARK
from app.formats.label_table import LABEL_FIELDS
from app.formats.writers.common import markers_and_steps, sampled_channels, short_names
from app.progress import Progress
from app.session.channel import Channel
from app.session.model import Session
from app.text import tr

MAX_VARIABLE_BYTES = 2**31 - 1024
_BANNER = b"MATLAB 5.0 MAT-file, written by PulseBench".ljust(116)  # scipy's own holds today's date
_RESERVED = (MAT_MARK, "session", "channels", "labels", "markers")
_CHANNEL_FIELDS = ("variable", "name", "role", "unit", "rate_hz", "start_s", "polarity", "knot_sample", "knot_s")


def _structs(fields: Sequence[str], rows: Sequence[tuple[Any, ...]]) -> np.ndarray:
    array = np.empty(len(rows), dtype=[(field, object) for field in fields])
    for at, row in enumerate(rows):
        array[at] = tuple(float(value) if isinstance(value, int) else value for value in row)
    return array


def _described(variable: str, x: Channel) -> tuple[Any, ...]:
    """The knots count samples from 1 and span the channel, so that `interp1` gives every sample's time."""
    knots = np.unique(np.concatenate([[0, max(1, len(x.samples) - 1)], x.clock.knot_sample]))
    return variable, x.name, x.role, x.info.unit, x.rate_hz, x.start_s, x.info.polarity, knots + 1, x.time_s(knots)


def write(session: Session, path: Path, progress: Progress) -> list[str]:
    channels, info = sampled_channels(session), session.info
    for channel in channels:
        if len(channel.samples) * channel.samples.dtype.itemsize > MAX_VARIABLE_BYTES:
            raise InputError(tr("{name} is over MATLAB's 2 GB. Export a shorter range, or HDF5.", name=channel.name))
    variables = short_names(channels, 63, _RESERVED, identifiers=True)
    about = {key: getattr(info, key) for key in ("subject", "operator", "notes", "protocol", "simulated")}
    labels = sorted(tuple(getattr(label, field) for field in LABEL_FIELDS) for label in session.labels.values())
    markers = [(x.time_s, x.duration_s, x.text) for x in markers_and_steps(session)]
    tables = {
        MAT_MARK: 1.0,
        "session": {**about, "start": info.start.isoformat() if info.start else ""},
        "channels": _structs(_CHANNEL_FIELDS, list(map(_described, variables, channels))),
        "labels": _structs(LABEL_FIELDS, labels),
        "markers": _structs(("time_s", "duration_s", "text"), markers),
    }
    with path.open("wb") as file:
        savemat(file, tables, oned_as="column")
        for done, (variable, channel) in enumerate(zip(variables, channels, strict=True), 1):
            savemat(file, {variable: channel.samples[:]}, oned_as="column")  # appends
            progress(done / len(channels))
        file.seek(0)
        file.write(_BANNER)
    return []
