"""A step that measures several certified reference materials, each a few times."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from procedures.blocks.measurement import Measurement, Part
from procedures.common.errors import BadInput
from procedures.common.fields import Need
from procedures.common.kinds import Number
from procedures.common.text import Text
from procedures.metrology.budget import Input
from procedures.metrology.statistics import RANGE_METHOD
from procedures.model.cells import Missing, Quantity
from procedures.model.standards import Check, Detail, Standard

_MATERIAL = Text("标准物质", "Material")
_MOST = 8  # Materials in one job.
_DETAILS = (
    Detail("code", Text("标准物质编号", "Material code"), need=Need.TO_SIGN),
    Detail("value", Text("标准值", "Certified value"), Number(positive=True), Need.REQUIRED),
)


class Trial(Part):
    """The readings of one material. A job sheet may name it by its code."""

    def __init__(
        self,
        whole: Measurement,
        index: int,
        materials: Sequence[Standard],
        repeats: int,
        like: Quantity,
    ) -> None:
        super().__init__(whole, index)
        self.label, own = _MATERIAL + f" {index + 1}", materials[index]
        self._material = self._named(own, materials)
        role = self._material or own
        self.measured = self.readings("measured", self.label, like, repeats)
        # Readings stay with their material, so those of a replaced one keep its value.
        behind = list(role.behind(self.measured))
        self.certified, self._mixed = behind[0].cells["value"], len(behind) > 1
        self.quantity = replace(like, near=behind[-1].number("value"))
        for cell in self.measured:
            cell.quantity = self.quantity
        role.serves(self.measured)
        if self._mixed:
            again = Text(
                "{name}的读数分属两件标准物质，请清空先前的读数后重测。",
                "The readings of {name} belong to two materials. Empty the earlier ones, and "
                "take them again.",
            )
            self.block(again.format(name=self.label), self.measured[0])

    def _named(self, own: Standard, materials: Sequence[Standard]) -> Standard | None:
        path, usual = self._path_of("material"), own.text("code") or None
        self._preset(cell := self._plan.cell(path, self.label, default=usual, need=Need.OPTIONAL))
        for material in (own, *materials):
            if (cell.text or "") in (one.text("code") for one in (material, *material.replaced)):
                return material
        if any(material.chosen for material in materials):
            unknown = Text(
                "standards.materials 中没有编号为 {code} 的标准物质。",
                "No material in standards.materials has the code {code}.",
            )
            self._plan.errors.append(BadInput(unknown.format(code=cell.text)).at(path))
        return None

    @property
    def values(self) -> list[Fraction]:
        if self._mixed:
            raise Missing
        return self.measured.values

    @property
    def reference(self) -> Input:
        """The certified value with its uncertainty."""
        if self._material is None:
            raise Missing
        value = self.certified.value
        return Input(value, [self._material.uncertainty(value, self.measured)])


def reference_materials(
    step: Measurement, usual: int, repeats: int, like: Quantity, requirement: Text, *checks: Check
) -> list[Trial]:
    """Declare the materials as standards, and a trial for each. `like` is near its value."""
    plan = step._plan
    count = step.count("", usual, Text("标准物质数", "Number of materials"), least=1, most=_MOST)
    # A sheet may list more materials than it uses.
    listed = (n + 1 for n in range(_MOST) if f"standards.materials[{n}].name" in plan.values)
    materials = [
        plan.standard(
            f"materials[{n}]",
            _MATERIAL + f" {n + 1}",
            like.unit,
            requirement,
            *checks,
            corrected="certified",
            extras=_DETAILS,
        )
        for n in range(max([count, *listed]))
    ]
    for material in materials:
        material.serves([])  # One that no trial names is not used.
    length = step.count([f"[{n}].measured" for n in range(count)], repeats, most=max(RANGE_METHOD))
    trials = [Trial(step, n, materials, length, like) for n in range(count)]
    known = [trial.certified.number for trial in trials if trial.certified.text]
    if len(set(known)) < len(known):
        same = Text("标准物质的标准值有重复", "Two reference materials have the same value")
        plan.depart("materials", same, trials[0].measured[0])
    return trials
