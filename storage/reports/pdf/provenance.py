"""Where a record's values came from, and what became of earlier ones."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from procedures.common.text import COLON, SEMICOLON, Text, Words, say
from procedures.evaluation.evaluation import AS_FOUND
from procedures.model.cells import Cell
from procedures.model.paths import Section, as_left, is_as_found
from procedures.model.standards import standards_of
from storage.disk.history import Entry
from storage.jobs.job import SOURCES, Amendment, Job
from storage.reports.content.wording import REASON
from storage.reports.pdf.canvas import GREY, Run
from storage.reports.pdf.document import Document
from storage.reports.pdf.rich_text import MISSING, SMALL, TABLE, Paragraph, Passage, beside, stacked
from storage.reports.pdf.sections import moment
from storage.reports.pdf.tables import Field, listing, value, with_its_unit

AS_FOUND_PREFIX = "adjustment."

LOGGER_FILES = Text("记录仪文件", "Logger files")
AMENDMENTS, RETURNS = Text("更改记录", "Amendments"), Text("退回记录", "Returns")
AMENDMENT_COLUMNS = (
    Text("项目", "Item"),
    Text("原值", "Old value"),
    Text("新值", "New value"),
    Text("更改人", "Changed by"),
    Text("时间", "Time"),
    REASON,
)
RETURN_COLUMNS = (Text("退回人", "Returned by"), Text("时间", "Time"), REASON)

# Plain letters, which any font that a lab may name has.
_SOURCE_MARKS = {"instrument": "c", "file": "f", "offered": "n"}
_CONFIRMED, _REPLACED = "*", "r"
_LEGEND = {mark: SOURCES[kind] for kind, mark in _SOURCE_MARKS.items()} | {
    _CONFIRMED: Text("可疑值，已复核确认", "suspect value, confirmed"),
    _REPLACED: Text("用更换前的标准器测得", "taken with the standard that was replaced"),
}
_CORRECTED = Text(
    "括号内为加修正值后的值；平均值、极值和结果均按修正后的值计算。",
    "Corrected values are in brackets. Means, extremes and results use them.",
)
_STRUCK = Text("划线的是更改前的值，见更改记录。", "Struck values were changed; see Amendments.")
# More old values than these, or longer ones, are left to the table of amendments.
_STRUCK_COUNT, _STRUCK_LENGTH = 2, 24


class Provenance:
    """Prints cells with their history. `prefix` selects the readings before an adjustment."""

    def __init__(self, job: Job, prefix: str = "") -> None:
        self._job, self._prefix = job, prefix
        self._old: dict[str, list[str]] = defaultdict(list)
        for amendment in job.amendments():
            self._old[amendment.path].append(amendment.old)

    def reading(self, cell: Cell) -> Passage:
        """Old values struck through, the value with its marks, and the corrected value."""
        corrected = [[Run(f"({text})", SMALL)]] if (text := cell.corrected) else []
        return [*self._struck(cell), self._marked(cell, cell.shown), *corrected]

    def field(self, cell: Cell) -> Field:
        return cell.label, [*self._struck(cell), self._marked(cell, with_its_unit(cell))]

    def explain(self, document: Document, cells: Sequence[Cell]) -> None:
        """Under a step's tables: what their marks mean, and who took the readings when."""
        given = [cell for cell in cells if cell.text is not None]
        used = "".join(map(self._marks, given))
        notes = list(self.takers(given))
        if legend := [f"{mark} " + meaning for mark, meaning in _LEGEND.items() if mark in used]:
            notes.append(Text("角标", "Marks") + COLON + SEMICOLON.join(legend))
        if any(cell.corrected for cell in given):
            notes.append(_CORRECTED)
        if any(map(self._struck, cells)):
            notes.append(_STRUCK)
        for note in notes:
            document.keep_with_previous()
            document.note(note)

    def _path(self, cell: Cell) -> str:
        return self._prefix + cell.path if Section.READINGS.holds(cell.path) else cell.path

    def _marks(self, cell: Cell) -> str:
        # Accepting an offered name or finding is only a quick way to type it.
        if cell.text is None or cell.quantity is None:
            return ""
        path = self._path(cell)
        mark = _SOURCE_MARKS.get(self._job.source(path)["kind"], "")
        if any(standard.of(cell).is_replaced for standard in standards_of(cell)):
            mark += _REPLACED
        return mark + (_CONFIRMED if self._job.confirmed(path) else "")

    def _marked(self, cell: Cell, shown: Words) -> Paragraph:
        (runs,) = value(shown)
        return [*runs, Run(marks, 6.5, rise=0.5)] if (marks := self._marks(cell)) else runs

    def _struck(self, cell: Cell) -> Passage:
        olds = self._old.get(self._path(cell), [])[-_STRUCK_COUNT:]
        texts = (say(cell.kind.show(old), "zh") for old in olds)
        return [[Run(t, SMALL, GREY, struck=True)] for t in texts if len(t) <= _STRUCK_LENGTH]

    def takers(self, cells: Sequence[Cell]) -> Iterator[Text]:
        """One line for each person and source."""
        groups: dict[tuple[str, Text], list[Entry]] = defaultdict(list)
        for path in map(self._path, cells):
            if trail := self._job.trail.get(path):
                source = self._job.source(path)
                how = SOURCES.get(source["kind"], SOURCES["program"])
                if detail := source.get("instrument") or source.get("name"):
                    how += Text("（{x}）", " ({x})").format(x=detail)
                groups[trail[-1].name, how].append(trail[-1])
        for (name, how), entries in groups.items():
            first, last = (moment(pick(entry.time for entry in entries)) for pick in (min, max))
            yield Text(
                "记录人：{name}；{when}；{how}，{n} 项", "Entered by {name}: {how}, {n}"
            ).format(
                name=name or MISSING,
                when=first if first == last else f"{first} ~ {last.removeprefix(first[:11])}",
                how=how,
                n=len(entries),
            )


