"""A driver: a protocol with a name and factory settings, perhaps taken from a TOML profile."""

import tomllib
from dataclasses import dataclass, field, replace
from decimal import Decimal
from pathlib import Path

from devices.drivers.base import Instrument
from devices.drivers.line import TextLine
from devices.drivers.modbus import Modbus
from devices.settings import BYTES, NONE, PROFILE, Setting, Settings, Several
from procedures.common.decoding import decode
from procedures.common.errors import BadInput
from procedures.common.fields import Field, Need
from procedures.common.kinds import LINE
from procedures.common.text import Text, excerpt

_PROTOCOLS: dict[str, type[Instrument]] = {"modbus": Modbus, "line": TextLine}
_MOST_BYTES = 65_536
OTHER = Text("其他", "Other")


@dataclass(frozen=True)
class Driver:
    name: str
    title: Text
    role: Text
    protocol: type[Instrument]
    confirm_scale: bool = False
    """The user must compare a reading with the instrument's display before it is trusted."""
    profile: Settings | None = field(default=None, hash=False)
    """A profile's values, which replace the protocol's factory settings."""

    @property
    def units(self) -> frozenset[str]:
        """What it can deliver."""
        return self.protocol.UNITS if self.profile is None else self.configured({}).units

    @property
    def settings(self) -> list[Field]:
        return [
            Field(s.key, s.label, s.kind, s.default, Need.OPTIONAL, s.default)
            for s in self._declared().values()
        ]

    def configured(self, given: Settings) -> Instrument:
        """The instrument with these settings. An empty value leaves the factory one."""
        values = self._checked(given)
        if file := values.pop(PROFILE.key, None):
            driver = from_profile(Path(file))
            if driver.protocol is not self.protocol:
                other = Text("应为 {name}。", "It must be {name}.").format(name=self.name)
                raise BadInput(other).at("driver").at(file)
            return driver.configured(values)
        factory = {key: s.default for key, s in self._declared().items() if s.default is not None}
        instrument = self.protocol(factory | values)
        instrument.given = frozenset(values)
        return instrument

    def _declared(self) -> dict[str, Setting]:
        return {
            s.key: replace(s, default=(self.profile or {}).get(s.key, s.default))
            for s in self.protocol.SETTINGS
            if self.profile is None or s is not PROFILE
        }

    def _checked(self, given: Settings) -> dict[str, str]:
        declared, values = self._declared(), {}
        for key, text in given.items():
            try:
                if key not in declared:
                    raise BadInput(
                        Text(
                            "没有此项设置。可用的有：{keys}。",
                            "No such setting. There are: {keys}.",
                        ).format(keys=", ".join(declared))
                    )
                if text.strip():
                    values[key] = declared[key].kind.parse(text)
            except BadInput as error:
                raise error.at(excerpt(key)) from None
        return values


def from_profile(path: Path) -> Driver:
    """The driver that a file describes, named after it. Errors name the file and the key."""
    try:
        table = _read_toml(path)
        protocol = _PROTOCOLS.get(str(table.pop("driver", "")))
        if protocol is None:
            raise BadInput(Text("应为 modbus 或 line。", "It must be modbus or line.")).at("driver")
        title = _words("title", table.pop("title", path.stem))
        role = _words("role", table.pop("role")) if "role" in table else OTHER
        blank = Driver(path.stem, title, role, protocol, profile={})
        declared = blank._declared()
        written = {key: _as_typed(key, node, declared.get(key)) for key, node in table.items()}
        if "unit" not in written:
            raise BadInput(Text("请写明仪器的单位。", "State the instrument's unit.")).at("unit")
        driver = replace(blank, profile=blank._checked(written))
        driver.configured({})
    except BadInput as error:
        raise error.at(str(path)) from None
    return driver


def _read_toml(path: Path) -> dict[str, object]:
    try:
        with path.open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
        if len(data) > _MOST_BYTES:
            raise BadInput(Text("文件太大，不是配置文件。", "The file is too large for a profile."))
        return tomllib.loads(decode(data, in_doubt="gbk"), parse_float=Decimal)
    except OSError as error:
        unreadable = Text("无法读取：{why}。", "Cannot be read: {why}.")
        raise BadInput(unreadable.format(why=error.strerror)) from None
    except (ValueError, ArithmeticError, RecursionError) as error:
        invalid = Text("不是有效的 TOML：{why}。", "Not valid TOML: {why}.")
        raise BadInput(invalid.format(why=excerpt(str(error), 120))) from None


def _words(key: str, node: object) -> Text:
    pair = node if isinstance(node, dict) else {"zh": node, "en": node}
    try:
        if pair.keys() != {"zh", "en"}:
            raise BadInput(Text("应为一段文字，或含 zh 和 en。", "Give a string, or zh and en."))
        return Text(LINE.from_json(pair["zh"]), LINE.from_json(pair["en"]))
    except BadInput as error:
        raise error.at(key) from None


def _as_typed(key: str, node: object, setting: Setting | None) -> str:
    """A TOML value as it would follow `--set KEY=`."""
    kind = setting.kind if setting else None
    parts = node if isinstance(node, list) and isinstance(kind, Several) else [node]
    if setting and not all(type(part) in (str, int, Decimal) for part in parts):
        wrong = Text("此处应为一个数或一段文字。", "A number or a string belongs here.")
        raise BadInput(wrong).at(key)
    text = ",".join(map(str, parts))
    if kind is BYTES:
        # "\r" in double quotes is the byte itself, and '\r' in single quotes its escape.
        text = "".join(f"\\x{ord(c):02X}" if c <= " " else c for c in text)
        text = text.replace(r"\x0D", r"\r").replace(r"\x0A", r"\n")
    return text or NONE
