"""File names from a template, safe on every system whatever was typed."""

import re
import unicodedata
from datetime import datetime

from app.errors import InputError
from app.text import tr

DEFAULT_TEMPLATE = "{subject}_{protocol}_{date}_{time}"
_FIELD_BYTES, _NAME_BYTES = 60, 150
_RESERVED = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|com[\d¹²³]|lpt[\d¹²³])\s*(\.|$)", re.IGNORECASE)


def _safe(text: str, most_bytes: int) -> str:
    kept = (
        "-" if character in '<>:"/\\|?*' or unicodedata.category(character)[0] in "CZ" else character
        for character in unicodedata.normalize("NFC", text.strip())
    )
    return "".join(kept).encode()[:most_bytes].decode(errors="ignore")


def file_name(template: str, now: datetime, subject: str = "", protocol: str = "", operator: str = "") -> str:
    values = {"subject": subject, "protocol": protocol, "operator": operator}
    values |= {"date": f"{now:%Y-%m-%d}", "time": f"{now:%H%M%S}"}

    def fill(match: re.Match[str]) -> str:
        if match[1] not in values:
            known = " ".join(f"{{{key}}}" for key in values)
            raise InputError(tr("The file name has no field {field}. Use: {known}.", field=match[0], known=known))
        return _safe(values[match[1]], _FIELD_BYTES)

    stem = _safe(re.sub(r"\{([^{}]*)\}", fill, template.removesuffix(".h5")), _NAME_BYTES)
    stem = re.sub(r"([-_.])[-_.]+", r"\1", stem).strip("-_.") or "session"
    return f"_{stem}.h5" if _RESERVED.match(stem) else f"{stem}.h5"


def next_subject(code: str) -> str:
    """S09 becomes S10. A code with no number is cleared, so that two people never share one."""
    match = re.fullmatch(r"(.*?)(\d{1,9})(\D*)", code, re.DOTALL)
    return f"{match[1]}{int(match[2]) + 1:0{len(match[2])}}{match[3]}" if match else ""
