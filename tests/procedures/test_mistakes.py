"""A beginner's mistakes in a specification: each is named, and none reaches a certificate."""

import json
from dataclasses import replace
from fractions import Fraction
from functools import partial
from types import SimpleNamespace

import pytest

from procedures import catalogue
from procedures.api import (
    Input,
    Item,
    Measurement,
    Number,
    Procedure,
    Quantity,
    Reference,
    Step,
    Table,
    Text,
    checklist,
    error_within,
    mean,
    propagate,
    rectangular,
    result_table,
    standard_deviation,
    type_a,
    values,
)
from procedures.common.errors import BadInput, Refused
from procedures.common.fields import Need
from procedures.evaluation.evaluation import Evaluation
from procedures.validation import trial
from storage.reports import export
from tests.support import cases
from tests.support.user import User

WORDS = Text("转速", "Speed")
READINGS = {"readings.slow[0]": "62.12", "readings.slow[1]": "62.14", "readings.fast[0]": "125.3"}


def mixer(mistake=lambda it: None):
    """A sound specification with two speeds, after `mistake` has been made in it."""

    def declare(plan):
        it = SimpleNamespace(plan=plan, quantity=Quantity("r/min"))
        it.slow = plan.readings("readings.slow", WORDS, it.quantity, 2)
        it.fast = plan.readings("readings.fast", WORDS, it.quantity, 1)
        it.cells, it.key, it.more = [*it.slow, *it.fast], "speed", []
        it.low = Item("slow", WORDS, "r/min", lambda: mean(values(it.slow)))
        it.high = Item("fast", WORDS, "r/min", lambda: mean(values(it.fast)))
        it.rows = [list(it.cells)]
        mistake(it)
        table, items = Table(["1", "2", "3"], it.rows), [it.low, it.high, *it.more]
        plan.steps.append(Step(it.key, WORDS, "1", WORDS, it.cells, table, items=items))
        plan.certificate.append(result_table(WORDS, items))

    return Procedure("mixer", WORDS, WORDS, "X", (10, 30), 85, declare)


def changing(name, **fields):
    return lambda it: setattr(it, name, replace(getattr(it, name), **fields))


def computing(function, **fields):
    return lambda it: changing("low", compute=lambda: function(it), **fields)(it)


def in_a_loop(it):
    for n, cell in enumerate(it.slow):
        it.more.append(Item(f"run.{n}", WORDS, "r/min", lambda: cell.value))  # noqa: B023


def uneven_columns(it):
    step = Measurement(it.plan, "runs", WORDS, "2", WORDS)
    step.show(
        {
            "a": step.readings("a", WORDS, it.quantity, 3),
            "b": step.readings("b", WORDS, it.quantity, 2),
        }
    )


def standard_in_another_unit(it):
    gauge = it.plan.standard("gauge", WORDS, "Pa", WORDS)
    cell = it.plan.reading("readings.p", WORDS, Quantity("kPa", standards=[gauge]))
    it.plan.steps.append(Step("p", WORDS, "2", WORDS, [cell]))


def cmc_in_another_unit(it):
    changing("low", cmc=it.plan.cmc("speed", WORDS, "%"))(it)


def cell_in_no_step(it):
    lost = it.plan.cell("readings.lost", WORDS, Number())
    changing("low", compute=lambda: lost.value)(it)


def pasted(it):
    run = it.slow
    it.more.append(Item("a", WORDS, "r/min", partial(lambda: run.mean)))
    run = it.fast


def through_a_helper(it):
    def helper():
        return run.mean

    run = it.slow
    it.more.append(Item("helped", WORDS, "r/min", lambda helper=helper: helper()))
    run = it.fast


def measured(also=lambda step, runs: None, unit="r/min", certify=None, terms=1):
    """A further step, which is sound unless an argument says otherwise."""

    def declare(it):
        step = Measurement(it.plan, "runs", WORDS, "2", WORDS, "r/min")
        runs = step.readings("a", WORDS, it.quantity, 2)
        cmc, budget = it.plan.cmc("mean", WORDS, unit), [rectangular(WORDS, 1)] * terms
        item = step.result("mean", WORDS, unit, lambda: Input(runs.mean, budget), cmc=cmc)
        step.certify(WORDS, certify(item) if certify else {"x": item, "U": item.uncertainty})
        also(step, runs)

    return declare


def standard_left_out(it):
    meter = it.plan.standard("meter", WORDS, "r/min", WORDS, corrected="never")
    computing(lambda it: Input(it.slow.mean, [meter.uncertainty(60, it.slow)]))(it)


