"""The raw record as a workbook: the sections of the PDF, with numbers that can be worked with."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date

from procedures.common.kinds import Count, Day, Number
from procedures.common.text import COLON, COMMA, Text, Words
from procedures.evaluation.stages import stages
from procedures.model.cells import Cell
from procedures.model.results import Item, Result, UncertaintyOf
from procedures.model.steps import Slot, Table, filled
from storage.jobs.job import ROLES, STATES, Amendment, Job
from storage.reports.content import wording
from storage.reports.content.letterhead import Letterhead
from storage.reports.pdf import budgets, provenance, readings, record, sections
from storage.reports.pdf.rich_text import led_by
from storage.reports.pdf.sections import labelled, moment
from storage.reports.pdf.tables import label_columns
from storage.reports.xlsx.values import Figure, Value, figure
from storage.reports.xlsx.workbook import Book
from storage.reports.xlsx.xlsx_form import CENTRED, FLUSH, Box, Paper

_NONE = Text("无", "None")
_CORRECTED = Text(
    "加修正值后的值；平均值、极值和结果均按此计算",
    "Corrected values, which means, extremes and results use",
)
_WITH_K = re.compile(r"([0-9.]+) (\(k=[0-9.]+\))")
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?")


def record_xlsx(job: Job, letterhead: Letterhead) -> bytes:
    marks = wording.marks(job, draft=job.state == "draft")
    paper = Paper(Book(wording.RECORD, job.entries[-1].time, marks, job.id))
    _header(paper, job, letterhead.as_issued(job), marks)
    _standards(paper, job)
    for heading, takings in readings.recorded(job):
        paper.heading(heading)
        for taking in takings:
            _step(paper, taking)
    _results(paper, job)
    _numbered(paper, wording.NOTES, record.notes(job.evaluation))
    files = [f"{name}  SHA-256 {digest}" for name, digest in provenance.files_read(job)]
    _numbered(paper, provenance.LOGGER_FILES, files)
    _budgets(paper, job)
    _departures(paper, job)
    _changes(paper, job)
    _signers(paper, job)
    return paper.finish()


def _header(paper: Paper, job: Job, lab: Letterhead, marks: Sequence[Text]) -> None:
    plan, instrument = job.plan, job.plan.procedure.instrument
    paper.line(lab.name, align="center", font_size=12)
    paper.line(instrument.zh + wording.RECORD.zh, align="center", font_size=16, bold=True)
    paper.line(f"{wording.RECORD.en}: {instrument.en}", align="center")
    warnings: list[Words] = ["  ·  ".join(map(wording.bilingual, marks))] if marks else []
    warnings += [labelled(wording.VOID_REASON, e.data["reason"]) for e in job.events("voided")]
    for warning in warnings:
        paper.line(warning, align="center", font_size=11, bold=True, font_color="#AA1414")
    if job.replaces:
        paper.line(wording.replaces(job), align="center")
        paper.line(labelled(wording.REVISION_REASON, job.replaces["reason"]), align="center")
    extras = [cell for cell in (*plan.identity.options, plan.cells["adjustment.note"]) if cell.text]
    paper.form(
        [
            (wording.RECORD_NUMBER, job.id),
            (wording.CERTIFICATE_NUMBER, job.certificate),
            *_fields([*plan.identity.cells, *plan.environment.cells, *extras]),
            (wording.STATE, STATES[job.state]),
            (wording.SPECIFICATION, wording.citation(plan)),
        ]
    )


def _standards(paper: Paper, job: Job) -> None:
    paper.heading(wording.STANDARDS)
    rows = [
        ["\n".join(wording.bilingual(line) for line in lines if line) for lines in row]
        for row in map(sections.standard_row, job.evaluation.standards)
    ]
    _listing(paper, sections.STANDARD_COLUMNS, rows, (9, 6, 8, 9, 10, 6))
    expired = [f.message for f in job.evaluation.findings if f.code == "standard-expired"]
    for note in (*expired, *record.standard_notes(job.evaluation.standards)):
        paper.line(note)
    for declared in record.correction_tables(job.evaluation.standards):
        _table(paper, declared, {})


def _step(paper: Paper, taking: readings.Taking) -> None:
    stage, evaluation, step, history = taking
    if stage:
        paper.line(stage, keep=True, bold=True)
    if reason := evaluation.plan.skipped(step):
        paper.line(labelled(wording.LEFT_OUT, reason))
        if not step.begun:
            return
    for number, check in enumerate(step.checks, 1):
        paper.line(led_by(f"{number})", check), keep=True)
    if step.table is None:
        paper.form(_fields(readings.stated(step)))
    for declared in readings.tables(step):
        _table(paper, declared, evaluation.results)
        if any(isinstance(slot, Cell) and slot.corrected for row in declared.rows for slot in row):
            _table(paper, replace(declared, title=_CORRECTED), evaluation.results, _corrected)
    for note in history.takers([cell for cell in step.cells if cell.text is not None]):
        paper.line(note, font_size=8)
    if times := readings.round_times(evaluation.plan, step):
        _table(paper, times, {})


def _results(paper: Paper, job: Job) -> None:
    for stage in stages(job.evaluation):
        paper.heading(wording.RESULTS + COLON + stage.name if stage.name else wording.RESULTS)
        for declared in stage.tables:
            _table(paper, declared, stage.evaluation.results)


def _budgets(paper: Paper, job: Job) -> None:
    for title, found in budgets.staged_budgets(job.evaluation):
        paper.heading(title)
        for budget, names in found.items():
            paper.line(COMMA.join(names), keep=True)
            rows = [
                [Box(source, FLUSH), *(Box(_computed(entry), CENTRED) for entry in rest)]
                for source, *rest in budget.lines
            ]
            total = Box(f"uc {budget.total}{budget.evaluated}", FLUSH | {"align": "right"})
            rows.append([total] * len(budget.columns))
            paper.table(budget.columns, rows, shares=budget.shares)
            for note in budget.notes:
                paper.line(note)
    _numbered(paper, budgets.METHOD, budgets.rules(job))
    paper.heading(budgets.SETTINGS)
    paper.form(_fields(budgets.settings(job.plan)))


def _departures(paper: Paper, job: Job) -> None:
    paper.heading(wording.DEPARTURES)
    rows = [(finding.message, reason) for finding, reason in job.evaluation.departures]
    _listing(paper, (Text("偏离", "Departure"), wording.REASON), rows, (3, 2))


def _changes(paper: Paper, job: Job) -> None:
    paper.heading(provenance.AMENDMENTS)
    if rows := [_amendment(job, amendment) for amendment in job.amendments()]:
        paper.table(provenance.AMENDMENT_COLUMNS, rows, shares=(13, 6, 6, 5, 9, 9))
    else:
        paper.line(_NONE)
    if returned := provenance.return_rows(job):
        paper.heading(provenance.RETURNS)
        _listing(paper, provenance.RETURN_COLUMNS, returned, (1, 1, 3))


def _amendment(job: Job, amendment: Amendment) -> list[Box]:
    label, cell = provenance.identify(job, amendment.path)
    old, new = (
        _entered(replace(cell, text=text)) if cell else text or ""
        for text in (amendment.old, amendment.new)
    )
    rest = (new, amendment.changed.name, moment(amendment.changed.time), amendment.reason)
    struck = Box(old, CENTRED | {"font_strikeout": True})
    return [Box(label, FLUSH), struck, *(Box(value, CENTRED) for value in rest)]


def _signers(paper: Paper, job: Job) -> None:
    paper.heading(Text("签名", "Signatures"))
    rows: list[Sequence[Value]] = [
        (label, e.name, e.data.get("title", ""), moment(e.time))
        if (e := job.signatures.get(role))
        else (label, "", "", "")
        for role, label in ROLES.items()
    ]
    columns = (
        Text("角色", "Role"),
        Text("姓名", "Name"),
        Text("职务", "Title"),
        Text("时间", "Time"),
    )
    _listing(paper, columns, rows, (1, 1, 1, 1))
    paper.line(labelled(wording.FINGERPRINT, job.fingerprint), font_size=8)


def _numbered(paper: Paper, title: Text, statements: Sequence[Words]) -> None:
    if statements:
        paper.heading(title)
    for number, statement in enumerate(statements, 1):
        paper.line(led_by(f"{number})", statement) if isinstance(statement, Text) else statement)


def _listing(
    paper: Paper, columns: Sequence[Text], rows: Sequence[Sequence[Value]], shares: Sequence[float]
) -> None:
    if rows:
        paper.table(columns, [[Box(v, CENTRED) for v in row] for row in rows], shares=shares)
    else:
        paper.line(_NONE)


def _fields(cells: Iterable[Cell]) -> list[tuple[Words, Value]]:
    return [(cell.label, _entered(cell, cell.unit)) for cell in cells]


def _entered(cell: Cell, unit: str = "") -> Value:
    """It is the cell's kind that makes a number, so a serial number keeps its zeros."""
    if cell.text and isinstance(cell.kind, Number | Count):
        return Figure(cell.text, unit=unit)
    return date.fromisoformat(cell.text) if cell.text and isinstance(cell.kind, Day) else cell.shown


def _corrected(cell: Cell) -> Value:
    return figure(cell.corrected) or _entered(cell)


def _computed(words: Words) -> Value:
    """A table gives its means and points as plain strings."""
    return Figure(words) if isinstance(words, str) and _PLAIN_NUMBER.fullmatch(words) else words


def _table(
    paper: Paper,
    declared: Table,
    results: Mapping[str, Result],
    reading: Callable[[Cell], Value] = _entered,
) -> None:
    def value(slot: Slot) -> Value:
        if isinstance(slot, Cell):
            return reading(slot)
        if isinstance(slot, Item) and slot.key in results:
            return Figure(results[slot.key].reported, slot.prefix)
        words = filled(slot, results)
        if isinstance(slot, UncertaintyOf) and (own_k := _WITH_K.fullmatch(str(words))):
            return Figure(own_k[1], unit=own_k[2])
        return _computed(words)

    if declared.title:
        paper.line(declared.title, keep=True)
    if declared.unit:
        paper.line(labelled(Text("单位", "Unit"), declared.unit), keep=True, align="right")
    body = declared.boxes(lambda slot: Box(value(slot), CENTRED))
    paper.table(declared.columns, body, label_columns(declared))
