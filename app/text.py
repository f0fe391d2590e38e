"""Marks text for translation without importing Qt. The window installs Qt's translator here."""

from collections.abc import Callable

_translate: Callable[[str], str] = str


def set_translator(translate: Callable[[str], str]) -> None:
    global _translate
    _translate = translate


def tr(template: str, /, **values: object) -> str:
    """Translate `template`, then fill its `{fields}`. Users' text goes in `values`, never in `template`."""
    text = template and _translate(template)
    return text.format(**values) if values else text


def mark(template: str) -> str:
    """Put a constant in the catalogue; pass it to `tr` when it is shown."""
    return template


def clock_text(time_s: float, decimals: int = 0) -> str:
    """`m:ss`, or `h:mm:ss` from an hour on."""
    scale = 10**decimals
    ticks = round(time_s * scale)  # first, so that what rounds to zero has no sign
    whole_s, fraction = divmod(abs(ticks), scale)
    minutes, seconds = divmod(whole_s, 60)
    hours, minutes = divmod(minutes, 60)
    text = f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}"
    return ("-" if ticks < 0 else "") + text + (f".{fraction:0{decimals}}" if decimals else "")


def bpm_text(bpm: float | None) -> str:
    return tr("{bpm:.0f} bpm", bpm=bpm) if bpm else tr("– bpm")


def size_text(size_bytes: float) -> str:
    return f"{size_bytes / 1e9:.1f} GB" if size_bytes >= 1e9 else f"{size_bytes / 1e6:.0f} MB"
