"""The live page: preview, the check, Record and Stop, marking, the protocol and alarms."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QLineEdit, QScrollArea, QWidget

from app.errors import PulseBenchError
from app.operations.recording import checks
from app.operations.recording.bench import Bench, free_bytes
from app.operations.recording.monitor import Monitor
from app.operations.recording.naming import next_subject
from app.operations.recording.protocol import ProtocolRun
from app.session.annotations import VALUES
from app.text import tr
from app.widgets.actions import Command
from app.widgets.common import STRETCH, choice, column, plain_label, row
from app.widgets.live.alarms import LOW_DISK_S, AlarmBar
from app.widgets.live.form import SessionForm
from app.widgets.live.prompter import Prompter
from app.widgets.live.scope import WINDOWS_S, Scope
from app.widgets.live.status import CheckList, device_check
from app.widgets.live.take import Take
from app.widgets.live.transport import Transport
from app.widgets.page import Page, Shell
from app.widgets.tasks import run_task
from app.widgets.traces.controls import TraceControls, unfocused
from app.widgets.traces.overlay import step_caption

_STATUS_MS = 200
_SPEEDS = (1.0, 2.0, 5.0, 20.0, 100.0)


class LivePage(Page):
    recorded = Signal(object)  # the session's path, or None if it awaits recovery

    def __init__(self, shell: Shell, bench: Bench) -> None:
        super().__init__(shell)
        self.bench, preferences = bench, shell.preferences
        self.take: Take | None = None
        self.monitor = Monitor(bench.engine, preferences.profile)
        self.scope = Scope(bench, self.monitor, preferences)
        self.transport, self.alarm = Transport(shell.actions, bench.setup), AlarmBar(self.scope.canvas)
        self.prompter, self.form = Prompter(shell.actions), SessionForm(shell)
        self.devices, self.checks = CheckList(), CheckList()
        self._checks_title = plain_label(tr("Before recording"), "heading")
        self._controls = TraceControls(self.scope, preferences)
        self._monitor_error = ""
        self.sidebar = self._sidebar()
        middle = row(plot := column(self._tools(), self.scope, grow=self.scope), self.sidebar, grow=plot)
        self._layout = column(self.transport, self.prompter, middle, margin=8, grow=middle)
        self.setLayout(self._layout)
        self.setFocusProxy(self.scope)
        self.form.typed.connect(self.scope.setFocus)
        self.scope.lanes_changed.connect(self._lanes_changed)
        self.scope.choose("")
        self._timer = QTimer(self, interval=_STATUS_MS)
        self._timer.timeout.connect(self.refresh)
        self._timer.start()

    def _tools(self) -> QWidget:
        actions, controls = self.shell.actions, self._controls
        lengths = [(tr("{seconds:g} s", seconds=length_s), length_s) for length_s in WINDOWS_S]
        self.length = unfocused(choice(lengths, self.shell.preferences.window_s), tr("Length of the picture"))
        self.length.currentIndexChanged.connect(self._length_chosen)
        self.scope.window_s = self.length.currentData()
        speeds = [(f"{speed:g}×", speed) for speed in sorted({*_SPEEDS, self.bench.setup.speed})]
        self.speed = unfocused(choice(speeds, self.bench.setup.speed), tr("Replay speed"))
        self.speed.currentIndexChanged.connect(lambda: self.bench.restart(self.speed.currentData()))
        self.marker_text = QLineEdit(placeholderText=tr("Marker text"))
        self.marker_text.setMaximumWidth(150)
        self.marker_text.returnPressed.connect(partial(actions.run, "marker"))
        controls.put_above_names(*map(actions.button, ("lanes", "filter")))  # The row below has no room for them.
        tools = QWidget()
        tools.setLayout(
            row(
                *(actions.button(name) for name in ("good", "bad")),
                controls.target,
                actions.button("marker"),
                self.marker_text,
                STRETCH,
                *([self.speed] if self.bench.setup.replayed else []),
                self.length,
                controls.mode,
                actions.button("freeze"),
            )
        )
        return tools

    def _sidebar(self) -> QScrollArea:
        content = QWidget()
        devices_title = plain_label(tr("Devices"), "heading")
        layout = column(self.form, self._checks_title, self.checks, devices_title, self.devices, STRETCH, margin=4)
        content.setLayout(layout)
        layout.setSpacing(8)
        area = QScrollArea(widgetResizable=True)
        area.setWidget(content)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area.setFixedWidth(280)
        return area

    def title(self) -> str:
        return tr("RECORDING") if self.recording else self.bench.setup.name

    @property
    def recording(self) -> bool:
        return bool(self.take and self.take.recording)

    def commands(self) -> dict[str, Command]:
        commands = {
            **self._controls.commands(),
            **self.scope.derived.commands(),
            "record": Command(self.toggle_recording, lambda: self.recording or not self.take),
            "freeze": Command(self.scope.toggle_freeze, checked=lambda: self.scope.frozen),
            "zoom_in": Command(partial(self._step_length, -1)),
            "zoom_out": Command(partial(self._step_length, 1)),
            "deselect": Command(self.scope.setFocus),
            "subject_display": self.prompter.display.command(),
        }
        if not (self.take and self.take.recording):
            return commands
        marks, target = self.take.marks, self.scope.chosen_channel
        for value in VALUES:
            commands[value] = Command(
                partial(marks.toggle, value, target), checked=partial(marks.is_open, value, target)
            )
        commands["marker"] = Command(self._drop_marker)
        if run := self.take.run:
            steps = {"next_step": run.advance, "repeat_step": run.repeat, "skip_step": run.skip}
            commands |= {name: self._step_command(step, run.current is not None) for name, step in steps.items()}
            commands["redo_step"] = self._step_command(run.redo_previous, run.index > 0)
        return commands

    def _step_command(self, step: Callable[[float], None], possible: bool) -> Command:
        def run() -> None:
            step(self.bench.now_s())
            self.refresh()

        return Command(run, lambda: possible)

    def _drop_marker(self) -> None:
        if self.take:
            self.take.marks.drop_marker(self.marker_text.text().strip())
            self.scope.setFocus()

    def _step_length(self, step: int) -> None:
        self.length.setCurrentIndex(min(max(self.length.currentIndex() + step, 0), self.length.count() - 1))

    def _length_chosen(self) -> None:
        self.scope.window_s = self.shell.preferences.window_s = self.length.currentData()
        self.scope.redraw()

    def _lanes_changed(self) -> None:
        self.shell.preferences.hidden_channels = [name for name, x in self.scope.channel_lanes.items() if not x.visible]
        self.shell.actions.refresh()

    def toggle_recording(self) -> None:
        if self.take:
            self.take.set_texts(self.form.texts())
            self.take.stop()
        elif problems := self._problems():
            anyway = (tr("Record anyway"), partial(self.shell.actions.attempt, self._record))
            text = " ".join([tr("Not recording yet."), *problems])
            self.shell.banner.say(text, anyway, kind="alarm", applies=self._problems)
        else:
            self._record()
        self.refresh()

    def _problems(self) -> list[str]:
        return [check.text for check in self._hard_checks() if not check.passed]

    def _hard_checks(self) -> tuple[checks.Check, checks.Check]:
        planned_s = 60 * self.form.planned.value()
        return checks.check_devices(self.bench), checks.check_disk(self.bench, self.form.folder, planned_s)

    def _record(self) -> None:
        if self.take:
            return
        self.form.remember()
        self.take = Take(self, self.shell, self.bench, self.form.path(), self.form.texts(), self.form.protocol)
        self.take.finished.connect(self._finished)
        self._layout.insertWidget(1, self.take.tasks)
        self.shell.banner.hide()
        self.scope.rater = self.take.rater
        self.scope.setFocus()

    def _finished(self, path: Path | None) -> None:
        if take := self.take:
            self.take, self.shell.preferences.rater = None, take.rater
            for each in (take.tasks, take):
                each.deleteLater()
        self.form.remember()
        self.recorded.emit(path)

    def next_subject(self) -> None:
        self.form.subject.setText(next_subject(self.form.subject.text()))
        self.form.notes.clear()
        if self.scope.frozen:
            self.scope.toggle_freeze()
        self.form.subject.setFocus()
        self.form.subject.selectAll()
        if self.bench.setup.replayed:
            self.bench.restart(self.bench.setup.speed)

    def refresh(self) -> None:
        """Everything that changes more slowly than the traces."""
        if take := self.take:
            take.set_texts(self.form.texts())
            if take.recording and self.bench.is_complete():
                take.stop()
            take.tick()
        if not self.isVisible():
            return
        if self.take and self.take.finishing:  # Saving goes three times as fast with the interpreter to itself.
            self.scope.timer.stop()
            self.monitor.stop()
        if self.monitor.engine is not self.bench.engine:
            self.restart_monitor()
        statuses, take = self.bench.engine.statuses(), self.take
        free = free_bytes(take.recorder.path.parent if take else self.form.folder)
        self.transport.show_state(take.recorder if take else None, self._path(), free)
        if self.bench.simulated:  # A rig's DAQ says so only once it is connected.
            self.transport.badge.setText(tr("SIMULATED"))
            self.transport.badge.show()
        self.transport.show_rate(self.monitor.result if any(not status.alarm for status in statuses) else None)
        self.scope.show_verdicts(statuses)
        self.devices.show_checks([device_check(status) for status in statuses])
        self.alarm.follow(statuses, take, free, self.bench.needed_bytes(LOW_DISK_S))
        self.prompter.display.follow_alarm(self.alarm.property("kind") == "alarm" and not self.alarm.isHidden())
        self._show_monitor_error()
        self._show_stage()
        self.shell.actions.refresh()

    def _path(self) -> Path | str:
        try:
            return self.take.recorder.path if self.take else self.form.path()
        except PulseBenchError as error:
            return str(error)

    def _show_stage(self) -> None:
        run = self.take.run if self.take and self.take.recording else None
        self.prompter.setVisible(bool(run))
        if run:
            self._show_protocol(run)
        self.form.set_recording(bool(self.take))
        self.speed.setEnabled(not self.take)
        for widget in (self.checks, self._checks_title):
            widget.setVisible(not self.take)
        if not self.take:
            devices, disk = self._hard_checks()
            self.checks.show_checks([devices, checks.check_signals(self.monitor), disk])

    def _show_protocol(self, run: ProtocolRun) -> None:
        self.prompter.follow(run, self.bench.now_s())
        ended = [take for index, take in run.ended if index == run.index - 1]
        if not ended:
            self.prompter.show_take("", {})
            return
        take, origin_s = ended[-1], self.bench.origin_s
        shares = self.monitor.usable_shares(take.start_s + origin_s, take.end_s + origin_s)
        self.prompter.show_take(step_caption(take), shares)

    def _show_monitor_error(self) -> None:
        if self.monitor.error not in ("", self._monitor_error):
            self._monitor_error = self.monitor.error
            self.shell.banner.say(self.monitor.error, applies=lambda: self.monitor.error)

    def restart_monitor(self) -> None:
        self.monitor.stop()
        self.monitor = self.scope.monitor = Monitor(self.bench.engine, self.shell.preferences.profile)

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self.restart_monitor()
        self.scope.timer.start()
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self.scope.timer.stop()
        if not event.spontaneous():  # A minimised window goes on judging the signal.
            self.monitor.stop()

    def release(self) -> None:
        """Let go of the devices."""
        self.scope.derived.updater.stop()
        for timer in (self._timer, self.scope.timer):
            timer.stop()
        self.prompter.display.hide()
        self.monitor.stop()
        self.form.remember()
        if self.take:
            self.take.tasks.stop()
        run_task(self.window(), tr("Releasing the devices…"), lambda _: self.bench.close())
        if self.take:
            self.take.recorder.journal.close()
