from dataclasses import replace

import pypdfium2
import pytest
import zxingcpp

from procedures.common.errors import Refused
from storage.reports.pdf_documents import label_pdf

CASE = "cement-sieve-routine"


def scanned(label):
    """The QR code, as a thermal printer of 203 dpi would print it."""
    picture = pypdfium2.PdfDocument(label.data)[0].render(203 / 72).to_pil().convert("L")
    return zxingcpp.read_barcode(picture.point(lambda level: 255 * (level > 127))).text


def test_an_issued_label_names_the_calibration(lab, printed):
    job = lab.signed(lab.job(CASE, {"recalibration_months": "6"}))
    label = printed(label_pdf(job, lab.letterhead))
    facts = "示例市计量测试研究院 水泥细度负压筛析仪 SN772847 2026-03-12 2026-09-12 示例甲"
    assert [fact for fact in (*facts.split(), job.certificate) if fact not in label] == []
    assert [word for word in ("草稿", "样例", "合格") if word in label] == []
    assert scanned(label) == f"{job.certificate}\nSHA-256:{job.fingerprint}"
    (page,) = pypdfium2.PdfDocument(label.data)
    assert [round(side * 25.4 / 72) for side in page.get_size()] == [60, 40]


def test_a_crowded_draft_keeps_its_marks_its_numbers_and_its_code(sample_lab, printed):
    serial = "SN-" + "0123456789" * 3
    job = sample_lab.job(CASE, {"instrument.name": "鑫" * 500, "instrument.serial": serial})
    label = printed(label_pdf(job, replace(sample_lab.letterhead, name="院" * 500)))
    for text in ("草稿 DRAFT", "样例 SAMPLE", serial, "鑫…", "院…"):
        assert text in label
    assert "复校" not in label
    assert label.strays(1.5) == []
    assert scanned(label).startswith(job.certificate)


def test_a_number_is_never_cut_short(lab):
    with pytest.raises(Refused, match="too long for a label"):
        label_pdf(lab.job(CASE, {"instrument.serial": "8" * 400}), lab.letterhead)
