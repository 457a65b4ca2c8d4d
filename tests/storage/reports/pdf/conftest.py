"""Jobs from the shared cases, and their documents as a reader's text."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pypdfium2
import pytest

from procedures.catalogue import read_sheet
from storage.disk.history import Author, Entry
from storage.jobs.job import Job
from storage.reports.content.letterhead import Letterhead
from storage.reports.pdf_documents import certificate_pdf, record_pdf
from storage.workspace import Workspace

CASES = Path(__file__).parents[3] / "cases"
LETTERHEAD = Letterhead("示例市计量测试研究院", "示例市示例路 1 号", "000-00000000", "Example Lab")
STAFF = {
    "calibrator": Author("S1", "示例甲"),
    "checker": Author("S2", "示例乙"),
    "approver": Author("S3", "示例丙"),
}


class Printed:
    """A PDF's text. `in` ignores white space, which a reader of PDFs only guesses at."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.pages = [p.get_textpage().get_text_range() for p in pypdfium2.PdfDocument(data)]
        self.lines = [line.strip() for page in self.pages for line in page.splitlines()]
        self.words = " ".join(self.pages).split()

    def __contains__(self, text: str) -> bool:
        return _squeezed(text) in "".join(self.words)

    def on(self, text: str) -> list[int]:
        """The numbers of the pages that say `text`."""
        return [n for n, page in enumerate(self.pages, 1) if _squeezed(text) in _squeezed(page)]

    def everywhere(self, text: str) -> bool:
        return len(self.on(text)) == len(self.pages)

    def strays(self, millimetres: float = 12) -> list[str]:
        """Characters that lie so near to the edge of the paper, or beyond it."""
        margin, strays = millimetres * 72 / 25.4, []
        for page in pypdfium2.PdfDocument(self.data):
            text, (width, height) = page.get_textpage(), page.get_size()
            for n in range(text.count_chars()):
                left, bottom, right, top = text.get_charbox(n)
                if min(left, bottom, width - right, height - top) < margin:
                    strays.append(text.get_text_range(n, 1).strip())
        return list(filter(None, strays))


def _squeezed(text: str) -> str:
    return "".join(text.split())


@dataclass
class Lab:
    """Makes jobs on a fixed day, and prints them."""

    workspace: Workspace
    letterhead: Letterhead = LETTERHEAD
    _printed: dict[str, tuple[Job, Printed, Printed]] = field(default_factory=dict)

    def sheet(self, case: str) -> dict[str, Any]:
        return json.loads((CASES / f"{case}.json").read_bytes(), parse_float=str)

    def expected(self, case: str) -> dict[str, Any]:
        return json.loads((CASES / f"{case}.expected.json").read_bytes())

    def job(self, sheet: str | Mapping[str, Any], values: Mapping[str, str] | None = None) -> Job:
        content = self.sheet(sheet) if isinstance(sheet, str) else sheet
        procedure, read = read_sheet(json.dumps(content).encode())
        return self.workspace.new_job(procedure, {**read, **(values or {})}, {"kind": "sheet"}).job

    def then(self, job: Job, kind: str, by: str = "calibrator", **data: Any) -> Job:
        return job.extended(Entry(kind, self.workspace.clock().isoformat(), *STAFF[by], "A1", data))

    def enter(self, job: Job, values: Mapping[str, str | None], kind: str, **data: Any) -> Job:
        source = {"kind": kind, **data.pop("source", {})}
        return self.then(job, "set", values=values, source=source, **data)

    def signed(self, job: Job, *roles: str) -> Job:
        for role in roles or STAFF:
            title = "技术负责人" if role == "approver" else ""
            job = self.then(
                job, "signed", role, role=role, title=title, frozen=job.evaluation.freeze()
            )
        return job

    def case(self, name: str) -> tuple[Job, Printed, Printed]:
        """A shared case as it stands, with its record and its certificate. Each is printed once."""
        if name not in self._printed:
            job = self.job(name)
            self._printed[name] = job, self.record(job), self.certificate(job)
        return self._printed[name]

    def record(self, job: Job, letterhead: Letterhead | None = None) -> Printed:
        return Printed(record_pdf(job, letterhead or self.letterhead))

    def certificate(self, job: Job, letterhead: Letterhead | None = None) -> Printed:
        return Printed(certificate_pdf(job, letterhead or self.letterhead))


def _lab(home: Path, *, sample: bool) -> Lab:
    workspace = Workspace(home, lambda: datetime(2026, 3, 13, 9, 30, tzinfo=UTC))
    workspace.create({"name": LETTERHEAD.name, "address": LETTERHEAD.address}, "A1", sample=sample)
    workspace.author = STAFF["calibrator"]
    return Lab(workspace)


@pytest.fixture(scope="session")
def lab(tmp_path_factory: pytest.TempPathFactory) -> Lab:
    return _lab(tmp_path_factory.mktemp("lab"), sample=False)


@pytest.fixture
def sample_lab(tmp_path: Path) -> Lab:
    return _lab(tmp_path, sample=True)


@pytest.fixture
def printed() -> Callable[[bytes], Printed]:
    return Printed
