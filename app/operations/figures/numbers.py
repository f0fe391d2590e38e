"""A panel's numbers, unrounded, as one long table; and its tables as text for the clipboard."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from app.formats.spreadsheet import cell, write_table
from app.operations.analysis.summary import Range
from app.operations.figures.model import BOX_PERCENTILES, Number, Plot, Sheet, Table
from app.progress import Progress, silent
from app.session.files import new_file

COLUMNS = ("view", "figure", "series", "quantity", "value", "sd", "x_quantity", "x", "time_s")
Row = dict[str, Any]


def write_numbers(
    sheets: Sequence[Sheet],
    about: Mapping[str, object],
    path: Path,
    views_s: Mapping[str, tuple[float, float]] | None = None,
    force: bool = False,
    progress: Progress = silent,
) -> None:
    """First `about`, then the tables and notes, then the plots. Waveforms are cut to their sheet's time in view."""

    def rows() -> Iterator[Row]:
        yield from ({"view": "about", "quantity": name, "value": value} for name, value in about.items())
        for sheet in sheets:
            yield from ({"view": sheet.title, **row} for table in sheet.tables for row in _table_rows(table))
            yield from ({"view": sheet.title, "quantity": "note", "value": note} for note in sheet.notes)
        for index, sheet in enumerate(sheets):
            view = Range(*((views_s or {}).get(sheet.title) or sheet.view_s or (-np.inf, np.inf)))
            for plot in (plot for row in sheet.plots for plot in row):
                progress(index / len(sheets))
                yield from ({"view": sheet.title, "figure": plot.title, **row} for row in _plot_rows(plot, view))

    with new_file(path, force) as scratch:
        write_table(scratch, COLUMNS, (map(row.get, COLUMNS) for row in rows()))


def _table_rows(table: Table) -> Iterator[Row]:
    for name, *cells in table.rows:
        for column, value in zip(table.header[1:] or [""] * len(cells), cells, strict=True):
            row: Row = {"figure": table.title, "series": column, "quantity": str(name).replace("−", "-")}
            if isinstance(value, Number):
                yield row | {"value": value.value, "sd": value.sd}
            elif value:
                yield row | {"value": value}


def _plot_rows(plot: Plot, view: Range) -> Iterator[Row]:
    x_quantity = plot.x_label or ("category" if plot.categories else "time_s")
    for series in plot.series:
        t_s = series.x if plot.timed else series.t_s
        for at in np.flatnonzero(np.isfinite(series.x + series.y) & (view.holds(series.x) | (not series.waveform))):
            row = {
                "series": series.label,
                "quantity": plot.y_label,
                "x_quantity": x_quantity,
                "x": plot.categories[round(series.x[at])] if plot.categories else series.x[at],
                "time_s": None if t_s is None else t_s[at],
            }
            yield row | {"value": series.y[at], "sd": None if series.sd is None else series.sd[at]}
            for name, edge in zip(("lower", "upper"), series.band or (), strict=False):
                yield row | {"series": f"{series.label} {name}".strip(), "value": edge[at]}
    if image := plot.image:
        for y, values in zip(image.y.tolist(), image.values, strict=True):
            row = {"series": f"{plot.y_label} = {y:.6g}", "quantity": image.label, "x_quantity": x_quantity}
            for x, value in zip(image.x.tolist(), values.tolist(), strict=True):
                yield row | {"value": value, "x": x, "time_s": x if plot.timed else None}
    if instants := plot.instants:
        yield from ({"series": instants.label, "quantity": x_quantity, "value": x} for x in instants.x.tolist())
    for guide in plot.guides:
        yield {"series": guide.label, "quantity": x_quantity if guide.vertical else plot.y_label, "value": guide.value}
    for shade in plot.shades:
        name = shade.label if shade.lane is None else f"{plot.lanes[shade.lane]} {shade.label}".strip()
        for start, end in shade.spans.tolist():
            yield {
                "series": name,
                "quantity": "span length",
                "value": end - start,
                "x_quantity": x_quantity,
                "x": start,
            }
    for box in plot.boxes:
        for percentile, value in zip(BOX_PERCENTILES, box.percentiles, strict=True):
            yield {
                "series": box.label,
                "quantity": plot.y_label,
                "value": value,
                "x_quantity": "percentile",
                "x": percentile,
            }


def tables_text(sheet: Sheet) -> str:
    """The tables as shown, parted by tabs, to paste into a spreadsheet or a manuscript."""
    lines = []
    for table in sheet.tables:
        for row in filter(None, ([table.title], table.header, *table.rows)):
            texts = (str(x).replace("−", "-") if isinstance(x, Number) else cell(" ".join(x.split())) for x in row)
            lines.append("\t".join(texts))
        lines.append("")
    return "\n".join(lines)
