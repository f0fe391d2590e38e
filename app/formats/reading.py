"""The table of readable formats. A new one is a module in `readers` with `read(parsed, progress)`, and a line here."""

import importlib
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from app.errors import Cancelled, InputError, PulseBenchError
from app.formats import limits
from app.formats.options import Ambiguous, ImportOptions
from app.formats.parsed_file import ParsedFile
from app.progress import Progress
from app.session.encoding import detect_encoding, is_binary, read_text, reading
from app.session.model import Session
from app.text import mark, tr

log = logging.getLogger(__name__)
HEAD_BYTES = 4096


class Format(NamedTuple):
    name: str
    module: str
    suffixes: tuple[str, ...]
    signatures: tuple[bytes, ...] = ()  # how its files begin; these outrank the suffix
    signed: bool = False  # every sound file has one of the signatures


TEXT = Format(mark("Delimited text"), "text", (".csv", ".tsv", ".txt", ".log"))
FORMATS = (
    TEXT,
    Format(mark("Excel workbook"), "workbook", (".xlsx", ".xlsm", ".xls"), signed=True),
    Format("LabVIEW LVM", "lvm", (".lvm",), (b"LabVIEW Measurement",)),
    Format("LabVIEW TDMS", "tdms", (".tdms",), (b"TDSm",), signed=True),
    Format("EDF, BDF", "edf", (".edf", ".bdf"), (b"\xffBIOSEMI",)),
    Format("WFDB", "wfdb", (".hea",)),
    Format("MATLAB", "matlab", (".mat",), (b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT")),
    Format("NumPy", "numpy_files", (".npy", ".npz"), (b"\x93NUMPY",), signed=True),
    Format("OpenSignals", "opensignals", (".h5", ".hdf5"), (b"# OpenSignals", b"\x89HDF")),
    Format("BIOPAC AcqKnowledge", "biopac", (".acq",)),
    Format("XDF", "xdf", (".xdf", ".xdfz"), (b"XDF:",)),
)
_BY_SUFFIX = {suffix: entry for entry in FORMATS for suffix in entry.suffixes}
_ZIP = b"PK\x03\x04"
# An Office file, or a bare sheet of Excel 2 to 5, which instruments' programs still write.
_OLD_EXCEL = (b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08")


def _format_of(path: Path, head: bytes) -> tuple[Format, Path]:
    """The format, and the file that its reader starts from."""
    if not head:
        raise InputError(tr("It is empty. Check that the recording or export finished."))
    header = path.with_suffix(".hea")
    if path.suffix.lower() not in (".hea", *TEXT.suffixes) and header.is_file() and path.name in read_text(header):
        return _BY_SUFFIX[".hea"], header  # only its WFDB header has a signal file's scale and rate
    text = head.decode(detect_encoding([head]).name, "replace")
    for entry in FORMATS:
        if head.startswith(entry.signatures) or text.encode().startswith(entry.signatures):
            return entry, path
    suffix = path.suffix.lower()
    if head.startswith(_OLD_EXCEL[0]) or (suffix == ".xls" and head.startswith(_OLD_EXCEL)):
        return _BY_SUFFIX[".xls"], path
    if head.startswith(_ZIP) and (suffix == ".npz" or b".npy" in head[:300]):
        return _BY_SUFFIX[".npz"], path
    if head.startswith(_ZIP) and (suffix in (".xlsx", ".xlsm") or b"xl/" in head or b"[Content_Types]" in head):
        return _BY_SUFFIX[".xlsx"], path
    named = _BY_SUFFIX.get(suffix, TEXT)
    if named is not TEXT and not named.signed:
        return named, path
    if not is_binary(text.rstrip("\0")) and not head.startswith(b"%PDF"):
        return TEXT, path
    if named is not TEXT:
        raise InputError(tr("Its name says {format}, but it is something else, or is damaged.", format=tr(named.name)))
    raise InputError(
        tr("It is not a kind of file that PulseBench reads. These are: {known}.", known=" ".join(_BY_SUFFIX))
    )


def read_file(path: Path, options: ImportOptions, progress: Progress) -> Session:
    """Every failure is an InputError that begins with the file's name."""
    with reading(path):
        with path.open("rb") as file:
            head = file.read(HEAD_BYTES)
        try:
            limits.check_bytes(path.stat().st_size)
            entry, source = _format_of(path, head)
            return _read(entry, ParsedFile(source, options), progress)
        except InputError as error:
            error.args = (f"{path.name}: {error}",)
            raise


def _read(entry: Format, parsed: ParsedFile, progress: Progress) -> Session:
    with failing_as(tr(entry.name)):
        try:
            importlib.import_module(f"app.formats.readers.{entry.module}").read(parsed, progress)
        except Ambiguous as question:
            question.columns = parsed.found.get("columns", [])
            raise
        progress(0.95)
        return parsed.finish(entry.name)


@contextmanager
def failing_as(format_name: str) -> Iterator[None]:
    """Turn a missing reader, and whatever a reader raises on a damaged file, into a message."""
    try:
        yield
    except (PulseBenchError, Cancelled):
        raise
    except ImportError as error:
        raise InputError(
            tr(
                "This format needs the package {name}. Install PulseBench with its formats extra: "
                'pip install ".[formats]"',
                name=(error.name or "").partition(".")[0],
            )
        ) from error
    except MemoryError as error:
        raise InputError(tr("It does not fit in memory, or its header is damaged.")) from error
    except Exception as error:
        log.info("Reading as %s failed", format_name, exc_info=True)
        raise InputError(
            tr(
                "It is damaged, or is not in the format {format} ({cause}). Copy or export it again.",
                format=format_name,
                cause=str(error)[:200] or type(error).__name__,
            )
        ) from error
