"""What a lab's own specification is written with.

Its manual is `docs/maintainers/adding-a-specification.md`. These names, and the members that
the manual lists, stay compatible in later releases.
"""

from procedures.blocks.chamber import Chamber, Limits
from procedures.blocks.checklist import checklist
from procedures.blocks.gas_flow import gas_flowmeter
from procedures.blocks.measurement import Curves, Measurement, Point
from procedures.blocks.reference_materials import Trial, reference_materials
from procedures.blocks.tables import Label, across, down, result_table
from procedures.blocks.thermocouples import is_first_class, type_s
from procedures.common.kinds import Number
from procedures.common.text import Text
from procedures.metrology.budget import (
    Component,
    Formula,
    Input,
    larger,
    propagate,
    rectangular,
    type_a,
)
from procedures.metrology.statistics import mean, range_deviation, standard_deviation
from procedures.model.cells import Cell, Missing, Quantity, Readings, Uncomputable, values
from procedures.model.plan import Plan
from procedures.model.procedure import Procedure
from procedures.model.requirements import (
    class_within,
    covers,
    error_within,
    resolves,
    uncertainty_within,
)
from procedures.model.results import Item, Reference
from procedures.model.standards import Detail, Standard
from procedures.model.steps import Rows, Step, Table

__all__ = [
    "Cell",
    "Chamber",
    "Component",
    "Curves",
    "Detail",
    "Formula",
    "Input",
    "Item",
    "Label",
    "Limits",
    "Measurement",
    "Missing",
    "Number",
    "Plan",
    "Point",
    "Procedure",
    "Quantity",
    "Readings",
    "Reference",
    "Rows",
    "Standard",
    "Step",
    "Table",
    "Text",
    "Trial",
    "Uncomputable",
    "across",
    "checklist",
    "class_within",
    "covers",
    "down",
    "error_within",
    "gas_flowmeter",
    "is_first_class",
    "larger",
    "mean",
    "propagate",
    "range_deviation",
    "rectangular",
    "reference_materials",
    "resolves",
    "result_table",
    "standard_deviation",
    "type_a",
    "type_s",
    "uncertainty_within",
    "values",
]
