"""Workspaces of a given size, filled without the syncs that the app itself would make."""

import shutil
from datetime import date, timedelta

from procedures.catalogue import read_sheet
from procedures.evaluation.evaluation import Evaluation
from procedures.version import RULES, VERSION
from storage.disk import database
from storage.jobs.acts import Created, Entered, Signed
from storage.jobs.job import Job
from storage.jobs.jobfile import tables_of
from storage.maintenance import sample
from storage.workspace import Workspace
from tests.support import cases


def fill(workspace, count, *, typed=False):
    """Signed jobs of all four kinds. `typed` ones have an entry for each value, as on site."""
    templates = []
    for name in cases.PROCEDURES:
        procedure, values = read_sheet(cases.path(f"{name}-routine").read_bytes())
        values |= workspace.settings(procedure)
        frozen = Evaluation(procedure, values).freeze()
        templates.append((procedure, values, frozen))
    (workspace.jobs / database.SPARE).mkdir(exist_ok=True)
    for n in range(count):
        procedure, values, frozen = templates[n % 4]
        values = values | {
            "customer.name": f"示例第{n % max(count // 20, 1)}号建材有限公司",
            "order": f"WT-{n // 4:06}",
            "instrument.serial": f"SN{n * 7919 % 1_000_000:06}",
            "date": (date(2026, 3, 1) - timedelta(days=n * 3650 // max(count, 20_000))).isoformat(),
        }
        job_id = f"{workspace.station}-2025-{n:05}"
        parts = [{path: text} for path, text in values.items()] if typed else [values]
        chain = []
        for act in (
            Created(job_id, f"C{job_id}", True, procedure.id),
            *(Entered(part, {"kind": "keyboard"}) for part in parts),
            Signed("calibrator", "", VERSION, RULES, frozen=frozen),
        ):
            chain.append(workspace.stamp(act).after(chain[-1].hash if chain else ""))
        path, data = workspace.jobs / f"{job_id}.json", database.encode(tables_of(Job(chain)))
        path.write_bytes(data)
        database.spare_of(path).hardlink_to(path)
    workspace.index.current()
    return workspace


class Labs:
    def __init__(self, folder):
        self.folder = folder

    def empty(self, name, station="LAB"):
        shutil.rmtree(self.folder / name, ignore_errors=True)
        return sample.create(Workspace(self.folder / name), station)

    def holding(self, count):
        """Filled once, even if the folder is kept from run to run."""
        workspace = Workspace(self.folder / f"jobs-{count}")
        if not workspace.exists:
            fill(self.empty(workspace.home.name), count)
        workspace.opened().countdowns.merge({"jobs": []})  # Those that another part has left.
        return workspace
