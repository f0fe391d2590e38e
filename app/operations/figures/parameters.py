"""The methods' parameters as an operator edits them: names, units, and the values that make sense."""

import math
import unicodedata
from collections.abc import Mapping
from dataclasses import fields, replace
from itertools import pairwise
from typing import Any, NamedTuple

from app.errors import InputError
from app.processing import bcg_paper
from app.text import mark, tr

SECTION_TITLES = {
    "ecg": mark("ECG beats"),
    "pan_tompkins": mark("ECG beats (Pan–Tompkins)"),
    "ppg": mark("Pulse beats and quality"),
    "ppg_paper": mark("Pulse features (paper)"),
    "symbolic_dtw": mark("DTW grades (paper)"),
    "fusion": mark("Fusion"),
    "morphology": mark("Baseline"),
    "bcg": mark("BCG beats"),
    "bcg_paper": mark("BCG beats (paper)"),
    "dual": mark("Motion cancellation"),
    "dual_paper": mark("Motion cancellation (paper)"),
    "dual_ica": mark("ICA"),
    "dual_adaptive": mark("Adaptive filter"),
    "heart_rate": mark("Heart rate"),
    "hrv": mark("HRV"),
    "comparison": mark("Comparison with the reference"),
}

# A field's name, whichever method has it: its title, and its least and greatest value.
FIELDS = {
    "average_points": (mark("Moving average (points)"), 1, 200),
    "bad_distance": (mark("Distance up to grade 1"), 0, 5),
    "bcg_tolerance_s": (mark("BCG beat tolerance (s)"), 0.005, 0.5),
    "close_bpm": (mark("Rates count as close within (bpm)"), 0.1, 50),
    "component": (mark("Component"), 0, 0),
    "damping": (mark("Clustering damping"), 0.5, 0.99),
    "ear_kurtosis": (mark("Kurtosis limit, ear and other sites"), 1, 100),
    "element_s": (mark("Element length (s)"), 0.1, 10),
    "entropy": (mark("Entropy limit"), 0.001, 5),
    "entropy_order": (mark("Entropy order, m"), 1, 5),
    "entropy_tolerance_sd": (mark("Entropy tolerance, r (SD)"), 0.01, 2),
    "fairly_good_distance": (mark("Distance up to grade 3"), 0, 5),
    "filter_s": (mark("Filter length (s)"), 0.02, 5),
    "finger_kurtosis": (mark("Kurtosis limit, finger"), 1, 100),
    "first_beat_s": (mark("Search for the first beat (s)"), 0.5, 10),
    "gain_smoothing_s": (mark("Gain smoothing (s)"), 0.1, 20),
    "good_distance": (mark("Distance up to grade 4"), 0, 5),
    "half_width_s": (mark("Half width of the template (s)"), 0.05, 1),
    "hf_hz": (mark("HF band (Hz)"), 0.003, 2),
    "high_hz": (mark("Upper band edge (Hz)"), 2, 100),
    "high_limit": (mark("Longest regular interval (× mean)"), 1, 3),
    "integration_s": (mark("Integration window (s)"), 0.02, 0.5),
    "interference_distance": (mark("Distance up to grade 2"), 0, 5),
    "iterations": (mark("Iterations"), 1, 5000),
    "kept_share": (mark("Length kept by aggregation (share)"), 0.1, 1),
    "largest_deviation": (mark("Normal interval: deviation (share)"), 0.01, 10),
    "learning_s": (mark("Learning time (s)"), 1, 60),
    "least_hf_s": (mark("Shortest stretch for HF (s)"), 10, 3600),
    "least_intervals": (mark("Fewest intervals"), 2, 10000),
    "least_lf_s": (mark("Shortest stretch for LF (s)"), 25, 3600),
    "least_share": (mark("Usable part of a window (share)"), 0, 1),
    "lf_hz": (mark("LF band (Hz)"), 0.003, 2),
    "longest_bridge_s": (mark("Longest interpolation (s)"), 1, 60),
    "longest_delay_s": (mark("Longest delay (s)"), 0, 1),
    "longest_lag_s": (mark("Longest lag removed (s)"), 0, 5),
    "low_hz": (mark("Lower band edge (Hz)"), 0.05, 20),
    "low_limit": (mark("Shortest regular interval (× mean)"), 0.1, 1),
    "low_pass_hz": (mark("Low-pass edge (Hz)"), 10, 200),
    "max_lag_s": (mark("Longest delay between sites (s)"), 0.01, 3),
    "min_certainty": (mark("Least certainty (× noise)"), 0, 50),
    "min_confidence": (mark("Least confidence in a beat"), 0, 1),
    "min_correlation": (mark("Least correlation"), 0, 1),
    "min_likeness": (mark("Least likeness (× usual)"), 0, 1),
    "missed_beat_ratio": (mark("Interval that hides a beat (× usual)"), 1, 10),
    "missed_limit": (mark("Interval before searching back (× mean)"), 1, 5),
    "motion_ratio": (mark("Size taken as motion (× usual)"), 1, 100),
    "outlier_ratio": (mark("Unlikeness taken as bad (× usual)"), 1, 1000),
    "peak_distance_s": (mark("Least distance of peaks (s)"), 0.1, 2),
    "peak_height": (mark("Peak threshold (share of range)"), 0, 1),
    "poor_beats": (mark("Poor beats before a new template"), 1, 100),
    "preference": (mark("Preference for the first site"), 0, 10),
    "pulse_tolerance_s": (mark("Pulse beat tolerance (s)"), 0.005, 0.5),
    "qrs_high_hz": (mark("QRS band, upper edge (Hz)"), 5, 60),
    "qrs_low_hz": (mark("QRS band, lower edge (Hz)"), 1, 30),
    "qrs_s": (mark("QRS smoothing (s)"), 0.03, 0.5),
    "rate_margin_bpm": (mark("Search around the rate (bpm)"), 1, 100),
    "refractory_s": (mark("Refractory time (s)"), 0.05, 1),
    "rhythm_weight": (mark("Weight of a steady rhythm"), 0, 20),
    "same_beat_s": (mark("Same beat within (s)"), 0.01, 0.3),
    "shape_high_hz": (mark("Shape band, upper edge (Hz)"), 5, 100),
    "shape_low_hz": (mark("Shape band, lower edge (Hz)"), 0.1, 20),
    "skewness": (mark("Skewness limit"), -10, 10),
    "slew_bpm": (mark("Usual change of rate (bpm)"), 0.2, 50),
    "step_s": (mark("Step (s)"), 0.25, 120),
    "step_size": (mark("Step size"), 0, 1),
    "t_wave_s": (mark("T-wave window (s)"), 0.1, 1),
    "threshold_share": (mark("Peak threshold (share of range)"), 0, 1),
    "threshold_window_s": (mark("Threshold window (s)"), 0.5, 60),
    "timing_hz": (mark("Smoothing for timing (Hz)"), 1, 30),
    "triangle_share": (mark("Triangle height (share of pulse)"), 0, 10),
    "upstroke_share": (mark("Upstroke threshold (share)"), 0.01, 1),
    "window_s": (mark("Window (s)"), 2, 120),
}
OPTIONS = {"component": bcg_paper.COMPONENTS}
_NOT_EDITED = ("simplified", "triangular")  # the Baseline panel shows every variant
_RISING = (
    ("low_hz", "high_hz"),
    ("shape_low_hz", "shape_high_hz"),
    ("qrs_low_hz", "qrs_high_hz"),
    ("good_distance", "fairly_good_distance", "interference_distance", "bad_distance"),
)


