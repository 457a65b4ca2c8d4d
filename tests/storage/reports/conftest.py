"""Jobs in each of the states that an export must tell apart."""

import pytest

from procedures import catalogue
from storage.jobs import adjusting, editing
from storage.signoff import withdrawal
from tests.support import cases

CASE = "cement-sieve-routine"


@pytest.fixture
def job_that_is(lab, quick_documents):
    def make(kind):
        if kind == "empty":
            return lab.new_job(catalogue.find("cement-sieve"), {}, {"kind": "keyboard"}).job
        file = cases.add(lab, CASE, without=("readings.timer",) if kind == "half-done" else ())
        if kind == "void":
            withdrawal.void(lab, file, "录错了器具")
        elif kind == "adjusted":
            timer = next(step for step in file.job.plan.steps if step.key == "timer")
            adjusting.adjust(file, [timer], "调整了定时器")
            again = {f"readings.timer.measured[{n}]": f"120.0{n}" for n in range(3)}
            editing.enter(file, again | {"readings.timer.set": "120"}, {"kind": "keyboard"})
        elif kind in ("issued", "revised"):
            cases.signed(lab, file)
        if kind == "revised":
            file = cases.signed(lab, withdrawal.revise(lab, file.job, "地址有误"))
        return file.job

    return make
