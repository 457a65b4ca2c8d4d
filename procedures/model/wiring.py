"""Which of a scanner's channels measures at which position."""

import re
from collections.abc import Mapping, Sequence

from procedures.common.fields import Changes
from procedures.model.cells import Cell
from procedures.model.standards import Standard, standards_of


def recorded(cells: Sequence[Cell], wiring: Mapping[str, str]) -> Changes:
    """The job keeps the wiring, since a scanner's corrections follow its channels."""
    scanners = standards_of(cells[0])
    if not (cells[0].channel and scanners):
        return {}
    target = scanners[0].cells["channel_map"]
    used = {cell.channel: wiring[cell.channel] for cell in cells}
    if all(position == channel for position, channel in used.items()):
        return {target.path: None}
    return {target.path: target.kind.from_json(used)}


def is_complete(cells: Sequence[Cell], wiring: Mapping[str, str | None]) -> bool:
    """Whether each position has a channel of its own. What is remembered may mix two set-ups."""
    channels = [wiring.get(cell.channel) for cell in cells if cell.channel]
    return None not in channels and len(set(channels)) == len(channels)


def positions(scanner: Standard) -> list[Cell]:
    return list({cell.channel: cell for cell in scanner.readings or ()}.values())


def can_match(scanner: Standard) -> bool:
    """Whether its certificate lists a channel for every position."""
    return scanner.by_channel and 0 < len(positions(scanner)) <= len(scanner.corrections)


def unmatched(scanner: Standard) -> bool:
    return any(scanner.correction(cell) is None for cell in positions(scanner))


def proposed(
    cells: Sequence[Cell], channels: Sequence[str], known: Mapping[str, str]
) -> dict[str, str]:
    """What is known comes first, then like names, then the remaining channels in order."""
    places = [cell.channel for cell in cells]
    found = {p: name for p in places if (name := known.get(p, p)) in channels}
    found = {p: name for name, p in {name: p for p, name in found.items()}.items()}
    spare = (name for name in channels if name not in found.values())
    return found | dict(zip([p for p in places if p not in found], spare, strict=False))


def by_name(cells: Sequence[Cell], channels: Sequence[str]) -> dict[str, str]:
    """The positions that just one channel is named after, as `测点A` and `a 温度` are."""
    found = {}
    for place in (cell.channel for cell in cells):
        alone = re.compile(rf"(?<![a-z0-9]){re.escape(place)}(?![a-z0-9])", re.IGNORECASE)
        named = [place] if place in channels else list(filter(alone.search, channels))
        if len(named) == 1:
            found[place] = named[0]
    return found
