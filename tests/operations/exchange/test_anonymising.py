from dataclasses import replace

import numpy as np
import pytest

from app.operations.exchange.anonymising import anonymised
from app.operations.exchange.exporting import ExportOptions, export_session
from app.session.annotations import Condition, KindEdit, Label, Marker, Measurement
from app.session.model import Intervals
from app.session.store import open_session
from tests.sessions import session_of


def named(text, **info):
    session = session_of(ecg=np.ones(2500))
    session.info = replace(session.info, **info)
    session.add([Marker(1, text, id="m")])
    return session


@pytest.mark.parametrize(
    ("info", "text", "left"),
    [
        ({"subject": "S07 张三"}, "请张三2次咳嗽", "请*2次咳嗽"),
        ({"subject": "S07_王小明"}, "小明 moved, s07王 小明", "* moved, **"),
        ({"operator": "Li Na"}, "Li lifted the clip", "* lifted the clip"),
        ({"operator": "Jose\u0301"}, "José's turn", "*'s turn"),
        ({"subject": "Muller_Zoe"}, "MÜLLER2 and Zoë, café", "*2 and *, café"),
        ({"subject": "Nguyễn Văn"}, "Nguyen vanishes", "* vanishes"),
        ({"subject": "JohnSmith3"}, "Smith and john", "* and *"),
        ({"subject": "Ann Lee"}, "annlee sleeps", "* sleeps"),
        ({"subject": "राहुल शर्मा"}, "राहुल खाँसा", "* खाँसा"),
        ({"subject": "สมศักดิ์ ใจดี"}, "คุณสมศักดิ์ไอ", "คุณ*ไอ"),
        ({"subject": "김민수"}, "민수가 민숙", "*가 민숙"),
        ({"subject": "Сергей Ёлкин"}, "ёлкину, Сергей", "*у, *"),
        ({"subject": "S07"}, "S07b, not S070", "*b, not S070"),
        ({"details": {"people": ["MCH-0234567", "Haagse_Harry"]}}, "Harry (MCH-0234567) coughs", "* (*) coughs"),
    ],
)
def test_names_leave_markers(info, text, left):
    (marker,) = anonymised(named(text, **info)).markers.values()
    assert marker.text == left.replace("*", "[removed]")


@pytest.mark.parametrize("choice", [{"rater": "Ada"}, {"end_s": 3}])
def test_so_do_the_names_of_raters_who_are_left_out(tmp_path, choice):
    session = named("ask Rosalind")
    session.add([Label(0, 2, "good", rater="Ada"), Label(5, 6, "bad", rater="Rosalind")])
    export_session(session, tmp_path / "out.h5", ExportOptions(anonymous=True, **choice))
    assert b"Rosalind" not in (tmp_path / "out.h5").read_bytes()
    with open_session(tmp_path / "out.h5") as out:
        assert [marker.text for marker in out.markers.values()] == ["ask [removed]"]


def test_an_edf_that_the_first_release_imported_gets_a_warning(tmp_path):
    session = named("Harry coughs", subject="MCH-1", details={"format": "EDF+C"})
    assert "may still show" in export_session(session, tmp_path / "out.h5", ExportOptions(anonymous=True))[-1]


def test_every_table_is_kept_without_its_names():
    session = named("", subject="Quentin")
    session.intervals["Polar 1A2B"] = Intervals(*np.ones((3, 1)))
    session.add([KindEdit(1, "Polar 1A2B", "premature", "Ada"), Condition(0, 5, "Quentin rests")])
    session.add([Measurement(1, 2, "ecg", mean=3, note="for Ada")])
    _, kind, condition, measurement = anonymised(session).annotations()
    assert (kind.channel, kind.kind, kind.rater) == ("device 1", "premature", "rater 1")
    assert (condition.name, measurement.note, measurement.mean) == ("[removed] rests", "for [removed]", 3)
