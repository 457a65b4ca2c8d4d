"""Registers: small TinyDB files of records by key, such as the standards or the staff."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from storage import database
from storage.errors import Damaged
from storage.history import Entry, verified
from storage.locking import WriteLock

Record = dict[str, Any]


class Register:
    """Records, and a chained log of their changes in the same file, so both land or neither."""

    def __init__(self, path: Path, lock: WriteLock) -> None:
        self.path, self._lock = path, lock

    def _tables(self) -> database.Tables:
        try:
            tables = database.read_tables(self.path)
        except Damaged:
            # The spare holds the same bytes. `check` reports the damage; work goes on.
            if (tables := database.read_tables(database.spare_of(self.path))) is None:
                raise
        if tables is None:
            tables = database.read_tables(database.spare_of(self.path))
        return tables or {}

    def all(self) -> dict[str, Record]:
        return {row["key"]: row["record"] for row in self._tables().get("records", {}).values()}

    def get(self, key: str) -> Record:
        return self.all().get(key, {})

    def log(self) -> list[Entry]:
        return verified(self._tables().get("log", {}).values())

    def update(self, changes: Mapping[str, Record | None], entry: Entry | None = None) -> None:
        """Put records, or remove those given as None, in one write."""
        with self._lock.held():
            tables = self._tables()
            records = {row["key"]: row["record"] for row in tables.get("records", {}).values()}
            rows = [
                {"key": k, "record": r}
                for k, r in (records | dict(changes)).items()
                if r is not None
            ]
            tables["records"] = {str(n): row for n, row in enumerate(rows, 1)}
            if entry is not None:
                log = tables.setdefault("log", {})
                previous = log[str(len(log))]["hash"] if log else ""
                log[str(len(log) + 1)] = entry.after(previous).to_json()
            database.AtomicStorage(self.path).write(tables)

    def merge(self, key: str, /, **fields: Any) -> None:
        with self._lock.held():
            self.update({key: self.get(key) | fields})
