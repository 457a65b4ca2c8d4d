"""Which channel measures at which position."""

from collections.abc import Callable, Mapping, Sequence

from procedures.cells import Cell, Changes
from procedures.errors import BadInput
from procedures.kinds import Kind
from procedures.metrology.numbers import narrow
from procedures.text import Text, Words
from tui.desk import Desk
from tui.screens.form import Form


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
    known: Mapping[str, str],
    done: Callable[[dict[str, str]], object],
) -> None:
    """Propose what is known, then like names, then the channels in order; a person confirms."""
    positions = [cell.channel for cell in cells]
    proposed = {p: name for p in positions if (name := known.get(p, p)) in channels}
    spare = (name for name in channels if name not in proposed.values())
    proposed |= dict(zip([p for p in positions if p not in proposed], spare, strict=False))
    kind = _Channel(channels)
    fields = [
        Cell(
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


def recorded(cells: Sequence[Cell], wiring: Mapping[str, str]) -> Changes:
    """The job keeps the wiring, since a scanner's corrections follow its channels."""
    quantity = cells[0].quantity
    if not (cells[0].channel and quantity and quantity.standards):
        return {}
    target = quantity.standards[0].cells["channel_map"]
    used = {cell.channel: wiring[cell.channel] for cell in cells}
    if all(position == channel for position, channel in used.items()):
        return {target.path: None}
    return {target.path: target.kind.from_json(used)}
