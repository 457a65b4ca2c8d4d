"""Job sheets: what is read, what is refused, and that nothing else ever happens."""

import json
from collections.abc import Iterator
from random import Random
from typing import Any

import jsonschema  # type: ignore[import-untyped]
import pytest

from procedures.catalogue import read_sheet
from procedures.common.errors import BadInput, FieldcalError
from procedures.sheets.reader import MAX_BYTES
from procedures.sheets.shape import shape_of
from procedures.sheets.writer import write_sheet
from tests.support.sheets import (
    BOX,
    COKE,
    NAMES,
    OCTANE,
    SIEVE,
    case,
    codes,
    encoded,
    evaluate,
    evaluated,
    messages,
)

TIME = "readings.timer.measured[1]"


def with_literal(name: str, path: str, literal: str) -> bytes:
    return encoded(case(name, {path: "@"})).replace(b'"@"', literal.encode())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "gb18030"])
def test_encoding_makes_no_difference(encoding: str) -> None:
    data = encoded(case(BOX))
    assert read_sheet(data.decode().encode(encoding)) == read_sheet(data)


@pytest.mark.parametrize("literal", ["120.10", '"120.10"', '"2:00.10"', "1.2010e2"])
def test_number_keeps_its_digits(literal: str) -> None:
    assert read_sheet(with_literal(SIEVE, TIME, literal))[1][TIME] == "120.10"


@pytest.mark.parametrize(
    ("name", "path", "literal", "inner"),
    [
        *((SIEVE, TIME, bad, "") for bad in ("NaN", "-Infinity", "1e999999", "true", "[1]", "{}")),
        (SIEVE, TIME, '"1,100"', ""),
        (SIEVE, "procedure", '"cement"', ""),
        (SIEVE, "colour", '"red"', ""),
        (SIEVE, "readings.timer.mesured", "[]", ""),
        (SIEVE, "readings.timer", '{"set": 120, "set": 60}', ".set"),
        (SIEVE, "readings.timer", "[]", ""),
        (SIEVE, "readings.timer.measured", "120", ""),
        (SIEVE, "readings.timer.measured", json.dumps([120] * 1001), ""),
        (SIEVE, "readings.appearance.ok", "1", ""),
        (SIEVE, "readings.pressure[1].point", '"-2000.0"', ""),
        (SIEVE, "instrument.division", "0", ""),
        (SIEVE, "standards.pressure.k", "0", ""),
        (SIEVE, "standards.pressure.U", "0", ""),
        (SIEVE, "standards.pressure.mpe", "-40", ""),
        (SIEVE, "standards.pressure.corrections", '{"0": 1, "0.0": 2}', ""),
        (SIEVE, "settings.digits", "3", ""),
        (SIEVE, "date", '"12/03/2026"', ""),
        (SIEVE, "customer.name", '"a\\u001b[2J"', ""),
        (BOX, "readings.rounds[3]", json.dumps([20] * 10), "[9]"),
        (BOX, "readings.channels[4]", '"A"', ""),
        (BOX, "standards.scanner.corrections", '{"A": 0.1, "A": 0.2}', ""),
        (COKE, "readings.flow[2].point", "2.0", ""),
        (OCTANE, "readings.octane[1].material", '"GBW-0"', ""),
        (OCTANE, "readings.octane[0].measured", json.dumps([90] * 10), "[9]"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_value_is_refused_at_its_path(name: str, path: str, literal: str, inner: str) -> None:
    with pytest.raises(BadInput) as refusal:
        read_sheet(with_literal(name, path, literal))
    assert str(refusal.value).startswith(f"{path}{inner}: ")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        pytest.param(b"", "Line 1, column 1", id="empty"),
        pytest.param(b'{\n"procedure": cement}', "Line 2, column 14", id="not JSON"),
        pytest.param(b"[]", "one JSON object", id="list"),
        pytest.param(b"{}", "procedure: ", id="no procedure"),
        pytest.param(b"\n" + b"[" * 500_000, "Line 2: .* nested", id="endless nesting"),
        pytest.param(b" " * (MAX_BYTES + 1), "2 MB", id="oversize"),
    ],
)
def test_bad_file_is_refused(data: bytes, message: str) -> None:
    with pytest.raises(BadInput, match=message):
        read_sheet(data)


def test_short_row_is_named_and_gives_no_result() -> None:
    evaluation = evaluated(BOX, {"readings.rounds[3]": ["20.00"] * 8})
    assert evaluation.results == {}
    assert messages(evaluation, "incomplete") == ["Readings: missing Round 4 H"]


@pytest.mark.parametrize("name", NAMES)
def test_schema_accepts_the_case_as_given_and_as_written(name: str) -> None:
    plan = evaluated(name).plan
    validator = jsonschema.Draft202012Validator(shape_of(plan.procedure).schema())
    assert validator.is_valid(case(name))
    assert validator.is_valid(write_sheet(plan))
    assert not validator.is_valid(case(name, {"readings.colour": "red"}))


def places(node: Any) -> Iterator[tuple[Any, Any]]:
    """Every container with one of its keys. Of a long list, only the first and last."""
    keys: Any = ()
    if isinstance(node, dict):
        keys = node
    elif isinstance(node, list) and node:
        keys = sorted({0, len(node) - 1})
    for key in keys:
        yield node, key
        yield from places(node[key])


def mutate(sheet: Any, rng: Random) -> None:
    parent, key = rng.choice(list(places(sheet)))
    node = parent[key]
    options: list[Any] = [None, 0, "0", -1, "1e-20", 999_999_999, "", "x", True, [], {}, [None]]
    if isinstance(node, list):
        options = [None, [], node[:1], node[:-1], node * 2, [*node, None], [0] * len(node)]
    if rng.random() < 0.2:
        del parent[key]
    else:
        parent[key] = json.loads(json.dumps(rng.choice(options)))


@pytest.mark.parametrize("name", NAMES)
def test_mutated_sheet_is_refused_or_handled_whole(name: str) -> None:
    rng, accepted = Random(name), 0
    for _ in range(70):
        sheet = case(name)
        for _ in range(rng.randint(1, 3)):
            mutate(sheet, rng)
        try:
            evaluation = evaluate(sheet)
        except FieldcalError:
            continue
        accepted += 1
        report = json.dumps(evaluation.to_json("zh"), allow_nan=False)
        assert json.dumps(evaluate(write_sheet(evaluation.plan)).to_json("zh")) == report
        wanted = {item.key for step in evaluation.plan.steps if step.begun for item in step.items}
        assert wanted <= evaluation.results.keys() or "incomplete" in codes(evaluation)
    assert accepted > 10
