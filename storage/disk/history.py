"""Entries: who did what and when, each chained to the one before by SHA-256."""

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from datetime import datetime
from functools import cache, cached_property
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar, cast

from procedures.common.text import Text
from storage.disk.errors import Damaged

SHORT = 16
"""Enough of a hash to tell one state of a job from another."""

_CANONICAL = json.JSONEncoder(sort_keys=True, separators=(",", ":"))

Clock = Callable[[], datetime]


def system_clock() -> datetime:
    return datetime.now().astimezone().replace(microsecond=0)


class Author(NamedTuple):
    staff: str
    name: str


NOBODY = Author("", "")


_ACTS: dict[tuple[str, str | None], type["Act"]] = {}


@dataclass(frozen=True)
class Act:
    """What an entry records. Its fields are the entry's data, less any left at their default.

    A key that is a keyword in Python, such as `from`, has a field with a trailing underscore.
    """

    kind: ClassVar[str]
    event: ClassVar[str | None]
    """Tells apart the acts that share a kind."""

    def __init_subclass__(cls, kind: str = "", event: str | None = None) -> None:
        cls.kind, cls.event = kind or cls.kind, event
        _ACTS[cls.kind, event] = cls

    @classmethod
    @cache
    def stored_as(cls) -> list[tuple[str, str]]:
        """Each field's name, with its key in the data."""
        return [(one.name, one.name.rstrip("_")) for one in fields(cls)]

    @property
    def data(self) -> dict[str, Any]:
        given = ((one, getattr(self, one.name)) for one in fields(self))
        facts = {one.name.rstrip("_"): value for one, value in given if value != one.default}
        return {"event": self.event, **facts} if self.event else facts


Did = TypeVar("Did", bound=Act, covariant=True)


@dataclass(frozen=True)
class Entry(Generic[Did]):
    kind: str
    at: str
    staff: str
    name: str
    station: str
    data: Mapping[str, Any]
    hash: str = ""

    @cached_property
    def act(self) -> Did:
        """The data with its type. What a later release has added to it is passed over."""
        act = _ACTS.get((self.kind, self.data.get("event"))) or _ACTS[self.kind, None]
        facts = {name: self.data[key] for name, key in act.stored_as() if key in self.data}
        return cast(Did, act(**facts))

    @property
    def time(self) -> datetime:
        return datetime.fromisoformat(self.at)

    def after(self, previous: str) -> Self:
        """This entry, chained to the one whose hash is `previous`."""
        return replace(self, hash=self.hash_after(previous))

    def hash_after(self, previous: str) -> str:
        return digest(
            [previous, self.kind, self.at, self.staff, self.name, self.station, self.data]
        )

    def to_json(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__match_args__}


Stamp = Callable[[Act], Entry[Act]]
"""Makes the entry for an act, with its time, author and station."""


def digest(content: object) -> str:
    return hashlib.sha256(_CANONICAL.encode(content).encode("ascii")).hexdigest()


def verified(rows: Iterable[Mapping[str, Any]]) -> list[Entry[Any]]:
    """The entries of a stored history, provided that its chain is whole."""
    entries: list[Entry[Any]] = []
    for number, row in enumerate(rows, 1):
        try:
            entry: Entry[Any] = Entry(**row)
            whole = entry.hash_after(entries[-1].hash if entries else "") == entry.hash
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
