"""The documented examples, found through entry points as installed packages would be."""

import ast
import json
import math
import re
import sys
import tomllib
from fractions import Fraction
from pathlib import Path

import GTC
import pytest

from procedures import api, catalogue
from procedures.evaluation.evaluation import Evaluation
from storage.maintenance import integrity
from storage.reports import export
from tests.support import cases
from tests.support.user import User

DOCS = Path(__file__).parents[2] / "docs"
EXAMPLE, GAUGE = DOCS / "drying-oven", DOCS / "pressure-gauge"


@pytest.fixture
def install(tmp_path, monkeypatch):
    def install(**points):
        (info := tmp_path / "site" / "oven-1.0.dist-info").mkdir(parents=True, exist_ok=True)
        (info / "METADATA").write_text("Name: oven\nVersion: 1.0\n", encoding="utf-8")
        lines = "".join(f"{name} = {target}\n" for name, target in points.items())
        (info / "entry_points.txt").write_text(
            f"[{catalogue.ENTRY_POINTS}]\n{lines}", encoding="utf-8"
        )
        catalogue._discovered.cache_clear()

    monkeypatch.setattr(sys, "path", [str(tmp_path / "site"), str(EXAMPLE), str(GAUGE), *sys.path])
    project = tomllib.loads((EXAMPLE / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    install(**project["entry-points"][catalogue.ENTRY_POINTS])
    yield install
    catalogue._discovered.cache_clear()


@pytest.fixture
def oven(install, tmp_path):
    """The curing box's case, shifted to four setpoints, which leaves its results as they are."""
    sheet = cases.sheet("curing-box-routine") | {"procedure": "drying-oven"}
    rounds = sheet["readings"].pop("rounds")
    del sheet["readings"]["setpoint"]
    sheet["readings"]["points"] = [
        {
            "setpoint": 20 + shift,
            "rounds": [[f"{float(t) + shift:.2f}" for t in row] for row in rounds],
        }
        for shift in (40, 85, 130, 180)
    ]
    (path := tmp_path / "oven.json").write_text(json.dumps(sheet), encoding="utf-8")
    return path


def test_the_oven_goes_from_sheet_to_certificate(cli, lab, oven):
    job_id = cli("--home", lab.home, "job", "add", oven)[1].strip()
    job = cases.signed(lab, lab.open(job_id)).job
    box = cases.reported(cases.expected("curing-box-routine"))
    assert cases.reported(job.evaluation.results) == {
        f"{n}.{key}": box[key] for n in "1234" for key in box
    }
    text = cases.pdf_text(export.pdfs(lab, job)["certificate"])
    assert all(words in text for words in ("JJF 1101-2019", "(105 °C)", "−0.48"))


def test_the_oven_is_typed_on_screens_of_its_own(lab, install):
    user = User(lab).type("+5\n \n\n\nO-1\n\n\n\n\n22\n50\n\n60\n105\n150\n\n")
    assert "decimal point" in user.type("6002\n").words
    assert user.type("60.02\n").job.values["readings.points[0].rounds[0][0]"] == "60.02"


def test_a_job_whose_procedure_is_gone_is_kept_and_says_so(
    cli, lab, oven, install, tmp_path, quick_documents
):
    job = cases.signed(lab, lab.open(cli("--home", lab.home, "job", "add", oven)[1].strip())).job
    install()
    assert "drying-oven, which is not installed" in User(lab).type("\n").words
    assert cli("--home", lab.home, "job", "show", job.id)[0] == 1
    assert cli("--home", lab.home, "export", job.id, "--out", tmp_path / "out")[0] == 0
    assert (integrity.check(lab), lab.read(job.id).head) == ([], job.head)


def test_a_broken_module_or_a_taken_id_stops_nothing_else(cli, install):
    install(broken="no_such_module:PROCEDURE", taken="procedures.specs.curing_box:PROCEDURE")
    status, out, error = cli("procedures", "--json")
    assert (status, len(json.loads(out)), error.count("did not load")) == (0, 4, 2)


def test_the_manuals_model_computes_and_its_names_are_the_public_ones():
    manual = (DOCS / "maintainers" / "adding-a-specification.md").read_text(encoding="utf-8")
    assert [name for name in api.__all__ if not re.search(rf"\b{name}\b", manual + " Plan")] == []
    words = api.Text("计时", "Timing")

    def declare(plan):
        stopwatch = plan.standard("stopwatch", words, "s", words)
        setting = plan.cell("readings.set", words, api.Number("s"))
        cells = plan.series("readings.times", words, api.Quantity("s"), 2)
        scope = vars(api) | {"stopwatch": stopwatch, "setting": setting, "cells": cells}
        exec(re.search("```python\n(.*?)```", manual, re.DOTALL)[1], scope)
        item = api.Item("error", words, "s", scope["error"], cmc=plan.cmc("error", words, "s"))
        plan.steps.append(api.Step("times", words, "1", words, [setting, *cells], items=[item]))

    values = {
        "readings.set": "60",
        "readings.times[0]": "59.7",
        "readings.times[1]": "59.9",
        "standards.stopwatch.U": "0.2",
    }
    procedure = api.Procedure("timer", words, words, "X", (10, 30), 85, declare)
    result = Evaluation(procedure, values).results["error"]
    assert result.value == pytest.approx(0.2)
    assert result.expanded == pytest.approx(
        2 * float(Fraction(1, 100) * 2 + Fraction(4, 300)) ** 0.5
    )


def test_a_signature_records_the_specifications_version_and_check_follows_it(
    cli, lab, oven, install, tmp_path, quick_documents, monkeypatch
):
    job = cases.signed(lab, lab.open(cli("--home", lab.home, "job", "add", oven)[1].strip())).job
    assert [entry.data["specification"] for entry in job.signatures.values()] == ["1.0"] * 3

    monkeypatch.setattr("procedures.blocks.chamber_results.standard_deviation", lambda values: 1.0)
    assert [problem.subject for problem in integrity.check(lab)] == [job.id]
    metadata = tmp_path / "site" / "oven-1.0.dist-info" / "METADATA"
    metadata.write_text("Name: oven\nVersion: 1.1\n", encoding="utf-8")
    catalogue._discovered.cache_clear()
    problems, affected = integrity.survey(lab)
    assert (problems, [found.id for found in affected]) == ([], [job.id])


def test_the_gauge_is_typed_computed_as_gtc_does_and_issued(cli, lab, install):
    project = tomllib.loads((GAUGE / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    install(**project["entry-points"][catalogue.ENTRY_POINTS])
    assert cli("procedures", "--check")[::2] == (0, "")
    standard = {"name": "示例", "serial": "M-1", "certificate": "示例", "valid_until": "2099-12-31"}
    values = {
        **cases.add(
            lab, "cement-sieve-routine", without=("readings", "standards", "settings")
        ).job.values,
        **{
            f"standards.manometer.{name}": text
            for name, text in (standard | {"mpe": "0.3"}).items()
        },
        "instrument.division": "0.5",
        "readings.appearance.ok": "true",
    }
    values = {path: text for path, text in values.items() if not path.startswith("settings")}
    file = lab.new_job(catalogue.find("pressure-gauge"), values, {"kind": "sheet"})
    User(lab).open(file, "readings.pressure[0].standard[0]").type(
        "198.1\n199.0\n197.8\n401\n401\n401\n603.2\n603.4\n603.3\n"
    )
    job = cases.signed(lab, lab.open(file.job.id)).job

    error = 200 - GTC.type_a.estimate([198.1, 199.0, 197.8]) + GTC.ureal(0, GTC.type_b.uniform(0.3))
    result = job.evaluation.results["pressure.200"]
    assert (result.value, result.expanded) == pytest.approx((error.x, 2 * error.u))
    assert "200 1.70 0.80" in cases.pdf_text(export.pdfs(lab, job)["certificate"])


def test_the_built_in_specifications_use_only_members_that_the_manual_lists():
    manual = (DOCS / "maintainers" / "adding-a-specification.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"\w+", " ".join(re.findall("`([^`]+)`", manual.replace("```", "")))))
    of_python = {name for kind in (str, list, dict, math, re) for name in dir(kind)}
    used = {
        node.attr
        for path in (DOCS.parent / "procedures" / "specs").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Attribute)
    }
    assert len(used) > 50
    assert used - listed - of_python == {"PROCEDURE"}
