"""What each page of a job is."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from procedures.common.text import Text, Words
from procedures.model.findings import Finding
from storage.jobs.job import Job
from tui.toolkit.canvas import Canvas
from tui.toolkit.screen import Action

if TYPE_CHECKING:
    from tui.screens.job.screen import JobScreen


class JobPage:
    key: str
    title: Text
    aside = False

    def __init__(self, screen: "JobScreen") -> None:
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

    def draw(self, canvas: Canvas) -> None:
        raise NotImplementedError

    def heading(self, canvas: Canvas, title: Words, instruction: Words) -> int:
        canvas.put(0, 0, title, "accent")
        return canvas.paragraph(1, instruction)
