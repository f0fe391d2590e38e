"""Profiles: settings kept as TOML, for the live view and for `analyze`."""

from collections.abc import Mapping
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from app import __version__
from app.errors import InputError
from app.operations.analysis.methods import METHOD_NAMES, Settings
from app.operations.analysis.pipeline import analyze_session
from app.session.channel import ROLES, Channel, ChannelInfo, Clock
from app.session.files import new_file
from app.session.model import Session
from app.session.toml_file import read_toml
from app.text import tr

FORMAT_VERSION = 1


def save_profile(settings: Settings, path: Path, force: bool = False, about: Mapping[str, Any] | None = None) -> None:
    """Only what differs from the defaults is written. `about` is for the reader: how the values were found."""
    defaults, document = Settings().to_dict(), dict[str, Any](format_version=FORMAT_VERSION, method=settings.method)
    for section, values in settings.to_dict().items():
        if section != "method" and values != defaults[section]:
            document[section] = {key: value for key, value in values.items() if value != defaults[section].get(key)}
    document["about"] = {"version": __version__, **(about or {})}
    with new_file(path, force) as scratch:
        scratch.write_text(tomli_w.dumps(document), encoding="utf-8", errors="replace")


def load_profile(path: Path) -> Settings:
    document = read_toml(path)
    version = document.pop("format_version", None)
    if type(version) is not int:
        raise InputError(tr("{path} is not a profile: its first line should be format_version = 1.", path=path))
    if version > FORMAT_VERSION:
        raise InputError(tr("{path} is from a newer PulseBench. Update this one to use it.", path=path))
    try:
        return settings_from(document)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def settings_from(tables: Mapping[str, Any]) -> Settings:
    """A profile's method and tables, checked."""
    settings = Settings.from_dict({key: x for key, x in tables.items() if key not in ("about", "format_version")})
    _try_out(settings)
    return settings


def _try_out(settings: Settings) -> None:
    """Values that no method can work with should fail now, not in the middle of a recording."""
    t_s = np.arange(0, 25, 1 / 250)
    x = np.exp(8 * np.sin(2 * np.pi * 1.2 * t_s)) + np.random.default_rng(0).normal(0, 10, len(t_s))
    session = Session({role: Channel(ChannelInfo(role, role), x, Clock.uniform(250)) for role in ROLES})
    for parameters in settings.changed:
        try:
            # A table that no method uses acts in a panel, which blames it there.
            users = (x for x in METHOD_NAMES if parameters.key in Settings(x).to_dict(in_use_only=True))
            for method in islice(users, 1):
                with np.errstate(all="ignore"):
                    analyze_session(session, Settings(method).using(parameters))
        except (ArithmeticError, ValueError, LookupError, RuntimeError, MemoryError) as error:
            name = parameters.key
            raise InputError(
                tr("The values under [{name}] do not work ({cause}). Correct or remove them.", name=name, cause=error)
            ) from error
