"""The shared cases, and short ways to vary and evaluate them."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from procedures.catalogue import read_sheet
from procedures.evaluation.evaluation import Evaluation

CASES = Path(__file__).parents[1] / "cases"
COKE = "coke-reactivity-routine"
SIEVE = "cement-sieve-routine"
OCTANE = "octane-meter-routine"
BOX = "curing-box-routine"
ROUTINE = [COKE, SIEVE, OCTANE, BOX]
NAMES = sorted(path.name.removesuffix(".expected.json") for path in CASES.glob("*.expected.json"))

Sheet = dict[str, Any]
Edits = Mapping[str, Any]


def case(name: str, edits: Edits | None = None) -> Sheet:
    """A fresh copy of a case, with new values at paths such as `readings.timer.measured[1]`."""
    sheet: Sheet = json.loads((CASES / f"{name}.json").read_bytes())
    for path, value in (edits or {}).items():
        *parents, last = (int(p) if p.isdigit() else p for p in re.findall(r"[^.\[\]]+", path))
        node: Any = sheet
        for part in parents:
            node = node[part] if isinstance(part, int) else node.setdefault(part, {})
        node[last] = value
    return sheet


def expected(name: str) -> dict[str, dict[str, Any]]:
    return dict(json.loads((CASES / f"{name}.expected.json").read_bytes()))


def encoded(sheet: Sheet) -> bytes:
    return json.dumps(sheet, ensure_ascii=False).encode()


def evaluate(sheet: Sheet) -> Evaluation:
    return Evaluation(*read_sheet(encoded(sheet)))


def evaluated(name: str, edits: Edits | None = None) -> Evaluation:
    return evaluate(case(name, edits))


def codes(evaluation: Evaluation) -> list[str]:
    return sorted(finding.code for finding in evaluation.findings)


def messages(evaluation: Evaluation, code: str) -> list[str]:
    return [finding.message.en for finding in evaluation.findings if finding.code == code]
