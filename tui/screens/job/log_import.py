"""Taking a step's rounds from a logger's file: preview, channels and time window."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from pathlib import Path

from devices import logs
from procedures.common import errors
from procedures.common.errors import BadInput
from procedures.common.fields import Field
from procedures.common.numbers import narrow
from procedures.common.text import Text, Words
from procedures.model import wiring
from procedures.model.cells import Cell
from procedures.model.timing import Timetable, minutes
from storage.disk.files import read_input
from storage.jobs.acts import Source
from storage.lab import bindings
from tui.desk import Desk, DeskScreen
from tui.routes import Rounds
from tui.screens.job.channels import ask_wiring
from tui.screens.shared.files import choose_path
from tui.toolkit.action import Action, signpost
from tui.toolkit.canvas import Canvas
from tui.toolkit.dialogs import Option, Picker, TextPage, columns
from tui.toolkit.form import Form
from tui.toolkit.theme import Tone


@dataclass(frozen=True)
class _File:
    name: str
    sha256: str
    log: logs.Log


def begin(desk: Desk, page: Rounds) -> None:
    title = Text("记录仪文件", "Logger file")
    choose_path(
        desk, title, partial(_load, desk, page, {}), ".csv", ".txt", ".xls", ".xlsx", ".tsv", ".log"
    )


def _load(desk: Desk, page: Rounds, answers: Mapping[str, str], path: Path) -> None:
    def read() -> _File | errors.Ambiguous:
        data = read_input(path, logs.MAX_BYTES)
        name = path.name.encode("utf-8", "replace").decode()
        try:
            return _File(name, hashlib.sha256(data).hexdigest(), logs.read_log(data, answers))
        except errors.Ambiguous as question:
            return question
        except BadInput as error:
            raise error.at(name) from None

    def loaded(outcome: _File | errors.Ambiguous) -> None:
        desk.notice = None
        if isinstance(outcome, errors.Ambiguous):
            options = [
                Option(label, partial(_load, desk, page, {**answers, outcome.key: choice}, path))
                for choice, label in outcome.choices
            ]
            desk.show(Picker(desk, path.name, options, outcome.text))
        elif (table := page.timetable) and page.is_open:
            desk.show(screen := LogImport(desk, page, table, outcome))
            screen.check_channels()

    desk.tell(Text("正在读取文件…", "Reading the file…"), "accent")
    desk.background(read, loaded)


class LogImport(DeskScreen):
    def __init__(self, desk: Desk, page: Rounds, table: Timetable, file: _File) -> None:
        super().__init__(desk)
        self._page, self._table, self._file, self._log = page, table, file, file.log
        self._rounds, self._interval = table.timing.rounds, minutes(table.timing.interval)
        self._key = f"{bindings.key_of(self._rounds[0][0])}/files"
        self._wiring: dict[str, str] = {}
        # The end of a log is where it has had longest to settle.
        self._start = self._row_at(len(self._log.rows) - 1, -(len(self._rounds) - 1))
        self._picked = self._pick()

    def title(self) -> Words:
        return Text("导入 ", "Import ") + self._file.name

    def help(self) -> Sequence[Text]:
        advice = Text(
            "表中是将要导入的各次读数。"
            "↑↓ 把起点移动一行，PgUp/PgDn 移动一个间隔，Home/End 移到两端。",
            "The table shows the rounds that would be taken. ↑↓ move the start by a row, "
            "PgUp/PgDn by an interval, and Home/End to either end.",
        )
        return [advice]

    def actions(self) -> list[Action]:
        notes = TextPage(self.desk, self._file.name, [(note, "plain") for note in self._log.notes])
        return [
            Action(("enter",), Text("导入", "Import"), self._import, on_bar=True),
            signpost("↑↓", Text("起点", "Start")),
            Action(("ctrl+g",), Text("时刻", "Time"), self._ask_start, on_bar=True),
            Action(("ctrl+o",), Text("通道", "Channels"), self._ask_channels, on_bar=True),
            *(
                [
                    Action(
                        (),
                        Text("未采用的内容", "What was left out"),
                        partial(self.desk.show, notes),
                    )
                ]
                if self._log.notes
                else []
            ),
            *super().actions(),
        ]

    def _row_at(self, origin: int, intervals: int) -> int:
        """The row that lies some intervals after another."""
        rows = self._log.rows
        if (base := rows[origin].elapsed) is None:
            return min(max(origin + intervals, 0), len(rows) - 1)
        wanted = base + intervals * self._interval
        timed = (n for n, row in enumerate(rows) if row.elapsed is not None)
        return min(timed, key=lambda n: abs((rows[n].elapsed or timedelta(0)) - wanted))

    def _pick(self) -> list[logs.Row | None]:
        return logs.pick_rounds(self._log, self._start, self._interval, len(self._rounds))

    def _move(self, start: int) -> None:
        self._start = min(max(start, 0), len(self._log.rows) - 1)
        self._picked = self._pick()

    def take(self, key: str) -> bool:
        match key:
            case "up" | "down":
                self._move(self._start + (1 if key == "down" else -1))
            case "pageup" | "pagedown":
                self._move(self._row_at(self._start, 1 if key == "pagedown" else -1))
            case "home":
                self._move(0)
            case "end":
                self._move(self._row_at(len(self._log.rows) - 1, 1 - len(self._rounds)))
            case _:
                return False
        return True

    def _ask_start(self) -> None:
        def done(values: Mapping[str, str]) -> None:
            wanted = narrow(values["start"]).strip()
            rows = enumerate(self._log.rows)
            starts = (f" {wanted}", f" 0{wanted}")
            found = next((n for n, row in rows if any(s in f" {row.label}" for s in starts)), None)
            if found is None:
                raise BadInput(Text("文件中没有这个时刻。", "The file has no such time."))
            self._move(found)

        span = f"{self._log.rows[0].label} ~ {self._log.rows[-1].label}"
        self.desk.show(
            Form(
                self.desk,
                Text("起始时刻", "Start"),
                [Field("start", Text("如 09:30", "Such as 09:30"))],
                done,
                span,
            )
        )

    def check_channels(self) -> None:
        """Go on without asking only where the file's names, or a remembered map, settle it."""
        known = bindings.wiring(self.desk.workspace, self._key)
        positions, channels = [cell.channel for cell in self._rounds[0]], self._log.channels
        for candidate in ({p: p for p in positions}, known):
            present = {p: name for p, name in candidate.items() if name in channels}
            if present.keys() >= set(positions) and wiring.is_complete(self._rounds[0], present):
                self._wiring = {position: candidate[position] for position in positions}
                return
        self._ask_channels()

    def _ask_channels(self) -> None:
        def done(channels: dict[str, str]) -> None:
            bindings.rewire(self.desk.workspace, self._key, channels)
            self._wiring = channels

        known = self._wiring or bindings.wiring(self.desk.workspace, self._key)
        ask_wiring(self.desk, self._rounds[0], self._log.channels, known, done)

    def _value(self, cell: Cell, row: logs.Row | None) -> str | None:
        if row is None or cell.channel not in self._wiring:
            return None
        return row.values[self._log.channels.index(self._wiring[cell.channel])]

    def _import(self) -> None:
        if not self._wiring:
            self._ask_channels()
            return
        units = dict(zip(self._log.channels, self._log.units, strict=True))
        for cell in self._rounds[0]:
            if (unit := units[name := self._wiring[cell.channel]]) not in ("", cell.unit):
                other = Text(
                    "通道 {c} 的单位是 {unit}，不是 {wanted}。",
                    "Channel {c} is in {unit}, not in {wanted}.",
                )
                raise BadInput(other.format(c=name, unit=unit, wanted=cell.unit))
        zone = self.desk.workspace.clock().tzinfo
        changes = dict(wiring.recorded(self._rounds[0], self._wiring))
        for number, (cells, row) in enumerate(zip(self._rounds, self._picked, strict=True)):
            for cell in cells:
                text = self._value(cell, row)
                changes[cell.path] = text and cell.kind.parse(text)
            taken = row.time.replace(tzinfo=zone).isoformat() if row and row.time else None
            changes |= {
                self._table.path(number, "taken"): taken,
                self._table.path(number, "missed"): None,
            }
        lines = [row.line if row else None for row in self._picked]
        source = Source(kind="file", name=self._file.name, sha256=self._file.sha256, lines=lines)
        self._page.fill(changes, source, self.close)

    def _remarks(self) -> list[tuple[Words, Tone]]:
        remarks: list[tuple[Words, Tone]] = []
        pairs = zip(self._rounds, self._picked, strict=True)
        if gaps := sum(self._value(cell, row) is None for cells, row in pairs for cell in cells):
            remarks.append(
                (
                    Text("! 有 {n} 格没有读数。", "! {n} cells have no reading.").format(n=gaps),
                    "warning",
                )
            )
        first, day = self._log.rows[self._start].time, self._page.job.values.get("date")
        if first and first.date().isoformat() != day:
            remarks.append(
                (
                    Text("! 文件的日期不是校准日期。", "! The log's date is not the job's."),
                    "warning",
                )
            )
        if not self._log.timed:
            remarks.append(
                (
                    Text(
                        "! 文件没有时间，按连续各行取数。", "! No times: rows are taken in a run."
                    ),
                    "warning",
                )
            )
        if self._log.notes:
            remarks.append(
                (Text("有内容未采用，见菜单。", "Some of it was left out; see the menu."), "faint")
            )
        return remarks

    def draw(self, canvas: Canvas) -> None:
        rows = self._log.rows
        span = Text("{n} 行，{a} 至 {b}", "{n} rows, {a} to {b}")
        canvas.put(1, 0, span.format(n=len(rows), a=rows[0].label, b=rows[-1].label), "faint")
        x = 1
        for words, tone in self._remarks():
            x = canvas.put(x, 1, words + " ", tone)
        first = self._rounds[0]
        names = [self._wiring.get(cell.channel, "?") for cell in first]
        table: list[list[Words]] = [
            ["", "", *(c.channel for c in first)],
            ["", Text("时刻", "Time"), *names],
        ]
        for n, (cells, row) in enumerate(zip(self._rounds, self._picked, strict=True), 1):
            when = row.label.split()[-1] if row else "—"
            table.append([str(n), when, *(self._value(cell, row) or "—" for cell in cells)])
        widths = [-max(map(canvas.measure, column)) for column in zip(*table, strict=True)]
        for y, line in enumerate(table):
            canvas.put(1, y + 2, columns(canvas, line, widths), "accent" if y < 2 else "plain")
