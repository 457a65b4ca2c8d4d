"""The installed specifications."""

from functools import cache
from typing import TYPE_CHECKING

from procedures.errors import BadInput
from procedures.plan import Procedure
from procedures.text import Text, excerpt

if TYPE_CHECKING:
    from procedures.validation.examples import Worked


@cache
def installed() -> dict[str, Procedure]:
    from procedures.specs import BUILT_IN

    return {procedure.id: procedure for procedure in BUILT_IN}


def find(name: str) -> Procedure:
    if procedure := installed().get(name):
        return procedure
    raise BadInput(
        Text(
            "未安装校准规范“{name}”。已安装：{known}。",
            "The procedure '{name}' is not installed. Installed: {known}.",
        ).format(name=excerpt(name), known=", ".join(installed()))
    )


def worked() -> tuple["Worked", ...]:
    """The specifications' worked examples. Only a validation pays for loading them."""
    from procedures.specs.worked import WORKED

    return WORKED
