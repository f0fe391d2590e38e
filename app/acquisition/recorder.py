"""Writes what the feeds hear to a journal, on a thread of its own."""

import math
import threading
from collections import deque
from dataclasses import replace
from datetime import datetime
from itertools import groupby
from pathlib import Path
from typing import Any

from app.acquisition.engine import Engine
from app.acquisition.grid import GridPiece
from app.acquisition.records import Header, batch_record, header_record
from app.errors import StorageError
from app.log import log_unexpected
from app.session import unfinished
from app.session.annotations import new_id
from app.session.change import Change
from app.session.channel import Clock
from app.session.files import journal_path, refuse_existing, storage_error, writing
from app.session.journal import Journal, Record, json_record
from app.session.model import Session, SessionInfo

FLUSH_S = 0.3  # With a device's own latency, this keeps the loss from a kill under 1 s.
_RECORDS_PER_WRITE = 2000


def _create_journal(path: Path, force: bool = False) -> Journal:
    refuse_existing(path, force)
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        unfinished.remember(path)
        return Journal(journal_path(path), create=True)


class Recorder:
    """Records from its creation until `stop`. Times are seconds from `origin_s` on the engine's clock.

    While the disk fails, `failure` says why, everything waits in memory, and each flush tries again.
    """

    def __init__(
        self, engine: Engine, path: Path, info: SessionInfo, limit_s: float = math.inf, force: bool = False
    ) -> None:
        self.path, self.limit_s, self.failure = path, limit_s, ""
        self.saved = Session({})  # the annotations that have reached the disk
        self.end_s: float | None = None
        self.journal = _create_journal(path, force)
        self._engine = engine
        self._pieces: list[deque[tuple[GridPiece, int]]] = [deque() for _ in engine.feeds]
        self._entries: deque[dict[str, Any] | Change] = deque()
        self._unwritten: list[Record] = []
        self._unshown: list[Change] = []
        self._changes: list[Record] = []
        self._header_at_bytes = 1 << 12
        self._complete = [False] * len(engine.feeds)
        self._begun = [feed.stream.clock is not None for feed in engine.feeds]
        self._flushing, self._wake = threading.Lock(), threading.Event()
        self.origin_s = engine.now_s()
        streams = [replace(feed.stream, details={**feed.stream.details, **feed.learnt}) for feed in engine.feeds]
        self._header = Header(replace(info, start=datetime.now().astimezone()), streams, force)
        engine.set_tap(self)
        try:
            with writing(path):
                self.journal.append([header_record(self._header)] * 2)
        except StorageError:
            engine.set_tap(None)
            self.journal.delete()
            raise
        self._thread = threading.Thread(target=self._run, name="recorder", daemon=True)
        self._thread.start()

    @property
    def elapsed_s(self) -> float:
        return min(self._engine.now_s() - self.origin_s, self.limit_s) if self.end_s is None else self.end_s

    def has_all(self, device: int) -> bool:
        """Whether this device's samples have reached `limit_s`."""
        return self._complete[device]

    def piece(self, device: int, piece: GridPiece, clock: Clock) -> None:
        if self._complete[device]:
            return
        count = piece.samples.shape[1]
        first, stop = 0, count
        if not self._begun[device]:
            first = max(0, math.ceil(clock.sample(self.origin_s)) - piece.first)
        if piece.arrival_s - self.origin_s >= self.limit_s:
            stop = min(count, math.ceil(clock.sample(self.origin_s + self.limit_s) - 1e-6) - piece.first)
        if first < stop:
            self._begun[device] = True
            kept = GridPiece(
                piece.run, piece.first + first, piece.samples[:, first:stop], piece.arrival_s - self.origin_s
            )
            self._pieces[device].append((kept, piece.first + count - 1))
        self._complete[device] = stop < count

    def event(self, device: int, kind: str, time_s: float, **values: Any) -> None:
        if time_s - self.origin_s <= self.limit_s:
            self._entries.append({"kind": kind, "device": device, "time_s": time_s - self.origin_s, **values})

    def annotate(self, change: Change) -> None:
        """Journal a change now; it appears in `saved` once it is on the disk. An open span ends at infinity."""
        self._entries.append(change)
        self._wake.set()

    def _run(self) -> None:
        while self.end_s is None:
            self._wake.wait(FLUSH_S)
            self._wake.clear()
            try:
                self.flush()
            except Exception as error:  # noqa: BLE001 - a dead writer would lose the rest in silence
                self.failure = log_unexpected(error)

    def flush(self) -> None:
        with self._flushing:
            self._collect()
            try:
                while batch := self._unwritten[:_RECORDS_PER_WRITE]:
                    self.journal.append(batch)
                    del self._unwritten[: len(batch)]
                    self.failure = ""
            except OSError as error:
                self.failure = str(storage_error(error, self.path))
                return
            if self._unshown:
                # Swapped whole, because the window reads it from another thread.
                saved = self.saved.snapshot()
                for change in self._unshown:
                    change.apply(saved)
                self.saved, self._unshown = saved, []

    def _collect(self) -> None:
        if self.journal.size_bytes > 2 * self._header_at_bytes:  # Without a header nothing can be recovered.
            self._header_at_bytes = self.journal.size_bytes
            self._unwritten.append(header_record(self._header))
        for entry in _drain(self._entries):
            if isinstance(entry, Change):
                self._unshown.append(entry)
                twice = [json_record({"kind": "change", "change": entry.to_json()})] * 2  # against damage
                self._changes += twice
                self._unwritten += twice
            else:
                self._unwritten.append(json_record(entry))
        for device, queue in enumerate(self._pieces):
            for _run, group in groupby(_drain(queue), key=lambda item: item[0].run):
                items = list(group)
                stamps = [(last, piece.arrival_s) for piece, last in items]
                self._unwritten.append(batch_record(device, [piece for piece, _ in items], stamps))

    def move(self, path: Path) -> bool:
        """Carry on at another path; True if what was written came along.

        If it cannot be read, or does not fit, it stays behind for recovery, and the rest is a session of its own.
        """
        journal = _create_journal(path)
        with self._flushing:
            info = self._header.info
            details = {**info.details, "continues": {"file": self.path.name, "id": info.id}}
            second = self._header._replace(info=replace(info, id=new_id(), details=details), replaces=False)
            try:
                with writing(path):
                    whole = journal.take_over(self.journal)
                    journal.append([] if whole else [*[header_record(second)] * 2, *self._changes])
            except StorageError:
                journal.delete()
                raise
            if whole:
                self.journal.delete()
                unfinished.forget(self.path)
            else:
                self.journal.close()
                stale, self._header, self._header_at_bytes = header_record(self._header), second, 1 << 12
                self._unwritten = [record for record in self._unwritten if record != stale]
            self.journal, self.path, self.failure = journal, path, ""
        self.flush()
        return whole

    def stop(self) -> None:
        """Hear no more. If `failure` is then set, the last samples are still in memory: `move` or `flush`."""
        if self.end_s is None:
            self._engine.set_tap(None)
            self._entries.append({"kind": "end", "time_s": self.elapsed_s})
            self.end_s = self.elapsed_s
            self._wake.set()
            self._thread.join()
        self.flush()


def _drain(queue: deque[Any]) -> list[Any]:
    return [queue.popleft() for _ in range(len(queue))]
