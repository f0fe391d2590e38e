"""The side of the study page: its three steps, each with where the study stands and what can be done."""

from collections import Counter
from collections.abc import Mapping, Sequence

from PySide6.QtWidgets import QFrame, QWidget

from app.session.conditions import name_key, spellings
from app.text import clock_text, tr
from app.widgets.common import STRETCH, ElidedLabel, column, plain_label, plain_tip
from app.widgets.study.tables import Row

WIDTH_PX = 236
MOST_CONDITIONS = 5


def in_how_many(name: str, count: int, total: int) -> str:
    return tr("{name} (in {count} of {total})", name=name, count=count, total=total)


def _step(title: str, *widgets: QWidget) -> QFrame:
    card = QFrame()
    card.setProperty("kind", "card")
    card.setLayout(column(plain_label(title, "heading"), *widgets, margin=10))
    return card


class StudyGuide(QWidget):
    """It is given the controls of each step."""

    def __init__(
        self, recordings: Sequence[QWidget], conditions: Sequence[QWidget], results: Sequence[QWidget]
    ) -> None:
        super().__init__()
        self.setFixedWidth(WIDTH_PX)
        self.facts, self._no_conditions = plain_label(kind="muted", wrap=True), plain_label(kind="muted", wrap=True)
        self.conditions = [ElidedLabel(kind="muted") for _ in range(MOST_CONDITIONS)]
        self.setLayout(
            column(
                _step(tr("1. Recordings"), self.facts, *recordings),
                _step(tr("2. Conditions"), *self.conditions, self._no_conditions, *conditions),
                _step(tr("3. Results"), *results),
                STRETCH,
            )
        )
        self.show_rows([], {})

    def show_rows(self, rows: Sequence[Row], passed_over: Mapping[str, str]) -> None:
        read = [row for row in rows if row["duration_s"] is not None]
        lines = [tr("Recordings: {count}", count=len(rows))]
        if read:
            lines.append(tr("Total length: {time}", time=clock_text(sum(row["duration_s"] for row in read))))
        counted = {
            tr("Named subjects"): len({name_key(row["subject"]) for row in read} - {""}),
            tr("Simulated"): sum(row["simulated"] for row in read),
            tr("With a problem"): sum(bool(row["error"]) for row in rows),
            tr("Other files passed over"): len(passed_over),
        }
        lines += [tr("{name}: {count}", name=name, count=count) for name, count in counted.items() if count]
        self.facts.setText("\n".join(lines))
        self.facts.setToolTip(plain_tip("\n".join(f"{file}: {why}" for file, why in list(passed_over.items())[:30])))
        names = [name for row in rows for name in row.get("condition_names", ())]
        counts = Counter(map(name_key, names))
        texts = [in_how_many(tr(name), counts[key], len(rows)) for key, name in spellings(names).items()]
        for index, label in enumerate(self.conditions):
            label.setText(texts[index] if index < len(texts) else "")
            label.setVisible(index < len(texts))
        more = len(texts) - MOST_CONDITIONS
        none = tr("None yet. They can come from the files' names, from markers or from fixed times.")
        self._no_conditions.setText(tr("and {count} more", count=more) if texts else none)
        self._no_conditions.setVisible(more > 0 or not texts)
