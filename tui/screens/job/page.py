"""The base class of a job's pages."""

from collections.abc import Callable
from typing import Protocol

from procedures.common.text import Text, Words
from procedures.model.findings import Finding
from storage.jobs.job import Job
from storage.jobs.jobfile import JobFile
from storage.lab.drift import Drift
from tui.desk import Desk
from tui.toolkit.action import Action
from tui.toolkit.canvas import Canvas
from tui.toolkit.screen import Landing


class Pager(Protocol):
    """What a page needs of the job's screen."""

    desk: Desk
    file: JobFile

    @property
    def is_open(self) -> bool: ...

    def close(self) -> None: ...

    def onward(self, *, pending: bool = False) -> None:
        """Go to the next page on the usual way through the job, or the next that is `pending`."""

    def visit(self, key: str) -> None: ...

    def jump(self, path: str) -> None:
        """Go to a cell."""

    def remedy(self, path: str) -> None:
        """Go to where a finding is mended."""

    def drifts(self) -> list[Drift]: ...

    def export(self) -> None: ...


class JobPage:
    key: str
    title: Text
    aside = False

    def __init__(self, screen: Pager) -> None:
        self.screen, self.desk, self.file = screen, screen.desk, screen.file

    @property
    def job(self) -> Job:
        return self.file.job

    def mark(self) -> str:
        """One character for the list of pages: how far this one has come."""
        return " "

    def holds(self, path: str) -> bool:
        return False

    def arrive(self, path: str = "") -> None:
        """Put the cursor on `path`, or else where work goes on."""

    def place(self) -> str:
        """The path under the cursor."""
        return ""

    def hindrances(self) -> list[Finding]:
        """What stops or weakens the results that are in hand here."""
        return []

    def typed(self) -> bool:
        """Whether something has been typed and not yet entered."""
        return False

    def settle(self, then: Callable[[], None]) -> None:
        then()

    def actions(self) -> list[Action]:
        return []

    def take(self, key: str) -> bool:
        return False

    def tick(self) -> bool:
        return False

    def paste(self, text: str) -> None:
        pass

    def if_pasted(self, text: str) -> Landing:
        return "nowhere"

    def draw(self, canvas: Canvas) -> None:
        raise NotImplementedError

    def heading(self, canvas: Canvas, title: Words, instruction: Words) -> int:
        canvas.region(0, 0, canvas.width - 1).heading(0, title)
        return canvas.paragraph(1, instruction)
