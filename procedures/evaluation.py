"""From a job's values to its results and findings."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from procedures import adjustment
from procedures.cells import Cell, Missing, Need, Uncomputable, Values
from procedures.findings import Finding, departure
from procedures.plan import Procedure
from procedures.results import Item, Result, report
from procedures.slips import suspects
from procedures.steps import Plot, Step
from procedures.text import COLON, COMMA, SEMICOLON, Language, Text, say
from procedures.timing import Timetable, timetable

Frozen = Mapping[str, Any]
"""Results as a signature keeps them."""

AS_FOUND = Text("调整前", "Before adjustment")
AS_LEFT = Text("调整后", "After adjustment")


class Evaluation:
    """Everything is worked out on first use. Given `frozen` results, it shows those instead."""

    def __init__(self, procedure: Procedure, values: Values, frozen: Frozen | None = None) -> None:
        self.plan = procedure.plan(values)
        self._frozen = frozen

    @cached_property
    def before(self) -> "Evaluation | None":
        """The instrument as found, if it was adjusted."""
        values = adjustment.as_found(self.plan.values)
        if values is None:
            return None
        frozen = {"results": self._frozen["before"]} if self._frozen else None
        return Evaluation(self.plan.procedure, values, frozen)

    @cached_property
    def repeated(self) -> list[Step]:
        """The steps, as found, that were measured again after an adjustment."""
        steps = self.before.plan.steps if self.before else []
        return [step for step in steps if step.items and step.measured]

    @cached_property
    def as_found_cells(self) -> list[Cell]:
        """The readings from before an adjustment, under their own paths, to be corrected."""
        cells = (cell for step in self.repeated for cell in step.cells)
        return [replace(cell, path=f"{adjustment.PREFIX}.{cell.path}") for cell in cells]

    @cached_property
    def _outcomes(self) -> dict[Item, Result | Text]:
        plan = self.plan
        digits, upward = int(plan.digits.value), plan.rounding.text == "up"
        outcomes: dict[Item, Result | Text] = {}
        for item in plan.items:
            try:
                outcomes[item] = report(item, digits=digits, upward=upward)
            except Missing:
                continue
            except Uncomputable as error:
                outcomes[item] = error.text
            except ZeroDivisionError:
                outcomes[item] = Text(
                    "计算中除数为零，请检查读数。", "It divides by zero; check the readings."
                )
        return outcomes

    @cached_property
    def results(self) -> dict[str, Result]:
        if self._frozen is not None:
            return {key: Result.thaw(data) for key, data in self._frozen["results"].items()}
        return {item.key: out for item, out in self._outcomes.items() if isinstance(out, Result)}

    def freeze(self) -> dict[str, Any]:
        return {
            "results": {key: result.freeze() for key, result in self.results.items()},
            "before": self.before.freeze()["results"] if self.before else {},
        }

    def plot(self, step: Step) -> Plot | None:
        try:
            return step.plot() if step.plot else None
        except (Missing, Uncomputable):
            return None

    @property
    def timetables(self) -> list[Timetable]:
        plan = self.plan
        tables = (timetable(step, plan.values) for step in plan.steps if not plan.skipped(step))
        return [table for table in tables if table]

    @property
    def notes(self) -> list[Text]:
        """What the record says about waits."""
        return [note for table in self.timetables for note in table.notes()]

    def gaps(self, *, signing: bool = True) -> list[Finding]:
        """What is still missing, one finding for each step or standard."""
        plan = self.plan
        groups = [(step.title, step.cells) for step in (plan.identity, plan.environment)]
        groups[1:1] = [(std.label, list(std.cells.values())) for std in plan.standards]
        groups += [(s.title, [*s.options, *s.cells]) for s in plan.steps if not plan.skipped(s)]
        needs = (Need.REQUIRED, Need.TO_SIGN) if signing else (Need.REQUIRED,)
        gaps = [
            _gap(title, missing)
            for title, cells in groups
            if (missing := [cell for cell in cells if cell.text is None and cell.need in needs])
        ]
        gaps += self._uncomputable()
        if before := self.before:
            begun = [step for step in before.plan.steps if step.measured and step.missing]
            gaps += map(
                _as_found, (*(_gap(s.title, s.missing) for s in begun), *before._uncomputable())
            )
        return gaps or list(self._stranded())

    def _uncomputable(self) -> Iterator[Finding]:
        for step in self.plan.steps:
            for item in step.items:
                if isinstance(why := self._outcomes.get(item), Text):
                    yield Finding("incomplete", item.label + COLON + why, step.cells[0].path)

    def _stranded(self) -> Iterator[Finding]:
        """Results whose own readings are in, but which need a value from a skipped step."""
        why = Text("需要已跳过步骤中的数值。", "It needs a value from a skipped step.")
        for step in self.plan.steps:
            if step.complete and not self.plan.skipped(step):
                for item in step.items:
                    if item not in self._outcomes:
                        yield Finding("incomplete", item.label + COLON + why, step.cells[0].path)

    @cached_property
    def findings(self) -> list[Finding]:
        found = [
            *self.gaps(signing=False),
            *self._standards(),
            *self._departures(),
            *self._doubts(),
        ]
        earlier = self.before._suspects() if self.before else ()
        return found + [_as_found(one) for one in earlier if one.path.startswith("readings.")]

    @property
    def departures(self) -> list[tuple[Finding, str]]:
        """Each departure from the specification, with its reason if one has been given."""
        found = [finding for finding in self.findings if finding.departure]
        return [(finding, self.plan.values.get(finding.departure, "")) for finding in found]

    def _standards(self) -> Iterator[Finding]:
        day = self.plan.text("date")
        for n, standard in enumerate(self.plan.standards):
            name = standard.label + f" {standard.text('serial')}".rstrip() + COLON
            place = standard.cells["name"].path
            if day and (reason := standard.out_of_date(day)):
                yield Finding("standard-expired", name + reason, place)
            if reasons := standard.shortcomings():
                key = f"standard-{standard.kind}" + (f"-{n}" if "[" in standard.role else "")
                yield departure(key, name + SEMICOLON.join(reasons), place, "standard-unsuitable")

    def _departures(self) -> Iterator[Finding]:
        plan = self.plan
        for found in plan.findings:
            # Several steps have a "number of readings".
            counted = plan.step_of(found.path) if found.path.endswith("#") else None
            yield (
                replace(found, message=counted.title + COLON + found.message) if counted else found
            )
        for step in plan.steps:
            if plan.skipped(step):
                message = step.title + Text("：未校准", ": not calibrated")
                yield Finding("departure", message, step.cells[0].path, f"skipped.{step.key}")
        for table in self.timetables:
            yield from table.departures()
        for table in self.before.timetables if self.before else ():
            for found in table.departures():
                yield replace(_as_found(found), departure=f"{found.departure}-before")

    def _suspects(self) -> Iterator[Finding]:
        for cell, reason in suspects(self.plan.cells.values()):
            yield Finding("suspect-reading", cell.label + COLON + reason, cell.path)

    def _doubts(self) -> Iterator[Finding]:
        plan = self.plan
        yield from self._suspects()
        unknown: dict[Text, None] = {}
        for step in plan.steps:
            for item in step.items:
                if (result := self.results.get(item.key)) is None:
                    continue
                unknown |= dict.fromkeys(result.unknown)
                if result.outside:
                    message = Text(
                        "{label} {value} 超出参考值 {limit}",
                        "{label} {value} is outside the reference {limit}",
                    ).format(
                        label=item.label, value=item.prefix + result.reported, limit=item.limit
                    )
                    yield Finding("outside-reference", message, step.cells[0].path)
        for source in unknown:
            message = Text(
                "不确定度评定未计入：{source}（未提供）",
                "Left out of the budget, as it is not stated: {source}",
            ).format(source=source)
            yield Finding("budget-incomplete", message, plan.standards[0].cells["name"].path)

    def to_json(self, language: Language) -> dict[str, Any]:
        data: dict[str, Any] = {
            "procedure": self.plan.procedure.id,
            "results": {key: result.to_json(language) for key, result in self.results.items()},
            "warnings": [
                {"code": finding.code, "message": say(finding.message, language)}
                for finding in self.findings
            ],
        }
        if self.before:
            data["results_before_adjustment"] = self.before.to_json(language)["results"]
        return data


def _as_found(finding: Finding) -> Finding:
    path = f"{adjustment.PREFIX}.{finding.path}"
    return replace(finding, message=AS_FOUND + COLON + finding.message, path=path)


def _gap(title: Text, missing: list[Cell]) -> Finding:
    if re.fullmatch(r"standards\..*\.name", missing[0].path):
        return Finding(
            "incomplete", title + Text("：未选择", ": missing; none is chosen"), missing[0].path
        )
    names = COMMA.join(cell.label for cell in missing[:2])
    if len(missing) > 2:
        names += Text("，共 {n} 项", " and others ({n} in all)").format(n=len(missing))
    message = Text("{title}：缺 {names}", "{title}: missing {names}").format(
        title=title, names=names
    )
    return Finding("incomplete", message, missing[0].path)
