"""The manual, which ships with the program, in a window of its own."""

from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QTimer, QUrl
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QImage,
    QKeySequence,
    QResizeEvent,
    QShortcut,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QLineEdit, QTextBrowser, QTextEdit, QTreeWidget, QTreeWidgetItem, QWidget

from app.manual import FIRST_PAGE, ManualPlace, anchor_of, manual_folder, search, sections, target_of
from app.text import tr
from app.widgets import theme
from app.widgets.common import button, column, fit_screen, plain_label, row

_PLACE = Qt.ItemDataRole.UserRole
_MARGIN_PX = 18
_FOUND, _FOUND_TEXT = "#f0e442", "#000000"


class _Reader(QTextBrowser):
    """Shows one page of Markdown, with ruled tables and pictures no wider than the view."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.path: Path | None = None
        self._pictures: list[tuple[int, QImage]] = []
        self._refit = QTimer(self, singleShot=True, interval=80)
        self._refit.timeout.connect(self._fit_pictures)

    def load(self, path: Path) -> None:
        self.path, document = path, self.document()
        text = path.read_text(encoding="utf-8")
        document.setUndoRedoEnabled(False)
        self.setSearchPaths([str(path.parent)])
        self.setMarkdown(text) if path.suffix == ".md" else self.setPlainText(text)
        document.setDocumentMargin(_MARGIN_PX)
        cursor, self._pictures = QTextCursor(document), []
        cursor.beginEditBlock()
        for block in self._blocks():
            self._style_block(block)
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                style = table.format()
                style.setBorderCollapse(True)
                style.setBorder(1)
                style.setBorderBrush(QColor(theme.current().border))
                style.setCellPadding(5)
                table.setFormat(style)
        cursor.endEditBlock()
        self._fit_pictures()

    def _blocks(self) -> list[QTextBlock]:
        return [self.document().findBlockByNumber(number) for number in range(self.document().blockCount())]

    def _style_block(self, block: QTextBlock) -> None:
        style = block.blockFormat()
        if style.headingLevel():
            style.setTopMargin(18)
            style.setBottomMargin(6)
        if style.hasProperty(QTextFormat.Property.BlockCodeFence):
            style.setBackground(QColor(theme.current().window))
            style.setNonBreakableLines(False)
        QTextCursor(block).setBlockFormat(style)
        for run in block.textFormats():
            start = block.position() + run.start
            if run.format.isImageFormat() and self.path:
                self._pictures.append((start, QImage(str(self.path.parent / run.format.toImageFormat().name()))))
            elif run.format.isAnchor():
                link = QTextCharFormat()
                link.setForeground(QColor(theme.current().accent))
                self._span(start, run.length).mergeCharFormat(link)

    def _span(self, start: int, length: int) -> QTextCursor:
        cursor = QTextCursor(self.document())
        cursor.setPosition(start)
        cursor.setPosition(start + length, QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def _fit_pictures(self) -> None:
        """Scaled here, since the document's own scaling makes the text in a screenshot unreadable."""
        room, ratio = self.width() - 2 * _MARGIN_PX - 30, self.devicePixelRatioF()
        for start, image in self._pictures:
            if image.isNull():
                continue
            cursor, width = self._span(start, 1), max(50, min(room, image.width()))
            style = cursor.charFormat().toImageFormat()
            scaled = image.scaledToWidth(round(width * ratio), Qt.TransformationMode.SmoothTransformation)
            self.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(style.name()), scaled)
            style.setWidth(width)
            style.setHeight(width * image.height() / image.width())
            cursor.setCharFormat(style)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._refit.start()

    def go_to(self, anchor: str, words: list[str]) -> None:
        """Put a heading at the top, mark the words, and make sure that the first after the heading shows."""
        headings = (x for x in self._blocks() if x.blockFormat().headingLevel() and anchor_of(x.text()) == anchor)
        heading = next(headings, self.document().firstBlock())
        self.document().size()  # finishes the layout, which is otherwise done bit by bit
        self.setTextCursor(QTextCursor(heading))
        top = self.document().documentLayout().blockBoundingRect(heading).top()
        self.verticalScrollBar().setValue(round(top) - _MARGIN_PX)
        marks = []
        for word in words:
            found = self.document().find(word)
            while not found.isNull():
                marks.append(mark := QTextEdit.ExtraSelection())
                style = QTextCharFormat()
                style.setBackground(QColor(_FOUND))
                style.setForeground(QColor(_FOUND_TEXT))
                mark.cursor, mark.format = found, style
                found = self.document().find(word, found)
        self.setExtraSelections(marks)
        if later := [x.cursor.position() for x in marks if x.cursor.position() >= heading.position()]:
            self.setTextCursor(self._span(min(later), 0))


