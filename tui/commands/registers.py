"""Commands on the staff and on the register of standards."""

from pathlib import Path
from typing import Annotated

import typer

from procedures import catalogue
from procedures.common.errors import BadInput, Refused
from procedures.common.kinds import Line
from procedures.common.text import Text, Words
from storage.disk import files
from storage.disk.files import read_input
from storage.exchange.packs import WITH_THE_NEXT
from storage.jobs.job import ROLES
from storage.lab import authority, people, recovery, standards_list
from storage.lab.standards import jobs_using, registered
from storage.lab.standards_list.vocabulary import SKIP, answer_key, blanks, column_labels
from storage.reports.lists.ledger import unread
from tui.commands import jobs
from tui.commands.options import (
    By,
    Encoding,
    From,
    Json,
    Reason,
    Through,
    argument,
    assignments,
    context,
    days,
    file_argument,
    option,
    pin_of,
    proven,
    questions_as_options,
    secret,
)
from tui.commands.usage import Commands
from tui.context import Context

staff_group = Commands(Text("人员。", "The staff."))
standards_group = Commands(Text("标准器台账。", "The register of standards."))


@staff_group.offers(Text("列出人员。", "List the staff."), "list")
def list_staff(ctx: typer.Context, as_json: Json = False) -> None:
    here = context(ctx)
    everyone = people.everyone(here.workspace)
    if as_json:
        here.json(
            [
                {"id": p.id, "name": p.name, "roles": list(p.roles), "active": p.active}
                | {"procedures": authority.procedures_of(here.workspace, p.id)}
                for p in everyone
            ]
        )
    else:
        here.table(
            (
                p.id,
                p.name,
                " ".join(p.roles) if p.active else Text("不在职", "inactive"),
                _limit(here, p),
            )
            for p in everyone
        )


def _limit(here: Context, person: people.Person) -> Words:
    allowed = authority.procedures_of(here.workspace, person.id)
    limited = len(allowed) < len(catalogue.installed())
    return Text("仅限：", "only: ") + (" ".join(allowed) or "—") if limited else ""


@staff_group.offers(
    Text(
        "添加人员。其 PIN 可由 FIELDCAL_NEW_PIN 给出。",
        "Add a person. FIELDCAL_NEW_PIN may hold their PIN.",
    )
)
def add(
    ctx: typer.Context,
    staff_id: Annotated[str, argument("ID", Text("工号。", "Their id."))],
    name: Annotated[str, option(text=Text("姓名。", "Their name."))],
    role: Annotated[
        list[str] | None,
        option(text=Text("权限，可重复。", "calibrator, checker or approver; repeatable.")),
    ] = None,
    title: Annotated[str, option(text=Text("职务。", "Their title."))] = "",
    by: By = "",
) -> None:
    here = context(ctx)
    staff_id, name, title = (Line(60).parse(text) for text in (staff_id, name, title))
    roles = [known for known in ROLES if known in (role or ["calibrator"])]
    if not (staff_id and name) or set(role or ()) - set(roles):
        raise BadInput(
            Text("请给出工号、姓名，权限为 {x}。", "Give an id and a name. Roles are {x}.").format(
                x=", ".join(ROLES)
            )
        )
    approver = proven(here, by) if by else None
    pin = secret(here, "FIELDCAL_NEW_PIN", pin_of(name), twice=True)
    if approver:
        authority.add_person(
            here.workspace,
            people.Person(staff_id, name, roles, people.hash_pin(pin), title),
            approver,
        )
    else:
        first = people.add_first(here.workspace, staff_id, name, pin, title)
        _print_code(here, recovery.new_code(here.workspace, first))


@staff_group.offers(
    Text("指定某人可以签署哪些校准规范的任务。", "Say for which procedures a person may sign.")
)
def authorise(
    ctx: typer.Context,
    who: Annotated[str, argument("ID", Text("工号。", "Their id."))],
    procedures: Annotated[
        list[str], argument("PROCEDURE...", Text("校准规范的标识，或 all。", "Their ids, or all."))
    ],
    by: By,
) -> None:
    here = context(ctx)
    person, every = people.find(here.workspace, who), procedures == ["all"]
    allowed = catalogue.installed() if every else [catalogue.find(one).id for one in procedures]
    authority.authorise(here.workspace, person.id, allowed, proven(here, by))
    if here.workspace.is_lab:
        here.warn(WITH_THE_NEXT)


def _print_code(here: Context, code: str) -> None:
    here.say(code)
    here.warn(recovery.KEEP_IT)


