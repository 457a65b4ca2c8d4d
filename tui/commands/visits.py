"""Commands on visits: the jobs that share an order number and a customer."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from procedures import catalogue
from procedures.common.errors import BadInput, Refused
from procedures.common.fields import Values
from procedures.common.numbers import folded
from procedures.common.text import COLON, Text, excerpt
from procedures.model.header import FIELDS
from storage.disk.files import read_input
from storage.jobs.acts import Source
from storage.jobs.job import STATES
from storage.lab import instrument_list, standards, visits
from storage.lab.visits import Visit
from storage.reports.export import visit_sheet
from storage.reports.filing import ById
from storage.signoff import review
from tui.commands.exports import export_jobs
from tui.commands.options import (
    Encoding,
    Folder,
    Json,
    argument,
    context,
    file_argument,
    option,
    questions_as_options,
)
from tui.commands.usage import Commands
from tui.context import Context

visit_group = Commands(Text("委托单：同一次现场校准的各个任务。", "Visits: the jobs of one order."))


def _parsed(given: Values) -> dict[str, str]:
    found = {}
    for field in (field for field in FIELDS if field.path in given):
        try:
            found[field.path] = field.kind.parse(given[field.path])
        except BadInput as error:
            raise error.at(field.label) from None
    if not (found["customer.name"] and found["customer.address"]):
        raise BadInput(Text("请给出委托单位和地址。", "Give the customer and the address."))
    return {path: text for path, text in found.items() if text}


def _require_registered(here: Context, serials: Sequence[str]) -> None:
    known = (one for one in standards.registered(here.workspace) if not one.retired)
    in_use = {folded(one.lasting["serial"]) for one in known}
    for serial in (serial for serial in serials if folded(serial) not in in_use):
        raise BadInput(
            Text(
                "台账中没有在用的标准器“{serial}”。用 fieldcal standards list 查看。",
                "No standard in use has the serial '{serial}'. fieldcal standards list shows them.",
            ).format(serial=excerpt(serial))
        )


@visit_group.offers(
    Text(
        "按委托单位的器具清单建立草稿任务。",
        "Make a draft for each instrument in a customer's list.",
    )
)
def add(
    ctx: typer.Context,
    file: Annotated[
        Path, file_argument("LIST", Text("CSV 或 Excel 清单。", "In CSV, xls or xlsx."))
    ],
    customer: Annotated[str, option(text=Text("委托单位。", "The customer."))],
    address: Annotated[str, option(text=Text("单位地址。", "Its address."))],
    order: Annotated[str, option(text=Text("委托单号。", "The order number."))] = "",
    date: Annotated[
        str, option(text=Text("校准日期，默认今天。", "The day; today by default."))
    ] = "",
    contact: Annotated[str, option(text=Text("联系人及电话。", "The contact."))] = "",
    place: Annotated[str, option(text=Text("校准地点。", "The place of calibration."))] = "",
    standard: Annotated[
        list[str] | None,
        option(
            text=Text("要携带的标准器，可重复。", "A standard to take along; repeatable."),
            metavar="SERIAL",
        ),
    ] = None,
    encoding: Encoding = None,
) -> None:
    here = context(ctx)
    workspace, serials = here.workspace, standard or []
    data = read_input(file, instrument_list.MAX_BYTES)
    with questions_as_options(file):
        listed = instrument_list.read_instruments(data, {"encoding": encoding or ""})
    shared = _parsed(
        {
            "customer.name": customer,
            "customer.address": address,
            "order": order or listed.details.get("order", ""),
            "customer.contact": contact or listed.details.get("customer.contact", ""),
            "location": place,
            "date": date or workspace.clock().date().isoformat(),
        }
    )
    _require_registered(here, serials)
    for note in listed.notes:
        here.warn(note)
    workspace.index.current()
    source: Source = {"kind": "sheet", "name": file.name.encode("utf-8", "replace").decode()}
    for row, instrument, why_not in instrument_list.sifted(
        workspace, Visit.of(shared), listed.instruments
    ):
        if why_not:
            here.warn(row + f" {instrument.title}" + COLON + why_not)
            continue
        procedure = catalogue.find(instrument.procedure)
        along = visits.planned_standards(workspace, procedure, serials, shared["date"])
        job = visits.add(workspace, shared | along, instrument, source)
        here.say(job.id)
        objections = (f for role in job.plan.standards for f in job.evaluation.objections(role))
        said = [found.message for found in objections]
        for words in said + [point.message for point in review.unprintable(workspace, job)]:
            here.warn(f"! {job.id} " + words)


@visit_group.offers(Text("列出委托单。", "List the visits."), "list")
def list_visits(ctx: typer.Context, as_json: Json = False) -> None:
    here = context(ctx)
    found = visits.grouped(here.workspace.index.current()).items()
    if as_json:
        here.json(
            [
                {"order": visit.order, "customer": visit.customer, "date": rows[0].date}
                | {"jobs": sorted(row.id for row in rows)}
                for visit, rows in found
            ]
        )
        return
    for visit, rows in found:
        counts = Counter(row.state for row in rows).items()
        states = Text("  ", "  ").join(STATES.get(state, state) + f" {n}" for state, n in counts)
        here.say(f"{rows[0].date}  {visit.order or '—'}  {visit.customer}  " + states)


@visit_group.offers(
    Text(
        "导出委托单的原始记录、证书和现场校准确认单。",
        "Export a visit's records and certificates, and its confirmation slip.",
    )
)
def export(
    ctx: typer.Context,
    order: Annotated[
        str,
        argument("ORDER", Text("委托单号，或其中任一任务的编号。", "Its order, or a job of it.")),
    ],
    out: Folder,
    labels: Annotated[
        bool, option("--labels", text=Text("另导出 A4 标签。", "With the labels on A4."))
    ] = False,
) -> None:
    here = context(ctx)
    workspace, found = here.workspace, visits.named(here.workspace, order)
    if len(found) > 1:
        raise Refused(
            Text(
                "有几个委托单位使用此单号（{names}）。请改用其中一个任务的编号。",
                "Several customers have this order number ({names}). Name one of its jobs instead.",
            ).format(names=", ".join(visit.customer for visit in found))
        )
    # A slip that lacked an instrument would be false, so a damaged job stops it.
    jobs = [workspace.read(row.id) for row in visits.rows_of(workspace, found[0])]
    here.say(str(visit_sheet(workspace, found[0], jobs, ById(out), "slip")))
    export_jobs(here, [job.id for job in jobs if job.state != "void"], out, "pdf")
    if labels:
        here.say(str(visit_sheet(workspace, found[0], jobs, ById(out), "labels")))
