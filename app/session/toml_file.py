"""Reads rigs, protocols and profiles as people type and save them."""

import re
import tomllib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from app.errors import InputError
from app.session.encoding import read_with_encoding
from app.session.notices import tell
from app.text import tr

_tell_once = cache(tell)  # A profile is read again for each analysis.
LARGEST_BYTES = 1_000_000
_ODD_SPACES = re.compile("[\u00a0\u202f\u3000]")  # from a web page, or a Chinese input method


def read_toml(path: Path) -> dict[str, Any]:
    text, encoding = read_with_encoding(path, LARGEST_BYTES)
    if encoding.guessed:
        caveat = tr(
            "{path} was read as {encoding}. If its names look wrong, save it as UTF-8.",
            path=path,
            encoding=encoding.name,
        )
        _tell_once(caveat)
    with suppress(ValueError, RecursionError):
        return tomllib.loads(text)
    try:
        return tomllib.loads(_ODD_SPACES.sub(" ", text))
    except (ValueError, RecursionError) as error:
        advice = (
            tr("Replace its curly quotes with straight ones.")
            if any(quote in text for quote in "“”")
            else tr("Correct that line: text needs quotes, and decimals a point.")
        )
        raise InputError(
            tr("{path} is not valid TOML: {cause}. {advice}", path=path, cause=str(error)[:200], advice=advice)
        ) from None
