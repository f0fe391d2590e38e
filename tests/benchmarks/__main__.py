"""Runs the benchmarks, each in a process of its own: python run.py benchmark [NAME ...]"""

import os
import shutil
import subprocess
import sys
import tempfile

# Name: the module, its arguments, and whether it opens a window.
BENCHMARKS = {
    "start": ("start", [], True),
    "live": ("live", ["frames"], True),
    "tenfold": ("live", ["tenfold"], True),
    "stop": ("stop", [], True),
    "review": ("review", [], True),
    "redraw": ("redraw", [], True),
    "detectors": ("detectors", [], False),
    "analysis": ("analysis", [], False),
    "panels": ("panels", [], False),
    "import": ("importing", [], False),
    "clock": ("clock_alignment", [], False),
    "kills": ("kills", [], False),
    "day": ("day", [], False),
    "soak": ("live", ["soak"], True),
}
AS_COMMAND = {"OPENBLAS_NUM_THREADS": "1"}  # what `pulsebench` sets for itself
# Not with -m, or the live analysis process would import the benchmark, and Qt, as well.
RUN = "import runpy; runpy.run_module('tests.benchmarks.{}', run_name='__main__')"
XVFB = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1920x1080x24"]


def main(names):
    if set(names) - set(BENCHMARKS):
        sys.exit(f"Choose from: {', '.join(BENCHMARKS)}")
    failed = False
    for name in names or BENCHMARKS:
        module, arguments, windowed = BENCHMARKS[name]
        print(f"== {name}", flush=True)
        screen = XVFB if windowed and shutil.which("xvfb-run") else []
        with tempfile.TemporaryDirectory() as home:
            command = [*screen, sys.executable, "-c", RUN.format(module), *arguments]
            environment = {**AS_COMMAND, **os.environ, "PULSEBENCH_HOME": home}
            environment.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed program, like its peers, has bytecode.
            failed |= bool(subprocess.run(command, env=environment, check=False).returncode)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
