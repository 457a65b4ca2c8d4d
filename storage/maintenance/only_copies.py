"""Work that exists nowhere else: no other station has confirmed it, and no backup holds it."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Literal

from procedures.common.text import Text
from storage.disk.errors import NotSaved
from storage.exchange.deliveries import Deliveries
from storage.jobs.index import Summary
from storage.workspace import Workspace

Copy = Literal["backup", "automatic"]


def is_inside(workspace: Workspace, path: Path) -> bool:
    return path.resolve().is_relative_to(workspace.home.resolve())


def note(workspace: Workspace, copy: Copy, path: Path, heads: Mapping[str, str]) -> None:
    # A full disk is a good reason for a backup, and must not fail one.
    with suppress(NotSaved):
        if not is_inside(workspace, path):
            workspace.copies.update({copy: heads})


def find(
    workspace: Workspace,
    rows: Iterable[Summary] | None = None,
    counting: Sequence[Copy] = ("backup", "automatic"),
    deliveries: Deliveries | None = None,
) -> list[Summary]:
    deliveries, copies = deliveries or Deliveries(workspace), workspace.copies.all()
    found = workspace.index.current() if rows is None else rows
    for heads in (copies.get(copy, {}) for copy in counting):
        found = [row for row in found if heads.get(row.id) != row.head]
    return [row for row in found if row.head and row.head not in deliveries.held(row.id)]


def reminder(count: int) -> Text:
    return Text(
        "有 {n} 个任务只在本机上，请发送或备份",
        "Jobs that exist only here: {n}. Send them or back up",
    ).format(n=count)
