"""Files in a study's folder that look importable, but are not further recordings."""

import re
import zipfile
from collections.abc import Sequence
from pathlib import Path

import h5py

from app.formats.reading import HEAD_BYTES, TEXT
from app.formats.roles import mentions
from app.session.encoding import detect_encoding
from app.text import mark

COMPANION = mark("It belongs to another file.")
RESULT = mark("It holds results, not a recording.")
LABELS = mark("It is a table of labels or events.")
NOTES = mark("It holds notes.")
# How the tables begin that PulseBench writes: summaries, study tables, beats, measurements and a panel's numbers.
_OWN_TABLE = re.compile(r"file,(result|subject),|subject,(session|start_s),|step,channel,|source,|view,figure,")
_SIDECAR = re.compile(r"(.+)[._ -](channels|labels?|markers|events|annotations)", re.IGNORECASE)
_NOTES = "readme license licence changelog notes participants subjects sha256sums 说明"
_TIMES = "start begin onset from 开始 起始 起点", "end stop offset to finish duration 结束 终止 终点 时长"
_VERDICT = re.compile(r"^[\d.,]+[\t,;][\d.,]+[\t,;](good|bad|unsure)\s*$", re.IGNORECASE)


def bystanders(paths: Sequence[Path], sessions: Sequence[Path]) -> dict[Path, str]:
    """Those of `paths` to pass over, each with the reason. Pass it to `tr`."""
    stems = {(path.parent, path.stem.casefold()) for path in (*paths, *sessions)}
    parts = {part for path in paths if path.suffix.lower() == ".hea" for part in _parts_of_record(path)}
    found = {}
    for path in paths:
        sidecar = _SIDECAR.fullmatch(path.stem)
        if path in parts or (sidecar and (path.parent, sidecar[1].casefold()) in stems):
            found[path] = COMPANION
        elif reason := _by_content(path):
            found[path] = reason
    return found


def _head(path: Path) -> list[str]:
    try:
        with path.open("rb") as file:
            head = file.read(HEAD_BYTES)
    except OSError:
        return []  # reading it will say why
    return head.decode(detect_encoding([head]).name, "replace").lstrip("\ufeff").strip().splitlines()


def _parts_of_record(header: Path) -> list[Path]:
    """The signal files and segments that a WFDB header names."""
    names = [line.split()[0] for line in _head(header) if line.strip() and not line.startswith("#")][1:]
    return [part for name in names for end in ("", ".hea") if (part := header.parent / (name + end)) != header]


def _by_content(path: Path) -> str:
    if path.suffix.lower() not in TEXT.suffixes:
        return RESULT if _is_dataset(path) else ""
    first, *rest = _head(path) or [""]
    if _OWN_TABLE.match(first):
        return RESULT
    cells = re.split(r"[\t,;]", first)
    places = [{at for at, cell in enumerate(cells) if mentions(cell, words)} for words in _TIMES]
    # A logger's first line may also give a start and an end, but then it has their digits.
    if _VERDICT.match(first) or (all(places) and places[0] != places[1] and not re.search(r"\d", first)):
        return LABELS
    numbers = sum(bool(re.match(r"[\s\"]*[-+]?\.?\d", line)) for line in rest)
    return NOTES if mentions(path.stem, _NOTES) and numbers <= len(rest) / 2 else ""


def _is_dataset(path: Path) -> bool:
    """Windows that were cut for machine learning."""
    try:
        if path.suffix.lower() == ".npz":
            with zipfile.ZipFile(path) as archive:
                return "windows.npy" in archive.namelist()
        if path.suffix.lower() in (".h5", ".hdf5"):
            with h5py.File(path, "r") as file:
                return "windows" in file
    except (OSError, KeyError, RuntimeError, zipfile.BadZipFile):
        pass  # reading it will say why
    return False