@staff_group.offers(
    Text("生成新的恢复码，旧的作废。", "Make a new recovery code. The old one lapses.")
)
def recovery_code(ctx: typer.Context, by: By) -> None:
    here = context(ctx)
    _print_code(here, recovery.new_code(here.workspace, proven(here, by)))


@staff_group.offers(
    Text(
        "用恢复码（FIELDCAL_RECOVERY_CODE）重设批准人的 PIN。",
        "Replace an approver's PIN with the recovery code (FIELDCAL_RECOVERY_CODE).",
    )
)
def recover(
    ctx: typer.Context, who: Annotated[str, argument("ID", Text("工号。", "Their id."))]
) -> None:
    here = context(ctx)
    name = people.find(here.workspace, who).name
    code = secret(here, "FIELDCAL_RECOVERY_CODE", recovery.CODE)
    pin = secret(here, "FIELDCAL_NEW_PIN", pin_of(name), twice=True)
    _print_code(here, recovery.replace_pin(here.workspace, who, code, pin))


@standards_group.offers(Text("列出标准器。", "List the standards."), "list")
def list_standards(ctx: typer.Context, as_json: Json = False) -> None:
    here = context(ctx)
    found = registered(here.workspace)
    if as_json:
        here.json([{"kind": s.kind, "retired": s.retired, **s.latest} for s in found])
    else:
        here.table(
            (s.kind, s.title, Text("已停用", "retired") if s.retired else s.valid_until)
            for s in found
        )


@standards_group.offers(Text("从 CSV 或 Excel 导入。", "Import from CSV or Excel."), "import")
def import_standards(
    ctx: typer.Context,
    file: Annotated[Path, file_argument("FILE", Text("标准器清单。", "The lab's list."))],
    by: By,
    encoding: Encoding = None,
    column: Annotated[
        list[str] | None,
        option(
            text=Text("某一列的内容，可重复。", "What a column holds; repeatable."),
            metavar="HEADING=DETAIL",
        ),
    ] = None,
    kind: Annotated[
        list[str] | None,
        option(
            text=Text("某一名称的类别，可重复。", "The kind of an instrument; repeatable."),
            metavar="NAME=KIND",
        ),
    ] = None,
) -> None:
    here = context(ctx)
    columns = assignments("column", column, [*column_labels(), SKIP])
    kinds = assignments("kind", kind, [*blanks(), SKIP])
    answers = {answer_key("column", title): field for title, field in columns.items()}
    answers |= {answer_key("kind", name): chosen for name, chosen in kinds.items()}
    answers["encoding"] = encoding or ""
    data = read_input(file, standards_list.MAX_BYTES)
    with questions_as_options(file):
        found = standards_list.read_standards(data, answers)
    for note in found.notes:
        here.warn(note)
    found.require_sound()
    authority.merge_standards(
        here.workspace, found.standards.values(), proven(here, by), found.retired
    )
    done = Text("已导入 {n} 件标准器。", "Standards imported: {n}.")
    here.say(done.format(n=len(found.standards)))


@standards_group.offers(Text("生成导入模板。", "Write a template to fill in."))
def template(
    ctx: typer.Context, out: Annotated[Path, option(text=Text("xlsx 文件。", "The xlsx file."))]
) -> None:
    files.write(out, standards_list.template())
    context(ctx).say(str(out))


@standards_group.offers(Text("列出用过某件标准器的任务。", "List the jobs that used a standard."))
def used(
    ctx: typer.Context,
    serial: Annotated[
        str, argument("SERIAL", Text("标准器的编号。", "The standard's serial number."))
    ],
    first: From = "",
    last: Through = "",
    as_json: Json = False,
    withdraw: Annotated[
        bool,
        option(
            "--withdraw",
            text=Text("撤回其中已签发的证书。", "Withdraw the issued certificates among them."),
        ),
    ] = False,
    by: By = "",
    reason: Reason = "",
) -> None:
    here = context(ctx)
    rows = jobs_using(here.workspace, serial, *days(first, last))
    if not withdraw:
        jobs.print_jobs(here, rows, as_json)
        return
    if as_json or not (by and reason):
        raise BadInput(
            Text(
                "--withdraw 须与 --by、--reason 同用，不能与 --json 同用。",
                "--withdraw needs --by and --reason, and does not go with --json.",
            )
        )
    if not (issued := [row.id for row in rows if row.state == "issued"]):
        raise Refused(Text("其中没有已签发的证书。", "None of them is an issued certificate."))
    jobs.withdraw_all(here, issued, by, reason)
    if warning := unread(rows):
        raise Refused(warning)
