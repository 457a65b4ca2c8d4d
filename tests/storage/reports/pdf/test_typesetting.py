"""What holds for any document, whatever people have typed."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest
from pylopdf_fonts_zh_cn import sans_path

from procedures.common.text import Text
from procedures.model.steps import Span, Table
from storage.reports.pdf.document import Document, Frame
from storage.reports.pdf.tables import table

CREATED = datetime(2026, 3, 12, tzinfo=UTC)


@pytest.fixture
def document():
    return Document([sans_path()], Frame(Text("示例", "Example"), "示例实验室", "1"))


def test_the_longest_names_wrap_and_lose_nothing(lab):
    values = {
        "customer.name": "鑫" * 500,
        "customer.address": "淼，" * 250,
        "instrument.model": "Ж" * 500,
        "standards.pressure.name": "垚" * 500,
        "standards.pressure.serial": "Я" * 500,
        "remarks": "焱" * 500,
    }
    job = lab.job("cement-sieve-routine", values)
    letterhead = replace(lab.letterhead, name="院" * 500, address="磊" * 500)
    for printed in (lab.record(job, letterhead), lab.certificate(job, letterhead)):
        text = "".join(printed.pages)
        assert {letter: text.count(letter) for letter in "鑫淼Ж垚Я焱"} == dict.fromkeys(
            "鑫Ж垚Я焱", 500
        ) | {"淼": 250}
        assert [line for line in printed.lines if line.startswith(tuple("，。）"))] == []
        assert printed.strays() == []


def test_text_that_looks_like_markup_stays_text(lab):
    name = r"**a** __b__ --c-- {nb} {x} [k=2](d) <b>\( 20 °C ℃"
    job = lab.job("cement-sieve-routine", {"customer.name": name, "remarks": name})
    assert name in lab.record(job)
    assert lab.certificate(job).on(name) == [1, 3]


def test_a_job_always_gives_the_same_bytes_in_the_font_that_the_lab_names(lab):
    job, letterhead = lab.job("octane-meter-worked"), replace(lab.letterhead, font=str(sans_path()))
    first, second = (lab.certificate(job, letterhead).data for _ in range(2))
    assert first == second
    assert b"/CreationDate (D:20260313093000" in first
    assert b"NotoSans" in first
    assert b"NotoSerif" not in first


def test_a_heading_stays_with_its_table(document, printed):
    for n in range(40):
        document.heading(f"heading{n}.")
        rows = [[f"row{n}.", str(m)] for m in range(1 + n * 7 % 13)]
        table(document, Table(["a", "b"], rows), {})
    result = printed(document.render(CREATED))
    assert len(result.pages) > 5
    for n in range(40):
        assert result.on(f"heading{n}.") == result.on(f"row{n}.")[:1]


def test_a_merged_cell_taller_than_a_page_is_repeated(document, printed):
    rows = [["tall", "wide", Span.LEFT], *([Span.ABOVE, f"r{n}", "x"] for n in range(90))]
    table(document, Table(["a", ("group", "b"), ("group", "c")], rows, unit="Pa"), {})
    result = printed(document.render(CREATED))
    assert len(result.pages) > 1
    for repeated in ("tall", "group", "单位 Unit：Pa"):
        assert result.everywhere(repeated)
    assert result.words.count("wide") == 1
    assert result.words.count("group") == len(result.pages)
    assert result.strays() == []
