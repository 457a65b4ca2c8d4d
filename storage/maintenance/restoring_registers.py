"""Joining a backup's registers to a workspace's own."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any

from storage.disk.database import Tables
from storage.disk.errors import Damaged
from storage.disk.history import Entry
from storage.disk.register import Changed, Register, log_in, records_in
from storage.exchange import keys
from storage.exchange.deliveries import Deliveries
from storage.jobs import numbering
from storage.workspace import Workspace

_FROM_PACKS = ("lab", "staff", "standards")


class Registers:
    def __init__(self, workspace: Workspace, saved: Mapping[str, Tables], *, exists: bool) -> None:
        self._workspace, self._saved, self._exists = workspace, saved, exists
        self._station = self._records("station")
        self.stranger = exists and self._is_stranger()
        """Whether the workspace was set up afresh under the backup's code."""
        self._makeshift = self.stranger and not workspace.managed_by

    def _records(self, name: str) -> dict[str, Any]:
        return records_in(self._saved[name], self._workspace.registers[name].path)

    def _is_stranger(self) -> bool:
        ours, theirs = (
            self._workspace.this_station.read().get("id"),
            self._station["station"].get("id"),
        )
        if ours or theirs:
            return bool(ours != theirs)
        with suppress(Damaged):  # Earlier releases gave a workspace no id.
            if log := self._workspace.lab.log():
                return log[:1] != log_in(self._saved["lab"])[:1]
        return False

    def restore(self) -> bool:
        """Returns whether the workspace had lost track of what it has numbered or sent."""
        workspace, forgotten = self._workspace, not self._exists or self.stranger
        keeps_its_key = self._keeps_its_key()
        if self._exists:
            forgotten |= self.restore_station()
        else:
            workspace.registers["station"].replace({})
        for name, register in workspace.registers.items():
            if name == "station" or not self._saved[name]:
                continue
            register.mend()
            if not _is_sound(register):
                register.replace(self._saved[name])
                forgotten |= name == "deliveries"
            elif not self._exists:
                continue
            elif name == "key" and not keeps_its_key:
                register.replace(self._saved[name])
                workspace.trust.update({keys.own(workspace).key: None}, workspace.stamp_of(None))
            elif name == "deliveries":
                self._add_what_was_sent()
            else:
                self._merge(name, register)
        return forgotten

    def _keeps_its_key(self) -> bool:
        """A new workspace takes the old key, unless its own is the one that others trust."""
        if not (self.stranger and (saved := self._records("key").get("own"))):
            return True
        old = keys.known(self._workspace).get(keys.public(saved))
        deliveries = Deliveries(self._workspace)
        rows = (row for row in self._workspace.index.current() if row.keeper)
        return bool(old and old.revoked) or any(deliveries.status(r) == "confirmed" for r in rows)

    def _add_what_was_sent(self) -> None:
        deliveries = Deliveries(self._workspace)
        for job_id, record in self._records("deliveries").items():
            for head in record.get("sent", ()):
                deliveries.note_sent(job_id, head)
        deliveries.save()

    def _merge(self, name: str, register: Register[Any]) -> None:
        workspace, ours, theirs = self._workspace, register.all(), self._records(name)
        our_log, their_log = register.log(), log_in(self._saved[name])
        if not their_log:
            register.update(theirs | ours, workspace.stamp_of(None) if our_log else None)
            return
        common = sum(a == b for a, b in zip(our_log, their_log, strict=False))
        here, there = _last_changed(our_log[common:]), _last_changed(their_log[common:])
        if common == len(our_log) < len(their_log) or (self._makeshift and name in _FROM_PACKS):
            # What setting up has put there gives way. What a person has changed since does not.
            by_hand = _last_changed([entry for entry in our_log[common:] if entry.staff])
            kept = {*_later(by_hand, there), *(ours.keys() - theirs if self.stranger else ())}
            register.replace(self._saved[name])
            changes = {key: ours.get(key) for key in sorted(kept)}
        else:
            changes = {key: theirs.get(key) for key in _later(there, here)}
        if name == "trust":
            changes |= {k: r for side in (ours, theirs) for k, r in side.items() if r["revoked"]}
            changes |= {keys.own(workspace).key: None}
        register.update(changes, workspace.stamp_of(None))

    def restore_station(self) -> bool:
        """Returns whether numbers may have been given out that are unknown here."""
        register = self._workspace.registers["station"]
        ours, theirs = register.all() if self._exists else {}, self._station
        merged = {key: theirs.get(key, {}) | ours.get(key, {}) for key in theirs | ours}
        for key, count in (("counter", "last"), ("packs", "serial"), ("lab", "serial")):
            if theirs.get(key, {}).get(count, 0) > ours.get(key, {}).get(count, 0):
                merged[key] = theirs[key]
        behind = merged.get("counter") != ours.get("counter")
        if unknown := behind or self.stranger or not self._exists:
            merged["station"] = theirs["station"] | {"suffix": numbering.new_suffix()}
        merged["epoch"] = (ours.get("epoch") if ours else theirs.get("epoch")) or {}
        merged["epoch"] |= {"due": True}
        register.update(merged)
        return unknown


def _is_sound(register: Register[Any]) -> bool:
    try:
        register.log()
        return bool(register.all())
    except Damaged:
        return False


def _last_changed(log: Sequence[Entry[Changed]]) -> dict[str, datetime]:
    return {change[0]: entry.time for entry in log for change in entry.act.changes}


def _later(one: Mapping[str, datetime], other: Mapping[str, datetime]) -> list[str]:
    return [key for key, time in one.items() if key not in other or other[key] < time]
