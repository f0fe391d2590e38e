"""What the operator can tell an importer, and how an importer asks."""

import codecs
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from app.errors import InputError
from app.session.channel import ROLES
from app.text import tr

TIME_UNITS_S = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0, "days": 86400.0}
NO_TIME_COLUMN = "none"
CONTENTS = ("samples", "intervals")


@dataclass(frozen=True)
class ImportOptions:
    """None means: find it in the file, and ask if the file does not settle it."""

    rate_hz: float | None = None
    roles: Mapping[str, str] = field(default_factory=dict)  # by channel name
    units: Mapping[str, str] = field(default_factory=dict)  # by channel name; renames the unit, scales nothing
    encoding: str | None = None
    decimal: str | None = None  # "." or ","
    time_column: str | None = None  # a name, a number from 1, or NO_TIME_COLUMN
    time_unit: str | None = None  # a key of TIME_UNITS_S
    sheet: str | None = None
    day_first: bool | None = None
    values: str | None = None  # one of CONTENTS

    def __post_init__(self) -> None:
        object.__setattr__(self, "roles", {name: str(role).lower() for name, role in self.roles.items()})
        if self.values not in (None, *CONTENTS):
            raise InputError(tr('"{text}" is not one of: {known}.', text=self.values, known=", ".join(CONTENTS)))
        if self.rate_hz is not None and not 0 < self.rate_hz < math.inf:
            raise InputError(tr("The sample rate must be a number above 0 Hz, not {rate}.", rate=self.rate_hz))
        for role in self.roles.values():
            if role not in ROLES:
                raise InputError(tr("{role} is not a role. Choose from: {known}.", role=role, known=", ".join(ROLES)))
        if self.encoding:
            try:
                codecs.lookup(self.encoding)
                "".encode(self.encoding)
            except LookupError:
                raise InputError(
                    tr("{name} is not a text encoding. Try utf-8, utf-16, gbk or cp1252.", name=self.encoding)
                ) from None


AS_FOUND = ImportOptions()


class Ambiguous(InputError):
    """The file can be read in more than one way. `option` names the field of ImportOptions that decides.

    Any one of `alternatives` would settle it too.
    """

    def __init__(
        self, message: str, option: str = "", choices: tuple[str, ...] = (), alternatives: tuple[str, ...] = ()
    ) -> None:
        super().__init__(message)
        self.option, self.choices, self.alternatives = option, choices, alternatives
        self.columns: list[str] = []  # of the table, if it was read that far


def ask_for(why: str, option: str, *alternatives: str) -> Ambiguous:
    """A refusal that names each option that would settle it."""
    remedies = {
        "rate_hz": tr("give the sample rate (--rate HZ)"),
        "time_column": tr("choose the time column (--time-column NAME)"),
        "time_unit": tr("give the unit of time (--time-unit s, ms or us)"),
        "values": tr("say that the values are intervals between beats (--values intervals)"),
    }
    advice = tr("To read it, {remedies}.", remedies=tr(", or ").join(remedies[x] for x in (option, *alternatives)))
    return Ambiguous(f"{why} {advice}", option, tuple(TIME_UNITS_S) if option == "time_unit" else (), alternatives)
