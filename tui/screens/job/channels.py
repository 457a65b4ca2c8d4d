"""The dialogs that ask which channel is at which position."""

import re
from collections.abc import Callable, Mapping, Sequence

from procedures.common.errors import BadInput
from procedures.common.fields import Field
from procedures.common.kinds import Kind
from procedures.common.numbers import narrow
from procedures.common.pairs import pairs_of
from procedures.common.text import Text, Words
from procedures.model import wiring
from procedures.model.cells import Cell
from procedures.model.standards import Standard
from storage.jobs.jobfile import JobFile
from storage.lab import bindings
from tui.desk import Desk
from tui.screens.job.entry import enter
from tui.toolkit.form import Form


class _Channel(Kind):
    def __init__(self, channels: Sequence[str]) -> None:
        self._channels = channels

    def parse(self, text: str) -> str:
        wanted = narrow(text).strip().casefold()
        same = [name for name in self._channels if narrow(name).casefold() == wanted]
        ending = [name for name in self._channels if name.casefold().endswith(wanted)]
        if len(same or ending) != 1:
            raise BadInput(
                Text("请从这些通道中选一个：", "Name one of these channels: ") + self.hint()
            )
        return (same or ending)[0]

    def hint(self) -> Words:
        return "  ".join(self._channels)


def ask_wiring(
    desk: Desk,
    cells: Sequence[Cell],
    channels: Sequence[str],
    proposed: Mapping[str, str],
    done: Callable[[dict[str, str]], object],
) -> None:
    """Have a person confirm or name the channel at each position."""
    kind = _Channel(channels)
    fields = [
        Field(
            c.channel,
            Text("测点 ", "Position ") + (c.channel or c.unit),
            kind,
            proposed.get(c.channel),
        )
        for c in cells
    ]

    def check(values: Mapping[str, str]) -> None:
        if len(set(values.values())) < len(values):
            raise BadInput(
                Text("一个通道只能对应一个测点。", "A channel can be at one position only.")
            )
        done(dict(values))

    lead = Text(
        "核对每个测点所接的通道，按 PgDn 完成。",
        "Check the channel at each position. PgDn finishes.",
    )
    desk.show(Form(desk, Text("测点与通道", "Positions and channels"), fields, check, lead))


def match_corrections(
    desk: Desk, file: JobFile, scanner: Standard, then: Callable[[], None]
) -> None:
    """Ask which of the channels in its certificate is at each position."""
    cells, channels = wiring.positions(scanner), list(scanner.corrections)
    known = bindings.wiring(desk.workspace, bindings.key_of(cells[0]) or "")
    known |= pairs_of(scanner.text("channel_map"))
    # A port or a file may call the certificate's channel 1 `101` or `CH01`.
    numbered = {_number(name): name for name in channels}
    known = {
        p: name if name in channels else numbered.get(_number(name), "")
        for p, name in known.items()
    }

    def done(chosen: dict[str, str]) -> None:
        enter(desk, file, wiring.recorded(cells, chosen), {"kind": "keyboard"}, then)

    ask_wiring(desk, cells, channels, wiring.proposed(cells, channels, known), done)


def _number(channel: str) -> str:
    return match[1].lstrip("0") if (match := re.search(r"(\d\d?)$", channel)) else channel
