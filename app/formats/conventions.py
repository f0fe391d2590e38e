"""How the writers store what a format has no field for, so that the readers get it back."""

import re

from app.session.annotations import Label

LABEL_PREFIX, STEP_PREFIX, GAP_PREFIX = "label: ", "step: ", "gap: "
NAME_PREFIX, ROLE_PREFIX = "name: ", "role: "
WFDB_SPAN = re.compile(r"(?P<text>.*) @ (?P<start_s>\d+\.\d+) s \+ (?P<duration_s>\d+\.\d+) s")
SIMULATED = "SIMULATED"
MAT_MARK = "pulsebench_format"


def label_text(label: Label) -> str:
    """A label as the annotation of a format that has only text."""
    fields = (label.value, label.channel, label.rater, label.reason, str(label.grade))
    return LABEL_PREFIX + " | ".join(field.replace("|", "¦") for field in fields)


def escaped(text: str) -> str:
    """ASCII that loses nothing: other characters are written as in JSON."""
    return re.sub(r"[^ -~]", lambda found: "\\u" + found[0].encode("utf-16-be").hex(" ", 2).replace(" ", "\\u"), text)


def unescaped(text: str) -> str:
    def letters(found: re.Match[str]) -> str:
        return bytes.fromhex(found[0].replace("\\u", "")).decode("utf-16-be", "replace")

    return re.sub(r"(?:\\u[0-9a-f]{4})+", letters, text)
