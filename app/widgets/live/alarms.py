"""The alarm over the traces: devices that have failed or are waited for, and a disk that fails or is about to."""

from PySide6.QtWidgets import QApplication

from app.acquisition.feed import DeviceStatus
from app.text import size_text, tr
from app.widgets.banner import MessageBar
from app.widgets.live.take import Take

LOW_DISK_S = 300.0
_MOST_COVERED = 0.75  # of the traces' width


class AlarmBar(MessageBar):
    """Cannot be dismissed: it goes when its causes do. It lies over the oldest signal, and leaves the newest clear."""

    _said = _alarms = ""

    def place(self) -> None:
        self.resize(self.size_within(round(_MOST_COVERED * self._over.width())))
        self.raise_()

    def follow(self, statuses: list[DeviceStatus], take: Take | None, free_bytes: int | None, low_bytes: float) -> None:
        disk = ""
        if take and take.recorder.failure:
            disk = take.recorder.failure + " " + tr("The newest signal is only in memory until then.")
        elif take and take.recording and free_bytes is not None and free_bytes < low_bytes:
            disk = tr("The disk is nearly full: under {size} is left.", size=size_text(low_bytes))
        alarms = "\n".join(filter(None, [disk, *(f"{x.name}: {x.alarm}" for x in statuses if x.alarm)]))
        text = "\n".join(filter(None, [disk, *map(_line, statuses)]))
        is_news = alarms != self._alarms
        if is_news and alarms and take:
            QApplication.beep()
            QApplication.alert(self)
        if is_news or bool(text) == self.isHidden():
            choices = [(tr("Carry on in another folder…"), take.carry_on_elsewhere)] if take and disk else []
            self.say(text, *choices, kind="alarm" if alarms else "notice", dismiss=None)
        elif text != self._said:  # The seconds tick on, which must not take a button from under the pointer.
            self.label.setText(text)
            self.place()
        self._said, self._alarms = text, alarms


def _line(status: DeviceStatus) -> str:
    waiting = status.waiting and tr("{waiting} ({seconds:.0f} s)", waiting=status.waiting, seconds=status.waited_s)
    said = " ".join(filter(None, [status.alarm, waiting, status.warning]))
    return said and f"{status.name}: {said}"
