"""Entries: who did what and when, each chained to the one before by SHA-256."""

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, NamedTuple

from procedures.common.text import Text
from storage.disk.errors import Damaged

SHORT = 16
"""Enough of a hash to tell one state of a job from another."""

Clock = Callable[[], datetime]


def system_clock() -> datetime:
    return datetime.now().astimezone().replace(microsecond=0)


class Author(NamedTuple):
    staff: str
    name: str


NOBODY = Author("", "")


@dataclass(frozen=True, slots=True)
class Entry:
    kind: str
    at: str
    staff: str
    name: str
    station: str
    data: Mapping[str, Any]
    hash: str = ""

    @property
    def time(self) -> datetime:
        return datetime.fromisoformat(self.at)

    def after(self, previous: str) -> "Entry":
        """This entry, chained to the one whose hash is `previous`."""
        content = [previous, self.kind, self.at, self.staff, self.name, self.station, self.data]
        return replace(self, hash=digest(content))

    def to_json(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__slots__}


def digest(content: object) -> str:
    canonical = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(canonical.encode("ascii")).hexdigest()


def verified(rows: Iterable[Mapping[str, Any]]) -> list[Entry]:
    """The entries of a stored history, provided that its chain is whole."""
    entries: list[Entry] = []
    for number, row in enumerate(rows, 1):
        try:
            entry = Entry(**row)
            whole = entry.after(entries[-1].hash if entries else "").hash == entry.hash
        except TypeError:
            whole = False
        if not whole:
            raise Damaged(
                Text(
                    "第 {n} 条记录与校验值不符：文件已损坏，或在本软件之外被改动。",
                    "Entry {n} does not match its hash: the file is damaged, "
                    "or was edited outside fieldcal.",
                ).format(n=number)
            )
        entries.append(entry)
    return entries
