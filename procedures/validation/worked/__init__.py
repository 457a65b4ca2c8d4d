"""Each specification's worked examples, with their known answers, for `fieldcal validate`."""

from procedures.validation.worked import cement_sieve, coke_reactivity, curing_box, octane_meter

WORKED = (coke_reactivity.WORKED, cement_sieve.WORKED, octane_meter.WORKED, curing_box.WORKED)
