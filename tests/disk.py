"""A disk that fills up, with the system's own error."""

import signal
import sys
from contextlib import contextmanager

import pytest

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and file-size limits")


def limit_files_to(size_bytes):
    import resource

    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size_bytes, resource.getrlimit(resource.RLIMIT_FSIZE)[1]))


@contextmanager
def full_at(size_bytes):
    """No file of this process can grow past `size_bytes`."""
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    limit_files_to(size_bytes)
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
