"""The pages of the manual that ships with the program: their order, sections and links."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from app.paths import resource

FIRST_PAGE = "first-recording.md"
_CODE_OR_HEADING = re.compile(r"^```.*?^```|^#{1,6} +([^\n]+)", re.MULTILINE | re.DOTALL)
_CODE_OR_LINK = re.compile(r"^```.*?^```|`[^`\n]*`|\]\(([^)\s]+)\)", re.MULTILINE | re.DOTALL)


class ManualPlace(NamedTuple):
    path: Path
    anchor: str


class Section(NamedTuple):
    place: ManualPlace
    page_title: str
    title: str
    text: str


def manual_folder() -> Path:
    """Beside `resources`, in a checkout as in an installation, so that relative links hold in both."""
    return resource().parent / "docs"


def anchor_of(heading: str) -> str:
    """As GitHub makes it."""
    return re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")


def target_of(page: Path, link: str) -> ManualPlace:
    name, _, anchor = unquote(link).partition("#")
    return ManualPlace((page.parent / name).resolve() if name else page, anchor)


def links(page: Path) -> list[ManualPlace]:
    """The pictures, files and headings that a page names. Addresses on the web are left out."""
    found = _CODE_OR_LINK.findall(page.read_text(encoding="utf-8"))
    return [target_of(page, link) for link in found if link and "://" not in link]


def pages() -> list[Path]:
    """The README, the pages in the order of its table, and then any others."""
    readme, own = manual_folder().parent / "README.md", sorted(manual_folder().glob("*.md"))
    if not readme.is_file():
        return own
    last_named = {place.path: index for index, place in enumerate(links(readme))}
    return [readme, *sorted(own, key=lambda page: last_named.get(page, float("inf")))]


def sections() -> list[Section]:
    found = []
    for page in pages():
        text = page.read_text(encoding="utf-8")
        headings = [match for match in _CODE_OR_HEADING.finditer(text) if match[1]]
        titles = [match[1].replace("`", "") for match in headings]
        ends = [*(match.start() for match in headings[1:]), len(text)]
        for match, title, end in zip(headings, titles, ends, strict=False):
            found.append(Section(ManualPlace(page, anchor_of(title)), titles[0], title, text[match.start() : end]))
    return found


def search(among: Sequence[Section], words: Sequence[str]) -> list[Section]:
    """The sections that hold every word, those with more of the words in their heading first."""
    wanted = [word.casefold() for word in words]
    found = [section for section in among if all(word in section.text.casefold() for word in wanted)]
    return sorted(found, key=lambda section: -sum(word in section.title.casefold() for word in wanted))
