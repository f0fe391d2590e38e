"""`pulsebench import`: a session from another program's file, or labels into a session."""

import argparse
from pathlib import Path

from app.commands.console import progress_bar
from app.commands.import_options import add_import_options, import_options, print_notices
from app.text import tr


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help=tr("the file to read"))
    add("--out", type=Path, metavar="S.h5", help=tr("the new session; leave out to add --labels to the session FILE"))
    add("--labels", type=Path, metavar="CSV", help=tr("labels to add, with the columns start_s, end_s and value"))
    add("--rater", default="", metavar="NAME", help=tr("whose labels they are, where the table does not say"))
    add("--intervals", type=Path, metavar="FILE", help=tr("a list of RR intervals to add to the new session"))
    add("--intervals-start", type=float, metavar="S", help=tr("session time at which that list begins"))
    add("--force", action="store_true", help=tr("replace the output if it exists"))
    add_import_options(parser)


def run(args: argparse.Namespace) -> int:
    from app.operations.exchange.importing import add_labels, import_file

    if args.out is None and (args.labels is None or args.intervals):
        raise argparse.ArgumentTypeError(tr("give --out S.h5"))
    options = import_options(args)
    with progress_bar(tr("importing")) as progress:
        if args.out is None:
            count, notices = add_labels(args.file, args.labels, args.rater, options, progress)
            done = tr("Labels added to {path}: {count}", count=count, path=args.file)
        else:
            notices = import_file(
                args.file,
                args.out,
                options,
                args.force,
                progress,
                args.labels,
                args.rater,
                args.intervals,
                args.intervals_start,
            )
            done = f"{args.file} -> {args.out}"
    print_notices(notices)
    print(done)
    return 0
