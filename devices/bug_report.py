"""An instrument's raw traffic as a text file, with all that is needed to replay it."""

import platform
from datetime import datetime

from devices.connection import Connection
from procedures.version import VERSION


def bug_report(connection: Connection) -> str:
    port = connection.port
    head = [
        f"fieldcal {VERSION}, {platform.platform()}",
        f"驱动 Driver: {connection.driver.name}",
        f"串口 Port: {port.name} {port.description} {port.usb_id}".rstrip(),
        "设置 Settings: "
        + " ".join(f"{key}={value}" for key, value in connection.settings.items()),
        "> 发送 sent, < 收到 received",
        "",
    ]
    lines = (
        f"{datetime.fromtimestamp(at).isoformat(' ', 'milliseconds')} {way} {text}"
        for way, text, at in connection.transcript()
    )
    return "\n".join([*head, *lines, ""])
