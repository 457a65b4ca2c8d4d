import sys
from types import SimpleNamespace

import pytest

from devices import awake


def test_windows_is_asked_to_stay_awake_and_then_released(monkeypatch):
    calls = []
    kernel = SimpleNamespace(SetThreadExecutionState=lambda flags: calls.append(flags.value))
    monkeypatch.setattr(awake, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr("ctypes.windll", SimpleNamespace(kernel32=kernel), raising=False)
    wakefulness = awake.Wakefulness()
    for wanted in (False, True, True, False):
        wakefulness.hold(wanted)
    assert calls == [0x80000001, 0x80000000]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows needs no inhibitor")
def test_an_inhibitor_runs_for_as_long_as_it_is_held(monkeypatch):
    monkeypatch.setitem(awake._INHIBITORS, sys.platform, ("cat",))
    (wakefulness := awake.Wakefulness()).hold(True)
    process = wakefulness._inhibitor
    assert process.poll() is None
    wakefulness.hold(False)
    assert process.poll() is not None
