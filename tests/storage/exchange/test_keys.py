"""Trusting and revoking stations, and the files that carry their keys."""

import json
import stat
import sys

import pytest

from procedures.common.errors import BadInput, Refused
from storage.disk.errors import NewerFormat
from storage.exchange import epochs, keys
from storage.exchange.keys import Station
from storage.lab import people

B1, B2 = Station("B1", "11" * 32), Station("B2", "22" * 32)
KEY_FILE = {"format": 1, "kind": "station-key", "station": "B1", "key": B1.key}


@pytest.fixture
def approver(lab):
    return people.find(lab, "approver")


def standing(lab):
    return {station.code: station.standing.en for station in keys.known(lab).values()}


@pytest.mark.parametrize("who", ["calibrator", "checker"])
def test_only_an_approver_trusts_a_key(lab, who):
    with pytest.raises(Refused, match="does not hold the role"):
        keys.trust(lab, B1, people.find(lab, who))
    assert standing(lab) == {}


def test_only_an_approver_revokes_and_only_the_station_that_is_named(lab, approver):
    for station in (B1, B2):
        keys.trust(lab, station, approver)
    with pytest.raises(Refused, match="does not hold the role"):
        keys.revoke(lab, "B2", people.find(lab, "checker"))
    with pytest.raises(Refused, match="No station B3"):
        keys.revoke(lab, "B3", approver)
    keys.revoke(lab, "b2", approver)
    assert standing(lab) == {"B1": "trusted", "B2": "revoked"}
    assert epochs.lost_codes(lab) == {"B2"}


def test_trusting_a_station_twice_is_harmless(lab, approver):
    for _ in range(2):
        keys.trust(lab, B1, approver)
    assert standing(lab) == {"B1": "trusted"}


@pytest.mark.parametrize(
    ("station", "why"),
    [
        (Station("B1", B2.key), "Two stations use the code B1"),
        (Station("A1", B2.key), "Two stations use the code A1"),
        (Station("B2", B1.key), "already belongs to B1"),
    ],
)
def test_a_code_has_one_key_and_a_key_one_code(lab, approver, station, why):
    keys.trust(lab, B1, approver)
    with pytest.raises(Refused, match=why):
        keys.trust(lab, station, approver)
    assert list(keys.known(lab).values()) == [keys.Trusted("B1", B1.key)]


def test_a_trusted_key_vouches_for_its_own_code_only(lab, approver):
    keys.trust(lab, B1, approver)
    keys.require_trusted(lab, B1)
    with pytest.raises(Refused, match="unknown station B2"):
        keys.require_trusted(lab, Station("B2", B1.key))


def test_a_station_does_not_trust_itself_under_another_code(lab, approver):
    with pytest.raises(Refused, match="own key"):
        keys.trust(lab, Station("B1", keys.own(lab).key), approver)


@pytest.mark.parametrize(
    ("change", "error"),
    [
        ({"kind": "jobs"}, BadInput),
        ({"key": "11" * 31}, BadInput),
        ({"key": None}, BadInput),
        ({"format": 2}, NewerFormat),
    ],
)
def test_what_is_not_a_key_file_of_this_release_is_refused(tmp_path, change, error):
    path = tmp_path / "B1.key"
    path.write_text(json.dumps(KEY_FILE), encoding="utf-8")
    assert keys.read_key(path) == B1
    path.write_text(json.dumps(KEY_FILE | change), encoding="utf-8")
    with pytest.raises(error):
        keys.read_key(path)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such permission bits")
def test_only_its_owner_can_read_the_private_key_or_its_spare(lab):
    keys.own(lab)
    assert [stat.S_IMODE(path.stat().st_mode) for path in lab.home.rglob("key.json")] == [0o600] * 2