def growing_terms(it):
    terms = []

    def compute():
        terms.append(rectangular(WORDS, 1))
        return Input(it.slow.mean, terms)

    changing("low", compute=compute, cmc=it.plan.cmc("speed", WORDS, "r/min"))(it)


def with_budget(it):
    return Input(mean(values(it.slow)), [rectangular(WORDS, 1)])


IN_THE_PLAN = {
    "two results share the key 'slow'": changing("high", key="slow"),
    "step 'results': this key belongs to a page": lambda it: setattr(it, "key", "results"),
    "step 'standards': this key": lambda it: setattr(it, "key", "standards"),
    "two steps share the key 'speed'": lambda it: it.plan.steps.append(
        Step("speed", WORDS, "", WORDS, it.fast)
    ),
    "two cells share the path 'readings.slow[0]'": lambda it: it.plan.readings(
        "readings.slow", WORDS, it.quantity, 2
    ),
    "two cells share the path 'date'": lambda it: it.plan.cell("date", WORDS),
    "two standards share the role 'meter'": lambda it: [
        it.plan.standard("meter", WORDS, "", WORDS) for _ in "ab"
    ],
    "step 'speed': row 2 has 2 entries under 3 headings": lambda it: it.rows.append(["a", "b"]),
    "step 'runs': row 3 has 1 entries under 2 headings": uneven_columns,
    "step 'speed': row 2 holds a float": lambda it: it.rows.append(["a", "b", 0.1]),
    "table 1 of the certificate: row 1 holds a Fraction": lambda it: it.plan.certificate.append(
        Table(["x"], [[Fraction(1, 3)]])
    ),
    "table 1 of the certificate: the table is empty": lambda it: it.plan.certificate.append(
        Table(["x"], [])
    ),
    "its table lacks 'readings.fast[0]'": lambda it: setattr(it, "rows", [[*it.slow, ""]]),
    "shows the result 'stray', which is in no step's items": lambda it: it.rows.append(
        ["", "", replace(it.low, key="stray").uncertainty]
    ),
    "cells must not be empty": lambda it: setattr(it, "cells", []),
    "must be flat lists of cells": lambda it: setattr(it, "cells", [it.slow, it.fast]),
    "result 'run.0': it uses cell, which is assigned again": in_a_loop,
    "result 'a': it uses run, which is assigned again": pasted,
    "result 'helped': it uses run, which": through_a_helper,
    "result 'mean' is in %, but is printed under the unit r/min": measured(unit="%"),
    "result 'mean' is not on the certificate": measured(
        certify=lambda item: {"U": item.uncertainty}
    ),
    "result 'mean' has no U on the certificate": measured(certify=lambda item: {"x": item}),
    "step 'runs': the record's tables lack 'readings.runs.a[1]'": measured(
        lambda step, runs: step.record({"a": runs[0]})
    ),
    "TypeError: False is neither a Text": measured(
        lambda step, runs: step.require(runs[0], str.isalpha)
    ),
    "standard 'meter': give each check by itself": lambda it: it.plan.standard(
        "meter", WORDS, "", WORDS, error_within
    ),
    "standard 'other': give each check": lambda it: it.plan.standard(
        "other", WORDS, "", WORDS, bool
    ),
    "corrected must be one of": lambda it: it.plan.standard(
        "m", WORDS, "", WORDS, corrected="by_value"
    ),
    "TypeError: argument should be a string or a Rational": lambda it: Quantity("g", it.slow[0]),
    "must be an iterable, not Text": lambda it: checklist(it.plan, "look", WORDS, "", WORDS),
    "None is neither a Text nor a string": changing("low", label=None),
    "result 'slow': compute must be a function": changing("low", compute=Fraction(1)),
    "result 'slow': reference must be a Reference": changing("low", reference=0.5),
    "result 'slow': its reference's lower limit is above": changing(
        "low", reference=Reference.between(2, 1)
    ),
    "result 'slow': cmc must come from plan.cmc": changing("low", cmc=0.1),
    "it takes .value of an empty cell while declaring": lambda it: it.slow[0].value,
    "AttributeError": lambda it: it.plan.redings,
}
IN_A_RESULT = {
    "result 'slow': its function returns a float": computing(lambda it: float(it.slow[0].value)),
    "result 'slow': its function returns a NoneType": computing(
        lambda it: it.slow[0].value and None
    ),
    "result 'slow': it has a budget but no cmc": computing(with_budget),
    "type_a takes s first": computing(
        lambda it: type_a(WORDS, 2, standard_deviation(values(it.slow)))
    ),
    "does not list Speed under standards": standard_left_out,
    "TypeError": computing(lambda it: it.slow[0].value + it.slow[1]),
}
IN_A_TRIAL = {
    "'readings.p' is in kPa, but its standard is in Pa": standard_in_another_unit,
    "result 'slow' is in r/min, but its cmc is in %": cmc_in_another_unit,
    "result 'slow': it needs a cell that no step asks for": cell_in_no_step,
    "result 'slow' comes out differently each time": growing_terms,
    "no Quantity lists the standard 'meter'": lambda it: it.plan.standard(
        "meter", WORDS, "", WORDS
    ),
    "result 'hidden' is not on the certificate": lambda it: it.plan.steps.append(
        Step("more", WORDS, "", WORDS, it.fast, items=[replace(it.high, key="hidden")])
    ),
    "step 'runs': procedures.blocks": measured(
        lambda step, runs: step.plot(WORDS, WORDS, WORDS, list)
    ),
    "the step key '7.2' may hold only": lambda it: setattr(it, "key", "7.2"),
    "the path 'speed' of a reading must begin with": lambda it: it.plan.steps.append(
        Step("more", WORDS, "", WORDS, [it.plan.reading("speed", WORDS, it.quantity)])
    ),
}


