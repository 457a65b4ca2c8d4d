"""The lab's signing key, and verifying a certificate against it."""

from pathlib import Path
from typing import Annotated

import typer

from procedures.common.errors import BadInput
from procedures.common.text import Text
from storage.disk.history import system_clock
from storage.lab import seal
from storage.lab.seal_keys import SigningKey
from tui.commands.options import By, Json, context, file_argument, option, proven, secret
from tui.commands.usage import Commands
from tui.context import Context

seal_group = Commands(Text("证书的数字签名密钥。", "The key that signs certificates."))


@seal_group.offers(Text("生成自制密钥。", "Make a key of the lab's own."))
def new(ctx: typer.Context, by: By) -> None:
    here = context(ctx)
    _announce(here, seal.make(here.workspace, proven(here, by)))


@seal_group.offers(
    Text(
        "导入 CA 颁发的密钥。密码可由 FIELDCAL_SEAL_PASSWORD 给出。",
        "Take in a key from a CA. FIELDCAL_SEAL_PASSWORD may hold its password.",
    ),
    "import",
)
def take_in(
    ctx: typer.Context,
    file: Annotated[Path, file_argument("FILE", Text("PKCS #12 文件。", "A PKCS #12 file."))],
    by: By,
) -> None:
    here = context(ctx)
    approver = proven(here, by)
    password = secret(here, "FIELDCAL_SEAL_PASSWORD", seal.PASSWORD, empty=True)
    _announce(here, seal.take_in(here.workspace, file, password, approver))


def _announce(here: Context, key: SigningKey) -> None:
    here.say(seal.ADOPTED + seal.described(key.identity))
    if not here.workspace.managed_by and (earlier := seal.identities(here.workspace)[1:]):
        here.warn(Text("它取代了：", "It replaces: ") + seal.described(earlier[0]))
    here.warn(seal.NEXT)


@seal_group.offers(Text("导出公钥证书，交给客户。", "Write the public certificate."))
def export(
    ctx: typer.Context,
    out: Annotated[Path, option("--out", text=Text("PEM 文件。", "The PEM file to write."))],
) -> None:
    here = context(ctx)
    here.say(seal.described(seal.export(here.workspace, out)))


def verify(
    ctx: typer.Context,
    pdf: Annotated[Path, file_argument("PDF", Text("证书文件。", "The certificate's file."))],
    trust: Annotated[
        Path | None,
        option(text=Text("实验室的公钥证书（PEM）。", "The lab's public certificate (PEM).")),
    ] = None,
    as_json: Json = False,
) -> None:
    from storage.signoff import verification

    here = context(ctx)
    if not (trust or here.location.exists):
        raise BadInput(verification.NOTHING_TRUSTED)
    trusted = verification.trusted_in(trust) if trust else seal.identities(here.workspace)
    lab = here.workspace if here.location.exists else None
    verdict = verification.verify(pdf, trusted, lab, system_clock())
    if as_json:
        here.json(verdict.to_json(here.language))
    for line in () if as_json else verdict.lines:
        (here.warn if verdict.faults else here.say)(line)
    if verdict.faults:
        raise typer.Exit(1)
