"""Every budget against a model written separately in GTC, over random jobs."""

import math
from collections.abc import Iterator, Sequence
from random import Random
from statistics import fmean, stdev
from typing import Any

import numpy
import pytest
from GTC import reporting, ureal
from hypothesis import given, settings
from hypothesis import strategies as st

from procedures.sheets.writer import write_sheet
from tests.support.sheets import BOX, COKE, OCTANE, SIEVE, Sheet, case, evaluate

ROOT3 = math.sqrt(3)
RANGE_C = dict(enumerate([1.13, 1.69, 2.06, 2.33, 2.53, 2.70, 2.85, 2.97], start=2))
RANGE_DOF = dict(enumerate([0.9, 1.8, 2.7, 3.6, 4.5, 5.3, 6.0, 6.8], start=2))
POOLED_S = {-2000: 28.4, -4000: 33.3, -6000: 39.4, -8000: 40.8}

Model = Iterator[tuple[str, Any]]


def near(rng: Random, centre: float, width: float, places: int = 2) -> str:
    return f"{rng.uniform(centre - width, centre + width):.{places}f}"


def readings(rng: Random, n: int, centre: float, width: float, places: int = 2) -> list[str]:
    width *= rng.choice([0.01, 1, 1])  # Sometimes so steady that the resolution dominates.
    return [near(rng, centre, width, places) for _ in range(n)]


def series(rng: Random, centre: float, width: float, places: int = 2) -> list[str] | None:
    return rng.choice([None, readings(rng, rng.randint(2, 12), centre, width, places)])


def standard(rng: Random, size: float, span: Sequence[int] = (), grade: str = "") -> Sheet:
    """A certificate with errors of about `size`, and perhaps a correction table over `span`.

    `grade` is the figure that a class stands for, in a kind that has such classes.
    """
    stated: Sheet = {"U": near(rng, size / 2, size / 3, 4), "U_percent": near(rng, 0.2, 0.1)}
    stated |= {"mpe": near(rng, size, size / 2, 4), "mpe_percent": near(rng, 0.3, 0.2)}
    stated |= {"mpe_full_scale_percent": near(rng, 0.1, 0.05)} if span else {}
    stated |= {"stability": near(rng, size, size / 2, 4), "accuracy": "0.2级"}
    stated = {name: text for name, text in stated.items() if rng.random() < 0.4}
    # A table may end short of the readings, within the margin or beyond it.
    points = rng.sample(span, rng.choice([len(span), len(span), max(len(span) - 2, 0)]))
    table = {str(at): near(rng, 0, size, 4) for at in points}
    return stated | {
        "name": "standard",
        "model": grade,
        "range": f"({min(span)}~{max(span)})" if span else None,
        "k": rng.choice(["2", "2.58", "3"]),
        "resolution": rng.choice(["0.001", "0.01", "0.1"]),
        "corrections": rng.choice([None, table]),
    }


def error(u: float, dof: float = math.inf) -> Any:
    return ureal(0, u, dof)


def uniform(half_width: float) -> Any:
    return error(half_width / ROOT3)


def u_resolution(step: str) -> float:
    return float(step) / (2 * ROOT3)


def error_of(used: Sheet, at: float, texts: Sequence[str] | None) -> Any:
    """A standard's error in a result from the readings `texts`. None is a certified value."""

    def figure(name: str) -> float:
        return float(used.get(name, 0))

    low, high = map(float, (used["range"] or "0~0").strip("()").split("~"))
    shares = {"mpe": 1, "mpe_percent": abs(at) / 100, "mpe_full_scale_percent": (high - low) / 100}
    limit = sum(figure(name) * share for name, share in shares.items())
    if not limit and "accuracy" in used and used["model"]:
        limit = 0.2 * shares[used["model"]]
    certified = (figure("U") + figure("U_percent") * abs(at) / 100) / figure("k")
    corrected = texts is None or all(correction(used, float(x)) is not None for x in texts)
    u = (certified or limit / ROOT3) if corrected else max(certified, limit / ROOT3)
    return error(u) + uniform(figure("stability"))


def correction(used: Sheet, x: float) -> float | None:
    table = {float(at): float(c) for at, c in (used.get("corrections") or {}).items()}
    if not table:
        return None
    if min(table) <= x <= max(table):
        return float(numpy.interp(x, sorted(table), [table[at] for at in sorted(table)]))
    end = min(table) if x < min(table) else max(table)
    margin = 0.02 * max(max(table) - min(table), abs(end))
    return table[end] if abs(x - end) <= margin + 1e-9 else None


def numbers(texts: Sequence[str], *standards: Sheet) -> list[float]:
    return [x + sum(correction(used, x) or 0 for used in standards) for x in map(float, texts)]


