"""After changing a text, run packaging/translations.py and translate what it reports."""

import ast
import re
import runpy
import shutil
import subprocess
from pathlib import Path
from string import Formatter

import h5py
import pytest
from matplotlib.text import Text
from PySide6.QtCore import QLocale, Qt, QTranslator
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QFileDialog, QLabel, QLineEdit, QMenu, QTabBar, QWidget

from app.acquisition.rig import load_rig, shipped_rigs
from app.acquisition.source import State
from app.operations.analysis.methods import SECTIONS
from app.operations.recording.bench import demo_setup
from app.operations.recording.preferences import Preferences
from app.paths import resource
from app.processing import results
from app.session import annotations
from app.session.channel import ROLES, Gap
from app.text import tr
from app.widgets import language, theme
from app.widgets.application import Application
from tests.widgets.test_end_to_end import export_session
from tests.widgets.tour import STOPS, Tour

ROOT = Path(__file__).resolve().parents[2]
TOOL = runpy.run_path(str(ROOT / "packaging" / "translations.py"))
CHINESE = re.compile("[\u4e00-\u9fff]")

# Names, units and keys, which Chinese writes as they are, and values as they stand in a rig file or a session.
UNTRANSLATED = {
    *("Altman", "Bland", "Cohen", "Kubios", "Polar", "English", "Acc"),
    *("Kermit", "Modbus", "Maxim", "Sensirion", "Fletcher", "Nordic", "blox"),
    *("ambient", "exp", "bpm", "min", "days", "counts", "microchip", "rse", "nrse"),
    *("Alt", "Ctrl", "Shift", "Del", "Esc", "Return", "Enter", "Home", "End", "Down", "Left", "Right", "Backspace"),
    *ROLES,
}
DEVICE_NAMES = {device.name for path in shipped_rigs() for device in load_rig(path).devices}  # stored in sessions


@pytest.fixture(autouse=True)
def back_to_english(qapp):
    yield
    language.install("en")


@pytest.fixture
def in_chinese(request):
    language.install("zh_CN")
    return request.getfixturevalue("operator")


@pytest.fixture(scope="module")
def compiled(qapp):
    translator = QTranslator()
    assert translator.load("pulsebench_zh_CN", str(resource("translations")))
    return {text: translator.translate(language.CONTEXT, text) for text in TOOL["source_texts"]()}


def test_every_text_is_translated_and_compiled(compiled):
    assert len(compiled) > 1000
    assert [text for text, chinese in compiled.items() if not chinese] == []
    written = TOOL["translations"]()
    assert [text for text, chinese in compiled.items() if chinese != written.get(text)] == []
    assert [
        text for text in compiled.values() if re.search("[a-z]{2} [a-z]{2}", text) and not CHINESE.search(text)
    ] == []


def fixed_parts(text):
    """Fields with their formats, file patterns, command-line flags and a menu's key."""
    fields = {(name, spec, conversion) for _, name, spec, conversion in Formatter().parse(text) if name is not None}
    return fields, set(re.findall(r"\(\*[^)]*\)|--[a-z-]+|&[a-z]", text.lower()))


def test_translations_keep_fields_patterns_and_flags(compiled):
    assert {text: ours for text, ours in compiled.items() if ours and fixed_parts(text) != fixed_parts(ours)} == {}


