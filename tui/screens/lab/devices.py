"""The devices screen: bind a port to a standard, test it, and watch its traffic."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import partial

from devices import catalogue as drivers
from devices import conversion
from devices.bug_report import bug_report
from devices.ports import Port, list_ports
from devices.reading import DeviceError
from procedures import catalogue
from procedures.common.errors import FieldcalError
from procedures.common.fields import Field, Need
from procedures.common.kinds import Number
from procedures.common.text import Text, Words
from procedures.model.cells import Cell
from procedures.model.procedure import JobPlan
from procedures.model.standards import standards_of
from storage.disk import files
from storage.lab import bindings, standards
from storage.lab.bindings import Binding
from tui.capture.instruments import BoundInstrument
from tui.desk import Desk, DeskScreen
from tui.screens.shared import exporting
from tui.screens.shared.instrument_checks import asks_consent, compare, is_compared
from tui.toolkit.action import Action
from tui.toolkit.canvas import Canvas
from tui.toolkit.dialogs import Option, Picker, confirm
from tui.toolkit.form import Form
from tui.toolkit.listing import Listing
from tui.toolkit.theme import Tone

_OTHERS = {
    "ambient": Text("环境温湿度计", "Ambient probe"),
    "controller": Text("被校器具的控温仪", "The tested controller"),
}


@dataclass(frozen=True)
class _Source:
    """Something that a cable could read."""

    key: str
    label: Words
    cell: Cell
    """One of its cells, which tells what it must measure."""


def _sources(desk: Desk, plan: JobPlan | None) -> list[_Source]:
    """Those of one job, or else all that the register holds."""
    plans = [plan] if plan else [p.plan({}) for p in catalogue.installed().values()]
    if plan is None:
        register = [known for known in standards.registered(desk.workspace) if not known.retired]
        plans += [
            blank.procedure.plan({f"{role.path}.{n}": text for n, text in known.latest.items()})
            for blank in plans
            for role in blank.standards
            for known in register
            if known.kind == role.kind
        ]
    units = {unit for driver in drivers.drivers().values() for unit in driver.units}
    found: dict[str, _Source] = {}
    for cell in (cell for one in plans for cell in one.cells.values()):
        if (
            (key := bindings.key_of(cell))
            and key not in found
            and cell.quantity
            and cell.unit in units
        ):
            named = (f"{s.text('name')} {s.text('serial')}" for s in standards_of(cell))
            found[key] = _Source(key, next(named, None) or _OTHERS[key], cell)
    return sorted(found.values(), key=lambda source: source.key in _OTHERS)


class Devices(DeskScreen):
    def __init__(self, desk: Desk, plan: JobPlan | None = None, key: str | None = None) -> None:
        super().__init__(desk)
        self._instruments, self._sources = desk.bench.instruments, _sources(desk, plan)
        self._listing = Listing(self._choose_port, at_once=False)
        self._listing.index = next((n for n, s in enumerate(self._sources) if s.key == key), 0)
        self._ports: Sequence[Port] = ()
        self._scan()
        for problem in drivers.profile_problems(self._instruments.profiles):
            desk.alarm(problem)

    def title(self) -> Words:
        return Text("设备", "Devices")

    def help(self) -> Sequence[Text]:
        return [
            Text(
                "按 Enter 为所选标准器选择串口和驱动。"
                "绑定后会连续试读，下方显示读数和收发的原始数据。",
                "Enter chooses a port and a driver for the standard under the cursor. "
                "Once bound it is read again and again, and its raw traffic shows below.",
            ),
            Text(
                "本软件不改变仪器的设定值或零点。取数如需清除仪器已存的内容，会先请您确认。",
                "No setpoint or zero is changed. If reading would erase what an instrument "
                "holds, you are asked first.",
            ),
        ]

    @property
    def _source(self) -> _Source:
        return self._sources[self._listing.index]

    def _instrument(self) -> BoundInstrument | None:
        return self._instruments.get(self._source.key)

    def actions(self) -> list[Action]:
        actions = [Action(("enter",), Text("绑定", "Bind"), self._choose_port, on_bar=True)]
        if binding := self._instruments.bound.get(self._source.key):
            actions += [
                *self._pending(),
                Action(("ctrl+e",), Text("保存收发数据", "Save traffic"), self._save_traffic, True),
                Action(
                    ("ctrl+o",), Text("设置", "Settings"), partial(self._settings, binding), True
                ),
                Action(("delete",), Text("解除", "Unbind"), partial(self._bind, None), on_bar=True),
            ]
        return [
            *actions,
            Action(("f5",), Text("刷新串口", "Rescan"), self._scan, on_bar=True),
            *super().actions(),
        ]

    def _pending(self) -> list[Action]:
        """What Space does: whichever question the instrument is waiting on."""
        if (instrument := self._safely()) is None:
            return []
        if instrument.request:
            ask = partial(asks_consent, self.desk, instrument)
            return [Action((" ", "+"), Text("同意…", "Agree…"), ask, on_bar=True)]
        with suppress(FieldcalError):
            sample = instrument.current()
            # The tested controller is compared in each job, when it is first read there.
            if not (instrument.confirm_scale or is_compared(self.desk, instrument, sample)):
                check = partial(compare, self.desk, instrument, sample, lambda: None)
                return [Action((" ", "+"), Text("核对显示", "Compare"), check, on_bar=True)]
        return []

    def _save_traffic(self) -> None:
        if instrument := self._instrument():
            name = f"traffic-{self.desk.workspace.clock():%Y%m%d-%H%M%S}.txt"
            report = bug_report(instrument.monitor.connection).encode("utf-8-sig", "replace")
            files.write(path := self.desk.exports / name, report)
            exporting.present(self.desk, [path])

    def take(self, key: str) -> bool:
        return self._listing.take(key, len(self._sources))

    def tick(self) -> bool:
        if (instrument := self._safely()) is not None:
            instrument.monitor.watch()
        return True

    def _safely(self) -> BoundInstrument | None:
        try:
            return self._instrument()
        except FieldcalError:
            return None

    def _scan(self) -> None:
        def found(ports: Sequence[Port]) -> None:
            self._ports = ports

        self.desk.background(list_ports, found)

    def _choose_port(self) -> None:
        def typed(values: Mapping[str, str]) -> None:
            self._choose_driver(Port(values["port"]))

        name = Field("port", Text("串口名或 URL", "Port or URL"))
        by_hand = Form(
            self.desk, Text("串口", "Port"), [name], typed, "COM4, /dev/ttyUSB0, socket://…"
        )
        options = [
            Option(p.name, partial(self._choose_driver, p), p.description) for p in self._ports
        ]
        options.append(Option(Text("手工输入…", "Type a name…"), partial(self.desk.show, by_hand)))
        self.desk.show(Picker(self.desk, Text("串口", "Port"), options))

    def _choose_driver(self, port: Port) -> None:
        wanted = conversion.units_for(self._source.cell)
        options = [
            Option(name, partial(self._settings, Binding(name, asdict(port))), driver.title)
            for name, driver in drivers.drivers(self._instruments.profiles).items()
            if driver.units & wanted
        ]
        self.desk.show(Picker(self.desk, Text("驱动", "Driver"), options))

    def _settings(self, binding: Binding) -> None:
        driver, cell = drivers.find(binding.driver, self._instruments.profiles), self._source.cell
        own = []
        if "mV" in driver.units & conversion.units_for(cell):
            # No default: taking a room for an ice point would be 11 °C off at 1100 °C.
            need = Need.OPTIONAL if cell.unit in driver.units else Need.REQUIRED
            label = Text("参考端温度（冰点填 0）", "Cold junction (0 in ice)")
            own.append(Field("@junction", label, Number("°C"), binding.cold_junction or None, need))
        if not cell.channel and self._source.key not in _OTHERS:
            label = Text("通道（单通道不填）", "Channel (if several)")
            own.append(Field("@channel", label, text=binding.channel or None, need=Need.OPTIONAL))
        asked = driver.protocol.NO_DEFAULT_IN_APP
        blank = (
            replace(c, text=None, default=None, need=Need.REQUIRED) if c.path in asked else c
            for c in driver.settings
        )
        theirs = [replace(c, text=binding.settings.get(c.path, c.text)) for c in blank]

        def done(values: Mapping[str, str]) -> None:
            settings = {
                c.path: values[c.path] for c in theirs if values.get(c.path, c.default) != c.default
            }
            junction, channel = values.get("@junction", ""), values.get("@channel", "")
            self._bind(replace(binding, settings=settings, channel=channel, cold_junction=junction))

        lead = Text(
            "出厂设置通常不必更改，按 PgDn 完成。", "Factory settings mostly do. PgDn finishes."
        )
        if asked or any(c.text is None and c.need is Need.REQUIRED for c in own):
            lead = Text(
                "请填写空着的项，其余通常不必更改。", "Fill in what is blank. The rest mostly do."
            )
        self.desk.show(Form(self.desk, driver.title, [*own, *theirs], done, lead))

    def _bind(self, binding: Binding | None) -> None:
        key = self._source.key
        rivals = self._instruments.rivals(key, Port(**binding.port)) if binding else []
        for rival in rivals:
            self.desk.bench.require_free(rival)
        bind = partial(self._instruments.bind, key, binding)
        if rivals:
            taken = Text("此串口已绑定 {other}。", "This port is bound to {other}.").format(
                other=rivals[0]
            )
            confirm(self.desk, taken, Text("改绑到此标准器", "Move it to this standard"), bind)
        else:
            bind()

    def _state(self) -> list[tuple[Words, Tone]]:
        try:
            if (instrument := self._instrument()) is None:
                return [
                    (
                        Text("未绑定，读数由键盘输入。", "Not bound: its readings are typed."),
                        "faint",
                    )
                ]
            outcome = instrument.current().outcome
        except FieldcalError as error:
            return [(error.text, "warning")]
        if isinstance(outcome, DeviceError):
            return [("! " + outcome.text, "warning")]
        readings = "  ".join(f"{r.channel}: {r.value} {r.unit}" for r in outcome.readings)
        readings = f"{readings}  {outcome.gas}{outcome.set_up}".rstrip()
        faults = [f"! {channel}: " + why for channel, why in outcome.faults.items()]
        return [
            ("✓ " + readings, "good"),
            *((words, "warning") for words in (*faults, *outcome.warnings)),
        ]

    def draw(self, canvas: Canvas) -> None:
        canvas = canvas.region(1, 0, canvas.width - 2)
        rows: list[tuple[Words, Words, Tone]] = []
        for source in self._sources:
            binding = self._instruments.bound.get(source.key)
            where = f"{binding.driver}  {binding.port['name']}" if binding else "·"
            rows.append((source.label, where, "plain"))
        y = min(len(rows), canvas.height // 2 - 2)
        self._listing.draw(canvas.region(0, 0, height=y), rows)
        ports = "; ".join(f"{port.name} {port.description}".strip() for port in self._ports)
        canvas.put(0, y, "─" * canvas.width, "rule")
        canvas.put(
            0, y + 1, Text("串口：", "Ports: ") + (ports or Text("未发现", "none found")), "faint"
        )
        y += 2
        for words, tone in self._state():
            y = canvas.paragraph(y, words, tone)
        if instrument := self._safely():
            canvas.put(0, y, "─" * canvas.width, "rule")
            traffic = list(instrument.monitor.connection.traffic.copy())[-canvas.height :]
            lines = [
                part
                for one in traffic
                for part in canvas.wrap(f"{one.way} {one.text}", canvas.width)
            ]
            for offset, line in enumerate(lines[-max(canvas.height - y - 1, 1) :], y + 1):
                canvas.put(0, offset, line)
