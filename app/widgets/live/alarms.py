"""The red bar: devices that have failed, and a disk that has or is about to."""

from PySide6.QtWidgets import QApplication

from app.acquisition.feed import DeviceStatus
from app.text import size_text, tr
from app.widgets.banner import MessageBar
from app.widgets.live.take import Take

LOW_DISK_S = 300.0


class AlarmBar(MessageBar):
    """Cannot be dismissed: it goes when its causes do."""

    _said = ""

    def follow(self, statuses: list[DeviceStatus], take: Take | None, free_bytes: int | None, low_bytes: float) -> None:
        disk = ""
        if take and take.recorder.failure:
            disk = take.recorder.failure + " " + tr("The newest signal is only in memory until then.")
        elif take and take.recording and free_bytes is not None and free_bytes < low_bytes:
            disk = tr("The disk is nearly full: under {size} is left.", size=size_text(low_bytes))
        text = "\n".join(
            filter(None, [disk, *(f"{status.name}: {status.alarm}" for status in statuses if status.alarm)])
        )
        is_news = text != self._said
        if is_news and text and take:
            QApplication.beep()
            QApplication.alert(self)
        if is_news or (text and self.isHidden()):
            choices = [(tr("Carry on in another folder…"), take.carry_on_elsewhere)] if take and disk else []
            self.say(text, *choices, kind="alarm", dismiss=None)
            self._said = text