def bessel(values: Sequence[float]) -> tuple[float, float]:
    return stdev(values), len(values) - 1


def scatter(step: Sheet, usual: tuple[float, float], *standards: Sheet) -> tuple[float, float]:
    """The s that counts, with its degrees of freedom."""
    if not step["repeatability"]:
        return usual
    own = bessel(numbers(step["repeatability"], *standards))
    return own if own[1] >= 9 or own[0] > usual[0] + 1e-12 else usual


def repeatability(s: tuple[float, float], averaged: int, floor: float = 0) -> Any:
    u = s[0] / math.sqrt(averaged)
    return error(u, s[1]) if u >= floor * (1 - 1e-12) else error(floor)


def minus(first: Sequence[float], second: Sequence[float]) -> list[float]:
    return [a - b for a, b in zip(first, second, strict=True)]


def mean_speed(step: Sheet, tachometer: Sheet) -> Any:
    speeds = numbers(step["measured"], tachometer)
    s = scatter(step, bessel(speeds), tachometer)
    own = repeatability(s, len(speeds), u_resolution(tachometer["resolution"]))
    return fmean(speeds) + own + error_of(tachometer, fmean(speeds), step["measured"])


def coke_sheet(rng: Random) -> Sheet:
    n, pairs, passes, places = (rng.randint(*ends) for ends in ((2, 6), (2, 5), (1, 3), (2, 15)))
    edits: Sheet = {
        "instrument.temperature_resolution": rng.choice(["0.1", "1"]),
        "instrument.flow_resolution": rng.choice(["0.001", "0.01", "0.1"]),
        "standards.thermocouple": standard(rng, 0.6, [0, 420, 1100, 1200]),
        "standards.thermometer": standard(rng, 0.2, [0, 1000, 1300], "mpe_percent"),
        "standards.flowmeter": standard(rng, 0.02, [0, 1, 2, 5], "mpe_percent"),
        "standards.tachometer": standard(rng, 0.05, [10, 20, 30], "mpe_percent"),
        "readings.deviation": {
            "control": readings(rng, n, 1100, 1, 1),
            "standard": readings(rng, n, 1101, 1),
            "repeatability": series(rng, 0, 1),
        },
        "readings.fluctuation": readings(rng, rng.randint(2, 20), 1100, 2),
        "readings.uniformity": {
            side: [readings(rng, places, 1100, 2) for _ in range(passes)]
            for side in ("control", "standard")
        },
        "readings.flow": [
            {
                "point": point,
                "full_scale": rng.choice([5, 10]),
                "indicated": readings(rng, pairs, point, 0.1),
                "standard": readings(rng, pairs, point, 0.1, 3),
                "repeatability": series(rng, point, 0.1, 3),
            }
            for point in rng.sample([0.8, 2, 3.5, 5], rng.randint(1, 4))
        ],
        "readings.drum": {
            "measured": readings(rng, n, 20, 0.5),
            "repeatability": series(rng, 20, 0.5),
        },
    }
    return case(COKE, edits)


def coke_model(sheet: Sheet) -> Model:
    used, taken, instrument = sheet["standards"], sheet["readings"], sheet["instrument"]
    chain = used["thermocouple"], used["thermometer"]
    times = numbers([mark["minutes"] for mark in taken["heating"]])
    reached = numbers([mark["temperature"] for mark in taken["heating"]], *chain)
    yield "heating.to_400", (reached[1] - reached[0]) / (times[1] - times[0])
    yield "heating.to_1050", (reached[2] - reached[1]) / (times[2] - times[1])

    step = taken["deviation"]
    k, s = numbers(step["control"]), numbers(step["standard"], *chain)
    floor = u_resolution(instrument["temperature_resolution"])
    control = fmean(k) + repeatability(scatter(step, bessel(minus(k, s))), len(k), floor)
    true = fmean(s) + uniform(1 / 11.54) + uniform(1 / 11.54) + uniform(0.11)
    true += sum(error_of(one, fmean(s), step["standard"]) for one in chain)
    yield "temperature.deviation", control - true

    s = numbers(taken["fluctuation"], *chain)
    yield "temperature.fluctuation", (max(s) - min(s)) / 2
    step = taken["uniformity"]
    k = [fmean(numbers(column)) for column in zip(*step["control"], strict=True)]
    s = [fmean(numbers(column, *chain)) for column in zip(*step["standard"], strict=True)]
    yield "temperature.uniformity", max(minus(s, k)) - min(minus(s, k))

    meter = used["flowmeter"]
    for step in taken["flow"]:
        m, s = numbers(step["indicated"]), numbers(step["standard"], meter)
        floor = u_resolution(instrument["flow_resolution"])
        qm = fmean(m) + repeatability(scatter(step, bessel(minus(m, s)), meter), len(m), floor)
        qs = fmean(s) + error_of(meter, fmean(s), step["standard"])
        qs += uniform(0.0025) + uniform(0.0025)
        yield f"flow.{step['point']}.error", qm - qs
        yield f"flow.{step['point']}.relative", (qm - qs) / qs * 100
        yield f"flow.{step['point']}.of_full_scale", (qm - qs).x / step["full_scale"] * 100
    yield "drum.speed", mean_speed(taken["drum"], used["tachometer"])


