from datetime import UTC, datetime, timedelta

import numpy as np
import openpyxl
import pytest

from app.errors import Cancelled, InputError
from app.formats import samples
from app.formats.tables import delimited
from app.operations.exchange.importing import Ambiguous, ImportOptions, notices, open_any

COUNT = 200
TIME_S = np.arange(COUNT) / 100
ECG = (1.2 * np.sin(7 * TIME_S)).round(4)
PPG = (1000 + 200 * np.sin(9 * TIME_S)).round()
START = datetime(2026, 3, 15, 23, 59, 59)


def lines(template, header="", stamp=lambda t: t):
    rows = [
        template.format(t=stamp(t), e=e, p=p, i=i) for i, (t, e, p) in enumerate(zip(TIME_S, ECG, PPG, strict=True))
    ]
    return "\n".join([header] * bool(header) + rows) + "\n"


PLAIN = lines("{t:.6f},{e},{p:.0f}", "time_s,ecg,ppg")


def check(session, rate_hz=100):
    ecg, ppg = session.channels.values()
    assert ecg.rate_hz == ppg.rate_hz == rate_hz
    assert np.array_equal(ecg.samples[:], ECG)
    assert np.array_equal(ppg.samples[:], PPG)


def moment(pattern):
    return lambda t: (START + timedelta(seconds=t)).strftime(pattern)


