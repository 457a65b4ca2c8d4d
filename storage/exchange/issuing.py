"""Which station may check or issue a job, so that no certificate is issued twice."""

from collections.abc import Iterator
from functools import partial

from procedures.common.text import Text
from storage.exchange import rivals
from storage.exchange.deliveries import Deliveries
from storage.jobs.acts import Role
from storage.jobs.job import Job
from storage.signoff.signing import SignOff
from storage.workspace import Workspace


def sign_off(workspace: Workspace) -> SignOff:
    return SignOff(workspace, partial(_objections, workspace))


def _objections(workspace: Workspace, job: Job, role: Role) -> Iterator[Text]:
    if role != "calibrator" and rivals.of(workspace, job.id):
        yield Text(
            "此任务有尚未处理的冲突（数据交换）",
            "It has a conflict that is not settled yet (Exchange)",
        )
    if role == "approver" and workspace.managed_by and Deliveries(workspace).has_left(job.id):
        yield Text(
            "此任务已发往实验室，应由实验室签发", "It has been sent to the lab, which issues it"
        )
