"""How a specification states its worked examples, and the cases that follow from them."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial
from typing import Any, NamedTuple

from procedures import catalogue
from procedures.catalogue import read_sheet
from procedures.common.fields import Changes, changed
from procedures.common.numbers import plain
from procedures.common.text import COLON, Text, Words
from procedures.evaluation.evaluation import Evaluation
from procedures.metrology import budget
from procedures.metrology.rounding import round_uncertainty
from procedures.model.procedure import Procedure
from procedures.model.results import Result
from procedures.validation.cases import Case, like


def series(readings: str) -> list[str]:
    return readings.split()


def uncertain(value: str, *components: float) -> budget.Input:
    """An input whose standard uncertainties are simply given."""
    source = Text("示例所列分量", "As printed")
    return budget.Input(
        Fraction(value), [budget.Component(source, "B", "normal", u) for u in components]
    )


def combined(*components: float) -> float:
    return uncertain("0", *components).estimate().expanded


@dataclass(frozen=True)
class Example:
    """An evaluation of uncertainty that a specification prints."""

    title: Text
    key: str
    """The result of the worked job that rests on the same data."""
    unit: str
    components: str
    printed: str
    """The printed U."""
    unrounded: str
    """The U that follows from the example's own data. Empty if known only as reported."""
    reported: str
    why: Text
    """Why the printed and the reported U differ."""
    combine: Callable[..., float] = combined
    how: Words = ""
    """What `combine` does beyond a root sum of squares."""
    without: str = ""
    """The path of readings in the worked job that this example does not use."""


class Expected(NamedTuple):
    """A result as it is reported, and before rounding."""

    reported: str
    value: str
    reported_expanded: str = ""
    expanded: str = ""

    def __str__(self) -> str:
        if not self.expanded:
            return f"{self.reported}\n({self.value})"
        return f"{self.reported}, U={self.reported_expanded}\n({self.value}, U={self.expanded})"


@dataclass(frozen=True)
class Worked:
    """A whole job around the data of a specification's examples."""

    id: str
    examples: Sequence[Example]
    sheet: Mapping[str, Any]
    results: Mapping[str, Expected]
    warnings: Sequence[str] = ()

    @property
    def procedure(self) -> Procedure:
        return catalogue.find(self.id)

    def evaluate(self, without: str = "") -> Evaluation:
        sheet = {"procedure": self.id, **_HEADER, **self.sheet}
        procedure, values = read_sheet(json.dumps(sheet).encode())
        kept = {p: text for p, text in values.items() if not (without and p.startswith(without))}
        return Evaluation(procedure, kept)


@dataclass(frozen=True)
class Variant:
    """A worked job with other values and no repeatability series, and one of its results."""

    worked: Worked
    label: Text
    changes: Changes
    key: str
    expected: str

    def obtain(self) -> str:
        values = self.worked.evaluate().plan.values
        kept = {path: text for path, text in values.items() if ".repeatability" not in path}
        result = Evaluation(self.worked.procedure, changed(kept, self.changes)).results[self.key]
        return f"{result.reported}, U={result.reported_expanded}, k={result.reported_k}"


_HEADER = {
    "date": "2026-03-12",
    "customer": {"name": "示例建材能源有限公司", "address": "示例市工业园区1号"},
    "location": "委托方化验室",
}


def example_cases(worked: Worked) -> Iterator[Case]:
    for example in worked.examples:
        lead = example.title + COLON
        printed = Text("由所列分量 {u} 合成", "from the printed components {u}").format(
            u=", ".join(example.components.split())
        )
        yield Case(
            lead + printed + example.how,
            _shown(example, example.printed),
            partial(_from_components, example),
        )
        yield Case(
            lead + Text("由示例的原始数据计算", "from the example's own data"),
            _shown(example, example.reported, example.unrounded),
            partial(_from_data, worked, example),
        )


def _shown(example: Example, reported: str, unrounded: str = "") -> str:
    return f"U={reported} {example.unit}".rstrip() + (f"\n({unrounded})" if unrounded else "")


def _from_components(example: Example) -> str:
    expanded = example.combine(*map(float, example.components.split()))
    digits = len(Decimal(example.printed).as_tuple().digits)
    return _shown(example, plain(round_uncertainty(expanded, digits, upward=False)))


def _from_data(worked: Worked, example: Example) -> str:
    result = worked.evaluate(example.without).results[example.key]
    unrounded = example.unrounded and like(example.unrounded, result.expanded)
    return _shown(example, result.reported_expanded, unrounded)


def job_cases(worked: Worked) -> Iterator[Case]:
    evaluation = cache(worked.evaluate)
    captions: dict[str, Text] = {}
    with suppress(Exception):  # Each case then reports the crash itself, under its key.
        captions = {item.key: item.caption for item in evaluation().plan.items}

    def result(key: str) -> str:
        return _as_expected(evaluation().results[key], worked.results[key])

    def tally() -> str:
        return _tally(len(evaluation().results), [found.code for found in evaluation().findings])

    for key, expected in worked.results.items():
        yield Case(captions.get(key, key), str(expected), partial(result, key))
    label = Text("结果的个数；警告代码", "Number of results; warning codes")
    yield Case(label, _tally(len(worked.results), worked.warnings), tally)


def _as_expected(result: Result, expected: Expected) -> str:
    expanded = "" if result.expanded is None else like(expected.expanded, result.expanded)
    value = like(expected.value, result.value)
    return str(Expected(result.reported, value, result.reported_expanded, expanded))


def _tally(results: int, warnings: Sequence[str]) -> str:
    return f"{results}; {', '.join(warnings) or '—'}"
