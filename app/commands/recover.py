"""`pulsebench recover`: finish an interrupted recording."""

import argparse
from pathlib import Path

from app.commands.console import progress_bar
from app.commands.import_options import print_notices
from app.operations.recording.recovery import recover
from app.session.notices import listening
from app.session.store import read_duration_s
from app.text import clock_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("session", type=Path, metavar="S.h5", help="the path that the recording was bound for")
    parser.add_argument(
        "--out", type=Path, metavar="OTHER.h5", help="write it elsewhere, if its own disk is full or read-only"
    )


def run(args: argparse.Namespace) -> int:
    told: list[str] = []
    try:
        with listening(told.append), progress_bar("recovering") as progress:
            path = recover(args.session, args.out, progress)
    finally:
        print_notices(told)
    length = clock_text(read_duration_s(path), 1)
    print(f"{path} is saved ({length}); see the notices" if told else f"{path} is complete ({length})")
    return 0
