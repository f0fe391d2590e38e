"""What the commands that read other programs' files share."""

import argparse
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from app.commands.console import positive_number
from app.text import tr

if TYPE_CHECKING:
    from app.formats.options import ImportOptions

_DECIMALS = {"point": ".", "comma": ","}


def _pair(text: str) -> tuple[str, str]:
    name, _, value = text.rpartition("=")
    if not name.strip():
        raise argparse.ArgumentTypeError(tr("{text} is not of the form NAME=VALUE", text=text))
    return name.strip(), value.strip()


def _role(text: str) -> tuple[str, str]:
    from app.session.channel import ROLES

    name, role = _pair(text)
    if role.lower() not in ROLES:
        raise argparse.ArgumentTypeError(
            tr("{role} is not a role. Choose from: {known}.", role=role, known=", ".join(ROLES))
        )
    return name, role.lower()


def add_import_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(tr("reading other programs' files")).add_argument
    add("--rate", type=positive_number, metavar="HZ", help=tr("sample rate, where the file has none or a wrong one"))
    add("--role", type=_role, action="append", metavar="NAME=ROLE", help=tr("role of a channel; may be repeated"))
    add("--unit", type=_pair, action="append", metavar="NAME=UNIT", help=tr("unit of a channel; may be repeated"))
    add("--time-column", metavar="NAME", help=tr("name or number of the time column, or none"))
    add("--time-unit", choices=("s", "ms", "us", "ns", "min", "h", "days"), help=tr("unit of the time column"))
    add("--values", choices=("samples", "intervals"), help=tr("samples of a signal, or intervals between beats"))
    add("--decimal", choices=tuple(_DECIMALS), help=tr("decimal mark"))
    add("--date-order", choices=("day-first", "month-first"), help=tr("how to read a date such as 01/02/2026"))
    add("--encoding", metavar="NAME", help=tr("text encoding, such as gbk or cp1252"))
    add("--sheet", metavar="NAME", help=tr("sheet of a workbook"))


def import_options(args: argparse.Namespace) -> "ImportOptions":
    from app.formats.options import ImportOptions

    return ImportOptions(
        rate_hz=args.rate,
        roles=dict(args.role or ()),
        units=dict(args.unit or ()),
        encoding=args.encoding,
        decimal=_DECIMALS.get(args.decimal),
        time_column=args.time_column,
        time_unit=args.time_unit,
        sheet=args.sheet,
        values=args.values,
        day_first=args.date_order == "day-first" if args.date_order else None,
    )


def expanded(pattern: Path) -> list[Path]:
    """The shells of Windows pass *.h5 on as it stands."""
    wild = any(sign in pattern.name for sign in "*?") and "**" not in pattern.name
    return (sorted(pattern.parent.glob(pattern.name)) if wild else []) or [pattern]


def print_notices(notices: Iterable[str]) -> None:
    for notice in notices:
        print(f"pulsebench: {notice}", file=sys.stderr)
