"""Writing a job's documents to a folder.

Each renderer is imported when it is first needed, because they are slow to load.
"""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing
from functools import partial
from io import BytesIO
from itertools import islice, tee
from pathlib import Path
from typing import Literal, TypeVar, TypeVarTuple

from procedures.common.errors import BadInput, FieldcalError, Refused
from procedures.common.text import Text
from procedures.model.procedure import Procedure
from storage.disk import files
from storage.disk.database import SPARE
from storage.disk.errors import Damaged
from storage.disk.history import system_clock
from storage.jobs.job import Job
from storage.lab import seal
from storage.lab.visits import Visit
from storage.reports.content.certificate import certificate_of
from storage.reports.content.letterhead import Letterhead
from storage.reports.content.record import record_of
from storage.reports.filing import ById
from storage.reports.lab_style import letterhead
from storage.workspace import Workspace

Format = Literal["pdf", "xlsx", "csv", "json", "dcc", "label", "label-sheet"]
Exported = list[Path] | FieldcalError
_Given = TypeVarTuple("_Given")
_Made = TypeVar("_Made")

NOT_EXPORTED = Text("{n} 个任务未能导出。", "Jobs not exported: {n}.")
POOL_FROM = 4
"""So many jobs to render repay the start of a process for each core."""
_AHEAD = 16


def pdfs(workspace: Workspace, job: Job) -> dict[str, bytes]:
    """The record and the certificate. For an issued job these are the bytes that were stored."""
    if not job.was_issued:
        return render(workspace, job)
    return {name: stored(workspace, job, name) for name in ("record", "certificate")}


def stored(workspace: Workspace, job: Job, name: str) -> bytes:
    if data := workspace.documents.read(job.documents.get(name, "")):
        return data
    raise Damaged(
        Text(
            "任务 {id} 已签发的文件（{name}）丢失或被改动。"
            "可用 fieldcal check --repair 或备份恢复。",
            "The issued {name} of job {id} is missing or altered. "
            "fieldcal check --repair or a backup can recover it.",
        ).format(id=job.id, name=Text({"record": "原始记录"}.get(name, "证书"), name))
    )


def render(workspace: Workspace, job: Job) -> dict[str, bytes]:
    """For a job that is being issued, with the lab's digital seal if it has one."""
    from storage.reports.pdf_documents import both_pdfs

    made = both_pdfs(job, letterhead(workspace))
    if job.was_issued and (key := seal.own(workspace)):
        from storage.reports import pades

        made["certificate"] = pades.sign(made["certificate"], key)
    return made


def pdfs_of(
    workspace: Workspace, jobs: Iterable[Job]
) -> Generator[dict[str, bytes] | FieldcalError, None, None]:
    """Each job's `pdfs` in order, or why it has none. Only a few jobs are held at a time."""
    from storage.disk import cores
    from storage.reports import pdf_pool

    rest, count = iter(jobs), cores.count()
    ahead = deque(islice(rest, max(2 * count, _AHEAD)))
    with pdf_pool.PdfPool(partial(letterhead, workspace)) as pool:
        while ahead:
            unissued = [job for job in ahead if not job.was_issued]
            if pool.running or (count > 1 and len(unissued) >= POOL_FROM):
                pool.begin(unissued)
            job = ahead.popleft()
            try:
                yield pool.collect(job) or pdfs(workspace, job)
            except FieldcalError as error:
                yield error
            ahead.extend(islice(rest, 1))


def export(workspace: Workspace, job: Job, to: Path | ById, form: Format = "pdf") -> list[Path]:
    (contents,) = _contents(workspace, [job], form)
    if isinstance(contents, FieldcalError):
        raise contents
    return _write(to, job, contents)


def export_all(
    workspace: Workspace, job_ids: Iterable[str], to: Path | ById, form: Format = "pdf"
) -> Generator[Exported, None, None]:
    """Each job's files, or why it has none. An unknown id is refused before any is written."""
    wanted, folder = list(dict.fromkeys(job_ids)), _filing(to).folder
    for job_id in wanted:
        workspace.path_of(job_id)
    if folder.resolve() in (workspace.jobs.resolve(), (workspace.jobs / SPARE).resolve()):
        # A sheet has the name of its job's own file, and would take its place.
        own = Text(
            "这是工作区存放任务的文件夹，请另选一个。",
            "The workspace keeps its jobs here. Choose another folder.",
        )
        raise BadInput(own).at(str(folder))
    # The renderer reads ahead in its own copy, so that each file is read once.
    jobs, ahead = tee(_attempt(workspace.read, job_id) for job_id in wanted)
    made = _contents(workspace, (job for job in ahead if isinstance(job, Job)), form)
    with closing(made):
        for job_id, job in zip(wanted, jobs, strict=True):
            if isinstance(job, FieldcalError):
                yield job.at(job_id)
            elif isinstance(contents := next(made), FieldcalError):
                yield contents.at(job_id)
            else:
                outcome = _attempt(_write, to, job, contents)
                yield outcome.at(job_id) if isinstance(outcome, FieldcalError) else outcome


