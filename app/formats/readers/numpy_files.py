"""NumPy's .npy and .npz. Arrays of Python objects are never loaded, as unpickling runs code."""

import zipfile
from collections.abc import Iterator
from typing import Any

import numpy as np

from app.errors import InputError
from app.formats import limits
from app.formats.parsed_file import ParsedFile
from app.formats.readers.arrays import Name, Variables, read_vectors
from app.progress import Progress
from app.text import tr


def read(parsed: ParsedFile, progress: Progress) -> None:
    found: dict[Name, Any] = {}
    with parsed.path.open("rb") as file:
        zipped = file.read(2) == b"PK"
    if zipped:
        with zipfile.ZipFile(parsed.path) as archive:
            entries = [entry for entry in archive.infolist() if entry.filename.endswith(".npy")]
            limits.check_bytes(sum(entry.file_size for entry in entries), limits.MAX_IN_MEMORY_BYTES)
            for at, entry in enumerate(entries):
                progress(0.6 * at / len(entries))
                with archive.open(entry) as member:
                    found.update(_leaves(entry.filename.removesuffix(".npy"), _load(member)))
    else:
        limits.check_bytes(parsed.path.stat().st_size, limits.MAX_IN_MEMORY_BYTES)
        with parsed.path.open("rb") as file:
            array = _load(file)
        found.update(_leaves("column" if array is not None and array.squeeze().ndim > 1 else parsed.path.stem, array))
    if not any(isinstance(x, np.ndarray) and x.size > 1 and x.ndim <= 2 for x in found.values()):
        raise InputError(
            tr("It holds no vector or matrix of numbers. Python objects are not loaded: save plain arrays instead.")
        )
    progress(0.6)
    read_vectors(parsed, Variables(found))


def _load(file: Any) -> np.ndarray | None:
    """None for Python objects."""
    formats = np.lib.format
    read_header = formats.read_array_header_1_0 if formats.read_magic(file) == (1, 0) else formats.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.hasobject:
        return None
    limits.check_bytes(np.prod(shape, dtype=float) * dtype.itemsize, limits.MAX_IN_MEMORY_BYTES)
    file.seek(0)
    return formats.read_array(file, allow_pickle=False)


def _leaves(name: str, array: np.ndarray | None) -> Iterator[tuple[Name, Any]]:
    if array is None:
        yield (name,), None
    elif array.dtype.names:
        for field in array.dtype.names:
            yield from _leaves(field, array[field])
    elif array.dtype.kind in "US":
        yield (name,), [x.decode(errors="replace") if isinstance(x, bytes) else x for x in array.ravel().tolist()]
    elif array.dtype.kind == "M":
        yield ("time (s)",), (array.squeeze() - np.datetime64(0, "s")) / np.timedelta64(1, "s")
    else:
        yield (name,), array.squeeze() if array.dtype.kind in "iufb" else None
