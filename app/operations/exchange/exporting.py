"""Writing a session, or part of it, for other programs."""

import importlib
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from app.errors import InputError
from app.formats.label_table import write_labels
from app.formats.parsed_file import find_channel
from app.formats.samples import blanked
from app.operations.exchange.anonymising import anonymised, knowing_names, lacks_header_names
from app.operations.exchange.choice import ExportOptions, good_spans
from app.progress import Progress, silent
from app.session import spans
from app.session.channel import Channel, Gap
from app.session.files import new_file, refuse_existing
from app.session.model import Intervals, Session
from app.session.store import write_session
from app.text import mark, tr

NOT_GOOD = mark("not labelled good")  # the reason of a gap


class Target(NamedTuple):
    title: str
    suffix: str
    content: str = "signals"
    writer: str = ""  # a module of app.formats.writers with write(session, path, progress) -> notices


TARGETS = (
    Target(mark("PulseBench session (HDF5)"), ".h5"),
    Target(mark("Signals as CSV"), ".csv", writer="text"),
    Target("EDF+", ".edf", writer="edf"),
    Target(mark("BDF+ (24-bit EDF+)"), ".bdf", writer="edf"),
    Target("WFDB", ".hea", writer="wfdb"),
    Target("MATLAB", ".mat", writer="matlab"),
    Target(mark("Labels as CSV"), ".csv", "labels"),
    Target(mark("Beats as CSV"), ".csv", "beats"),
    Target(mark("Intervals as CSV"), ".csv", "intervals"),
    Target(mark("Measures over time as CSV"), ".csv", "measures"),
    Target(mark("Intervals for Kubios"), ".txt", "intervals"),
)


EVERYTHING = ExportOptions()


def find_target(out: Path, content: str | None = None) -> Target:
    fitting = [target for target in TARGETS if content in (None, target.content)]
    suffix = out.suffix.lower().replace(".hdf5", ".h5")
    if target := next((target for target in fitting if target.suffix == suffix), None):
        return target
    known = " ".join(dict.fromkeys(target.suffix for target in fitting))
    raise InputError(tr("The extension of {path} chooses the format. Use one of: {known}", path=out.name, known=known))


def export_session(
    session: Session, out: Path, options: ExportOptions = EVERYTHING, force: bool = False, progress: Progress = silent
) -> list[str]:
    """Returns what the operator should know, such as lost precision. A failure or cancellation leaves no file."""
    target = find_target(out, options.content)
    refuse_existing(out, force)
    if options.channels is not None:
        names = (find_channel(session.channels.values(), name).name for name in options.channels)
        options = replace(options, channels=tuple(dict.fromkeys(names)))
    patient_unknown = lacks_header_names(session)
    session = of_rater(knowing_names(session) if options.anonymous else session, options.rater)
    chosen = session.excerpt(options.channels, options.start_s, options.end_s)
    notices = [tr("The session is simulated.")] * session.info.simulated
    if target.content in ("beats", "intervals", "measures"):
        from app.operations.exchange.beat_export import write_beats  # late, as it imports scipy

        with new_file(out, force) as path:
            return notices + write_beats(session, path, target.content, options, progress)
    if options.good_only:
        chosen = _good_only(chosen, notices)
    if options.anonymous:
        chosen = anonymised(chosen)
        if any(marker.text for marker in chosen.markers.values()) and target.content == "signals":
            notices.append(
                tr("Known names, addresses and dates were removed from markers. Check the rest of their text.")
            )
            if patient_unknown:
                notices.append(
                    tr(
                        "The session does not hold the patient's name from its EDF file, so markers may still show "
                        "it. Export from the EDF file itself, or add the name to the subject first."
                    )
                )
    if target.content == "labels":
        with new_file(out, force) as path:
            write_labels(path, (x for x in chosen.labels.values() if x.value == "good" or not options.good_only))
    elif target.writer:
        if chosen.intervals and not chosen.channels:
            raise InputError(tr("This session holds only intervals. Export them with --content intervals."))
        writer = importlib.import_module(f"app.formats.writers.{target.writer}")
        with new_file(out, force) as path:
            notices += writer.write(chosen, path, progress)
        if chosen.intervals:
            notices.append(tr("A heart-rate strap's intervals are not in this file. Export intervals to get them."))
    else:
        write_session(chosen, out, force, progress)
    return notices


def of_rater(session: Session, rater: str | None) -> Session:
    """With only one rater's labels and beat edits."""
    if rater is None:
        return session
    known = sorted({x.rater for x in session.annotations() if hasattr(x, "rater")})
    if rater not in known:
        raise InputError(tr("There is no rater {name}. Choose from: {known}.", name=rater, known=", ".join(known)))
    return session.snapshot(lambda item: getattr(item, "rater", rater) == rater)


def _good_only(session: Session, notices: list[str]) -> Session:
    good_s = good_spans(session)
    if empty := [name for name, own_s in good_s.items() if not len(own_s)]:
        notices.append(tr("Nothing of {names} is labelled good, so it is one long gap.", names=", ".join(empty)))
    channels = {name: _within(channel, good_s[name]) for name, channel in session.channels.items()}
    anywhere_s = spans.union(*good_s.values())
    intervals = {
        name: Intervals(*(column[spans.inside(strap.arrival_s, anywhere_s)] for column in strap))
        for name, strap in session.intervals.items()
    }
    return replace(session, channels=channels, intervals=intervals, analyses={})


def _within(channel: Channel, kept_s: np.ndarray) -> Channel:
    dropped = spans.complement([channel.sample_range(*span) for span in kept_s], 0, len(channel.samples))
    new = spans.subtract(dropped, [gap[:2] for gap in channel.gaps()]).astype(int).tolist()
    gaps = sorted([*channel.gaps(), *(Gap(first, stop, NOT_GOOD) for first, stop in new)])
    return replace(channel, samples=blanked(channel.samples, dropped), known_gaps=gaps, overview={})
