"""From what a terminal sends to what the app hears. The sequences are xterm's and kitty's."""

import pytest
from textual import events

from tui import clipboard, workarounds
from tui.keystream import Keystream, Token

SEQUENCES = {
    "\x1b[B": "down",
    "\x1bOB": "down",
    "\x1b[6~": "pagedown",
    "\x1b[1;5D": "ctrl+left",
    "\x1bOQ": "f2",
    "\x1b[27u": "escape",
    "\x1b[113;5u": "ctrl+q",
    "\x1b[57414u": "enter",
    "\x1b[57404u": "5",
    "\x1b[45u": "-",
    "\x1b[46;129u": ".",
}
STRAY = [
    "\x1b[?1;2c",
    "\x1b[99~",
    "\x1b[0n",
    "\x1b[1;1:3A",
    "\x1b[99999999u",
    "\x1b[?64;1;2;6;9;15;16;17;18;21;22;28;29c",
    "\x1b]11;rgb:1e1e/1e1e/1e1e\x07",
    "\x1bP>|xterm(388)\x1b\\",
    "\x1b[M #!",
    "\x1b[O",
]


@pytest.fixture
def heard(monkeypatch):
    """Each piece is one read, and a number is a silence of so many seconds."""
    monkeypatch.setattr(clipboard, "read", lambda: "")

    def hear(*pieces):
        waiting, now = list(pieces), [0.0]
        monkeypatch.setattr(workarounds, "monotonic", lambda: now[0])

        def read(timeout):
            piece = waiting.pop(0) if waiting else ""
            now[0] += 0 if isinstance(piece, str) else piece
            return piece if isinstance(piece, str) else ""

        return [
            (type(one).__name__, one.text) if isinstance(one, events.Paste) else name(one)
            for one in workarounds.messages(read, lambda: not waiting)
        ]

    def name(event):
        return event.character if event.is_printable else event.key

    return hear


@pytest.mark.parametrize(("sequence", "key"), SEQUENCES.items())
def test_a_key_is_the_same_wherever_it_is_cut(heard, sequence, key):
    assert heard("1" + sequence + "2") == ["1", key, "2"]
    assert heard(*sequence) == [key]
    for n in range(2, len(sequence)):
        assert heard(sequence[:n], 1.5, sequence[n:] + "2") == [key, "2"]


def test_a_tail_that_comes_after_its_esc_was_given_up_is_not_typed(heard):
    assert heard("\x1b", 0.05, "[B") == ["down"]
    assert heard("\x1b", 0.5, "[B") == ["escape", "garbled"]
    assert heard("\x1b", 0.5, "[", "B") == ["escape", "[", "B"]


@pytest.mark.parametrize("sequence", STRAY)
def test_a_sequence_that_is_no_key_is_dropped_whole(heard, sequence):
    assert heard("1" + sequence + "2", 5) == ["1", "2"]


def test_typing_after_half_a_sequence_is_kept(heard):
    assert heard("\x1b[1;", "1", "2", ".", "5") == ["garbled", "1", "2", ".", "5"]
    assert heard("\x1b[", "1", "2", 5) == ["1", "2"]
    assert heard("\x1b[1;\r") == ["garbled", "enter"]


def test_esc_in_a_burst_is_esc_and_alt_with_a_letter_is_nothing(heard):
    assert heard("\x1b12") == ["escape", "1", "2"]
    assert heard("\x1b\x1b[B") == ["escape", "down"]
    assert heard("\x1b", "x") == ["escape", "x"]
    assert heard("\x1bx", 5) == []


def test_a_paste_is_whole_or_not_at_all(heard):
    whole = "\x1b[200~-6.1\r\x1b[B5\x1b[201~"
    for n in range(2, len(whole)):
        assert heard(whole[:n], 1, whole[n:] + "7") == [("Paste", "-6.1\r\x1b[B5"), "7"]
    assert heard("\x1b[200~\ufffd6.1\x1b[201~") == ["garbled"]
    assert heard("\x1b[200~6.", 5, "7") == ["garbled", "7"]


def test_undecoded_bytes_are_dropped_and_told():
    assert Keystream().feed("1\ufffd2", 0) == [Token("text", "12"), Token("garbled")]


def test_a_value_that_has_lost_a_byte_is_not_entered_unseen(heard):
    assert heard("2\ufffd6\r27\r") == ["2", "6", "garbled"]
    assert heard("\ufffd6\r") == ["6", "enter", "garbled"]


def test_values_that_come_together_are_a_paste_if_the_clipboard_holds_them(heard, monkeypatch):
    assert heard("\x1b[I1.5\r2.5\r") == [("AtOnce", "1.5\r2.5\r")]
    assert heard("1.5\r") == ["1", ".", "5", "enter"]
    assert heard("1\r2\x7f") == ["1", "enter", "2", "backspace"]
    assert heard("20.01\r" * 9, "20.02\r") == [("AtOnce", "20.01\r" * 9 + "20.02\r")]
    assert heard("\x16") == ["ctrl+v"]

    monkeypatch.setattr(clipboard, "read", lambda: "1.5\r\n2.5\r\n")
    assert heard("1.5\r2.5\r") == [("Paste", "1.5\r2.5\r")]
    assert heard("1.5\r2.6\r") == [("AtOnce", "1.5\r2.6\r")]
    assert heard("\x16") == [("Paste", "1.5\r\n2.5\r\n")]
