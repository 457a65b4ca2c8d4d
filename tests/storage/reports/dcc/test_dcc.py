import os
from pathlib import Path

import pytest
from lxml import etree

from storage.reports import lab_style
from storage.reports.content.certificate import certificate_of
from storage.reports.content.letterhead import Letterhead
from storage.reports.dcc import dcc_xml
from tests.support import cases

NAMESPACES = {"d": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
MARKUP = '<b a="1">&amp; ]]> [/] {x}'


def read(lab, job):
    return etree.fromstring(dcc_xml(certificate_of(job, lab_style.letterhead(lab))))


def texts(root, path):
    return root.xpath(f".//{path}/text()", namespaces=NAMESPACES)


def figures(root):
    return {
        texts(real, "si:label")[0]: (
            texts(real, "si:value")[0],
            "".join(texts(real, "si:uncertainty")),
        )
        for real in root.xpath(".//d:results//si:real", namespaces=NAMESPACES)
    }


def test_every_kind_of_job_is_valid_against_the_schemas(lab, job_that_is):
    folder = os.environ.get("FIELDCAL_DCC_SCHEMAS")
    if not (folder and Path(folder).is_dir()):
        pytest.skip("FIELDCAL_DCC_SCHEMAS names no folder with PTB's schemas")
    schema = etree.XMLSchema(file=str(Path(folder) / "dcc.xsd"))
    odd = dict.fromkeys(("customer.name", "instrument.serial", "remarks", "sampling"), MARKUP)
    odd |= {"received": "2026-03-01", "recalibration_months": "6", "environment.humidity": "99"}
    kinds = ("empty", "half-done", "void", "issued", "revised", "adjusted")
    jobs = [*map(job_that_is, kinds), cases.add(lab, cases.NAMES[0], **odd).job]
    for job in [*jobs, *(cases.add(lab, name).job for name in cases.NAMES)]:
        assert schema.validate(read(lab, job)), schema.error_log


@pytest.mark.parametrize("name", cases.NAMES)
def test_results_have_the_reported_digits_and_known_units(lab, name):
    root = read(lab, cases.add(lab, name).job)
    assert cases.reported(cases.expected(name)).items() <= figures(root).items()
    assert all(unit.startswith("\\") for unit in texts(root, "si:unit"))
    certificates = texts(root, "d:referralID")
    assert certificates
    assert all(number in cases.path(name).read_text("utf-8") for number in certificates)


def test_what_a_unit_cannot_say_is_said_in_words(lab):
    root = read(lab, cases.add(lab, "coke-reactivity-routine").job)
    share = "d:quantity[si:real/si:label='flow.5.of_full_scale']"
    assert texts(root, f"{share}//si:unit") == [r"\percent"]
    assert "As a percentage of full scale (%FS)." in texts(root, f"{share}//d:content")
    fluctuation = "d:quantity[si:real/si:label='temperature.fluctuation']"
    assert "prints this as ±" in "".join(texts(root, f"{fluctuation}//d:content"))


@pytest.mark.parametrize(
    ("kind", "marks"),
    [
        ("draft", {"draft", "sample"}),
        ("half-done", {"draft", "sample", "incomplete"}),
        ("void", {"void", "draft", "sample"}),
        ("issued", {"sample"}),
        ("revised", {"sample", "revision"}),
    ],
)
def test_a_job_s_standing_is_stated(lab, job_that_is, kind, marks):
    root = read(lab, job_that_is(kind))
    stated = {name.removeprefix("fieldcal_") for name in root.xpath("//@refType")}
    assert stated & {"void", "draft", "sample", "incomplete", "revision"} == marks
    assert bool(texts(root, "d:issueDate")) == (kind in ("issued", "revised"))


def test_an_issued_job_names_its_signers_and_the_lab_of_that_day(lab, job_that_is):
    job = job_that_is("revised")
    root = read(lab, job)
    assert texts(root, "d:person//d:content") == [e.name for e in job.signatures.values()]
    assert texts(root, "d:respPerson[d:mainSigner='true']/d:role") == ["approver"]
    assert texts(root, "d:replacedUniqueIdentifier") == [job.replaces["certificate"]]
    moved = Letterhead("新名称", "新地址", "新电话", "New name")
    assert dcc_xml(certificate_of(job, moved)) == dcc_xml(
        certificate_of(job, lab_style.letterhead(lab))
    )


def test_an_adjusted_job_has_results_before_and_after(lab, job_that_is):
    stages = read(lab, job_that_is("adjusted")).findall(".//d:measurementResult", NAMESPACES)
    assert [(texts(s, "d:status"), figures(s)["timer.error"][0]) for s in stages[:2]] == [
        (["beforeAdjustment"], "-0.42"),
        (["afterAdjustment"], "-0.02"),
    ]
    assert [len(figures(s)) for s in stages] == [1, 1, 12]
    assert texts(stages[2], "d:status") == []


def test_text_that_looks_like_markup_comes_back_as_typed(lab):
    job = cases.add(lab, "curing-box-worked", **{"customer.name": MARKUP}).job
    assert texts(read(lab, job), "d:customer/d:name/d:content") == [MARKUP]
