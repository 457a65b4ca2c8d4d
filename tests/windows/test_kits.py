"""The kits as `cmd` runs them, in paths with Chinese and spaces, under code page 936."""

import json
import locale
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import cases

KIT, INSTALLER = (Path(os.environ[f"FIELDCAL_{name}"]) for name in ("KIT", "INSTALLER"))
TRIAL = Path(__file__).parents[2] / "scripts" / "trial.py"


@pytest.fixture(autouse=True)
def _a_plain_laptop(monkeypatch, tmp_path):
    assert locale.getencoding() == "cp936"
    for name in ("PYTHONPATH", "PYTHONIOENCODING", "LANG", "WT_SESSION"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "user"))
    monkeypatch.chdir(tmp_path)


def run(*command):
    pipes = {"input": b"\r\n", "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    done = subprocess.run(command, check=False, **pipes)
    return done.returncode, done.stdout.decode("gbk", "replace")


def fieldcal(*arguments):
    return run(KIT / "fieldcal.cmd", *arguments)


def test_the_portable_kit_issues_a_certificate_and_leaves_itself_unchanged():
    def files():
        return [Path(root, name) for root, _, names in os.walk(KIT) for name in names]

    before = files()
    status, said = run(sys.executable, TRIAL, KIT / "fieldcal.cmd")
    assert (status, "issued" in said) == (0, True), said
    assert files() == before


def test_commands_speak_chinese_and_take_what_cmd_gives(tmp_path):
    assert fieldcal("--help")[1].startswith("用法：")
    assert "建立工作区" in fieldcal("init", "--sample", "--station", "A1")[1]
    assert (tmp_path / "user" / "fieldcal" / "lab.json").exists()
    for name in ("cement-sieve-routine", "curing-box-routine"):
        shutil.copy(cases.path(name), f"任务 {name}.json")
    status, ids = fieldcal("job", "add", "任务 *.json")
    assert (status, len(ids.split())) == (0, 2)
    status, said = fieldcal("export", *ids.lower().split(), "--out", "导出 文件")
    assert (status, len(list(Path("导出 文件").glob("A1-*.pdf")))) == (0, 4), said
    status, said = fieldcal("job", "show", "无")
    assert (status, "没有任务“无”" in said) == (2, True)
    found = json.loads(subprocess.check_output([KIT / "fieldcal.cmd", "doctor", "--json"]))
    assert {one["level"] for one in found if one["subject"] in ("font", "permissions")} == {"ok"}


def test_a_closed_pipe_is_no_unexpected_problem():
    command = [KIT / "python" / "python.exe", KIT / "python" / "start.py", "schema"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 1)


def test_an_error_after_a_double_click_stays_on_screen():
    status, said = fieldcal()
    assert (status, "界面需要在终端中运行" in said) == (2, True)
    assert said.endswith(run("cmd", "/c", "pause")[1])


def test_a_double_click_inside_the_zip_says_to_unzip():
    status, said = run(Path(shutil.copy(KIT / "fieldcal.cmd", ".")).absolute())
    assert (status, "Unzip the whole archive" in said) == (1, True)


def test_windows_terminal_is_used_where_it_is_and_passed_over_where_it_fails(tmp_path, monkeypatch):
    """Python stands in for it: given `-d .`, that runs the folder's `__main__.py`."""
    (apps := tmp_path / "user" / "Microsoft" / "WindowsApps").mkdir(parents=True)
    shutil.copy(sys.executable, apps / "wt.exe")
    monkeypatch.setenv("PYTHONHOME", sys.prefix)
    (folder := tmp_path / "免安装; R&D" / "python").mkdir(parents=True)
    shutil.copy(KIT / "python" / "window.cmd", folder)
    shutil.copy(KIT / "演示 demo.cmd", folder.parent)
    monkeypatch.chdir(folder.parent)
    (folder / "__main__.py").write_text("import sys; print(*sys.argv[1:])", "ascii")
    assert run("cmd", "/c", "演示 demo.cmd") == (0, "cmd.exe /d /c .\\window.cmd demo\r\n")
    (folder / "__main__.py").write_text("raise SystemExit(1)", "ascii")
    assert run("cmd", "/c", "演示 demo.cmd")[1].endswith(run("cmd", "/c", "pause")[1])


def test_the_installer_kit_installs_into_the_laptops_python(tmp_path):
    status, said = run(INSTALLER / "install.cmd", folder := tmp_path / "程序 文件")
    assert (status, "安装完成" in said) == (0, True), said
    status, said = run(folder / "fieldcal.cmd", "calc", cases.path("cement-sieve-routine"))
    assert (status, "示值误差" in said) == (0, True), said
