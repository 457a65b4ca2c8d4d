"""`fieldcal doctor`: the findings of `tui.diagnosis`, for people or for scripts."""

import typer

from procedures.common.text import Text, Words, say
from tui.commands.options import Json, context
from tui.diagnosis import findings

_LEVELS = {
    "ok": Text("正常", "ok"),
    "advice": Text("建议", "advice"),
    "fault": Text("故障", "FAULT"),
}


def doctor(ctx: typer.Context, as_json: Json = False) -> None:
    here = context(ctx)
    found = findings(here.location)
    if as_json:
        here.json(
            [
                {"subject": subject.en.lower(), "level": level, "message": say(text, here.language)}
                for subject, level, text in found
            ]
        )
    else:
        rows: list[tuple[Words, Words, Words]] = []
        for subject, level, text in found:
            first, *rest = say(text, here.language).splitlines()
            rows += [(subject, _LEVELS[level], first), *(("", "", line) for line in rest)]
        here.table(rows)
    if any(finding.level == "fault" for finding in found):
        raise typer.Exit(1)
