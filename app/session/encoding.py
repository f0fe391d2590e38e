"""Finds out how a text file is encoded, whichever program saved it."""

import codecs
import locale
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from app.errors import InputError
from app.text import tr

MAX_TEXT_BYTES = 5_000_000
EVIDENCE_BYTES = 1 << 16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark begins this one
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("gb18030", "cp950", "cp932", "cp949", *(f"cp{page}" for page in range(1250, 1258)))
_LATIN_PAGES = ("cp1250", "cp1252", "cp1254", "cp1257")
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


STRAY_BYTES = "pulsebench-stray-bytes"  # the `errors` for decoding: an edit in another program can leave such bytes
codecs.register_error(STRAY_BYTES, _as_western)


class Encoding(NamedTuple):
    name: str
    guessed: bool = False  # a code page: the bytes themselves do not say which


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn a failure to open or read `path` into the operator's message."""
    try:
        if path.is_dir():
            raise InputError(tr("{path} is a folder. Choose a file.", path=path))
        yield
    except FileNotFoundError as error:
        raise InputError(tr("{path} does not exist. Check the name and the folder.", path=path)) from error
    except PermissionError as error:
        raise InputError(tr("{path} may not be read, or is open in another program.", path=path)) from error
    except OSError as error:
        raise InputError(tr("{path} cannot be read ({cause}).", path=path, cause=error.strerror or error)) from error


def detect_encoding(blocks: Iterable[bytes]) -> Encoding:
    """The encoding of a file, from as few of its blocks as settle the matter."""
    evidence = b""
    for index, block in enumerate(blocks):
        if index == 0 and (name := _wide_or_marked(block)):
            return Encoding(name)
        if not block.isascii():
            evidence += b"\n".join(line for line in block.splitlines() if not line.isascii()) + b"\n"
        if len(evidence) >= EVIDENCE_BYTES:
            break
    text = evidence.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    if not broken or sum(not letter.isascii() for letter in text) > 4 * broken:
        return Encoding("utf-8")
    return Encoding(_code_page(evidence[:EVIDENCE_BYTES].rpartition(b"\n")[0] or evidence), guessed=True)


def _wide_or_marked(head: bytes) -> str | None:
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    even, odd = head[:4096:2], head[1:4096:2]
    for name, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > 0.5 * len(high) and low.count(0) < 0.05 * len(low):
            return name
    return None


def _code_page(evidence: bytes) -> str:
    # Statistics fail on the few letters of a header, so the two usual cases are told by their structure.
    # Korean and Central European text have the same structure as these, and are told by the computer's own code page.
    system = locale.getencoding().lower()
    if _is_everyday_chinese(evidence):
        return "cp949" if system == "cp949" else "gb18030"
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", evidence):
        return system if system in ("cp1250", "cp1254", "cp1257") else "cp1252"
    from charset_normalizer import from_bytes

    # A Latin alphabet has no long words made of accented letters alone.
    latin = _LATIN_PAGES if re.search(rb"(?<![a-zA-Z\x80-\xff])[\xc0-\xff]{4,}(?![a-zA-Z\x80-\xff])", evidence) else ()
    best = from_bytes(evidence, cp_isolation=[page for page in _CODE_PAGES if page not in latin]).best()
    return best.encoding if best else "cp1252"


def _is_everyday_chinese(evidence: bytes) -> bool:
    try:
        letters = [letter.encode("gb18030") for letter in evidence.decode("gb18030") if not letter.isascii()]
    except UnicodeDecodeError:
        return False
    # GB 2312 keeps its punctuation and its 3,755 commonest characters in these rows.
    common = sum((0xA1 <= code[0] <= 0xA3 or 0xB0 <= code[0] <= 0xD7) and code[1] >= 0xA1 for code in letters)
    return common >= 0.7 * len(letters)


def is_binary(text: str) -> bool:
    return len(_CONTROLS.findall(text)) > 0.02 * len(text) + 2


def read_text(path: Path, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """A small text file, with no byte-order mark and with every line ending as `\\n`."""
    return read_with_encoding(path, max_bytes)[0]


def read_with_encoding(path: Path, max_bytes: int = MAX_TEXT_BYTES) -> tuple[str, Encoding]:
    """Like `read_text`, for a caller that must know whether the encoding was guessed."""
    with reading(path), path.open("rb") as file:
        data = file.read(max_bytes + 1)
    if len(data) > max_bytes:
        raise InputError(
            tr("{path} is over {limit:g} MB, too large for this kind of file.", path=path, limit=max_bytes / 1e6)
        )
    encoding = detect_encoding([data])
    text = data.decode(encoding.name, STRAY_BYTES)
    if is_binary(text):
        raise InputError(tr("{path} is not a text file. Check that you chose the right one.", path=path))
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), encoding