def files_read(job: Job) -> list[tuple[str, str]]:
    """The name and the SHA-256 of each logger file."""
    sources = (entry.data["source"] for entry in job.events("set"))
    return list(dict.fromkeys((s["name"], s["sha256"]) for s in sources if s["kind"] == "file"))


def logger_files(document: Document, job: Job) -> None:
    if files := files_read(job):
        document.heading(LOGGER_FILES)
    for name, digest in files:
        document.text([*beside(name, TABLE), *beside(f"SHA-256 {digest}", SMALL)])


def return_rows(job: Job) -> list[tuple[str, str, str]]:
    return [(e.name, moment(e.time), e.data["reason"]) for e in job.events("returned")]


def returns(document: Document, job: Job) -> None:
    if rows := [[stacked(text or MISSING, SMALL) for text in row] for row in return_rows(job)]:
        document.heading(RETURNS)
        listing(document, RETURN_COLUMNS, rows)


def amendments(document: Document, job: Job) -> None:
    document.heading(AMENDMENTS)
    if rows := [_amendment(job, amendment) for amendment in job.amendments()]:
        listing(document, AMENDMENT_COLUMNS, rows)
    else:
        document.text(beside("无 None", TABLE))


def _amendment(job: Job, amendment: Amendment) -> list[Passage]:
    label, cell = identify(job, amendment.path)
    old, new = (
        cell.kind.show(text) if cell and text else text or MISSING
        for text in (amendment.old, amendment.new)
    )
    changed = amendment.changed
    return [
        stacked(label, SMALL),
        [[replace(run, struck=True) for run in line] for line in stacked(old, SMALL)],
        stacked(new, SMALL),
        beside(changed.name or MISSING, SMALL),
        [[Run(part, SMALL)] for part in moment(changed.time).split()],
        beside(amendment.reason or MISSING, SMALL),
    ]


def identify(job: Job, path: str) -> tuple[Words, Cell | None]:
    """What to call a path, and its cell if the plan still has one."""
    plan, lead = job.plan, Text("", "")
    if path not in plan.cells and is_as_found(path) and job.evaluation.before:
        plan, lead = job.evaluation.before.plan, AS_FOUND + " "
        path = as_left(path)
    if cell := plan.cells.get(path):
        owners = [standard.label] if (standard := plan.standard_of(path)) else []
        if Section.READINGS.holds(path) and (step := plan.step_of(path)):
            owners.append(step.title)
        return lead + Text(" · ", " · ").join([*owners, cell.caption]), cell
    for step in plan.steps:
        if path == Section.SKIPPED.path(step.key):
            return lead + step.title + Text("未校准的原因", ": reason for leaving it out"), None
    if Section.DEPARTURES.holds(path):
        return Text("偏离的原因", "Reason for a departure"), None
    return lead + path, None
