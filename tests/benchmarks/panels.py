"""Time and memory of the panels and the report on a long session: python -m tests.benchmarks.panels [HOURS]"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from app.operations.analysis.pipeline import Settings
from app.operations.figures.model import Zoom
from app.operations.figures.panels import PANELS, analysis_for, panel_sheets
from app.operations.figures.report_pdf import write_report
from app.session.annotations import Condition
from app.session.store import open_session, write_session
from app.widgets.panels.rendering import SheetRenderer
from app.widgets.theme import LIGHT
from tests.panel_sessions import simulated

LOOP_S = 600


def timed(work):
    start_s = time.process_time()
    return work(), time.process_time() - start_s


def paint(sheet):
    """Zoomed right out, which is the most that a view can hold."""
    SheetRenderer(sheet, 1350, Zoom()).render(520, 1.0, LIGHT)


def write_long_session(path, hours):
    session = simulated(seconds=LOOP_S)
    for channel in session.channels.values():
        channel.samples = np.tile(channel.samples, round(hours * 3600 / LOOP_S))
    session.add([Condition(1800 * hours * half, 1800 * hours * (half + 1), name) for half, name in enumerate("AB")])
    write_session(session, path)


def main(hours):
    resident = [0]

    def watch(_share):
        resident.append(psutil.Process().memory_info().rss)

    with tempfile.TemporaryDirectory() as folder:
        write_long_session(path := Path(folder, "S.h5"), hours)
        with open_session(path) as session:
            (analysis, _), seconds = timed(lambda: analysis_for(session, Settings(), watch))
            session.analyses["default"] = analysis.to_json()
            print(f"analysis     {seconds:5.1f} s")
            (found, *_), seconds = timed(
                lambda: panel_sheets("quality", session, Settings(), analysis, quick_only=True)
            )
            print(f"quality opens in {seconds + timed(lambda: paint(found))[1]:.2f} s")
            for key in PANELS:
                sheets, seconds = timed(
                    lambda key=key: panel_sheets(key, session, Settings(), analysis, progress=watch)
                )
                slowest_s = max(timed(lambda sheet=sheet: paint(sheet))[1] for sheet in sheets)
                print(f"{key:12} {seconds:5.1f} s, slowest view painted in {slowest_s:.2f} s")
            _, seconds = timed(lambda: write_report(session, path, path.with_suffix(".pdf"), progress=watch))
            print(f"report       {seconds:5.1f} s, {path.with_suffix('.pdf').stat().st_size / 1e6:.1f} MB")
    print(f"most memory seen: {max(resident) / 1e6:.0f} MB")


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 8)
