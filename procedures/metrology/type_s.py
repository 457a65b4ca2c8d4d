"""Type S thermocouples: the ITS-90 reference function, and one couple's deviation from it.

Temperatures are in °C and EMFs in mV, with the reference junction at 0 °C.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from procedures.common.errors import Refused
from procedures.common.text import Text

_LOWEST, _HIGHEST = -50.0, 1768.1

# NIST Monograph 175: each range's upper end, and its coefficients from t^0 upward.
_RANGES = (
    (
        1064.18,
        (
            0.0,
            5.40313308631e-03,
            1.25934289740e-05,
            -2.32477968689e-08,
            3.22028823036e-11,
            -3.31465196389e-14,
            2.55744251786e-17,
            -1.25068871393e-20,
            2.71443176145e-24,
        ),
    ),
    (
        1664.5,
        (
            1.32900444085,
            3.34509311344e-03,
            6.54805192818e-06,
            -1.64856259209e-09,
            1.29989605174e-14,
        ),
    ),
    (
        _HIGHEST,
        (146.628232636, -0.258430516752, 1.63693574641e-04, -3.30439046987e-08, -9.43223690612e-15),
    ),
)

FIXED_POINTS = (419.527, 660.323, 1084.62)
"""Zinc, aluminium and copper."""
_CERTIFIED_FROM, _LISTED_AT = 300.0, 1100.0


def reference_emf(temperature: float) -> float:
    coefficients = next((c for top, c in _RANGES if temperature <= top), _RANGES[-1][1])
    emf = 0.0
    for coefficient in reversed(coefficients):
        emf = emf * temperature + coefficient
    return emf


@dataclass(frozen=True)
class Couple:
    """One thermocouple. Without certificate values it follows the reference function."""

    at_fixed_points: Sequence[float] = ()
    at_1100: float | None = None

    def emf(self, temperature: float) -> float:
        return reference_emf(temperature) + self.deviation(temperature)

    def deviation(self, temperature: float) -> float:
        """A parabola through the fixed points, which fades to nothing from 300 °C down to 0."""
        if not self.at_fixed_points:
            return 0.0
        if temperature < _CERTIFIED_FROM:
            return self._parabola(_CERTIFIED_FROM) * temperature / _CERTIFIED_FROM
        deviation, copper = self._parabola(temperature), FIXED_POINTS[-1]
        if self.at_1100 is not None and temperature > copper:
            # A value that the certificate lists wins over our extrapolation to it.
            miss = self.at_1100 - reference_emf(_LISTED_AT) - self._parabola(_LISTED_AT)
            deviation += miss * min((temperature - copper) / (_LISTED_AT - copper), 1)
        return deviation

    def _parabola(self, t: float) -> float:
        return sum(
            (emf - reference_emf(point))
            * math.prod((t - other) / (point - other) for other in FIXED_POINTS if other != point)
            for point, emf in zip(FIXED_POINTS, self.at_fixed_points, strict=True)
        )

    def temperature(self, measured: float, cold_junction: float = 0.0) -> float:
        """Solves the forward function, since NIST's inverse is good only to 0.01 °C."""
        wanted, low, high = measured + reference_emf(cold_junction), _LOWEST, _HIGHEST
        if not self.emf(low) <= wanted <= self.emf(high):
            raise Refused(
                Text(
                    "{emf} mV 超出 S 型热电偶的范围，请检查接线和极性。",
                    "{emf} mV is outside a type S couple's range. Check the wiring and polarity.",
                ).format(emf=measured)
            )
        while high - low > 1e-7:
            middle = (low + high) / 2
            low, high = (middle, high) if self.emf(middle) < wanted else (low, middle)
        return (low + high) / 2