def visit_sheet(
    workspace: Workspace,
    visit: Visit,
    jobs: Sequence[Job],
    to: ById,
    kind: Literal["slip", "labels"],
) -> Path:
    """A visit's confirmation slip, or the labels of all that it has calibrated."""
    from storage.reports import pdf_documents

    lab = letterhead(workspace)
    labelled = [job for job in jobs if job.measured and job.state not in ("void", "withdrawn")]
    if not (jobs if kind == "slip" else labelled):
        raise Refused(
            Text("此委托单还没有已校准的器具。", "Nothing is calibrated in this visit yet.")
        )
    if kind == "slip":
        data = pdf_documents.slip_pdf(jobs, lab)
    else:
        data = pdf_documents.label_sheet_pdf(labelled, lab, visit.title)
    files.write(path := to.of_visit(visit, f"-{kind}.pdf"), data)
    return path


def blank_form(workspace: Workspace | None, procedure: Procedure, folder: Path) -> Path:
    """Without a workspace, it has the specification's defaults and room for the lab's name."""
    from storage.reports.pdf.blank import blank_pdf

    if workspace:
        plan = procedure.plan(workspace.settings(procedure))
        data = blank_pdf(plan, letterhead(workspace), workspace.clock(), sample=workspace.sample)
    else:
        data = blank_pdf(procedure.plan({}), Letterhead("", ""), system_clock())
    files.write(path := folder / f"{procedure.id}-form.pdf", data)
    return path


def _contents(
    workspace: Workspace, jobs: Iterable[Job], form: Format
) -> Generator[dict[str, bytes] | FieldcalError, None, None]:
    """Each job's files by the ends of their names. Both PDFs exist before either is written."""
    if form != "pdf":
        lab = letterhead(workspace)
        yield from (_attempt(_converted, workspace, job, lab, form) for job in jobs)
        return
    jobs, ahead = tee(jobs)
    with closing(pdfs_of(workspace, ahead)) as pairs:
        for job, pair in zip(jobs, pairs, strict=True):
            notice = _attempt(_notice, workspace, job)
            if isinstance(pair, FieldcalError):
                yield pair
            elif isinstance(notice, FieldcalError):
                yield notice
            else:
                yield {f"-{name}.pdf": data for name, data in pair.items()} | notice


def _notice(workspace: Workspace, job: Job) -> dict[str, bytes]:
    """A withdrawn certificate keeps its bytes, so its PDF and its DCC go out with a notice."""
    if job.state != "withdrawn":
        return {}
    from storage.reports.pdf_documents import notice_pdf

    return {"-withdrawal.pdf": notice_pdf(job, letterhead(workspace))}


def notices(workspace: Workspace, jobs: Iterable[Job], to: Path | ById) -> list[Path]:
    """For the customers of withdrawn certificates."""
    return [path for job in jobs for path in _write(to, job, _notice(workspace, job))]


def _embedded(workspace: Workspace, job: Job, end: str) -> dict[str, bytes]:
    """The copy that an issued certificate holds of itself."""
    from pypdf import PdfReader

    attached = PdfReader(BytesIO(stored(workspace, job, "certificate"))).attachments
    return {end: attached[f"{job.id}{end}"][0]}


def _converted(workspace: Workspace, job: Job, lab: Letterhead, form: Format) -> dict[str, bytes]:
    if form == "dcc" and (notice := _notice(workspace, job)):
        return _converted(workspace, job.as_issued, lab, form) | notice
    if form in ("dcc", "json") and job.evaluation.outdated:
        return _embedded(workspace, job, ".xml" if form == "dcc" else ".json")
    if form in ("label", "label-sheet"):
        from storage.reports.pdf_documents import label_pdf, label_sheet_pdf

        data = label_pdf(job, lab) if form == "label" else label_sheet_pdf([job], lab)
        return {"-label.pdf": data}
    if form == "xlsx":
        from storage.reports.xlsx.record import record_xlsx

        return {".xlsx": record_xlsx(record_of(job, lab))}
    from storage.reports import dcc, job_sheet
    from storage.reports.lists import results

    if form == "dcc":
        return {".xml": dcc.dcc_xml(certificate_of(job, lab))}
    return (
        {".csv": results.results_csv(job)}
        if form == "csv"
        else {".json": job_sheet.sheet_json(job)}
    )


def _filing(to: Path | ById) -> ById:
    return ById(to) if isinstance(to, Path) else to


def _write(to: Path | ById, job: Job, contents: dict[str, bytes]) -> list[Path]:
    paths = {_filing(to).of_job(job, end): data for end, data in contents.items()}
    for path, data in paths.items():
        files.write(path, data)
    return list(paths)


def _attempt(work: Callable[[*_Given], _Made], *given: *_Given) -> _Made | FieldcalError:
    try:
        return work(*given)
    except FieldcalError as error:
        return error
