"""The offered functions give one result for every form in which a signal is passed."""

import numpy as np
import pandas as pd
import pytest

from app.errors import InputError
from app.processing import bcg, bcg_paper, dual, dual_paper, ecg, fusion, noise_calibration, pan_tompkins, ppg

SINCE_S = np.arange(2600) / 100 % 0.8
PULSE = SINCE_S**2 * np.exp(-SINCE_S / 0.07) + np.random.default_rng(0).normal(0, 1e-5, 2600)
PULSE[2200:2300] = np.nan
MOTION = 1e-3 * np.sin(np.arange(2600) / 8)
FORMS = (
    list,
    np.atleast_2d,
    pd.DataFrame,
    lambda x: pd.Series(x, index=np.arange(len(x)) + 7, dtype="Float64"),
    lambda x: np.ma.array(np.nan_to_num(x), mask=np.isnan(x)),
)
CALLS = {
    **{
        module.__name__: lambda form, rate_hz, detect=module.detect: vars(detect(form(PULSE), rate_hz))
        for module in (ecg, ppg, bcg, bcg_paper, pan_tompkins)
    },
    **{
        module.__name__: lambda form, rate_hz, cancel=module.cancel: vars(cancel(form(PULSE), form(MOTION), rate_hz))
        for module in (dual, dual_paper)
    },
    "noise": lambda form, rate_hz: noise_calibration.feature_table(
        form(PULSE[:1000]), rate_hz, form(MOTION), 100, levels_db=[0]
    ),
}


@pytest.mark.parametrize("name", CALLS)
def test_any_form_of_a_signal_and_of_its_rate(name):
    call = CALLS[name]
    expected = call(np.asarray, 100.0)
    for form in FORMS:
        np.testing.assert_equal(call(form, np.array([[100]], np.uint8)), expected)
    for form, rate_hz in ((np.asarray, 0), (np.asarray, np.nan), (lambda x: np.c_[x, x], 100), (lambda _: ["a"], 100)):
        with pytest.raises(InputError):
            call(form, rate_hz)


def test_fusion_says_that_it_takes_detections():
    with pytest.raises(InputError, match="not the signals"):
        fusion.fuse([PULSE, PULSE])
