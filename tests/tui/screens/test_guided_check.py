import pytest

from tui import clipboard
from tui.screens.guided_check import GuidedCheck


@pytest.fixture
def check(user, monkeypatch):
    user.clipboard = []
    monkeypatch.setattr(clipboard, "write", lambda text: not user.clipboard.append(text))
    user.desk.show(check := GuidedCheck(user.desk))
    return check


def levels(check):
    return {one.subject.en: one.level for one in check.found}


def test_a_sound_computer_passes_all_five(user, check):
    user.type("1234567890.-+*/\n校准\n").paste(user.clipboard[0].replace("\r\n", "\r"))
    assert user.bells == 1
    assert "|温度 20.0 ℃" in user.type("1").screen
    assert user.type("１1").gone
    assert levels(check) == dict.fromkeys(
        ("Keypad", "Input method", "Paste", "Bell", "Widths"), "ok"
    )


def test_what_goes_wrong_is_reported_with_what_came(user, check):
    user.type("1234567890,-+*/\n<escape>").paste("20.01 -6.1").type("2<pagedown>")
    assert list(levels(check).values()) == ["fault", "fault", "fault", "advice", "advice"]
    assert "'1234567890,-+*/'" in check.found[0].message.en
    assert check.found[4].message.en == "Not checked."
