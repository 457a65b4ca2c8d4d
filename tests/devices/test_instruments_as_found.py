"""An instrument comes as its last user left it, and is to be left so."""

from copy import deepcopy
from decimal import Decimal

import pytest

from devices.reading import DeviceError, Loss, NeedsConsent
from devices.simulators import Fault, simulate
from devices.simulators.keysight import Channel

NINE = [str(n) for n in range(101, 110)]


def numbers(reply):
    return {Decimal(reading.value) for reading in reply.readings}


def state(model):
    trigger = (model.trigger["TRIG:SOUR"], model.answer("TRIG:COUN", ""))
    channels = [model.channels[name] for name in NINE]
    return deepcopy((channels, model.scan, trigger, model.switches, model.stored, model.scanning))


@pytest.fixture
def bath(stack):
    """Nine Pt100s at 20.8 °C, on a scanner that is set up for them."""
    simulator = stack.enter_context(simulate("keysight-34970a", settings={"sensor": "pt100"}))
    simulator.source = lambda channel, unit: 20.8
    return simulator


def test_a_scanner_keeps_its_set_up_and_its_corrections(bath, connect):
    model = bath.model
    model.channels["101"].offset = 0.05
    model.scan, model.trigger = [*NINE, "120"], {"TRIG:SOUR": "TIM", "TRIG:COUN": "INF"}
    model.switches["FORM:READ:TIME"] = True
    before = state(model)
    scanner = connect("keysight-34970a", bath.port, timeout="0.3")
    reply = scanner.read()
    assert numbers(reply) == {Decimal("20.8"), Decimal("20.85")}
    assert reply.set_up == "101 TEMP FRTD,85 Mx+B; 102:109 TEMP FRTD,85"
    assert "Do not apply those corrections again" in reply.warnings[0].en
    bath.inject(Fault.HALF_LINE)
    with pytest.raises(DeviceError):
        scanner.read()
    scanner.read()
    scanner.close()
    assert state(model) == before


@pytest.mark.parametrize(
    ("left", "sensor", "losses", "words"),
    [
        ({"stored": 320}, {}, {Loss.READINGS}, "erase its 320 stored readings"),
        ({"scanning": True}, {}, {Loss.SCAN, Loss.READINGS}, "stop its running scan"),
        ({}, {"sensor": "K"}, {Loss.SET_UP}, r"\(101:109 TEMP FRTD,85\) to K"),
        (
            {"channels": {name: Channel(offset=0.1) for name in NINE}},
            {"sensor": "pt100"},
            {Loss.SCALING},
            r"Mx\+B corrections of 101:109",
        ),
    ],
)
def test_nothing_is_lost_until_the_user_agrees(bath, connect, left, sensor, losses, words):
    vars(bath.model).update(deepcopy(left))
    before = state(bath.model)
    scanner = connect("keysight-34970a", bath.port, **sensor)
    with pytest.raises(NeedsConsent, match=words) as asked:
        scanner.read()
    scanner.close()
    assert (asked.value.losses, state(bath.model)) == (losses, before)
    scanner.agree(losses)
    assert len(scanner.read().readings) == 9


def test_readings_taken_on_the_panel_meanwhile_need_a_new_consent(bath, connect):
    bath.model.stored = 9
    scanner = connect("keysight-34970a", bath.port)
    scanner.agree(Loss)
    scanner.read()
    bath.model.stored = 9
    with pytest.raises(NeedsConsent):
        scanner.read()
    scanner.close()
    assert bath.model.stored == 9


@pytest.mark.parametrize(("idle", "sensor"), [(NINE, {"sensor": "own"}), (NINE[-1:], {})])
def test_no_sensor_is_guessed(bath, connect, idle, sensor):
    bath.model.channels |= {name: Channel() for name in idle}
    with pytest.raises(DeviceError, match="109 are not set up for temperature"):
        connect("keysight-34970a", bath.port, **sensor).read()


def test_the_command_says_when_it_has_set_type_k(cli, bath):
    bath.model.channels.clear()
    status, _, err = cli("device", "read", "--driver", "keysight-34970a", "--port", bath.port)
    assert (status, "were set to type K" in err) == (0, True)


def test_the_command_needs_the_users_word_and_can_save_the_traffic(cli, bath, tmp_path):
    bath.model.stored = 320
    read = ("device", "read", "--driver", "keysight-34970a", "--port", bath.port)
    status, out, err = cli(*read, "--set", "sensor=T", "--traffic", tmp_path / "log.txt")
    assert (status, out, "Add --agree" in err, bath.model.stored) == (1, "", True, 320)
    assert r"< +320\r\n" in (tmp_path / "log.txt").read_text("utf-8")
    assert "20.8" in cli(*read, "--agree")[1]


def test_an_owners_couples_without_open_detection_are_pointed_out(simulated):
    simulator, scanner = simulated("keysight-34970a")
    simulator.model.channels["105"].detects_open = False
    assert "open thermocouple" in scanner.read().warnings[0].en


def test_another_cold_junction_is_a_change_of_set_up(simulated):
    with pytest.raises(NeedsConsent, match="change its set-up"):
        simulated("keysight-34970a", sensor="K", junction="FIX")[1].read()


def test_a_voltmeter_left_with_null_and_a_sample_count_reads_true(simulated):
    simulator, meter = simulated("keysight-34401a")
    simulator.source = lambda channel, unit: 10.757
    simulator.model.null, simulator.model.counts["SAMP:COUN"] = 0.00012, 3
    assert numbers(meter.read()) == {Decimal("10.757")}


def test_a_split_column_is_no_flow(simulated):
    simulator, meter = simulated("alicat")
    simulator.inject(Fault.SPLIT_COLUMN, times=None)
    with pytest.raises(DeviceError, match="not understood"):
        meter.read()


@pytest.mark.parametrize(
    ("change", "set_up"),
    [
        ({"offset": 0.5}, "101 TEMP TC,K Mx+B; 102:109 TEMP TC,K"),
        ({"function": "TEMP TC,J"}, "101 TEMP TC,J; 102:109 TEMP TC,K"),
        ({"junction": "FIX", "fixed": 23}, "101 TEMP TC,K FIX 23; 102:109 TEMP TC,K"),
    ],
)
def test_a_change_on_the_panel_shows_in_the_next_sweep(stack, connect, change, set_up):
    simulator = stack.enter_context(simulate("keysight-34970a"))
    scanner = connect("keysight-34970a", simulator.port)
    assert scanner.read().set_up == "101:109 TEMP TC,K"
    vars(simulator.model.channels["101"]).update(change)
    assert scanner.read().set_up == set_up


@pytest.mark.parametrize(("named", "left"), [("INT", ("INT", 23)), ("FIX", ("FIX", 0))])
def test_a_junction_that_is_named_is_set_and_the_corrections_stay(stack, connect, named, left):
    simulator = stack.enter_context(simulate("keysight-34970a"))
    vars(simulator.model.channels["101"]).update(junction="FIX", fixed=23, offset=0.5)
    scanner = connect("keysight-34970a", simulator.port, junction=named)
    with pytest.raises(NeedsConsent, match="101 TEMP TC,K FIX 23"):
        scanner.read()
    scanner.agree({Loss.SET_UP})
    assert "FIX 23" in scanner.read().warnings[0].en
    channel = simulator.model.channels["101"]
    assert (channel.junction, channel.fixed, channel.offset) == (*left, 0.5)
