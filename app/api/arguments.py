"""Takes arguments in the forms that scientists pass them, and tells what had to be assumed."""

import logging
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

from app.errors import InputError
from app.text import tr

T = TypeVar("T")
PathLike = str | os.PathLike[str]


def tell(notices: Iterable[str]) -> None:
    """On standard error, unless the script has set up logging."""
    for notice in notices:
        logging.getLogger("pulsebench").warning("pulsebench: %s", notice)


def as_path(path: PathLike) -> Path:
    return Path(expected(path, (str, os.PathLike), tr("a file's path"))).expanduser()


def expected(value: T, kinds: Any, wanted: str) -> T:
    if not isinstance(value, kinds):
        raise InputError(tr("Give {wanted} here, not a {kind}.", wanted=wanted, kind=type(value).__name__))
    return value


def known_name(wanted: object, names: Iterable[str]) -> str:
    """The name as it stands, or else the only one that differs in letter case."""
    known = list(names)
    close = [x for x in known if x == str(wanted)] or [x for x in known if x.casefold() == str(wanted).casefold()]
    if len(close) != 1:
        raise InputError(tr('"{text}" is not one of: {known}.', text=wanted, known=", ".join(known)))
    return close[0]
