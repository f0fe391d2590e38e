"""`pulsebench export`: a session, or part of it, in the format that the extension names."""

import argparse
import math
from pathlib import Path

from app.commands.console import positive_number, progress_bar
from app.commands.import_options import add_import_options, import_options, print_notices
from app.text import tr


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="S.h5", help=tr("a session, or a file that can be imported"))
    add(
        "--out",
        required=True,
        type=Path,
        metavar="PATH",
        help=tr(".h5, .csv, .edf, .bdf, .hea (WFDB), .mat, or .txt (Kubios)"),
    )
    add(
        "--content",
        choices=("signals", "labels", "beats", "intervals", "measures"),
        help=tr("what a .csv holds (default: signals)"),
    )
    add("--channel", action="append", metavar="NAME", help=tr("a channel to export; may be repeated (default: all)"))
    add("--start", type=float, default=0.0, metavar="S", help=tr("start of the range, which becomes 0 s"))
    add("--end", type=positive_number, default=math.inf, metavar="S", help=tr("end of the range"))
    add("--good-only", action="store_true", help=tr("make a gap of whatever is not labelled good"))
    add("--anonymous", action="store_true", help=tr("leave out names, notes, device addresses and dates"))
    add("--rater", metavar="NAME", help=tr("use only this rater's labels and beat edits"))
    add(
        "--method",
        choices=("default", "paper", "morphology"),
        default="default",
        help=tr("the method that finds the beats"),
    )
    add("--force", action="store_true", help=tr("replace the output if it exists"))
    add_import_options(parser)


def run(args: argparse.Namespace) -> int:
    from app.operations.exchange.exporting import ExportOptions, export_session, find_target
    from app.operations.exchange.importing import notices, open_any, refuse_own_source
    from app.progress import part
    from app.session.store import is_session

    if not 0 <= args.start < args.end:
        raise argparse.ArgumentTypeError(tr("--start must be 0 or more, and before --end"))
    channels = args.channel and tuple(args.channel)
    options = ExportOptions(
        channels, args.start, args.end, args.good_only, args.anonymous, args.rater, args.content, args.method
    )
    find_target(args.out, args.content)
    refuse_own_source(args.file, args.out)
    with (
        progress_bar(tr("exporting")) as progress,
        open_any(args.file, import_options(args), part(progress, 0, 0.1)) as session,
    ):
        told = [] if is_session(args.file) else notices(session)
        told += export_session(session, args.out, options, args.force, part(progress, 0.1, 1))
    print_notices(told)
    print(f"{args.file} -> {args.out}")
    return 0
