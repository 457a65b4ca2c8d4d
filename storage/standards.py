"""The register of standards and reference materials, with their successive certificates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from procedures import catalogue
from procedures.standards import Standard
from storage.register import Record
from storage.workspace import Workspace

Details = Mapping[str, str]
"""A standard's facts by name, as a job keeps them."""

# What belongs to the instrument itself. Everything else comes anew with each certificate.
_LASTING = ("name", "model", "serial", "range", "accuracy", "mpe", "mpe_percent", "resolution")


@dataclass(frozen=True)
class Registered:
    kind: str
    """The role that it can fill in a specification, such as `tachometer`."""
    lasting: Details
    certificates: Sequence[Details]
    """Oldest first."""
    retired: bool = False

    @classmethod
    def of(cls, kind: str, details: Details) -> Self:
        lasting = {name: text for name, text in details.items() if name in _LASTING}
        return cls(kind, lasting, [{n: text for n, text in details.items() if n not in _LASTING}])

    @property
    def key(self) -> str:
        return f"{self.kind}/{self.lasting['serial']}"

    @property
    def latest(self) -> Details:
        return {**self.lasting, **self.certificates[-1]}

    def on(self, day: str) -> Details:
        """Its details under the newest certificate that had been issued by `day`."""
        issued = [c for c in self.certificates if c.get("valid_from", "") <= day]
        return {**self.lasting, **(issued or self.certificates)[-1]}

    def to_record(self) -> Record:
        return {
            "kind": self.kind,
            "lasting": dict(self.lasting),
            "certificates": [dict(certificate) for certificate in self.certificates],
            "retired": self.retired,
        }


def registered(workspace: Workspace) -> list[Registered]:
    return [Registered(**record) for record in workspace.standards.all().values()]


def kinds() -> dict[str, Standard]:
    """An empty standard of each kind that an installed specification uses."""
    plans = (procedure.plan({}) for procedure in catalogue.installed().values())
    found: dict[str, Standard] = {}
    for standard in (standard for plan in plans for standard in plan.standards):
        found.setdefault(standard.kind, standard)
    return found
