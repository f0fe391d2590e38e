"""The check before recording: devices, signal quality and disk space."""

from pathlib import Path
from typing import NamedTuple

from app.operations.recording.bench import Bench, free_bytes
from app.operations.recording.monitor import Monitor
from app.text import size_text, tr


class Check(NamedTuple):
    passed: bool | None  # None while it is too early to say
    text: str


def check_devices(bench: Bench) -> Check:
    if silent := bench.not_delivering():
        names = ", ".join(status.name for status in silent)
        if any(status.alarm for status in silent):
            return Check(False, tr("No data from: {devices}.", devices=names))
        return Check(None, tr("Waiting for: {devices}.", devices=names))
    return Check(True, tr("Every device is delivering."))


def check_signals(monitor: Monitor) -> Check:
    channels = monitor.result.channels if monitor.result else {}
    # A device that has yet to deliver is the other check's business.
    awaited = {info.name for feed in monitor.engine.feeds if not feed.heard_at for info in feed.stream.channels}
    if awaited and awaited >= channels.keys():
        return Check(None, tr("Judging the signals…"))
    channels = {name: channel for name, channel in channels.items() if name not in awaited}
    if poor := [f"{name} ({tr(x.quality)})" for name, x in channels.items() if x.quality not in (None, "good")]:
        return Check(False, tr("Poor signal: {channels}. Check the sensors.", channels=", ".join(poor)))
    if monitor.result and not channels:
        return Check(None, tr("No channel has a role whose quality can be judged."))
    if awaited or not channels or any(channel.quality is None for channel in channels.values()):
        return Check(None, tr("Judging the signals…"))
    return Check(True, tr("Every signal is good."))


def check_disk(bench: Bench, folder: Path, planned_s: float) -> Check:
    free, needed = free_bytes(folder), bench.needed_bytes(planned_s)
    if free is None:
        return Check(False, tr("The folder's disk is not there. Reconnect it or choose another folder."))
    sizes = {"free": size_text(free), "needed": size_text(needed)}
    if free < needed:
        return Check(False, tr("Needs {needed}, but only {free} is free. Choose another folder.", **sizes))
    return Check(True, tr("Needs {needed} of the {free} free.", **sizes))
