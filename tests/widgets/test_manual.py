from PySide6.QtCore import QUrl

from app import manual


def test_every_picture_file_and_heading_that_the_manual_names_exists():
    headings = {section.place for section in manual.sections()}
    named = [(page.name, place) for page in manual.pages() for place in manual.links(page)]
    assert len(named) > 20
    assert not [(name, x) for name, x in named if not (x in headings if x.anchor else x.path.is_file())]


def test_help_opens_the_manual_which_can_be_searched_and_followed(operator):
    operator.press("Ctrl+F1")
    dialog = operator.window.options.manual
    reader = dialog.reader
    assert dialog.isVisible()
    assert reader.toPlainText().startswith("Your first recording")
    reader.anchorClicked.emit(QUrl("hardware.md#serial-ports"))
    assert reader.textCursor().block().text() == "Serial ports"
    assert reader.verticalScrollBar().value() > 0
    dialog.back.click()
    assert reader.path.name == "first-recording.md"
    dialog.search.setText("electrical SAFETY")
    assert reader.path.name == "hardware.md"
    assert {x.cursor.selectedText().lower() for x in reader.extraSelections()} == {"electrical", "safety"}
    dialog.search.setText("no such zzz")
    assert (dialog.contents.topLevelItemCount(), dialog.note.text()) == (0, "Sections found: 0")
