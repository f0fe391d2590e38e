"""English and Simplified Chinese, through Qt's translation system."""

from functools import lru_cache

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator
from PySide6.QtGui import QGuiApplication

from app import text
from app.paths import resource

CONTEXT = "pulsebench"
LANGUAGES = {"en": "English", "zh_CN": "简体中文"}
_CHINESE_FONTS = ("Microsoft YaHei UI", "PingFang SC", "Noto Sans CJK SC")
_installed: list[QTranslator] = []


def system_language() -> str:
    first = (QLocale.system().uiLanguages() or ["en"])[0]
    return "zh_CN" if first.startswith("zh") else "en"


def install(language: str) -> None:
    """An empty or unknown name follows the system. Widgets that exist keep their words."""
    while _installed:
        QCoreApplication.removeTranslator(_installed.pop())
    language = language if language in LANGUAGES else system_language()
    text.set_translator(str)
    font = QGuiApplication.font()
    # Left to itself, a system may draw Chinese with a Japanese font's letter forms.
    font.setFamilies([font.family(), *(_CHINESE_FONTS if language == "zh_CN" else ())])
    QGuiApplication.setFont(font)
    if language == "en":
        return
    qt_folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    for name, folder in (("qtbase", qt_folder), (CONTEXT, str(resource("translations")))):
        translator = QTranslator()
        if translator.load(f"{name}_{language}", folder):
            QCoreApplication.installTranslator(translator)
            _installed.append(translator)
    text.set_translator(lru_cache(maxsize=4096)(lambda source: QCoreApplication.translate(CONTEXT, source)))
