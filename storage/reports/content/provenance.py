"""Where a record's values came from, and which earlier values they replaced."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from procedures.common.text import COLON, SEMICOLON, Text, Words, say
from procedures.evaluation.evaluation import AS_FOUND
from procedures.model.cells import Cell
from procedures.model.paths import Section, as_found, as_left, is_as_found
from procedures.model.standards import standards_of
from storage.disk.history import Entry
from storage.jobs.acts import DisplayCompared, Entered, SourceKind
from storage.jobs.job import SOURCES, Job
from storage.reports.content.wording import MISSING, moment

# Plain letters, which any font that a lab may name has.
_SOURCE_MARKS: dict[SourceKind, str] = {"instrument": "c", "file": "f", "offered": "n"}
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


@dataclass(frozen=True)
class Origin:
    """What is said under some readings."""

    takers: Sequence[Text]
    """Who took them, when and how."""
    legend: Sequence[Text]
    """What their marks, brackets and struck values mean."""


class Provenance:
    """The history of a job's cells, or of those `before` an adjustment."""

    def __init__(self, job: Job, *, before: bool = False) -> None:
        self._job, self._before = job, before
        self._old: dict[str, list[str]] = defaultdict(list)
        for amendment in job.amendments():
            self._old[amendment.path].append(amendment.old)

    def _path(self, cell: Cell) -> str:
        moved = self._before and cell.section is Section.READINGS
        return as_found(cell.path) if moved else cell.path

    def marks(self, cell: Cell) -> str:
        # Accepting an offered name or finding is only a quick way to type it.
        if cell.text is None or cell.quantity is None:
            return ""
        path = self._path(cell)
        mark = _SOURCE_MARKS.get(self._job.source(path)["kind"], "")
        if any(standard.of(cell).is_replaced for standard in standards_of(cell)):
            mark += _REPLACED
        return mark + (_CONFIRMED if self._job.confirmed(path) else "")

    def struck(self, cell: Cell) -> list[str]:
        """The old values to print beside the present one."""
        olds = self._old.get(self._path(cell), [])[-_STRUCK_COUNT:]
        texts = (say(cell.kind.show(old), "zh") for old in olds)
        return [text for text in texts if len(text) <= _STRUCK_LENGTH]

    def origin(self, cells: Sequence[Cell]) -> Origin:
        given = [cell for cell in cells if cell.text is not None]
        used, legend = "".join(map(self.marks, given)), []
        if marks := [f"{mark} " + meaning for mark, meaning in _LEGEND.items() if mark in used]:
            legend.append(Text("角标", "Marks") + COLON + SEMICOLON.join(marks))
        if any(cell.corrected for cell in given):
            legend.append(_CORRECTED)
        if any(map(self.struck, cells)):
            legend.append(_STRUCK)
        return Origin([*self._takers(given), *self._comparisons(given)], legend)

    def _takers(self, cells: Sequence[Cell]) -> Iterator[Text]:
        """One line for each person and source."""
        groups: dict[tuple[str, Text], list[Entry[Entered]]] = defaultdict(list)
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

    def _comparisons(self, cells: Sequence[Cell]) -> Iterator[Text]:
        used = {self._job.source(self._path(cell)).get("instrument") for cell in cells}
        for entry in self._job.events(DisplayCompared):
            if entry.act.instrument in used:
                yield compared(entry.act)


def compared(act: DisplayCompared) -> Text:
    return Text(
        "{instrument} 的首个读数已与其显示核对一致（{by}，{on}）：{readings}",
        "The first reading of {instrument} agreed with its display ({by}, {on}): {readings}",
    ).format(instrument=act.instrument, by=act.by or MISSING, on=act.on, readings=act.readings)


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
