"""The four built-in specifications. Like a lab's own, they import only `procedures.api`."""

from dataclasses import replace

from procedures.specs import cement_sieve, coke_reactivity, curing_box, octane_meter
from procedures.specs.examples import EXAMPLES

BUILT_IN = [
    replace(module.PROCEDURE, example=EXAMPLES[module.PROCEDURE.id])
    for module in (coke_reactivity, cement_sieve, octane_meter, curing_box)
]
