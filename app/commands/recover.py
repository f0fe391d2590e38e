"""`pulsebench recover`: finish an interrupted recording."""

import argparse
from pathlib import Path

from app.commands.console import progress_bar
from app.operations.recording.recovery import recover
from app.session.store import read_duration_s
from app.text import clock_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("session", type=Path, metavar="S.h5", help="the path that the recording was bound for")
    parser.add_argument("--out", type=Path, metavar="OTHER.h5", help="finish it elsewhere, if its own disk is full")


def run(args: argparse.Namespace) -> int:
    with progress_bar("recovering") as progress:
        path = recover(args.session, args.out, progress)
    print(f"{path} is complete ({clock_text(read_duration_s(path), 1)})")
    return 0
