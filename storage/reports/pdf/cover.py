"""The certificate's first page."""

from collections.abc import Sequence

import segno

from procedures.common.text import Text
from storage.jobs.job import Job
from storage.reports.content.letterhead import Letterhead
from storage.reports.content.recalibration import agreed_date
from storage.reports.content.wording import CERTIFICATE, DUE
from storage.reports.pdf.canvas import GREY, RULE, Run
from storage.reports.pdf.document import LEFT, RIGHT, WIDTH, Document, Strip
from storage.reports.pdf.rich_text import BODY, MISSING, SMALL, TABLE, beside, stacked, typeset
from storage.reports.pdf.sections import labelled, replacement
from storage.reports.pdf.signers import signers

_IDENTITY = (
    "customer.name",
    "customer.address",
    "instrument.name",
    "instrument.model",
    "instrument.serial",
    "instrument.manufacturer",
)
_MARGIN, _LABEL, _DATE_GAP = 12.0, 36.0, 1.5
_SEAL = 42.0
"""An institution's round seal is at most this wide."""
_CODE = 25.0
"""The side of the QR code."""


def cover(document: Document, job: Job, letterhead: Letterhead) -> None:
    """The gaps stretch, so the page is evenly filled whatever it has to say."""
    size = max(min(20, int(WIDTH / document.canvas.width(letterhead.name or " ", 1))), 12)
    document.text(beside(letterhead.name, size, bold=True), align="centre", stretch=1.5)
    document.text(beside(letterhead.name_en, BODY, GREY), align="centre", space=0.5)
    title = [[Run(CERTIFICATE.zh, 36, bold=True)], [Run(CERTIFICATE.en, 14, GREY)]]
    document.text(title, align="centre", space=2, stretch=2)
    document.text(replacement(job), align="centre", space=3)
    for n, path in enumerate(_IDENTITY):
        cell = job.plan.cells[path]
        document.add(_entry(document, cell.label, cell.text or MISSING, 0.35 if n else 2))
    _dates_and_seal(document, job)
    signers(document, job.signatures, letterhead, stretch=1.5)
    _imprint(document, job, letterhead)


def _entry(
    document: Document, label: Text, text: str, stretch: float = 0, right: float = RIGHT - _MARGIN
) -> Strip:
    """A label, and its value on a line."""
    canvas, start = document.canvas, LEFT + _MARGIN + _LABEL
    name = typeset(canvas, stacked(label, 11), _LABEL)
    size = 12 if canvas.width(text, 12) <= 2 * (right - start) else TABLE
    content = typeset(canvas, beside(text, size), right - start, "centre")
    height = max(name.height, content.height + 1)

    def draw(top: float) -> None:
        name.draw(LEFT + _MARGIN, top + height - name.height + 0.8)
        content.draw(start, top + height - content.height - 1)
        canvas.line([(start, top + height), (right, top + height)])

    return Strip(height, draw, space=0.6, stretch=stretch)


def _dates(job: Job) -> list[tuple[Text, str]]:
    plan, approved = job.plan, job.signatures.get("approver")
    received, day = plan.cells["received"], plan.cells["date"]
    dates = [(received.label, received.text)] if received.text else []
    dates.append((day.label, day.text or MISSING))
    issued = approved.time.date().isoformat() if approved else ""
    dates.append((Text("签发日期", "Date of issue"), issued))
    if due := agreed_date(job.values):
        dates.append((DUE, due.isoformat()))
    return dates


def _dates_and_seal(document: Document, job: Job) -> None:
    seal_left = RIGHT - _MARGIN - _SEAL
    entries = [_entry(document, label, text, right=seal_left - 10) for label, text in _dates(job)]
    caption = Text("（校准专用章）", "Calibration seal")
    seal = typeset(document.canvas, stacked(caption, BODY), _SEAL, "centre")
    used = sum(_DATE_GAP + entry.height for entry in entries)
    height = max(used, _SEAL)

    def draw(top: float) -> None:
        seal.draw(seal_left, top + (height - seal.height) / 2)
        top += (height - used) / 2
        for entry in entries:
            entry.draw(top + _DATE_GAP)
            top += _DATE_GAP + entry.height

    document.add(Strip(height, draw, stretch=1))


def qr_code(job: Job) -> Sequence[Sequence[int]]:
    """The modules of the code that ties a certificate, and its label, to the record."""
    text = f"{job.certificate}\nSHA-256:{job.fingerprint}"
    return segno.make_qr(text, error="m", encoding="utf-8").matrix


def _imprint(document: Document, job: Job, letterhead: Letterhead) -> None:
    """The lab's address at the foot, and the QR code."""
    facts = (
        (Text("实验室地址", "Address"), letterhead.address),
        (Text("联系方式", "Contact"), letterhead.contact),
    )
    passage = [p for label, text in facts if text for p in beside(labelled(label, text), TABLE)]
    passage += beside(labelled(Text("记录指纹", "Fingerprint"), job.fingerprint), SMALL, GREY)
    block = typeset(document.canvas, passage, WIDTH - _CODE - 5)
    height = max(block.height, _CODE)

    def draw(top: float) -> None:
        document.canvas.line([(LEFT, top), (RIGHT, top)], RULE)
        block.draw(LEFT, top + 2 + (height - block.height) / 2)
        document.canvas.modules(qr_code(job), RIGHT - _CODE, top + 3, _CODE)

    document.add(Strip(height + 3, draw, space=1, stretch=1.5))
