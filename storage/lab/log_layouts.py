"""The layout of a scanner's files, as somebody last confirmed it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from storage.workspace import Workspace

# Another file from the same scanner may need other answers to these.
_FOR_ONE_FILE = ("sheet", "order")


@dataclass(frozen=True)
class Confirmed:
    layout: str = ""
    wiring: Mapping[str, str] = field(default_factory=dict)
    answers: Mapping[str, str] = field(default_factory=dict)
    """To the questions that such a file raises."""


def recall(workspace: Workspace, scanner: str | None) -> Confirmed:
    if scanner is None:
        return Confirmed()
    answers = dict(workspace.wiring.get(f"{scanner}/layout") or {})
    wiring = workspace.wiring.get(f"{scanner}/files") or {}
    return Confirmed(answers.pop("layout", ""), wiring, answers)


def remember(workspace: Workspace, scanner: str | None, confirmed: Confirmed) -> None:
    if scanner is None:
        return
    answers = {key: one for key, one in confirmed.answers.items() if key not in _FOR_ONE_FILE}
    workspace.wiring.update(
        {
            f"{scanner}/files": dict(confirmed.wiring),
            f"{scanner}/layout": {"layout": confirmed.layout, **answers},
        }
    )
