"""An issued certificate's PDF/A-3 structure. This is no substitute for a validator."""

import io
import re
from dataclasses import replace

import pypdfium2
from lxml import etree
from PIL import Image

from storage.reports.content.certificate import certificate_of
from storage.reports.dcc import dcc_xml
from storage.reports.job_sheet import sheet_json


def picture(mode, kind):
    Image.new(mode, (60, 20)).save(out := io.BytesIO(), kind)
    return out.getvalue()


def test_an_issued_certificate_is_marked_pdf_a_3_and_holds_its_data(lab):
    job = lab.signed(lab.job("curing-box-worked"))
    images = {"S1": picture("RGBA", "PNG"), "S3": picture("CMYK", "JPEG")}
    letterhead = replace(lab.letterhead, name="A & <B> 计量院", signatures=images)
    data = lab.certificate(job, letterhead).data

    document = pypdfium2.PdfDocument(data)
    attached = map(document.get_attachment, range(document.count_attachments()))
    assert {file.get_name(): bytes(file.get_data()) for file in attached} == {
        f"{job.id}.xml": dcc_xml(certificate_of(job, letterhead)),
        f"{job.id}.json": sheet_json(job),
    }
    xmp = etree.fromstring(re.search(rb"<x:xmpmeta.*</x:xmpmeta>", data, re.DOTALL)[0])
    assert [xmp.findtext(f".//{{*}}{name}") for name in ("part", "conformance")] == ["3", "B"]
    assert xmp.findtext(".//{*}creator//{*}li") == letterhead.name
    assert xmp.findtext(".//{*}CreateDate") == job.entries[-1].at
    assert set(re.findall(rb"/AFRelationship /(\w+)", data)) == {b"Alternative", b"Source"}
    for mark in (b"/AF [", b"/GTS_PDFA1", b"/DestOutputProfile", b"/ID [", b"/application#2Fxml"):
        assert mark in data
    assert b"/DeviceCMYK" not in data
    assert sum(isinstance(part, pypdfium2.PdfImage) for part in document[0].get_objects()) == 2


def test_a_draft_holds_no_data_that_could_pass_for_a_certificate(lab):
    *_, certificate = lab.case("curing-box-worked")
    assert pypdfium2.PdfDocument(certificate.data).count_attachments() == 0
