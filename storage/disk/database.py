"""TinyDB files that are written atomically, carry a format version, and have a spare copy."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from procedures.common.text import Text
from storage.disk import files
from storage.disk.errors import Damaged, NewerFormat, NotSaved, cause

FORMAT = 1
SECOND = 2
"""Written only for what a reader of the first format would get wrong."""
JOURNAL = 3
"""Of a draft while it is open. Its last line may be torn, which an older reader calls damage."""
SPARE = "spare"
ITS_SPARE = Text("备用副本：", "Its spare copy: ")

Tables = dict[str, dict[str, Any]]


def spare_of(path: Path) -> Path:
    return path.parent / SPARE / path.name


def write(path: Path, tables: Tables, *, private: bool = False) -> None:
    """TinyDB's own storage rewrites in place, and takes an empty file for an empty database."""
    write_with_spare(path, encode(tables), private=private)


def write_with_spare(path: Path, data: bytes, *, private: bool = False) -> None:
    files.write(path, data, private=private)
    # The spare is for the day the file itself is damaged. It is not worth a second sync.
    with suppress(NotSaved):
        files.write(spare_of(path), data, durable=False, private=private)


def marked(version: int) -> Tables:
    return {"meta": {"1": {"format": version}}}


def encode(tables: Tables) -> bytes:
    return json.dumps(marked(FORMAT) | tables, ensure_ascii=False, separators=(",", ":")).encode(
        "utf-8"
    )


def decode(data: bytes, name: str) -> Tables:
    try:
        tables: Tables = json.loads(data)
        version = tables.pop("meta")["1"]["format"]
        if version > JOURNAL:
            raise newer_format(name, version)
        for table in tables.values():
            if not all(key.isdecimal() and isinstance(row, dict) for key, row in table.items()):
                raise TypeError
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        state = Text("为空", "is empty") if not data else Text("已损坏", "is damaged")
        raise Damaged(
            Text(
                "文件 {name} {state}。可用 fieldcal check --repair 恢复。",
                "The file {name} {state}. fieldcal check --repair can recover it.",
            ).format(name=name, state=state)
        ) from None
    return tables


def read_tables(path: Path) -> Tables | None:
    """A file's tables, or None if there is no such file."""
    return None if (data := read_bytes(path)) is None else decode(data, path.name)


def read_bytes(path: Path) -> bytes | None:
    try:
        return files.patiently(path.read_bytes)
    except FileNotFoundError:
        return None
    except OSError as error:
        raise NotSaved(
            Text("无法读取 {path}：{why}。", "Cannot read {path}: {why}.").format(
                path=path, why=cause(error)
            )
        ) from error


def newer_format(name: str, version: object) -> NewerFormat:
    return NewerFormat(
        Text(
            "{name} 的格式版本为 {version}，由新版 fieldcal 写入。文件未改动，请升级 fieldcal。",
            "{name} has format {version}, from a newer release. It is untouched; upgrade fieldcal.",
        ).format(name=name, version=version)
    )
