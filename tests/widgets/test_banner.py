from PySide6.QtCore import QPoint

from app.errors import InputError
from app.session.notices import tell


def refuse():
    raise InputError("No.")


def test_a_message_moves_nothing_and_stays_inside_the_window(operator):
    window = operator.window
    before = (window.page.mapTo(window, QPoint()), window.page.size())
    window.banner.say("A long message. " * 50)
    operator.qtbot.wait(1)
    assert (window.page.mapTo(window, QPoint()), window.page.size()) == before
    assert window.rect().contains(window.banner.geometry())
    assert window.banner.label.height() >= window.banner.label.heightForWidth(window.banner.label.width())


def test_each_kind_of_message_goes_when_it_no_longer_applies(operator):
    banner, attempt = operator.window.banner, operator.window.commands.attempt
    attempt(refuse)
    assert banner.text == "No."
    attempt(int)
    assert not banner.text

    banner.say("Said while nobody was there.")
    assert not banner.reading.isActive()
    attempt(int)
    assert banner.text
    assert banner.reading.isActive()
    banner.reading.start(0)
    operator.wait(lambda: not banner.text)

    faults = ["unplugged"]
    banner.say("Unplugged.", kind="alarm", applies=lambda: faults)
    attempt(int)
    assert banner.text
    assert not banner.reading.isActive()
    faults.clear()
    operator.wait(lambda: not banner.text)


def test_notices_about_files_add_up_and_outlast_other_messages(operator):
    banner = operator.window.banner
    tell("First.")
    operator.wait(lambda: banner.text == "First.")
    banner.say("Unplugged.", kind="alarm")
    tell("Second.")
    operator.qtbot.wait(1)
    assert banner.text == "Unplugged."
    banner.buttons[0].click()
    operator.wait(lambda: banner.text == "Second.\nFirst.")
    operator.window.go_home()
    operator.wait(lambda: banner.text == "Second.\nFirst.")
    banner.buttons[0].click()
    operator.qtbot.wait(1)
    assert not banner.text
