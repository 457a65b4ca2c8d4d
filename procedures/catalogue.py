"""The installed specifications."""

from functools import cache

from procedures.errors import BadInput
from procedures.plan import Procedure
from procedures.text import Text, excerpt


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
