"""`fieldcal validate`: the software validation cases and their report."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from procedures.common.errors import Refused
from procedures.common.text import Text
from procedures.validation import suite
from storage.reports.pdf.validation import save
from tui.commands.options import context, option


def validate(
    ctx: typer.Context,
    out: Annotated[
        Path,
        option(
            text=Text(
                "存放报告的文件夹，默认为当前文件夹。", "The report's folder; by default, this one."
            )
        ),
    ] = Path(),
) -> None:
    here, validation = context(ctx), suite.run()
    differs = Text(
        "{n} {case}：预期 {expected}，实得 {obtained}",
        "{n} {case}: expected {expected}, obtained {obtained}",
    )
    # These come first, so that they are seen even if the report cannot be saved.
    for outcome in validation.failed:
        expected, obtained = (t.replace("\n", " ") for t in (outcome.expected, outcome.obtained))
        here.warn(
            differs.format(
                n=outcome.number, case=outcome.label, expected=expected, obtained=obtained
            )
        )
    here.say(str(save(validation, out.expanduser().absolute(), datetime.now().astimezone())))
    if validation.failed:
        raise Refused(validation.summary)
    here.say(validation.summary)
