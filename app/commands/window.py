"""`pulsebench`: open the window."""

import argparse
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from app.commands.console import positive_number
from app.errors import PulseBenchError

if TYPE_CHECKING:
    from app.widgets.window import MainWindow


def add_arguments(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group()
    source.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a session, a file to import, or a folder")
    source.add_argument("--demo", action="store_true", help="preview the simulated rig")
    source.add_argument("--rig", type=Path, metavar="RIG.toml", help="preview the instruments of a rig file")
    source.add_argument("--replay", type=Path, metavar="FILE", help="preview a session or file as if it were live")
    parser.add_argument("--speed", type=positive_number, default=1.0, metavar="X", help="for --demo and --replay")


def run(args: argparse.Namespace) -> int:
    if args.file and not args.file.suffix and not args.file.exists():
        raise argparse.ArgumentTypeError(f"{args.file} is neither a command nor a file; --help lists the commands")
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        raise PulseBenchError(
            "There is no display for the window. Start it on a desktop, or use a command; see --help."
        )
    try:
        from app.widgets.application import run_window
    except ImportError as error:
        raise PulseBenchError(f"Qt cannot start ({error}). Install its system libraries as the README says.") from error

    def first(window: "MainWindow") -> None:
        from app.operations.recording.bench import demo_setup

        if args.demo:
            window.connect_to(demo_setup(args.speed))
        elif args.rig:
            window.use_rig(args.rig)
        elif args.replay:
            window.replay(args.replay, args.speed)
        elif args.file:
            window.open(args.file)

    return run_window(first)
