"""The keys that a calibrator would press to enter a shared case."""

from procedures.catalogue import read_sheet
from tests.support import cases


def line(cell):
    """A cell's value and Enter, or Enter alone where the app offers that very value."""
    return ("" if cell.text in (None, cell.offer) else cell.text) + "\n"


def is_asked_for(step, cell):
    """Enter stops neither at a load nor at the usual setting before a step's first reading."""
    preset = cell is step.cells[0] and cell.text == cell.offer and step.items
    return cell.path != "readings.load" and not (preset and (step.marks or not cell.quantity))


def readings(plan):
    script = ""
    for step in plan.steps:
        if step.checks:
            script += "\n"
        elif not step.aside:
            script += "".join(line(cell) for cell in step.cells if is_asked_for(step, cell))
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
