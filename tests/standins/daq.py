"""Builds the stand-in NI-DAQmx library, and lets a test pull its plug."""

import ctypes
import shutil
import subprocess
from pathlib import Path

import numpy as np

INPUTS = 8
_NUMBERS = {"range_v": ctypes.c_double, "highest_rate": ctypes.c_double}


def build_library(folder):
    library = folder / "libnidaqmx.so"
    source = Path(__file__).with_name("libnidaqmx.c")
    subprocess.run(["gcc", "-shared", "-fPIC", "-Wl,-soname,libnidaqmx.so", "-o", library, source, "-lm"], check=True)
    return library


class Daq:
    """A private copy of the library. Its C variables are items: `daq["plugged"] = 0`."""

    def __init__(self, library, folder):
        self.path = shutil.copy(library, folder)
        self._library = ctypes.CDLL(self.path)

    def _variable(self, name):
        return _NUMBERS.get(name, ctypes.c_int).in_dll(self._library, name)

    def __getitem__(self, name):
        return self._variable(name).value

    def __setitem__(self, name, value):
        self._variable(name).value = value

    def become(self, product, highest_rate):
        (ctypes.c_char * 64).in_dll(self._library, "product").value = product.encode()
        self["highest_rate"] = highest_rate

    def play(self, volts):
        """Row 0 goes to ai0, and so on. Every task starts from the first sample."""
        self._payload = np.zeros((INPUTS, volts.shape[1]))
        self._payload[: len(volts)] = volts
        self["payload_length"] = volts.shape[1]
        ctypes.c_void_p.in_dll(self._library, "payload").value = self._payload.ctypes.data
