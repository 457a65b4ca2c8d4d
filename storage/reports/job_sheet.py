"""The job sheet as a file, and its JSON Schema."""

import json
from typing import Any

from procedures import catalogue
from procedures.model.procedure import Procedure
from procedures.sheets.shape import shape_of
from procedures.sheets.writer import write_sheet
from storage.jobs.job import Job

_DIALECT = "https://json-schema.org/draft/2020-12/schema"


def sheet_json(job: Job) -> bytes:
    return (json.dumps(write_sheet(job.plan), ensure_ascii=False, indent=2) + "\n").encode()


def schema(procedure: Procedure) -> dict[str, Any]:
    return {"$schema": _DIALECT} | _sheet_of(procedure)


def any_schema() -> dict[str, Any]:
    """A sheet of any installed procedure. `if`, unlike `oneOf`, reports only that one's faults."""
    installed = catalogue.installed()
    return {
        "$schema": _DIALECT,
        "title": "fieldcal job sheet",
        "type": "object",
        "required": ["procedure"],
        "properties": {"procedure": {"enum": list(installed)}},
        "allOf": [
            {
                "if": {"required": ["procedure"], "properties": {"procedure": {"const": name}}},
                "then": _sheet_of(procedure),
            }
            for name, procedure in installed.items()
        ],
    }


def _sheet_of(procedure: Procedure) -> dict[str, Any]:
    shape = shape_of(procedure).schema()
    shape["properties"]["procedure"] = {"const": procedure.id}
    title = f"fieldcal job sheet: {procedure.instrument.en}"
    return {"title": title} | shape | {"type": "object", "required": ["procedure"]}
