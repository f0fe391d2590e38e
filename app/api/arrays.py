"""Sessions made from arrays in memory."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from app.api.arguments import known_name, tell
from app.errors import InputError
from app.formats.options import TIME_UNITS_S, Ambiguous, ImportOptions
from app.formats.parsed_file import ParsedFile
from app.formats.roles import words
from app.formats.tables.channels import counted
from app.formats.tables.columns import TableColumn
from app.formats.tables.layout import Kind
from app.formats.tables.time_columns import guess_unit, unit_in
from app.formats.timing import RowTiming, from_stamps
from app.operations.exchange.importing import notices
from app.processing.inputs import as_rate
from app.session.channel import ChannelInfo, Clock
from app.session.model import Session
from app.text import tr

_TIME_NAMES = ("t", "time", "timestamp", "datetime", "时间")
_DEMO_RATE_HZ = 250


def from_arrays(
    signals: Any,
    rate_hz: float | Mapping[str, float] | Sequence[float] | None = None,
    *,
    roles: Mapping[str, str] | Sequence[str] | str | None = None,
    units: Mapping[str, str] | Sequence[str] | str | None = None,
    time_s: Any = None,
    subject: str = "",
) -> Session:
    """Make a session from signals in memory. They are copied.

    Args:
        signals: Signals by name, a DataFrame, an array with named fields, or one signal alone. A signal is a list, an
            array, a row or column vector or a Series. NaN, None, masked values and rows that a pandas index skips are
            gaps.
        rate_hz: The sample rate: one for all, by name, or a list in the signals' order.
        roles: Likewise, in any letter case: ecg, bcg, ppg, ppg_ear, ppg_finger, ppg_blue, ppg_ir, motion or other. The
            rest are guessed from their names, as on import.
        units: Likewise. They label the samples and scale nothing.
        time_s: Each sample's time in seconds, in place of `rate_hz`. A column or index named like `time_s` or `time_ms`
            serves too, as does an index of dates or durations. The session starts at 0 s.
        subject: Stored with the session.

    Returns:
        The session. Whatever was guessed is logged, and kept in `session.info.details["notices"]`.

    Raises:
        InputError: A signal is not one row of numbers, or has no sample rate.

    Example:
        >>> import numpy as np, pulsebench as pb
        >>> session = pb.from_arrays({"ECG": np.zeros(500), "left": [0.0] * 500}, 250, roles={"left": "PPG"})
        >>> [channel.role for channel in session.channels.values()], session.duration_s
        (['ecg', 'ppg'], 2.0)
    """
    named = _named(signals)
    stamps_s, guessed = _take_times_s(named, time_s, rate_hz)
    if rate_hz is not None and time_s is not None:
        raise InputError(tr("Give rate_hz or time_s, not both."))
    if not named:
        raise InputError(tr("There are no signals. Give at least one."))
    options = ImportOptions(roles=_by_name(roles, named), units=_by_name(units, named))
    parsed, rates_hz = ParsedFile(Path(), options), _by_name(rate_hz, named)
    parsed.subject = str(subject)
    parsed.notice(guessed)
    timing = from_stamps(stamps_s) if stamps_s is not None else None
    for name, values in named.items():
        samples = _numbers(name, values)
        own = _timing(name, len(samples), rates_hz.get(name), timing, stamps_s, parsed)
        if isinstance(own, Clock) and stamps_s is None and _kind(getattr(values, "index", None)) == "i":
            own = counted(values.index.to_numpy(), own.rate_hz)  # as `dropna` leaves it
        parsed.add(ChannelInfo(name), samples, own)
    session = parsed.finish("arrays")
    tell(notices(session))
    return session


def _named(signals: Any) -> dict[str, Any]:
    if isinstance(signals, Mapping) or hasattr(signals, "columns"):
        named = {str(name): values for name, values in signals.items()}
        if len(named) < len(signals.keys()):
            raise InputError(tr("Two signals have the same name. Rename one."))
        return named
    if fields := getattr(getattr(signals, "dtype", None), "names", None):
        return {name: signals[name] for name in fields}
    return {str(getattr(signals, "name", None) or "signal"): signals}


def _by_name(given: Any, named: Mapping[str, Any]) -> dict[str, Any]:
    if isinstance(given, Mapping) or _kind(getattr(given, "index", None)) == "O":  # a Series by name
        return {known_name(name, named): value for name, value in given.items() if value is not None}
    values = [] if given is None else np.ravel(given).tolist()
    if len(values) not in (0, 1, len(named)):
        raise InputError(
            tr("Give one rate, role or unit for all signals, or one for each: {names}.", names=", ".join(named))
        )
    return dict(zip(named, values * len(named), strict=False))


def _numbers(name: str, values: Any) -> np.ndarray:
    try:
        if np.iscomplexobj(values) or _is_dated(values):
            raise TypeError
        if hasattr(values, "to_numpy"):
            values = values.to_numpy(dtype=float, na_value=np.nan)
        x = np.array(np.ma.filled(np.ma.asarray(values).astype(float), np.nan))
    except (TypeError, ValueError):
        raise InputError(tr("{name} is not made of real numbers. Leave it out, or convert it.", name=name)) from None
    if not x.ndim or x.size not in (0, max(x.shape)):
        raise InputError(
            tr(
                "{name} has the shape {shape}, and a signal is one row or column. Give each its own name, as in "
                "{example}.",
                name=name,
                shape=x.shape,
                example='{"ecg": x[:, 0], "ppg": x[:, 1]}',
            )
        )
    return np.where(np.isfinite(x), x, np.nan).ravel()


def _names_time(name: str) -> bool:
    """Such as t, time_ms or "Time (s)", but not "rise time"."""
    rest = [word for word in words(name) if not unit_in(word)]
    return len(rest) == 1 and rest[0] in _TIME_NAMES


def _kind(values: Any) -> str:
    return str(getattr(getattr(values, "dtype", None), "kind", ""))


def _is_dated(values: Any) -> bool:
    return _kind(values) in ("m", "M")


def _tells_time(index: Any) -> bool:
    return _is_dated(index) or _names_time(str(getattr(index, "name", "")))


def _take_times_s(named: dict[str, Any], time_s: Any, rate_hz: Any) -> tuple[np.ndarray | None, str]:
    """The samples' times, if any are given, and what was guessed. A column of times leaves `named`."""
    name = next(filter(_names_time, named), "")
    column = named.pop(name) if name else None
    if time_s is not None:
        name, times = "time_s", time_s
    elif column is not None:
        times = column
    elif (times := next(filter(_tells_time, (getattr(x, "index", None) for x in named.values())), None)) is None:
        return None, ""
    else:
        name = str(times.name)
    guessed = ""
    if _is_dated(times):
        import pandas as pd

        moments = pd.Index(times)
        times_s = np.asarray((moments - moments[0]).total_seconds())
    else:
        values = _numbers(name, times)
        unit = unit_in(name) or _likely_unit(name, values, rate_hz)
        if unit != "s" and not unit_in(name):
            guessed = tr("{name} states no unit, and was read as {unit}.", name=name, unit=unit)
        times_s = (values - values[:1]) * TIME_UNITS_S[unit]
    if np.isnan(times_s).any():
        raise InputError(tr("Some samples have no time. Drop those rows."))
    return times_s, guessed


