"""Reading a job sheet."""

import json
import re
from collections.abc import Callable
from typing import Any

from procedures.common.decoding import decode
from procedures.common.errors import BadInput
from procedures.common.fields import Values
from procedures.common.text import Text, excerpt
from procedures.model import adjustment, paths
from procedures.model.consistency import require_consistent
from procedures.model.paths import Section
from procedures.model.procedure import JobPlan, Procedure
from procedures.sheets.shape import MAX_ITEMS, Shape, shape_of

MAX_BYTES = 2_000_000
_MAX_DEPTH = 20
_TOKENS = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)
_REPEATED = object()


def read(data: bytes, find: Callable[[str], Procedure]) -> tuple[Procedure, dict[str, str]]:
    """Read a sheet whole, or refuse it with the place of its first fault."""
    root = _parse(data)
    if not isinstance(root, dict):
        raise BadInput(Text("任务单应为一个 JSON 对象。", "A job sheet is one JSON object."))
    name = root.pop("procedure", None)
    try:
        if not isinstance(name, str):
            raise BadInput(Text("须写明一个校准规范。", "Name one procedure."))
        procedure = find(name.strip())
    except BadInput as error:
        raise error.at("procedure") from None
    found: dict[str, str] = {}
    _collect(root, shape_of(procedure), "", found)
    values = _settled(procedure.plan(found))
    if (before := adjustment.values_as_found(found)) is not None:
        try:
            kept = _settled(procedure.plan(before))
        except BadInput as error:
            raise error.at(Section.ADJUSTMENT) from None
        values = {
            p: text
            for p, text in values.items()
            if not (paths.is_as_found(p) and paths.is_reading(p))
        }
        values |= {paths.as_found(p): text for p, text in kept.items() if paths.is_reading(p)}
    return procedure, values


def _parse(data: bytes) -> Any:
    if len(data) > MAX_BYTES:
        raise BadInput(
            Text("任务单超过 {n} MB 的上限。", "The sheet is over the limit of {n} MB.").format(
                n=MAX_BYTES // 1_000_000
            )
        )
    text = decode(data, in_doubt="gbk").rstrip("\x1a\0")
    try:
        _limit_depth(text)
        # Numbers stay strings, so that they keep their digits and NaN is refused with its path.
        return json.loads(
            text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        raise BadInput(
            Text(
                "第 {line} 行第 {column} 列不是有效的 JSON（{why}）。",
                "Line {line}, column {column} is not valid JSON ({why}).",
            ).format(line=error.lineno, column=error.colno, why=error.msg)
        ) from None


def _limit_depth(text: str) -> None:
    depth = 0
    for token in _TOKENS.finditer(text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if depth > _MAX_DEPTH:
            raise BadInput(
                Text(
                    "第 {line} 行的 JSON 嵌套超过 {n} 层。",
                    "Line {line}: the JSON is nested more than {n} deep.",
                ).format(line=text.count("\n", 0, token.start()) + 1, n=_MAX_DEPTH)
            )


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        found[key] = _REPEATED if key in found else value
    return found


def _collect(node: Any, shape: Shape, path: str, found: dict[str, str]) -> None:
    if node is None or (isinstance(node, str) and not node.strip()):
        return
    if node is _REPEATED:
        raise BadInput(Text("此键出现了两次。", "This key appears twice.")).at(path)
    if shape.kind:
        try:
            if text := shape.kind.from_json(node):
                found[path] = text
        except BadInput as error:
            raise error.at(path) from None
    elif shape.items:
        if not isinstance(node, list) or len(node) > MAX_ITEMS:
            wanted = Text(
                "此处应为列表，最多 {n} 项。", "A list of at most {n} items belongs here."
            )
            raise BadInput(wanted.format(n=MAX_ITEMS)).at(path)
        found[paths.length_of(path)] = str(len(node))
        for index, item in enumerate(node):
            _collect(item, shape.items, f"{path}[{index}]", found)
    elif isinstance(node, dict):
        for key, item in node.items():
            place = f"{path}.{excerpt(key, 80)}".lstrip(".")
            if (child := shape.child(key)) is None:
                unknown = Text("未知的键。此处可用：{keys}。", "Unknown key. Known here: {keys}.")
                raise BadInput(unknown.format(keys=", ".join(shape.keys))).at(place)
            _collect(item, child, place, found)
    else:
        raise BadInput(Text("此处应为 JSON 对象。", "A JSON object belongs here.")).at(path)


def _settled(plan: JobPlan) -> dict[str, str]:
    """Check the values, and keep only the lengths and presets that differ from the usual."""
    require_consistent(plan)
    values: Values = {path: text for path, text in plan.values.items() if not paths.is_length(path)}
    lengths = {path: cell.text for path, cell in plan.cells.items() if paths.is_length(path)}
    return {
        path: text
        for path, text in {**values, **lengths}.items()
        if text is not None
        and not (Section.READINGS.holds(path) and text == plan.cells[path].default)
    }
