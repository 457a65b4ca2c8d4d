"""Finding people, and their PINs."""

from dataclasses import replace

import pytest

from procedures.common.errors import BadInput, Refused
from storage.lab import authority, people

PIN = "123456"


def mistype(lab, times):
    for _ in range(times):
        with pytest.raises(Refused, match="not the PIN"):
            authority.authenticate(lab, "checker", "0000")


def test_a_name_finds_a_person_only_while_nobody_else_has_it(lab):
    checker = people.find(lab, "示例核验员")
    assert checker.id == "checker"
    authority.add_person(lab, replace(checker, id="namesake"), people.find(lab, "approver"))
    with pytest.raises(Refused, match="no active member"):
        people.find(lab, "示例核验员")


def test_a_new_person_does_not_take_over_an_id(lab):
    before, newcomer = lab.staff.all(), replace(people.find(lab, "checker"), name="新人")
    with pytest.raises(Refused, match="already has the id"):
        authority.add_person(lab, newcomer, people.find(lab, "approver"))
    assert lab.staff.all() == before


@pytest.mark.parametrize("pin", ["", "123", "1234567890123", "12a4"])
def test_a_pin_is_four_to_twelve_digits(pin):
    with pytest.raises(BadInput, match="4 to 12 digits"):
        people.hash_pin(pin)


def test_the_right_pin_starts_the_count_of_wrong_ones_again(lab):
    for _ in range(2):
        mistype(lab, 4)
        assert authority.authenticate(lab, "checker", PIN).id == "checker"


def test_a_clock_that_is_set_back_locks_nobody_out(lab, clock):
    mistype(lab, 5)
    clock.advance(days=-1)
    assert authority.authenticate(lab, "checker", PIN).id == "checker"


def test_anybody_changes_their_own_pin(lab):
    authority.change_own_pin(lab, people.find(lab, "checker"), "9999")
    checker = people.find(lab, "checker")
    assert (checker.knows("9999"), checker.knows(PIN)) == (True, False)


def test_but_not_on_a_laptop_whose_staff_come_from_packs(lab):
    lab.managing_lab.merge({"station": "LAB"})
    with pytest.raises(Refused, match="come from the packs"):
        authority.change_own_pin(lab, people.find(lab, "checker"), "9999")
    assert people.find(lab, "checker").knows(PIN)
