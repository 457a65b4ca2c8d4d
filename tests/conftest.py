import shutil
from contextlib import ExitStack
from functools import partial

import pytest
from hypothesis import settings

from storage.lab import people
from storage.maintenance import sample
from storage.workspace import Workspace
from tests.support import instruments
from tests.support.clock import HandClock
from tests.support.stations import Commands, laptop
from tests.support.user import User
from tui import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_surroundings(tmp_path, monkeypatch):
    """No test sees the developer's own workspace, language or Documents folder."""
    for name in ("FIELDCAL_HOME", "FIELDCAL_LANG", "FIELDCAL_PIN", "LC_ALL", "LC_MESSAGES"):
        monkeypatch.delenv(name, raising=False)
    for name in ("HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME", "XDG_STATE_HOME"):
        monkeypatch.setenv(name, str(tmp_path / "user"))
    for folder in ("LOCAL_APPDATA", "APPDATA", "PERSONAL"):
        monkeypatch.setenv(f"WIN_PD_OVERRIDE_{folder}", str(tmp_path / "user"))
    monkeypatch.setenv("LANG", "C.UTF-8")


@pytest.fixture(autouse=True)
def _no_calm_words(request, monkeypatch):
    """The app outlives an unexpected error. A test must not, unless that is what it is about."""

    def fail(error):
        raise error

    if request.module.__name__.rpartition(".")[2] != "test_crash_log":
        monkeypatch.setattr("tui.crash_log._report", fail)


@pytest.fixture(scope="session", autouse=True)
def _cheap_pins():
    """A hash states its own cost, so cheap ones verify in the same way."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(people, "_SCRYPT_COST", 16)
        yield


@pytest.fixture
def clock():
    return HandClock()


@pytest.fixture(scope="session")
def _sample_home(tmp_path_factory, _cheap_pins):
    return sample.create(Workspace(tmp_path_factory.mktemp("sample"), HandClock()), "A1").home


@pytest.fixture
def lab(_sample_home, tmp_path, clock):
    """The sample lab at station A1, in a folder with Chinese and a space in its name."""
    return Workspace(shutil.copytree(_sample_home, tmp_path / "工作 区"), clock).opened()


@pytest.fixture
def user(lab):
    user = User(lab)
    yield user
    user.desk.shut()


@pytest.fixture
def quick_documents(monkeypatch):
    """For tests of what happens to documents, and not of what is in them."""

    def render(workspace, job):
        return {name: f"%PDF {name} {job.head}".encode() for name in ("record", "certificate")}

    monkeypatch.setattr("storage.reports.export.render", render)


@pytest.fixture
def cli(capfd):
    """Run a command in this process. Gives its status, output and error output."""

    def run(*arguments):
        status = main.run([str(argument) for argument in arguments])
        return status, *capfd.readouterr()

    return run


@pytest.fixture
def fieldcal(cli, lab, monkeypatch):
    """Run a command in the sample lab, with its PIN at hand."""
    monkeypatch.setenv("FIELDCAL_PIN", "123456")
    return lambda *arguments: cli("--home", lab.home, *arguments)


@pytest.fixture
def connect(user):
    """Bind a simulator to one of the user's standards."""
    with ExitStack() as stack:
        yield partial(instruments.connect, stack, user)
        user.desk.shut()


@pytest.fixture
def office(cli, lab, quick_documents, monkeypatch):
    """The sample lab, through its commands."""
    monkeypatch.setattr("os.fsync", lambda handle: None)
    monkeypatch.setenv("FIELDCAL_PIN", "123456")
    return Commands(cli, lab.home)


@pytest.fixture
def b1(cli, lab, office):
    """Its laptop."""
    return Commands(cli, laptop(lab, "B1").home)


@pytest.fixture
def b2(cli, lab, office):
    return Commands(cli, laptop(lab, "B2").home)


@pytest.fixture
def loose(cli, office, tmp_path):
    """A station that has no pack: it and the lab only trust each other's keys."""
    loose = Commands(cli, tmp_path / "F1")
    loose("init", "--sample", "--station", "F1")
    for one, other in ((office, loose), (loose, office)):
        one("sync", "key", "--out", tmp_path / "key")
        other("sync", "trust", tmp_path / "key", "--by", "approver")
    return loose
