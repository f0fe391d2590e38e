"""Tries an installed or stand-alone PulseBench as a user would, from an empty folder with a Chinese name.

Run it with the Python of .venv after `python run.py build`, as it needs the formats and build extras.
"""

import argparse
import json
import os
import shutil
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import h5py
import numpy as np
import openpyxl
from nptdms import ChannelObject, TdmsWriter
from PIL import ImageChops, ImageGrab

PATIENCE_S = 180
RATE_HZ = 100
WAVE = np.round(np.sin(np.arange(500) / 13), 4)
ADC_COUNTS = (2000 + 1000 * WAVE).astype(int)


class Failure(Exception):
    pass


def expect(condition: object, otherwise: str) -> None:
    if not condition:
        raise Failure(otherwise)


def write_foreign_files(folder: Path) -> list[Path]:
    """One small file of each format that PulseBench reads but does not write, BIOPAC's apart."""
    paths = [folder / f"wave.{suffix}" for suffix in ("xlsx", "tdms", "lvm", "txt", "xdf")]
    xlsx, tdms, lvm, opensignals, xdf = paths
    rows = [(index / RATE_HZ, float(value)) for index, value in enumerate(WAVE)]

    book = openpyxl.Workbook()
    for row in [("time_s", "ppg"), *rows]:
        book.active.append(row)
    book.save(xlsx)

    with TdmsWriter(str(tdms)) as writer:
        writer.write_segment([ChannelObject("take", "ppg", WAVE, {"wf_increment": 1 / RATE_HZ})])

    lines = ["LabVIEW Measurement\t", "Separator\tTab", "Decimal_Separator\t.", "X_Columns\tOne", "***End_of_Header***"]
    lines += ["", "Channels\t1", f"Samples\t{len(WAVE)}", f"Delta_X\t{1 / RATE_HZ}", "***End_of_Header***"]
    lines += ["X_Value\tppg\tComment", *(f"{time_s}\t{value}" for time_s, value in rows)]
    lvm.write_text("\n".join(lines) + "\n", encoding="utf-8")

    device = {"column": ["nSeq", "CH1"], "label": ["CH1"], "sensor": ["RAW"], "resolution": [16]}
    lines = ["# OpenSignals Text File Format", "# " + json.dumps({"hub": {**device, "sampling rate": RATE_HZ}})]
    lines += ["# EndOfHeader", *(f"{index}\t{count}" for index, count in enumerate(ADC_COUNTS))]
    opensignals.write_text("\n".join(lines) + "\n", encoding="utf-8")

    fields = {"name": "ppg", "type": "PPG", "channel_count": 1, "nominal_srate": RATE_HZ, "channel_format": "float32"}
    stream = "<info>" + "".join(f"<{key}>{value}</{key}>" for key, value in fields.items()) + "</info>"
    chunks = {
        1: b"<info><version>1.0</version></info>",
        2: struct.pack("<I", 1) + stream.encode(),
        3: struct.pack("<IBI", 1, 4, len(rows)) + b"".join(struct.pack("<Bdf", 8, *row) for row in rows),
    }
    xdf.write_bytes(b"XDF:" + b"".join(struct.pack("<BIH", 4, len(x) + 2, tag) + x for tag, x in chunks.items()))
    return paths


@contextmanager
def screen() -> Iterator[str | None]:
    """On Linux the name of a private X display; elsewhere None, for the desktop."""
    if sys.platform != "linux":
        yield None
        return
    expect(shutil.which("Xvfb"), "Xvfb is not installed")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            number = server.stdout.readline().strip() if server.stdout else ""
            expect(number, "Xvfb did not start")
            yield f":{number}"
        finally:
            server.terminate()


