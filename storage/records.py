"""What the records of each register hold, as they are stored."""

from collections.abc import Mapping, Sequence
from typing import TypedDict

from procedures.common.text import Language
from storage.jobs.acts import Role

Details = Mapping[str, str]
"""Facts by name, such as those of a standard, a customer or the lab."""


class PersonRecord(TypedDict):
    id: str
    name: str
    roles: Sequence[Role]
    pin_hash: str
    title: str
    active: bool
    signature: str


class StandardRecord(TypedDict):
    kind: str
    lasting: Details
    certificates: Sequence[Details]
    retired: bool


class CalibrationRecord(TypedDict):
    job: str
    procedure: str
    date: str
    customer: str
    serial: str
    manufacturer: str
    replaces: str
    results: Mapping[str, Details]


class Assessment(TypedDict):
    """That an approver has assessed what later rules would change in a certificate."""

    of: str
    changes: str
    name: str
    reason: str


class BindingRecord(TypedDict):
    driver: str
    port: Details
    settings: Details
    channel: str
    cold_junction: str


class CursorPlace(TypedDict):
    """Where a job was left on screen. It holds only while `head` is the job's last entry."""

    head: str
    page: str
    path: str


class WrongPins(TypedDict):
    wrong: int
    at: str


class PrivateKey(TypedDict):
    private: str


class Trust(TypedDict):
    code: str
    revoked: bool


class Delivery(TypedDict, total=False):
    """Heads of one job. Those that are `held` or `owed` a receipt are led by `station:`."""

    sent: list[str]
    held: list[str]
    owed: list[str]


class ThisStation(TypedDict, total=False):
    code: str
    sample: bool
    suffix: str
    """Added to the numbers that are given out after a restore."""


class Choices(TypedDict, total=False):
    language: Language
    theme: str
    plain: bool
    folder: str
    at_work: list[str]


class JobCount(TypedDict, total=False):
    last: int


class ManagingLab(TypedDict, total=False):
    station: str
    key: str
    serial: int
    """Of the last pack that was taken in."""


class PackCount(TypedDict, total=False):
    serial: int


class Countdowns(TypedDict, total=False):
    jobs: list[str]
