"""A standard type S couple, and how its certificate's EMFs enter a reading."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

from procedures.common.errors import Refused
from procedures.common.kinds import Choice, Number
from procedures.common.text import Text
from procedures.metrology.type_s import Couple, reference_emf
from procedures.model.cells import Cell
from procedures.model.paths import Section
from procedures.model.plan import Plan
from procedures.model.standards import Check, Detail, Standard

_EMF = Number("mV", positive=True)
TYPE_S = (
    Detail("emf_zinc", Text("锌点热电动势", "EMF at zinc"), _EMF),
    Detail("emf_aluminium", Text("铝点热电动势", "EMF at aluminium"), _EMF),
    Detail("emf_copper", Text("铜点热电动势", "EMF at copper"), _EMF),
    Detail("emf_1100", Text("1100 °C 热电动势", "EMF at 1100 °C"), _EMF),
)
CONVERSION = Detail(
    "conversion",
    Text("温度换算方式", "Converts to °C by"),
    Choice(
        (
            ("reference", Text("按 S 型分度表", "the type S reference table")),
            ("certificate", Text("已输入该热电偶的证书值", "this couple's certificate values")),
        )
    ),
)

_ALL_THREE = Text(
    "请把标准热电偶在锌、铝、铜三点的热电动势填写完整。",
    "Give the thermocouple's EMF at all three of zinc, aluminium and copper.",
)
_HOW = Text(
    "热电偶证书给出了热电动势。测温仪按分度表换算，还是已输入该热电偶的证书值？",
    "The couple has certified EMFs. Does the thermometer convert by the reference table, "
    "or does it hold this couple's values?",
)
_UNUSUAL_EMF = Text(
    "与 S 型热电偶的典型值不符，请核对证书。", "unusual for type S; check the certificate."
)
_OTHER_TYPE = re.compile(
    r"(?<![a-z])[bejknrt] ?(?:型|分度)|(?:type|分度号?)[ :-]*[bejknrt](?![a-z])"
    r"|(?<![a-z])wr[bcefkmnqr]|镍铬|康铜|铜镍|钨铼|[廉贱]金属"
    r"|(?<!贵)金[-/]?铂|铂[-/]?钯|(?:铂铑|ptrh) ?(?:13|30)"
)
_LOWER_CLASS = re.compile(
    r"(?:[二2Ⅱ]|II) ?[等级]|[一1Ⅰ] ?级|工[作业]用|second.class|class ?2", re.IGNORECASE
)
# Further than this from the reference function, in mV, a couple is of another type.
_NOT_TYPE_S = 0.2
_AT_COPPER = 10.575


@dataclass(eq=False)
class Thermocouple(Standard):
    readout: Standard | None = None
    """The thermometer that turns its EMF into °C."""

    converts = True

    @property
    def needs_accuracy(self) -> bool:
        """The specification's own example leaves the term out, but one that is stated counts."""
        return not self.accuracy.silent

    @cached_property
    def _emfs(self) -> list[float | None]:
        return [float(text) if (text := self.text(d.name)) else None for d in TYPE_S]

    @property
    def _has_function(self) -> bool:
        """A table of corrections in °C comes first, and the couple must not count twice."""
        return any(self._emfs) and not self.corrections

    def couple(self) -> Couple:
        """The function that turns its millivolts into °C."""
        *points, listed = self._emfs
        if not self._has_function:
            return Couple()
        if None in points:
            raise Refused(_ALL_THREE)
        return Couple(tuple(emf for emf in points if emf), listed)

    @cached_property
    def _converted(self) -> set[str]:
        return set(self.given.get(Section.CONVERTED, "").split())

    def _conversion(self, reading: Cell) -> str:
        if reading.text is not None and reading.path in self._converted:
            return "certificate" if self._has_function else "reference"
        return self.readout.of(reading).text(CONVERSION.name) if self.readout else ""

    def correction(self, reading: Cell) -> Fraction | None:
        conversion = self._conversion(reading)
        if conversion == "certificate":  # Neither its EMFs nor its table may count twice.
            return None
        if not (self._has_function and conversion == "reference"):
            return super().correction(reading)
        try:
            return _deviation(self.couple(), reading.number or Fraction(0))
        except Refused:
            return None

    def is_corrected(self, reading: Cell) -> bool:
        return self._conversion(reading) == "certificate" or super().is_corrected(reading)

    def questions(self, readings: Sequence[Cell]) -> Iterator[tuple[Cell, Text]]:
        if not (self._has_function and self.readout):
            return
        conversions = {self._conversion(cell): cell for cell in readings}
        if "" in conversions:
            yield self.readout.of(conversions[""]).cells[CONVERSION.name], _HOW
        if "reference" in conversions and None in self._emfs[:3]:
            yield self.cells[TYPE_S[self._emfs.index(None)].name], _ALL_THREE

    def faults(self) -> Iterator[tuple[str, Text]]:
        table = [(float(at), float(amount)) for at, amount in self.corrections.items()]
        if any(at >= 600 and _is_emf(at, amount) for at, amount in table):
            millivolts = Text(
                "修正值表中填的是热电动势（mV），不是修正值（°C）。请改填在各固定点的热电动势栏。",
                "The table holds EMFs in mV, and not corrections in °C. "
                "EMFs belong in the fields for the fixed points.",
            )
            yield "corrections", millivolts

    def _largest_correction(self, key: str) -> Fraction:
        # Even a working couple of class 2 is within 2.75 °C at 1100 °C.
        return Fraction(3)

    def suspects(self) -> Iterator[tuple[Cell, Text]]:
        """EMFs outside JJG 75's constraints as we know them. That is a hint, and rejects none."""
        zinc, aluminium, copper, listed = self._emfs
        offset = (copper or _AT_COPPER) - _AT_COPPER
        expected = (
            (zinc, 3.447 + 0.18 * offset, 0.005),
            (aluminium, 5.860 + 0.37 * offset, 0.005),
            (copper, _AT_COPPER, 0.015),
            (listed, 10.757 + offset, 0.005),
        )
        for detail, (given, usual, margin) in zip(TYPE_S, expected, strict=True):
            if given is not None and abs(given - usual) > margin + 1e-9:
                yield self.cells[detail.name], _UNUSUAL_EMF


