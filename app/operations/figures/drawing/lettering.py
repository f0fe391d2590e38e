"""Fonts, and the measuring and wrapping of text. Text is never read as mathtext or TeX."""

import math
import re
import unicodedata
from functools import cache, lru_cache
from typing import Any, NamedTuple

from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.ft2font import FT2Font, LoadFlags

_BASE = "DejaVu Sans"  # comes with matplotlib, so a figure is the same on every system
_CHINESE = ("Microsoft YaHei", "PingFang SC", "Hiragino Sans GB", "Noto Sans CJK SC", "SimHei", "Arial Unicode MS")
_NO_OUTLINES = ("Last Resort", "LastResort", "Color Emoji")
_MISSING = "\ufffd"
_MEASURING_PX = 100
# A line may break after a space or a hyphen, and on either side of a Chinese character, but not before its stops.
_WORD = re.compile(r"[（“]?(?:[\u2e80-\ud7ff]|[^\s\u2e80-\ud7ff（-]+-?|\S)[，。、；：！？）”]*\s*|\s+")


@cache
def _installed(bold: bool) -> tuple[str, ...]:
    """The families that have this weight, the preferred ones first."""
    weight = 700 if bold else 400
    names = {font.name for font in fontManager.ttflist if font.style == "normal" and font.weight == weight}
    others = sorted(name for name in names if not any(word in name for word in _NO_OUTLINES))
    return tuple(dict.fromkeys(name for name in (_BASE, *_CHINESE, *others) if name in names))


def _face(family: str) -> FT2Font:
    return get_font(findfont(FontProperties(family=[family], style="normal", weight="normal")))


@cache
def _family_with(character: str) -> str | None:
    for family in _installed(bold=False):
        try:
            if _face(family).get_char_index(ord(character)):
                return family
        except (OSError, RuntimeError):  # a damaged font file
            continue
    return None


@cache
def _advance_em(character: str, bold: bool) -> float:
    family = _family_with(character) or _BASE
    weight = "bold" if bold and family in _installed(bold=True) else "normal"
    face = get_font(findfont(FontProperties(family=[family], style="normal", weight=weight)))
    face.set_size(_MEASURING_PX, 72)
    return face.load_char(ord(character), LoadFlags.NO_HINTING).linearHoriAdvance / 65536 / _MEASURING_PX


@lru_cache(maxsize=4096)
def printable(text: str) -> str:
    """On one line, with a stand-in for each character that no installed font has."""
    shown = (" " if x.isspace() else x for x in text if x.isspace() or unicodedata.category(x) not in ("Cc", "Cf"))
    return "".join(x if _family_with(x) else _MISSING for x in shown)


class Font(NamedTuple):
    """Has the same measures on the screen and on paper."""

    size_px: float = 12
    bold: bool = False

    @property
    def line(self) -> int:
        return math.ceil(1.35 * self.size_px)

    @property
    def baseline(self) -> float:
        return (self.line + 0.72 * self.size_px) / 2

    def width(self, text: str) -> float:
        return self.size_px * sum(_advance_em(character, self.bold) for character in printable(text))

    def shortened(self, text: str, width: float) -> str:
        """One line, cut in the middle if it is too long."""
        text = printable(text)
        if self.width(text) <= width + 2:
            return text
        kept = min(len(text) // 2, int(2 * width / self.size_px))
        while kept > 0 and self.width(f"{text[:kept]}…{text[-kept:]}") > width:
            kept -= 1
        return f"{text[:kept]}…{text[-kept:]}" if kept > 0 else "…"

    def wrapped(self, text: str, width: float) -> list[str]:
        lines = []
        for paragraph in text.splitlines() or [""]:
            line, used = "", 0.0
            for word in _WORD.findall(printable(paragraph)):
                for piece in [word] if self.width(word.rstrip()) <= width + 1 else word:
                    if line and piece.strip() and used + self.width(piece.rstrip()) > width + 1:
                        lines.append(line.rstrip())
                        line, used = "", 0.0
                    line, used = line + piece, used + self.width(piece)
            lines.append(line.rstrip())
        return lines

    def properties(self, text: str, points_per_px: float) -> dict[str, Any]:
        """The arguments of a matplotlib `Text`, with the fonts that it needs."""
        families = list(dict.fromkeys([_BASE, *filter(None, map(_family_with, text))]))
        bold = self.bold and set(families) <= set(_installed(bold=True))
        return {
            "fontfamily": families,
            "fontsize": self.size_px * points_per_px,
            "fontweight": "bold" if bold else "normal",
            "fontfeatures": ("-liga",),  # or a search of the PDF for "finger" misses the joined fi
            "parse_math": False,
            "usetex": False,
        }


PLAIN, BOLD, SMALL = Font(), Font(bold=True), Font(11)
