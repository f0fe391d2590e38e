"""Sheets as matplotlib figures."""

import csv
import io
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import numpy as np
import pytest

from app.operations.figures.drawing.lettering import PLAIN, printable
from app.operations.figures.drawing.pictures import sheet_figure, write_picture
from app.operations.figures.model import Guide, Image, Ink, Number, Plot, Series, Shade, Sheet, Table, Zoom, box
from app.operations.figures.numbers import write_numbers

X = np.arange(1.0, 101)
ODD = r"_$\frac{a$ <b>50%</b>"


def every_kind(name="a"):
    paired = Series(name, np.arange(3.0), np.array([60.0, 72, 65]), marked=True, sd=np.ones(3))
    image = Image(name, X, X[:20] / 40, np.sin(X / 9) * X[:20, None])
    rows = [
        [Plot(name, name, [Series(name, X, X / 400)], image=image)],
        [Plot(name, name, [Series(name, X, X, band=(X - 9, X + 9))], guides=[Guide(name + "!", 50)])],
        [Plot(name, "", shades=[Shade(name, np.array([[3.0, 20]]), Ink.SECOND, 0, True)], lanes=[name])],
        [
            Plot("log", name, [Series(name, X - 1, X**3 - 1)], name, x_log=True, y_log=True),
            Plot("paired", name, [paired], categories=[name, "b", "c"]),
            Plot("boxes", name, boxes=[box(name, X), box("none", X[:0])]),
        ],
    ]
    return Sheet(name, rows, [Table(name, ["", name], [[name, Number(1.5, 1)]])], [name], (0, 101))


def test_a_figure_has_the_scales_asked_for_and_all_the_data():
    figure = sheet_figure(every_kind(), Zoom((10, 20)))
    image, bar, banded, _, log, paired, _ = figure.axes
    assert (bar.get_ylabel(), image.get_xlim(), image.get_ylim()) == ("a", (10, 20), pytest.approx((0.0125, 0.5125)))
    assert len(banded.lines[0].get_xdata()) == len(X)
    assert banded.get_ylim()[0] < 1
    assert (log.get_xscale(), log.get_yscale()) == ("log", "log")
    assert 0 < log.get_xlim()[0] < 1
    assert [label.get_text() for label in paired.get_xticklabels()] == ["a", "b", "c"]
    assert "1.5" in [text.get_text() for text in figure.texts]


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
@pytest.mark.parametrize("name", [ODD, "受试者 finger"])
def test_users_text_stays_text_in_a_pdf(tmp_path, name):
    sheet_figure(every_kind(name)).savefig(tmp_path / "a.pdf")
    done = subprocess.run(["pdftotext", tmp_path / "a.pdf", "-"], capture_output=True, check=True)
    assert done.stdout.decode("utf-8").count(printable(name)) >= 12
    assert not done.stderr


def test_a_character_that_no_font_has_gives_no_warning():
    sheet_figure(Sheet("", notes=["\U0010fffd\x00\ud800 \U0001fae0"])).savefig(io.BytesIO(), format="png")


def test_threads_draw_at_once_and_leave_the_settings_alone(tmp_path):
    before, sheet = dict(matplotlib.rcParams.copy().items()), Sheet("", every_kind().plots[:1], span_s=(0, 101))
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda name: write_picture(sheet, None, ODD, tmp_path / name), ("a.svg", "b.svg", "c.pdf")))
    assert dict(matplotlib.rcParams.copy().items()) == before
    assert "<text" in (tmp_path / "b.svg").read_text(encoding="utf-8")


def test_thinning_keeps_a_spike_and_a_gap():
    t_s = np.arange(300_000) / 250
    y = np.where((t_s > 600) & (t_s < 620), np.nan, np.sin(t_s))
    y[1234] = 9
    sheet = Sheet("", [[Plot("", "", [Series("", t_s, y, waveform=True)])]], span_s=(0, 1200))
    x, drawn = sheet_figure(sheet, thinned=True).axes[0].lines[0].get_data()
    assert len(x) < 4000
    assert np.nanmax(drawn) == 9
    assert np.isnan(drawn[(x > 601) & (x < 619)]).all()


def test_wrapping_loses_nothing_and_starts_no_line_with_a_stop():
    text = "每个传感器的数值，都来自它自己的间期。 " * 3 + "x" * 60
    lines = PLAIN.wrapped(text, 100)
    assert "".join(lines).replace(" ", "") == printable(text).replace(" ", "")
    assert all(PLAIN.width(line) <= 101 and line[0] not in "，。" for line in lines)


def test_bands_images_and_categories_are_exported_as_numbers(tmp_path):
    write_numbers([every_kind()], {}, tmp_path / "a.csv")
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["x"] for row in rows if row["figure"] == "paired"] == ["a", "b", "c"]
    assert float(next(row["value"] for row in rows if row["series"] == "a upper")) == 10
    assert sum(row["series"].startswith("a = ") for row in rows) == 2000


def test_the_panels_load_no_matplotlib_and_a_figure_no_window():
    code = """import sys, app.operations.figures.panels
assert "matplotlib" not in sys.modules
import app.operations.figures.drawing.pictures
assert not {"matplotlib.pyplot", "PySide6"} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", code], check=True)
