import json
import subprocess
import sys
from pathlib import Path

import pytest
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from devices.simulators import Fault, simulate

NAMES = (
    "keysight-34401a fluke-1529 keysight-34970a additel-286 modbus alicat siargo-mf5700 "
    "additel-681 crystal-xp2i lutron xy-md02 vaisala-hmp yudian-aibus line"
)


def read(cli, name, port, *more):
    return cli("device", "read", "--driver", name, "--port", port, "--json", *more)


def test_drivers_are_listed_beside_a_bad_profile(cli, tmp_path):
    (tmp_path / "profiles").mkdir()
    (tmp_path / "profiles" / "bad.toml").write_text("=")
    status, out, err = cli("--home", tmp_path, "device", "drivers", "--json")
    assert (status, " ".join(driver["name"] for driver in json.loads(out))) == (0, NAMES)
    assert "bad.toml" in err
    assert "转速" in cli("--lang", "zh", "device", "drivers")[1]


def test_ports_with_any_description_are_listed(cli, monkeypatch):
    port = ListPortInfo("COM3")
    port.description, port.vid, port.pid = "USB 串行设备®\x1b", 0x1A86, 0x7523
    monkeypatch.setattr(list_ports, "comports", lambda: [port])
    assert cli("device", "ports")[1] == "COM3  USB 串行设备®\\x1b  1A86:7523\n"
    assert json.loads(cli("device", "ports", "--json")[1])[0]["description"] == port.description


def test_read(cli):
    with simulate("additel-681") as gauge:
        gauge.source = lambda channel, unit: -5001.2
        status, out, _ = read(cli, "additel-681", gauge.port)
    assert status == 0
    assert json.loads(out)["readings"] == [{"channel": "1", "value": "-5001.2", "unit": "Pa"}]


def test_a_faulted_channel_is_reported_and_no_reading_fails(cli):
    with simulate("keysight-34970a") as scanner:
        scanner.inject(Fault.OPEN_CHANNEL, times=None)
        status, out, err = read(cli, "keysight-34970a", scanner.port, "--set", "channels=101,103")
        assert (status, [r["channel"] for r in json.loads(out)["readings"]]) == (0, ["103"])
        assert err.startswith("Channel 101: Overload")
        scanner.inject(Fault.OVERLOAD, times=None)
        assert read(cli, "keysight-34970a", scanner.port)[:2] == (1, "")


@pytest.mark.parametrize(
    ("name", "more", "status", "words"),
    [
        ("alicat", (), 1, "Cannot open"),
        ("alicot", (), 2, "alicat"),
        ("alicat", ("--set", "baud"), 2, "KEY=VALUE"),
        ("alicat", ("--set", "baud=fast"), 2, "baud: "),
        ("alicat", ("--set", "address=A49408"), 2, "address: "),
        ("modbus", ("--set", "profile=absent.toml"), 2, "absent.toml: "),
    ],
)
def test_mistakes(cli, tmp_path, name, more, status, words):
    result = read(cli, name, tmp_path / "no port", *more)
    assert result[:2] == (status, "")
    assert words in result[2]


def test_simulate_serves_until_it_is_stopped(cli):
    command = [sys.executable, "-c", "from tui.main import main; main()", "device", "simulate"]
    with subprocess.Popen(
        [*command, "alicat", "--fault", "overload"], stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            port = server.stdout.readline().strip()
            status, _, err = read(cli, "alicat", port)
        finally:
            server.terminate()
    assert (status, "MOV" in err) == (1, True)
    assert sys.platform == "win32" or (server.returncode, Path(port).parent.exists()) == (0, False)
