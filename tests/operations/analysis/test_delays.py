from dataclasses import replace

import numpy as np
import pytest

import pulsebench as pb
from app.operations.analysis.average_beat import average_beat
from app.operations.analysis.measures.model import Source
from tests.processing.heartbeats import beat_times, electrocardiogram

T_S, BEATS_S = np.arange(60 * 500) / 500, beat_times(66, 60)
BEATS_S = BEATS_S + np.random.default_rng(0).normal(0, 0.02, len(BEATS_S))


def pulse_from(delay_s):
    """Each pulse has its trough exactly `delay_s` after the R peak."""
    feet_s = np.concatenate([[-0.5], BEATS_S + delay_s, [62]])
    at = np.searchsorted(feet_s, T_S, side="right") - 1
    age_s, length_s = T_S - feet_s[at], np.diff(feet_s)[at]
    fall = np.interp(length_s - age_s, [0, 0.2, 1], [0, 0.25, 1]) / np.interp(
        length_s - 0.14, [0, 0.2, 1], [0, 0.25, 1]
    )
    return np.where(age_s < 0.14, np.sin(np.pi / 2 * age_s / 0.14) ** 2, fall)


@pytest.fixture(scope="module")
def session():
    age_s = T_S[:, None] - BEATS_S - 0.21
    signals = {
        "ecg": electrocardiogram(BEATS_S, 500, 60),
        "ppg_finger": pulse_from(0.25),
        "ppg_ear": pulse_from(0.16),
        "bcg": (np.exp(-((age_s / 0.06) ** 2)) * np.cos(2 * np.pi * 9 * age_s)).sum(axis=1),
    }
    noise = np.random.default_rng(1).normal(0, 0.003, len(T_S))
    return pb.from_arrays({name: x + noise for name, x in signals.items()}, 500)


def test_known_delays_are_found(session):
    result = pb.analyze(session)
    table = result.summary().set_index("channel")
    assert table.median_arrival_ms[["ppg_ear", "ppg_finger"]].tolist() == pytest.approx([160, 250], abs=12)
    assert table.median_transit_ms["ppg_finger"] == pytest.approx(90, abs=2)
    assert table.median_r_to_j_ms["bcg"] == pytest.approx(210, abs=3)
    assert np.isnan(table.median_transit_ms["ppg_ear"])
    assert result.beats("ppg_finger").arrival_ms.std() < 5
    stored = result.to_json()["channels"]["ppg_ear"]
    assert len(stored["arrival_ms"]) == len(stored["landmarks"]["notch_s"]) == len(stored["beats_s"])


def test_a_label_on_the_ecg_blanks_the_delays_there(session):
    labelled = session.snapshot()
    pb.add_labels(labelled, [(20, 30, "bad", "ecg")])
    beats = pb.analyze(labelled).beats("ppg_finger").iloc[1:-1]
    assert beats.arrival_ms.isna().tolist() == beats.time_s.between(20.32, 30.32).tolist()


def test_a_delay_between_devices_says_that_their_links_were_not_measured(session):
    apart = session.snapshot()
    assert "constant delay" not in str(pb.analyze(apart).summary().notes.tolist())
    apart.channels["ecg"].info = replace(apart.channels["ecg"].info, device="strap")
    assert "constant delay has not been measured" in pb.analyze(apart).summary().notes[1]


def test_the_average_beat_is_the_wave_that_was_put_in(session):
    result = pb.analyze(session)
    beat = average_beat(Source("bcg", session, result.analysis), np.array([[10.0, 40.0]]))
    assert beat.beats == ((BEATS_S > 9.79) & (BEATS_S < 39.79)).sum()
    assert beat.mean == pytest.approx(np.exp(-((beat.t_s / 0.06) ** 2)) * np.cos(2 * np.pi * 9 * beat.t_s), abs=0.05)
    assert beat.sd.max() < 0.05
    assert average_beat(Source("bcg", session, result.analysis), np.array([[10.0, 12.0]])) is None


@pytest.mark.parametrize("view", ["Average beat", "Landmarks", "Delays", "Breathing"])
def test_each_view_has_something_drawn(session, view):
    assert any(len(line.get_xdata()) > 10 for axes in pb.plot(session, "wave", view).axes for line in axes.lines)
