"""Errors in reading and writing files."""

import errno
from pathlib import Path

from procedures.common.errors import Refused
from procedures.common.text import Text


class Damaged(Refused):
    """A stored file is unreadable, or is not what this program wrote."""


class NewerFormat(Refused):
    """A later release wrote the file. It is left as it is."""


class NotSaved(Refused):
    """A write failed and the old file stands. Trying again may work."""


_CAUSES = {
    errno.ENOSPC: Text("磁盘已满", "the disk is full"),
    errno.EACCES: Text("文件被占用或没有权限", "it is locked, or permission is denied"),
    errno.EPERM: Text("没有权限", "permission is denied"),
    errno.EROFS: Text("磁盘只读", "the disk is read-only"),
    errno.ENOENT: Text("文件或文件夹不存在", "there is no such file or folder"),
    errno.EISDIR: Text("这是一个文件夹", "it is a folder"),
    errno.ENOTDIR: Text("路径中有一段不是文件夹", "part of the path is not a folder"),
    errno.EEXIST: Text("已有同名文件", "a file of that name is in the way"),
}


def cause(error: OSError) -> Text:
    fallback = error.strerror or str(error)
    return _CAUSES.get(error.errno or 0, Text(fallback, fallback))


def unreadable(error: OSError) -> Text:
    return Text("无法读取：{why}。", "Cannot be read: {why}.").format(why=cause(error))


def too_large(limit: int) -> Text:
    """`limit` is in bytes."""
    large = Text("文件超过 {n} MB 的上限。", "The file is over the size limit of {n} MB.")
    return large.format(n=f"{limit / 1e6:g}")


def not_saved(path: Path, error: OSError) -> NotSaved:
    return NotSaved(
        Text("未保存：{why}（{path}）。", "Not saved: {why} ({path}).").format(
            why=cause(error), path=path
        )
    )
