"""The real program in a terminal that blocks, garbles, pastes without brackets or goes away."""

import os
import signal
import sys
import time

import pytest

from tests.support import cases, hurried

if sys.platform == "win32":
    pytest.skip("needs a pseudo-terminal", allow_module_level=True)

from tests.support.terminal import FIELDCAL, Terminal

FIRST, BELOW = (f"readings.pressure[{n}].forward.standard" for n in (0, 1))


@pytest.fixture
def sieve(lab):
    return cases.add(lab, "cement-sieve-routine", without="readings.pressure").job.id


def at_the_grid(lab, prelude=""):
    program = f"{prelude}\nfrom tui.main import main; main()"
    command = (sys.executable, "-c", program) if prelude else (FIELDCAL,)
    terminal = Terminal(*command, "--home", lab.home, "--lang", "en")
    terminal.expect("A1-2026-0001")
    terminal.send("\n")
    terminal.expect("Next")
    return terminal


def test_a_series_takes_every_round_while_nothing_can_be_written(tmp_path):
    home = tmp_path / "home"
    program = "import runpy, termios; termios.tcflow(1, termios.TCOOFF); "
    program += "runpy.run_module('tests.support.hurried', run_name='__main__')"
    with Terminal(sys.executable, "-c", program, home) as terminal:
        deadline = time.monotonic() + 60
        while hurried.readings_of_the_series(home) < 144 and time.monotonic() < deadline:
            assert terminal.read(0.5) == b""
    assert hurried.readings_of_the_series(home) == 144


def test_stray_bytes_a_bare_paste_and_kitty_keys(lab, sieve):
    with at_the_grid(lab) as terminal:
        os.write(terminal.fd, b"\xff\xfe")
        terminal.expect("garbled")
        terminal.send("\x03")
        terminal.expect("Ctrl+Q quits")
        terminal.send("-2000\n-4005\n")
        terminal.expect("Was that pasted?")
        terminal.send("*")
        terminal.expect("Entered 2 readings")
        terminal.send("\x1b[27u")
        terminal.expect("Search")
        terminal.send("\x1b[113;5u")
        assert terminal.ended() == 0
        assert b"\x1b[?1049l" in terminal.written and b"\x1b[>" not in terminal.written
    values = lab.read(sieve).values
    assert (values[FIRST], values[BELOW]) == ("-2000", "-4005")


def test_an_app_that_fails_says_so_calmly_and_exits_with_1(lab, sieve):
    with at_the_grid(lab, "from tui.desk import Desk; Desk.paste = None") as terminal:
        terminal.send("\x1b[200~1\x1b[201~")
        assert terminal.ended() == 1
        assert "unexpected problem" in terminal.text and b"Traceback" not in terminal.written


def test_closing_the_window_rescues_what_could_not_be_saved(lab, sieve, fieldcal):
    prelude = "from storage.jobs.jobfile import JobFile; JobFile.save = lambda file: False"
    with at_the_grid(lab, prelude) as terminal:
        terminal.send("-2000\n")
        terminal.expect("Forward gauge")
        assert FIRST not in lab.read(sieve).values
        terminal.hang_up()
        terminal.process.send_signal(signal.SIGHUP)
        assert terminal.process.wait(20) == 1
    assert fieldcal("job", "list")[0] == 0
    assert lab.read(sieve).values[FIRST] == "-2000"
