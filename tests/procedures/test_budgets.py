"""Every budget against a model written separately in GTC, over random jobs."""

import math
from collections.abc import Iterator, Sequence
from random import Random
from statistics import fmean, stdev
from typing import Any

import pytest
from GTC import ureal  # type: ignore[import-untyped]
from hypothesis import given, settings
from hypothesis import strategies as st

from procedures.sheet import write_sheet
from tests.procedures.sheets import BOX, COKE, OCTANE, SIEVE, Sheet, case, evaluate

ROOT3 = math.sqrt(3)
RANGE_C = dict(enumerate([1.13, 1.69, 2.06, 2.33, 2.53, 2.70, 2.85, 2.97], start=2))
POOLED_S = {-2000: 28.4, -4000: 33.3, -6000: 39.4, -8000: 40.8}

Model = Iterator[tuple[str, Any]]


def near(rng: Random, centre: float, width: float, places: int = 2) -> str:
    return f"{rng.uniform(centre - width, centre + width):.{places}f}"


def readings(rng: Random, n: int, centre: float, width: float, places: int = 2) -> list[str]:
    width *= rng.choice([0.01, 1, 1])  # Sometimes so steady that the resolution dominates.
    return [near(rng, centre, width, places) for _ in range(n)]


def series(rng: Random, centre: float, width: float, places: int = 2) -> list[str] | None:
    return rng.choice([None, readings(rng, rng.randint(2, 12), centre, width, places)])


def standard(rng: Random, size: float, span: Sequence[int] = ()) -> Sheet:
    """A certificate with errors of about `size`, and perhaps a correction table over `span`."""
    expanded = {"U": near(rng, size, size / 2, 4), "k": rng.choice(["2", "2.58", "3"])}
    fixed, percent = {"mpe": near(rng, size, size / 2, 4)}, {"mpe_percent": near(rng, 0.3, 0.2)}
    stated: Sheet = rng.choice([expanded, fixed, percent, fixed | percent, expanded | fixed, {}])
    table = {str(at): near(rng, 0, size, 4) for at in rng.sample(span, len(span))}
    return stated | {
        "name": "standard",
        "resolution": rng.choice(["0.001", "0.01", "0.1"]),
        "corrections": rng.choice([None, table]),
    }


def error(u: float) -> Any:
    return ureal(0, u)


def uniform(half_width: float) -> Any:
    return error(half_width / ROOT3)


def u_resolution(step: str) -> float:
    return float(step) / (2 * ROOT3)


def error_of(used: Sheet, at: float) -> Any:
    if "U" in used:
        return error(float(used["U"]) / float(used["k"]))
    return uniform(float(used.get("mpe", 0)) + float(used.get("mpe_percent", 0)) * abs(at) / 100)


def correction(used: Sheet, x: float) -> float:
    table = {float(at): float(amount) for at, amount in (used["corrections"] or {}).items()}
    if not table:
        return 0
    low, high = max(at for at in table if at <= x), min(at for at in table if at > x)
    return (table[low] * (high - x) + table[high] * (x - low)) / (high - low)


def numbers(texts: Sequence[str], *standards: Sheet) -> list[float]:
    return [x + sum(correction(used, x) for used in standards) for x in map(float, texts)]


def scatter(step: Sheet, today: Sequence[float], *standards: Sheet) -> float:
    return stdev(numbers(step["repeatability"], *standards) if step["repeatability"] else today)


def minus(first: Sequence[float], second: Sequence[float]) -> list[float]:
    return [a - b for a, b in zip(first, second, strict=True)]


def mean_speed(step: Sheet, tachometer: Sheet) -> Any:
    speeds = numbers(step["measured"], tachometer)
    s = scatter(step, speeds, tachometer)
    u = max(s / math.sqrt(len(speeds)), u_resolution(tachometer["resolution"]))
    return ureal(fmean(speeds), u) + error_of(tachometer, fmean(speeds))


