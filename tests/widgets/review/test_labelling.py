"""Deciding stretches one key each, comparing raters, and the list of labels."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from app.session import labelling
from app.session.annotations import Label
from app.session.channel import ChannelInfo
from app.widgets.traces.geometry import BAND_PX, Geometry, Lane
from tests.sessions import simulated_file
from tests.widgets.driver import LEFT, PLAIN


def verdicts(page, rater):
    labels = sorted(page.session.labels.values(), key=lambda x: x.start_s)
    return [(x.value, x.origin) for x in labels if x.rater == rater and x.origin != "accepted"]


def test_two_raters_decide_compare_and_settle_with_one_key_each(operator, tmp_path):
    page = operator.review(simulated_file(tmp_path / "s.h5"))
    decor, agreement = lambda: operator.view.canvas.decor, page.sidebar.agreement
    page.set_rater("Li")
    operator.press("J")
    assert decor().selection_text == "1 of 2"
    operator.press("G")
    assert (decor().selection_text, page.marking.channel) == ("2 of 2", "ppg_ear")
    operator.press("Ctrl+Z")
    assert (decor().selection_text, page.marking.channel) == ("1 of 2", "ppg_finger")
    operator.press("Y Y")
    assert "Shift+Y" in operator.window.banner.text
    operator.press("Shift+Y Home")
    assert verdicts(page, "Li") == [("bad", "confirmed")] * 2
    page.set_rater("Wu")
    operator.press("J G Y Shift+Y Ctrl+K")
    assert agreement.isVisible()
    assert "both judged" in agreement.summary.text()
    assert "accepted in bulk" in agreement.left_out.text()
    operator.press("D")
    assert decor().selection_text == "1 of 1"
    operator.press("U")
    assert verdicts(page, "consensus") == [("unsure", "drawn")]
    assert verdicts(page, "Wu") == [("good", "drawn"), ("bad", "confirmed")]
    frame = operator.view.frame
    assert frame.lanes[0].rows == ("Wu", "suggested", "Li", "consensus")
    assert [frame.row_place(0, row)[1] for row in range(4)] == [BAND_PX] * 4
    assert frame.signal_rows(0)[1] < frame.rows_top(0)
    operator.press("D")
    assert "settled" in operator.window.banner.text


def test_only_what_can_have_been_looked_at_is_confirmed(operator, tmp_path):
    page = operator.review(simulated_file(tmp_path / "s.h5", 70, ["ecg"]))
    page.marking.select((0, 70))
    operator.press("Y")
    assert {x.origin for x in page.session.labels.values()} == {"accepted"}
    operator.press("Ctrl+Z E Y")
    assert [(x.end_s, x.origin) for x in labelling.track(page.session.labels, "ecg", "")] == [(5, "confirmed")]


def test_the_label_list_filters_sorts_and_cuts_no_text(operator, tmp_path):
    labels = [
        Label(0, 2, "bad", "ppg_finger", "Li", reason="motion", origin="confirmed"),
        Label(3, 9, "good", rater="Li"),
        Label(4, 8, "bad", "ecg", "Somebody with a long name", 0, "contact"),
    ]
    page = operator.review(simulated_file(tmp_path / "s.h5", 10, annotations=labels))
    table = page.sidebar.labels.table

    def starts_s():
        return [label.start_s for label in table.rows.items]

    assert table.rows.cells(labels[0]) == ["0:00.0", "0:02.0", "2.0 s", "bad · motion", "ppg_finger", "Li", "confirmed"]
    for label in labels:
        for column, text in enumerate(table.rows.cells(label)):
            assert table.fontMetrics().horizontalAdvance(text) < table.columnWidth(column)
    header = table.horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, PLAIN, QPoint(header.sectionViewportPosition(2) + 15, 8))
    assert starts_s() == [0, 4, 3]
    operator.press("Shift+F7 . .")
    assert (starts_s(), page.marking.label) == ([3, 4, 0], labels[2])
    operator.press("Ctrl+F")
    QTest.keyClicks(page.sidebar.labels.filter, "BAD li")
    assert starts_s() == [0]
    assert len(page.session.labels) == 3
    assert page.sidebar.labels.total.text() == "1 of 3 labels, 0:02 in all"


@pytest.mark.parametrize(("low", "high"), [(-0.31, 1.27), (1983, 2154), (2.474, 2.572), (3e-9, 4e-9), (1e9, 1e9 + 7)])
@pytest.mark.parametrize(("height", "fewest"), [(90, 2), (800, 7)])
def test_lanes_have_readable_ticks(low, high, height, fewest):
    frame = Geometry([Lane(ChannelInfo("x"), low=low, high=high)], height=height)
    ticks, _ = frame.scale_ticks(0)
    assert len(ticks) >= fewest
    assert low <= ticks[0] < ticks[-1] <= high * (1 + 1e-12)
    assert -np.diff(frame.y(0, ticks)).max() >= 13.9
