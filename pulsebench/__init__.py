"""PulseBench from Python: read or make a session, analyse it, and get tables and figures. It needs no display.

>>> import pulsebench as pb
>>> result = pb.analyze(pb.demo(30))
>>> result.summary().channel.tolist()[:2]
['ecg', 'ppg_ear']
"""

import importlib.util
from pathlib import Path

_found = importlib.util.find_spec("app")
if _found and not Path(_found.origin or "").with_name("api").is_dir():
    raise ImportError(f"{_found.origin} hides PulseBench's own package, which is also called app. Rename it.")

from app import __version__ as __version__  # noqa: E402
from app.api import *  # noqa: E402, F403
from app.api import __all__ as __all__  # noqa: E402
