"""The layout of the session file, which docs/session-format.md describes. Other members are a user's own."""

import json
from contextlib import suppress
from typing import Any, get_type_hints

import h5py

from app.session.annotations import TABLES
from app.session.hdf5 import Attributes, members

FORMAT_NAME = "pulsebench-session"
FORMAT_VERSION = 2
FIRST_TABLES = ("labels", "markers", "steps", "beat_edits")  # all that version 1 had
INFO_TEXTS = ("subject", "operator", "notes", "protocol", "source")
TABLE_COLUMNS: dict[str, dict[str, type]] = {name: get_type_hints(kind) for name, kind in TABLES.items()}
GAP_COLUMNS: dict[str, type] = {"first": int, "stop": int, "reason": str, "start_s": float, "end_s": float}
INTERVAL_COLUMNS: dict[str, type] = {"arrival_s": float, "rr_s": float, "bpm": float}
HISTORY = "edit_history"


def channel_groups(file: h5py.File) -> dict[str, h5py.Group]:
    """By the channel's true name. A user's copy of a group has the name of its original, and comes after it."""
    found: dict[str, h5py.Group] = {}
    for group in members(file.get("channels"), h5py.Group).values():
        if "clock" in group or "overview" in group:
            found.setdefault(Attributes(group)["name"], group)
    return found


def device_datasets(file: h5py.File, name: str) -> dict[str, h5py.Dataset]:
    """Those of /intervals or /arrivals, by device."""

    def is_ours(dataset: h5py.Dataset) -> bool:
        return "rr_s" in (dataset.dtype.names or ()) if name == "intervals" else dataset.shape[1:] == (2,)

    found = [x for x in members(file.get(name), h5py.Dataset).values() if x.shape and "name" in x.attrs]
    return {dataset.attrs["name"]: dataset for dataset in filter(is_ours, found)}


def stored_analyses(file: h5py.File) -> dict[str, dict[str, Any]]:
    found = {}
    for method, dataset in members(file.get("analyses"), h5py.Dataset).items():
        with suppress(ValueError):
            result = json.loads(dataset[()]) if dataset.shape == () and dataset.dtype.kind == "S" else None
            if isinstance(result, dict) and (method == "default" or "channels" in result):
                found[method] = result
    return found
