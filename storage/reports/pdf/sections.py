"""The sections that the raw record and the certificate share."""

from collections.abc import Sequence
from pathlib import Path

from procedures.common.text import Text, Words
from storage.reports.content import wording
from storage.reports.content.parts import Departures, Revision, StandardsUsed
from storage.reports.content.shared import Masthead
from storage.reports.content.wording import MISSING, bilingual, labelled, led_by
from storage.reports.pdf.canvas import Attachment
from storage.reports.pdf.document import Document, Frame
from storage.reports.pdf.rich_text import BODY, TABLE, Passage, beside, stacked
from storage.reports.pdf.tables import Labelled, listing, value


def begin(
    head: Masthead, title: Text, label: Text, font: Path, attachments: Sequence[Attachment] = ()
) -> Document:
    """An empty document whose pages carry the job's number and marks."""
    notice = "".join(labelled(wording.VOID_REASON, reason) for reason in head.void_reasons)
    frame = Frame(title, head.lab.name, labelled(label, head.number), head.marks, notice)
    return Document(head.lab.fonts(font), frame, attachments)


def specification(citation: Text) -> Labelled:
    return wording.SPECIFICATION, stacked(citation, TABLE)


def replacement(revision: Revision | None) -> Passage:
    if revision is None:
        return []
    reason = labelled(wording.REVISION_REASON, revision.reason or MISSING)
    return [*stacked(revision.statement, TABLE), *beside(reason, TABLE)]


def standards(document: Document, used: StandardsUsed) -> None:
    document.heading(wording.STANDARDS)
    listing(document, used.COLUMNS, [list(map(_lines, row)) for row in used.rows])
    for note in used.expired:
        document.note(note)


def _lines(texts: Sequence[Words]) -> Passage:
    return [line for text in texts if text for line in stacked(text, 8.5)] or value("")


def departures(document: Document, part: Departures) -> None:
    document.heading(wording.DEPARTURES)
    if not part.departures:
        document.text(beside(bilingual(wording.NONE), BODY))
    for number, (message, reason) in enumerate(part.departures, 1):
        document.text(stacked(led_by(f"{number})", message), TABLE), keep=True)
        document.text(
            beside(labelled(wording.REASON, reason or MISSING), TABLE), indent=4, space=0.3
        )
