"""Who writes and accepts a pack, what goes into it, and what it may change."""

import json
import zipfile

import pytest

from procedures.common.errors import Refused
from storage.exchange import bundle, keys, packs, receiving, sending
from storage.lab import people
from storage.maintenance import sample
from storage.workspace import Workspace
from tests.support import cases
from tests.support.stations import carry, laptop, statuses

pytestmark = pytest.mark.usefixtures("quick_documents")

SIEVE = "cement-sieve-routine"
B2 = keys.Station("B2", "22" * 32)


def pack_for(lab, code="B1"):
    return packs.write(lab, lab.home.parent / "packs", code, people.find(lab, "approver"))


def inside(pack):
    """Its registers, and the ids of its jobs."""
    with bundle.opened(pack) as opened:
        return json.loads(opened.files.read("lab.json")), opened.job_ids


def join(workspace, lab, pack, by=None):
    with bundle.opened(pack) as opened:
        packs.join(workspace, opened, keys.own(lab).fingerprint, by)


def test_a_pack_is_written_by_the_labs_approver_for_another_station(lab, tmp_path):
    with pytest.raises(Refused, match="does not hold the role"):
        packs.write(lab, tmp_path, "B1", people.find(lab, "checker"))
    with pytest.raises(Refused, match="Two stations use the code A1"):
        pack_for(lab, "a1")
    lab.managing_lab.merge({"station": "LAB"})
    with pytest.raises(Refused, match="come from the packs"):
        pack_for(lab)
    assert list(tmp_path.rglob("*.fcal")) == []


def test_a_pack_cannot_undo_a_revocation(lab):
    field, approver = laptop(lab, "B1"), people.find(lab, "approver")
    keys.trust(lab, B2, approver)
    receiving.receive(field, [pack_for(lab)])
    keys.revoke(field, "B2", approver)
    (report,) = receiving.receive(field, [pack_for(lab)])
    assert "are updated" in report.remarks[0].en
    with pytest.raises(Refused, match="has been revoked"):
        keys.require_trusted(field, B2)


def test_a_later_pack_revokes_a_station_and_never_lists_the_laptop_to_itself(lab):
    field, approver = laptop(lab, "B1"), people.find(lab, "approver")
    keys.trust(lab, B2, approver)
    receiving.receive(field, [pack_for(lab)])
    keys.revoke(lab, "B2", approver)
    receiving.receive(field, [pack_for(lab)])
    assert {s.code: s.revoked for s in keys.known(field).values()} == {"A1": False, "B2": True}
    assert field.author.staff == "calibrator"


def test_a_pack_holds_that_laptops_drafts_until_they_are_confirmed(lab):
    field = laptop(lab, "B1")
    cases.signed(field, cases.add(field, SIEVE), "calibrator")
    carry(field, lab)
    cases.signed(lab, lab.open("B1-2026-0001"), "checker")
    for code in ("B1", "B2"):
        sending.hand_over(lab, cases.add(lab, SIEVE, without="readings"), code)

    pack = pack_for(lab)
    assert (inside(pack)[1], statuses(lab)["A1-2026-0001"]) == (["A1-2026-0001"], "sent")
    receiving.receive(field, [pack])
    carry(field, lab)
    assert inside(pack_for(lab))[1] == []


def test_the_serial_rises_within_a_second_and_after_an_old_backup_is_restored(lab, clock):
    serials = [inside(pack_for(lab))[0]["serial"] for _ in range(2)]
    lab.pack_count.merge({"serial": 0})
    clock.advance(minutes=1)
    assert serials[0] < serials[1] < inside(pack_for(lab))[0]["serial"]


def test_the_same_pack_again_changes_nothing(lab):
    field = laptop(lab, "B1")
    field.customers.merge("示例水泥有限公司", {"location": "二号化验室"})
    (report,) = receiving.receive(field, [lab.home.parent / "packs"])
    assert "unchanged" in report.remarks[0].en
    assert field.customers.get("示例水泥有限公司")["location"] == "二号化验室"