@pytest.fixture
def install(monkeypatch, _sample_home):
    # One built-in specification is enough beside it, and each costs a trial.
    monkeypatch.setattr("procedures.specs.BUILT_IN", [catalogue.find("cement-sieve")])

    def install(procedure):
        point = SimpleNamespace(
            name="mixer", value="mixer:PROCEDURE", load=lambda: procedure, dist=None
        )
        monkeypatch.setattr("importlib.metadata.entry_points", lambda group: [point])
        catalogue._discovered.cache_clear()

    yield install
    catalogue._discovered.cache_clear()


def job_of(lab, readings=READINGS):
    header = cases.add(lab, "cement-sieve-routine", without=("readings", "standards")).job.values
    own = {path: text for path, text in header.items() if not path.startswith("settings")}
    return lab.new_job(catalogue.find("mixer"), own | readings, {"kind": "sheet"})


def test_without_a_mistake_it_passes_the_check_and_is_issued(cli, lab, install):
    install(mixer())
    status, out, error = cli("procedures", "--check")
    assert (status, error, "Checked 2; no faults" in out) == (0, "", True)
    text = cases.pdf_text(export.pdfs(lab, cases.signed(lab, job_of(lab)).job)["certificate"])
    assert ("62.13" in text, "125.30" in text) == (True, True)


@pytest.mark.parametrize("said", IN_THE_PLAN)
def test_a_mistake_in_the_plan_keeps_the_module_from_loading(cli, install, said):
    install(mixer(IN_THE_PLAN[said]))
    assert "mixer" not in catalogue.installed()
    status, out, error = cli("procedures", "--check")
    assert (status, len(out.splitlines())) == (1, 1)
    assert said in error
    with pytest.raises(BadInput, match="mixer is declared wrongly"):
        catalogue.find("mixer")


@pytest.mark.parametrize("said", IN_A_RESULT)
def test_a_mistake_in_a_result_keeps_the_readings_and_stops_the_signature(cli, lab, install, said):
    install(mixer(IN_A_RESULT[said]))
    status, _, error = cli("procedures", "--check")
    assert (status, said in error) == (1, True)
    file = job_of(lab)
    assert list(file.job.evaluation.results) == ["fast"]
    with pytest.raises(Refused) as refusal:
        cases.signed(lab, file)
    assert said in str(refusal.value)
    assert lab.read(file.job.id).values.items() >= READINGS.items()


@pytest.mark.parametrize("said", IN_A_TRIAL)
def test_the_check_also_finds_what_works_until_a_bad_day(cli, install, said):
    install(mixer(IN_A_TRIAL[said]))
    assert cli("procedures")[::2] == (0, "")
    status, _, error = cli("procedures", "--check")
    assert (status, said in error) == (1, True)


@pytest.mark.parametrize(
    ("mistake", "figure"),
    [
        (standard_in_another_unit, {"standards.gauge.corrections": "0=1; 9=1"}),
        (cmc_in_another_unit, {"settings.cmc.speed": "1"}),
    ],
)
def test_a_figure_in_another_unit_is_never_applied(mistake, figure):
    with pytest.raises(Refused, match=r"is in .*, but its"):
        mixer(mistake).plan(figure)


