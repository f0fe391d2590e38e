"""Any panel as a matplotlib figure."""

from typing import TYPE_CHECKING

from app.api.arguments import expected, known_name
from app.api.results import Result, analyze, within
from app.session.model import Session
from app.text import tr

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(
    result: Result | Session,
    panel: str,
    view: str | int = 0,
    *,
    start_s: float | None = None,
    end_s: float | None = None,
    **choices: str,
) -> "Figure":
    """Draw one view of a panel, as the window does.

    Args:
        result: From `analyze`. A session is analysed first. Its file must still be open.
        panel: Such as agreement, hrv, quality, fusion, baseline, dual or bcg.
        view: The title of one of the panel's views, or its position from 0.
        start_s: The start of a range; by default the session's.
        end_s: Its end.
        **choices: What the panel lets you choose, such as `sensor`, `reference` or `channel`.

    Returns:
        A figure that belongs to no window. Its `axes` are the plots, and its `texts` the tables and notes.

    Raises:
        InputError: A name is not known, and the message lists those that are; or the session lacks a channel that the
            panel needs.

    Example:
        >>> import pulsebench as pb
        >>> figure = pb.plot(pb.analyze(pb.demo(30)), "agreement", "beat to beat", sensor="bcg")
        >>> figure.savefig("agreement.pdf")
    """
    from app.operations.analysis.pipeline import settings_of
    from app.operations.figures.drawing.pictures import sheet_figure
    from app.operations.figures.panels import PANELS, panel_sheets
    from app.operations.figures.request import choices_text

    result = analyze(result) if isinstance(result, Session) else expected(result, Result, tr("a result of analyze"))
    key, wished = known_name(panel, PANELS), dict[str, str]()
    # In the panel's own order, as one choice may narrow the next.
    order = [choice.key for choice in PANELS[key].choices(result.session, {})]
    for name in sorted(choices, key=lambda name: order.index(known_name(name, order))):
        choice = next(x for x in PANELS[key].choices(result.session, wished) if x.key == known_name(name, order))
        wished[choice.key] = known_name(choices[name], (value for _, value in choice.options))
    settings, chosen_range = settings_of(result.detected), within(result, start_s, end_s)
    built = panel_sheets(key, result.session, settings, result.detected, chosen_range, wished, quick_only=view == 0)
    sheets = {sheet.title: sheet for sheet in built}
    title = [*sheets][view] if isinstance(view, int) and abs(view) < len(sheets) else known_name(view, sheets)
    return sheet_figure(sheets[title], caption=choices_text(PANELS[key].choices(result.session, wished)))
