"""`pulsebench dataset`: labelled windows from many sessions, for machine learning."""

import argparse
from pathlib import Path

from app.commands.console import positive_number, progress_bar
from app.commands.import_options import expanded, print_notices
from app.session.channel import ROLES
from app.text import tr


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="SESSION", help=tr("sessions, or folders that hold them"))
    add("--out", required=True, type=Path, metavar="DATASET.h5", help=tr("the file to write"))
    add("--window", type=positive_number, default=5.0, metavar="S", help=tr("length of a window (default: 5)"))
    add("--step", type=positive_number, metavar="S", help=tr("from one window to the next (default: their length)"))
    add("--rate", type=positive_number, default=250.0, metavar="HZ", help=tr("rate of every window (default: 250)"))
    add(
        "--role", action="append", choices=ROLES, help=tr("a role to include; may be repeated (default: all but other)")
    )
    add("--rater", metavar="NAME", help=tr("use only this rater's labels"))
    add("--anonymous", action="store_true", help=tr("number the subjects, raters and sessions instead of naming them"))
    add("--force", action="store_true", help=tr("replace the output if it exists"))


def run(args: argparse.Namespace) -> int:
    from app.operations.exchange.dataset import DatasetOptions, export_dataset

    options = DatasetOptions(
        args.window, args.step, args.rate, args.role and tuple(args.role), args.rater, args.anonymous
    )
    paths = [path for pattern in args.files for path in expanded(pattern)]
    with progress_bar(tr("collecting")) as progress:
        summary = export_dataset(paths, args.out, options, args.force, progress)
    print_notices(summary.notices)
    print(summary.text())
    return 0
