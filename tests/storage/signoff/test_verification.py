"""A signed certificate, and what `fieldcal verify` says of it and of what people make of it."""

import json
import random
import re
import shutil
import socket
import subprocess
from datetime import UTC, datetime
from io import BytesIO

import pypdf
import pytest
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding
from pypdf.annotations import FreeText

from storage.lab import people, seal, seal_keys
from storage.maintenance import sample
from storage.reports import export, pades
from storage.signoff import withdrawal
from storage.workspace import Workspace
from tests.support import cases, keys
from tests.support.clock import HandClock

CASE = "octane-meter-routine"


def issue(lab):
    job = cases.signed(lab, cases.add(lab, CASE)).job
    return job, export.stored(lab, job, "certificate")


@pytest.fixture(scope="module")
def _issued(tmp_path_factory):
    lab = sample.create(Workspace(tmp_path_factory.mktemp("issued"), HandClock()), "A1")
    return lab.home, *issue(lab)


@pytest.fixture
def _sample_home(_issued):
    """Here the sample lab has issued one certificate."""
    return _issued[0]


@pytest.fixture
def job(_issued):
    return _issued[1]


@pytest.fixture
def pdf(_issued):
    return _issued[2]


@pytest.fixture
def unsigned(pdf):
    return pdf[: pdf.index(b"%%EOF") + 6]


@pytest.fixture
def verify(cli, lab, tmp_path):
    """As the customer, who has the lab's public certificate and no workspace; or at the lab."""
    seal.export(lab, pem := tmp_path / "公钥.pem")

    def run(data, *, at_the_lab=False, trust=pem):
        (path := tmp_path / "证书.pdf").write_bytes(data)
        home, options = (lab.home, ()) if at_the_lab else (tmp_path / "none", ("--trust", trust))
        status, out, _ = cli("--home", home, "--lang", "en", "verify", path, "--json", *options)
        verdict = json.loads(out)
        assert (status, verdict["valid"]) == ((1, False) if verdict["causes"] else (0, True))
        return verdict | {"codes": [cause["code"] for cause in verdict["causes"]]}

    return run


def test_a_customer_learns_who_signed_and_gets_no_workspace(verify, pdf, lab, tmp_path):
    verdict = verify(pdf)
    assert (verdict["codes"], verdict["signer"]) == ([], lab.details["name"])
    assert verdict["job"] is None
    assert not (tmp_path / "none").exists()


def test_the_lab_learns_its_job(verify, pdf, job, fieldcal, tmp_path):
    verdict = verify(pdf, at_the_lab=True)
    assert [verdict[key] for key in ("codes", "job", "certificate")] == [
        [],
        job.id,
        job.certificate,
    ]
    assert "签名有效" in fieldcal("--lang", "zh", "verify", tmp_path / "证书.pdf")[1]


@pytest.mark.skipif(not shutil.which("pdfsig"), reason="poppler's pdfsig is not installed")
@pytest.mark.parametrize("from_a_ca", [False, True])
def test_poppler_accepts_the_signature(pdf, unsigned, tmp_path, from_a_ca):
    if from_a_ca:
        file = keys.key_file(rsa.generate_private_key(65537, 2048))
        pdf = pades.sign(unsigned, seal_keys.from_pkcs12(file, keys.PASSWORD))
    (path := tmp_path / "certificate.pdf").write_bytes(pdf)
    said = subprocess.run(["pdfsig", "-nocert", "-no-ocsp", path], capture_output=True, check=False)
    for words in (b"Signature is Valid", b"Total document signed", b"ETSI.CAdES.detached"):
        assert words in said.stdout


def test_signing_only_appends_so_the_pdf_a_parts_stay(pdf, unsigned, job):
    before, after = (pypdf.PdfReader(BytesIO(data)) for data in (unsigned, pdf))
    assert "/Perms" not in before.root_object
    assert after.root_object["/Perms"]["/DocMDP"]["/SubFilter"] == "/ETSI.CAdES.detached"
    assert set(after.attachments) == {f"{job.id}.xml", f"{job.id}.json"}
    assert (after.xmp_metadata.pdfaid_part, after.xmp_metadata.pdfaid_conformance) == ("3", "B")
    assert len(after.root_object["/OutputIntents"]) == 1


