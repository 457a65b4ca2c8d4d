import errno
import json
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from rich.cells import cell_len

from devices.ports import Port
from procedures.common.text import say
from storage.maintenance import sample
from tui import diagnosis
from tui.toolkit.plain import plain


@pytest.fixture(autouse=True)
def _roomy_disk_and_no_ports(monkeypatch):
    monkeypatch.setattr(diagnosis, "list_ports", list)
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=10**10))


@pytest.fixture
def examine(lab, monkeypatch):
    """The findings on one subject. The others are left out, since fonts are slow to load."""
    checks = diagnosis._CHECKS

    def examine(subject):
        only = {name: check for name, check in checks.items() if name.en == subject}
        monkeypatch.setattr(diagnosis, "_CHECKS", only)
        return [(one.level, say(one.message, "en")) for one in diagnosis.findings(lab)]

    return examine


def test_it_needs_no_workspace_and_makes_none(cli, tmp_path):
    status, out, _ = cli("--home", tmp_path / "工作 区" / "new", "doctor", "--json")
    subjects = {finding["subject"] for finding in json.loads(out)}
    assert subjects == {"terminal", "font", "ports", "permissions", "disk", "clock"}
    assert "advice" in {finding["level"] for finding in json.loads(out)}
    assert status == 0
    assert not list(tmp_path.iterdir())


def test_a_fault_fails_the_command_and_the_rest_is_still_reported(cli, lab):
    for path in lab.home.rglob("lab.json"):
        path.write_bytes(b"{")
    status, out, _ = cli("--home", lab.home, "--lang", "zh", "doctor")
    assert status == 1
    assert "字体  故障  文件 lab.json 及其备用副本都已损坏" in out
    assert "磁盘  正常" in out


def test_the_sample_lines_are_equally_wide(examine):
    advice, characters, ruler = examine("Terminal")[-1][1].splitlines()
    assert "--plain" in advice
    assert "℃" in characters
    assert cell_len(characters) == cell_len(plain(characters)) == len(ruler)


@pytest.mark.parametrize(
    ("columns", "rows", "encoding", "levels"),
    [
        (80, 24, "utf-8", ["ok", "ok"]),
        (79, 24, "utf-8", ["advice", "ok"]),
        (80, 23, "gbk", ["advice", "advice"]),
    ],
)
def test_size_and_encoding(examine, monkeypatch, columns, rows, encoding, levels):
    monkeypatch.setattr("sys.__stdout__", SimpleNamespace(isatty=lambda: True, encoding=encoding))
    monkeypatch.setenv("COLUMNS", str(columns))
    monkeypatch.setenv("LINES", str(rows))
    assert [level for level, _ in examine("Terminal")[:2]] == levels


@pytest.mark.parametrize(
    ("build", "windows_terminal", "level"),
    [(22631, True, "ok"), (19045, False, "advice"), (10240, False, "fault")],
)
def test_windows_consoles(build, windows_terminal, level):
    assert diagnosis._console(build, windows_terminal)[0] == level


def test_the_labs_font_is_really_loaded(examine, lab, tmp_path):
    (font := tmp_path / "宋体.ttf").write_bytes(b"not a font")
    lab.lab.merge("details", {"font": str(font)})
    ((level, message),) = examine("Font")
    assert level == "fault"
    assert str(font) in message


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no dialout group")
def test_a_forbidden_port_is_a_fault_only_if_it_is_an_adapter(examine, monkeypatch):
    ports = [Port("free"), Port("built-in"), Port("adapter", usb_id="1A86:7523")]
    monkeypatch.setattr(diagnosis, "list_ports", lambda: ports)
    monkeypatch.setattr("os.access", lambda name, _: name == "free")
    found = examine("Ports")
    assert [level for level, _ in found] == ["ok", "advice", "fault"]
    assert "dialout" in found[-1][1]


def test_a_bad_profile_is_named(examine, lab):
    (lab.home / "profiles").mkdir()
    (lab.home / "profiles" / "mine.toml").write_bytes(b"=")
    level, message = examine("Ports")[-1]
    assert level == "fault"
    assert "mine.toml" in message


def test_the_probe_finds_a_folder_that_allows_writing_but_not_replacing(examine, lab, monkeypatch):
    before, replace = sorted(lab.home.rglob("*")), Path.replace

    def guarded(source, target):
        if target.parent == lab.jobs and target.exists():
            raise OSError(errno.EROFS, "")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", guarded)
    assert [level for level, _ in examine("Permissions")] == ["ok", "fault", "ok"]
    assert sorted(lab.home.rglob("*")) == before


def test_a_file_in_the_place_of_the_exports_folder(examine, lab):
    (lab.home / "exports").touch()
    assert [level for level, _ in examine("Permissions")] == ["ok", "ok", "fault"]


@pytest.mark.parametrize(("free", "level"), [(500, "ok"), (499, "advice"), (49, "fault")])
def test_disk_space(examine, monkeypatch, free, level):
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=free * 10**6))
    assert [level for level, _ in examine("Disk")] == [level]


@pytest.mark.parametrize(
    ("now", "level", "words"),
    [
        ("2026-03-12T08:58+08:00", "ok", "2026-03-12 08:58"),
        ("2026-03-12T01:00+00:00", "advice", "Beijing"),
        ("2026-03-11T09:00+08:00", "fault", "latest entry (2026-03-12 09:00"),
        ("2009-01-01T00:00+08:00", "fault", "year"),
        ("2099-01-01T00:00+08:00", "fault", "year"),
    ],
)
def test_the_clock(examine, lab, clock, now, level, words):
    sample.add_jobs(lab, share=0)
    clock.now = clock.now.fromisoformat(now)
    ((found, message),) = examine("Clock")
    assert found == level
    assert words in message


def test_the_stores_python_is_a_fault_for_the_usual_workspace(cli, monkeypatch, tmp_path):
    store = r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.11_x64"
    monkeypatch.setattr(diagnosis, "_CHECKS", dict([list(diagnosis._CHECKS.items())[-1]]))
    monkeypatch.setattr(sys, "base_prefix", store)
    status, out, _ = cli("doctor")
    assert (status, "Microsoft Store" in out) == (1, True)
    assert cli("--home", tmp_path / "elsewhere", "doctor")[0] == 0
