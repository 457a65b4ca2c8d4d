"""The record's steps: checklists, forms and grids, with their times."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from procedures.common.fields import Need
from procedures.common.text import Text, Words
from procedures.evaluation.evaluation import AS_FOUND, AS_LEFT, Evaluation
from procedures.model.cells import Cell
from procedures.model.procedure import JobPlan
from procedures.model.steps import Column, Slot, Step, Table
from procedures.model.timing import timetable
from storage.jobs.job import Job
from storage.reports.content.wording import LEFT_OUT
from storage.reports.pdf.document import Document
from storage.reports.pdf.drawings import sensor_layout
from storage.reports.pdf.plots import figure
from storage.reports.pdf.provenance import AS_FOUND_PREFIX, Provenance
from storage.reports.pdf.rich_text import SMALL, TABLE, beside, led_by
from storage.reports.pdf.sections import labelled
from storage.reports.pdf.tables import form, table


class Taking(NamedTuple):
    """One reading of a step. `stage` is empty unless it was read again after an adjustment."""

    stage: Words
    evaluation: Evaluation
    step: Step
    history: Provenance


def recorded(job: Job) -> Iterator[tuple[Text, list[Taking]]]:
    """The steps that belong in the record, in order, each with its numbered heading."""
    now, before = job.evaluation, job.evaluation.before
    current, as_found = Provenance(job), Provenance(job, AS_FOUND_PREFIX)
    earlier = {step.key: step for step in before.plan.steps} if before else {}
    numbers = count(1)
    for step in now.plan.steps:
        old = earlier.get(step.key)
        if before and old and _repeated(job, before.plan, old, step):
            takings = [Taking(AS_FOUND, before, old, as_found), Taking(AS_LEFT, now, step, current)]
        elif _belongs(now.plan, step):
            takings = [Taking("", now, step, current)]
        else:
            continue
        yield heading(next(numbers), step), takings


def heading(number: int, step: Step) -> Text:
    clause = Text("（{x}）", "").format(x=step.clause) if step.clause else ""
    return led_by(f"{number}.", step.title + clause)


def steps(document: Document, job: Job) -> None:
    for title, takings in recorded(job):
        document.heading(title)
        for stage, evaluation, step, history in takings:
            if stage:
                document.subheading(stage)
            _step(document, evaluation, step, history)


def _belongs(plan: JobPlan, step: Step) -> bool:
    optional = step.aside or all(cell.need is Need.OPTIONAL for cell in step.cells)
    return step.begun or bool(plan.skipped(step)) or not optional


def _repeated(job: Job, before: JobPlan, old: Step, new: Step) -> bool:
    """Readings that came out the same the second time still have entries of their own."""
    if old.items and not old.measured:
        return False
    if before.skipped(old) != job.plan.skipped(new):
        return True
    if [cell.text for cell in old.cells] != [cell.text for cell in new.cells]:
        return True
    trail = job.trail
    return any(trail.get(AS_FOUND_PREFIX + c.path) != trail.get(c.path) for c in new.cells)


def _step(document: Document, evaluation: Evaluation, step: Step, history: Provenance) -> None:
    plan = evaluation.plan
    if reason := plan.skipped(step):
        document.text(beside(labelled(LEFT_OUT, reason), TABLE))
        if not step.begun:
            return
    for number, check in enumerate(step.checks, 1):
        line = beside(led_by(f"{number})", check), TABLE)
        document.text(line, indent=2, space=0.8, keep=True)
    if step.table is None:
        form(document, [history.field(cell) for cell in stated(step)])
    for declared in tables(step):
        if declared.title:
            document.subheading(declared.title)
        table(document, declared, evaluation.results, history.reading)
    history.explain(document, step.cells)
    if plot := evaluation.plot(step):
        figure(document, plot)
    if step.layout:
        sensor_layout(document, step.layout)
    if times := round_times(plan, step):
        document.text(beside(times.title, SMALL), space=2.5, keep=True)
        table(document, times, {})


def tables(step: Step) -> list[Table]:
    declared = step.record or filter(None, [step.table])
    return [_begun_columns(one) if step.aside else one for one in declared]


def stated(step: Step) -> list[Cell]:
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


def round_times(plan: JobPlan, step: Step) -> Table | None:
    times = timetable(step, plan.values)
    if times is None or not (taken := dict(times.taken())):
        return None
    started = [times.moment(n, "started") for n in range(len(times.timing.rounds))]
    rows: list[list[Slot]] = []
    for label, moments in (
        (Text("开始稳定", "Wait began"), started),
        (Text("读数时刻", "Read at"), [taken.get(n) for n in range(len(started))]),
    ):
        if any(moments):
            rows.append([label, *(f"{time:%H:%M:%S}" if time else "" for time in moments)])
    days = " ~ ".join(dict.fromkeys(f"{pick(taken.values()):%Y-%m-%d}" for pick in (min, max)))
    title = Text("各次读数的时刻，{days}", "Times of the rounds").format(days=days)
    columns: list[Column] = [Text("序号", "No."), *(str(n + 1) for n in range(len(started)))]
    return Table(columns, rows, title)
