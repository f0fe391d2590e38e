"""The errors that an operator can act on. Each message names the cause and the remedy."""


class PulseBenchError(Exception):
    """Shown to the operator as it stands, with no traceback."""


class InputError(PulseBenchError):
    """A file, rig, protocol or argument cannot be used."""


class StorageError(PulseBenchError):
    """A file cannot be written, or a session cannot be opened."""


class DeviceError(PulseBenchError):
    """An instrument, or its driver, is missing or misbehaves."""


class Cancelled(Exception):
    """Raised by a progress callback to abandon the work that called it."""
