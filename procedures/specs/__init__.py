"""One module for each specification. No code elsewhere names one."""

from procedures.specs import cement_sieve, coke_reactivity, curing_box, octane_meter

BUILT_IN = (
    coke_reactivity.PROCEDURE,
    cement_sieve.PROCEDURE,
    octane_meter.PROCEDURE,
    curing_box.PROCEDURE,
)
