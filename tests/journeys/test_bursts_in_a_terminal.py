import random
import sys

import pytest

from tests.support import cases

if sys.platform == "win32":
    pytest.skip("needs a pseudo-terminal", allow_module_level=True)

from tests.support.terminal import FIELDCAL, Terminal


def start(lab):
    terminal = Terminal(FIELDCAL, "--home", lab.home, "--lang", "en")
    terminal.expect("Search")
    return terminal


def test_144_readings_in_one_burst_land_in_their_cells_and_survive_a_kill(lab):
    job = cases.add(lab, "curing-box-routine", without="readings.rounds").job
    chance = random.Random(7)
    readings = [f"{n / 1000:.3f}" for n in chance.sample(range(19_800, 20_200), 144)]
    slips = ("", "", "", "7<backspace>", "99<backspace><backspace>")
    script = "".join(text[:3] + chance.choice(slips) + text[3:] + "\n" for text in readings)

    with start(lab) as terminal:
        terminal.expect("SN151354")
        terminal.send("\n" + script)
        terminal.expect("Upper deviation")

    values = lab.read(job.id).values
    assert [values[f"readings.rounds[{n}][{m}]"] for n in range(16) for m in range(9)] == readings
    with start(lab) as terminal:
        terminal.expect("SN151354")
        terminal.send("\n\x1b[5~")
        terminal.expect(" ".join(readings[:7]))


def test_a_burst_through_a_dialog_and_the_header_form_lands_in_the_right_fields(lab):
    fields = {
        "customer.name": "示例[/]水泥 有限公司",
        "customer.address": "示例路 8 号",
        "location": "化验室",
        "instrument.name": "负压筛",
        "instrument.model": "FSY-150?",
        "instrument.serial": "/0042",
        "instrument.manufacturer": "[bold]示例厂",
        "instrument.division": "200",
        "date": "2026-03-12",
    }
    with start(lab) as terminal:
        terminal.send("+2\n" + "".join(text + "\n" for text in fields.values()))
        terminal.expect("Pressure standard")
        assert "示例[/]水泥" in terminal.text
        assert terminal.quit() == 0

    (row,) = lab.index.current()
    assert fields.items() <= lab.read(row.id).values.items()
