"""The bench: a rig, the simulator or a replay, previewing and recording."""

import math
import shutil
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from app.acquisition.engine import Engine
from app.acquisition.feed import DeviceStatus
from app.acquisition.pace import Pace
from app.acquisition.recorder import Recorder
from app.acquisition.replay import replay_sources
from app.acquisition.simulator import simulated_sources
from app.acquisition.source import State
from app.operations.recording.awake import keep_awake
from app.session.annotations import new_id
from app.session.channel import ChannelInfo
from app.session.model import Session, SessionInfo
from app.text import tr

_BYTES_PER_SAMPLE = 8
_FINISHING_FACTOR = 2.3  # the journal, and the session with its overview, side by side
_STRAGGLER_S = 2.0


@dataclass(frozen=True)
class Setup:
    """Where the signals come from."""

    name: str
    make_engine: Callable[[float], Engine]  # takes the speed
    info: SessionInfo  # what every session from this setup says about itself
    speed: float = 1.0
    replayed: Session | None = None


def demo_setup(speed: float = 1.0) -> Setup:
    def make_engine(speed: float) -> Engine:
        pace = Pace(speed)
        return Engine(simulated_sources(pace), pace.now_s)

    return Setup(tr("Simulated rig"), make_engine, SessionInfo(source="simulator", simulated=True), speed)


def rig_setup(path: Path) -> Setup:
    from app.acquisition.rig import load_rig, rig_sources, rig_text

    rig = load_rig(path)
    info = SessionInfo(source="rig", details={"rig": rig_text(rig)})
    return Setup(rig.name, lambda _speed: Engine(rig_sources(rig)), info)


def replay_setup(session: Session, name: str, speed: float = 1.0) -> Setup:
    """The bench closes `session` when it closes."""

    def make_engine(speed: float) -> Engine:
        pace = Pace(speed)
        return Engine(replay_sources(session, pace), pace.now_s)

    timing = {key: value for key, value in session.info.details.items() if key == "timing"}
    info = SessionInfo(source="replay", simulated=session.info.simulated, details={"source_file": name, **timing})
    return Setup(tr("Replay of {name}", name=name), make_engine, info, speed, session)


def free_bytes(folder: Path) -> int | None:
    """Of the disk that holds, or will hold, the folder."""
    for place in (folder, *folder.absolute().parents):
        try:
            return shutil.disk_usage(place).free
        except (OSError, ValueError):
            continue
    return None


class Bench:
    """Previews from its creation until `close`."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.recorder: Recorder | None = None
        self._awake = ExitStack()
        self._limit_seen_s = math.inf
        self.engine = setup.make_engine(setup.speed)
        self.engine.start()

    @property
    def channels(self) -> list[ChannelInfo]:
        return [info for feed in self.engine.feeds for info in feed.stream.channels]

    @property
    def simulated(self) -> bool:
        """A rig's DAQ can turn out to be one that NI MAX simulates."""
        return self.setup.info.simulated or any(feed.learnt.get("simulated") for feed in self.engine.feeds)

    @property
    def origin_s(self) -> float:
        return self.recorder.origin_s if self.recorder else 0.0

    def now_s(self) -> float:
        """Seconds into the recording, or into the preview."""
        return self.engine.now_s() - self.origin_s

    def not_delivering(self) -> list[DeviceStatus]:
        """The devices that would record nothing now."""
        return [
            status
            for status, feed in zip(self.engine.statuses(), self.engine.feeds, strict=True)
            if not self.setup.replayed and (status.state != State.STREAMING or feed.heard_at is None)
        ]

    def needed_bytes(self, duration_s: float) -> float:
        """The most that a recording takes on the disk, which is while it is being finished."""
        samples_per_s = sum(feed.stream.rate_hz * len(feed.stream.channels) for feed in self.engine.feeds)
        return samples_per_s * duration_s * _BYTES_PER_SAMPLE * _FINISHING_FACTOR

    def record(
        self, path: Path, texts: dict[str, Any] | None = None, limit_s: float = math.inf, force: bool = False
    ) -> Recorder:
        """Begin. `texts` are subject, operator, notes and protocol. A replay starts again from its first sample."""
        info = replace(self.setup.info, id=new_id(), **(texts or {}))
        engine = self.setup.make_engine(self.setup.speed) if self.setup.replayed else self.engine
        self.recorder = Recorder(engine, path, info, limit_s, force)
        self._limit_seen_s = math.inf
        if engine is not self.engine:
            self._change_engine(engine)
        self._awake.enter_context(keep_awake())
        return self.recorder

    def restart(self, speed: float) -> None:
        """Preview a replay from its beginning."""
        self.setup = replace(self.setup, speed=speed)
        self._change_engine(self.setup.make_engine(speed))

    def _change_engine(self, engine: Engine) -> None:
        self.engine.stop()
        self.engine = engine
        engine.start()

    def is_complete(self) -> bool:
        """Whether the recording has reached its limit, or the replay its end."""
        if not (recorder := self.recorder):
            return False
        # Counted from when the limit is noticed: after a pause, the samples before it are still in a buffer.
        if (now_s := self.now_s()) > recorder.limit_s:
            self._limit_seen_s = min(self._limit_seen_s, now_s)
        overdue = now_s > self._limit_seen_s + _STRAGGLER_S
        return overdue or all(
            feed.ended or recorder.has_all(feed.index) or (not feed.stream.channels and self.now_s() > recorder.limit_s)
            for feed in self.engine.feeds
        )

    def stop(self) -> Recorder:
        """End the recording and go on previewing. Pass the recorder's journal to `recovery.finish`."""
        recorder, self.recorder = self.recorder, None
        assert recorder
        recorder.stop()
        self._awake.close()
        return recorder

    def close(self) -> None:
        if self.recorder:
            self.stop().journal.close()
        self.engine.stop()
        if self.setup.replayed:
            self.setup.replayed.close()