def built_texts(source):
    """The lines on which `tr` or `mark` is given a text that the catalogue cannot hold."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case (
                ast.Call(func=ast.Name(id="tr"), args=[ast.JoinedStr() | ast.BinOp()])
                | ast.Call(func=ast.Name(id="tr"), args=[ast.Call(func=ast.Attribute(attr="format" | "join"))])
                | ast.Call(
                    func=ast.Name(id="tr"), args=[ast.IfExp(body=ast.Constant()) | ast.IfExp(orelse=ast.Constant())]
                )
            ):
                yield node.lineno
            case ast.Call(func=ast.Name(id="mark"), args=[text]) if not isinstance(text, ast.Constant):
                yield node.lineno


def test_no_text_is_built_before_it_is_translated():
    wrong = ['tr(f"{x} s")', 'tr("a" + x)', 'tr("{}".format(x))', 'tr("a" if x else "b")', "mark(x)"]
    assert list(built_texts("\n".join([*wrong, 'tr("{x} s", x=x)', "tr(x)"]))) == [1, 2, 3, 4, 5]
    sources = {path: path.read_text(encoding="utf-8") for path in (ROOT / "app").rglob("*.py")}
    assert [f"{path}:{line}" for path, source in sources.items() for line in built_texts(source)] == []


def test_stored_values_are_in_the_catalogue(compiled):
    stored = [*annotations.VALUES, *annotations.GRADES, *annotations.LABEL_REASONS, *annotations.ORIGINS]
    stored += [*annotations.OUTCOMES, *(set(State) - {State.STARTING}), Gap(0, 1).reason]
    stored += [value for name, value in vars(results).items() if name.isupper() and isinstance(value, str)]
    stored.remove(results.KIND_DTYPE)
    assert [value for value in stored if not CHINESE.search(compiled.get(value, ""))] == []


def texts_in(top):
    """What the widgets hold, hidden ones and tool tips too."""
    for menu in top.findChildren(QMenu):
        yield from (action.text() for action in menu.actions())
    for widget in (top, *top.findChildren(QWidget)):
        names = ("windowTitle", "toolTip", "accessibleName", "placeholderText", "title", "suffix", "specialValueText")
        yield from (widget.property(name) or "" for name in names)
        if isinstance(widget, QLabel | QLineEdit) or widget.inherits("QAbstractButton"):
            yield widget.text()
        elif isinstance(widget, QTabBar):
            yield from map(widget.tabText, range(widget.count()))
        elif isinstance(widget, QComboBox):
            yield from map(widget.itemText, range(widget.count()))
        elif isinstance(widget, QAbstractItemView) and widget.isVisible() and (model := widget.model()):
            if widget.inherits("QHeaderView"):
                yield from (str(model.headerData(at, widget.orientation())) for at in range(widget.count()))
            else:
                yield from cells_of(model, widget.rootIndex())


def cells_of(model, parent):
    for row in range(model.rowCount(parent)):
        column = 0
        while model.hasIndex(row, column, parent):
            yield str(model.index(row, column, parent).data(Qt.ItemDataRole.DisplayRole) or "")
            column += 1
        if model.inherits("QAbstractTableModel") or model.inherits("QAbstractListModel"):
            continue
        yield from cells_of(model, model.index(row, 0, parent))


def plain_words(text):
    """Leaves out markup, fields, settings, paths, and names such as ppg_ear, RMSSD, ai0 or PulseBench."""
    text = re.sub(r"<[^>]*>|&\w+;|\{\w+\}|\w+=\S+|[!-~]*[/\\][!-~]*", " ", text)
    return {
        word for word in re.findall(r"\w+(?:\.\w+)*|\.\w+", text, re.ASCII) if re.fullmatch("[A-Za-z][a-z]{2,}", word)
    }


@pytest.mark.parametrize("stop", STOPS)
def test_the_window_shows_no_english(in_chinese, compiled, tmp_path, monkeypatch, stop):
    shown, painted, draw = {}, [], QPainter.drawText

    def note_and_draw(painter, *arguments):
        painted.extend(text for text in arguments if isinstance(text, str))
        return draw(painter, *arguments)

    def look(name, widget):
        widget.grab()
        shown.update(dict.fromkeys([*texts_in(widget), *painted], name))
        painted.clear()

    monkeypatch.setattr(QPainter, "drawText", note_and_draw)
    getattr(Tour(in_chinese, tmp_path, monkeypatch, look), stop)()
    if stop == "report" and shutil.which("pdftotext"):
        pdf = subprocess.run(["pdftotext", "-raw", tmp_path / "报告.pdf", "-"], capture_output=True, check=True)
        shown[pdf.stdout.decode("utf-8")] = "the PDF"
    assert sum(bool(CHINESE.search(text)) for text in shown) > 100
    quoted = set().union(*map(plain_words, compiled.values())) - set(compiled)
    allowed = UNTRANSLATED | ({*SECTIONS, "comparison"} if stop == "report" else set())  # named as in a profile
    lines = {line: name for text, name in shown.items() for line in text.splitlines() if line not in DEVICE_NAMES}
    english = {
        x: name for x, name in lines.items() if plain_words(x) - allowed - (quoted if CHINESE.search(x) else set())
    }
    assert english == {}


@pytest.mark.parametrize(
    ("system", "chosen", "menu"),
    [("zh_CN", "", "文件(&F)"), ("de_DE", "", "&File"), ("zh_CN", "en", "&File"), ("en_GB", "zh_CN", "文件(&F)")],
)
def test_the_system_language_is_followed_unless_one_is_chosen(qapp, monkeypatch, system, chosen, menu):
    monkeypatch.setattr(QLocale, "system", lambda: QLocale(system))
    Preferences(language=chosen, theme=theme.LIGHT.name).save()
    application = Application(qapp)
    title = application.window.menuBar().actions()[0].text()
    application.window.close()
    application.window.deleteLater()
    application.deleteLater()
    assert title == menu


def test_chinese_names_through_record_label_export_and_report(in_chinese, tmp_path, monkeypatch):
    operator, folder = in_chinese, tmp_path / "脉搏 实验"
    folder.mkdir()
    operator.window.preferences.folder = str(folder)
    operator.window.connect_to(demo_setup(speed=10))
    live = operator.window.live
    operator.wait(lambda: not live.bench.not_delivering())
    live.form.subject.setText("张三")
    live.form.operator.setText("李四")
    operator.press("Ctrl+R G")
    until_s = live.bench.now_s() + 8
    operator.wait(lambda: live.bench.now_s() > until_s)
    operator.press("G Ctrl+R")
    page = operator.review()
    assert (page.editor.path.parent, page.editor.path.name[:3]) == (folder, "张三_")

    operator.answer(lambda dialog: dialog.focusWidget().setText("王五") or dialog.accept() or True)
    operator.press("Ctrl+U")
    operator.review()
    operator.press("B")
    operator.drag("ecg", 2, 4)
    export_session(operator, monkeypatch, folder / "导出.h5")
    with h5py.File(folder / "导出.h5") as file:
        labels = {(rater.decode(), value.decode()) for rater, value in file["labels"]["rater", "value"].tolist()}
        assert (file.attrs["subject"], labels) == ("张三", {("李四", "good"), ("王五", "bad")})

    painted, draw = [], Text.draw
    monkeypatch.setattr(Text, "draw", lambda text, renderer: painted.append(text.get_text()) or draw(text, renderer))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(folder / "报告.pdf"), ""))
    operator.answer(lambda dialog: dialog.inherits("ReportDialog") and (dialog.accept() or True))
    operator.press("Ctrl+P")
    assert (folder / "报告.pdf").read_bytes().startswith(b"%PDF")
    assert {"张三", "李四", "王五", tr("Subject")} <= set(painted)
    assert tr("Subject") == "受试者"
