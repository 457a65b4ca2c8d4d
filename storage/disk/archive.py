"""Zip files with a manifest of hashes. Names and sizes are checked before any is read."""

import hashlib
import json
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from procedures.common.errors import Refused
from procedures.common.text import Text, excerpt
from storage.disk import database, files
from storage.disk.errors import too_large, unreadable
from storage.disk.history import SHORT

MANIFEST, SIGNATURE = "manifest.json", "manifest.sig"
_MAX_MANIFEST = 30_000_000
SAFE_NAME = re.compile(r"(?:[\w-][\w .-]*/)*[\w-][\w .-]*")
# What zipfile lets through from a file that has been cut or garbled.
_UNREADABLE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    RuntimeError,
    ValueError,
    OverflowError,
)


def damaged(detail: str = "") -> Refused:
    return Refused(
        Text(
            "文件不完整或被改动{x}，请重新复制。",
            "The file is cut short or altered{x}. Copy it again.",
        ).format(x=f" ({excerpt(detail, 80)})" if detail else "")
    )


def write(
    path: Path,
    facts: Mapping[str, Any],
    members: Iterable[tuple[str, bytes]],
    sign: Callable[[bytes], bytes] | None = None,
    *,
    private: bool = False,
) -> None:
    """Write under a temporary name, sync, and read all of it back before it takes its own."""
    hashes = {}
    with files.replacing(path, private=private) as file:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as packed:
            for name, data in members:
                hashes[name] = hashlib.sha256(data).hexdigest()
                packed.writestr(name, data, zipfile.ZIP_STORED if name.endswith(".pdf") else None)
            manifest = {"format": database.FORMAT, **facts, "files": hashes}
            encoded = json.dumps(manifest, ensure_ascii=False, indent=1).encode("utf-8")
            packed.writestr(MANIFEST, encoded)
            if sign:
                packed.writestr(SIGNATURE, sign(encoded))
        files.sync(file)
        with zipfile.ZipFile(file) as written:
            Archive(written, path.name).verify()


class Archive:
    def __init__(
        self, packed: zipfile.ZipFile, name: str, limits: tuple[int, int] | None = None
    ) -> None:
        """`limits` are the most bytes of one member and of all, unpacked."""
        self._packed, listed = packed, packed.infolist()
        for member in listed:
            if not SAFE_NAME.fullmatch(member.filename):
                raise Refused(
                    Text("其中的路径“{x}”不合法。", "It holds the unsafe path '{x}'.").format(
                        x=excerpt(member.filename)
                    )
                )
        sizes = {member.filename: member.file_size for member in listed}
        if limits and (
            max(sizes.values(), default=0) > limits[0] or sum(sizes.values()) > limits[1]
        ):
            raise Refused(
                Text(
                    "解压后超过上限：单个文件 {one} MB，合计 {all} MB。",
                    "It unpacks past the size limit: {one} MB a file, {all} MB in all.",
                ).format(one=limits[0] // 10**6, all=limits[1] // 10**6)
            )
        if len(sizes) != len(listed) or sizes.get(MANIFEST, _MAX_MANIFEST) >= _MAX_MANIFEST:
            raise damaged(MANIFEST)
        self.signed_bytes = self._raw(MANIFEST)
        self.signature = self._raw(SIGNATURE) if SIGNATURE in sizes else b""
        try:
            self.manifest: dict[str, Any] = json.loads(self.signed_bytes)
            if self.manifest["format"] > database.SECOND:
                raise database.newer_format(name, self.manifest["format"])
            self.hashes: dict[str, str] = dict(self.manifest["files"])
        except (ValueError, LookupError, TypeError, RecursionError):
            raise damaged(MANIFEST) from None
        if strays := self.hashes.keys() ^ (sizes.keys() - {MANIFEST, SIGNATURE}):
            raise damaged(str(min(strays, key=str)))

    @property
    def name(self) -> str:
        """By its contents, whatever its file is called."""
        return hashlib.sha256(self.signed_bytes).hexdigest()[:SHORT]

    def _raw(self, name: str) -> bytes:
        member = self._packed.getinfo(name)
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise damaged(name)
        try:
            with self._packed.open(member) as stream:
                # No more than it declares, whatever its data would unpack to.
                return stream.read(member.file_size + 1)
        except (*_UNREADABLE, OSError):
            raise damaged(name) from None

    def read(self, name: str) -> bytes:
        data = self._raw(name)
        if hashlib.sha256(data).hexdigest() != self.hashes[name]:
            raise damaged(name)
        return data

    def verify(self) -> None:
        for name in self.hashes:
            self.read(name)


@contextmanager
def opened(path: Path, limits: tuple[int, int] | None = None) -> Iterator[Archive]:
    try:
        file: IO[bytes] = path.open("rb")
    except OSError as error:
        raise Refused(unreadable(error)) from error
    with file:
        if limits and file.seek(0, 2) > limits[1]:
            raise Refused(too_large(limits[1]))
        try:
            packed = zipfile.ZipFile(file)
        except (*_UNREADABLE, OSError):
            raise damaged() from None
        with packed:
            yield Archive(packed, path.name, limits)
