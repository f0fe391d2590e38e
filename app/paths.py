"""Where shipped resources and the user's own state are."""

import os
from pathlib import Path


def resource(*parts: str) -> Path:
    """A wheel and a frozen application hold `resources` inside the package; a checkout, beside it."""
    package = Path(__file__).resolve().parent
    inside = package / "resources"
    return (inside if inside.is_dir() else package.parent / "resources").joinpath(*parts)


def state_folder() -> Path:
    """Settings, the log and the list of unfinished recordings. `PULSEBENCH_HOME` overrides the place."""
    import platformdirs

    folder = Path(os.environ.get("PULSEBENCH_HOME") or platformdirs.user_data_dir("PulseBench", appauthor=False))
    folder.mkdir(parents=True, exist_ok=True)
    return folder
