"""What `import pulsebench` offers: a thin layer over the operations. docs/python.md is its manual."""

from app.api.arrays import demo, from_arrays
from app.api.files import export, read, write
from app.api.labelling import add_condition, add_labels, labels
from app.api.plotting import plot
from app.api.results import Result, analyze
from app.errors import InputError, PulseBenchError, StorageError
from app.session.model import Session

__all__ = [
    "InputError",
    "PulseBenchError",
    "Result",
    "Session",
    "StorageError",
    "add_condition",
    "add_labels",
    "analyze",
    "demo",
    "export",
    "from_arrays",
    "labels",
    "plot",
    "read",
    "write",
]
