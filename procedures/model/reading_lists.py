"""Values that list readings by path, such as those taken with a standard that was replaced."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from procedures.common.errors import BadInput
from procedures.common.fields import Changes, Values
from procedures.common.kinds import Kind
from procedures.common.text import Text, Words
from procedures.model.paths import Section, section_of


@dataclass(frozen=True)
class Paths(Kind):
    """Some of a job's readings: their paths with spaces between them, and a list in JSON."""

    def parse(self, text: str) -> str:
        return self.from_json(text.split())

    def from_json(self, node: object) -> str:
        path = re.compile(r"(adjustment\.)?readings\.[\w.\[\]-]{1,200}")
        if isinstance(node, list) and all(isinstance(p, str) and path.fullmatch(p) for p in node):
            return " ".join(node)
        raise BadInput(
            Text(
                "此处应为读数路径的列表，如 readings.timer.measured[0]。",
                "A list of readings' paths belongs here, such as readings.timer.measured[0].",
            )
        )

    def show(self, value: str) -> Words:
        return Text("{n} 个", "{n} in all").format(n=len(value.split()))

    def to_json(self, value: str) -> list[str]:
        return value.split()

    def schema(self) -> dict[str, Any]:
        return {"type": ["array", "null"], "items": {"type": "string"}}


PATHS = Paths()


def lists_readings(path: str) -> bool:
    """Whether a value is a list of readings' paths, which must follow them when they move."""
    section = section_of(path)
    return section is Section.CONVERTED or (
        section is Section.REPLACED and path.endswith(".readings")
    )


def relisted(values: Values, move: Callable[[str], str | None]) -> Changes:
    """The lists that change when each reading goes where `move` says. None takes it off them."""
    lists = {path: text for path, text in values.items() if lists_readings(path)}
    moved = {path: " ".join(filter(None, map(move, text.split()))) for path, text in lists.items()}
    return {path: text or None for path, text in moved.items() if text != lists[path]}