class ManualDialog(QDialog):
    """Not modal, so it can stay open during a recording."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Manual"))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        fit_screen(self, 1240, 860)
        self._sections, self._visited = sections(), list[ManualPlace]()
        self.search = QLineEdit(placeholderText=tr("Search the manual (in English)"), clearButtonEnabled=True)
        self.contents, self.reader = QTreeWidget(), _Reader()
        self.contents.setHeaderHidden(True)
        self.back, self.note = button(tr("Back"), self._go_back), plain_label(kind="muted", wrap=True)
        side = QWidget()
        side.setFixedWidth(290)
        side.setLayout(column(row(self.back, self.search), self.contents, self.note))
        self.setLayout(row(side, self.reader, margin=10, grow=self.reader))
        self.search.textChanged.connect(self._list)
        self.contents.currentItemChanged.connect(self._chosen)
        self.contents.itemClicked.connect(self._chosen)
        self.reader.anchorClicked.connect(self._follow)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        QShortcut(QKeySequence.StandardKey.Back, self, self._go_back)
        self._list()
        self.open_place(ManualPlace(manual_folder() / FIRST_PAGE, ""))
        self.search.setFocus()

    def _list(self) -> None:
        """Every page with its headings; during a search, those that hold all its words."""
        words = self.search.text().split()
        found, pages = search(self._sections, words), dict[Path, QTreeWidgetItem]()
        self.contents.clear()
        for section in found:
            if section.place.path not in pages:
                page = pages[section.place.path] = QTreeWidgetItem(self.contents, [section.page_title])
                page.setData(0, _PLACE, self._sections.index(section))
            if section.title != section.page_title:
                item = QTreeWidgetItem(pages[section.place.path], [section.title])
                item.setData(0, _PLACE, self._sections.index(section))
        self.note.setText(tr("Sections found: {count}", count=len(found)) if words else "")
        if words and found:
            self.contents.expandAll()
            self._show(found[0].place)
        else:
            self.reader.setExtraSelections([])

    def _chosen(self, item: QTreeWidgetItem | None) -> None:
        if item:
            self.open_place(self._sections[item.data(0, _PLACE)].place)

    def _follow(self, url: QUrl) -> None:
        if url.scheme() in ("http", "https"):
            QDesktopServices.openUrl(url)
        elif self.reader.path:
            self.open_place(target_of(self.reader.path, url.toString()))

    def open_place(self, place: ManualPlace) -> None:
        if not place.path.is_file():
            self.note.setText(tr("{name} is not part of this installation.", name=place.path.name))
            return
        if self._visited[-1:] != [place]:
            self._visited.append(place)
        self._show(place)

    def _go_back(self) -> None:
        if len(self._visited) > 1:
            self._visited.pop()
            self._show(self._visited[-1])

    def _show(self, place: ManualPlace) -> None:
        if place.path != self.reader.path:
            self.reader.load(place.path)
        self.reader.go_to(place.anchor, self.search.text().split())
        self.back.setEnabled(len(self._visited) > 1)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.layout() and self.reader.path:  # the other theme
            position = self.reader.verticalScrollBar().value()
            self.reader.load(self.reader.path)
            self.reader.verticalScrollBar().setValue(position)
        super().changeEvent(event)
