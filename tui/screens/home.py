"""Home: the jobs, searched as you type, and what is running."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from operator import attrgetter

from procedures.common.numbers import narrow
from procedures.common.text import Text, Words
from procedures.model.header import Listed
from storage.exchange import epochs, rivals
from storage.exchange.deliveries import STATUSES, Deliveries
from storage.jobs import index
from storage.jobs.index import Summary
from storage.jobs.job import ONCE_ISSUED, STATES
from storage.lab import recovery, standards
from storage.maintenance import only_copies
from storage.workspace import Workspace
from tui.desk import Desk, DeskScreen
from tui.toolkit.action import Action, signpost
from tui.toolkit.canvas import Canvas
from tui.toolkit.line_edit import LineEdit
from tui.toolkit.listing import Listing, scroll_marks
from tui.toolkit.theme import Tone

_STATES = STATES | {"damaged": Text("!已损坏", "!damaged"), "newer": Text("!新格式", "!newer")}
_REPLACED = Text("已被替代", "replaced")
_SEARCHED = ("id", "certificate", "procedure")
_BANNER_LINES = 4

_Column = tuple[Text, int, Callable[[Summary], Words]]


class Home(DeskScreen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._search, self._listing = LineEdit(), Listing()
        self._all: dict[str, Summary] = {}
        self._found: list[Summary] = []
        self._texts: dict[str, str] = {}
        self._lab = ""
        self._replaced: set[str] = set()
        self._expiring: list[standards.Registered] = []
        self._deliveries: Deliveries | None = None
        self._warnings: list[Text] = []
        self._only_here, self._copying = 0, False
        self._checked = False
        self.resumed()

    def title(self) -> Words:
        return f"fieldcal  {self._lab}"

    def help(self) -> Sequence[Text]:
        return [
            Text(
                "直接输入即可按单位、器具、编号、日期或状态查找。"
                "Enter 打开任务，回到上次离开的那一格。",
                "Type to search by customer, instrument, number, date or state. "
                "Enter opens a job at the cell where it was left.",
            ),
            Text(
                "每次输入都立即保存，没有保存键。",
                "Every entry is saved at once. There is no save key.",
            ),
        ]

    def actions(self) -> list[Action]:
        go = self.desk.go
        return [
            signpost("enter", Text("打开", "Open")),
            Action(("+", "ctrl+n"), Text("新建", "New job"), go.new_job, on_bar=True),
            *(self._actions_on(self.selected.id) if self.selected else ()),
            Action(("ctrl+d",), Text("设备与串口", "Devices and ports"), go.devices),
            Action(("f5",), Text("刷新列表", "Refresh the list"), self.reload),
            Action(("ctrl+w",), Text("更换操作人员", "Who is at work"), go.who_is_at_work),
            Action(("ctrl+x",), Text("数据交换", "Exchange"), go.exchange, on_bar=True),
            Action((), Text("台账与到期提醒", "Ledger and instruments due"), go.ledger),
            Action((), Text("空白记录表", "A blank paper form"), go.blank_form),
            Action((), Text("标准器台账", "Standards"), go.standards),
            Action((), Text("人员", "Staff"), go.staff),
            Action((), Text("实验室设置", "Lab settings"), go.settings),
            Action((), Text("检查与备份", "Checks and backups"), go.maintenance),
        ]

    def _actions_on(self, job_id: str) -> list[Action]:
        go, next_one = self.desk.go, Text("同一现场的下一台器具", "Next instrument at this site")
        other = Text("导出为其他格式", "Export in another format")
        return [
            Action(("ctrl+e",), Text("导出", "Export"), partial(go.export, job_id), on_bar=True),
            Action((), next_one, partial(go.new_job, job_id)),
            Action((), other, partial(go.export_as, job_id)),
            Action((), Text("导出列出的全部任务", "Export all listed jobs"), self._export_listed),
        ]

    @property
    def selected(self) -> Summary | None:
        return self._found[self._listing.index] if self._found else None

    def take(self, key: str) -> bool:
        if key == "enter" and self.selected:
            self.desk.go.job(self.selected.id)
        elif key == "enter":
            self.desk.go.new_job()
        elif key in ("+", "?", "？") and not self._search.text:
            return False
        elif self._search.take(key):
            self._listing.index = 0
            self._filter()
        else:
            return self._listing.take(key, len(self._found))
        return True

    def paste(self, text: str) -> None:
        self._search.insert(text)
        self._filter()

    def tick(self) -> bool:
        # The cached list is drawn first; the files are checked against it behind the screen.
        if not self._checked:
            self._checked = True
            self.reload()
        return False

    def reload(self) -> None:
        self.desk.background(self.desk.workspace.index.current, lambda _: self.resumed())

    def resumed(self) -> None:
        workspace = self.desk.workspace
        self._lab = workspace.details.get("name", "")
        self._expiring = standards.expiring(workspace)
        if self._checked:
            deliveries = Deliveries(workspace)
            exchanges = workspace.trust.path.exists() or workspace.deliveries.path.exists()
            self._deliveries = deliveries if exchanges else None
            self._warnings = list(_warnings(workspace))
            self._copying = self.desk.copier.is_on
            listed = workspace.index.cached().values()
            self._only_here = len(only_copies.find(workspace, listed, deliveries=deliveries))
        if (rows := workspace.index.cached()) is not self._all:
            self._all, self._texts = rows, {}
            self._replaced = {
                r.replaces for r in rows.values() if r.replaces and r.state in ONCE_ISSUED
            }
            self._filter()

    def _export_listed(self) -> None:
        self.desk.go.export_many([row.id for row in self._found if row.state in STATES])

    def _filter(self) -> None:
        self._found = list(self._all.values())
        for word in narrow(self._search.text).casefold().split():
            self._texts = texts = self._texts or _searchable(list(self._all.values()))
            self._found = [row for row in self._found if word in texts[row.id]]
        self._listing.index = min(self._listing.index, max(len(self._found) - 1, 0))

    def _banner(self) -> list[tuple[Words, Tone]]:
        banner: list[tuple[Words, Tone]] = [(line, "accent") for line in self.desk.jobs.activity()]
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

    def _state(self, row: Summary) -> Text:
        return (
            _REPLACED if row.id in self._replaced and row.state == "issued" else _STATES[row.state]
        )

    def _delivery(self, row: Summary) -> Words:
        status = self._deliveries.status(row) if self._deliveries else None
        return STATUSES[status] if status else ""

    def _columns(self, canvas: Canvas, rows: Sequence[Summary]) -> list[_Column]:
        def fitted(heading: Text, cell: Callable[[Summary], Words], most: int = 30) -> _Column:
            return heading, min(max(map(canvas.measure, (heading, *map(cell, rows)))), most), cell

        before = [
            fitted(Text("日期", "Date"), lambda row: row.date),
            fitted(Text("状态", "State"), self._state),
        ]
        after = [fitted(Text("出厂编号", "Serial"), lambda row: row.serial, canvas.width // 6)]
        if self._deliveries:
            after.append(fitted(Text("发送", "Delivery"), self._delivery))
        # On site, the customer and the instrument say more than the job's number.
        if canvas.width >= 100:
            after.append(fitted(Text("任务编号", "Job"), lambda row: row.id))
        room = canvas.width - 4 - sum(width + 1 for _, width, _ in (*before, *after))
        return [
            *before,
            (Text("委托单位", "Customer"), room // 2, lambda row: row.customer or row.id),
            (Text("器具", "Instrument"), room - room // 2, lambda row: row.instrument),
            *after,
        ]

    def draw(self, canvas: Canvas) -> None:
        banner = self._banner()[:_BANNER_LINES]
        for y, (words, tone) in enumerate(banner):
            canvas.put(1, y, words, tone)
        top = len(banner)
        count = Text("{n} 个任务", "Jobs: {n}").format(n=len(self._found))
        x = canvas.put(1, top, Text("查找：", "Search: "), "accent")
        self._search.draw(canvas.region(x, top, canvas.width - x - 14, 1))
        canvas.put(canvas.width - 14, top, count, "faint", 13, "right")
        if not self._all:
            empty = Text(
                "还没有任务。按 Enter 新建一个。", "No jobs yet. Press Enter to start one."
            )
            canvas.put(0, top + 4, empty, "faint", canvas.width, "centre")
            return
        rows = canvas.region(0, top + 2)
        shown = self._listing.window(len(self._found), rows.height)
        columns = self._columns(canvas, [self._found[n] for n in shown])
        widths = [width for _, width, _ in columns]
        _row(canvas, top + 1, [heading for heading, _, _ in columns], widths, "faint")
        for y, n in enumerate(shown):
            row = self._found[n]
            tone = (
                "cursor"
                if n == self._listing.index
                else "plain"
                if row.state in STATES
                else "warning"
            )
            _row(rows, y, [cell(row) for _, _, cell in columns], widths, tone)
        scroll_marks(rows, shown, len(self._found))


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


def _searchable(rows: Sequence[Summary]) -> dict[str, str]:
    """By job, the text in which a search looks."""
    readers = [*index.columns(Listed.SEARCH).values()]
    readers[:0] = map(attrgetter, _SEARCHED)
    states = {state: f"{name.zh}\n{name.en}" for state, name in _STATES.items()}
    columns = [*(map(read, rows) for read in readers), (states[row.state] for row in rows)]
    return {facts[0]: "\n".join(facts).casefold() for facts in zip(*columns, strict=True)}


def _row(canvas: Canvas, y: int, cells: Sequence[Words], widths: Sequence[int], tone: Tone) -> None:
    canvas.put(0, y, "▶" if tone == "cursor" else "", tone, canvas.width - 1)
    x = 2
    for words, width in zip(cells, widths, strict=True):
        x = canvas.put(x, y, words, tone, width) + 1
