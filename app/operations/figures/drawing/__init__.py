"""Drawing sheets with matplotlib: no Qt, no pyplot and no display. Import it late, as matplotlib is slow to load."""

import os
import sys

if getattr(sys, "frozen", False):
    from app.paths import state_folder

    # PyInstaller gives each run a new folder, so matplotlib would list the system's fonts again every time.
    os.environ["MPLCONFIGDIR"] = str(state_folder() / "matplotlib")
