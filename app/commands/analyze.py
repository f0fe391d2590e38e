"""`pulsebench analyze`: beats, quality, heart rate and HRV of each file."""

import argparse
import sys
from pathlib import Path

from app.commands.console import progress_bar
from app.commands.import_options import add_import_options, expanded, import_options, print_notices
from app.text import tr


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(tr("{text} is not a whole number above 0", text=text))
    return int(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files",
        nargs="+",
        type=Path,
        metavar="FILE",
        help=tr("sessions, files that can be imported, or a study's folder"),
    )
    add("--out", required=True, type=Path, metavar="DIR", help=tr("folder for <stem>.json and summary.csv"))
    add("--tidy", action="store_true", help=tr("also write tidy.csv: a row for each subject, condition and measure"))
    add("--method", metavar="default|paper|morphology", help=tr("our own methods, or the published ones"))
    add(
        "--jobs",
        type=_count,
        metavar="N",
        help=tr("files, or channels of one file, to analyse at once (default: one per core, up to 4)"),
    )
    add("--profile", type=Path, metavar="PROFILE.toml", help=tr("parameters, such as thresholds fitted to your labels"))
    add("--force", action="store_true", help=tr("replace results that exist"))
    add_import_options(parser)


def run(args: argparse.Namespace) -> int:
    from dataclasses import replace

    from app.errors import InputError
    from app.operations.analysis.methods import Settings
    from app.operations.analysis.profile import load_profile
    from app.operations.studies.batch import SUMMARY_NAME, analyze_files

    settings = load_profile(args.profile) if args.profile else Settings()
    try:
        settings = settings if args.method is None else replace(settings, method=args.method)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from error
    paths = [path for pattern in args.files for path in expanded(pattern)]
    options, told = import_options(args), list[str]()
    with progress_bar(tr("analysing")) as progress:
        outcomes = analyze_files(
            paths, args.out, settings, args.jobs, args.force, progress, options, told.append, args.tidy
        )
    print_notices(told)
    for outcome in outcomes:
        for message in filter(None, (*outcome.notices, *outcome.unusable, outcome.error)):
            named = message if outcome.path.name in message else f"{outcome.path}: {message}"
            print(f"pulsebench: {named}", file=sys.stderr)
        if outcome.result:
            print(f"{outcome.path} -> {outcome.result}")
    done = sum(outcome.result is not None for outcome in outcomes)
    path = args.out / SUMMARY_NAME
    print(tr("Analysed {done} of {count}. Summary: {path}", done=done, count=len(outcomes), path=path))
    if unusable := sum(len(outcome.unusable) for outcome in outcomes):
        print(
            tr("Channels that could not be analysed: {count}. The summary's column problem says why.", count=unusable)
        )
    return int(done < len(outcomes))