class Field(NamedTuple):
    name: str
    title: str
    texts: tuple[str, ...]  # its value; two for a band
    options: tuple[str, ...]  # if it is chosen, not typed


class BadValue(InputError):
    def __init__(self, message: str, name: str) -> None:
        super().__init__(message)
        self.name = name


def section_title(kind: type) -> str:
    name = kind.__module__.rpartition(".")[2]
    return tr(SECTION_TITLES.get(name, name))


def field_title(name: str) -> str:
    return tr(FIELDS[name][0]) if name in FIELDS else name.replace("_", " ").capitalize()


def _texts(value: Any) -> tuple[str, ...]:
    return tuple(str(each).removesuffix(".0") for each in (value if isinstance(value, tuple) else (value,)))


def fields_of(parameters: Any) -> list[Field]:
    values = {field.name: getattr(parameters, field.name) for field in fields(parameters)}
    return [
        Field(name, field_title(name), _texts(value), OPTIONS.get(name, ()))
        for name, value in values.items()
        if name not in _NOT_EDITED and (type(value) in (int, float, tuple) or name in OPTIONS)
    ]


def edited(parameters: Any, texts: Mapping[str, tuple[str, ...]]) -> Any:
    """`parameters` with the typed values. Raises `BadValue` for the first that makes no sense."""
    defaults, values = type(parameters)(), dict[str, Any]()
    for name, typed in texts.items():
        usual = getattr(defaults, name)
        if typed == _texts(getattr(parameters, name)):
            continue
        if name in OPTIONS:
            values[name] = typed[0]
        elif isinstance(usual, tuple):
            low, high = values[name] = tuple(_number(name, text, whole=False) for text in typed)
            if low >= high:
                raise BadValue(tr("{name}: give the lower edge first.", name=field_title(name)), name)
        else:
            values[name] = _number(name, typed[0], whole=isinstance(usual, int))
    result = replace(parameters, **values)
    for lower, upper in (pair for names in _RISING for pair in pairwise(names) if set(pair) & set(values)):
        if getattr(result, lower) >= getattr(result, upper):
            text = tr("“{lower}” must be less than “{upper}”.", lower=field_title(lower), upper=field_title(upper))
            raise BadValue(text, lower if lower in values else upper)
    return result


def _number(name: str, text: str, whole: bool) -> float:
    """Takes a decimal comma, and the wide digits and full stop of a Chinese keyboard."""
    _, least, most = FIELDS.get(name, ("", 0, 1000))
    try:
        value = float(unicodedata.normalize("NFKC", text).translate(str.maketrans(",。−", "..-")))
    except ValueError:
        value = math.nan
    if least <= value <= most and (not whole or value.is_integer()):
        return int(value) if whole else value
    template = (
        mark("{name}: give a whole number from {least:g} to {most:g}.")
        if whole
        else mark("{name}: give a number from {least:g} to {most:g}.")
    )
    raise BadValue(tr(template, name=field_title(name), least=least, most=most), name)
