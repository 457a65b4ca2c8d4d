import re
from contextlib import closing
from pathlib import Path

import pytest

from devices import catalogue
from devices.connection import Connection
from devices.ports import Port
from devices.simulators import simulate
from procedures.common.errors import BadInput

GOOD = 'driver = "line"\ntitle = "温度计"\nrequest = "T\\r"\nfield = "t:"\nunit = "℃"\n'
MODBUS = 'driver = "modbus"\nunit = "C"\n'
MANUAL = Path(__file__).parents[2] / "docs" / "en" / "instruments.md"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "gbk", "utf-16"])
def test_a_profile_as_notepad_saves_it(tmp_path, encoding):
    (tmp_path / "温度计.toml").write_bytes(GOOD.replace("\n", "\r\n").encode(encoding))
    driver = catalogue.find("温度计", tmp_path)
    assert (driver.title.zh, driver.units) == ("温度计", {"°C"})
    assert {cell.path: cell.text for cell in driver.settings}["request"] == r"T\r"


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ('unit = "C"', "driver: "),
        ('driver = "modbus"', "unit: "),
        ('driver = "modbus"\nunit = "furlong"', "unit: "),
        ('driver = "modbus"\nunit = ["C", "C"]', "unit: "),
        (MODBUS + "function = 6", "function: "),
        (MODBUS + "regster = 1", "regster: "),
        (MODBUS + "baud = true", "baud: "),
        (MODBUS + "scale = nan", "scale: "),
        (MODBUS + "scale = 0", "scale: "),
        (MODBUS + "stride = 1", "stride: "),
        (MODBUS + "block = 4", "block: "),
        (MODBUS + 'channels = "1:100"', "register: "),
        (MODBUS + 'channels = ["A", "A"]', "channels: "),
        (MODBUS + 'profile = "bad.toml"', "profile: "),
        (MODBUS + "title = 3", "title: "),
        (MODBUS + "baud =", "Not valid TOML.*line 3"),
        (GOOD + "channels = [1, 2]", "field: "),
    ],
)
def test_a_bad_profile_is_named_and_breaks_no_other(tmp_path, text, named):
    (tmp_path / "bad.toml").write_text(text + "\n", "utf-8")
    (tmp_path / "good.toml").write_text(GOOD, "utf-8")
    assert catalogue.drivers(tmp_path).keys() - catalogue.drivers().keys() == {"good"}
    (problem,) = catalogue.profile_problems(tmp_path)
    assert re.search(rf"bad\.toml: {named}", problem.en)
    with pytest.raises(BadInput, match=named):
        catalogue.find("bad", tmp_path)


def test_a_profile_cannot_replace_a_built_in_driver(tmp_path):
    (tmp_path / "alicat.toml").write_text(GOOD, "utf-8")
    assert catalogue.find("alicat", tmp_path).units == {"L/min"}
    assert "Rename" in catalogue.profile_problems(tmp_path)[0].en


def test_settings_override_the_profile_that_they_name(tmp_path, scripted):
    (path := tmp_path / "hart.toml").write_text(GOOD, "utf-8")
    readout = scripted("line", {b"T\r": b"t:   25.587 C\r\n"}, profile=str(path), channels="A")
    assert [(r.channel, r.value) for r in readout.read().readings] == [("A", "25.587")]
    with pytest.raises(BadInput, match="driver: It must be modbus"):
        catalogue.find("modbus").configured({"profile": str(path)})


@pytest.mark.parametrize(
    "example", re.findall(r"```toml\n(.*?)```", MANUAL.read_text("utf-8"), re.S)
)
def test_the_examples_in_the_manual_work(tmp_path, example):
    (tmp_path / "example.toml").write_text(example, "utf-8")
    driver = catalogue.find("example", tmp_path)
    with (
        simulate("example", profiles=tmp_path) as simulator,
        closing(Connection(driver, Port(simulator.port), {"pause": "0"})) as connection,
    ):
        assert not connection.read().faults


@pytest.mark.parametrize("driver", catalogue.drivers().values(), ids=lambda driver: driver.name)
def test_factory_settings_pass_their_own_checks(driver):
    shown = {cell.path: cell.text or "" for cell in driver.settings}
    assert driver.configured(shown).settings == driver.configured({}).settings
