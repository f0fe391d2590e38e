from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from app.errors import InputError
from app.operations.analysis.pipeline import analyze_session
from app.operations.exchange.exporting import export_session
from app.operations.exchange.importing import Ambiguous, ImportOptions, import_file, notices, open_any

RR_MS = np.round(830 + 35 * np.sin(1.3 * np.arange(150)) + np.random.default_rng(0).normal(0, 12, 150))
RR_S = RR_MS / 1000
ENDS_S = np.cumsum(RR_S)
START = datetime(2026, 3, 15, 10)


def table(header, template, kept=range(150), stamps_s=ENDS_S):
    def row(at):
        when = (START + timedelta(seconds=stamps_s[at])).isoformat(timespec="milliseconds")
        return template.format(
            i=at, ms=RR_MS[at], s=RR_S[at], t=stamps_s[at], unix=1.7e12 + 1000 * stamps_s[at], when=when
        )

    return "\n".join([header] * bool(header) + [row(at) for at in kept]) + "\n"


FORMS = {
    "ms": table("", "{ms:.0f}"),
    "s": table("", "{s:.3f}"),
    "s with commas": table("", "{s:.3f}").replace(".", ","),
    "ms with commas": table("RR", "{ms:.1f}").replace(".", ","),
    "under the rate of its ECG": table("# Sampling Rate (Hz):= 1000.00\n# Units:= ms\n# Labels:= RRI", "{ms}"),
    "microseconds": table("R_R (us)", "{ms:.0f}000"),
    "a strap's ticks": "RR (1/1024 s)\n" + "\n".join(map(str, 1.024 * RR_MS)),
    "row": table("", "{ms:.0f}").replace("\n", ","),
    "row of s": table("", "{s:.3f}").replace("\n", " "),
    "named": table("RR (ms)", "{ms:.0f}"),
    "numbered": table("n,IBI", "{i},{s}"),
    "chinese": table("RR间期", "{ms:.0f}"),
    "time and interval": table("", "{t:.3f}\t{ms:.0f}"),
    "stamped at the first beat": table("time,rr", "{t:.3f},{s}", stamps_s=ENDS_S - RR_S),
    "polar": table("Phone timestamp;RR-interval [ms]", "{when};{ms:.0f}"),
    "arriving each second": table("Phone timestamp;RR-interval [ms]", "{when};{ms:.0f}", stamps_s=np.ceil(ENDS_S)),
    "with a rate": table("timestamp,HR,rr", "{unix:.0f},72,{ms:.0f}"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_list_gives_the_same_beats(load, form):
    session = load(FORMS[form])
    (found,) = analyze_session(session).straps.values()
    assert not session.channels
    assert np.diff(found.beats_s) == pytest.approx(RR_S, abs=1e-9)
    assert found.beats_s[0] == pytest.approx(0, abs=1e-9)
    assert not found.bad


def test_a_list_gets_rate_and_hrv_and_survives_export(load, tmp_path):
    session = load(FORMS["ms"])
    assert "taken as 150 intervals" in notices(session)[0]
    export_session(session, tmp_path / "rr.h5")
    with open_any(tmp_path / "rr.h5") as stored:
        analysis = analyze_session(stored)
    assert np.nanmean(analysis.heart_rate.bpm) == pytest.approx(60 / RR_S.mean(), abs=0.3)
    assert analysis.hrv["RR"].rmssd_ms == pytest.approx(np.sqrt(np.mean(np.diff(RR_MS) ** 2)), rel=0.01)


@pytest.mark.parametrize("kept", [[3], [3, 4], range(0, 150, 3)])
def test_empatica_in_motion_lists_only_lone_intervals(load, kept):
    session = load(table("1700000000.000000, IBI", "{t:.6f},{s:.6f}", kept), "IBI.csv")
    beats_s = np.append(0, ENDS_S)[sorted({*kept, *(at + 1 for at in kept)})]
    assert analyze_session(session).straps["IBI"].beats_s == pytest.approx(beats_s, abs=1e-6)


@pytest.mark.parametrize(("cell", "between"), [('"[{}]"', ", "), ("[{}]", ", "), ("{}", " "), ("{}", "|"), ("{}", ",")])
def test_a_strap_log_with_several_intervals_to_a_report(load, cell, between):
    reports = [
        f"{second},72," + cell.format(between.join(f"{ms:.0f}" for ms in RR_MS[np.ceil(ENDS_S) == second]))
        for second in range(130)
    ]
    (found,) = analyze_session(load("\n".join(["time,hr,rr_intervals", *reports]))).straps.values()
    assert np.diff(found.beats_s) == pytest.approx(RR_S)


def test_a_resampled_tachogram_stays_a_signal_and_says_so(load):
    session = load(table("fs = 4 Hz\nRR", "{ms}"))
    assert session.channels["RR"].rate_hz == 4
    assert "--values intervals" in notices(session)[0]


def test_intervals_counted_in_samples_are_never_taken_for_ms(load):
    with pytest.raises(Ambiguous):
        load(table("RR (samples)", "{ms}"))
    with pytest.raises(InputError, match="counted in samples"):
        load(table("RR (samples)", "{ms}"), values="intervals")


def test_empatica_keeps_its_times_and_every_gap(load):
    kept = [at for at in range(5, 150) if at not in (20, 22, *range(60, 90))]
    session = load(table("1700000000.000000, IBI", "{t:.6f},{s:.6f}", kept), "IBI.csv")
    found = analyze_session(session).straps["IBI"]
    assert session.info.start == datetime.fromtimestamp(1.7e9, UTC)
    assert found.beats_s == pytest.approx(ENDS_S[sorted({*kept, *(at - 1 for at in kept)})], abs=1e-6)
    gaps_s = np.array([ENDS_S[[19, 20]], ENDS_S[[21, 22]], ENDS_S[[59, 89]]])
    assert found.bad_s[1:] == pytest.approx(gaps_s, abs=0.002)


def test_lost_reports_among_times_of_arrival_are_a_gap(load):
    kept = [*range(50), *range(60, 150)]
    session = load(table("time,rr", "{when},{ms}", kept, np.ceil(ENDS_S)))
    (gap_s,) = analyze_session(session).straps["rr"].bad_s
    assert gap_s == pytest.approx(ENDS_S[[49, 59]], abs=0.3)


@pytest.mark.parametrize("rate_hz", [25, 100, 500])
def test_a_pulse_in_the_same_range_is_no_list(load, rate_hz):
    phase = np.arange(12 * rate_hz) / rate_hz * 1.2 % 1
    content = "\n".join(f"{x:.0f}" for x in 500 + 2000 * phase * np.exp(-6 * phase))
    with pytest.raises(Ambiguous, match=r"--rate.*--values intervals"):
        load(content)
    assert list(load(content, values="intervals").intervals) == ["RR"]


def test_options_and_steady_times_make_samples(load):
    assert not load(FORMS["ms"], rate_hz=4).intervals
    for step_s in (0.25, 1.0):
        resampled = load(table("time_s,rr", "{t},{ms}", stamps_s=step_s * np.arange(150)))
        assert (resampled.channels["rr"].rate_hz, resampled.intervals) == (1 / step_s, {})


def test_a_slow_signal_near_a_thousand_is_no_list(load):
    pressure = "".join(f"{at + at % 3 / 50},{1000 + at % 7}\n" for at in range(150))
    assert not load("time_s,hPa\n" + pressure).intervals


def pulse_table(header, cell):
    time_s = np.arange(int(50 * ENDS_S[-1]) + 2) / 50
    phase = np.interp(time_s, [0, *ENDS_S], np.arange(151)) % 1
    beats = dict(zip(np.rint(50 * ENDS_S).astype(int).tolist(), RR_MS, strict=True))
    rows = (
        f"{t:.2f},{x:.4f}{cell(beats.get(at))}"
        for at, (t, x) in enumerate(zip(time_s, phase * np.exp(-6 * phase), strict=True))
    )
    return "\n".join([header, *rows])


def test_intervals_beside_samples_are_a_series(load):
    session = load(pulse_table("time_s,ppg,rr_ms", lambda ms: f",{ms or ''}"))
    assert list(session.channels) == ["ppg"]
    assert session.intervals["rr_ms"].arrival_s == pytest.approx(ENDS_S, abs=0.011)


@pytest.mark.parametrize(("form", "given_s", "first_s"), [("polar", None, 2), ("ms", None, 0), ("ms", 3.5, 3.5)])
def test_a_list_joins_another_recording(tmp_path, form, given_s, first_s):
    signal, beats, out = (tmp_path / name for name in ("ppg.csv", "strap.txt", "both.h5"))
    signal.write_text("Start: 2026-03-15 09:59:58\n" + pulse_table("time_s,ppg", lambda _: ""), encoding="utf-8")
    beats.write_text(FORMS[form], encoding="utf-8")
    told = import_file(signal, out, ImportOptions(), intervals=beats, intervals_start_s=given_s)
    with open_any(out) as session:
        (series,) = session.intervals.values()
    assert series.arrival_s == pytest.approx(ENDS_S + first_s, abs=0.001)
    assert any("--intervals-start" in text for text in told) == (given_s is None)
