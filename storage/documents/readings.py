"""The record's steps: checklists, forms and grids, with their times."""

from procedures.cells import Cell, Need
from procedures.evaluation import AS_FOUND, AS_LEFT, Evaluation
from procedures.plan import Plan
from procedures.steps import Column, Slot, Step, Table
from procedures.text import Text
from procedures.timing import Timetable, timetable
from storage.documents.document import Document
from storage.documents.drawings import sensor_layout
from storage.documents.passages import SMALL, TABLE, beside, led_by
from storage.documents.provenance import AS_FOUND_PREFIX, Provenance
from storage.documents.sections import labelled
from storage.documents.tables import form, table
from storage.job import Job


def steps(document: Document, job: Job) -> None:
    """Every step in order. One that was read again after an adjustment is printed twice."""
    now, before = job.evaluation, job.evaluation.before
    current, as_found = Provenance(job), Provenance(job, AS_FOUND_PREFIX)
    earlier = {step.key: step for step in before.plan.steps} if before else {}
    number = 0
    for step in now.plan.steps:
        old = earlier.get(step.key)
        repeated = before and old and _repeated(job, before.plan, old, step)
        if not (repeated or _belongs(now.plan, step)):
            continue
        number += 1
        clause = Text("（{x}）", "").format(x=step.clause) if step.clause else ""
        document.heading(led_by(f"{number}.", step.title + clause))
        if before and old and repeated:
            document.subheading(AS_FOUND)
            _step(document, before, old, as_found)
            document.subheading(AS_LEFT)
        _step(document, now, step, current)


def _belongs(plan: Plan, step: Step) -> bool:
    optional = step.aside or all(cell.need is Need.OPTIONAL for cell in step.cells)
    return step.begun or bool(plan.skipped(step)) or not optional


def _repeated(job: Job, before: Plan, old: Step, new: Step) -> bool:
    """Readings that came out the same the second time still have entries of their own."""
    if before.skipped(old) != job.plan.skipped(new):
        return True
    if [cell.text for cell in old.cells] != [cell.text for cell in new.cells]:
        return True
    trail = job.trail
    return any(trail.get(AS_FOUND_PREFIX + c.path) != trail.get(c.path) for c in new.cells)


def _step(document: Document, evaluation: Evaluation, step: Step, history: Provenance) -> None:
    plan = evaluation.plan
    if reason := plan.skipped(step):
        document.text(beside(labelled(Text("未校准，原因", "Left out"), reason), TABLE))
        if not step.begun:
            return
    for number, check in enumerate(step.checks, 1):
        line = beside(led_by(f"{number})", check), TABLE)
        document.text(line, indent=2, space=0.8, keep=True)
    if step.table is None:
        form(document, [history.field(cell) for cell in _stated(step)])
    for declared in step.record or filter(None, [step.table]):
        if declared.title:
            document.subheading(declared.title)
        table(
            document,
            _begun_columns(declared) if step.aside else declared,
            evaluation.results,
            history.reading,
        )
    history.explain(document, step.cells)
    if step.layout:
        sensor_layout(document, step.layout)
    if times := timetable(step, plan.values):
        _times(document, times)


def _stated(step: Step) -> list[Cell]:
    """A form's cells, and those of its options that are not as preset."""
    cells = [cell for cell in step.cells if cell.text or cell.need is not Need.OPTIONAL]
    return (cells or list(step.cells)) + [c for c in step.options if c.text != c.default]


def _begun_columns(declared: Table) -> Table:
    """An optional table without the columns that nobody used."""

    def used(slots: tuple[Slot, ...]) -> bool:
        cells = [slot for slot in slots if isinstance(slot, Cell)]
        return not cells or any(cell.text for cell in cells)

    kept = [n for n, slots in enumerate(zip(*declared.rows, strict=True)) if used(slots)]
    rows = [[row[n] for n in kept] for row in declared.rows]
    return Table([declared.columns[n] for n in kept], rows, declared.title, declared.unit)


def _times(document: Document, times: Timetable) -> None:
    started = [times.moment(n, "started") for n in range(len(times.timing.rounds))]
    taken = dict(times.taken())
    if not taken:
        return
    rows: list[list[Slot]] = []
    for label, moments in (
        (Text("开始稳定", "Wait began"), started),
        (Text("读数时刻", "Read at"), [taken.get(n) for n in range(len(started))]),
    ):
        if any(moments):
            rows.append([label, *(f"{time:%H:%M:%S}" if time else "" for time in moments)])
    days = " ~ ".join(dict.fromkeys(f"{pick(taken.values()):%Y-%m-%d}" for pick in (min, max)))
    title = Text("各次读数的时刻，{days}", "Times of the rounds").format(days=days)
    document.text(beside(title, SMALL), space=2.5, keep=True)
    columns: list[Column] = [Text("序号", "No."), *(str(n + 1) for n in range(len(started)))]
    table(document, Table(columns, rows), {})