def sieve_sheet(rng: Random) -> Sheet:
    edits: Sheet = {
        "instrument.division": rng.choice(["100", "200", "500", "1000"]),
        "environment.temperature": near(rng, 20, 12, 1),
        "standards.pressure": standard(
            rng, 40, [-8000, -6000, -4000, -2000], "mpe_full_scale_percent"
        ),
        "standards.pressure.temperature_coefficient": rng.choice([None, "4", "12.5"]),
        "standards.stopwatch": standard(rng, 0.1, [0, 600]),
        "readings.pressure": [
            {"point": point, "repeatability": series(rng, point, 100, 0)}
            | {
                stroke: {"standard": near(rng, point, 20, 1), "indicated": near(rng, point, 300, 0)}
                for stroke in ("forward", "reverse")
            }
            for point in rng.sample(list(POOLED_S), rng.randint(1, 4))
        ],
        "readings.timer.measured": readings(rng, rng.randint(2, 6), 120.3, 1),
        "readings.timer.repeatability": series(rng, 120, 1),
    }
    return case(SIEVE, edits)


def sieve_model(sheet: Sheet) -> Model:
    gauge, stopwatch = sheet["standards"]["pressure"], sheet["standards"]["stopwatch"]
    excess = max(abs(float(sheet["environment"]["temperature"]) - 20) - 3, 0)
    drift = float(gauge["temperature_coefficient"] or 0) * excess
    for step in sheet["readings"]["pressure"]:
        point, errors = step["point"], []
        s = scatter(step, (POOLED_S[point], 9))
        floor = float(sheet["instrument"]["division"]) / 10 / ROOT3
        for stroke in ("forward", "reverse"):
            read = [step[stroke]["standard"]]
            true = numbers(read, gauge)[0] + error_of(gauge, point, read) + uniform(drift)
            errors.append(float(step[stroke]["indicated"]) + repeatability(s, 1, floor) - true)
            yield f"pressure.{point}.{stroke}", errors[-1]
        yield f"pressure.{point}.hysteresis", abs(errors[0].x - errors[1].x)
    step = sheet["readings"]["timer"]
    times = numbers(step["measured"], stopwatch)
    worst = max(times, key=lambda time: round(abs(120 - time), 10))
    setting = 120 + repeatability(scatter(step, bessel(times), stopwatch), 1) + uniform(0.20)
    yield "timer.error", setting - (worst + error_of(stopwatch, worst, step["measured"]))


def octane_sheet(rng: Random) -> Sheet:
    certified = [rng.choice([near(rng, 95, 5, 1), "95.0", "100.0"]) for _ in range(4)]
    n = rng.randint(3, 9)  # Two readings have 0.9 degrees of freedom, and GTC needs 1.
    edits: Sheet = {
        "instrument.resolution": rng.choice(["0.01", "0.1"]),
        "standards.tachometer": standard(rng, 0.3, [0, 600, 1000], "mpe_percent"),
        "standards.materials": [
            {key: fact for key, fact in standard(rng, 0.1).items() if key != "corrections"}
            | {"code": f"RM{index}", "value": value}
            for index, value in enumerate(certified)
        ],
        "readings.speed.measured": readings(rng, rng.randint(2, 5), 598, 3, 1),
        "readings.speed.repeatability": series(rng, 600, 3, 1),
        "readings.octane": [
            {
                "material": f"RM{index}",
                "measured": readings(rng, n, float(certified[index]) + 0.1, 0.3),
                "repeatability": series(rng, float(certified[index]), 0.3),
            }
            for index in rng.sample(range(4), rng.randint(1, 4))
        ],
    }
    return case(OCTANE, edits)


