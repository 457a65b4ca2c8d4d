"""Fields: the places where one typed value belongs, in a job or in any form."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum

from procedures.common.kinds import LINE, Kind
from procedures.common.text import Text, Words

Values = Mapping[str, str]
"""Values by path, such as `readings.timer.measured[1]`."""
Changes = Mapping[str, str | None]
"""New values by path. None empties a field."""


class Need(Enum):
    REQUIRED = "required"
    TO_SIGN = "to sign"  # Computing does not need it; a certificate does.
    OPTIONAL = "optional"


def with_unit(label: Text, unit: str) -> Text:
    if not unit:
        return label
    return label + (f"/({unit})" if "/" in unit else f"/{unit}")


def changed(before: Values, changes: Changes) -> dict[str, str]:
    return {path: text for path, text in {**before, **changes}.items() if text is not None}


@dataclass(eq=False, slots=True)
class Field:
    path: str
    label: Text
    kind: Kind = LINE
    text: str | None = None
    """The stored value, or else the default."""
    need: Need = Need.REQUIRED
    default: str | None = None
    offer: str | None = None
    """What Enter accepts while the field is empty."""
    doubt: Callable[[str, Values], Text | None] | None = None
    """Says why a value should be checked. It is also given the form's other values by name."""

    @property
    def unit(self) -> str:
        return self.kind.unit

    @property
    def caption(self) -> Text:
        """The label with its unit, for a column heading or a form."""
        return with_unit(self.label, self.unit)

    @property
    def shown(self) -> Words:
        return "" if self.text is None else self.kind.show(self.text)

    @property
    def shown_with_unit(self) -> Words:
        return self.shown + f" {self.unit}".rstrip() if self.text else ""

    def read(self, typed: str) -> dict[str, str | None]:
        """The changes that typing makes: to this field, and to any neighbour that it mentions."""
        folder = self.path[: self.path.rfind(".") + 1]
        found = self.kind.entries(typed).items()
        return {folder + name if name else self.path: text for name, text in found}
