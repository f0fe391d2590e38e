"""The numbers and texts of a .mat file of either kind, by their path through structs and cells."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from app.formats import limits
from app.formats.readers.arrays import Name

MAX_DEPTH = 8


def load_variables(path: Path) -> dict[Name, Any]:
    """Each value is an array with no axes of length 1, a list of texts, or None for what cannot be read."""
    if h5py.is_hdf5(path):
        with h5py.File(path, "r") as file:
            sizes: list[int] = []
            file.visititems(lambda _name, item: sizes.append(getattr(item, "nbytes", 0)))
            limits.check_bytes(sum(sizes), limits.MAX_IN_MEMORY_BYTES)
            return dict(_leaves((), {name: _from_hdf5(file[name], 0) for name in file if not name.startswith("#")}))
    from scipy.io import loadmat, whosmat

    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        limits.check_bytes(path.stat().st_size, limits.MAX_IN_MEMORY_BYTES)
        try:
            shapes = [shape for _, shape, _ in whosmat(file)]
        except TypeError:  # it cannot list a table or another object
            shapes = []
        limits.check_bytes(sum(4 * np.prod(shape, dtype=float) for shape in shapes), limits.MAX_IN_MEMORY_BYTES)
        found = loadmat(file, simplify_cells=True)
    return dict(_leaves((), {name: value for name, value in found.items() if not name.startswith("__")}))


def _from_hdf5(item: Any, depth: int) -> Any:
    """As `scipy.io.loadmat` would give it."""
    kind = item.attrs.get("MATLAB_class", b"")
    if depth > MAX_DEPTH or "MATLAB_object_decode" in item.attrs or "MATLAB_sparse" in item.attrs:
        return None
    if isinstance(item, h5py.Group):
        fields = {name: _from_hdf5(child, depth + 1) for name, child in item.items()}
        # A struct array keeps each field as references with no class of their own.
        if fields and all("MATLAB_class" not in item[name].attrs and isinstance(x, list) for name, x in fields.items()):
            return [dict(zip(fields, values, strict=True)) for values in zip(*fields.values(), strict=True)]
        return fields
    if item.attrs.get("MATLAB_empty"):
        return "" if kind == b"char" else np.empty(0)
    values = np.asarray(item[()]).T
    if h5py.check_ref_dtype(item.dtype):
        return [_from_hdf5(item.file[reference], depth + 1) for reference in values.ravel()]
    if kind == b"char":
        return np.array(["".join(map(chr, row)) for row in np.atleast_2d(values)])
    return values


def _leaves(name: Name, value: Any) -> Iterator[tuple[Name, Any]]:
    if hasattr(value, "_fieldnames"):  # loadmat leaves structs inside matrices of cells unsimplified
        value = {field: getattr(value, field) for field in value._fieldnames}
    if isinstance(value, dict):
        for field, child in value.items():
            yield from _leaves((*name, field), child)
    elif isinstance(value, list) or getattr(value, "dtype", None) == np.dtype(object):
        children = list(value.ravel() if isinstance(value, np.ndarray) else value)
        if children and all(np.asarray(x).dtype.kind == "U" for x in children if not isinstance(x, list | dict)):
            texts = [x for x in children if not isinstance(x, list | dict)]
            if len(texts) == len(children):
                yield name, ["".join(np.atleast_1d(text)).strip() for text in texts]
                return
        for at, child in enumerate(children, 1):
            yield from _leaves((*name, str(at)), child)
    elif (array := np.asarray(value)).dtype.kind == "U":
        yield name, [str(text).strip() for text in array.ravel()] or [""]
    else:
        yield name, array.squeeze() if array.dtype.kind in "iufb" else None
