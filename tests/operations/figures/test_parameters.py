from dataclasses import fields

import numpy as np
import pytest

from app.operations.analysis.methods import SECTIONS
from app.operations.figures.parameters import BadValue, edited, fields_of
from app.processing import hrv, ppg_paper, symbolic_dtw


@pytest.mark.parametrize("section", SECTIONS)
def test_every_parameter_has_a_title_and_a_range_that_holds_its_default(section):
    defaults = SECTIONS[section]()
    assert defaults.title and defaults.key == section
    for field in fields_of(defaults):
        _, least, most, *_ = defaults.rules()[field.name]
        assert field.options or all(least <= value <= most for value in np.ravel(getattr(defaults, field.name)))
    assert {x.name for x in fields(defaults)} - {x.name for x in fields_of(defaults)} <= {"fairly_good_distance"}


@pytest.mark.parametrize("text", ["0.25", " 0,25 ", "０。２５", "2.5e-1"])
def test_a_number_is_taken_as_people_type_it(text):
    assert edited(ppg_paper.Parameters(), {"skewness": (text,)}).skewness == 0.25


@pytest.mark.parametrize(
    ("parameters", "name", "texts", "message"),
    [
        (ppg_paper.Parameters(), "window_s", ("",), r"Window \(s\): give a number from 2 to 120"),
        (ppg_paper.Parameters(), "window_s", ("nan",), "give a number"),
        (ppg_paper.Parameters(), "window_s", ("1e9",), "give a number"),
        (ppg_paper.Parameters(), "entropy_order", ("2.5",), "whole number"),
        (ppg_paper.Parameters(), "low_hz", ("15",), "must be less than"),
        (symbolic_dtw.Parameters(), "bad_distance", ("0.01",), "must be less than"),
        (hrv.Parameters(), "lf_hz", ("0.2", "0.1"), "lower edge first"),
    ],
)
def test_a_senseless_value_is_refused_by_name(parameters, name, texts, message):
    with pytest.raises(BadValue, match=message) as refusal:
        edited(parameters, {name: texts})
    assert refusal.value.name == name
