import numpy as np
import pytest

from app.processing import fusion
from app.processing.results import GAP, MOTION, BadSpan, Detection
from app.session.spans import inside
from tests.processing.heartbeats import beat_times

BEATS_S = beat_times(75, 120)


def site(lag_s=0.0, bad=(), beats_s=BEATS_S):
    """A site that sees every beat while it is good, and chance peaks while it is bad."""
    rng = np.random.default_rng(0)
    seen_s = (beats_s + lag_s)[~inside(beats_s + lag_s, bad)]
    false_s = np.concatenate([[], *(np.arange(start + 0.3, end - 0.3, 0.55) for start, end in bad)])
    order = np.argsort(np.append(seen_s, false_s))
    confidence = np.append(np.full(len(seen_s), 0.99), rng.uniform(0.4, 0.85, len(false_s)))
    return Detection(np.append(seen_s, false_s)[order], confidence[order], [BadSpan(*span, MOTION) for span in bad])


def test_the_first_site_serves_while_it_is_good():
    fused = fusion.fuse([site(), site(0.1)])
    assert np.array_equal(fused.beats_s, BEATS_S)
    assert not fused.site.any()
    assert fused.bad == []


@pytest.mark.parametrize("lag_s", [-0.2, 0.0, 0.12, 0.55])
@pytest.mark.parametrize("rhythm", ["regular", "fibrillation"])
def test_a_switch_makes_no_false_interval(lag_s, rhythm):
    beats_s = beat_times(75, 120, rhythm)
    fused = fusion.fuse([site(0, [(30, 50)], beats_s), site(lag_s, [(70, 90)], beats_s)])
    assert fused.beats_s == pytest.approx(beats_s, abs=1e-6)
    assert (fused.site[inside(beats_s, [[30, 50]])] == 1).all()
    assert fused.bad == []


def test_a_drifting_delay_is_followed():
    fused = fusion.fuse([site(0, [(20, 30), (90, 100)]), site(np.linspace(0.05, 0.13, len(BEATS_S)))])
    assert fused.beats_s == pytest.approx(BEATS_S, abs=0.008)


def test_a_third_site_covers_for_two():
    fused = fusion.fuse([site(0, [(30, 60)]), site(0.1, [(40, 70)]), site(0.2)])
    assert fused.beats_s == pytest.approx(BEATS_S, abs=1e-6)
    assert (fused.site[inside(BEATS_S, [[41, 59]])] == 2).all()


def test_only_time_with_no_good_site_is_bad():
    (span,) = fusion.fuse([site(0, [(30, 60)]), site(0.1, [(50, 70)])]).bad
    assert span == (pytest.approx(49.9), 60, MOTION)


def test_a_switch_between_sites_never_good_together_is_bad():
    ear = Detection(BEATS_S[:60], np.ones(60), [BadSpan(BEATS_S[59] + 0.7, 120, GAP)])
    finger = Detection(BEATS_S[60:] + 0.2, np.ones(len(BEATS_S) - 60), [BadSpan(0, BEATS_S[59] + 0.7, GAP)])
    assert fusion.fuse([ear, finger]).bad == [BadSpan(BEATS_S[59], BEATS_S[60] + 0.2, fusion.NOT_ALIGNED)]


def test_dead_sites():
    dead = Detection(bad=[BadSpan(0, 120, GAP)])
    assert np.array_equal(fusion.fuse([dead, site()]).beats_s, BEATS_S)
    assert np.array_equal(fusion.fuse([site(), dead]).beats_s, BEATS_S)
    nothing = fusion.fuse([dead, dead])
    assert (len(nothing.beats_s), nothing.bad) == (0, dead.bad)
    assert len(fusion.fuse([Detection(), Detection()]).beats_s) == 0
