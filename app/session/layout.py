"""The constants of the session file, which docs/session-format.md describes."""

from typing import get_type_hints

from app.session.annotations import TABLES

FORMAT_NAME = "pulsebench-session"
FORMAT_VERSION = 2
FIRST_TABLES = ("labels", "markers", "steps", "beat_edits")  # all that version 1 had
INFO_TEXTS = ("subject", "operator", "notes", "protocol", "source")
TABLE_COLUMNS: dict[str, dict[str, type]] = {name: get_type_hints(kind) for name, kind in TABLES.items()}
GAP_COLUMNS: dict[str, type] = {"first": int, "stop": int, "reason": str, "start_s": float, "end_s": float}
INTERVAL_COLUMNS: dict[str, type] = {"arrival_s": float, "rr_s": float, "bpm": float}
