"""Labels and conditions, in and out as tables."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from app.api.arguments import as_path, expected, tell
from app.errors import InputError
from app.formats.label_table import LABEL_FIELDS, label_rows, labels_from_rows, read_labels
from app.session import labelling
from app.session.annotations import Condition
from app.session.model import Session
from app.text import tr

if TYPE_CHECKING:
    import pandas as pd


def labels(session: Session) -> "pd.DataFrame":
    """A session's labels.

    Args:
        session: From `read` or `from_arrays`.

    Returns:
        A row for each label, in time order: start_s, end_s, value, channel (empty for all), rater, grade, reason,
        origin and made_utc. `add_labels` takes the same table.

    Example:
        >>> import pulsebench as pb
        >>> session = pb.demo(30)
        >>> _ = pb.add_labels(session, [(5, 8, "bad")], rater="A")
        >>> pb.labels(session)[["start_s", "end_s", "value", "rater"]]
           start_s  end_s value rater
        0      5.0    8.0   bad     A
    """
    import pandas as pd

    rows = label_rows(expected(session, Session, tr("a session")).labels.values())
    return pd.DataFrame(list(rows), columns=list(LABEL_FIELDS))


def add_labels(session: Session, table: Any, *, rater: str = "") -> int:
    """Draw labels on a session in memory, as an operator would: a new label cuts the same rater's older ones.

    Args:
        session: It is changed, but its file is not. Keep the labels with `write`.
        table: A DataFrame, a list of dictionaries or a file, with the columns start_s, end_s and value (good, bad or
            unsure), and optionally channel, rater, grade and reason. Or rows of (start_s, end_s, value).
        rater: For the rows that name none.

    Returns:
        How many labels were drawn.

    Raises:
        InputError: A row cannot be used. Then none is drawn.

    Example:
        >>> import pulsebench as pb
        >>> pb.add_labels(pb.demo(30), [{"start_s": 5, "end_s": 8, "value": "bad", "channel": "ecg"}], rater="A")
        1
    """
    expected(session, Session, tr("a session"))
    if isinstance(table, str | os.PathLike):
        drawn = read_labels(as_path(table), session, rater, notice=lambda text: tell([text]))
    else:
        rows = _rows(table)
        drawn = labels_from_rows(rows, session, rater) if len(rows) > 1 else []
    labelling.draw(session.labels, drawn, session.duration_s).apply(session)
    return len(drawn)


def _rows(table: Any) -> list[list[str]]:
    import pandas as pd

    try:
        frame = pd.DataFrame(
            [table] if isinstance(table, Mapping) and pd.api.types.is_scalar(next(iter(table.values()), ())) else table
        )
    except (TypeError, ValueError) as error:
        raise InputError(
            tr("A table of labels needs the columns start_s, end_s and value (good, bad or unsure).")
        ) from error
    unnamed = list(frame.columns) == list(range(frame.shape[1]))
    header = LABEL_FIELDS[: frame.shape[1]] if unnamed else frame.columns
    # pandas turns a column of grades with a blank in it into floats.
    cells = frame.astype(object).map(lambda x: "" if pd.isna(x) else f"{x:.15g}" if isinstance(x, float) else str(x))
    return [list(map(str, header)), *cells.to_numpy().tolist()]


def add_condition(session: Session, name: str, start_s: float, end_s: float) -> None:
    """Name a span of a session in memory, so that figures can be compared across such spans.

    Args:
        session: It is changed, but its file is not. Keep the condition with `write`.
        name: Such as "rest". Several spans may share one.
        start_s: The span's start.
        end_s: Its end.

    Raises:
        InputError: The span is empty or outside the session, or has no name.

    Example:
        >>> import pulsebench as pb
        >>> session = pb.demo(60)
        >>> pb.add_condition(session, "rest", 0, 30)
        >>> len(session.conditions)
        1
    """
    duration_s = expected(session, Session, tr("a session")).duration_s
    if not 0 <= start_s < min(end_s, duration_s):
        raise InputError(
            tr("The range is empty. Choose a start before the end, within 0 to {end:.3f} s.", end=duration_s)
        )
    if not str(name).strip():
        raise InputError(tr("A condition needs a name."))
    session.add([Condition(float(start_s), float(min(end_s, duration_s)), str(name).strip())])
