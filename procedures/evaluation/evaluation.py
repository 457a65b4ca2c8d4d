"""A job's results and findings, worked out from its plan."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from procedures.common.errors import FieldcalError
from procedures.common.fields import Need, Values
from procedures.common.kinds import Line
from procedures.common.text import COLON, COMMA, Language, Text, say
from procedures.evaluation import slips
from procedures.evaluation.usage import Use, uses
from procedures.metrology.coverage import Coverage
from procedures.model import adjustment, paths
from procedures.model.cells import Cell, Missing, Uncomputable
from procedures.model.checks import result_named
from procedures.model.faults import BadDeclaration, crash, fault
from procedures.model.findings import Finding
from procedures.model.paths import Section
from procedures.model.procedure import JobPlan, Procedure
from procedures.model.results import Item, Result, report
from procedures.model.standards import Standard
from procedures.model.steps import Plot, Step
from procedures.model.timing import Timetable, timetable
from procedures.version import RULES

Frozen = Mapping[str, Any]
"""Results as a signature keeps them."""

_NO_BUDGET = Text("有 cmc，但评定的 U 为 0", "it has a cmc, but no budget that gives a U above 0")
AS_FOUND = Text("调整前", "Before adjustment")
AS_LEFT = Text("调整后", "After adjustment")


class Evaluation:
    """Everything is worked out on first use. Given `frozen` results, it shows those instead."""

    def __init__(
        self, procedure: Procedure, values: Values, frozen: Frozen | None = None, rules: int = RULES
    ) -> None:
        self.procedure, self.values, self._rules = procedure, values, rules
        self._frozen = frozen
        self.outdated = rules < RULES
        """It was issued under earlier rules, so it says what was said then and nothing more."""

    @cached_property
    def plan(self) -> JobPlan:
        return self.procedure.plan(self.values, self._rules)

    def afresh(self) -> "Evaluation":
        """By today's rules, and with nothing frozen. What has been worked out is not repeated."""
        now = Evaluation(self.procedure, self.values)
        if self._rules == RULES:
            now.plan, now._outcomes = self.plan, self._outcomes
        return now

    @cached_property
    def before(self) -> "Evaluation | None":
        """The instrument as found, if it was adjusted."""
        values = adjustment.values_as_found(self.values)
        if values is None:
            return None
        frozen = {"results": self._frozen["before"]} if self._frozen else None
        return Evaluation(self.procedure, values, frozen, self._rules)

    @cached_property
    def repeated(self) -> list[Step]:
        """The steps, as found, that were measured again after an adjustment."""
        steps = self.before.plan.steps if self.before else []
        return [step for step in steps if step.items and step.measured]

    @cached_property
    def as_found_cells(self) -> list[Cell]:
        """The readings from before an adjustment, under their own paths, to be corrected."""
        cells = (cell for step in self.repeated for cell in step.cells)
        moved = [replace(cell, path=paths.as_found(cell.path)) for cell in cells]
        return moved + [cell for cell in self.plan.as_found if cell.text]

    @cached_property
    def _outcomes(self) -> dict[Item, Result | FieldcalError]:
        plan = self.plan
        digits, upward = int(plan.digits.value), plan.rounding.text == "up"
        factor: Coverage = "t" if plan.coverage.text == "t" else "k2"
        outcomes: dict[Item, Result | FieldcalError] = {}
        strict = {item for step in plan.steps if step.strict for item in step.items}
        for item in plan.items:
            try:
                outcomes[item] = result = report(item, digits=digits, upward=upward, factor=factor)
                if item in strict and item.cmc and not (result.expanded or result.unknown):
                    raise BadDeclaration(_NO_BUDGET)
            except Missing:
                continue
            except Exception as error:  # A lab's own formula must not stop the readings.
                outcomes[item] = _failure(plan.procedure, item, error)
        return outcomes

    @property
    def waiting(self) -> list[Item]:
        """The results that lack a value to compute with."""
        return [item for item in self.plan.items if item not in self._outcomes]

    @property
    def mistakes(self) -> list[Text]:
        """Why results have no value, where the specification's code is at fault."""
        return [out.text for out in self._outcomes.values() if isinstance(out, BadDeclaration)]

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

    @cached_property
    def uses(self) -> list[Use]:
        """The standards that the job uses, with those that only its readings as found did."""
        own = self._uses_now
        known = {use.standard.path for use in own}
        return own + [use for use in self._uses_as_found if use.standard.path not in known]

    @cached_property
    def _uses_now(self) -> list[Use]:
        return uses(self.plan)

    @cached_property
    def _uses_as_found(self) -> list[Use]:
        return uses(self.before.plan, finished=True) if self.before else []

    @property
    def standards(self) -> list[Standard]:
        """Those that documents list."""
        return self.plan.standards if self.outdated else [use.standard for use in self.uses]

    @property
    def statements(self) -> list[Text]:
        """The conditions that both documents state, before and after any adjustment."""
        now = self.plan.statements
        then = self.before.plan.statements if self.before else now
        if earlier := [AS_FOUND + COLON + text for text in then if text not in now]:
            now = [text if text in then else AS_LEFT + COLON + text for text in now]
        notes = [note for use in self._uses_now for note in use.notes()]
        notes += [AS_FOUND + COLON + note for use in self._uses_as_found for note in use.notes()]
        for cell in self.plan.as_found:
            present = self.plan.values.get(paths.as_left(cell.path))
            notes += (
                [cell.label + COLON + cell.text]
                if cell.text and present not in (None, cell.text)
                else []
            )
        return [*earlier, *now, *notes]

    def waits(self, *, timed_only: bool = False) -> list[Text]:
        """What documents say about waits. That one was not timed at all is for the record only."""
        tables = (t for t in self.timetables if t.moment(0, "started") or not timed_only)
        notes = [note for table in tables for note in table.notes()]
        earlier = self.before.waits(timed_only=timed_only) if self.before else []
        return notes + [AS_FOUND + COLON + note for note in earlier if note not in notes]

    def gaps(self, *, signing: bool = True) -> list[Finding]:
        """What is still missing, one finding for each step or standard."""
        plan = self.plan
        needs = (Need.REQUIRED, Need.TO_SIGN) if signing else (Need.REQUIRED,)

        def gap(title: Text, cells: Iterable[Cell], steps: Iterable[str] = ()) -> list[Finding]:
            missing = [cell for cell in cells if cell.text is None and cell.need in needs]
            waiting = frozenset(steps).union(*(plan.needed_by.get(cell, ()) for cell in missing))
            return [replace(_gap(title, missing), steps=waiting)] if missing else []

        gaps = gap(plan.identity.title, plan.identity.cells)
        for use in self.uses:
            gaps += gap(use.standard.label, use.standard.cells.values(), use.steps)
        for step in (plan.environment, *plan.steps):
            gaps += [] if plan.skipped(step) else gap(step.title, [*step.options, *step.cells])
        gaps += [found for found in self._declared if found.code == "incomplete"]
        gaps += self._uncomputable()
        if before := self.before:
            begun = [step for step in before.plan.steps if step.measured and step.missing]
            gaps += map(
                _as_found, (*(_gap(s.title, s.missing) for s in begun), *before._uncomputable())
            )
        return gaps or list(self._stranded())

    def obstacles(self) -> list[Finding]:
        """All that keeps a true certificate from being signed, but for unexplained departures."""
        blocking = (found for found in self.findings if found.blocks)
        return list(dict.fromkeys([*self.gaps(), *blocking]))

    @cached_property
    def hindrances(self) -> list[Finding]:
        """What stops or weakens the results of a step that has a reading. The gravest is first."""
        begun = {s.key for s in self.plan.steps if s.measured and not self.plan.skipped(s)}
        found = [*self.gaps(signing=False), *(f for use in self._uses_now for f in use.findings)]
        felt = (f for f in found if f.steps & begun and f.departure not in self.plan.values)
        return sorted(felt, key=lambda one: not (one.blocks or one.code == "incomplete"))

    def objections(self, standard: Standard) -> list[Finding]:
        """What speaks against a standard, or will once its readings are taken."""
        use = next((use for use in self.uses if use.standard.path == standard.path), None)
        return [*use.findings, *use.forecast] if use else []

    def _uncomputable(self) -> Iterator[Finding]:
        for step in self.plan.steps:
            for item in step.items:
                if isinstance(why := self._outcomes.get(item), FieldcalError):
                    message, place = item.label + COLON + why.text, step.cells[0].path
                    yield Finding("incomplete", message, place, steps=frozenset([step.key]))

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
            *(finding for use in self._uses_now for finding in use.findings),
            *(finding for finding in self._declared if finding.code != "incomplete"),
            *self._omissions(),
            *self._doubts(),
        ]
        found += self._findings_as_found(found)
        return [one for one in found if self._as_issued(one)] if self.outdated else found

    def _as_issued(self, finding: Finding) -> bool:
        """Whatever was issued had nothing missing, and a reason for each of its departures."""
        if finding.departure:
            return finding.departure in self.plan.values
        return finding.code != "incomplete"

    def _findings_as_found(self, now: list[Finding]) -> Iterator[Finding]:
        """Those of the readings before an adjustment. One that still holds is not said twice."""
        if (before := self.before) is None:
            return
        said = {found.message for found in now}
        for found in (found for use in self._uses_as_found for found in use.findings):
            if found.message not in said:
                yield replace(_as_found(found), path=found.path)
        own = [found for found in before._declared if found.message not in said]
        own += [found for table in before.timetables for found in table.departures()]
        own += before._suspects()
        yield from (_as_found(found) for found in own if paths.is_reading(found.path))

    @property
    def departures(self) -> list[tuple[Finding, str]]:
        """Each departure from the specification, with its reason if one has been given."""
        found = [finding for finding in self.findings if finding.departure]
        return [(finding, self.plan.values.get(finding.departure, "")) for finding in found]

    @cached_property
    def _declared(self) -> list[Finding]:
        """What the specification itself has found, outside the steps that are left out."""
        plan, declared = self.plan, []
        for found in plan.findings:
            step = plan.step_of(found.path)
            if (step and plan.skipped(step)) or any(map(plan.skipped, found.steps)):
                continue
            # Several steps have a "number of readings".
            lead = step.title + COLON if step and paths.is_length(found.path) else ""
            declared.append(replace(found, message=lead + found.message))
        return declared

    def _omissions(self) -> Iterator[Finding]:
        """Steps that are left out, and waits and rounds that were not kept."""
        for step in self.plan.steps:
            if self.plan.skipped(step):
                message = step.title + Text("：未校准", ": not calibrated")
                if not self.outdated and any(old.key == step.key for old in self.repeated):
                    message = AS_LEFT + COLON + message
                yield Finding(
                    "departure", message, step.cells[0].path, Section.SKIPPED.path(step.key)
                )
        for table in self.timetables:
            yield from table.departures()

    def _suspects(self) -> Iterator[Finding]:
        cells = self.plan.cells.values()
        for cell, reason in slips.suspects(cells):
            yield Finding("suspect-reading", cell.label + COLON + reason, cell.path)
        for cell in (cell for step in self.plan.steps for cell in step.cells):
            worded = cell.text if isinstance(cell.kind, Line) else None
            if worded and (astray := slips.stray(cell, worded, cells)):
                yield Finding("suspect-reading", astray, cell.path)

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
                        label=item.label,
                        value=item.prefix + result.reported,
                        limit=item.limit,
                    )
                    yield Finding("outside-reference", message, step.cells[0].path)
        # A standard without any accuracy has a finding of its own.
        named = {use.standard.omitted.source for use in self.uses if use.standard.chosen}
        place = plan.standards[0].cells["name"].path if plan.standards else ""
        for source in (source for source in unknown if source not in named):
            message = Text(
                "不确定度评定未计入：{source}（未提供）",
                "Left out of the budget, as it is not stated: {source}",
            ).format(source=source)
            yield Finding("budget-incomplete", message, place)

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


def _failure(procedure: Procedure, item: Item, error: Exception) -> FieldcalError:
    if isinstance(error, Uncomputable):
        return error
    if isinstance(error, ZeroDivisionError):
        return Uncomputable(
            Text("计算中除数为零，请检查读数。", "It divides by zero; check the readings.")
        )
    why = error.text if isinstance(error, FieldcalError) else crash(error)
    return fault(procedure.id, result_named(item) + COLON + why)


def _as_found(finding: Finding) -> Finding:
    return replace(
        finding,
        message=AS_FOUND + COLON + finding.message,
        path=paths.as_found(finding.path),
        departure=finding.departure and adjustment.reason_as_found(finding.departure),
        steps=frozenset(),
    )


def _gap(title: Text, missing: list[Cell]) -> Finding:
    if missing[0].section is Section.STANDARDS and missing[0].path.endswith(".name"):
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