def test_a_changed_byte_is_found_wherever_it_is(verify, pdf, unsigned):
    seeded, (gap, rest) = random.Random(1), re.search(rb"ByteRange ?\[0 (\d+) (\d+)", pdf).groups()
    padding, signed = int(rest) - 9, [*range(len(unsigned), int(gap)), *range(int(rest), len(pdf))]
    places = [0, padding, len(pdf) - 1, *seeded.sample(range(len(unsigned)), 5)]
    for place in [*places, *seeded.sample(signed, 15)]:
        changed = bytearray(pdf)
        changed[place] ^= 1
        assert verify(changed)["codes"] == ["changed"], place
    assert verify(pdf[:-1])["codes"] == verify(pdf[:60_000])["codes"] == ["changed"]


def test_a_changed_signature_is_found_too(verify, pdf):
    found = re.search(rb"ByteRange ?\[(0) (\d+) (\d+)", pdf)
    last_digit = len(pdf[: int(found[3]) - 1].rstrip(b"0")) - 1
    for place in (found.start(), found.start(1), last_digit):
        other = b"1" if pdf[place : place + 1] != b"1" else b"2"
        assert verify(pdf[:place] + other + pdf[place + 1 :])["codes"] == ["changed"]


def test_only_an_issued_certificate_is_signed(verify, lab, job):
    draft = cases.signed(lab, cases.add(lab, CASE), "calibrator", "checker").job
    for data in (export.pdfs(lab, draft)["certificate"], export.stored(lab, job, "record")):
        assert verify(data)["codes"] == ["unsigned"]


def test_an_appended_revision_is_found_and_the_lab_still_knows_the_job(verify, pdf, job):
    writer = pypdf.PdfWriter(BytesIO(pdf), incremental=True)
    writer.add_annotation(0, FreeText(text="Pass", rect=(50, 50, 200, 90)))
    writer.write(revised := BytesIO())
    assert revised.getvalue().startswith(pdf)
    for data in (revised.getvalue(), pdf + b"\n"):
        assert verify(data)["codes"] == ["appended"]
        assert verify(data, at_the_lab=True)["job"] == job.id


def test_another_labs_key_is_found_though_it_has_our_name(verify, unsigned, lab):
    forged = pades.sign(unsigned, seal_keys.make(lab.details["name"], lab.clock()))
    assert verify(forged)["codes"] == verify(forged, at_the_lab=True)["codes"] == ["other-key"]


def test_a_key_that_had_expired_when_it_signed_is_found(verify, unsigned, tmp_path):
    key = seal_keys.make("示例院", datetime(2001, 1, 1, tzinfo=UTC))
    (pem := tmp_path / "old.pem").write_text(key.identity.pem)
    verdict = verify(pades.sign(unsigned, key), trust=pem)
    assert verdict["codes"] == ["expired"]
    assert "from 2000-12-31 to 2011-01-01" in verdict["causes"][0]["message"]


def test_a_certificate_outlives_its_key(user, pdf, clock, tmp_path):
    (path := tmp_path / "证书.pdf").write_bytes(pdf)
    clock.advance(days=4000)
    user.menu("Verify").type(f"{path}\n")
    assert "The signature holds" in user.words
    assert "valid then, and has since run out" in user.words


def test_what_an_earlier_key_signed_verifies_against_the_new_export(verify, lab, pdf, tmp_path):
    new = seal.make(lab, people.find(lab, "approver"))
    assert seal.export(lab, pem := tmp_path / "both.pem") == new.identity
    assert verify(pdf, trust=pem)["codes"] == verify(pdf, at_the_lab=True)["codes"] == []


