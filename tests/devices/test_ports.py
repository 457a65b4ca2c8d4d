import os
from contextlib import closing
from dataclasses import replace

import pytest

from devices import catalogue, ports
from devices.connection import Connection
from devices.ports import Port, locate
from devices.reading import Disconnected
from devices.simulators import simulate

FTDI = Port("COM3", "USB 串行设备", "FT4XQ1", "1-2", "0403:6001")
CH340 = Port("COM3", "USB-SERIAL CH340", "", "1-2", "1A86:7523")
CP2102 = Port("COM3", "", "0001", "1-2", "10C4:EA60")
QUAD = Port("COM3", "", "FT9", "1-2:1.1", "0403:6011")


@pytest.mark.parametrize(
    ("known", "present", "found"),
    [
        (FTDI, [CH340, replace(FTDI, name="COM7", location="1-4")], "COM7"),
        (FTDI, [replace(FTDI, usb_serial="FT0THER")], None),
        (CH340, [replace(CH340, location="1-3"), replace(CH340, name="COM7")], "COM7"),
        (CH340, [replace(CH340, location="1-3")], None),
        (CH340, [FTDI], None),
        (CP2102, [replace(CP2102, location="1-3")], None),
        (QUAD, [replace(QUAD, name=f"COM{n}", location=f"1-4:1.{n}") for n in range(4)], "COM1"),
        (Port("COM1"), [], "COM1"),
    ],
)
def test_an_adapter_is_known_by_what_it_is(monkeypatch, known, present, found):
    monkeypatch.setattr(ports, "list_ports", lambda: present)
    if found:
        assert locate(known).name == found
    else:
        with pytest.raises(Disconnected, match="COM3"):
            locate(known)


@pytest.mark.skipif(os.name == "nt", reason="a socket is not looked for among the adapters")
def test_reading_goes_on_under_a_new_name(monkeypatch):
    with simulate("additel-681") as before, simulate("additel-681") as after:
        present = [replace(FTDI, name=before.port)]
        monkeypatch.setattr(ports, "list_ports", lambda: present)
        with closing(Connection(catalogue.find("additel-681"), Port(before.port), {})) as gauge:
            gauge.read()
            before.unplug()
            with pytest.raises(Disconnected):
                gauge.read()
            present[:] = [replace(FTDI, name=after.port)]
            assert gauge.read().readings
            assert gauge.port == present[0]
