"""`pulsebench info`: what a session, or a file that can be imported, holds."""

import argparse
import json
from pathlib import Path

from app.commands.console import progress_bar
from app.commands.import_options import add_import_options, import_options
from app.text import tr


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=tr("a session, or a file that can be imported"))
    parser.add_argument("--json", action="store_true", help=tr("print JSON, with every gap, label and marker"))
    add_import_options(parser)


def run(args: argparse.Namespace) -> int:
    from app.operations.exchange.description import as_lines, describe
    from app.operations.exchange.importing import open_any
    from app.session.salvage import tell_of_zeroed

    with progress_bar(tr("reading")) as progress, open_any(args.file, import_options(args), progress) as session:
        tell_of_zeroed(session)
        described = describe(session)
    print(json.dumps(described, indent=1) if args.json else "\n".join(as_lines(described)))
    return 0