def octane_model(sheet: Sheet) -> Model:
    speed = mean_speed(sheet["readings"]["speed"], sheet["standards"]["tachometer"])
    yield "speed.error", (600 - speed) / speed * 100
    materials = {material["code"]: material for material in sheet["standards"]["materials"]}
    for number, step in enumerate(sheet["readings"]["octane"], 1):
        material, x = materials[step["material"]], numbers(step["measured"])
        certified, extent = float(material["value"]), max(x) - min(x)
        s = scatter(step, (extent / RANGE_C[len(x)], RANGE_DOF[len(x)]))
        own = repeatability(s, len(x), u_resolution(sheet["instrument"]["resolution"]))
        b = min(math.floor(certified) + 1, 100)
        fuels = [(100 - b) * uniform(0.05) / 10 + b * uniform(0.15) / 200 for _ in range(2)]
        measured = fmean(x) + own + uniform(0.05) + uniform(0.05) + sum(fuels)
        yield f"octane.{number}.error", measured - (certified + error_of(material, certified, None))
        yield f"octane.{number}.repeatability", extent


def box_sheet(rng: Random) -> Sheet:
    names = rng.sample("ABCDOEFGHJK", rng.randint(2, 11))
    corrections = {name: near(rng, 0, 0.1) for name in rng.sample(names, len(names))}
    places = rng.choice([1, 2])  # With one decimal, channels often tie.
    edits: Sheet = {
        "standards.scanner": standard(rng, 0.1),
        "standards.scanner.stability": near(rng, 0.1, 0.1),
        "standards.scanner.corrections": rng.choice([None, corrections]),
        "readings.setpoint": near(rng, 20, 1, 1),
        "readings.channels": names,
        "readings.rounds": [
            readings(rng, len(names), 20, 0.4, places) for _ in range(rng.randint(2, 18))
        ],
    }
    return case(BOX, edits)


def box_model(sheet: Sheet) -> Model:
    scanner, taken = sheet["standards"]["scanner"], sheet["readings"]
    offsets = [float((scanner["corrections"] or {}).get(name, 0)) for name in taken["channels"]]
    rounds = [
        [round(x + offset, 6) for x, offset in zip(numbers(row), offsets, strict=True)]
        for row in taken["rounds"]
    ]
    channels, u_step = list(zip(*rounds, strict=True)), u_resolution(scanner["resolution"])

    def read(x: float) -> Any:
        texts = None if scanner["corrections"] else ["20"]
        return x + error(u_step) + error_of(scanner | {"corrections": None}, x, texts)

    dof = len(rounds) - 1

    for name, extreme in (("upper", max(map(max, rounds))), ("lower", min(map(min, rounds)))):
        s = max(stdev(channel) for channel in channels if extreme in channel)
        yield f"deviation.{name}", read(extreme) + error(s, dof) - float(taken["setpoint"])
    highs, lows = [max(row) for row in rounds], [min(row) for row in rounds]
    u = stdev(minus(highs, lows)) / math.sqrt(len(rounds))
    yield "uniformity", read(fmean(highs)) - read(fmean(lows)) + error(u, dof)
    extent, s = max((round(max(channel) - min(channel), 6), stdev(channel)) for channel in channels)
    yield "fluctuation", extent / 2 + (error(s, dof) + error(u_step)) / math.sqrt(2)


PROCEDURES = {
    "coke": (coke_sheet, coke_model),
    "sieve": (sieve_sheet, sieve_model),
    "octane": (octane_sheet, octane_model),
    "box": (box_sheet, box_model),
}
SEEDS = st.integers(0, 2**32)


@pytest.mark.parametrize("name", PROCEDURES)
@settings(max_examples=60, deadline=None)
@given(seed=SEEDS, coverage=st.sampled_from(["k2", "t"]))
def test_values_and_uncertainties_agree_with_gtc(name: str, seed: int, coverage: str) -> None:
    make, model = PROCEDURES[name]
    sheet = make(Random(seed)) | {"settings": {"coverage": coverage}}
    results, wanted = evaluate(sheet).results, dict(model(sheet))
    assert results.keys() == wanted.keys()
    for key, truth in wanted.items():
        result = results[key]
        if isinstance(truth, float):
            assert (result.value, result.expanded) == (pytest.approx(truth, abs=1e-9), None), key
            continue
        whole = math.floor(min(truth.df, 1e4) + 1e-6)
        k = round(reporting.k_factor(whole, 95.45), 2) if coverage == "t" else 2
        found = (result.value, result.expanded, result.k, 1 / (result.dof or math.inf))
        assert found == pytest.approx((truth.x, k * truth.u, k, 1 / truth.df), abs=1e-9), key


@pytest.mark.parametrize("name", PROCEDURES)
@settings(max_examples=15, deadline=None)
@given(seed=SEEDS)
def test_written_sheet_reads_back_to_the_same_job(name: str, seed: int) -> None:
    first = evaluate(PROCEDURES[name][0](Random(seed)))
    written = write_sheet(first.plan)
    second = evaluate(written)
    assert second.to_json("en") == first.to_json("en")
    assert write_sheet(second.plan) == written
