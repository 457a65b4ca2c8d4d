"""Staff, their roles and their PINs."""

import hashlib
import hmac
import re
import secrets
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import cast

from procedures.common.errors import BadInput, Refused
from procedures.common.kinds import Kind
from procedures.common.numbers import narrow
from procedures.common.text import Text, excerpt
from storage.disk.history import Author
from storage.jobs.acts import Role
from storage.records import PersonRecord
from storage.workspace import Workspace

_SCRYPT_COST = 2**15


class Pin(Kind):
    secret = True

    def parse(self, text: str) -> str:
        if not re.fullmatch(r"[0-9]{4,12}", pin := narrow(text).strip()):
            raise BadInput(Text("PIN 应为 4 至 12 位数字。", "A PIN is 4 to 12 digits."))
        return pin

    def show(self, value: str) -> str:
        return "*" * len(value)

    def hint(self) -> Text:
        return Text("4 至 12 位数字", "4 to 12 digits")


@dataclass(frozen=True)
class Person:
    id: str
    name: str
    roles: Sequence[Role]
    pin_hash: str
    title: str = ""
    active: bool = True
    signature: str = ""
    """A PNG image, in base64."""

    def to_record(self) -> PersonRecord:
        return cast(PersonRecord, asdict(self) | {"roles": sorted(self.roles)})

    @property
    def author(self) -> Author:
        return Author(self.id, self.name)

    def knows(self, pin: str) -> bool:
        _, cost, salt, _ = self.pin_hash.split("$")
        return hmac.compare_digest(_scrypt(narrow(pin).strip(), int(cost), salt), self.pin_hash)


def hash_pin(pin: str) -> str:
    return _scrypt(Pin().parse(pin), _SCRYPT_COST, secrets.token_hex(16))


def _scrypt(pin: str, cost: int, salt: str) -> str:
    secret = pin.encode("utf-8", "replace")
    key = hashlib.scrypt(secret, salt=bytes.fromhex(salt), n=cost, r=8, p=1, maxmem=2**27, dklen=32)
    return f"scrypt${cost}${salt}${key.hex()}"


def everyone(workspace: Workspace) -> list[Person]:
    return [Person(**record) for record in workspace.staff.all().values()]


def find(workspace: Workspace, who: str) -> Person:
    """An active person, by id or by a name that only they have."""
    active = [person for person in everyone(workspace) if person.active]
    found = [p for p in active if p.id == who] or [p for p in active if p.name == who]
    if len(found) != 1:
        raise Refused(
            Text(
                "没有在职人员“{who}”。用 fieldcal staff list 查看。",
                "There is no active member of staff '{who}'. fieldcal staff list shows them.",
            ).format(who=excerpt(who))
        )
    return found[0]


def add_first(workspace: Workspace, staff_id: str, name: str, pin: str, title: str = "") -> Person:
    """The first person of a workspace holds every role: somebody must be able to add the rest."""
    person = Person(staff_id, name, ("calibrator", "checker", "approver"), hash_pin(pin), title)
    with workspace.lock.held():
        if workspace.staff.all():
            raise Refused(Text("只有批准人可以添加人员。", "Only an approver can add staff."))
        stamp = workspace.stamp_of(person.author)
        workspace.staff.update({staff_id: person.to_record()}, stamp)
    workspace.work_as(person.author)
    return person
