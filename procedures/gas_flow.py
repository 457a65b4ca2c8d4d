"""Reference conditions of gas flow. A litre at 0 °C and one at 25 °C are 9 % apart."""

from dataclasses import dataclass
from fractions import Fraction

from procedures.cells import Cell
from procedures.kinds import Number
from procedures.standards import Detail
from procedures.text import Text

_KELVIN = Fraction("273.15")
_ADVICE = Text(
    "见流量计铭牌，通常为 0、20 或 25。标准与被校都填，或都不填。",
    "From the meter's plate: mostly 0, 20 or 25. Give it for both meters or neither.",
)

REFERENCE_TEMPERATURE = Detail(
    "reference_temperature",
    Text("流量标况温度", "Flow reference"),
    Number("°C", signed=False, advice=_ADVICE),
)


@dataclass(frozen=True)
class FlowReference:
    """The reference temperatures of a standard flowmeter and of the tested one, at 101.325 kPa."""

    standard: Cell
    tested: Cell

    @property
    def factor(self) -> Fraction:
        """What brings the standard's readings to the tested meter's conditions."""
        if self.standard.number is None or self.tested.number is None:
            return Fraction(1)
        return (self.tested.number + _KELVIN) / (self.standard.number + _KELVIN)

    @property
    def half_known(self) -> bool:
        return (self.standard.text is None) != (self.tested.text is None)

    def statement(self) -> Text | None:
        if self.standard.text is None or self.tested.text is None:
            return None
        stated = Text(
            "流量的标准状态为 {t} °C、101.325 kPa。", "Flows refer to {t} °C and 101.325 kPa."
        )
        if self.factor != 1:
            stated += Text(
                "标准流量计的示值已由 {s} °C 换算（×{f}）。",
                " The standard's readings are converted from {s} °C (×{f}).",
            )
        return stated.format(
            t=self.tested.text, s=self.standard.text, f=f"{float(self.factor):.5f}"
        )
