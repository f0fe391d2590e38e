"""Brings the Chinese catalogue in line with the source, and compiles it.

    python packaging/translations.py

New texts appear in resources/translations/pulsebench_zh_CN.ts as unfinished. Translate them there, by hand or in
Qt Linguist, and run this again.
"""

import ast
import subprocess
import sys
import tomllib
import xml.etree.ElementTree as ET
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CATALOGUE = ROOT / "resources" / "translations" / "pulsebench_zh_CN.ts"


def source_texts() -> list[str]:
    """Every literal passed to `tr` or `mark`, and the words of the shipped protocols and rigs."""
    return list(dict.fromkeys(text for text in (*_code_texts(), *_resource_texts()) if text))


def _code_texts() -> Iterator[str]:
    for path in sorted((ROOT / "app").rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            match node:
                case ast.Call(func=ast.Name(id="tr" | "mark"), args=[ast.Constant(value=str(text)), *_]):
                    yield text


def _resource_texts() -> Iterator[str]:
    for path in sorted((ROOT / "resources").glob("*/*.toml")):
        table = tomllib.loads(path.read_text(encoding="utf-8"))
        for part in (table, *table.get("step", ())):
            yield from (part.get(key, "") for key in ("name", "description", "instruction"))


def translations() -> dict[str, str]:
    messages = ET.parse(CATALOGUE).iter("message") if CATALOGUE.exists() else ()
    return {message.findtext("source", ""): message.findtext("translation", "") for message in messages}


def write_catalogue(known: dict[str, str]) -> int:
    """Returns how many texts still lack a translation."""
    document = ET.Element("TS", version="2.1", language="zh_CN", sourcelanguage="en")
    context = ET.SubElement(document, "context")
    ET.SubElement(context, "name").text = "pulsebench"
    texts = sorted(source_texts())
    for text in texts:
        message = ET.SubElement(context, "message")
        ET.SubElement(message, "source").text = text
        ET.SubElement(message, "translation", {} if known.get(text) else {"type": "unfinished"}).text = known.get(text)
    ET.indent(document, " ")
    head = '<?xml version="1.0" encoding="utf-8"?>\n<!DOCTYPE TS>\n<!-- This translation is model-made. -->\n'
    CATALOGUE.write_text(head + ET.tostring(document, encoding="unicode") + "\n", encoding="utf-8", newline="\n")
    return sum(not known.get(text) for text in texts)


def main() -> int:
    missing = write_catalogue(translations())
    subprocess.run([Path(sys.executable).with_name("pyside6-lrelease"), "-silent", CATALOGUE], check=True)
    print(f"{missing} texts lack a translation")
    return int(missing > 0)


if __name__ == "__main__":
    sys.exit(main())
