"""A job's history, and the log of the registers, in words."""

from procedures.common.text import COMMA, SEMICOLON, SPACE, Text, Words
from procedures.evaluation.evaluation import AS_FOUND
from procedures.model.paths import Section, as_left
from storage.disk.history import Act, Entry
from storage.jobs.acts import (
    ClockWentBack,
    ConflictSettled,
    Created,
    DisplayCompared,
    Entered,
    HandedOver,
    Recovered,
    Returned,
    RevisionBegun,
    ScaleConfirmed,
    SeriesEnded,
    SeriesStarted,
    Signed,
    Voided,
    Withdrawn,
)
from storage.jobs.job import ROLES, SOURCES, Job
from storage.reports.content.provenance import compared
from storage.reports.content.wording import computed_by
from storage.workspace import Workspace

_EVENTS: dict[type[Act], Text] = {
    ClockWentBack: Text("电脑的时钟被调回", "The computer's clock went back"),
    SeriesStarted: Text("开始自动采集", "Series started"),
    SeriesEnded: Text("自动采集结束", "Series ended"),
    ScaleConfirmed: Text("已核对仪表的小数点", "The controller's scale was confirmed"),
    Recovered: Text("文件损坏，已从备用副本恢复", "Recovered from the spare copy"),
    ConflictSettled: Text("两份历史不一致，保留了此份", "Kept, of two histories that had parted"),
    RevisionBegun: Text("开始修订", "Revision begun"),
}


def label_of(job: Job, path: str) -> Words:
    if cell := job.plan.cells.get(path):
        owners = (one.label for one in job.plan.standards if path.startswith(f"{one.path}."))
        return SPACE.join([*owners, cell.label])
    cell = job.plan.cells.get(as_left(path))
    return AS_FOUND + " " + cell.label if cell else path


def describe(job: Job, entry: Entry[Act]) -> Text:
    """One entry, without its time and author."""
    match act := entry.act:
        case Created():
            return Text("建立任务 ", "Created as ") + job.id
        case Signed():
            versions = Text("（{x}）", " ({x})").format(x=computed_by(act))
            return Text("签名：", "Signed as ") + ROLES[act.role] + versions
        case Returned():
            return Text("退回：", "Sent back: ") + act.reason
        case Voided():
            return Text("作废：", "Voided: ") + act.reason
        case Withdrawn():
            return Text("撤回证书：", "Certificate withdrawn: ") + act.reason
        case HandedOver():
            return Text("移交给 ", "Handed to ") + act.to
        case DisplayCompared():
            return compared(act)
        case Entered():
            return _entered(job, act)
    return _EVENTS.get(type(act), Text("", "") + entry.data.get("event", ""))


def _entered(job: Job, act: Entered) -> Text:
    source = act.source
    if source["kind"] == "adjustment":
        return Text("现场调整：", "Adjusted on site: ") + act.reason
    shown = {path: text for path, text in act.values.items() if not Section.TIMING.holds(path)}
    values = COMMA.join(
        label_of(job, path) + f"={text or '—'}" for path, text in (shown or act.values).items()
    )
    details: tuple[str | None, ...] = (
        source.get("instrument"),
        source.get("name"),
        act.reason,
        source.get("raw"),
    )
    details += tuple(source.get("warnings", ()))
    return values + " [" + SEMICOLON.join([SOURCES[source["kind"]], *filter(None, details)]) + "]"


def history(job: Job) -> list[Text]:
    return [
        f"{e.time:%Y-%m-%d %H:%M:%S} {e.station} {e.name}  " + describe(job, e) for e in job.entries
    ]


def change_log(workspace: Workspace) -> list[str]:
    """Every change to the staff, the standards and the settings, oldest first."""
    logged = ("lab", "staff", "standards", "trust", "assessments", "decisions", "recovery")
    entries = [entry for name in logged for entry in workspace.registers[name].log()]
    return [
        f"{entry.time:%Y-%m-%d %H:%M} {entry.name}  {key} {field}: {old or '—'} → {new or '—'}"
        for entry in sorted(entries, key=lambda entry: entry.time)
        for key, field, old, new in entry.act.changes
    ]
