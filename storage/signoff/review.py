"""What a checker should look at, and a job's history in words."""

from collections.abc import Iterator
from typing import NamedTuple

from procedures.common.text import COLON, COMMA, SPACE, Text, Words
from procedures.evaluation.evaluation import AS_FOUND
from procedures.model.paths import Section, as_left, section_of, under
from storage.disk.history import Entry
from storage.jobs.job import ROLES, SOURCES, Job
from storage.lab import standards
from storage.reports import export
from storage.reports.content.wording import computed_by
from storage.workspace import Workspace

_EVENTS = {
    "clock-back": Text("电脑的时钟被调回", "The computer's clock went back"),
    "series-start": Text("开始自动采集", "Series started"),
    "series-end": Text("自动采集结束", "Series ended"),
    "scale-confirmed": Text("已核对仪表的小数点", "The controller's scale was confirmed"),
    "recovered": Text("文件损坏，已从备用副本恢复", "Recovered from the spare copy"),
    "conflict-settled": Text(
        "两份历史不一致，保留了此份", "Kept, of two histories that had parted"
    ),
    "revision-begun": Text("开始修订", "Revision begun"),
}


class Point(NamedTuple):
    message: Text
    path: str = ""


def points(workspace: Workspace, job: Job) -> list[Point]:
    """All but the departures, which come with their reasons from the evaluation."""
    return [
        *_returns(job),
        *_changes(job),
        *_findings(job),
        *_typed(job),
        *_untimed(job),
        *_date(job),
        *_basis(workspace, job),
        *unprintable(workspace, job),
    ]


def label_of(job: Job, path: str) -> Words:
    if cell := job.plan.cells.get(path):
        owners = (one.label for one in job.plan.standards if path.startswith(f"{one.path}."))
        return SPACE.join([*owners, cell.label])
    cell = job.plan.cells.get(as_left(path))
    return AS_FOUND + " " + cell.label if cell else path


def unprintable(workspace: Workspace, job: Job) -> Iterator[Point]:
    for path, text in job.values.items():
        if not text.isascii() and (why := export.unprintable(workspace, text)):
            yield Point(label_of(job, path) + COLON + why, path)


def _returns(job: Job) -> Iterator[Point]:
    if job.replaces:
        replaces = Text("修订，替代 {old}：{why}", "Revises {old}: {why}")
        yield Point(replaces.format(old=job.replaces["certificate"], why=job.replaces["reason"]))
    for entry in job.entries:
        notable = ("returned", "voided", "clock-back", "recovered", "conflict-settled")
        if entry.data.get("event", entry.kind) in notable:
            yield Point(f"{entry.name} " + describe(job, entry))


def _changes(job: Job) -> Iterator[Point]:
    by_entry: dict[str, list[str]] = {}
    amendments = [
        a
        for a in job.amendments()
        if a.reason or section_of(a.path) in (Section.READINGS, Section.ENVIRONMENT)
    ]
    for amendment in amendments:
        by_entry.setdefault(amendment.changed.hash, []).append(amendment.path)
    for amendment in amendments:
        paths = by_entry[amendment.changed.hash]
        if amendment.path != paths[0]:
            continue
        message = Text("已更改 ", "Changed ") + label_of(job, amendment.path) + COLON
        message += f"{amendment.old} → {amendment.new or '—'}"
        if len(paths) > 1:
            message += Text("，另有 {n} 项", " and {n} more").format(n=len(paths) - 1)
        yield Point(
            message + (f" ({amendment.reason})" if amendment.reason else ""), amendment.path
        )


def _findings(job: Job) -> Iterator[Point]:
    flagged = set()
    for finding in job.evaluation.findings:
        looks = ("suspect-reading", "outside-reference", "budget-incomplete")
        if finding.code in looks and not finding.blocks:
            seen = finding.code == "suspect-reading" and job.confirmed(finding.path)
            flagged |= {finding.path} if seen else set()
            yield Point(
                finding.message + (Text("（已确认）", " (confirmed)") if seen else ""), finding.path
            )
    # Later readings may have made it look ordinary, but it was doubted when it was entered.
    for path, cell in job.plan.cells.items():
        if cell.text and path not in flagged and job.confirmed(path):
            yield Point(
                Text("可疑值已确认 ", "Confirmed suspect ") + cell.label + COLON + cell.text, path
            )