FORMS = {
    "plain": PLAIN,
    "utf-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": PLAIN.encode("utf-16-le"),
    "old mac": PLAIN.replace("\n", "\r"),
    "decimal comma": PLAIN.replace(",", ";").replace(".", ","),
    "quoted decimal comma": lines('"{t:.2f}";"{e}";{p:.0f}', "time_s;ecg;ppg").replace(".", ",").replace(";", ","),
    "thousands": lines('{t:.2f},{e},"{p:,.1f}"', "time_s,ecg,ppg"),
    "spaces": lines("  {t:8.3f}   {e:9.4f}  {p:.0f}", "# time ecg ppg"),
    "bars": PLAIN.replace(",", " | "),
    "title": "Study 4,,\nSubject,17,\nAge,31,\n,,\n" + PLAIN,
    "long preamble": "".join(f"setting {n},{n}\n" for n in range(300)) + PLAIN,
    "units row": PLAIN.replace("time_s,ecg,ppg", "time,ecg,ppg\ns,mV,a.u."),
    "repeated header": PLAIN.replace("\n1.000000", "\ntime_s,ecg,ppg\n1.000000"),
    "total": PLAIN + "Total,3.5,200000\n",
    "cut last line": PLAIN + "2.000000,0.3",
    "padded by a crash": PLAIN + "\0" * 300,
    "no header": PLAIN.partition("\n")[2],
    "no header after greetings": "Starting sensor...\nready\n" + PLAIN.partition("\n")[2],
    "row numbers": lines("{i},{t:.2f},{e},{p}", ",t,ecg,ppg"),
    "milliseconds": lines("{t:.0f},{e},{p}", "millis,ecg,ppg", lambda t: 53211 + 1000 * t),
    "microseconds that overflow": lines("{t},{e},{p}", "micros,ecg,ppg", lambda t: round(1e6 * (t - 1)) % 2**32),
    "unix seconds": lines("{t:.3f},{e},{p}", "timestamp,ecg,ppg", lambda t: 1.7e9 + t),
    "unix nanoseconds": lines("{t:.0f},{e},{p}", "timestamp,ecg,ppg", lambda t: 1.7e18 + 1e9 * t),
    "serial days": lines("{t:.11f},{e},{p}", "Time,ecg,ppg", lambda t: 46000.5 + t / 86400),
    "iso": lines("{t},{e},{p}", "when,ecg,ppg", moment("%Y-%m-%dT%H:%M:%S.%f")),
    "american": lines("{t},{e},{p}", "when,ecg,ppg", moment("%m/%d/%Y %I:%M:%S.%f %p")),
    "date and time apart": lines("{t},{e},{p}", "Date,Time,ecg,ppg", moment("%d.%m.%Y,%H:%M:%S.%f")),
    "past midnight": lines("{t},{e},{p}", "Time,ecg,ppg", moment("%H:%M:%S.%f")),
    "as Excel shows times": lines("{t},{e},{p}", "Time,ecg,ppg", moment("%M:%S.%f")),
    "stated rate": "Sampling rate: 0.1 kHz\n" + lines("{e},{p}", "ecg,ppg"),
    "counter and stated rate": "# fs=100\n" + lines("{i},{e},{p}", "sample,ecg,ppg"),
    "serial monitor": lines("{t} -> {e},{p:.0f}", stamp=lambda t: moment("%H:%M:%S.%f")(t)[:-3]),
    "named fields": lines("millis:{t:.0f}, ecg:{e}, ppg:{p:.0f}", stamp=lambda t: 1000 * t),
    "named fields on own lines": lines("t_ms = {t:.0f}\necg = {e}\nppg = {p:.0f}", stamp=lambda t: 1000 * t),
    "monitor and names": lines("{t} -> ECG:{e}\tIR:{p:.0f}", stamp=lambda t: moment("%H:%M:%S.%f")(t)[:-3]),
    "terminal": lines("[{t}] {e},{p:.0f}", stamp=lambda t: moment("%Y-%m-%d %H:%M:%S.%f")(t)[:-3]),
    "fields with units": lines("Time: {t:.0f} ms  ECG: {e} mV  IR[{p:.0f}]", stamp=lambda t: 1000 * t),
    "pandas": lines("{t:.2f},{e},{p}", "0,1,2"),
    "acqknowledge": "a.acq\n10 msec/sample\n2 channels\nECG\nmV\nPPG\nVolts\nsec\tCH1\tCH2\t\n\t200\t200\t\n"
    + lines("{t:.2f}\t{e}\t{p}\t"),
    "empty last columns": lines("{t:.2f},{e},{p},,", "time_s,ecg,ppg,event,"),
    "labchart": "Interval=\t0.01 s\nChannelTitle=\tECG\tPulse\nRange=\t10.000 V\t2.000 V\n"
    + lines("{t:.2f}\t{e}\t{p}"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_way_of_saving_gives_the_same_samples(load, form):
    check(load(FORMS[form]))


@pytest.mark.parametrize("form", [form for form in FORMS if form != "long preamble"])
def test_blocks_and_spooling_change_nothing(load, monkeypatch, form):
    monkeypatch.setattr(delimited, "BLOCK_CHARACTERS", 700)
    monkeypatch.setattr(samples, "IN_MEMORY_BYTES", 500)
    monkeypatch.setattr("app.formats.parsed_file.IN_MEMORY_BYTES", 500)
    with load(FORMS[form]) as session:
        check(session)
        assert np.array_equal(next(iter(session.channels.values())).samples[33:150:2], ECG[33:150:2])


def test_values_are_narrowed_only_without_loss(load):
    ecg, ppg = load(PLAIN).channels.values()
    assert (ecg.samples.dtype, ppg.samples.dtype) == (np.float64, np.float32)


@pytest.mark.parametrize(
    ("form", "start"),
    [("unix seconds", datetime.fromtimestamp(1.7e9, UTC)), ("american", START), ("date and time apart", START)],
)
def test_the_start_comes_from_the_stamps(load, form, start):
    assert load(FORMS[form]).info.start == start


@pytest.mark.parametrize("encoding", ["gbk", "utf-8-sig", "utf-16"])
def test_chinese_names_give_roles(load, encoding):
    session = load(lines("{t},{e},{p},{e},{p}", "时间（秒）,心电,耳后,心冲击,指部").encode(encoding))
    roles = {name: channel.role for name, channel in session.channels.items()}
    assert roles == {"心电": "ecg", "耳后": "ppg_ear", "心冲击": "bcg", "指部": "ppg_finger"}


@pytest.mark.parametrize(
    ("content", "option", "answer"),
    [
        (lines("{e},{p}", "ecg,ppg"), "rate_hz", 100),
        (lines("{i},{e},{p}", "sample,ecg,ppg"), "rate_hz", 100),
        (lines("{t},{e},{p}", "time,ecg,ppg", lambda t: 0), "rate_hz", 100),
        (lines('{t:.2f},{e},"{p:,.0f}"', "time_s,ecg,ppg"), None, None),
        (lines("{t},{e},{p}", "when,ecg,ppg", lambda t: moment("%d/%m/%Y %X.%f")(t - 12 * 86400)), "day_first", True),
    ],
    ids=["no time", "counter", "stuck clock", "settled by other columns", "date"],
)
def test_what_the_file_leaves_open_is_asked(load, content, option, answer):
    if option:
        with pytest.raises(Ambiguous) as question:
            load(content)
        assert question.value.option == option
    check(load(content, **({option: answer} if option else {})))


def test_a_step_of_one_may_be_any_unit(load):
    content = lines("{i},{e},{p}", "time,ecg,ppg")
    with pytest.raises(Ambiguous, match="states no unit"):
        load(content)
    check(load(content, time_unit="ms"), 1000)
    check(load(content, rate_hz=250), 250)


@pytest.mark.parametrize(("mark", "decimal"), [(",", "."), (".", ",")])
def test_a_mark_before_three_digits_is_asked_about(load, mark, decimal):
    content = lines("{p:,.0f}", "ppg").replace(",", mark)
    with pytest.raises(Ambiguous, match="decimal mark"):
        load(content, rate_hz=100)
    assert np.array_equal(load(content, rate_hz=100, decimal=decimal).channels["ppg"].samples, PPG)


def test_one_column_with_decimal_commas_is_not_two(load):
    (channel,) = load(lines("{e:.4f}").replace(".", ","), rate_hz=100).channels.values()
    assert np.array_equal(channel.samples, ECG)
    assert len(load(lines("{p:.0f},{p:.0f}"), rate_hz=100).channels) == 2


def test_faulty_cells_and_rows_are_gaps_that_are_named(load):
    rows = PLAIN.splitlines()
    rows[11], rows[21], rows[31], rows[41] = "0.1,oops,1", "0.2,,2", "0.3,1", '0.4,"5,3'
    session = load("\n".join(rows))
    assert np.flatnonzero(np.isnan(session.channels["ecg"].samples)).tolist() == [10, 20, 30, 40]
    assert np.array_equal(session.channels["ecg"].samples[41:], ECG[41:])
    assert any("line 12 (oops)" in text for text in notices(session))
    assert any("line 32" in text for text in notices(session))


def test_missing_first_samples_keep_their_place(load):
    (channel,) = load("NaN\nNaN\n" + lines("{e}"), rate_hz=100).channels.values()
    assert np.array_equal(channel.samples, [np.nan, np.nan, *ECG], equal_nan=True)


def test_a_counter_shows_lost_rows(load):
    rows = lines("{i},{e},{p}", "seq,ecg,ppg").splitlines()
    del rows[51:61]
    assert load("\n".join(rows), rate_hz=100).channels["ecg"].gaps_s().tolist() == [[0.5, 0.6]]


def test_mixed_rates_stay_mixed(load):
    sparse = [
        f"{t:.2f},{e},{p if at % 4 == 0 else ''}" for at, (t, e, p) in enumerate(zip(TIME_S, ECG, PPG, strict=True))
    ]
    paired = [f"{TIME_S[at]:.2f},{ECG[at]}," + (f"{at / 25},{PPG[4 * at]}" if at < 50 else ",") for at in range(COUNT)]
    for rows in (["time_s,ecg,ppg", *sparse], ["time_s,ecg,time_s,ppg", *paired]):
        ecg, ppg = load("\n".join(rows)).channels.values()
        assert (ecg.rate_hz, ppg.rate_hz) == (100, 25)
        assert np.array_equal(ecg.samples, ECG)
        assert np.array_equal(ppg.samples, PPG[::4])


def test_events_become_markers(load):
    rows = [f"{row},{7 * (50 <= at < 70)},{'cough' * (at == 90)}" for at, row in enumerate(PLAIN.splitlines()[1:])]
    session = load("\n".join(["time_s,ecg,ppg,event_code,note", *rows]))
    check(session)
    found = [(x.text, round(x.time_s, 6), round(x.duration_s, 6)) for x in session.markers.values()]
    assert found == [("event_code 7", 0.5, 0.2), ("cough", 0.9, 0)]


def test_empatica_acceleration(load):
    session = load("1551453301.0, 1551453301.0, 1551453301.0\n32.0, 32.0, 32.0\n" + "-1,65,5\n0,64,6\n" * 9, "ACC.csv")
    assert [(x.name, x.rate_hz, len(x.samples), x.samples[0]) for x in session.channels.values()] == [
        ("ACC x", 32, 18, -1),
        ("ACC y", 32, 18, 65),
        ("ACC z", 32, 18, 5),
    ]


def test_roles_units_and_rate_can_be_corrected(load):
    session = load(lines("{t},{e},{p}", "t,A [uV],B"), roles={"a": "bcg"}, units={"B": "V"}, rate_hz=50)
    check(session, 50)
    assert [(x.role, x.info.unit) for x in session.channels.values()] == [("bcg", "uV"), ("other", "V")]
    assert notices(session) == ["The file gives 100 Hz; 50 Hz was used, as asked."]
    with pytest.raises(InputError, match="no channel C"):
        load(PLAIN, roles={"C": "ecg"})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("time_s,ecg\n", "no rows of numbers"),
        ("Dear all,\nsee you at lunch.\n", "no rows of numbers"),
        (bytes(range(256)) * 20, "not a kind of file"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "protected by a password"),
        ((",".join(["1"] * 1000) + "\n") * 40, "limit is 256"),
        ("word " * 40_000, "very long line"),
        (PLAIN + "1e12,1,1\n", "days"),
        (PLAIN.replace(".", ","), "both the separator"),
        ("time_s,channel,value\n" + lines("{t},ecg,{e}\n{t},ppg,{p}"), "alternate"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_what_cannot_be_read_is_refused_by_name(load, content, message):
    with pytest.raises(InputError, match=message) as refusal:
        load(content)
    assert str(refusal.value).startswith("data.csv: ")


@pytest.mark.parametrize("count", [1, 2, 3])
def test_very_short_files(load, count):
    session = load("\n".join(PLAIN.splitlines()[: count + 1]), **({"rate_hz": 100} if count == 1 else {}))
    assert [(len(x.samples), x.rate_hz) for x in session.channels.values()] == [(count, 100)] * 2


def test_reading_can_be_cancelled(tmp_path):
    def cancel(_share):
        raise Cancelled

    (tmp_path / "a.csv").write_text(PLAIN, encoding="utf-8")
    with pytest.raises(Cancelled):
        open_any(tmp_path / "a.csv", progress=cancel)


def test_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
    book.active.append(["Read me"])
    sheet = book.create_sheet("rest")
    sheet.append([])
    sheet.append([None, "Time", "ECG", "Finger"])
    for t, e, p in zip(TIME_S, ECG, PPG, strict=True):
        sheet.append([None, START + timedelta(seconds=t), e, p])
    book.save(path)
    check(open_any(path))
    assert open_any(path).info.start == START
    book.copy_worksheet(sheet).title = "walk"
    book.save(path)
    with pytest.raises(Ambiguous) as question:
        open_any(path)
    assert question.value.choices == ("rest", "walk")
    check(open_any(path, ImportOptions(sheet="Walk")))
