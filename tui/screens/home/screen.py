"""Home: the jobs, searched as you type, and what is running."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from procedures.common.errors import Refused
from procedures.common.text import Text, Words
from storage.exchange import epochs, rivals
from storage.exchange.deliveries import STATUSES, Deliveries
from storage.jobs.acts import Role
from storage.jobs.index import Summary
from storage.jobs.job import SIGN_OFFS, STATES
from storage.lab import recovery, standards, visits
from storage.lab.visits import Visit
from storage.maintenance import only_copies
from storage.workspace import Workspace
from tui.desk import Desk, DeskScreen
from tui.screens.home import scanning
from tui.screens.home.scanning import Scan
from tui.screens.home.views import VIEWS, JobViews, View
from tui.toolkit.action import Action, signpost
from tui.toolkit.canvas import Canvas
from tui.toolkit.listing import Listing
from tui.toolkit.search import NO_MATCH, SearchLine
from tui.toolkit.table import Column, draw_list
from tui.toolkit.theme import Tone

_BANNER_LINES = 4
_BREAKS = ("enter", "ctrl+j", "tab")
_ROOMY = 110  # Columns.
_QUEUES: dict[View, Role] = {"signed": "checker", "checked": "approver"}
_CUSTOMER = Column(Text("委托单位", "Customer"), yields=True)
_DATE, _ORDER = Column(Text("日期", "Date")), Column(Text("委托单号", "Order"))
_JOB_COLUMNS = (
    Column(Text("任务编号", "Job")),
    Column(Text("状态", "State")),
    _DATE,
    _ORDER,
    _CUSTOMER,
    Column(Text("器具", "Instrument"), yields=True),
    Column(Text("出厂编号", "Serial"), yields=True),
    Column(Text("发送", "Delivery")),
)
_VISIT_COLUMNS = (_DATE, _ORDER, _CUSTOMER, Column(Text("任务", "Jobs"), yields=True))


class Home(DeskScreen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._search, self._listing = SearchLine(), Listing(self._open, at_once=False)
        self._views = JobViews({})
        self._view: View = "all"
        self._found: list[Summary] = []
        self._visits: list[tuple[Visit, list[Summary]]] = []
        self._lab = ""
        self._expiring: list[standards.Registered] = []
        self._deliveries: Deliveries | None = None
        self._warnings: list[Text] = []
        self._only_here, self._copying = 0, False
        self._checked = False
        self._begun = desk.workspace.clock()
        """When the search's first key came."""
        first_page = desk.workspace.index.first_page()
        self._whole = first_page is None
        """A long list is drawn from its first page, until the rest is loaded or a key needs it."""
        self._take_in(first_page or desk.workspace.index.cached())

    def title(self) -> Words:
        return f"fieldcal  {self._lab}"

    def help(self) -> Sequence[Text]:
        return [
            Text(
                "直接输入即可按单位、器具、编号、委托单号、日期或状态查找。"
                "按 Enter 打开任务，回到上次的位置。也可用扫码枪扫证书上的二维码。",
                "Type to search by customer, instrument, number, order, date or state. "
                "Enter opens a job at the cell where it was left. "
                "A hand scanner finds a certificate by its QR code.",
            ),
            Text(
                "按 Tab 切换视图。在“待核验”和“待批准”中按 Enter，可逐个查看，最后一次签名。",
                "Tab turns to the next view. Under To check and To approve, Enter goes through "
                "the jobs, to sign them with one PIN.",
            ),
            Text(
                "每次输入都自动保存，无需手动保存。",
                "Every entry is saved at once. There is no save key.",
            ),
        ]

    def actions(self) -> list[Action]:
        go, role = self.desk.go, _QUEUES.get(self._view)
        new = go.new_visit if self._view == "visits" else go.new_job
        return [
            signpost("enter", SIGN_OFFS[role] if role else Text("打开", "Open")),
            Action(("+", "ctrl+n"), Text("新建", "New"), new, on_bar=True),
            Action(("tab", "right"), Text("视图", "View"), partial(self._turn, 1), True, False),
            Action(
                ("shift+tab", "left"),
                Text("上一视图", "Previous view"),
                partial(self._turn, -1),
                in_menu=False,
            ),
            Action((), Text("新建委托单", "A new visit"), go.new_visit),
            *(self._actions_on(self.selected) if self.selected else ()),
            Action(("ctrl+d",), Text("设备与串口", "Devices and ports"), go.devices),
            Action(("f5",), Text("刷新列表", "Refresh the list"), self.reload),
            Action(("ctrl+w",), Text("更换操作人员", "Who is at work"), go.who_is_at_work),
            Action(("ctrl+x",), Text("数据交换", "Exchange"), go.exchange, on_bar=True),
            Action((), Text("台账与到期提醒", "Ledger and instruments due"), go.ledger),
            Action((), Text("验证证书文件", "Verify a certificate's file"), go.verify),
            Action((), Text("空白记录表", "A blank paper form"), go.blank_form),
            Action((), Text("标准器台账", "Standards"), go.standards),
            Action((), Text("人员", "Staff"), go.staff),
            Action((), Text("实验室设置", "Lab settings"), go.settings),
            Action((), Text("检查与备份", "Checks and backups"), go.maintenance),
        ]

    def _actions_on(self, row: Summary) -> list[Action]:
        go, next_one = self.desk.go, Text("同一现场的下一台器具", "Next instrument at this site")
        other, visit = Text("导出为其他格式", "Export in another format"), Visit.of_row(row)
        return [
            Action(("ctrl+e",), Text("导出", "Export"), partial(go.export, row.id), on_bar=True),
            *[Action(("ctrl+o",), Text("所在的委托单", "Its visit"), partial(go.visit, visit))]
            * bool(row.customer),
            Action((), next_one, partial(go.new_job, row.id)),
            Action((), other, partial(go.export_as, row.id)),
            Action((), Text("导出列出的全部任务", "Export all listed jobs"), self._export_listed),
        ]

    @property
    def selected(self) -> Summary | None:
        return self._found[self._listing.index] if self._found and self._view != "visits" else None

    @property
    def _count(self) -> int:
        return len(self._visits if self._view == "visits" else self._found)

    def _load(self) -> None:
        if not self._whole:
            self.resumed()

    def take(self, key: str) -> bool:
        self._load()
        if not self._search.text:
            self._begun = self.desk.workspace.clock()
        if key in _BREAKS and self._amid_a_scan():
            self._search.insert(" ")
        elif key in _BREAKS and (scan := Scan.of(self._search.text)):
            self._open_scanned(scan)
        elif key == "enter":
            self._open()
        elif self._search.take(key):
            self._listing.index = 0
            self._filter()
        else:
            return self._listing.take(key, self._count)
        return True

    def _amid_a_scan(self) -> bool:
        """Opening a job now, or beginning one, would type the rest of the code into it."""
        text, quick = self._search.text, self.desk.workspace.clock() - self._begun <= scanning.QUICK
        if not (quick and text) or text.endswith(" ") or Scan.of(text):
            return False
        return bool(self._views.numbered(text) if self._count else scanning.NUMBER.search(text))

    def _open_scanned(self, scan: Scan) -> None:
        """The search is emptied, ready for the next code."""
        rows = self._views.found("all", self._search.text)
        self._search.set("")
        self._filter()
        if not rows:
            raise Refused(
                Text("本机没有扫到的这份证书。", "The scanned certificate is not on record here.")
            )
        self.desk.go.job(rows[0].id)
        state = self._views.state(rows[0])
        if doubt := scan.doubt(self.desk.jobs.read(rows[0].id)):
            raise Refused(doubt)
        if state != STATES["issued"]:
            raise Refused(
                Text("此证书{state}。", "This certificate is {state}.").format(state=state)
            )
        self.desk.tell(
            Text("✓ 校验码相符，证书有效。", "✓ The fingerprint matches; the certificate stands.")
        )

    def _open(self) -> None:
        go, at = self.desk.go, self._listing.index
        if self._view == "visits":
            if self._visits:
                go.visit(self._visits[at][0])
            else:
                go.new_visit()
        elif role := _QUEUES.get(self._view):
            go.checking(role, [row.id for row in (*self._found[at:], *self._found[:at])])
        elif row := self.selected:
            (go.job_in_visit if row.order else go.job)(row.id)
        elif self._view == "all":
            go.new_job()

    def _turn(self, by: int) -> None:
        views = list(self._views.counts)
        at = views.index(self._view) if self._view in views else 0
        self._show(views[(at + by) % len(views)])

    def _show(self, view: View) -> None:
        self._load()
        self._view, self._listing.index = view, 0
        self._filter()

    def paste(self, text: str) -> None:
        self._load()
        self._search.insert(text)
        self._filter()

    def tick(self) -> bool:
        # The cached list is drawn first; the files are checked against it behind the screen.
        if not self._checked:
            self._checked = True
            self.reload()
        return False

    def reload(self) -> None:
        def read() -> JobViews:
            index = self.desk.workspace.index
            index.current()
            views = JobViews(index.cached(), self._views)
            views.prepare_search()
            return views

        def done(views: JobViews) -> None:
            self._views = views
            self.resumed()

        self.desk.background(read, done)

    def resumed(self) -> None:
        self._whole = True
        self._take_in(self.desk.workspace.index.cached())

    def _take_in(self, rows: Mapping[str, Summary]) -> None:
        workspace = self.desk.workspace
        self._lab = workspace.details.get("name", "")
        self._expiring = standards.expiring(workspace)
        if rows is not self._views.rows:
            self._views = JobViews(rows, self._views)
        if self._checked:
            deliveries = Deliveries(workspace)
            exchanges = workspace.trust.path.exists() or workspace.deliveries.path.exists()
            self._deliveries = deliveries if exchanges else None
            self._views.note_deliveries(self._deliveries)
            self._warnings = list(_warnings(workspace))
            self._copying = self.desk.copier.is_on
            self._only_here = len(only_copies.find(workspace, rows.values(), deliveries=deliveries))
        self._filter()

    def _export_listed(self) -> None:
        self.desk.go.export_many([row.id for row in self._found if row.state in STATES])

    def _filter(self) -> None:
        self._found = self._views.found(self._view, self._search.text)
        if self._view == "visits":
            # A visit is found by any of its jobs, and then shown whole.
            wanted = visits.grouped(self._found)
            whole = visits.grouped(self._views.rows.values()) if self._search.text else wanted
            self._visits = [(visit, whole[visit]) for visit in wanted]
        self._listing.index = min(self._listing.index, max(self._count - 1, 0))

    def _banner(self) -> list[tuple[Words, Tone]]:
        banner: list[tuple[Words, Tone]] = [
            (f"» {job.id} " + step.title + "  " + words, "accent")
            for job, step, words in self.desk.jobs.activity()
        ]
        banner += [("! " + warning, "warning") for warning in self._warnings]
        if self._expiring:
            first, today = self._expiring[0], self.desk.workspace.clock().date().isoformat()
            warning = Text("! {name} 的证书将于 {day} 到期", "! {name} is valid only until {day}")
            if first.valid_until < today:
                warning = Text("! {name} 的证书已于 {day} 到期", "! {name} ran out on {day}")
            more = len(self._expiring) - 1
            warning += Text("，另有 {n} 件", ", and {n} more are due") if more else ""
            banner.append(
                (warning.format(name=first.title, day=first.valid_until, n=more), "warning")
            )
        copier = self.desk.copier
        if self._only_here and (copier.trouble or not self._copying):
            banner.append(
                ("! " + (copier.trouble or only_copies.reminder(self._only_here)), "warning")
            )
        return banner

    def _job_row(self, roomy: bool, n: int) -> tuple[Sequence[Words], Tone]:
        row, year = self._found[n], f"{self.desk.workspace.clock():%Y}-"
        status = self._deliveries.status(row) if self._deliveries else None
        # Where room is short, a day of this year needs no year, and an earlier one no day.
        day = row.date if roomy else row.date[5:] if row.date.startswith(year) else row.date[:7]
        cells = (row.id, self._views.state(row), day, row.order * roomy, row.customer)
        tone: Tone = "faint" if row.state in ("void", "withdrawn") else "plain"
        return (
            [*cells, row.instrument, row.serial, STATUSES[status] if status else ""],
            "warning" if row.returned or not row.readable else tone,
        )

    def _visit_row(self, n: int) -> tuple[Sequence[Words], Tone]:
        visit, rows = self._visits[n]
        counts = Counter(map(self._views.state, reversed(rows))).items()
        states = Text("  ", "  ").join(state + f" {count}" for state, count in counts)
        return [rows[0].date, visit.order, visit.customer, states], "plain"

    def _draw_views(self, canvas: Canvas) -> None:
        canvas.put(0, 0, "", "panel", canvas.width)
        counts = self._views.counts.items()
        labels = {view: VIEWS[view] + (f" {n}" if self._whole else " …") for view, n in counts}
        pad = " " * (1 + (sum(canvas.measure(one) + 4 for one in labels.values()) <= canvas.width))
        x = 0
        for view, label in labels.items():
            words = (
                pad[1:] + "[" + label + "]" + pad[1:] if view == self._view else pad + label + pad
            )
            end = canvas.put(x, 0, words, "cursor" if view == self._view else "panel")
            canvas.on_tap(0, partial(self._show, view), x, end - x)
            x = end

    def draw(self, canvas: Canvas) -> None:
        self._draw_views(canvas)
        banner = self._banner()[:_BANNER_LINES]
        for y, (words, tone) in enumerate(banner, 1):
            canvas.put(1, y, words, tone)
        top, by_visit = len(banner) + 1, self._view == "visits"
        count = Text("{n} 个委托单", "Visits: {n}") if by_visit else Text("{n} 个任务", "Jobs: {n}")
        self._search.draw_labelled(canvas.region(1, top, canvas.width - 16), always=True)
        count = count.format(n=self._count if self._whole else "…")
        canvas.put(canvas.width - 15, top, count, "faint", 14, "right")
        table = canvas.region(0, top + 1, height=canvas.height - top - 2)
        if not self._count:
            table.put(0, 3, self._why_empty(), "faint", canvas.width, "centre")
        elif by_visit:
            draw_list(table, self._listing, _VISIT_COLUMNS, self._count, self._visit_row)
        else:
            row = partial(self._job_row, canvas.width >= _ROOMY)
            draw_list(table, self._listing, _JOB_COLUMNS, self._count, row)
        if one := self.selected:
            facts = (one.customer, one.instrument, one.serial, one.order, one.date)
            whole = " " + "  ".join(filter(None, facts))
            canvas.put(0, canvas.height - 1, whole, "panel_faint", canvas.width)

    def _why_empty(self) -> Text:
        if self._search.text:
            return NO_MATCH
        if self._view == "all":
            return Text("还没有任务。按 Enter 新建一个。", "No jobs yet. Press Enter to start one.")
        if self._view == "visits":
            return Text(
                "还没有委托单。按 Enter 新建一个。", "No visits yet. Press Enter to start one."
            )
        return Text("没有此类任务。", "There is no such job.")


def _warnings(workspace: Workspace) -> Iterator[Text]:
    if count := len(rivals.open_ids(workspace)):
        waiting = Text("有 {n} 个冲突待处理（Ctrl+X）", "{n} conflicts await a choice (Ctrl+X)")
        yield waiting.format(n=count)
    if codes := epochs.holding_up(workspace):
        yield Text(
            "已从备份恢复：与 {codes} 交换数据后才能签发原有任务（Ctrl+X）",
            "Restored: exchange with {codes} before issuing older jobs (Ctrl+X)",
        ).format(codes=", ".join(codes))
    if recovery.is_needed(workspace):
        yield recovery.NO_WAY_BACK
