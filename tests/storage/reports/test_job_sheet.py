import json
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from procedures.catalogue import read_sheet
from procedures.evaluation.evaluation import Evaluation
from storage.reports.job_sheet import any_schema, sheet_json
from tests.support import cases

PUBLISHED = Path(__file__).parents[3] / "docs" / "schema" / "job-sheet.json"


@pytest.fixture(scope="module")
def validator():
    return Draft202012Validator(any_schema())


def test_the_published_schema_is_current(cli):
    published = json.loads(PUBLISHED.read_bytes())
    Draft202012Validator.check_schema(published)
    assert json.loads(cli("schema")[1]) == published, f"run: fieldcal schema > {PUBLISHED}"


@pytest.mark.parametrize("name", cases.NAMES)
def test_a_case_and_its_export_are_valid_and_compute_alike(lab, validator, name):
    data = sheet_json(cases.add(lab, name).job)
    assert validator.is_valid(cases.sheet(name))
    assert validator.is_valid(json.loads(data))
    again = cases.reported(Evaluation(*read_sheet(data)).results)
    assert cases.reported(cases.expected(name)).items() <= again.items()


@pytest.mark.parametrize("kind", ["empty", "half-done", "adjusted", "revised"])
def test_any_job_reads_back_to_the_same_results(job_that_is, validator, kind):
    job = job_that_is(kind)
    assert validator.is_valid(json.loads(data := sheet_json(job)))
    assert Evaluation(*read_sheet(data)).freeze() == job.evaluation.freeze()


def test_the_schemas_refuse_what_the_reader_refuses(cli, validator):
    own = Draft202012Validator(json.loads(cli("schema", "curing-box")[1]))
    sheet = cases.sheet("curing-box-worked")
    assert own.is_valid(sheet)
    for wrong in (sheet | {"colour": "red"}, sheet | {"procedure": "cement-sieve"}, {}, None):
        assert not (own.is_valid(wrong) or validator.is_valid(wrong))
    assert cli("schema", "kettle")[0] == 2
