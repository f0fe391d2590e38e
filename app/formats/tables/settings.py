"""What the lines around a table state: its rate or interval, its start, and its channels' names and units."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from app.formats.tables.numbers import NumberReader, plain
from app.formats.tables.stamps import StampReader, is_stamp, read_moment, unclear_date_text, unix_moment
from app.text import tr

MAX_LINE_CHARACTERS = 2000
_RATE_KEY = (
    r"(?:sampl(?:e|ing)|samp\.?|scan|acquisition|data)[ _-]?(?:rate|freq(?:uency)?\.?)"
    r"(?: (?:of|for) (?:the )?[a-z]+(?: signal)?(?= ?[:=]))?|(?:sampled|digiti[sz]ed) at"
    r"|samples?[ _]?(?:per|/)[ _]?sec(?:ond)?|(?<![a-z])(?:f_?s|odr|srate|sfreq|sps|rate_hz)"
    r"|próbkowania|abtast(?:rate|frequenz)|messrate|[ée]chantillonnage|muestreo|campionamento|amostragem|дискретизации"
    r"|[采取採][样樣][频頻速]?率|サンプ(?:ル|リング)(?:レート|周波数)|샘플(?:링)? ?(?:속도|주파수|레이트)"
)
_INTERVAL_KEY = (
    r"(?:sampl(?:e|ing)|logging|time)[ _-]?(?:interval|period|step|increment)|^(?:x ?)?increment|abtastintervall"
    r"|(?<![a-z])(?:[tx]_?incr?|dt|t_?s(?= ?=)|delta[ _]?[tx])|[采取採][样樣](?:间隔|間隔|周期)"
)
# These may as well be the mains or a stimulus, so they count only with a unit, and their use is told.
_VAGUE_KEY = r"^(?:rate|freq(?:uency)?|sampling|sample ?time|sampling ?time|interval|sr|频率"
_VAGUE_KEY += r"|period|(?:time )?resolution|(?:\w+ )?(?:recorded|acquired|logged) at|(?:ecg|ekg|ppg|bcg)(?: at| ?@)?|)"
_PER_SECOND = r"hz|hertz|sps|(?:sa?|samples?)? ?(?:/|per) ?s(?:ec(?:ond)?)?|赫兹|赫茲|ヘルツ|гц"
_SECONDS = r"s(?:ec(?:ond)?s?)?|秒"
_UNIT = rf"(?:[kmuμn]|milli|micro|毫|微)?(?:{_PER_SECOND}|{_SECONDS})(?![a-z])"
_PREFIXES = {"k": 1e3, "m": 1e-3, "milli": 1e-3, "毫": 1e-3, "u": 1e-6, "μ": 1e-6, "micro": 1e-6, "微": 1e-6, "n": 1e-9}
_NUMBER = r"\+?(?P<number>(?:\d{1,3}(?: \d{3})+(?!\d)|\d+(?:[.,]\d+)*\.?|\.\d+)(?:e[-+]?\d+)?)"
_STATEMENT = re.compile(
    rf"(?:(?P<rate>{_RATE_KEY})|(?P<interval>{_INTERVAL_KEY})|{_VAGUE_KEY})"
    rf"(?:[ _]?[(\[]?(?:in )?[(\[]?(?P<before>{_UNIT})[)\]]?)?(?: is| of| was| ?->| - )?[\s:=,;|>\"']*"
    rf"(?P<inverse>1 ?/ ?)?{_NUMBER}(?:[\s,;\"]*[(\[]?(?P<after>{_UNIT})|(?=$|[\s;,<\"'}})]))",
    re.IGNORECASE,
)
_PAIR = re.compile(r'"?([^:=,;|\t"]{1,40}?)"?\s*(?::=|[:=,;|\t])[\s,;|]*(.*)')
_START_KEY = re.compile(
    r"(?:(?:record(?:ing|ed)?|acquisition|measurement|session|test)[ _]?)?(?:start(?:ed)?|begin)?[ _]?"
    r"(?:date|time|timestamp|date[ _/]?(?:and |& )?time|at|on)?(?: ?\(.*\))?"
    r"|(?:开始|起始|记录|采集)?(?:时间|日期)|datum|startzeit",
    re.IGNORECASE,
)
_NAME_KEY = re.compile(r"labels?|leads?|(?:channel|signal)s?(?:[ _]?names?)?|source|columns|通道|导联", re.IGNORECASE)
_UNIT_KEY = re.compile(r"(?:vertical |y[ _]?)?units?|einheit|单位|單位", re.IGNORECASE)


class StatedRate(NamedTuple):
    hz: float | None  # None if the line can be read in two ways
    line: str
    sure: bool


@dataclass
class StatedSettings:
    rates: list[StatedRate] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    moments: list[str] = field(default_factory=list)  # dates, times, or both

    def rate(self) -> tuple[float | None, str]:
        """The rate, with what must be told if it is used; or None, with the reason if there is one."""
        rates = [rate for rate in self.rates if rate.sure] or self.rates
        known = [rate for rate in rates if rate.hz]
        if not known:
            return None, tr('The line "{line}" can be read in more than one way.', line=rates[0].line) if rates else ""
        hz = known[0].hz or 0.0
        if other := next((rate for rate in known if abs((rate.hz or 0) / hz - 1) > 0.01), None):
            return None, tr('It states two rates: "{line}" and "{other}".', line=known[0].line, other=other.line)
        caveat = tr(
            'The sample rate, {rate:.6g} Hz, was taken from "{line}". If that is wrong, give the rate (--rate HZ).',
            rate=hz,
            line=known[0].line,
        )
        return hz, "" if known[0].sure else caveat

    def start(self, day_first: bool | None) -> tuple[datetime | None, str]:
        """The start, or why it was left unknown. A date with no time of day is no start."""
        timed = [text for text in self.moments if ":" in text]
        joined = [f"{day} {time}" for day in self.moments if ":" not in day for time in timed]
        for text in (*timed, *joined):
            if moment := read_moment(text, day_first):
                return moment, ""
            (reader := StampReader(day_first)).read(text)
            if reader.unclear_date:
                return None, unclear_date_text(reader.unclear_date) + " " + tr("The start date was left unknown.")
        stamps = (unix_moment(float(text)) for text in self.moments if re.fullmatch(r"\d+(\.\d*)?", text))
        return next(filter(None, stamps), None), ""


def _bare(line: str) -> str:
    return plain(line[:MAX_LINE_CHARACTERS]).lstrip("#%/* \t").rstrip(",; \t")


def _rates(line: str, decimal: str | None) -> Iterator[StatedRate]:
    for found in _STATEMENT.finditer(line):
        unit, named = found["after"] or found["before"] or "", found["rate"] or found["interval"]
        rest = line[found.end() :].strip(" )]")
        per_sample = re.match(r"(/|per) ?sample", rest, re.IGNORECASE)
        if not named and (not unit or (rest and not per_sample)):
            continue
        parts = re.fullmatch(rf"(.*?)(?:({_PER_SECOND})|{_SECONDS})?", unit, re.IGNORECASE)
        assert parts
        is_rate = bool(parts[2]) if unit else bool(found["rate"])
        if not (named or is_rate or per_sample or found.start("number")):  # a bare "30 s" is a length
            continue
        value = _value(found["number"].rstrip("."), decimal, unit)
        if value == 0:
            continue
        if value and found["inverse"]:
            value = 1 / value
        if value and is_rate and not unit and re.match(r"[,;\s(\[]*[a-z]* ?(/|per) ?min", rest, re.IGNORECASE):
            value /= 60
        scale = 1e6 if is_rate and parts[1] in ("M", "m") else _PREFIXES.get(parts[1].lower(), 1.0)
        if value is None or not (unit or is_rate or value < 1):  # an interval of 4 may be in any unit
            yield StatedRate(None, line[:60], bool(named))
        else:
            hz = value * scale if is_rate else 1 / (value * scale)
            if not (named or is_rate or per_sample) and hz < 1:  # "Sampling time: 20 s" is a length too
                continue
            yield StatedRate(
                float(f"{hz:.12g}"), line[:60], bool(per_sample or (named and (unit or is_rate or hz > 50)))
            )


def _value(number: str, decimal: str | None, unit: str) -> float | None:
    if not re.fullmatch(r"[1-9]\d{0,2},\d{3}|[1-9]\d?\.000", number):
        return NumberReader(".").read(number)
    # 1,000 and 1.000 may be one or a thousand, but nobody counts thousands of kilohertz.
    mark = number[-4] if unit.lower().startswith("k") else decimal
    return NumberReader(mark).read(number) if mark else None


def _values(text: str) -> list[str]:
    return [value for cell in re.split(r"[\t,;|]", text) if (value := cell.strip(" \"'[]"))]


def read_settings(lines: Iterable[str], decimal: str | None = None) -> StatedSettings:
    """`decimal` is the table's own decimal mark, if that is known."""
    stated = StatedSettings()
    for line in lines:
        stated.rates += _rates(_bare(line), decimal)
        if pair := _PAIR.fullmatch(line[:MAX_LINE_CHARACTERS].replace("：", ":").lstrip("#%/* \t").rstrip(",; \t")):
            key, value = pair[1].strip(), " ".join(pair[2].strip(' "').split())
            if _UNIT_KEY.fullmatch(key):
                stated.units = [re.sub(r"^CH\d:", "", unit) for unit in _values(pair[2])]
            elif _NAME_KEY.fullmatch(key) and not value.isdecimal():
                stated.names = _values(pair[2])
            elif key and _START_KEY.fullmatch(key) and (is_stamp(value) or value[:9].isdecimal()):
                stated.moments.append(value)
    return stated


def states_rate(line: str) -> bool:
    return any(rate.sure for rate in _rates(_bare(line), None))


def is_rate_name(name: str) -> bool:
    return bool(re.fullmatch(rf"(?:{_RATE_KEY})[ _]?[(\[]?(?:hz)?[)\]]?", name.strip(), re.IGNORECASE))
