"""A TinyDB file of one table, laid out so that a row is added without rewriting the others.

Each row is on a line, and a new one is written over the two braces that end the file. Between
writes it is plain JSON. A write that is cut off spoils only its own line and those braces.
"""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from tinydb import TinyDB
from tinydb.storages import Storage

from procedures.common.text import Text
from storage.disk import database, files
from storage.disk.database import Tables
from storage.disk.errors import Damaged, NotSaved, not_saved

_LEAD = database.encode(database.marked(database.JOURNAL))[:-1] + b","
_END = b"}}"
_CHANGED = Text("未保存：{name} 刚在别处被改动。", "Not saved: {name} was just changed elsewhere.")


def is_journal(data: bytes) -> bool:
    return data.startswith(_LEAD)


def before_the_tear(data: bytes, name: str) -> Tables | None:
    """A journal less its last line, if that is all that is wrong with it."""
    for _ in range(2 if is_journal(data) else 0):  # The line's own break may have arrived.
        data = data.rpartition(b"\n")[0]
        with suppress(Damaged):
            return database.decode(data + _END, name)
    return None


class Journal:
    """Writes the file anew, and then adds to it. Use another once anybody else has written."""

    def __init__(self, path: Path, table: str, rows: list[dict[str, Any]]) -> None:
        self._table = TinyDB(path, table, rows, storage=_Tail).table(table)

    def add(self, row: dict[str, Any]) -> None:
        self._table.insert(row)


class _Tail(Storage):
    """TinyDB copies all that it is shown at each insert, so it is shown the last row alone."""

    def __init__(self, path: Path, table: str, rows: list[dict[str, Any]]) -> None:
        lines = b",".join(_line(str(n), row) for n, row in enumerate(rows, 1))
        data = _LEAD + f'"{table}":{{\n'.encode() + lines + _END
        database.write_with_spare(path, data)
        self._path, self._table, self._size = path, table, len(data)
        self._last = {str(len(rows)): rows[-1]}

    def read(self) -> Tables:
        return {self._table: dict(self._last)}

    def write(self, data: Tables) -> None:
        ((key, row),) = (item for item in data[self._table].items() if item[0] not in self._last)
        tail = b"," + _line(key, row) + _END
        self._append(self._path, tail, durable=True)
        spare = database.spare_of(self._path)
        try:
            self._append(spare, tail, durable=False)
        except NotSaved:
            with suppress(NotSaved, OSError):
                files.write(spare, self._path.read_bytes(), durable=False)
        self._size, self._last = self._size + len(tail) - len(_END), {key: row}

    def _append(self, path: Path, tail: bytes, *, durable: bool) -> None:
        try:
            with files.patiently(lambda: path.open("r+b")) as file:
                # A network share may tell of another's write only once the file is open.
                if file.seek(-len(_END), 2) + len(_END) != self._size:
                    raise NotSaved(_CHANGED.format(name=path.name))
                file.write(tail)
                if durable:
                    files.sync(file)
        except OSError as error:
            raise not_saved(path, error) from error


def _line(key: str, row: dict[str, Any]) -> bytes:
    return f'"{key}":{json.dumps(row, ensure_ascii=False, separators=(",", ":"))}\n'.encode()
