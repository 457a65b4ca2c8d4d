"""The keys that a calibrator would press to enter a shared case."""

from procedures.sheet import read_sheet
from tests.support import cases


def line(cell):
    """A cell's value and Enter, or Enter alone where the app offers that very value."""
    return ("" if cell.text in (None, cell.offer) else cell.text) + "\n"


def readings(plan):
    script = ""
    for step in plan.steps:
        if step.checks:
            script += "\n"
        elif not step.aside:
            script += "".join(map(line, step.cells))
    return script


def whole_job(name):
    """From the home screen of a lab that knows nobody and nothing, to the results page."""
    procedure, values = read_sheet(cases.path(name).read_bytes())
    plan = procedure.plan(values)
    script = f"+{cases.PROCEDURES.index(procedure.id) + 1}\n"
    script += "".join(map(line, plan.identity.cells))
    for standard in plan.standards:
        script += "\n" + "".join(map(line, standard.cells.values()))
    return script + "".join(map(line, plan.environment.cells)) + readings(plan)
