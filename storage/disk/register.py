"""Registers: small TinyDB files of records by key, such as the standards or the staff."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar, cast

from procedures.common.text import Text
from storage.disk import database, files
from storage.disk.errors import Damaged
from storage.disk.history import Act, Entry, Stamp, digest, verified
from storage.disk.locking import WriteLock

_Record = TypeVar("_Record", bound=Mapping[str, Any])

# The log says that these changed, and not to what.
_UNLOGGED = ("pin_hash", "code_hash", "signature", "private", "pem")
_NO_WHOLE_COPY = Text(
    "文件 {name} 及其备用副本都已损坏。请运行 fieldcal check --repair；若仍如此，请从备份恢复。",
    "The file {name} is damaged, and so is its spare. Run fieldcal check --repair, "
    "and if it still is, restore a backup.",
)


@dataclass(frozen=True)
class Changed(Act, kind="changed"):
    changes: Sequence[Sequence[Any]]
    """Each is a key, a field, its old value and its new one."""
    before: str
    after: str
    """The digests of all the records."""


class Register(Generic[_Record]):
    """Records, and a chained log of their changes in the same file, so both land or neither."""

    def __init__(self, path: Path, lock: WriteLock, *, private: bool = False) -> None:
        self._path, self._lock, self._private = path, lock, private

    @property
    def path(self) -> Path:
        return self._path

    def tables(self) -> database.Tables:
        """From the spare copy if the file is damaged or gone: `check` reports it; work goes on."""
        harmed = False
        for copy in (self.path, database.spare_of(self.path)):
            try:
                if (tables := database.read_tables(copy)) is not None:
                    return tables
            except Damaged:
                harmed = True
        if harmed:
            raise Damaged(_NO_WHOLE_COPY.format(name=self.path.name))
        return {}

    @property
    def exists(self) -> bool:
        return self.path.exists() or database.spare_of(self.path).exists()

    def all(self) -> dict[str, _Record]:
        return records_in(self.tables(), self.path)

    def get(self, key: str) -> _Record | None:
        return self.all().get(key)

    def log(self) -> list[Entry[Changed]]:
        return log_in(self.tables())

    def update(self, changes: Mapping[str, _Record | None], stamp: Stamp | None = None) -> None:
        """Put records, or remove those given as None, in one write. With `stamp`, it is logged."""
        with self._lock.held():
            self._mend_file()
            tables = self.tables()
            old = records_in(tables, self.path)
            new = {
                key: record for key, record in (old | dict(changes)).items() if record is not None
            }
            if new == old:
                return
            rows = enumerate(new.items(), 1)
            tables["records"] = {
                str(n): {"key": key, "record": record} for n, (key, record) in rows
            }
            if stamp is not None:
                log = tables.setdefault("log", {})
                entry = stamp(Changed(list(_differences(old, new)), digest(old), digest(new)))
                previous = log[str(len(log))]["hash"] if log else ""
                log[str(len(log) + 1)] = entry.after(previous).to_json()
            self._write(tables)

    def _write(self, tables: database.Tables) -> None:
        database.write(self.path, tables, private=self._private)

    def replace(self, tables: database.Tables) -> None:
        """Put other tables in its place. The file that was there is kept in `aside`."""
        with self._lock.held():
            files.set_aside(self.path, self.path.parent, private=self._private)
            self._write(tables)

    def merge(self, key: str, fields: _Record) -> None:
        """Change some fields of a record, and keep its others."""
        with self._lock.held():
            held: Mapping[str, Any] = self.get(key) or {}
            self.update({key: cast(_Record, {**held, **fields})})

    def verify(self) -> None:
        """The file itself is whole, and its records are those that its log leads to."""
        self.tables()
        if database.read_tables(self.path) is None:
            raise Damaged(Text("文件已丢失。", "The file is gone."))
        try:
            database.read_tables(database.spare_of(self.path))
        except Damaged as error:
            raise Damaged(database.ITS_SPARE + error.text) from None
        log, records = self.log(), self.all()
        reached = [digest({}), *(entry.act.after for entry in log)]
        if log and reached != [*(entry.act.before for entry in log), digest(records)]:
            raise Damaged(
                Text("内容曾在本软件之外被改动。", "Its records were edited outside fieldcal.")
            )

    def mend(self) -> bool:
        """Put a whole copy in place of a damaged or lost one. Returns whether it did."""
        with self._lock.held():
            if self._mend_file():
                return True
            if _is_whole(database.spare_of(self.path)) or not _is_whole(self.path):
                return False
            self._write(self.tables())
            return True

    def drop_if_ruined(self) -> bool:
        """With no whole copy left, start empty. Returns whether it did."""
        with self._lock.held():
            copies = (self.path, database.spare_of(self.path))
            if not self.exists or any(map(_is_whole, copies)):
                return False
            for copy in copies:
                files.set_aside(copy, self.path.parent)
                files.remove(copy)
            return True

    def _mend_file(self) -> bool:
        if _is_whole(self.path) or not _is_whole(database.spare_of(self.path)):
            return False
        self.replace(self.tables())
        return True


class Single(Generic[_Record]):
    """One record of a register whose records differ in type. It reads as empty until it is set."""

    def __init__(self, register: Register[Any], key: str) -> None:
        self._register, self._key = register, key

    def read(self) -> _Record:
        return cast(_Record, self._register.get(self._key) or {})

    def merge(self, fields: _Record) -> None:
        self._register.merge(self._key, fields)


def _is_whole(path: Path) -> bool:
    try:
        return database.read_tables(path) is not None
    except Damaged:
        return False


def log_in(tables: database.Tables) -> list[Entry[Changed]]:
    return verified(tables.get("log", {}).values())


def records_in(tables: database.Tables, path: Path) -> dict[str, Any]:
    try:
        return {row["key"]: dict(row["record"]) for row in tables.get("records", {}).values()}
    except (KeyError, TypeError, ValueError):
        raise Damaged(
            Text("文件 {name} 已损坏。", "The file {name} is damaged.").format(name=path.name)
        ) from None


def _differences(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[list[Any]]:
    for key in {**old, **new}:
        before, after = dict(_fields(old.get(key, {}))), dict(_fields(new.get(key, {})))
        for name in before | after:
            pair = [before.get(name), after.get(name)]
            if pair[0] != pair[1]:
                yield [key, name, *(["*", "*"] if name in _UNLOGGED else pair)]


def _fields(node: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(node, list) and node and isinstance(node[0], dict):
        node = {str(n): item for n, item in enumerate(node, 1)}
    if isinstance(node, dict):
        for name, item in node.items():
            yield from _fields(item, f"{path}.{name}".lstrip("."))
    elif node:
        yield path, node