def test_fonts_stay_with_their_own_computer_and_the_labs_name_travels(lab):
    field = laptop(lab, "B1")
    field.lab.merge("details", {"font": "laptop.ttf"})
    lab.lab.merge("details", {"name": "新名称", "fallback_fonts": "lab.ttf"})
    receiving.receive(field, [pack_for(lab)])
    found = [field.details.get(name) for name in ("name", "font", "fallback_fonts")]
    assert found == ["新名称", "laptop.ttf", None]


def test_a_station_that_has_staff_joins_a_lab_only_with_its_approver(lab, tmp_path):
    own, pack = sample.create(Workspace(tmp_path / "own", lab.clock), "B1"), pack_for(lab)
    with pytest.raises(Refused, match="approver must agree"):
        join(own, lab, pack)
    with pytest.raises(Refused, match="does not hold the role"):
        join(own, lab, pack, people.find(own, "checker"))
    with pytest.raises(Refused, match="pack is for B2"):
        join(own, lab, pack_for(lab, "B2"), people.find(own, "approver"))
    assert (own.managed_by, keys.known(own)) == ("", {})

    join(own, lab, pack, people.find(own, "approver"))
    assert (own.managed_by, own.trust.log()[-1].staff) == ("A1", "approver")
    join(own, lab, pack)  # Joining the same lab again asks nobody.


@pytest.mark.parametrize(
    ("kind", "change", "why"),
    [
        ("jobs", {}, "not a lab pack"),
        ("pack", None, "not a lab pack"),
        ("pack", {"staff": []}, r"altered \(lab.json"),
        ("pack", {"lab": {"details": {"name": "甲", "address": "乙", "motto": "丙"}}}, "lab.json"),
    ],
)
def test_what_is_not_a_whole_pack_sets_nothing_up(lab, tmp_path, kind, change, why):
    registers = inside(pack_for(lab))[0]
    members = [] if change is None else [("lab.json", json.dumps(registers | change).encode())]
    pack = bundle.write(lab, tmp_path, members, kind=kind, to="B1")
    with pytest.raises(Refused, match=why):
        join(Workspace(tmp_path / "new"), lab, pack)
    assert not (tmp_path / "new").exists()


def test_nor_does_a_pack_whose_planned_job_is_altered(lab, tmp_path):
    sending.hand_over(lab, cases.add(lab, SIEVE), "B1")
    altered = tmp_path / "altered.fcal"
    with zipfile.ZipFile(pack_for(lab)) as whole, zipfile.ZipFile(altered, "w") as packed:
        for name in whole.namelist():
            packed.writestr(name, whole.read(name).replace(b"120.14", b"120.15"))
    with pytest.raises(Refused, match=r"altered \(jobs/"):
        join(Workspace(tmp_path / "new"), lab, altered)
    assert not (tmp_path / "new").exists()


def test_a_pack_is_read_before_the_bundle_that_needs_its_keys(lab):
    field, other = laptop(lab, "B1"), laptop(lab, "A0")
    sending.hand_over(other, cases.add(other, SIEVE), "B1")
    (handed,) = sending.send(other, lab.home.parent / "stick").paths
    pack = pack_for(lab)
    assert (handed.name[:14], pack.name[:14]) == ("A0-to-B1-20260", "A1-to-B1-pack-")
    reports = receiving.receive(field, [handed, pack])
    assert [report.jobs for report in reports] == [{}, {"A0-2026-0001": "new"}]


def test_joining_again_does_not_bring_back_the_labs_revoked_key(lab):
    field = laptop(lab, "B1")
    keys.revoke(field, "A1", people.find(field, "approver"))
    with bundle.opened(pack_for(lab)) as pack, pytest.raises(Refused, match="has been revoked"):
        packs.join(field, pack, keys.own(lab).fingerprint)
    assert keys.trusted(field) == []
