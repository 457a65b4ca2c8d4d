"""Automatic copies, behind the screens and on quitting."""

from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial

from procedures.common.errors import FieldcalError
from procedures.common.text import Text
from storage.maintenance import only_copies
from storage.workspace import Workspace
from tui.toolkit.screen import Stack

_EVERY = timedelta(minutes=5)


class Copier:
    def __init__(self, workspace: Workspace, stack: Stack) -> None:
        self._workspace, self._stack = workspace, stack
        self._last: datetime | None = None
        self._busy = False
        self.trouble: Text | None = None
        """Why the last copy failed, until one succeeds."""

    def tick(self) -> None:
        now = self._workspace.clock()
        if self._busy or (self._last and abs(now - self._last) < _EVERY):
            return
        self._last = now
        if self.is_on:
            self._busy = True
            # Not through `Stack.background`: nobody is waiting for this.
            self._stack.host.in_background(lambda: partial(self._done, self._copy()))

    def start_over(self) -> None:
        self._last = self.trouble = None

    @property
    def is_on(self) -> bool:
        return bool(self._workspace.choices.read().get("copy_to"))

    def _copy(self) -> Text | None:
        from storage.maintenance import backup

        try:
            outcome = backup.copy_automatically(self._workspace)
        except Exception as error:
            return self._stack.explain(error)
        return outcome.text if outcome and outcome.damaged else None

    def _done(self, trouble: Text | None) -> None:
        self._busy, self.trouble = False, trouble
        self._stack.screens[0].resumed()

    def on_quitting(self) -> list[Text]:
        """Copy once more. Returns what the user should know before packing up."""
        said = [trouble] if self.is_on and (trouble := self._copy()) else []
        with suppress(FieldcalError):
            if self._workspace.exists and (rows := only_copies.find(self._workspace)):
                said.append(only_copies.reminder(len(rows)))
        return said
