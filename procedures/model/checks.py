"""Mistakes in a declaration that would lose a value or print a wrong one.

These run whenever a plan is built. Those that show only in a result are in `results`.
"""

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from types import UnionType

from procedures.common.text import COLON, Text
from procedures.common.units import unit_spelt
from procedures.model import closures
from procedures.model.cells import Cell
from procedures.model.plan import Plan, Specification
from procedures.model.results import Item, Reference, UncertaintyOf
from procedures.model.standards import Standard, standards_of
from procedures.model.steps import FixedStep, Slot, Span, Step, Table

_PLAIN = (Cell, str, Text, Span, int)


def mistakes(plan: Plan) -> Iterator[Text]:
    items = [item for step in plan.steps for item in step.items]
    keys = {item.key for item in items}
    yield from _repeated_names(plan, items)
    for standard in plan.standards:
        place = Text("标准器 {role}", "standard {role}").format(role=repr(standard.role))
        yield from (place + COLON + why for why in _standard(standard))
    for step in plan.steps:
        yield from (step_named(step) + COLON + why for why in _step(step, keys))
    for number, table in enumerate(plan.certificate, 1):
        place = Text("证书的第 {n} 张表", "table {n} of the certificate").format(n=number)
        yield from (place + COLON + why for why in (*_table(table, keys), *_units(table)))
    for item in items:
        yield from (result_named(item) + COLON + why for why in _item(item))
    yield from omissions([step for step in plan.steps if step.strict], plan.certificate)
    yield from mixed_units(plan.cells.values(), items, in_use=True)


def in_specification(one: Specification) -> Iterator[Text]:
    """These come first, since no plan can be begun with them."""
    match one.temperature:
        case (int() | float() as low, int() | float() as high) if low <= high:
            pass
        case _:
            yield Text("temperature 应为（下限, 上限）", "temperature must be (lowest, highest)")
    kinds: dict[str, type | UnionType] = {
        "instrument": Text,
        "title": Text,
        "code": str,
        "humidity": int | float,
    }
    for name, kind in kinds.items():
        if not isinstance(getattr(one, name), kind):
            wrong = Text("{name} 的类型应为 {kind}", "{name} must be of the type {kind}")
            yield wrong.format(name=name, kind=getattr(kind, "__name__", kind))


def step_named(step: Step) -> Text:
    return Text("步骤 {key}", "step {key}").format(key=repr(step.key))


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


def _standard(standard: Standard) -> Iterator[Text]:
    try:
        sound = all(isinstance(reason, Text | str) for reason in standard.shortcomings())
    except TypeError:
        sound = False
    if not sound:
        yield Text(
            "每项检查都应像 covers(0, 10) 那样逐个给出，并返回 Text 或 None",
            "give each check by itself, like covers(0, 10); it must return a Text or None",
        )


def _step(step: Step, keys: Container[str]) -> Iterator[Text]:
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
    elif step.table and (absent := _not_in([step.table], step.cells)):
        hidden = Text("表中没有 {x}，无法输入", "its table lacks {x}, which cannot be typed")
        yield hidden.format(x=repr(absent.path))
    for table in filter(None, (step.table, *step.record)):
        yield from _table(table, keys)


def _table(table: Table, keys: Container[str]) -> Iterator[Text]:
    if not (table.rows and table.columns):
        yield Text("表格为空", "the table is empty")
    for number, row in enumerate(table.rows, 1):
        if why := _row(row, len(table.columns), keys):
            yield Text("第 {n} 行", "row {n} ").format(n=number) + why
            return


def _row(row: Sequence[Slot], columns: int, keys: Container[str]) -> Text | None:
    if len(row) != columns:
        ragged = Text("有 {n} 格，表头却有 {m} 列", "has {n} entries under {m} headings")
        return ragged.format(n=len(row), m=columns)
    for slot in row:
        if isinstance(slot, _PLAIN):
            continue
        if not isinstance(slot, Item | UncertaintyOf):
            return Text(
                "有一个 {kind}；表格只能放单元格、结果和文字",
                "holds a {kind}; a table takes cells, results and words",
            ).format(kind=type(slot).__name__)
        item = slot.item if isinstance(slot, UncertaintyOf) else slot
        if item.key not in keys:
            return Text(
                "的结果 {key} 不在任何步骤的 items 中，不会被计算",
                "shows the result {key}, which is in no step's items and so is never computed",
            ).format(key=repr(item.key))
    return None


def _units(table: Table) -> Iterator[Text]:
    """A result under a table's unit must be in it, or have its own in a heading or its row."""
    for row in table.rows if table.unit else ():
        for heading, slot in zip(table.columns, row, strict=False):
            if isinstance(slot, Item) and slot.unit and not _same_unit(slot.unit, table.unit):
                beside = [words for words in row if isinstance(words, Text | str)]
                if slot.unit not in repr((heading, beside)):
                    yield Text(
                        "{what} 的单位是 {own}，却印在单位为 {unit} 的表中；请在表头写明",
                        "{what} is in {own}, but is printed under the unit {unit}; "
                        "put its own in its heading",
                    ).format(what=result_named(slot), own=slot.unit, unit=table.unit)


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
    for name in closures.reassigned(item.variables)[:1]:
        yield Text(
            "它用到的变量 {name} 此后又被赋值（如在循环中）；请把这部分写成单独的函数",
            "it uses {name}, which is assigned again later, as in a loop; "
            "move that part into a function of its own",
        ).format(name=name)


def omissions(steps: Sequence[Step], certificate: Sequence[Table]) -> Iterator[Text]:
    """Readings that the record would lack, and results that the certificate would."""
    printed = [slot for table in certificate for row in table.rows for slot in row]
    results = {slot.key for slot in printed if isinstance(slot, Item)}
    with_u = {
        i.key for s in printed if isinstance(s, UncertaintyOf) for i in (s.item, s.other) if i
    }
    for step in steps:
        if step.record and (absent := _not_in(step.record, step.cells)):
            lost = Text("原始记录的表中没有 {x}", "the record's tables lack {x}")
            yield step_named(step) + COLON + lost.format(x=repr(absent.path))
        for item in step.items if step.begun or step.missing else ():
            if item.key not in results and not item.record_only:
                yield result_named(item) + Text(
                    " 不在证书上；若只需记入原始记录，请给出 record_only=True",
                    " is not on the certificate; if that is meant, give record_only=True",
                )
            elif item.cmc and item.key in results - with_u:
                yield result_named(item) + Text(" 在证书上没有 U", " has no U on the certificate")


def _not_in(tables: Sequence[Table], cells: Sequence[Cell]) -> Cell | None:
    shown = {
        slot for table in tables for row in table.rows for slot in row if isinstance(slot, Cell)
    }
    return next((cell for cell in cells if cell not in shown), None)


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