def _likely_unit(name: str, times: np.ndarray, rate_hz: Any) -> str:
    """As on import."""
    parsed = ParsedFile(Path(), ImportOptions(as_rate(rate_hz) if np.isscalar(rate_hz) else None))
    try:
        return guess_unit(TableColumn(name, "", Kind.NUMBER, parsed.copy(times)), name, parsed)
    except Ambiguous:
        raise InputError(tr("{name} states no unit. Name it time_s, time_ms or time_us.", name=name)) from None
    finally:
        parsed.spool.close()


def _timing(
    name: str, count: int, rate_hz: Any, timing: RowTiming | None, stamps_s: np.ndarray | None, parsed: ParsedFile
) -> RowTiming | Clock:
    if timing is not None and stamps_s is not None and rate_hz is None:
        if count != len(stamps_s):
            raise InputError(
                tr("{name} has {count} samples for {times} times.", name=name, count=count, times=len(stamps_s))
            )
        return timing
    if rate_hz is None:
        raise InputError(tr("{name} has no sample rate. Give rate_hz, or each sample's time as time_s.", name=name))
    rate_hz = as_rate(rate_hz)
    if timing is None or stamps_s is None or count != len(stamps_s):
        return Clock.uniform(rate_hz, stamps_s[0] if stamps_s is not None else 0.0)
    if abs(timing.clock.rate_hz / rate_hz - 1) < 0.01:
        return timing  # It knows the gaps too.
    own_hz = timing.clock.rate_hz
    parsed.notice(tr("The times give {own:.6g} Hz; {given:.6g} Hz was used, as asked.", own=own_hz, given=rate_hz))
    return Clock.uniform(rate_hz, stamps_s[0])


def demo(seconds: float = 120.0) -> Session:
    """A simulated session to try things on: ECG, ear and finger pulses and a bed BCG at 250 Hz, with spells of motion.

    Args:
        seconds: Its length.

    Returns:
        The session, marked as simulated. It proves nothing about accuracy.

    Example:
        >>> import pulsebench as pb
        >>> list(pb.demo(10).channels)
        ['ecg', 'ppg_ear', 'ppg_finger', 'bcg']
    """
    from dataclasses import replace

    from app.acquisition.subject import Subject

    subject, random = Subject(), np.random.default_rng(0)
    t_s = np.arange(max(1, round(seconds * _DEMO_RATE_HZ))) / _DEMO_RATE_HZ
    pieces_s = np.split(t_s, range(_DEMO_RATE_HZ, len(t_s), _DEMO_RATE_HZ))
    roles = ("ecg", "ppg_ear", "ppg_finger", "bcg")
    signals = {role: np.concatenate([subject.signal(role, piece_s, random) for piece_s in pieces_s]) for role in roles}
    session = from_arrays(signals, _DEMO_RATE_HZ, subject="demo")
    session.info = replace(session.info, source="simulator", simulated=True)
    return session