def _is_emf(temperature: float, amount: float) -> bool:
    emf = reference_emf(temperature)
    return any(abs(amount / scale - emf) < _NOT_TYPE_S for scale in (1, 1000))


@lru_cache(maxsize=1024)
def _deviation(couple: Couple, shown: Fraction) -> Fraction:
    """Back to millivolts by the reference function, and from there through the couple's own."""
    return round(Fraction(couple.temperature(reference_emf(float(shown)))) - shown, 6)


def type_s(
    plan: Plan, couple: Text, checks: Sequence[Check], thermometer: Text, readout: Sequence[Check]
) -> tuple[Standard, Standard]:
    """Declare a standard couple and its thermometer, each with its requirement and checks."""
    label = Text("测温仪", "Thermometer")
    meter = Standard(plan.values, "thermometer", label, "°C", thermometer, readout, [CONVERSION])
    label, checks = Text("标准热电偶", "Thermocouple"), [_is_type_s, *checks]
    sensor = Thermocouple(
        plan.values, "thermocouple", label, "°C", couple, checks, TYPE_S, readout=meter
    )
    plan.add(sensor)
    plan.add(meter)
    return sensor, meter


def among(standards: Sequence[object]) -> Thermocouple | None:
    return next((one for one in standards if isinstance(one, Thermocouple)), None)


def _is_type_s(standard: Standard) -> Text | None:
    """By what it is called, and by its EMF at copper."""
    named = " ".join(map(standard.text, ("name", "model", "accuracy")))
    named = unicodedata.normalize("NFKC", named).casefold()
    copper = float(standard.text("emf_copper") or _AT_COPPER)
    if _OTHER_TYPE.search(named) or abs(copper - _AT_COPPER) > _NOT_TYPE_S:
        return Text("不是 S 型（铂铑10-铂）热电偶", "it is not a type S couple")
    return None


def is_first_class(standard: Standard) -> Text | None:
    if _LOWER_CLASS.search(standard.text("name") + standard.text("accuracy")):
        return Text("不是一等标准热电偶", "it is not a first-class standard couple")
    return None
