"""`pulsebench report`: a session's PDF report, with no display needed."""

import argparse
from pathlib import Path
from typing import Any

from app.commands.console import progress_bar
from app.commands.import_options import add_import_options, import_options
from app.operations.figures.report_sections import SECTIONS, checked_sections
from app.text import tr


def _names(text: str) -> list[str]:
    return [name.strip().lower() for name in text.split(",")]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="S.h5", help=tr("a session, or a file that can be imported"))
    add("--out", required=True, type=Path, metavar="R.pdf", help=tr("the report to write"))
    add("--method", choices=("default", "paper", "morphology"), help=tr("our own methods, or the published ones"))
    add("--profile", type=Path, metavar="PROFILE.toml", help=tr("parameters, such as thresholds fitted to your labels"))
    listed: dict[str, Any] = {"type": _names, "action": "extend", "metavar": "NAME,NAME"}
    add("--sections", **listed, help=tr("only these, of: {known}", known=", ".join(SECTIONS)))
    add("--without", **listed, help=tr("all sections but these"))
    add("--force", action="store_true", help=tr("replace a report that exists"))
    add_import_options(parser)


def run(args: argparse.Namespace) -> int:
    from dataclasses import replace

    from app.operations.analysis.methods import Settings
    from app.operations.analysis.profile import load_profile
    from app.operations.exchange.importing import open_any
    from app.operations.figures.report_pdf import write_report

    sections = checked_sections(args.sections or SECTIONS) - checked_sections(args.without or ())
    settings = load_profile(args.profile) if args.profile else Settings()
    settings = replace(settings, method=args.method or settings.method)
    with open_any(args.file, import_options(args)) as session, progress_bar(tr("writing")) as progress:
        write_report(session, args.file, args.out, settings, args.force, progress, sections)
    print(tr("Wrote {path}", path=args.out))
    return 0