def test_an_exception_names_the_authors_own_line():
    def mistake(it):
        it.plan.count("readings.n", WORDS, "3")

    with pytest.raises(
        Refused, match=f"test_mistakes, line {mistake.__code__.co_firstlineno + 1}: TypeError"
    ):
        mixer(mistake).plan({})


def test_a_mistake_that_only_a_higher_count_brings_is_found_and_its_entry_refused(lab, install):
    def mistake(it):
        runs = it.plan.count("readings.runs", WORDS, 2)
        it.plan.steps.append(Step("runs", WORDS, "", WORDS, [runs.cell]))
        it.more += [Item(f"run.{n % 2}", WORDS, "", Fraction) for n in range(runs)]

    install(mixer(mistake))
    assert "two results share the key 'run.0'" in trial.faults(catalogue.find("mixer"))[0].en
    user = User(lab).open(job_of(lab, {}), "readings.runs#").type("3\n")
    assert "two results share the key 'run.0'" in user.words
    assert "readings.runs#" not in user.job.values


@pytest.mark.parametrize(
    ("loaded", "said"),
    [
        (mixer, "names no Procedure"),
        (
            mixer(lambda it: it.plan.cell("readings.slow.note", WORDS)),
            "'readings.slow.note' clashes",
        ),
        (mixer(lambda it: it.plan.cell("readings.fast", WORDS)), "'readings.fast' clashes"),
    ],
)
def test_what_no_job_sheet_could_hold_is_not_loaded(install, loaded, said):
    install(loaded)
    assert said in catalogue.problems()[0].en


def test_what_worked_in_the_first_release_still_does():
    def liberties(it):
        for n, cell in enumerate(it.slow):
            cmc = it.plan.cmc("speed", WORDS, "rpm")
            it.more.append(Item(f"run.{n}", WORDS, "r/min", lambda cell=cell: cell.value, cmc=cmc))
        it.rows.append([0, 1, 2])
        it.more.append(
            Item(
                "zh",
                "转速",
                "r/min",
                lambda: Input(it.fast.mean, [rectangular("设定", 1)]),
                cmc=cmc,
            )
        )
        it.plan.steps.append(
            Step("record", "仅记录", "", WORDS, it.fast, items=[replace(it.high, key="unprinted")])
        )
        halved = lambda: propagate(lambda x: x * 0.5, Input(Fraction("0.03")))  # noqa: E731
        it.more.append(Item("half", WORDS, "", halved))
        it.more.append(Item("edge", WORDS, "", lambda: Fraction("0.3"), Reference.at_most(0.3)))

    evaluation = Evaluation(mixer(liberties), READINGS)
    assert [evaluation.results[key].reported for key in ("run.0", "run.1", "half")] == [
        "62.12",
        "62.14",
        "0.02",
    ]
    assert not evaluation.results["edge"].outside
    signed = Evaluation(mixer(liberties), READINGS, json.loads(json.dumps(evaluation.freeze())))
    assert signed.results["zh"].budget[0].source.en == "设定"
    assert [cell.path for cell in evaluation.plan.settings].count("settings.cmc.speed") == 1


def test_an_arrow_never_leads_to_a_cell_that_a_table_only_shows(lab, install):
    def shows_a_detail(it):
        it.rows.append([it.plan.detail("rated", WORDS, Number(), need=Need.OPTIONAL), "", ""])

    install(mixer(shows_a_detail))
    user = User(lab).open(job_of(lab, {}), "readings.slow[1]").type("<left><down>62\n")
    assert user.job.values["readings.slow[0]"] == "62"
    assert "do not fit" in user.type("<left>").paste("1\n2\n").words


@pytest.mark.parametrize(
    "wrong",
    [
        {"temperature": (25, 15)},
        {"temperature": 20},
        {"humidity": (30, 85)},
        {"code": WORDS},
        {"title": "X"},
    ],
)
def test_a_wrong_argument_of_the_procedure_is_named(wrong):
    with pytest.raises(Refused, match=f"{next(iter(wrong))} must be"):
        replace(mixer(), **wrong).plan({})


def test_a_result_that_should_have_a_u_and_has_none_stops_the_signature():
    readings = READINGS | {"readings.runs.a[0]": "1", "readings.runs.a[1]": "2"}
    assert Evaluation(mixer(measured()), readings).results["mean"].reported_expanded == "1.2"
    evaluation = Evaluation(mixer(measured(terms=0)), readings)
    assert "mean" not in evaluation.results
    assert any("no budget that gives a U" in found.message.en for found in evaluation.obstacles())


def test_a_specification_without_a_result_is_a_fault():
    assert (
        "it declares no result" in trial.faults(replace(mixer(), declare=lambda plan: None))[0].en
    )
