import json
import zipfile

import pytest

from procedures.common.errors import Refused
from storage.disk import files
from storage.exchange import bundle, keys, packs, receiving, sending
from storage.jobs.acts import Entered
from storage.lab import people
from storage.maintenance import integrity, sample
from storage.workspace import Workspace
from tests.support import cases
from tests.support.stations import contents, laptop, statuses

pytestmark = pytest.mark.usefixtures("quick_documents")

SIEVE = "cement-sieve-routine"
JOB = "jobs/B1-2026-0001.json"


@pytest.fixture
def field(lab):
    field = laptop(lab, "B1")
    for _ in range(2):
        cases.signed(field, cases.add(field, SIEVE), "calibrator")
    return field


@pytest.fixture
def sent(field, tmp_path):
    return sending.send(field, tmp_path / "stick").paths[0]


def members(path):
    with zipfile.ZipFile(path) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def rewritten(path, change):
    found = members(path)
    with zipfile.ZipFile(copy := path.with_name("0-bad.fcal"), "w", zipfile.ZIP_DEFLATED) as packed:
        for name, data in (found | change(found)).items():
            if data is not None:
                packed.writestr(name, data)
    return copy


def refusal(lab, path):
    before = contents(lab)
    (report,) = receiving.receive(lab, [path])
    assert contents(lab) == before
    return report.refusal.en


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: {JOB: m[JOB].replace(b"-1850", b"-1950")}, "altered"),
        (lambda m: {"pdf/B1-2026-0002-record.pdf": b"%PDF"}, "altered"),
        (lambda m: {JOB: None}, "altered"),
        (lambda m: {"extra.txt": b"x"}, "altered"),
        (
            lambda m: {"manifest.json": m["manifest.json"].replace(b"2026-03-12", b"2026-03-13")},
            "signature is bad",
        ),
        (lambda m: {"manifest.sig": None}, "signature is bad"),
        (lambda m: {"manifest.json": b"[" * 100_000}, "altered"),
        (
            lambda m: {
                "manifest.json": m["manifest.json"].replace(b'"format": 1', b'"format": 99')
            },
            "upgrade",
        ),
        (lambda m: {"../staff.json": b"{}"}, "unsafe path"),
        (lambda m: {"C:\\staff.json": b"{}"}, "unsafe path"),
        (lambda m: {"/staff.json": b"{}"}, "unsafe path"),
        (lambda m: {JOB: bytes(50_000_001)}, "size limit"),
    ],
)
def test_an_altered_bundle_changes_nothing(lab, sent, change, message):
    assert message in refusal(lab, rewritten(sent, change))


def test_a_bundle_cut_anywhere_changes_nothing(lab, sent):
    data = sent.read_bytes()
    for length in range(0, len(data), len(data) // 12):
        sent.write_bytes(data[:length])
        assert "cut short" in refusal(lab, sent)


def test_a_well_signed_bundle_with_an_unsound_job_changes_nothing(lab, field, tmp_path):
    good, bad = field.read("B1-2026-0001"), cases.add(field, SIEVE).job
    bad = bad.extended(field.stamp(Entered({"readings.timer.set": "x"}, {"kind": "keyboard"})))
    path = bundle.write(field, tmp_path, map(bundle.job_member, (good, bad)), kind="jobs", to="")
    assert bad.id in refusal(lab, path)


def test_an_unknown_station_and_a_second_one_with_a_known_code(lab, field, tmp_path):
    for code, message in (
        ("C1", "unknown station C1"),
        ("B1", "Two stations"),
        ("A1", "Two stations"),
    ):
        stranger = sample.create(Workspace(tmp_path / f"stranger-{code}", lab.clock), code)
        cases.signed(stranger, cases.add(stranger, SIEVE), "calibrator")
        assert message in refusal(lab, sending.send(stranger, tmp_path).paths[0])
    with pytest.raises(Refused, match="Two stations"):
        keys.trust(lab, keys.own(stranger), people.find(lab, "approver"))


def test_a_trusted_station_that_is_not_the_lab_cannot_send_a_pack(lab, field, tmp_path):
    other = sample.create(Workspace(tmp_path / "other", lab.clock), "C1")
    approver = people.find(other, "approver")
    keys.trust(field, keys.own(other), approver)
    pack = packs.write(other, tmp_path, "B1", approver)
    assert "Only this station's own lab" in refusal(field, pack)
    with bundle.opened(pack) as opened, pytest.raises(Refused, match="come from the packs"):
        packs.join(field, opened, keys.own(other).fingerprint, approver)


def test_a_wrong_fingerprint_sets_nothing_up(cli, lab, tmp_path):
    pack = packs.write(lab, tmp_path, "B7", people.find(lab, "approver"))
    join = ("--home", tmp_path / "new", "sync", "join", pack, "--fingerprint")
    assert (cli(*join, "0000-0000")[0], (tmp_path / "new").exists()) == (1, False)
    assert cli(*join, keys.own(lab).fingerprint.lower())[0] == 0
    assert Workspace(tmp_path / "new").staff.all() == lab.staff.all()


def test_one_bad_bundle_in_a_folder_shows_in_the_status_and_stops_no_other(cli, lab, sent):
    rewritten(sent, lambda found: {JOB: b"{}"})
    status, out, error = cli("--home", lab.home, "sync", "receive", sent.parent)
    assert (status, out.count(" new"), "0-bad.fcal" in error) == (1, 2, True)


def test_an_interrupted_receive_promises_nothing_and_is_finished_by_running_it_again(
    lab, sent, tmp_path
):
    def power_cut(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        receiving.receive(lab, [sent], power_cut)
    assert not any(
        json.loads(members(p)["manifest.json"])["receipts"]
        for p in sending.send(lab, tmp_path).paths
    )
    assert sorted(receiving.receive(lab, [sent])[0].jobs.values()) == ["already here", "new"]
    assert integrity.check(lab) == []


def test_a_bundle_that_does_not_read_back_is_not_sent(field, tmp_path, monkeypatch):
    def spoil(file):
        file.seek(100)
        file.write(bytes(50))

    with monkeypatch.context() as patch, pytest.raises(Refused, match="altered"):
        field.index.current()
        patch.setattr(files, "sync", spoil)
        sending.send(field, tmp_path / "stick")
    assert list((tmp_path / "stick").iterdir()) == []
    assert set(statuses(field).values()) == {"not sent"}


def test_no_private_key_leaves_in_a_bundle_or_a_key_file(lab, field, sent, tmp_path):
    pack = packs.write(lab, tmp_path, "B1", people.find(lab, "approver"))
    keys.write_key(lab, tmp_path / "lab.key")
    travelling = b"".join(
        [*members(sent).values(), *members(pack).values(), (tmp_path / "lab.key").read_bytes()]
    )
    for station in (lab, field):
        assert keys.private_key(station).private_bytes_raw().hex().encode() not in travelling


def test_sample_jobs_stay_out_of_a_real_lab(lab, sent):
    lab.this_station.merge({"sample": False})
    assert "sample job" in refusal(lab, sent)
