"""Files in a workspace that fieldcal did not write, such as a sync tool's conflicted copies."""

import re
from collections.abc import Iterable
from pathlib import Path

from procedures.common.text import Text
from storage.disk import archive
from storage.exchange import rivals
from storage.workspace import Workspace

OWN_NAMES = {
    "documents": re.compile(r"[0-9a-f]{64}\.pdf"),
    "conflicts": rivals.NAME,
    "profiles": archive.SAFE_NAME,
}


def files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("[!.]*") if path.is_file())


def find(workspace: Workspace) -> list[Path]:
    jobs = {f"{row.id}.json" for row in workspace.index.current()}
    found = [path for path in files_in(workspace.jobs) if path.name not in jobs]
    for part, own in OWN_NAMES.items():
        found += [path for path in files_in(workspace.home / part) if not own.fullmatch(path.name)]
    known = {"index", *workspace.registers}
    found += [p for p in files_in(workspace.home) if p.suffix == ".json" and p.stem not in known]
    return [path.relative_to(workspace.home) for path in found]


def named(paths: Iterable[Path]) -> list[Text]:
    skipped = Text(
        "不是本软件的文件，已跳过：{path}", "Not one of fieldcal's files; skipped: {path}"
    )
    advice = Text(
        "（若它有本任务缺少的输入，可用 fieldcal job recover 取回）",
        " (fieldcal job recover takes in any entries that only it has)",
    )
    return [
        skipped.format(path=path) + (advice if path.match("jobs/*.json") else "") for path in paths
    ]
