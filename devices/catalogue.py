"""The available drivers: those built in, and one for each profile in the workspace."""

from functools import cache
from pathlib import Path

from devices.driver import OTHER, Driver, from_profile
from devices.drivers.additel import Additel286
from devices.drivers.alicat import Alicat
from devices.drivers.fluke import Fluke1529
from devices.drivers.keysight_34401a import Keysight34401A
from devices.drivers.keysight_34970a import Keysight34970A
from devices.drivers.line import TextLine
from devices.drivers.lutron import Lutron
from devices.drivers.modbus import Modbus
from devices.drivers.pressure import Additel681, CrystalXP2i
from devices.drivers.yudian import YudianAibus
from procedures.common.errors import BadInput
from procedures.common.text import Text, excerpt

_READOUT = Text("热电偶测量", "Thermocouple readout")
_SCANNER = Text("巡检仪", "Scanner")
_PRESSURE = Text("压力", "Pressure")


def drivers(profiles: Path | None = None) -> dict[str, Driver]:
    """By name. A bad profile is left out, and `profile_problems` says why."""
    return _built_in() | _own(profiles)[0]


def profile_problems(profiles: Path | None) -> list[Text]:
    return _own(profiles)[1]


def find(name: str, profiles: Path | None = None) -> Driver:
    known = drivers(profiles)
    if name in known:
        return known[name]
    for path in _files(profiles):
        if path.stem == name:
            return from_profile(path)  # Raises what is wrong with it.
    raise BadInput(
        Text(
            "没有名为“{name}”的驱动。可用的有：{known}。",
            "There is no driver '{name}'. There are: {known}.",
        ).format(name=excerpt(name), known=", ".join(known))
    )


@cache
def _built_in() -> dict[str, Driver]:
    shipped = {path.stem: from_profile(path) for path in _files(Path(__file__).parent / "profiles")}
    listed = (
        Driver(
            "keysight-34401a",
            Text("是德 34401A 数字多用表", "Keysight 34401A multimeter"),
            _READOUT,
            Keysight34401A,
        ),
        Driver("fluke-1529", Text("福禄克 1529 测温仪", "Fluke 1529 Chub-E4"), _READOUT, Fluke1529),
        Driver(
            "keysight-34970a",
            Text("是德 34970A 数据采集器", "Keysight 34970A scanner"),
            _SCANNER,
            Keysight34970A,
        ),
        Driver(
            "additel-286",
            Text("Additel 286 多通道测温仪", "Additel 286 scanner"),
            _SCANNER,
            Additel286,
        ),
        Driver(
            "modbus", Text("通用 Modbus RTU 仪器", "Any Modbus RTU instrument"), _SCANNER, Modbus
        ),
        Driver(
            "alicat",
            Text("艾里卡特气体质量流量计", "Alicat mass flow meter"),
            Text("气体流量", "Gas flow"),
            Alicat,
        ),
        shipped["siargo-mf5700"],
        Driver(
            "additel-681",
            Text("Additel ADT681 数字压力表", "Additel ADT681 pressure gauge"),
            _PRESSURE,
            Additel681,
        ),
        Driver(
            "crystal-xp2i",
            Text("Crystal XP2i 数字压力表", "Crystal XP2i pressure gauge"),
            _PRESSURE,
            CrystalXP2i,
        ),
        Driver("lutron", Text("路昌转速表", "Lutron tachometer"), Text("转速", "Speed"), Lutron),
        shipped["xy-md02"],
        shipped["vaisala-hmp"],
        Driver(
            "yudian-aibus",
            Text("宇电 AI 系列温控仪", "Yudian AI temperature controller"),
            Text("炉温控制器", "Furnace controller"),
            YudianAibus,
            confirm_scale=True,
        ),
        Driver("line", Text("通用文本行仪器", "Any line-of-text instrument"), OTHER, TextLine),
    )
    return {driver.name: driver for driver in listed}


def _own(profiles: Path | None) -> tuple[dict[str, Driver], list[Text]]:
    found: dict[str, Driver] = {}
    problems = []
    for path in _files(profiles):
        try:
            # A record names its driver, so a name must not come to mean something else.
            if path.stem in _built_in() or path.stem in found:
                taken = Text(
                    "已有同名驱动。请给文件改名。", "A driver has this name. Rename the file."
                )
                raise BadInput(taken).at(str(path))
            found[path.stem] = from_profile(path)
        except BadInput as error:
            problems.append(error.text)
    return found, problems


def _files(folder: Path | None) -> list[Path]:
    return sorted(folder.glob("[!.]*.[Tt][Oo][Mm][Ll]")) if folder else []
