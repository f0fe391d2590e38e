import pytest
from PySide6.QtWidgets import QFileDialog

from app.errors import InputError
from app.operations.recording.bench import demo_setup
from app.operations.recording.protocol import PlannedStep, load_protocol, shipped_protocols, typed_protocol


@pytest.mark.parametrize(
    ("typed", "seconds"), [("90", 90), ("1:30", 90), ("１：３０", 90), ("2,5 s", 2.5), ("1:00:00", 3600), (" ", None)]
)
def test_lengths_as_people_type_them(typed, seconds):
    assert typed_protocol("P", [["Rest", typed, ""]]).steps == (PlannedStep("Rest", "Rest", seconds),)


@pytest.mark.parametrize("typed", ["0", "-5", "1:75", "1,000", "nan", "5 min", "9999999"])
def test_a_doubtful_length_names_its_step(typed):
    with pytest.raises(InputError, match="Step 2"):
        typed_protocol("P", [["Rest", "1", ""], ["Walk", typed, ""]])


def test_a_shipped_protocol_is_edited_as_a_copy_and_shown_to_the_subject(operator, monkeypatch):
    operator.window.connect_to(demo_setup())
    live, shipped = operator.window.live, shipped_protocols()[-1]
    before, form, display = load_protocol(shipped), live.form, live.prompter.display
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda _parent, _title, start, _filters: (start, ""))

    def edit(editor):
        editor.name.setText('静息 "A"')
        editor.steps.setCurrentCell(1, 0)
        editor.buttons["add"].click()
        editor.accept()
        assert editor.state.text() == "Give step 3 a name."
        for place, text in enumerate(["Count", "", "<b>Count</b> {aloud}"]):
            editor.steps.item(2, place).setText(text)
        editor.steps.setCurrentCell(2, 0)
        editor.buttons["up"].click()
        editor.buttons["up"].click()
        editor.accept()
        return True

    form.use_protocol(str(shipped))
    operator.answer(edit)
    form.protocols.setCurrentText("Edit this protocol…")
    form.protocols.activated.emit(0)
    assert form.protocol.steps == (PlannedStep("Count", "<b>Count</b> {aloud}", None), *before.steps)
    assert (form.protocols.currentText(), load_protocol(shipped)) == ('静息 "A"', before)

    operator.activate()
    operator.wait(lambda: not live._problems())
    operator.press("Ctrl+R F11")
    operator.wait(display.isActiveWindow)
    assert (display.isFullScreen(), display.instruction) == (True, "<b>Count</b> {aloud}")
    operator.qtbot.keyClick(display, "n")
    assert display.instruction == before.steps[0].instruction
    display.follow_alarm(True)  # With one screen, it must not hide an alarm.
    assert not display.isVisible()
