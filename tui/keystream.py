"""What a terminal sends, cut into whole keys and pastes, however it was cut on the way."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

ESC = "\x1b"
_UNDECODED = "\ufffd"
_PASTE_BEGINS, _PASTE_ENDS = "\x1b[200~", "\x1b[201~"
_SEQUENCE = re.compile(
    r"""\x1b(?:
        \[M... | \[\[[A-E]                  # An old mouse report; the Linux console's F keys
      | \[(?![M\[])[0-?]*\$?[@-~] | O[@-~]  # Most keys and reports
      | [\]P_][^\x07\x1b]*(?:\x07|\x1b\\)   # A reply that holds text
      | \x7f                                # Alt+Backspace
    )""",
    re.VERBOSE | re.DOTALL,
)
_UNFINISHED = re.compile(r"\x1b(?:\[M.{0,2}|\[\[|\[[0-?]*\$?|O)", re.DOTALL)
_ALT_LETTER = re.compile(r"\x1b[a-zA-NP-Z]")
# From the Enter after a value that has lost a byte: nobody has had the chance to look at it.
_UNSEEN = re.compile(r"([^\ufffd]\ufffd[^\t\r\n]*).*", re.DOTALL)
_ESC_WAIT = 0.1  # Seconds until a lone ESC is the Esc key.
_PATIENCE = 2.0  # Seconds for the rest of a sequence or a paste.


class Token(NamedTuple):
    kind: Literal["text", "sequence", "paste", "garbled"]
    """`text` is one key for each character. `garbled` stands for what had to be dropped."""
    text: str = ""


class Keystream:
    def __init__(self) -> None:
        self._held = ""
        """The beginning of a sequence or of a paste."""
        self._surely_not_typed = 0
        """How much of that came with its ESC. What came later may be somebody's typing."""
        self._heard = 0.0
        self._escaped = False

    def feed(self, text: str, now: float) -> list[Token]:
        """Take what one read gave, which is nothing if it timed out."""
        if not text:
            return list(self._give_up(now))
        late_tail = self._escaped and now - self._heard < _PATIENCE and text[0] in "[O"
        if late_tail and _SEQUENCE.match(ESC + text) and not self._held:
            self._heard, self._escaped = now, False
            # Its ESC has been obeyed, and may have dropped a half-typed value.
            tokens = self._cut(ESC + text)
            return [Token("garbled") if one.kind == "sequence" else one for one in tokens]
        self._heard, self._escaped = now, False
        if not self._held and _ALT_LETTER.fullmatch(text):
            return [Token("sequence", text)]
        return list(self._cut(text))

    def _give_up(self, now: float) -> Iterator[Token]:
        if not self._held or now - self._heard < (_ESC_WAIT if self._held == ESC else _PATIENCE):
            return
        held, self._held = self._held, ""
        if held == ESC:
            self._escaped = True
            yield Token("text", ESC)
        elif held.startswith(_PASTE_BEGINS):
            yield Token("garbled")
        elif typed := held[self._surely_not_typed :]:
            yield Token("text", typed)

    def _cut(self, fresh: str) -> Iterator[Token]:
        rest, earlier, self._held = self._held + fresh, len(self._held), ""
        while rest:
            if rest.startswith(_PASTE_BEGINS):
                pasted, ended, after = rest[len(_PASTE_BEGINS) :].partition(_PASTE_ENDS)
                if not ended:
                    self._held = rest
                    return
                # What is missing from it may be a minus sign.
                yield Token("garbled") if _UNDECODED in pasted else Token("paste", pasted)
                rest = after
            elif found := _SEQUENCE.match(rest):
                yield Token("sequence", found[0])
                rest = rest[found.end() :]
            elif rest == ESC or _UNFINISHED.fullmatch(rest):
                self._held = rest
                if earlier < 2:
                    self._surely_not_typed = len(rest)
                return
            elif found := _UNFINISHED.match(rest):
                rest = rest[self._surely_not_typed if earlier > 1 else found.end() :]
                yield Token("garbled")
            else:
                end = len(rest) if (next_one := rest.find(ESC, 1)) < 0 else next_one
                if typed := _UNSEEN.sub(r"\1", rest[:end]).replace(_UNDECODED, ""):
                    yield Token("text", typed)
                if len(typed) < end:
                    yield Token("garbled")
                rest = rest[end:]
            earlier = 0
