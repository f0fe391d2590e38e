"""What the program remembers between starts."""

import json
import os
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from app.operations.recording.naming import DEFAULT_TEMPLATE
from app.paths import state_folder

_RECENT = 12


def _path() -> Path:
    return state_folder() / "settings.json"


def _default_folder() -> str:
    import platformdirs

    return str(Path(os.environ.get("PULSEBENCH_HOME") or platformdirs.user_documents_dir(), "PulseBench"))


@dataclass
class Preferences:
    """An empty language or theme follows the system."""

    format_version: int = 1
    language: str = ""
    theme: str = ""
    geometry: str = ""  # Qt's, in base 64
    sidebar: bool = True
    window_s: float = 10.0
    hidden_channels: list[str] = field(default_factory=list)  # in the live view
    toggled_lanes: list[str] = field(default_factory=list)  # derived lanes that are not shown or hidden as at first
    landmarks: bool = False  # of pulses, on review's traces
    passbands: dict[str, list[float]] = field(default_factory=dict)  # by channel, those of the filtered view
    rig: str = ""
    protocol: str = ""
    profile: str = ""
    folder: str = field(default_factory=_default_folder)
    name_template: str = DEFAULT_TEMPLATE
    planned_min: int = 10
    subject: str = ""
    operator: str = ""
    rater: str = ""
    blind: bool = False
    epoch_s: float = 5.0
    reasons: list[str] = field(default_factory=list)  # the lab's own, beside the built-in ones
    report_without: list[str] = field(default_factory=list)  # sections
    study_folder: str = ""
    recent: list[str] = field(default_factory=list)

    @classmethod
    def load(cls) -> "Preferences":
        """A damaged file, or a value of the wrong kind, falls back on the default."""
        preferences = cls()
        with suppress(OSError, ValueError, AttributeError):
            stored = json.loads(_path().read_text(encoding="utf-8-sig"))
            for key, default in asdict(preferences).items():
                value = stored.get(key)
                value = float(value) if type(value) is int and type(default) is float else value
                texts = not isinstance(value, list) or all(isinstance(item, str) for item in value)
                if type(value) is type(default) and texts:
                    setattr(preferences, key, value)
        return preferences

    def save(self) -> None:
        """Never fails: settings are not worth interrupting a recording for."""
        with suppress(OSError):
            scratch = _path().with_suffix(f".{os.getpid()}.part")
            scratch.write_text(json.dumps(asdict(self), indent=1), encoding="utf-8")
            scratch.replace(_path())

    def note_recent(self, path: Path) -> None:
        self.recent = list(dict.fromkeys([str(path.resolve()), *self.recent]))[:_RECENT]
        self.save()
