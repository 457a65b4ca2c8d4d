"""What the notice of a withdrawal tells the customer."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from procedures.common.text import Text, Words
from procedures.model.header import Printed
from storage.jobs.acts import Withdrawn
from storage.jobs.job import Job
from storage.reports.content import wording
from storage.reports.content.letterhead import Letterhead
from storage.reports.content.parts import Signer
from storage.reports.content.shared import Masthead, masthead

TITLE = Text("校准证书撤回通知", "Notice of Withdrawal")
REQUESTS = (
    Text(
        "上述证书自撤回之日起失效，请停止使用该证书及其复制件，并退回或注明作废。",
        "The certificate is void from the day of its withdrawal. "
        "Please stop using it and any copies, and return them or mark them void.",
    ),
    Text("请去除器具上相应的校准标签。", "Please remove its label from the instrument."),
    Text(
        "请评估依据该证书所作测量是否受到影响，并与本实验室联系重新校准或换发证书。",
        "Please assess any measurements that relied on it, "
        "and contact us about a new calibration or a replacement.",
    ),
)


@dataclass(frozen=True)
class Notice:
    masthead: Masthead
    facts: Sequence[tuple[Text, Words]]
    approver: Signer


def notice_of(job: Job, lab: Letterhead) -> Notice:
    (entry,), plan = job.events(Withdrawn), job.plan
    cells = (*plan.header(Printed.COVER), plan.cells["date"])
    facts: list[tuple[Text, Words]] = [
        (wording.CERTIFICATE_NUMBER, job.certificate),
        *((cell.label, cell.shown or wording.MISSING) for cell in cells),
        (Text("签发日期", "Date of issue"), f"{job.signatures['approver'].time:%Y-%m-%d}"),
        (wording.FINGERPRINT, job.fingerprint),
        (Text("撤回日期", "Date of withdrawal"), f"{entry.time:%Y-%m-%d}"),
        (Text("撤回原因", "Reason for withdrawal"), entry.act.reason),
    ]
    # The notice itself is not withdrawn, and comes from the lab as it is today.
    head = replace(
        masthead(job.as_issued, lab, job.certificate, draft=False), lab=lab, created=entry.time
    )
    return Notice(
        head, facts, Signer("approver", entry.name, entry.staff, entry.act.title, entry.time)
    )