@pytest.mark.parametrize("saved", ["der", "notepad"])
def test_the_public_certificate_is_read_as_windows_saves_it(verify, lab, pdf, tmp_path, saved):
    (identity,) = seal.identities(lab)
    text = identity.pem.replace("\n", "\r\n").encode("utf-16")
    (path := tmp_path / "lab.cer").write_bytes(
        identity.certificate.public_bytes(Encoding.DER) if saved == "der" else text
    )
    assert verify(pdf, trust=path)["codes"] == []


def test_an_unsigned_file_and_one_that_is_no_pdf(verify, unsigned):
    assert verify(unsigned)["codes"] == ["unsigned"]
    assert verify(b"")["causes"] == [{"code": "unsigned", "message": "It is no PDF."}]


def test_the_lab_knows_what_it_issued_unsigned(verify, lab):
    seal.give_up(lab, people.find(lab, "approver"))
    job, pdf = issue(lab)
    verdict = verify(pdf, at_the_lab=True)
    assert verdict["causes"] == [{"code": "unsigned", "message": "It was issued unsigned."}]
    assert verdict["job"] == job.id


def test_a_customer_who_names_no_key_is_told_how_to(cli, tmp_path):
    status, _, said = cli("--home", tmp_path / "none", "verify", tmp_path / "证书.pdf")
    assert (status, "--trust" in said) == (2, True)


def test_our_key_on_a_file_that_is_not_the_one_on_record(verify, unsigned, lab):
    again = pades.sign(unsigned, seal.own(lab))
    assert verify(again, at_the_lab=True)["codes"] == ["differs"]


def test_it_is_replaced_once_its_revision_is_issued(verify, lab, job, pdf, quick_documents):
    revision = withdrawal.revise(lab, job, "地址有误")
    assert verify(pdf, at_the_lab=True)["codes"] == []
    cases.signed(lab, revision)
    (cause,) = verify(pdf, at_the_lab=True)["causes"]
    assert cause["code"] == "replaced"
    assert revision.job.certificate in cause["message"]
    withdrawal.withdraw(lab, [revision], people.find(lab, "approver"), "标准器失准")
    assert "That one is withdrawn" in verify(pdf, at_the_lab=True)["causes"][0]["message"]


def test_the_lab_tells_that_it_is_withdrawn(verify, fieldcal, job, pdf):
    assert fieldcal("job", "withdraw", job.id, "--by", "approver", "--reason", "标准器失准")[0] == 0
    (cause,) = verify(pdf, at_the_lab=True)["causes"]
    assert cause["code"] == "withdrawn"
    assert "标准器失准" in cause["message"]


def test_bad_files_are_named(fieldcal, pdf, tmp_path):
    (path := tmp_path / "证书.pdf").write_bytes(pdf)
    status, _, said = fieldcal("--lang", "en", "verify", path, "--trust", path)
    assert (status, "证书.pdf" in said, "not a readable public" in said) == (2, True, True)
    with path.open("wb") as file:
        file.truncate(50_000_001)
    status, _, said = fieldcal("--lang", "en", "verify", path)
    assert (status, "50 MB" in said) == (2, True)


def test_neither_signing_nor_verifying_reaches_for_a_network(verify, lab, tmp_path, monkeypatch):
    tried = []
    # On Windows, asyncio connects to itself to make its socket pair.
    pairs = [socket.socketpair() for _ in range(8)]
    monkeypatch.setattr(socket, "socketpair", pairs.pop)
    for owner, name in ((socket.socket, "connect"), (socket, "getaddrinfo")):
        monkeypatch.setattr(owner, name, lambda *arguments, **_: tried.append(arguments))
    (path := tmp_path / "ca.p12").write_bytes(keys.key_file())
    seal.take_in(lab, path, keys.PASSWORD, people.find(lab, "approver"))
    verdict = verify(issue(lab)[1], at_the_lab=True)
    assert (verdict["codes"], verdict["signer"], tried) == ([], "示例计量院", [])
    for end in (end for pair in pairs for end in pair):
        end.close()
