"""Mistakes in a declaration that would lose a value or print a wrong one.

These run whenever a plan is built. Those that show only in a result are in `results`.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from types import FunctionType

from procedures.common.text import COLON, Text, excerpt
from procedures.common.units import unit_spelt
from procedures.model.cells import Cell
from procedures.model.plan import Plan
from procedures.model.results import Item, Reference, UncertaintyOf
from procedures.model.standards import standards_of
from procedures.model.steps import FixedStep, Slot, Span, Step, Table

_SLOTS = (Cell, str, Text, Item, UncertaintyOf, Span, int)


def mistakes(plan: Plan) -> Iterator[Text]:
    items = [item for step in plan.steps for item in step.items]
    yield from _repeated_names(plan, items)
    yield from _untranslated(plan, items)
    for step in plan.steps:
        place = Text("步骤 {key}", "step {key}").format(key=repr(step.key))
        yield from (place + COLON + why for why in _step(step, items))
    for number, table in enumerate(plan.certificate, 1):
        place = Text("证书的第 {n} 张表", "table {n} of the certificate").format(n=number)
        yield from (place + COLON + why for why in _table(table, items))
    for item in items:
        yield from (result_named(item) + COLON + why for why in _item(item))
    yield from _same_closures(items)
    yield from mixed_units(plan.cells.values(), items, in_use=True)


def result_named(item: Item) -> Text:
    return Text("结果 {key}", "result {key}").format(key=repr(item.key))


def _repeated_names(plan: Plan, items: Sequence[Item]) -> Iterator[Text]:
    names: dict[Text, Sequence[str]] = {
        Text("两个步骤的 key 都是 {x}", "two steps share the key {x}"): [s.key for s in plan.steps],
        Text("两件标准器的角色都是 {x}", "two standards share the role {x}"): [
            standard.role for standard in plan.standards
        ],
    }
    # A point that is entered twice repeats its results' keys, and is refused as bad input.
    if not plan.errors:
        results = Text("两个结果的 key 都是 {x}", "two results share the key {x}")
        names[results] = [item.key for item in items]
    for message, used in names.items():
        yield from (message.format(x=repr(name)) for name, n in Counter(used).items() if n > 1)
    cells = Text("两个单元格的路径都是 {x}", "two cells share the path {x}")
    yield from (cells.format(x=repr(path)) for path in plan.declared_twice[:3])


def _untranslated(plan: Plan, items: Sequence[Item]) -> Iterator[Text]:
    phrases: list[object] = [plan.procedure.instrument, plan.procedure.title, *plan.statements]
    for labelled in (plan.cells.values(), plan.standards, items):
        phrases += (one.label for one in labelled)
    phrases += (step.title for step in plan.steps)
    for phrase in [phrase for phrase in phrases if not isinstance(phrase, Text)][:3]:
        plain = Text("{x} 应写作 Text(中文, 英文)", "{x} must be a Text(zh, en)")
        yield plain.format(x=excerpt(repr(phrase)))


def _step(step: Step, items: Sequence[Item]) -> Iterator[Text]:
    if step.key in tuple(FixedStep):
        yield Text(
            "这是每个任务都有的页面的 key，请避开 {keys}",
            "this key belongs to a page that every job has; avoid {keys}",
        ).format(keys=", ".join(FixedStep))
    if not step.cells or not all(isinstance(cell, Cell) for cell in (*step.cells, *step.options)):
        yield Text(
            "cells 不能为空；cells 和 options 都应是单层的单元格列表",
            "cells must not be empty, and cells and options must be flat lists of cells",
        )
    elif step.table:
        shown = {slot for row in step.table.rows for slot in row if isinstance(slot, Cell)}
        if absent := next((cell for cell in step.cells if cell not in shown), None):
            hidden = Text("表中没有 {x}，无法输入", "its table lacks {x}, which cannot be typed")
            yield hidden.format(x=repr(absent.path))
    for table in filter(None, (step.table, *step.record)):
        yield from _table(table, items)


def _table(table: Table, items: Sequence[Item]) -> Iterator[Text]:
    if not (table.rows and table.columns):
        yield Text("表格为空", "the table is empty")
    for number, row in enumerate(table.rows, 1):
        if why := _row(row, len(table.columns), items):
            yield Text("第 {n} 行", "row {n} ").format(n=number) + why
            return


def _row(row: Sequence[Slot], columns: int, items: Sequence[Item]) -> Text | None:
    if len(row) != columns:
        ragged = Text("有 {n} 格，表头却有 {m} 列", "has {n} entries under {m} headings")
        return ragged.format(n=len(row), m=columns)
    for slot in row:
        if not isinstance(slot, _SLOTS):
            return Text(
                "有一个 {kind}；表格只能放单元格、结果和文字",
                "holds a {kind}; a table takes cells, results and words",
            ).format(kind=type(slot).__name__)
        item = slot.item if isinstance(slot, UncertaintyOf) else slot
        if isinstance(item, Item) and all(item.key != known.key for known in items):
            return Text(
                "的结果 {key} 不在任何步骤的 items 中，不会被计算",
                "shows the result {key}, which is in no step's items and so is never computed",
            ).format(key=repr(item.key))
    return None


def _item(item: Item) -> Iterator[Text]:
    if not callable(item.compute):
        yield Text(
            "compute 应是函数本身，不要调用它", "compute must be a function, and not its value"
        )
    if not isinstance(item.reference, Reference | None):
        yield Text("reference 应是 Reference", "reference must be a Reference")
    elif item.reference and item.reference.low > item.reference.high:
        yield Text("参考值的下限大于上限", "its reference's lower limit is above the upper")
    if not isinstance(item.cmc, Cell | None):
        yield Text("cmc 应来自 plan.cmc(…)", "cmc must come from plan.cmc(…)")


def _same_closures(items: Sequence[Item]) -> Iterator[Text]:
    """Functions that a loop makes all see its last turn, unless they bind its variables."""
    first: dict[object, Item] = {}
    for item in items:
        if isinstance(compute := item.compute, FunctionType):
            defaults = (*(compute.__defaults__ or ()), *(compute.__kwdefaults__ or {}).values())
            seen = (compute.__code__, *(compute.__closure__ or ()), *defaults)
            twin = first.setdefault(tuple(map(id, seen)), item)
            if twin.compute is not compute and compute.__closure__:
                yield Text(
                    "结果 {a} 和 {b} 都用循环最后一轮的变量计算；请把循环体写成函数",
                    "the results {a} and {b} both compute with the last turn of their loop; "
                    "move the loop's body into a function",
                ).format(a=repr(twin.key), b=repr(item.key))
                return


def mixed_units(cells: Iterable[Cell], items: Sequence[Item], *, in_use: bool) -> Iterator[Text]:
    """Corrections and CMCs are not converted. With `in_use`, only those that have a figure."""
    message = Text("{a} 的单位是 {x}，但{b}的单位是 {y}", "{a} is in {x}, but {b} is in {y}")
    for cell in {cell.quantity: cell for cell in cells}.values():
        for one in standards_of(cell):
            tables = (
                s.corrections if in_use else "corrections" in s.cells for s in (one, *one.replaced)
            )
            if not _same_unit(one.unit, cell.unit) and any(tables):
                whose = Text("其标准器", "its standard")
                yield message.format(a=repr(cell.path), x=cell.unit, b=whose, y=one.unit)
    for item in items:
        cmc = item.cmc
        if (
            isinstance(cmc, Cell)
            and (cmc.text or not in_use)
            and not _same_unit(cmc.unit, item.unit)
        ):
            whose = Text("其 cmc ", "its cmc")
            yield message.format(a=result_named(item), x=item.unit, b=whose, y=cmc.unit)


def _same_unit(one: str, other: str) -> bool:
    return one == other or (unit_spelt(one, "typed") or one) == unit_spelt(other, "typed")
