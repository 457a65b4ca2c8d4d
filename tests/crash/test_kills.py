import sys

import pytest

if sys.platform == "win32":
    pytest.skip("needs a pseudo-terminal", allow_module_level=True)

from tests.crash import kill_app
from tests.support import cases


def test_a_short_run_of_kills_loses_nothing(tmp_path):
    assert kill_app.run(tmp_path, kills=6, seed=1).total() == 6


@pytest.mark.parametrize("screen", ["Round 1 C:", "✓ Calibrator", "Exported"])
def test_a_loss_would_be_noticed(lab, screen):
    cases.add(lab, "curing-box-routine", without="readings.rounds")
    with pytest.raises(AssertionError):
        kill_app.verify(lab.home, screen)
