"""No character stops a document."""

import shutil
from dataclasses import replace

import pypdfium2
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from pylopdf_fonts_zh_cn import sans_path, serif_path

from storage.reports.content import fonts, glyphs
from storage.reports.pdf_documents import label_pdf

SIEVE = "cement-sieve-routine"


@pytest.fixture
def rare_font(tmp_path):
    """A font whose one glyph, a square, is 𠮷."""
    pen, builder = TTGlyphPen(None), FontBuilder(1000)
    pen.moveTo((100, 0))
    for corner in ((100, 800), (900, 800), (900, 0)):
        pen.lineTo(corner)
    pen.closePath()
    square = pen.glyph()
    builder.setupGlyphOrder([".notdef", "rare"])
    builder.setupCharacterMap({ord("𠮷"): "rare"})
    builder.setupGlyf({".notdef": square, "rare": square})
    builder.setupHorizontalMetrics(dict.fromkeys((".notdef", "rare"), (1000, 100)))
    builder.setupHorizontalHeader(ascent=880, descent=-120)
    builder.setupNameTable({"familyName": "Rare", "styleName": "Regular", "psName": "Rare"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path := tmp_path / "rare.ttf")
    return path


def test_every_kind_of_character_prints_on_every_document(lab, printed):
    typed = "CO₂ min⁻¹ ⌀5 示\u200b例\u200e 𠮷 e\u0301 ✔\ufe0f 😀"
    job = lab.job(SIEVE, {"instrument.name": typed})
    label = printed(label_pdf(job, lab.letterhead))
    for document in (lab.record(job), lab.certificate(job), label):
        assert "CO2 min−¹ Ø5 示例 [U+20BB7] é ✓ [U+1F600]" in document


def test_a_subscript_is_low_and_small_and_a_superscript_high(lab):
    cover = pypdfium2.PdfDocument(lab.certificate(lab.job(SIEVE, {"instrument.name": "Q5₅⁵"})).data)
    text = cover[0].get_textpage()
    start = text.get_text_range().index("Q5") + 1
    digits = (n for n in range(start, start + 8) if text.get_text_range(n, 1) == "5")
    (_, base, _, top), (_, low, _, low_top), (_, high, _, _) = map(text.get_charbox, digits)
    assert low < base < high
    assert low_top - low < 0.7 * (top - base)


def test_a_reason_in_the_history_never_blocks_the_issue(lab):
    job = lab.then(lab.signed(lab.job(SIEVE), "calibrator"), "returned", reason="请复查 CO₂ 流量𠮷")
    assert "请复查 CO2 流量[U+20BB7]" in lab.record(lab.signed(job))


def test_a_fallback_font_prints_what_the_others_lack(lab, rare_font):
    job = lab.signed(lab.job(SIEVE, {"customer.name": "示例𠮷水泥"}))
    letterhead = replace(lab.letterhead, fallback_fonts=f"no-such.ttf; {rare_font}")
    assert "示例𠮷水泥" in lab.certificate(job, letterhead)
    assert glyphs.unprintable("示例𠮷", letterhead.fonts(sans_path())) is None


def test_the_bundled_font_serves_where_the_labs_own_has_no_glyph(lab, rare_font):
    job = lab.job(SIEVE, {"customer.name": "示例𠮷 Ltd"})
    assert "示例𠮷 Ltd" in lab.certificate(job, replace(lab.letterhead, font=str(rare_font)))


def test_windows_font_for_rare_characters_is_found_by_itself(lab, rare_font, monkeypatch):
    (rare_font.parent / "Fonts").mkdir()
    shutil.copy(rare_font, rare_font.parent / "Fonts" / "simsunb.ttf")
    monkeypatch.setenv("WINDIR", str(rare_font.parent))
    assert "示例𠮷" in lab.record(lab.job(SIEVE, {"location": "示例𠮷"}))


@pytest.mark.parametrize("font", [sans_path(), serif_path()], ids=["sans", "serif"])
def test_the_bundled_fonts_have_all_that_is_taken_for_granted(font):
    granted = [c for c in map(chr, range(32, 0x10000)) if glyphs.in_every_font(c)]
    assert [c for c in granted if ord(c) not in fonts.repertoire(font)] == ["\x7f"]
