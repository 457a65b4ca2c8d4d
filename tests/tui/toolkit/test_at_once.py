"""Values that come together without a paste's brackets."""

import pytest

from tests.support import cases

COLUMN = "-2000\r-4005\r-6000\r"


@pytest.fixture
def sieve(user, lab):
    return user.open(cases.add(lab, "cement-sieve-routine", without="readings.pressure"))


def entered(user):
    values = user.job.values.items()
    return {p[17:]: text for p, text in values if "forward" in p or "reverse" in p}


def test_a_column_is_asked_about_and_then_goes_down(sieve):
    sieve.desk.take_at_once(COLUMN)
    assert ("Was that pasted?" in sieve.screen, sieve.bells, entered(sieve)) == (True, 1, {})
    assert entered(sieve.type("*")) == {
        "[0].forward.standard": "-2000",
        "[1].forward.standard": "-4005",
        "[2].forward.standard": "-6000",
    }


def test_or_follows_the_cursor_if_it_was_typed(sieve):
    sieve.desk.take_at_once("-2000\r-2050\r")
    assert entered(sieve.type("/")) == {
        "[0].forward.standard": "-2000",
        "[0].forward.indicated": "-2050",
    }


def test_typing_on_blindly_answers_nothing(sieve):
    sieve.desk.take_at_once(COLUMN)
    assert "Not taken" in sieve.type("-1.2\n+").words
    assert "Was that pasted?" not in sieve.type("<escape>").screen
    assert entered(sieve) == {}


def test_a_burst_that_could_not_be_a_paste_is_typed(sieve):
    sieve.desk.take_at_once("-2000\r-2050\r-4000\r-4050\r-6000\r")
    assert (len(entered(sieve)), sieve.bells) == (5, 0)


def test_so_is_one_that_goes_on_from_a_half_typed_value(sieve):
    sieve.type("-2").desk.take_at_once("000\r-2050\r")
    assert list(entered(sieve).values()) == ["-2000", "-2050"]


def test_nothing_is_asked_where_both_come_to_the_same(user, lab):
    user.open(cases.add(lab, "cement-sieve-routine", without="readings.timer.measured"))
    user.desk.take_at_once("120.1\r\n120.2\r\n")
    assert user.job.values["readings.timer.measured[1]"] == "120.2"


@pytest.mark.parametrize(("key", "said"), [("ctrl+c", "Ctrl+Q quits"), ("ctrl+v", "no text")])
def test_ctrl_c_and_an_empty_clipboard_only_say_what_to_do(sieve, key, said):
    assert said in sieve.type(f"-20<{key}>").words
    assert not sieve.gone
    assert list(entered(sieve.type("00\n")).values()) == ["-2000"]


@pytest.mark.parametrize("odd", ["2062", "OL"])
def test_a_refused_value_stops_the_rest_and_shifts_nothing(user, lab, odd):
    user.open(cases.add(lab, "curing-box-routine", without="readings.rounds"))
    user.desk.take_at_once(f"20.01\t{odd}\t20.03\t20.04\r")
    assert [t for p, t in user.job.values.items() if p.startswith("readings.rounds")] == ["20.01"]
    assert "The values after it were not entered" in user.words


def test_a_block_that_is_too_wide_is_not_typed_out(sieve):
    sieve.desk.take_at_once("\t".join(["-2000"] * 5))
    assert ("do not fit" in sieve.type("*").words, entered(sieve)) == (True, {})


def test_a_paste_whose_line_breaks_were_doubled_is_refused(sieve):
    assert "Every other line is empty" in sieve.paste("-2000\r\r-4000\r\r").words
    assert entered(sieve) == {}