def _typed(job: Job) -> Iterator[Point]:
    for step in job.plan.all_steps:
        if typed := [
            cell for cell in step.cells if cell.text and job.source(cell.path).get("connected")
        ]:
            message = Text(
                "{step}：{n} 个读数在仪器已连接时由键盘输入",
                "{step}: {n} typed while an instrument was connected",
            )
            yield Point(message.format(step=step.title, n=len(typed)), typed[0].path)


def _untimed(job: Job) -> Iterator[Point]:
    for table in job.evaluation.timetables:
        if table.taken():
            yield from (Point(note, table.timing.rounds[0][0].path) for note in table.notes())


def _date(job: Job) -> Iterator[Point]:
    """A job planned at the lab, or begun the day before, is easily left with the wrong date."""
    day = job.plan.text("date")
    cells = (cell for step in job.plan.steps for cell in step.cells if cell.quantity and cell.text)
    firsts = (job.trail[cell.path][0] for cell in cells if cell.path in job.trail)
    days = {
        e.time.date().isoformat()
        for e in firsts
        if e.data["source"]["kind"] not in ("sheet", "file")
    }
    if day and days and day not in days:
        other = Text(
            "校准日期为 {day}，但读数输入于 {other}", "It is dated {day}, but was read on {other}"
        )
        yield Point(other.format(day=day, other=min(days)), "date")


def _basis(workspace: Workspace, job: Job) -> Iterator[Point]:
    """Where the job's standards or settings are not those that an approver has laid down."""
    day = job.plan.text("date")
    for standard in (standard for standard in job.evaluation.standards if standard.chosen):
        name, place = (
            f"{standard.text('name')} {standard.text('serial')}",
            standard.cells["name"].path,
        )
        if (known := standards.find(workspace, standard)) is None:
            yield Point(name + Text("：不在标准器台账中", ": not in the register"), place)
            continue
        official, used = known.on(day), under(job.values, standard.path)
        differing = [
            c.label
            for n, c in standard.cells.items()
            if n in known.governed(day) - {"name"} and official.get(n) != used.get(n)
        ]
        if differing:
            yield Point(
                name
                + Text("：与台账不同：", ": differs from the register in ")
                + COMMA.join(differing),
                place,
            )
    official = workspace.settings(job.plan.procedure)
    if differing := [
        cell.label for cell in job.plan.settings if cell.text != official.get(cell.path)
    ]:
        yield Point(
            Text("与实验室现行设置不同：", "Differs from the lab's settings in ")
            + COMMA.join(differing)
        )


def describe(job: Job, entry: Entry) -> Text:
    """One entry, without its time and author."""
    data = entry.data
    match entry.kind:
        case "created":
            return Text("建立任务 ", "Created as ") + job.id
        case "signed":
            versions = Text("（{x}）", " ({x})").format(x=computed_by(entry))
            return Text("签名：", "Signed as ") + ROLES[data["role"]] + versions
        case "returned":
            return Text("退回：", "Sent back: ") + str(data["reason"])
        case "voided":
            return Text("作废：", "Voided: ") + str(data["reason"])
        case "handed":
            return Text("移交给 ", "Handed to ") + str(data["to"])
        case "noted":
            return Text("", "") + _EVENTS.get(data["event"], data["event"])
    source = data["source"]
    if source["kind"] == "adjustment":
        return Text("现场调整：", "Adjusted on site: ") + str(data["reason"])
    shown = {path: text for path, text in data["values"].items() if not Section.TIMING.holds(path)}
    values = COMMA.join(
        label_of(job, path) + f"={text or '—'}" for path, text in (shown or data["values"]).items()
    )
    details = (source.get("instrument"), source.get("name"), data.get("reason"), source.get("raw"))
    return (
        values
        + " ["
        + Text("；", "; ").join([SOURCES[source["kind"]], *filter(None, details)])
        + "]"
    )


def history(job: Job) -> list[Text]:
    return [
        f"{e.time:%Y-%m-%d %H:%M:%S} {e.station} {e.name}  " + describe(job, e) for e in job.entries
    ]


def change_log(workspace: Workspace) -> list[str]:
    """Every change to the staff, the standards and the settings, oldest first."""
    logged = ("lab", "staff", "standards", "trust", "assessments")
    entries = [entry for name in logged for entry in workspace.register(name).log()]
    return [
        f"{entry.time:%Y-%m-%d %H:%M} {entry.name}  {key} {field}: {old or '—'} → {new or '—'}"
        for entry in sorted(entries, key=lambda entry: entry.time)
        for key, field, old, new in entry.data["changes"]
    ]
