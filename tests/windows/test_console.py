"""The real app, through Textual's Windows driver."""

import ctypes
from functools import partial

import pytest
from textual.drivers import win32

from storage.jobs.jobfile import JobFile
from storage.workspace import Workspace
from tests.support import cases, hurried, scripts
from tests.windows.console import CAPS_LOCK, NUM_LOCK, SHIFT, Console
from tui import clipboard, launch
from tui.context import Context


@pytest.fixture
def console(monkeypatch):
    return Console(monkeypatch)


def app_on(workspace):
    desk = launch.prepare(workspace, "en", workspace.home / "exports")
    return partial(launch.run, Context(workspace.home, "en"), desk)


def test_a_whole_job_is_typed_and_signed_though_the_console_blocks(console, lab):
    for register in (lab.standards, lab.customers):
        register.path.unlink()
        (lab.home / "spare" / register.path.name).unlink()
    script, sheet = scripts.whole_job("cement-sieve-routine"), cases.sheet("cement-sieve-routine")

    def person():
        console.expect("Search")
        assert console.mode & win32.ENABLE_EXTENDED_FLAGS
        assert not console.mode & win32.ENABLE_QUICK_EDIT_MODE
        console.open.clear()
        console.type(script + "\x13+123456\n")
        console.until(
            lambda: [row.state for row in Workspace(lab.home).index.current()] == ["signed"], 0.2
        )
        console.open.set()
        console.expect("has signed")

    console.drive(app_on(lab), person)
    job = lab.read("A1-2026-0001")
    assert job.values["customer.name"] == sheet["customer"]["name"]
    assert cases.reported(job.evaluation.results) == cases.reported(
        cases.expected("cement-sieve-routine")
    )
    assert "\x1b[>" not in console.written


def test_a_series_takes_every_round_while_the_console_is_blocked(console, tmp_path):
    console.open.clear()

    def person():
        console.until(lambda: hurried.readings_of_the_series(tmp_path / "home") == 144, 0.5)
        assert not console.written

    console.drive(partial(hurried.run, tmp_path / "home"), person)


def test_pastes_without_brackets_and_ctrl_v_go_down_their_columns(console, lab):
    job_id = cases.add(lab, "cement-sieve-routine", without="readings.pressure").job.id

    def person():
        console.expect(job_id)
        console.type("\n")
        console.expect("Forward standard")
        console.inject("-2001\n-4001\n")
        console.expect("Was that pasted?")
        console.type("*")
        console.expect("Entered 2 readings")
        assert clipboard.write("-2002\r\n-4002\r\n-6002\r\n")
        console.inject("-2002\n-4002\n-6002\n")
        console.expect("Entered 3 readings")
        assert clipboard.write("-6001\r\n-8001\r\n")
        console.type("\x16")
        console.expect("Entered 2 readings")

    console.drive(app_on(lab), person)
    values = lab.read(job_id).values
    assert [
        [values.get(f"readings.pressure[{n}].forward.{column}") for n in range(4)]
        for column in ("standard", "indicated")
    ] == [["-2001", "-4001", "-6001", "-8001"], ["-2002", "-4002", "-6002", None]]


def test_an_input_methods_text_survives_the_lock_keys_and_a_cut(console, lab):
    def person():
        console.expect("Search")
        for text, state in (("水泥", NUM_LOCK), ("焦炭", CAPS_LOCK), ("辛烷", SHIFT | NUM_LOCK)):
            console.inject(text, state)
        console.type("\ud840\udc00\udc00\x1b[")
        console.type("B值")
        console.expect("水泥焦炭辛烷\U00020000值")

    console.drive(app_on(lab), person)


def test_a_break_ends_the_app_and_rescues_what_is_unsaved(console, lab, fieldcal, monkeypatch):
    """Ctrl+Break takes the way that closing the window does, and a program can send it."""
    job_id = cases.add(lab, "cement-sieve-routine", without="readings.pressure").job.id

    def person():
        console.expect(job_id)
        console.type("\n-2000\n")
        console.expect("Forward gauge")
        assert ctypes.windll.kernel32.GenerateConsoleCtrlEvent(1, 0)
        console.until(lambda: "\x1b[?1049l" in console.written)

    with monkeypatch.context() as patch, pytest.raises(Exception, match="Not everything"):
        patch.setattr(JobFile, "save", lambda file: False)
        console.drive(app_on(lab), person)
    assert fieldcal("job", "list")[0] == 0
    assert lab.read(job_id).values["readings.pressure[0].forward.standard"] == "-2000"
