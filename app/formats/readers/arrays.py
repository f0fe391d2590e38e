"""Named vectors and matrices, as MATLAB and NumPy save them, with a rate or a time vector among them."""

from dataclasses import dataclass, field
from itertools import count, takewhile
from typing import Any

import numpy as np

from app.errors import InputError
from app.formats import limits
from app.formats.options import TIME_UNITS_S
from app.formats.parsed_file import ParsedFile
from app.formats.roles import words
from app.formats.tables.channels import add_columns
from app.formats.tables.columns import TableColumn
from app.formats.tables.layout import Kind
from app.formats.tables.time_columns import is_time
from app.text import tr

Name = tuple[str, ...]  # the path of a variable through structs and cells
_RATE_NAMES = {"fs", "sr", "srate", "sfreq", "fsample", "rate", "ratehz", "fshz", "samplerate", "samplingrate"}
_RATE_NAMES |= {"samplingfrequency", "samplefrequency", "samplingfreq", "sampleratehz", "samplingratehz", "hz"}
_LABEL_NAMES = ("labels", "label", "names", "name", "channels", "channel_names", "channelnames", "titles")
_GENERIC_NAMES = {"data", "values", "value", "samples", "signal", "sig", "y", "v", "val", "raw"}
_WORDS_FOR_SECONDS = {"seconds": "s", "sec": "s", "milliseconds": "ms", "msec": "ms", "microseconds": "us"}


class Variables:
    def __init__(self, found: dict[Name, Any]) -> None:
        self.found = found
        self._scopes: dict[Name, dict[str, Any]] = {}
        for name, value in found.items():
            self._scopes.setdefault(name[:-1], {})[name[-1].lower()] = value

    def scope(self, name: Name) -> dict[str, Any]:
        return self._scopes.get(name, {})

    def structs(self, variable: str) -> list[dict[str, Any]]:
        """The elements of a struct array."""
        elements = takewhile(bool, (self.scope((variable, str(at))) for at in count(1)))
        return list(elements) or [scope for scope in [self.scope((variable,))] if scope]

    def texts(self, scope: Name, names: tuple[str, ...], length: int) -> list[str] | None:
        values = (self.scope(scope).get(name) for name in names)
        return next((value for value in values if isinstance(value, list) and len(value) == length), None)

    def rate(self, name: Name) -> tuple[Name, float | None]:
        """The rate named after this variable, else the nearest around it; and whose it is."""
        for depth in range(len(name) - 1, -1, -1):
            scope, own = self.scope(name[:depth]), words(name[depth])
            scalars = {key: float(x) for key, x in scope.items() if isinstance(x, np.ndarray) and not x.ndim and x > 0}
            for key, value in scalars.items():
                rest = "".join(word for word in words(key) if word not in own)
                if rest in _RATE_NAMES and rest != "".join(words(key)):
                    return (*name[:depth], key), value
            for key, value in scalars.items():
                if "".join(words(key)) in _RATE_NAMES:
                    return name[:depth], value
            if scalars.get("dt", 1) < 1:  # a longer one may be in any unit
                return name[:depth], float(f"{1 / scalars['dt']:.12g}")
            unit = "".join(self.texts(name[:depth], ("isi_units",), 1) or []).lower()
            if "isi" in scalars and (scale_s := TIME_UNITS_S.get(_WORDS_FOR_SECONDS.get(unit, unit))):  # BIOPAC
                return name[:depth], 1 / (scalars["isi"] * scale_s)
        return (), None


@dataclass
class _VectorGroup:
    """Vectors of one length that share a rate or a time vector."""

    owner: Name
    rate_hz: float | None
    length: int
    columns: list[TableColumn] = field(default_factory=list)


def read_vectors(parsed: ParsedFile, variables: Variables) -> None:
    tables: dict[tuple[Name, int], _VectorGroup] = {}
    numeric = {name: x for name, x in variables.found.items() if isinstance(x, np.ndarray) and x.size > 1}
    arrays = {
        name: x for name, x in numeric.items() if x.ndim == 1 or (x.ndim == 2 and min(x.shape) <= limits.MAX_CHANNELS)
    }
    unread = [name for name, x in variables.found.items() if x is None or (name in numeric and name not in arrays)]
    leaves = [name[-1] for name in arrays]
    for name, array in arrays.items():
        owner, rate_hz = variables.rate(name)
        matrix = np.atleast_2d(array if array.shape[0] <= array.shape[-1] else array.T)
        table = tables.setdefault((owner, matrix.shape[1]), _VectorGroup(owner, rate_hz, matrix.shape[1]))
        generic = name[-1].lower() in _GENERIC_NAMES or name[-1].isdecimal()
        title = ".".join(name) if leaves.count(name[-1]) > 1 or name[-1].isdecimal() else name[-1]
        title = name[-2] if generic and len(name) > 1 and not (name[-1] + name[-2][0]).isdecimal() else title
        titles = variables.texts(name[:-1], _LABEL_NAMES, len(matrix)) if generic or len(matrix) > 1 else None
        units = variables.texts(name[:-1], ("units", "unit"), len(matrix)) if generic or len(matrix) > 1 else None
        for at, values in enumerate(matrix):
            own = titles[at] if titles else title if len(matrix) == 1 else f"{title} {at + 1}"
            table.columns.append(TableColumn(own, units[at] if units else "", Kind.NUMBER, parsed.copy(values)))
    if unread and not tables:
        raise InputError(
            tr("It holds only tables, objects or very wide arrays. In MATLAB, save plain vectors, or use writetable.")
        )

    left_out = [".".join(name) for name in unread]
    rated = any(table.rate_hz for table in tables.values()) and not parsed.options.rate_hz
    for table in tables.values():
        times = [column for column in table.columns if is_time(column)]
        # Under one rate, a shorter vector may be beats, a spectrum or a slower signal: it cannot be placed in time.
        longest = max(other.length for other in tables.values() if other.owner == table.owner)
        placed = table.rate_hz or times or not rated
        if (
            placed
            and len(times) < len(table.columns)
            and (table.length >= 0.99 * longest or (times and table.length > 20))
        ):
            add_columns(parsed, table.columns, table.rate_hz)
        else:
            left_out += [column.name for column in table.columns]
    if left_out:
        parsed.notice(tr("These have no sample rate and were left out: {names}.", names=", ".join(left_out[:20])))
