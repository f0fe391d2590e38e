"""Opening a study's recordings under its plan."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from app.errors import InputError, StorageError
from app.operations.exchange.importing import AS_FOUND, Ambiguous, ImportOptions, notices, open_any
from app.operations.labelling.conditions import marker_texts
from app.operations.studies.plan import NO_PLAN, StudyPlan
from app.progress import Progress, part, silent
from app.session.channel import PULSE_ROLES
from app.session.model import Session
from app.session.store import is_session
from app.text import tr

ANALYSED_ROLES = ("ecg", "bcg", *PULSE_ROLES)
HELPED = "read_by_plan"  # in a session's details


class StudyMember(NamedTuple):
    """A recording of a study."""

    path: Path
    file: str  # its name in the tables
    plan: StudyPlan = NO_PLAN


def refuse_roleless(session: Session) -> None:
    if not session.intervals and not any(x.role in ANALYSED_ROLES for x in session.channels.values()):
        text = tr(
            "No channel ({names}) has a role to analyse. Give one with --role NAME=ROLE, from: {roles}.",
            names=", ".join(session.channels),
            roles=", ".join(ANALYSED_ROLES),
        )
        raise Ambiguous(text, "roles")


def open_member(member: StudyMember, options: ImportOptions = AS_FOUND, progress: Progress = silent) -> Session:
    """With the plan applied. Close the result."""

    def opened(how: ImportOptions) -> Session:
        session = open_any(member.path, how, progress)
        try:
            refuse_roleless(session)
        except Ambiguous:
            session.close()
            raise
        return session

    try:
        session, told = opened(options), []
    except Ambiguous:
        if not member.plan.reading or is_session(member.path):
            raise
        session, told = opened(member.plan.reading), [tr("It was read with the study's import options.")]
        session.info.details[HELPED] = True
    if told := told + member.plan.apply(session, member.file):
        session.info.details["notices"] = [*notices(session), *told]
    return session


def markers_in(members: Sequence[StudyMember], progress: Progress = silent) -> list[list[str]]:
    """The markers' texts in each recording that can be read."""
    found = []
    for index, member in enumerate(members):
        with (
            suppress(InputError, StorageError),
            open_member(member, progress=part(progress, index / len(members), (index + 1) / len(members))) as session,
        ):
            found.append(marker_texts(session))
    return found
