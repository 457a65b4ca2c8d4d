"""The last page: what deserves a look, and then the signatures."""

from functools import partial

from procedures.common.text import Text
from procedures.model.steps import FixedStep
from storage.disk.history import Entry
from storage.exchange.issuing import doubts, sign_off
from storage.jobs.acts import Role, Signed
from storage.jobs.job import NEXT_SIGNER, ROLES
from storage.lab.people import Person
from storage.signoff import readiness, review, withdrawal
from tui.screens.job.list_page import ListPage, ListRow
from tui.screens.shared import identity, withdrawing
from tui.screens.shared.taking_on import TAKE_ON, take_on
from tui.toolkit.action import Action, signpost
from tui.toolkit.canvas import Canvas
from tui.toolkit.dialogs import ReasonDialog
from tui.toolkit.progress import with_progress

_COMMENTS = (
    Text("读数有疑问，请复核", "A reading is in doubt; please check it"),
    Text("委托或器具信息有误", "The customer's or instrument's details are wrong"),
    Text("标准器信息有误", "A standard's details are wrong"),
    Text("偏离的说明不充分", "A departure is not explained well enough"),
)
_REVISIONS = (
    Text("更正委托或器具信息", "To correct the customer's or instrument's details"),
    Text("更正数据", "To correct data"),
)


class ReviewPage(ListPage):
    key = FixedStep.REVIEW
    title = Text("审核签名", "Review, sign")

    _points: tuple[str, list[review.Remark]] = ("", [])
    _doubted = ""
    """The head at which issuing was refused for a reason that an approver can take on."""

    def mark(self) -> str:
        return "✓" if self.job.was_issued else "·" if self.job.signatures else " "

    def actions(self) -> list[Action]:
        actions = [signpost("enter", Text("选定", "Choose"))]
        if role := NEXT_SIGNER.get(self.job.state):
            actions.append(
                Action(("+",), Text("签名", "Sign"), partial(self._sign, role), on_bar=True)
            )
        return actions

    def rows(self, canvas: Canvas) -> list[ListRow]:
        job = self.job
        if self._points[0] != job.head:
            self._points = (job.head, review.points(self.desk.workspace, job))
        looks = [
            ListRow(p.message, "plain", partial(self.screen.jump, p.path)) for p in self._points[1]
        ]
        nothing = [
            ListRow(
                Text(
                    "✓ 没有更改、可疑值、偏离或超出参考值的结果。",
                    "✓ No changes, doubts, departures or flags.",
                ),
                "good",
            )
        ]
        stops = (
            [self.jump(finding) for finding in readiness.obstacles(self.desk.workspace, job)]
            if job.state == "draft"
            else []
        )
        rows = self.section(Text("请重点查看", "Worth a look"), looks + self.drifted())
        rows += self.section(Text("对校准规范的偏离", "Departures"), self.departures())
        rows = rows or nothing
        # With these outstanding there is nothing to review yet.
        rows = self.section(Text("签名前须解决", "Before signing"), stops) + rows
        return [
            *rows,
            ListRow("", "plain"),
            *self.section(Text("签名", "Signatures"), self._signatures()),
        ]

    def _signatures(self) -> list[ListRow]:
        job = self.job
        rows = [
            ListRow("✓ " + ROLES[role] + f" {entry.name}  {entry.time:%Y-%m-%d %H:%M}", "good")
            for role, entry in job.signatures.items()
        ]
        if role := NEXT_SIGNER.get(job.state):
            label = Text("以{role}身份签名", "Sign as {role}").format(role=ROLES[role])
            label += Text("并签发证书", ", and issue") if role == "approver" else ""
            rows.append(ListRow(label, "strong", partial(self._sign, role)))
        if job.state in ("signed", "checked"):
            rows.append(
                ListRow(Text("退回修改", "Send back with a comment"), "strong", self._send_back)
            )
        if job.was_issued:
            export = Text("导出证书 {n}", "Export the certificate {n}").format(n=job.certificate)
            rows.append(ListRow(export, "strong", self.screen.export))
        if job.state == "issued":
            withdraw = partial(withdrawing.withdraw, self.desk, [job.id])
            rows.append(ListRow(Text("撤回证书", "Withdraw the certificate"), "strong", withdraw))
        if job.was_issued:
            rows.append(
                ListRow(
                    Text("修订（出具替代证书）", "Revise, with a new certificate"),
                    "strong",
                    self._revise,
                )
            )
        if self._doubted == job.head:
            rows.append(ListRow(TAKE_ON, "strong", self._take_on))
        return rows

    def _take_on(self) -> None:
        take_on(self.desk, self.job)

    def _sign(self, role: Role) -> None:
        desk, job = self.desk, self.job
        self._doubted = job.head if role == "approver" and doubts(desk.workspace, job) else ""
        sign_off(desk.workspace).require_ready(job, role)
        staff = identity.holding(desk, role)
        if role == "checker":
            staff = [person for person in staff if person.id != job.signatures["calibrator"].staff]
        # A calibrator signs their own work, so whoever is at work need not be picked from a list.
        if role == "calibrator" and staff and staff[0].id == desk.workspace.author.staff:
            staff = staff[:1]

        def signed(entry: Entry[Signed]) -> None:
            sign_off(desk.workspace).conclude(self.file, job, entry)
            desk.tell("✓ " + ROLES[role] + Text("已签名。", " has signed."))

        def proven(person: Person) -> None:
            prepare = partial(sign_off(desk.workspace).signature, job, role, person)
            if role == "approver":
                with_progress(desk, Text("正在签发", "Issuing"), lambda _: prepare(), signed)
            else:
                signed(prepare())

        identity.with_pin(desk, ROLES[role] + Text("签名", " signs"), staff, proven)

    def _send_back(self) -> None:
        desk, signer = self.desk, self.job.signatures["calibrator"].staff

        def commented(comment: str) -> None:
            staff = identity.holding(desk, "checker", "approver")
            staff += [
                person
                for person in identity.holding(desk)
                if person.id == signer and person not in staff
            ]
            title = Text("退回", "Send back")
            identity.with_pin(
                desk,
                title,
                staff,
                lambda by: withdrawal.send_back(desk.workspace, self.file, by, comment),
            )

        desk.show(
            ReasonDialog(desk, Text("需要修改什么？", "What needs changing?"), _COMMENTS, commented)
        )

    def _revise(self) -> None:
        def begin(reason: str) -> None:
            job = withdrawal.revise(self.desk.workspace, self.job, reason).job
            self.desk.workspace.index.note(job)
            self.desk.go.job(job.id)
            self.desk.tell(
                Text(
                    "已建立修订 {id}。原证书保持不变。",
                    "Revision {id} is begun. The old certificate is unchanged.",
                ).format(id=job.id)
            )

        self.desk.show(
            ReasonDialog(self.desk, Text("为什么修订？", "Why is it revised?"), _REVISIONS, begin)
        )
