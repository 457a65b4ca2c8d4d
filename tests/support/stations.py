"""A lab and its laptops."""

import json
from operator import itemgetter

from storage.exchange import bundle, keys, packs, receiving, sending
from storage.exchange.deliveries import Deliveries
from storage.lab import people
from storage.reports import export
from storage.workspace import Workspace
from tests.support import cases


def laptop(lab, code):
    """Set up from the lab's pack, and trusted by the lab."""
    approver, folder = people.find(lab, "approver"), lab.home.parent
    pack = packs.write(lab, folder / "packs", code, approver)
    workspace = Workspace(folder / code, lab.clock)
    with bundle.opened(pack) as opened:
        packs.join(workspace, opened, keys.own(lab).fingerprint)
    assert receiving.receive(workspace.opened(), [pack])[0].refusal is None
    workspace.work_as(people.find(workspace, "calibrator").author)
    keys.trust(lab, keys.own(workspace), approver)
    return workspace


def carry(sender, receiver):
    """Send, and receive all of it. Returns what became of each job."""
    reports = receiving.receive(receiver, sending.send(sender, sender.home.parent / "stick").paths)
    assert [report.refusal for report in reports if report.refusal] == []
    return {job_id: outcome for report in reports for job_id, outcome in report.jobs.items()}


def statuses(workspace):
    deliveries = Deliveries(workspace)
    return {row.id: deliveries.status(row) for row in workspace.index.current()}


def contents(workspace):
    """Every stored byte but the caches."""
    paths = (
        path
        for path in workspace.home.rglob("*.*")
        if path.name not in ("index.json", "write.lock")
    )
    return {path: path.read_bytes() for path in paths}


class Commands:
    """One station, through its commands alone. `out` and `said` are those of the last one."""

    def __init__(self, cli, home):
        self.cli, self.home = cli, home
        self.stick = home.parent / "stick"

    def __call__(self, *arguments, status=0):
        found, self.out, self.said = self.cli("--home", self.home, "--lang", "en", *arguments)
        assert found == status, self.said
        return self.out.strip()

    def refused(self, *arguments):
        self(*arguments, status=1)
        return self.said

    def add(self, *roles):
        return self.sign(self("job", "add", cases.path("cement-sieve-routine")), *roles)

    def sign(self, job_id, *roles):
        for role in roles:
            self("job", "sign", job_id, "--as", role, "--by", role)
        return job_id

    def not_issued(self, job_id):
        return self.refused("job", "sign", job_id, "--as", "approver", "--by", "approver")

    def approve(self, *arguments, status=0):
        return self(*arguments, "--by", "approver", "--reason", "已核实", status=status)

    def send(self, to, *options):
        """The other station receives just what is written now."""
        paths = self("sync", "send", "--out", self.stick, *options).splitlines()
        return to("sync", "receive", *paths) if paths else None

    def pack(self, to):
        code = to.workspace.station
        return to(
            "sync",
            "receive",
            self("sync", "pack", "--to", code, "--out", self.stick, "--by", "approver"),
        )

    def back_up(self):
        return self("backup", "--out", self.home.parent / "backups")

    def replace(self, backup):
        """A new computer, restored from a backup."""
        self.home = self.home.with_name(self.home.name + "'")
        return self("restore", backup)

    def listed(self, *keys):
        rows = json.loads(self("job", "list", "--json"))
        return {row["id"]: itemgetter(*keys)(row) for row in rows}

    @property
    def workspace(self):
        return Workspace(self.home).opened()

    def certificate(self, job_id):
        return export.stored(self.workspace, self.workspace.read(job_id), "certificate")
