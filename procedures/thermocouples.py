"""A standard type S couple's certificate values, as details of a standard."""

from collections.abc import Sequence

from procedures.errors import Refused
from procedures.findings import Finding
from procedures.kinds import Number
from procedures.metrology.type_s import Couple
from procedures.standards import Detail, Standard
from procedures.text import COLON, Text

_EMF = Number("mV", positive=True)
TYPE_S = (
    Detail("emf_zinc", Text("锌点热电动势", "EMF at zinc"), _EMF),
    Detail("emf_aluminium", Text("铝点热电动势", "EMF at aluminium"), _EMF),
    Detail("emf_copper", Text("铜点热电动势", "EMF at copper"), _EMF),
    Detail("emf_1100", Text("1100 °C 热电动势", "EMF at 1100 °C"), _EMF),
)


def type_s_among(standards: Sequence[Standard]) -> Standard | None:
    return next((standard for standard in standards if TYPE_S[0].name in standard.cells), None)


def _emfs(standard: Standard) -> list[float | None]:
    return [float(text) if (text := standard.text(d.name)) else None for d in TYPE_S]


def couple(standard: Standard) -> Couple:
    """The function that turns this couple's millivolts into °C."""
    *points, listed = _emfs(standard)
    # A table of corrections in °C is applied afterwards, and the couple must not count twice.
    if standard.corrections or not any((*points, listed)):
        return Couple()
    if None in points:
        raise Refused(
            Text(
                "请把标准热电偶在锌、铝、铜三点的热电动势填写完整。",
                "Give the thermocouple's EMF at all three of zinc, aluminium and copper.",
            )
        )
    return Couple([emf for emf in points if emf], listed)


def mistyped(standard: Standard) -> list[Finding]:
    """Values outside JJG 75's constraints as we know them. That is a hint, and rejects nothing."""
    zinc, aluminium, copper, listed = _emfs(standard)
    offset = (copper or 10.575) - 10.575
    expected = (
        (zinc, 3.447 + 0.18 * offset, 0.005),
        (aluminium, 5.860 + 0.37 * offset, 0.005),
        (copper, 10.575, 0.015),
        (listed, 10.757 + offset, 0.005),
    )
    doubt = Text(
        "与 S 型热电偶的典型值不符，请核对证书。", "unusual for type S; check the certificate."
    )
    return [
        Finding("suspect-reading", detail.label + COLON + doubt, standard.cells[detail.name].path)
        for detail, (given, usual, margin) in zip(TYPE_S, expected, strict=True)
        if given is not None and abs(given - usual) > margin + 1e-9
    ]
