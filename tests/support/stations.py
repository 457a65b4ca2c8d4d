"""A lab and its laptops."""

from storage.exchange import bundle, keys, packs, receiving, sending
from storage.exchange.deliveries import Deliveries
from storage.lab import people
from storage.workspace import Workspace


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
