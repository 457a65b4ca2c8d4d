"""Commands on serial ports and instruments. None needs a workspace."""

import signal
import time
from contextlib import closing, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from devices import catalogue, simulators
from devices.bug_report import bug_report
from devices.connection import Connection, channel_fault
from devices.ports import Port, list_ports
from devices.reading import Loss, NeedsConsent
from procedures.common.errors import BadInput, Refused
from procedures.common.text import Text, excerpt, say
from storage.disk import files
from tui.commands.options import Json, argument, context, option
from tui.commands.usage import Commands
from tui.context import Context

device_group = Commands(Text("串口与标准器。", "Serial ports and instruments."))

_DRIVER = Text("驱动名称。", "A driver's name.")
Assignments = Annotated[
    list[str] | None,
    option(
        "--set",
        text=Text("更改一项设置，可重复。", "Change a setting; repeatable."),
        metavar="KEY=VALUE",
    ),
]


def _profiles(here: Context) -> Path:
    return here.location.home / "profiles"


def _settings(assignments: list[str] | None) -> dict[str, str]:
    settings = {}
    for assignment in assignments or ():
        key, equals, value = assignment.partition("=")
        if not equals:
            raise BadInput(
                Text(
                    "--set {text}：应写作 KEY=VALUE，如 baud=9600。",
                    "--set {text}: write KEY=VALUE, as in baud=9600.",
                ).format(text=excerpt(assignment))
            )
        settings[key.strip()] = value
    return settings


@device_group.offers(Text("列出串口。", "List the serial ports."))
def ports(ctx: typer.Context, as_json: Json = False) -> None:
    here, found = context(ctx), list_ports()
    if as_json:
        here.json([asdict(port) for port in found])
    elif found:
        here.table((p.name, p.description, p.usb_id, p.usb_serial, p.location) for p in found)
    else:
        here.warn(Text("没有找到串口。请插入转换器。", "No serial port found. Plug in an adapter."))


@device_group.offers(Text("列出驱动。", "List the drivers."))
def drivers(ctx: typer.Context, as_json: Json = False) -> None:
    here = context(ctx)
    known = catalogue.drivers(_profiles(here)).values()
    for problem in catalogue.profile_problems(_profiles(here)):
        here.warn(problem)
    if as_json:
        here.json(
            [
                {
                    "name": driver.name,
                    "title": say(driver.title, here.language),
                    "role": say(driver.role, here.language),
                    "units": sorted(driver.units),
                    "settings": {cell.path: cell.default for cell in driver.settings},
                }
                for driver in known
            ]
        )
    else:
        here.table((driver.name, driver.role, driver.title) for driver in known)


@device_group.offers(Text("运行模拟仪器并显示其串口。", "Serve a simulator and print its port."))
def simulate(
    ctx: typer.Context,
    driver: Annotated[str, argument("DRIVER", _DRIVER)],
    fault: Annotated[
        str | None, option(text=Text("每次测量都出现的故障。", "A fault for every measurement."))
    ] = None,
    over_socket: Annotated[
        bool, option("--socket", text=Text("使用本机套接字。", "Serve on a loopback socket."))
    ] = False,
    assignments: Assignments = None,
) -> None:
    here = context(ctx)
    # A request to terminate must also remove the port.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        suppress(KeyboardInterrupt),
        simulators.simulate(
            driver,
            profiles=_profiles(here),
            over_socket=over_socket or None,
            settings=_settings(assignments),
        ) as simulator,
    ):
        if fault is not None:
            simulator.inject(fault, times=None)
        here.say(simulator.port)
        while True:
            time.sleep(60)


@device_group.offers(Text("读取一次。", "Take one reading."))
def read(
    ctx: typer.Context,
    driver: Annotated[str, option(text=_DRIVER)],
    port: Annotated[str, option(text=Text("串口名或 pyserial URL。", "A port or a pyserial URL."))],
    assignments: Assignments = None,
    as_json: Json = False,
    agree: Annotated[
        bool,
        option(
            "--agree",
            text=Text(
                "同意清除仪器中已存的读数或修正，或中止其扫描。",
                "Agree to erase what the instrument holds, or to stop its scan.",
            ),
        ),
    ] = False,
    traffic: Annotated[
        Path | None,
        option(
            text=Text("把收发的原始数据存入此文件。", "Save the raw traffic in this file."),
            metavar="FILE",
        ),
    ] = None,
) -> None:
    here = context(ctx)
    found = catalogue.find(driver, _profiles(here))
    settings = _settings(assignments)
    with closing(Connection(found, Port(port), settings)) as connection:
        # Whoever names a sensor or a junction here has asked for that set-up.
        named = settings.keys() & {"sensor", "junction"}
        connection.agree(Loss if agree else [Loss.SET_UP] if named else [])
        try:
            reply = connection.read()
        except NeedsConsent as error:
            raise Refused(
                error.text + Text("同意请加 --agree。", " Add --agree to go on.")
            ) from None
        finally:
            if traffic:
                files.write(traffic, bug_report(connection).encode())
    for channel, fault in reply.faults.items():
        here.warn(channel_fault([channel], fault))
    for warning in reply.warnings:
        here.warn(warning)
    if reply.gas and not as_json:
        here.warn(Text("所选气体：", "Set to the gas ") + excerpt(reply.gas))
    if found.confirm_scale:
        here.warn(Text("请与仪表的显示核对小数点。", "Compare the decimal point with the display."))
    if as_json:
        here.json(
            {
                "readings": [asdict(reading) for reading in reply.readings],
                "raw": reply.raw,
                "reference_temperature": reply.reference_temperature,
                "gas": reply.gas or None,
                "set_up": reply.set_up or None,
            }
        )
    else:
        here.table((reading.channel, reading.value, reading.unit) for reading in reply.readings)
