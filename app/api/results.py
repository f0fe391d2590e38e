"""Analysing a session, and its result as tables."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from app.api.arguments import PathLike, as_path, expected, known_name, tell
from app.api.files import read
from app.errors import InputError
from app.operations.analysis.result import Analysis, Range
from app.session.model import Session
from app.text import tr

if TYPE_CHECKING:
    import pandas as pd

    from app.operations.analysis.measures.model import Source


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """What `analyze` found. Times are seconds of the session, and NaN is unknown.

    A series is a channel, a strap, or "fused" where there are two pulse sites. Its name may be in any letter case,
    and may be left out if there is only one.

    Attributes:
        session: The session as it was analysed. Labels added later need a new `analyze`.
        analysis: The result with people's labels and beat edits.
        detected: The result without them.
    """

    session: Session
    analysis: Analysis
    detected: Analysis

    def __repr__(self) -> str:
        analysis = self.analysis
        lines = [f"<Result of {analysis.end_s - analysis.start_s:.1f} s, {analysis.method} method>"]
        for name, found in list(analysis.series.items())[:10]:
            usable = f"{100 * analysis.usable_share(found.bad_s):.0f} % usable"
            lines.append(f"  {name}: {len(found.beats_s)} beats, {analysis.problems.get(name, usable)}")
        return "\n".join(lines + ["  ..."] * (len(analysis.series) > 10))

    def summary(self, start_s: float | None = None, end_s: float | None = None) -> "pd.DataFrame":
        """The figures of each series.

        Args:
            start_s: The start of a range; by default the session's.
            end_s: Its end.

        Returns:
            A row for each series, with the columns of summary.csv. `problem` says why a channel gave nothing, and
            `notes` what was left out.

        Example:
            >>> import pulsebench as pb
            >>> table = pb.analyze(pb.demo(60)).summary().set_index("channel")
            >>> round(table.mean_bpm["ecg"])
            70
        """
        import pandas as pd

        from app.operations.analysis.summary import summary_rows
        from app.operations.studies.batch import SUMMARY_COLUMNS

        file = self.session.info.details.get("source_file")
        rows = [
            {"file": file, **row} for row in summary_rows(self.session, self.analysis, within(self, start_s, end_s))
        ]
        cells = [[np.nan if row.get(column) is None else row[column] for column in SUMMARY_COLUMNS] for row in rows]
        return pd.DataFrame(cells, columns=list(SUMMARY_COLUMNS))

    def conditions(self) -> "pd.DataFrame":
        """Every figure of every series, for the whole session and for each condition and protocol step.

        Spans that share a name are pooled, and nothing is computed across their joins.

        Returns:
            The tidy table: subject, session, condition, channel, measure, value and simulated.

        Example:
            >>> import pulsebench as pb
            >>> session = pb.demo(60)
            >>> pb.add_condition(session, "rest", 0, 30)
            >>> table = pb.analyze(session).conditions()
            >>> table.query("channel == 'ecg' and measure == 'rmssd_ms'").condition.tolist()
            ['whole session', 'rest']
        """
        import pandas as pd

        from app.operations.studies.study import MemberFigures, facts_of, gathered, session_rows, tidy_table

        file = str(self.session.info.details.get("source_file") or self.session.info.id)
        figures = MemberFigures(file, facts_of(self.session, self.analysis), session_rows(self.session, self.analysis))
        columns, rows = tidy_table(gathered([figures]).results.rows)
        return pd.DataFrame(rows, columns=list(columns)).astype({"value": float})

    def beats(self, series: str | None = None) -> "pd.DataFrame":
        """Every beat of a series, also those in bad spans.

        Args:
            series: Its name.

        Returns:
            A row for each beat: time_s, interval_ms (from the beat before), usable, kind, normal_interval (whether
            that interval counts for HRV), confidence, origin, and whatever else is measured per beat.

        Example:
            >>> import pulsebench as pb
            >>> beats = pb.analyze(pb.demo(60)).beats("ECG")
            >>> list(beats.columns[:4])
            ['time_s', 'interval_ms', 'usable', 'kind']
        """
        import pandas as pd

        from app.operations.analysis.tables import beat_columns

        return pd.DataFrame(beat_columns(self._source(series)))

    def over_time(self, series: str | None = None) -> "pd.DataFrame":
        """All that is measured in sliding windows, such as heart rate and breathing rate.

        Args:
            series: Its name.

        Returns:
            The columns measure, time_s (the window's centre) and value.

        Example:
            >>> import pulsebench as pb
            >>> pb.analyze(pb.demo(60)).over_time("ecg").measure[0]
            'heart_rate.bpm'
        """
        import pandas as pd

        from app.operations.analysis.tables import over_time_columns

        return pd.DataFrame(over_time_columns(self._source(series)))

    def heart_rate(self) -> "pd.DataFrame":
        """The best heart rate of the sensors under test; from the ECG only if there is nothing else.

        Returns:
            The columns time_s (the window's centre) and bpm.

        Example:
            >>> import pulsebench as pb
            >>> round(pb.analyze(pb.demo(60)).heart_rate().bpm.mean())
            70
        """
        import pandas as pd

        return pd.DataFrame({"time_s": self.analysis.heart_rate.t_s, "bpm": self.analysis.heart_rate.bpm})

    def bad_spans(self, series: str | None = None) -> "pd.DataFrame":
        """Where a series is not to be trusted.

        Args:
            series: Its name.

        Returns:
            The columns start_s, end_s and reason.

        Example:
            >>> import pulsebench as pb
            >>> "motion" in pb.analyze(pb.demo(60)).bad_spans("ppg_finger").reason.tolist()
            True
        """
        import pandas as pd

        return pd.DataFrame(self._source(series).found.bad, columns=["start_s", "end_s", "reason"])

    def to_json(self) -> dict[str, Any]:
        """Everything, as `pulsebench analyze` writes it.

        Returns:
            Plain values for `json.dump`, with None for each unknown.

        Example:
            >>> import pulsebench as pb
            >>> pb.analyze(pb.demo(30)).to_json()["simulated"]
            True
        """
        from app.operations.analysis.summary import result_json, summary_rows

        return result_json(self.analysis, summary_rows(self.session, self.analysis))

    def _source(self, series: str | None) -> "Source":
        from app.operations.analysis.measures.model import Source

        names = list(self.analysis.series)
        if series is None and len(names) != 1:
            raise InputError(tr("Name the series, one of: {known}.", known=", ".join(names)))
        name = names[0] if series is None else known_name(series, names)
        return Source(name, self.session, self.analysis)


def within(result: Result, start_s: float | None, end_s: float | None) -> Range:
    whole = result.analysis.whole
    first_s = whole.start_s if start_s is None else max(float(start_s), whole.start_s)
    last_s = whole.end_s if end_s is None else min(float(end_s), whole.end_s)
    if not first_s < last_s:
        raise InputError(tr("There is no signal in this range. Choose another."))
    return Range(first_s, last_s)


def analyze(
    session: Session | PathLike,
    method: str | None = None,
    *,
    profile: PathLike | Mapping[str, Any] | None = None,
    rater: str | None = None,
) -> Result:
    """Find beats, quality and every measure, with people's labels and beat edits worked in.

    Args:
        session: From `read` or `from_arrays`, or the path of a file. It is not changed.
        method: default, paper or morphology. If left out, the profile's, or else default.
        profile: A profile file, or its tables as a dictionary, such as `{"hrv": {"detrend_lambda": 500}}`.
        rater: Use only this rater's labels and beat edits.

    Returns:
        The result. A bad signal is no error: it is logged, has no rate, and its summary says why.

    Raises:
        InputError: No channel has a role to analyse, or a setting is not known or makes no sense.

    Example:
        >>> import pulsebench as pb
        >>> result = pb.analyze(pb.demo(60), profile={"heart_rate": {"window_s": 10}})
        >>> result.analysis.parameters["heart_rate"]["window_s"]
        10.0
    """
    from app.operations.analysis.methods import Settings
    from app.operations.analysis.pipeline import analysis_for, corrected
    from app.operations.analysis.profile import load_profile, settings_from
    from app.operations.analysis.summary import problem_texts
    from app.operations.exchange.exporting import of_rater
    from app.operations.studies.members import refuse_roleless

    if profile is None:
        settings = Settings()
    else:
        settings = settings_from(profile) if isinstance(profile, Mapping) else load_profile(as_path(profile))
    settings = replace(settings, method=str(method or settings.method).lower())
    opened = read(session) if isinstance(session, str | os.PathLike) else expected(session, Session, tr("a session"))
    refuse_roleless(opened)
    frozen = of_rater(opened.snapshot(), rater)
    detected = analysis_for(frozen, settings)[0]
    analysis = corrected(frozen, detected)
    tell(problem_texts(analysis))
    return Result(frozen, analysis, detected)