class Trial:
    def __init__(self, program: Path, folder: Path, screenshot: Path | None) -> None:
        self.program, self.folder, self.screenshot = program, folder, screenshot
        self.variables = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "QT_"))}
        self.variables["PULSEBENCH_HOME"] = str(folder / "state")
        # No bus, so that on Linux the result does not depend on the machine's Bluetooth.
        for bus in ("DBUS_SYSTEM_BUS_ADDRESS", "DBUS_SESSION_BUS_ADDRESS"):
            self.variables[bus] = "unix:path=no-bus"

    @contextmanager
    def started(self, *command: str | Path, **variables: str) -> Iterator[subprocess.Popen[str]]:
        with subprocess.Popen(
            command,
            cwd=self.folder,
            env={**self.variables, **variables},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
        ) as process:
            try:
                yield process
            finally:
                process.kill()

    def run(self, *arguments: str | Path, status: int = 0) -> str:
        with self.started(self.program, *arguments) as process:
            output = process.communicate(timeout=PATIENCE_S)[0]
        words = " ".join(map(str, arguments))
        expect(process.returncode == status, f"`{words}` ended with {process.returncode}:\n{output}")
        expect("Traceback" not in output, f"`{words}` printed:\n{output}")
        return output

    def length_s(self, name: str) -> float:
        with h5py.File(self.folder / name) as file:
            return max(len(channel["samples"]) / channel.attrs["rate_hz"] for channel in file["channels"].values())

    def window(self) -> None:
        windowed = self.program.with_name("pulsebench-window.exe")
        program = windowed if windowed.exists() else self.program
        with screen() as display:
            x11 = {"DISPLAY": display, "QT_QPA_PLATFORM": "xcb"} if display else {}
            with self.started(program, "--demo", **x11) as process:
                self._await_moving_traces(process, display)
                process.terminate()
                output = process.communicate(timeout=PATIENCE_S)[0]
        # On Windows, terminate() kills outright.
        expect(process.returncode == 0 or os.name == "nt", f"the window ended with {process.returncode}:\n{output}")

    def _await_moving_traces(self, process: subprocess.Popen[str], display: str | None) -> None:
        deadline, moved, before = time.monotonic() + PATIENCE_S, 0, None
        while moved < 8:
            time.sleep(1)
            if process.poll() is not None:
                raise Failure(f"the window closed by itself:\n{process.communicate()[0]}")
            expect(time.monotonic() < deadline, "no moving traces appeared")
            if sys.platform == "darwin":  # It lets no unapproved program see the screen.
                moved += 1
                continue
            now = ImageGrab.grab(xdisplay=display)
            changed = before and ImageChops.difference(before, now).getbbox()
            moved += bool(changed and changed[3] - changed[1] > now.height / 4)
            before = now
        if self.screenshot and before:
            before.save(self.screenshot)

    def record(self) -> None:
        self.run("record", "--demo", "--seconds", "30", "--speed", "10", "--protocol", "ear-finger", "--out", "a.h5")
        expect(abs(self.length_s("a.h5") - 30) < 1, "the recording is not 30 s long")

    def kill_and_recover(self) -> None:
        with self.started(self.program, "record", "--demo", "--out", "killed.h5") as process:
            first = process.stdout.readline() if process.stdout else ""
            expect(first.startswith("recording"), f"record began with: {first}")
            time.sleep(4)
        self.run("recover", "killed.h5")
        expect(self.length_s("killed.h5") >= 3, "more than 1 s was lost")

    def analyze(self) -> None:
        shutil.copy(self.folder / "a.h5", self.folder / "b.h5")
        for method in ("default", "paper", "morphology"):
            self.run("analyze", "a.h5", "b.h5", "--jobs", "2", "--method", method, "--out", method)
            for name in ("a.json", "b.json"):
                result = json.loads((self.folder / method / name).read_text(encoding="utf-8"))
                expect(20 < len(result["channels"]["ecg"]["beats_s"]) < 60, f"{method}/{name} lacks the ECG's beats")

    def export_and_import(self) -> None:
        for suffix in ("csv", "edf", "bdf", "hea", "mat"):
            self.run("export", "a.h5", "--out", f"out-{suffix}.{suffix}")
            self.run("import", f"out-{suffix}.{suffix}", "--out", f"{suffix}.h5")
            expect(abs(self.length_s(f"{suffix}.h5") - 30) < 2, f"the .{suffix} came back with another length")

    def import_foreign(self) -> None:
        for path in write_foreign_files(self.folder):
            self.run("import", path.name, "--out", f"{path.name}.h5")
            expect(abs(self.length_s(f"{path.name}.h5") - len(WAVE) / RATE_HZ) < 0.02, f"{path.name} lost samples")
        # Nothing free writes BIOPAC files, but only a reader that has loaded can call one damaged.
        (self.folder / "cut.acq").write_bytes(bytes(64))
        refusal = self.run("import", "cut.acq", "--out", "acq.h5", status=1)
        expect("damaged" in refusal, refusal)

    def report(self) -> None:
        self.run("report", "a.h5", "--out", "a.pdf")
        content = (self.folder / "a.pdf").read_bytes()
        expect(content.startswith(b"%PDF") and b"/Font" in content, "the report is not a PDF with text")

    def released_session(self) -> None:
        """A file with no seal is first tried in a helper process, which the stand-alone application starts itself."""
        shutil.copy(Path(__file__).parents[1] / "tests" / "session" / "format-1.h5", self.folder)
        output = self.run("info", "format-1.h5", "--json")
        expect(json.loads(output)["channels"], output)

    def devices(self) -> None:
        output = self.run("devices", "--seconds", "1")
        expect("NI" in output and "Bluetooth" in output, output)
        expect(not any(sign in output for sign in ("No module", "metadata", "ImportError")), output)

    def nothing_logged(self) -> None:
        log = self.folder / "state" / "pulsebench.log"
        if log.exists():
            raise Failure(log.read_text(encoding="utf-8"))


CHECKS = (
    *(Trial.window, Trial.record, Trial.kill_and_recover, Trial.analyze, Trial.export_and_import),
    *(Trial.import_foreign, Trial.report, Trial.released_session, Trial.devices, Trial.nothing_logged),
)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the pulsebench executable")
    parser.add_argument("--screenshot", type=Path, metavar="FILE.png", help="keep a picture of the window")
    parser.add_argument("--skip", action="append", default=[], choices=[check.__name__ for check in CHECKS])
    args = parser.parse_args()
    checks = [check for check in CHECKS if check.__name__ not in args.skip]
    failed = 0
    with tempfile.TemporaryDirectory(prefix="脉搏 trial ", ignore_cleanup_errors=True) as folder:
        trial = Trial(args.program.resolve(), Path(folder), args.screenshot)
        for check in checks:
            try:
                check(trial)
                print(f"ok      {check.__name__}", flush=True)
            except (Failure, OSError, subprocess.TimeoutExpired) as error:
                failed += 1
                print(f"FAILED  {check.__name__}: {error}".encode("ascii", "backslashreplace").decode(), flush=True)
    print(f"{len(checks) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