def coke_sheet(rng: Random) -> Sheet:
    n, pairs, passes, places = (rng.randint(*ends) for ends in ((2, 6), (2, 5), (1, 3), (2, 15)))
    edits: Sheet = {
        "instrument.temperature_resolution": rng.choice(["0.1", "1"]),
        "instrument.flow_resolution": rng.choice(["0.001", "0.01", "0.1"]),
        "standards.thermocouple": standard(rng, 0.6, [0, 420, 1100, 1200]),
        "standards.thermometer": standard(rng, 0.2, [0, 1000, 1300]),
        "standards.flowmeter": standard(rng, 0.02, [0, 2, 10]),
        "standards.tachometer": standard(rng, 0.05, [10, 20, 30]),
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
    u = scatter(step, minus(k, s)) / math.sqrt(len(k))
    control = ureal(fmean(k), max(u, u_resolution(instrument["temperature_resolution"])))
    true = fmean(s) + uniform(1 / 11.54) + uniform(1 / 11.54) + uniform(0.11)
    yield "temperature.deviation", control - true - sum(error_of(one, fmean(s)) for one in chain)

    s = numbers(taken["fluctuation"], *chain)
    yield "temperature.fluctuation", (max(s) - min(s)) / 2
    step = taken["uniformity"]
    k = [fmean(numbers(column)) for column in zip(*step["control"], strict=True)]
    s = [fmean(numbers(column, *chain)) for column in zip(*step["standard"], strict=True)]
    yield "temperature.uniformity", max(minus(s, k)) - min(minus(s, k))

    meter = used["flowmeter"]
    for step in taken["flow"]:
        m, s = numbers(step["indicated"]), numbers(step["standard"], meter)
        u = scatter(step, minus(m, s), meter) / math.sqrt(len(m))
        qm = ureal(fmean(m), max(u, u_resolution(instrument["flow_resolution"])))
        qs = fmean(s) + error_of(meter, fmean(s)) + uniform(0.0025) + uniform(0.0025)
        yield f"flow.{step['point']}.error", qm - qs
        yield f"flow.{step['point']}.relative", (qm - qs) / qs * 100
        yield f"flow.{step['point']}.of_full_scale", (qm - qs).x / step["full_scale"] * 100
    yield "drum.speed", mean_speed(taken["drum"], used["tachometer"])


def sieve_sheet(rng: Random) -> Sheet:
    edits: Sheet = {
        "instrument.division": rng.choice(["100", "200", "500", "1000"]),
        "environment.temperature": near(rng, 20, 12, 1),
        "standards.pressure": standard(rng, 40, [-10000, -6000, -2000, 0]),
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
        s = scatter(step, []) if step["repeatability"] else POOLED_S[point]
        u = max(s, float(sheet["instrument"]["division"]) / 10 / ROOT3)
        for stroke in ("forward", "reverse"):
            [true] = numbers([step[stroke]["standard"]], gauge)
            shown = ureal(float(step[stroke]["indicated"]), u)
            errors.append(shown - (true + error_of(gauge, point) + uniform(drift)))
            yield f"pressure.{point}.{stroke}", errors[-1]
        yield f"pressure.{point}.hysteresis", abs(errors[0].x - errors[1].x)
    step = sheet["readings"]["timer"]
    times = numbers(step["measured"], stopwatch)
    worst = max(times, key=lambda time: round(abs(120 - time), 10))
    setting = ureal(120, scatter(step, times, stopwatch)) + uniform(0.20)
    yield "timer.error", setting - (worst + error_of(stopwatch, worst))


def octane_sheet(rng: Random) -> Sheet:
    certified = [rng.choice([near(rng, 95, 5, 1), "95.0", "100.0"]) for _ in range(4)]
    n = rng.randint(2, 9)
    edits: Sheet = {
        "instrument.resolution": rng.choice(["0.01", "0.1"]),
        "standards.tachometer": standard(rng, 0.3, [0, 600, 1000]),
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
        s = scatter(step, []) if step["repeatability"] else extent / RANGE_C[len(x)]
        u = max(s / math.sqrt(len(x)), u_resolution(sheet["instrument"]["resolution"]))
        b = min(math.floor(certified) + 1, 100)
        fuels = [(100 - b) * uniform(0.05) / 10 + b * uniform(0.15) / 200 for _ in range(2)]
        measured = ureal(fmean(x), u) + uniform(0.05) + uniform(0.05) + sum(fuels)
        yield f"octane.{number}.error", measured - (certified + error_of(material, certified))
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
        return x + error(u_step) + error_of(scanner, x) + uniform(float(scanner["stability"]))

    for name, extreme in (("upper", max(map(max, rounds))), ("lower", min(map(min, rounds)))):
        s = max(stdev(channel) for channel in channels if extreme in channel)
        yield f"deviation.{name}", read(extreme) + error(s) - float(taken["setpoint"])
    highs, lows = [max(row) for row in rounds], [min(row) for row in rounds]
    u = stdev(minus(highs, lows)) / math.sqrt(len(rounds))
    yield "uniformity", read(fmean(highs)) - read(fmean(lows)) + error(u)
    extent, s = max((round(max(channel) - min(channel), 6), stdev(channel)) for channel in channels)
    yield "fluctuation", ureal(extent / 2, math.hypot(s, u_step) / math.sqrt(2))


PROCEDURES = {
    "coke": (coke_sheet, coke_model),
    "sieve": (sieve_sheet, sieve_model),
    "octane": (octane_sheet, octane_model),
    "box": (box_sheet, box_model),
}
SEEDS = st.integers(0, 2**32)


@pytest.mark.parametrize("name", PROCEDURES)
@settings(max_examples=60, deadline=None)
@given(seed=SEEDS)
def test_values_and_uncertainties_agree_with_gtc(name: str, seed: int) -> None:
    make, model = PROCEDURES[name]
    sheet = make(Random(seed))
    results, wanted = evaluate(sheet).results, dict(model(sheet))
    assert results.keys() == wanted.keys()
    for key, truth in wanted.items():
        pair = (truth, None) if isinstance(truth, float) else (truth.x, 2 * truth.u)
        assert (results[key].value, results[key].expanded) == pytest.approx(pair, abs=1e-9), key


@pytest.mark.parametrize("name", PROCEDURES)
@settings(max_examples=15, deadline=None)
@given(seed=SEEDS)
def test_written_sheet_reads_back_to_the_same_job(name: str, seed: int) -> None:
    first = evaluate(PROCEDURES[name][0](Random(seed)))
    written = write_sheet(first.plan)
    second = evaluate(written)
    assert second.to_json("en") == first.to_json("en")
    assert write_sheet(second.plan) == written
