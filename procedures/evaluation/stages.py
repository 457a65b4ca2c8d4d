"""The stages of an adjusted job: as found, as left, and measured once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from procedures.common.text import Text, Words
from procedures.evaluation.evaluation import AS_FOUND, AS_LEFT, Evaluation
from procedures.model.results import Item, Result
from procedures.model.steps import Slot, Step, Table

ONCE = Text("只测量一次的项目", "Measured once")


@dataclass(frozen=True)
class Stage:
    name: Words
    """Empty for a job without an adjustment, which has one stage."""
    evaluation: Evaluation
    steps: Sequence[Step]

    @property
    def results(self) -> list[tuple[Item, Result]]:
        known = self.evaluation.results
        items = (item for step in self.steps for item in step.items)
        return [(item, known[item.key]) for item in items if item.key in known]

    @property
    def tables(self) -> list[Table]:
        """The certificate's tables, less the rows of other stages."""
        tables = self.evaluation.plan.certificate
        if not self.name or self.evaluation.outdated:
            return tables
        own = {item for step in self.steps for item in step.items}
        kept = (replace(t, rows=_rows(t, own, self.name == AS_LEFT)) for t in tables)
        return [table for table in kept if table.rows]


def _rows(table: Table, own: set[Item], keep: bool) -> list[Sequence[Slot]]:
    """A row without a result goes with the one above, or at the top with the one below."""
    holds = [[slot for slot in row if isinstance(slot, Item)] for row in table.rows]
    keep = next((not own.isdisjoint(items) for items in holds if items), keep)
    rows = []
    for row, items in zip(table.rows, holds, strict=True):
        keep = not own.isdisjoint(items) if items else keep
        rows += [row] if keep else []
    return rows


def stages(now: Evaluation) -> list[Stage]:
    plan, before = now.plan, now.before
    if before is None or not (now.repeated or now.outdated):
        return [Stage("", now, plan.steps)]
    found = Stage(AS_FOUND, before, now.repeated)
    if now.outdated:
        return [found, Stage(AS_LEFT, now, plan.steps)]
    repeated = {step.key for step in now.repeated}
    left = Stage(AS_LEFT, now, [step for step in plan.steps if step.key in repeated])
    others = [step for step in plan.steps if step.key not in repeated and not plan.skipped(step)]
    once = Stage(ONCE, now, [step for step in others if step.items and step.measured])
    return [found, left, once] if once.steps else [found, left]
