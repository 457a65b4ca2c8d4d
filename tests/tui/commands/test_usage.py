"""The command line as a Chinese user of `cmd` meets it."""

import errno
import re
import shutil
import sys

import pytest
import typer
from rich.cells import cell_len

from tests.support import cases
from tui.commands.root import application

HAN = re.compile("[一-鿿]")


def paths(command, path=()):
    yield path
    for name, below in getattr(command, "commands", {}).items():
        yield from paths(below, (*path, name))


def test_every_help_page_is_in_one_language_and_fits(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    for path in paths(typer.main.get_command(application(["--help"]))):
        (status, zh, _), (_, en, _) = (cli("--lang", one, *path, "--help") for one in ("zh", "en"))
        assert (status, zh[:11], en[:15]) == (0, "用法：fieldcal", "Usage: fieldcal")
        assert not HAN.search(en), path
        assert not re.search(r"[A-Za-z][a-z]+ [a-z]+ [a-z]+\b", zh.partition("\n")[2]), path
        assert re.findall(r"^  (--[\w-]+)", zh, re.M) == re.findall(r"^  (--[\w-]+)", en, re.M)
        assert max(map(cell_len, (zh + en).splitlines())) < 80


def test_help_follows_the_option_the_variable_and_the_saved_choice(cli, lab, monkeypatch):
    for arguments in (("--help", "--lang", "zh"), ("--lang=zh", "--help")):
        assert "显示版本" in cli(*arguments)[1]
    lab.choices.merge({"language": "zh"})
    assert "显示版本" in cli("--home", lab.home, "--help")[1]
    monkeypatch.setenv("FIELDCAL_LANG", "en")
    assert "Print the version" in cli("--home", lab.home, "--help")[1]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("job sign", "缺少 ID..."),
        ("job sign X", "缺少 --as，可选 calibrator, checker, approver"),
        ("job sign X --as boss --by x", "--as 只能是 'calibrator', 'checker', 'approver' 之一"),
        ("job sign X --as", "--as 后面缺少值"),
        ("job list --json=1", "--json 后面不带值"),
        ("job list --jsn", "没有选项 --jsn，是否想用 --json"),
        ("due --zzz", "没有选项 --zzz。"),
        ("job lst", "没有命令 lst，是否想用 'list'"),
        ("zzz", "没有命令 zzz。"),
        ("job", "缺少子命令"),
        ("check x y", "参数多余：x y"),
    ],
)
def test_a_mistake_of_usage_is_told_in_chinese(cli, line, said):
    status, _, error = cli("--lang", "zh", *line.split())
    assert (status, error.startswith(said)) == (2, True), error


def test_wildcards_in_file_names_are_expanded_and_brackets_are_not(fieldcal, tmp_path):
    (folder := tmp_path / "任务 [1]").mkdir()
    for name, case in (("b.json", "curing-box-worked"), ("a.json", "cement-sieve-worked")):
        shutil.copy(cases.path(case), folder / name)
    first, second = fieldcal("job", "add", folder / "*.json")[1].split()
    assert "cement-sieve" in fieldcal("job", "show", first, "--json")[1]
    assert "curing-box" in fieldcal("job", "show", second, "--json")[1]
    assert fieldcal("calc", folder / "a.???n")[0] == 0
    for pattern, said in (("*.json", "matches 2 files"), ("*.txt", "*.txt")):
        status, _, error = fieldcal("calc", folder / pattern)
        assert (status, said in error) == (2, True)


@pytest.mark.parametrize("typed", ["a1-2026-0001", "Ａ１－２０２６－０００１"])
def test_an_id_is_found_however_it_is_capitalised(fieldcal, lab, tmp_path, typed):
    cases.add(lab, "cement-sieve-routine")
    assert '"id": "A1-2026-0001"' in fieldcal("job", "show", typed, "--json")[1]
    written = fieldcal("export", typed, "--format", "csv", "--out", tmp_path)[1]
    assert written.strip().endswith("A1-2026-0001.csv")


@pytest.mark.parametrize("number", [errno.EPIPE, errno.EINVAL])
@pytest.mark.parametrize(
    "command", [("procedures",), ("procedures", "--json"), ("log", "read", "log.csv", "--json")]
)
def test_a_closed_pipe_ends_a_command_quietly(cli, tmp_path, monkeypatch, number, command):
    def closed():
        raise OSError(number, "closed")

    monkeypatch.chdir(tmp_path)
    rows = "time,CH1\n2026-03-12 09:00:00,20.01\n2026-03-12 09:02:00,20.02\n"
    (tmp_path / "log.csv").write_text(rows, encoding="ascii")
    with (tmp_path / "pipe").open("w", encoding="utf-8") as pipe, monkeypatch.context() as patch:
        patch.setattr(pipe, "flush", closed)
        patch.setattr(sys, "stdout", pipe)
        status, _, error = cli(*command)
    assert (status, error) == (1, "")
