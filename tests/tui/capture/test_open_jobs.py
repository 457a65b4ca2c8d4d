from tests.support import cases


def test_sleep_is_held_off_only_while_something_is_timed(user, lab):
    user.open(cases.add(lab, "curing-box-routine", without="readings.rounds"))
    assert [user.type(keys).wait().awake for keys in ("", "*", "/")] == [False, True, False]
