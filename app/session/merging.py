"""Makes journalled edits again in a session that may have moved on since they were made."""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from app.session import labelling
from app.session.annotations import Annotation, BeatEdit, KindEdit, Label
from app.session.change import Change
from app.session.edits import Edit, Setup, setup_of
from app.session.model import Session


@dataclass
class Superseded:
    """What lost against other work on the same thing."""

    items: list[Annotation] = field(default_factory=list)
    values: list[dict[str, Any]] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.items or self.values)

    def to_text(self) -> str:
        rows = [{"table": table, **row} for table, row in Change(self.items).to_json()["put"]]
        return json.dumps(rows + self.values, indent=1, ensure_ascii=False, default=str)


def _same(first: Any, second: Any) -> bool:
    """Also if one of them has been through a journal."""
    return first == second or json.dumps(first, default=str) == json.dumps(second, default=str)


class Merge:
    """Where nothing else has changed, this only replays the edits."""

    def __init__(self, session: Session) -> None:
        self.session, self.superseded = session, Superseded()
        self.differed = False  # from the revision that was shown
        self.restored = self._may_overlap = False
        self._placed: set[str] = set()
        self._removed_before = set(session.history.removed)

    def restore(self, shown: Session) -> None:
        """Bring back what an earlier revision held and this one never had. It is a copy that went its own way."""
        session, then, now = self.session, setup_of(shown), setup_of(self.session)
        self.differed = then != now or set(shown.annotations()) != set(session.annotations())
        if not self.differed:
            return
        for item in shown.annotations():
            found = session.table_of(item).get(item.id)
            if _made(item) > _made(found) if found else item.id not in session.history.removed:
                self.superseded.items += [found] if found else []
                self._apply(Change([_timed(item, then, now)]))
                self.restored = True

    def replay(self, edits: Iterable[Edit]) -> None:
        for edit in edits:
            if not edit.is_in(self.session):
                self._may_overlap |= not edit.revision or edit.revision != self.session.history.revision
                self._apply(self._rebased(edit))
                self.session.history.sittings[edit.sitting] = edit.number

    def finish(self) -> None:
        """Of one rater's labels that now overlap, the later cuts the earlier."""
        tracks: defaultdict[tuple[str, str], list[Label]] = defaultdict(list)
        for label in self.session.labels.values() if self._may_overlap or self.differed else ():
            tracks[label.rater, label.channel].append(label)
        for track in tracks.values():
            ours = [x for x in track if x.id in self._placed]
            if ours and len(ours) < len(track):
                left = labelling.overlay(sorted(track, key=lambda x: (x.made_utc, x.id in self._placed)))
                whole = set(left)
                cut = [x for x in track if x not in whole and x.end_s - x.start_s >= labelling.SHORTEST_S]
                self.superseded.items += cut
                self._apply(Change([x for x in left if self.session.labels.get(x.id) != x], cut))

    def _apply(self, change: Change) -> None:
        change.apply(self.session)
        self.session.history.note(change.put, change.remove)
        self._placed.update(item.id for item in change.put)

    def _rebased(self, edit: Edit) -> Change:
        session, change, before = self.session, edit.change, edit.before
        expected = {item.id: item for item in (change.remove if before is None else before.put)}
        present, setup = setup_of(session), setup_of(session, change)

        def rival(item: Annotation) -> Annotation | None:
            """The same item, as somebody else has changed it. An edited beat changes only with its delay."""
            found = session.table_of(item).get(item.id)
            return None if found in (item, expected.get(item.id)) or isinstance(item, BeatEdit | KindEdit) else found

        put = []
        for item in change.put:
            other = rival(item)
            if (other and _made(other) > _made(item)) or (before is None and item.id in self._removed_before):
                self.superseded.items.append(item)
            else:
                self.superseded.items += [other] if other and before is not None else []
                put.append(_timed(item, edit.setup, setup))
        analyses = change.analyses if edit.setup in (None, setup) else {}
        if before is not None:
            self._note_values(session.info, change.info, before.info, "")
            for name, values in change.channels.items():
                self._note_values(session.channels[name].info, values, before.channels[name], name)
        if setup != present:
            known = {item.id for item in (*change.put, *change.remove)}
            beats = [x for x in session.annotations() if isinstance(x, BeatEdit | KindEdit) and x.id not in known]
            put += [_timed(x, present, setup) for x in beats]
            analyses = {**dict.fromkeys(session.analyses), **analyses}
        return Change(put, [x for x in change.remove if not rival(x)], change.info, change.channels, analyses)

    def _note_values(self, holder: object, values: dict[str, Any], before: dict[str, Any], channel: str) -> None:
        for key, value in values.items():
            if not (_same(found := getattr(holder, key), before[key]) or _same(found, value)):
                self.superseded.values.append({"channel": channel, key: found} if channel else {key: found})


def _made(item: Annotation) -> str:
    return getattr(item, "made_utc", "")


def _timed(item: Annotation, then: Setup | None, now: Setup) -> Annotation:
    """An edited beat moves with its channel when the delay changes."""
    if then and isinstance(item, BeatEdit | KindEdit) and item.channel in then:
        return replace(item, time_s=item.time_s + (then[item.channel][2] - now[item.channel][2]))
    return item
