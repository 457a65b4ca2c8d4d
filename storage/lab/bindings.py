"""Which instrument is connected to which port, and how its channels are wired."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import cast

from procedures.model.cells import Cell
from procedures.model.standards import standards_of
from storage.jobs.acts import DisplayCompared
from storage.records import BindingRecord
from storage.workspace import Workspace


@dataclass(frozen=True)
class Binding:
    driver: str
    port: Mapping[str, str]
    """Its name, and what identifies the adapter should the name change."""
    settings: Mapping[str, str] = field(default_factory=dict)
    channel: str = ""
    """Which of several channels to read, for a standard that measures at one place."""
    cold_junction: str = ""
    """In °C, for an instrument that gives a thermocouple's millivolts."""


def key_of(cell: Cell) -> str | None:
    """What could give a cell's reading: a standard as `kind/serial`, `ambient` or `controller`."""
    if cell.quantity is None:
        return None
    for standard in standards_of(cell)[:1]:
        return f"{standard.kind}/{standard.text('serial')}" if standard.text("serial") else None
    return cell.quantity.device or None


def bindings(workspace: Workspace) -> dict[str, Binding]:
    return {key: Binding(**record) for key, record in workspace.bindings.all().items()}


def bind(workspace: Workspace, key: str, binding: Binding | None) -> None:
    workspace.bindings.update({key: cast(BindingRecord, asdict(binding)) if binding else None})


def wiring(workspace: Workspace, key: str) -> dict[str, str]:
    """The channel at each position, as last used with an instrument."""
    return dict(workspace.wiring.get(key) or {})


def rewire(workspace: Workspace, key: str, channels: Mapping[str, str]) -> None:
    workspace.wiring.merge(key, channels)


def comparison(workspace: Workspace, key: str, set_up: str) -> DisplayCompared | None:
    """Who compared a binding's first reading with the display, unless its set-up has changed."""
    facts = dict(workspace.wiring.get(f"{key}/display") or {})
    return DisplayCompared(**facts) if facts.pop("set_up", None) == set_up else None


def note_comparison(workspace: Workspace, key: str, set_up: str, act: DisplayCompared) -> None:
    workspace.wiring.update({f"{key}/display": {"set_up": set_up, **asdict(act)}})


def forget_comparison(workspace: Workspace, key: str) -> None:
    workspace.wiring.update({f"{key}/display": None})
