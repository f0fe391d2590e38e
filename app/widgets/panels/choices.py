"""The row of drop-downs above a panel."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QWidget

from app.operations.figures.request import Choice
from app.widgets.common import STRETCH, fill_choice, plain_label, plain_tip, row

MOST_CHOICES = 5
LEAST_PX, MOST_PX = 70, 240


class ChoiceBar(QWidget):
    """The boxes are reused, so that the one in use keeps the keyboard's focus."""

    chosen = Signal(str, str)  # key and value

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, QComboBox] = {}
        self._offered: list[Choice] | None = None
        self._places = [(plain_label(kind="muted"), QComboBox()) for _ in range(MOST_CHOICES)]
        for index, (label, box) in enumerate(self._places):
            label.setContentsMargins(8 * bool(index), 0, 0, 0)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            box.setMinimumWidth(LEAST_PX)
            box.setMaximumWidth(MOST_PX)
            box.currentIndexChanged.connect(self._tell)
        self.setLayout(row(*(widget for place in self._places for widget in place), STRETCH))
        self.show_choices([])

    def show_choices(self, choices: Sequence[Choice]) -> None:
        """A choice with no options is left out."""
        offered = [choice for choice in choices if choice.options]
        if offered == self._offered and all(self.boxes[x.key].currentData() == x.value for x in offered):
            return  # a list may be open
        self._offered, self.boxes = offered, {}
        for index, (label, box) in enumerate(self._places):
            label.setVisible(index < len(offered))
            box.setVisible(index < len(offered))
        for choice, (label, box) in zip(offered, self._places, strict=False):
            self.boxes[choice.key] = box
            label.setText(choice.title)
            box.setAccessibleName(choice.title)
            fill_choice(box, choice.options, choice.value)
            for index, (text, _) in enumerate(choice.options):
                box.setItemData(index, plain_tip(text), Qt.ItemDataRole.ToolTipRole)

    def _tell(self) -> None:
        key, box = next((key, box) for key, box in self.boxes.items() if box is self.sender())
        self.chosen.emit(key, box.currentData())
