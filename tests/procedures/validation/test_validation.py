"""The validation cases: that they hold, where they come from, and that they can fail."""

import json
import statistics
from pathlib import Path

import pytest

from procedures import catalogue
from procedures.blocks import repeatability
from procedures.catalogue import read_sheet
from procedures.metrology import budget, type_s
from procedures.model import results
from procedures.validation import suite
from procedures.validation.worked import WORKED

CASES = Path(__file__).parents[2] / "cases"


def test_every_case_agrees_and_every_procedure_has_some():
    validation = suite.run()
    assert validation.failed == []
    assert all(chapter.outcomes for chapter in validation.chapters.values())
    assert [worked.procedure.id for worked in WORKED] == list(catalogue.installed())


@pytest.mark.parametrize("worked", WORKED, ids=lambda worked: worked.procedure.id)
def test_the_shipped_jobs_and_answers_are_the_reference_cases(worked):
    name = f"{worked.procedure.id}-worked"
    assert worked.evaluate().plan.values == read_sheet((CASES / f"{name}.json").read_bytes())[1]
    reference = json.loads((CASES / f"{name}.expected.json").read_bytes())
    assert worked.results == {
        key: (
            one["reported"],
            f"{one['value']:.8f}",
            one.get("reported_U", ""),
            f"{one['U']:.8f}" if "U" in one else "",
        )
        for key, one in reference.items()
    }


@pytest.mark.parametrize(
    ("module", "name", "broken", "parts"),
    [
        (budget, "COVERAGE_FACTOR", 1.96, {"1", "2", "3", "4", "5", "6", "9"}),
        (repeatability, "standard_deviation", statistics.pstdev, {"1", "2", "3", "4", "9"}),
        (results, "round_to", lambda x, places: f"{float(x):.{max(places, 0)}f}", {"2", "6"}),
        (type_s, "FIXED_POINTS", (419.527, 660.323, 1064.18), {"8"}),
        (type_s, "_RANGES", type_s._RANGES[:2], {"7"}),
    ],
    ids=["k", "divisor n", "float rounding", "gold for copper", "missing range"],
)
def test_a_broken_formula_is_found(monkeypatch, module, name, broken, parts):
    monkeypatch.setattr(module, name, broken)
    assert {outcome.number.partition(".")[0] for outcome in suite.run().failed} == parts
