"""The ways in which serial reading fails, each over a real port."""

import errno
import os
import sys
from decimal import Decimal
from itertools import count

import pytest
import serial

from devices import catalogue
from devices.reading import DeviceError, Disconnected
from devices.simulators import Fault, simulate
from procedures.common.errors import BadInput

NAMES = list(catalogue.drivers())
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")


def hold(simulator, value):
    simulator.source = lambda channel, unit: value


def numbers(reply):
    return {Decimal(reading.value) for reading in reply.readings}


@pytest.mark.parametrize("name", NAMES)
def test_every_driver_reads_its_simulator_through_harmless_faults(simulated, name):
    simulator, connection = simulated(name)
    assert {r.unit for r in connection.read().readings} <= connection.driver.units
    for value, fault in zip(count(10), (Fault.ECHO, Fault.STALE, Fault.FLAGS)):
        if fault in simulator.faults:
            hold(simulator, value)
            simulator.inject(fault)
            assert numbers(connection.read()) == {value}
    if name != "siargo-mf5700":  # Its register is unsigned.
        hold(simulator, 2)
        simulator.inject(Fault.NEGATIVE, times=None)
        assert numbers(connection.read()) == {-2}


@pytest.mark.parametrize("name", NAMES)
def test_no_fault_becomes_a_reading_or_spoils_the_next(simulated, name):
    simulator, connection = simulated(name, timeout="0.15")
    faults = (Fault.LATE, Fault.HALF_LINE, Fault.NOISE, Fault.BAD_CHECKSUM, Fault.OVERLOAD)
    for value, fault in zip(count(10), (f for f in faults if f in simulator.faults)):
        hold(simulator, 99)
        simulator.inject(fault, times=None)
        with pytest.raises(DeviceError) as raised:
            connection.read()
        assert not isinstance(raised.value, Disconnected)
        if fault is Fault.NOISE:
            assert "baud rate" in str(raised.value)
        hold(simulator, value)
        simulator.heal()
        assert numbers(connection.read()) == {value}, fault


def test_a_late_reply_on_its_own_is_not_the_next_answer(scripted):
    # The instrument is one reply behind, so nothing follows the late one to give it away.
    gauge = scripted(
        "line", {b"READ?\r\n": [b"1\r\n", b"1\r\n", b"", b"2\r\n", b"3\r\n"]}, timeout="0.2"
    )
    assert numbers(gauge.read()) == {1}
    with pytest.raises(DeviceError, match="did not answer"):
        gauge.read()
    assert numbers(gauge.read()) == {3}


def test_an_old_frame_that_arrives_after_opening_is_not_new(scripted):
    assert numbers(scripted("line", {b"READ?\r\n": [b"1\r\n", b"2\r\n"]}).read()) == {2}


def test_replies_that_always_come_in_pairs_are_refused(simulated):
    simulator, connection = simulated("additel-681")
    simulator.inject(Fault.STALE, times=None)
    with pytest.raises(DeviceError, match="several replies"):
        connection.read()


def test_bytes_that_never_end_meet_a_deadline(scripted):
    with pytest.raises(DeviceError, match="baud rate"):
        scripted("line", {None: b"1", b"READ?\r\n": b""}, timeout="0.1").read()


@pytest.mark.parametrize(
    ("name", "channel", "left"),
    [("keysight-34970a", "101", 8), ("modbus", "1", 8), ("xy-md02", "temperature", 1)],
)
def test_an_open_channel_leaves_the_others(simulated, name, channel, left):
    simulator, connection = simulated(name)
    simulator.inject(Fault.OPEN_CHANNEL, times=None)
    reply = connection.read()
    assert (list(reply.faults), len(reply.readings)) == ([channel], left)


@pytest.mark.parametrize("over_socket", [pytest.param(False, marks=posix), True])
@pytest.mark.parametrize("in_mid_reply", [False, True])
def test_a_pulled_cable_reconnects(simulated, over_socket, in_mid_reply):
    simulator, connection = simulated("keysight-34401a", over_socket)
    connection.read()
    if in_mid_reply:
        simulator.inject(Fault.UNPLUG)
    else:
        simulator.unplug()
    for _ in range(2):
        with pytest.raises(Disconnected):
            connection.read()
    hold(simulator, 10)
    simulator.plug()
    assert numbers(connection.read()) == {10}


@posix
def test_a_termios_error_is_a_disconnection(simulated, monkeypatch):
    import termios

    def fail(*_):
        raise termios.error(errno.EIO, "输入/输出错误")

    _, connection = simulated("keysight-34401a")
    connection.read()
    monkeypatch.setattr(serial.Serial, "write", fail)
    with pytest.raises(Disconnected):
        connection.read()


@posix
def test_a_port_serves_one_reader(simulated, connect):
    simulator, first = simulated("keysight-34401a")
    second = connect("keysight-34401a", simulator.port)
    first.read()
    with pytest.raises(Disconnected, match="in use"):
        second.read()
    first.close()
    assert second.read().readings


@pytest.mark.skipif(sys.platform == "win32" or os.geteuid() == 0, reason="root is never denied")
def test_a_denied_port_advises_the_dialout_group(simulated):
    simulator, connection = simulated("alicat")
    simulator.inject(Fault.DENIED)
    with pytest.raises(Disconnected, match="dialout"):
        connection.read()


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ((13, "could not open port /dev/ttyUSB0: [Errno 13] 权限不够"), "dialout"),
        (
            ("could not open port 'COM3': PermissionError(13, '设备没有发挥作用。', None, 31)",),
            "CH340",
        ),
        (("could not open port 'COM3': PermissionError(13, '拒绝访问。', None, 5)",), "in use"),
    ],
)
def test_advice_follows_the_number_and_not_the_words(connect, monkeypatch, arguments, advice):
    def fail(*_, **__):
        raise serial.SerialException(*arguments)

    monkeypatch.setattr(serial, "serial_for_url", fail)
    with pytest.raises(Disconnected, match=advice):
        connect("alicat", "COM3").read()


@pytest.mark.parametrize("name", ["alicat", "modbus", "yudian-aibus", "line"])
def test_our_own_echo_is_no_reply(connect, name):
    with pytest.raises(DeviceError, match="did not answer"):
        connect(name, "loop://", timeout="0.02").read()


@pytest.mark.parametrize("port", ["nonsense://x", "loop://?logging=x", "a\0b", ""])
def test_a_bad_port_name_is_a_message(connect, port):
    with pytest.raises(Disconnected, match="Cannot open"):
        connect("alicat", port).read()


def test_a_fault_that_the_protocol_lacks_is_refused():
    with simulate("lutron") as simulator, pytest.raises(BadInput, match="half-line"):
        simulator.inject(Fault.BAD_CHECKSUM)
