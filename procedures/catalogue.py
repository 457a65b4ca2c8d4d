"""The installed specifications: the four that are built in, and a lab's own."""

import re
from collections.abc import Container
from dataclasses import replace
from functools import cache

from procedures.common.errors import BadInput, FieldcalError
from procedures.common.text import Text, excerpt
from procedures.model.faults import BadDeclaration
from procedures.model.procedure import Procedure
from procedures.sheets import reader
from procedures.sheets.shape import shape_of

ENTRY_POINTS = "fieldcal.procedures"


@cache
def _discovered() -> tuple[dict[str, Procedure], list[Text]]:
    from importlib.metadata import entry_points

    from procedures.specs import BUILT_IN

    found, problems = {procedure.id: procedure for procedure in BUILT_IN}, []
    for point in sorted(entry_points(group=ENTRY_POINTS), key=lambda point: point.name):
        try:
            procedure = _checked(point.load(), found)
            version = procedure.version or (point.dist.version if point.dist else "")
            found[procedure.id] = replace(procedure, version=str(version))
        except Exception as error:  # A lab's own module must not stop the other specifications.
            broken = Text(
                "校准规范 {name} 未能加载：{why}", "The specification {name} did not load: {why}"
            )
            why = error.text if isinstance(error, FieldcalError) else repr(error)
            problems.append(broken.format(name=point.value, why=why))
    return found, problems


def _checked(procedure: object, taken: Container[str]) -> Procedure:
    if not isinstance(procedure, Procedure):
        raise BadDeclaration(
            Text("入口点应指向一个 Procedure", "its entry point names no Procedure")
        )
    # The id names files, and must never put other formulas behind existing jobs.
    if procedure.id in taken or not re.fullmatch("[a-z0-9][a-z0-9-]*", procedure.id):
        raise BadDeclaration(
            Text(
                "id {id} 已被占用，或不像 drying-oven 那样只含小写字母、数字和 -",
                "the id {id} is taken, or is not like 'drying-oven'",
            ).format(id=repr(procedure.id))
        )
    shape_of(procedure)  # This builds a plan, which checks it.
    return procedure


def installed() -> dict[str, Procedure]:
    return _discovered()[0]


def problems() -> list[Text]:
    return _discovered()[1]


def find(name: str) -> Procedure:
    if procedure := installed().get(name):
        return procedure
    absent = Text(
        "未安装校准规范“{name}”。已安装：{known}。",
        "The procedure '{name}' is not installed. Installed: {known}.",
    ).format(name=excerpt(name), known=", ".join(installed()))
    raise BadInput(Text("\n", "\n").join([absent, *problems()]))


def read_sheet(data: bytes) -> tuple[Procedure, dict[str, str]]:
    """A job sheet of any installed specification."""
    return reader.read(data, find)
