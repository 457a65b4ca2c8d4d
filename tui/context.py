"""What every command shares: the workspace, the language, and printing."""

import errno
import json
import locale
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TextIO

from platformdirs import user_documents_path
from rich.cells import cell_len

from procedures.common.errors import FieldcalError
from procedures.common.text import Language, Text, Words, say
from storage.jobs import unsaved
from storage.workspace import Workspace, default_home


def system_language() -> Language:
    names = [os.environ.get(name) for name in ("LC_ALL", "LC_MESSAGES", "LANG")]
    with suppress(ValueError):
        names.append(locale.getlocale()[0])
    name = next(filter(None, names), "").lower()
    return "zh" if name.startswith(("zh", "chinese")) else "en"


@dataclass
class Context:
    home: Path | None = None
    chosen_language: Language | None = None
    plain: bool = False

    @cached_property
    def location(self) -> Workspace:
        """The workspace's folder, which may not hold one yet."""
        return Workspace(_expanded(self.home) if self.home else default_home())

    @cached_property
    def workspace(self) -> Workspace:
        workspace = self.location.opened()
        for said in taken_back(workspace):
            self.warn(said)
        return workspace

    @cached_property
    def language(self) -> Language:
        saved = None
        with suppress(FieldcalError):
            saved = self.chosen_language or self.location.choices.read().get("language")
        return saved or system_language()

    def say(self, words: Words) -> None:
        with _piped(sys.stdout):
            print(_printable(say(words, self.language)), flush=True)

    def warn(self, words: Words) -> None:
        with suppress(OSError), _piped(sys.stderr):
            print(_printable(say(words, self.language)), file=sys.stderr, flush=True)

    def progress(self, done: int, total: int) -> None:
        """A count that overwrites itself and is gone at the end. A log would not want it."""
        if (done % 20 == 0 or done == total) and sys.stderr.isatty():
            count = f"{done}/{total}"
            print(
                count if done < total else " " * len(count), end="\r", file=sys.stderr, flush=True
            )

    def table(self, rows: Iterable[Sequence[Words]]) -> None:
        texts = [[say(words, self.language) for words in row] for row in rows]
        widths = [max(map(cell_len, column)) for column in zip(*texts, strict=True)]
        for row in texts:
            padded = (t + " " * (w - cell_len(t)) for t, w in zip(row, widths, strict=True))
            self.say("  ".join(padded).rstrip())

    def json(self, value: object) -> None:
        self.json_text(json.dumps(value, ensure_ascii=False, indent=2, allow_nan=False) + "\n")

    def json_text(self, text: str) -> None:
        """UTF-8, whatever the console's own encoding is."""
        with _piped(sys.stdout):
            sys.stdout.flush()
            sys.stdout.buffer.write(text.encode("utf-8", "replace"))
            sys.stdout.buffer.flush()


@contextmanager
def _piped(stream: TextIO) -> Iterator[None]:
    """A reader that has gone is EPIPE, but EINVAL on Windows and EIO on a closed terminal."""
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL, errno.EIO):
            raise
        # Or else Python would try again on its way out, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise BrokenPipeError from None


def taken_back(workspace: Workspace) -> list[Text]:
    """Take in the entries that could not be saved last time, and say what became of them."""
    if not unsaved.waiting(workspace.home):
        return []
    from storage.maintenance import rescue

    return list(rescue.take_back_waiting(workspace))


def _expanded(path: Path) -> Path:
    try:
        return path.expanduser()
    except RuntimeError:  # No such user, so the tilde is just part of a name.
        return path


def _printable(text: str) -> str:
    """A file's name may hold anything, and a terminal would obey an escape in it."""
    return "".join(c if c.isprintable() or c.isspace() else ascii(c)[1:-1] for c in text)


def exports_folder(workspace: Workspace) -> Path:
    """Where people will look: the default home is hidden, so its exports go to Documents."""
    if workspace.home != default_home():
        return workspace.home.absolute() / "exports"
    return user_documents_path() / "fieldcal"
