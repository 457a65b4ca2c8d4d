import json
import os
import subprocess
import sys

import pytest

from procedures.version import VERSION
from tests.support import cases


def test_version_and_procedures(cli):
    assert cli("--version") == (0, f"fieldcal {VERSION}\n", "")
    listed = json.loads(cli("procedures", "--json")[1])
    assert [procedure["id"] for procedure in listed] == list(cases.PROCEDURES)


@pytest.mark.parametrize("name", cases.NAMES)
def test_a_stored_sheet_shows_what_calc_gives_and_reads_back(cli, lab, name, tmp_path):
    computed = json.loads(cli("calc", cases.path(name), "--json")[1])
    assert cases.reported(computed["results"]) == cases.reported(cases.expected(name))

    job_id = cli("--home", lab.home, "job", "add", cases.path(name))[1].strip()
    shown = json.loads(cli("--home", lab.home, "job", "show", job_id, "--json")[1])
    assert computed.items() <= shown.items()
    assert (shown["id"], shown["state"]) == (job_id, "draft")

    (tmp_path / "again.json").write_text(json.dumps(shown["sheet"]), encoding="utf-8")
    assert json.loads(cli("calc", tmp_path / "again.json", "--json")[1]) == computed


def test_calc_stores_nothing_and_speaks_the_chosen_language(cli, tmp_path):
    status, out, _ = cli(
        "--home", tmp_path / "none", "--lang", "zh", "calc", cases.path(cases.NAMES[3])
    )
    assert status == 0
    assert "回程误差 350 超出参考值" in out
    assert not (tmp_path / "none").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030"])
def test_sheets_as_windows_saves_them(cli, lab, tmp_path, encoding):
    name, path = "cement-sieve-routine", tmp_path / "任务 单.json"
    path.write_text(cases.path(name).read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    cli("--home", lab.home, "job", "add", path)
    (row,) = json.loads(cli("--home", lab.home, "job", "list", "--json")[1])
    assert row["customer"] == cases.sheet(name)["customer"]["name"]


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        ('"120.22"', "NaN", "readings.timer.measured[1]"),
        ('"120.22"', "1e999999", "readings.timer.measured[1]"),
        ('"location"', '"place"', "place: Unknown key"),
        ('"120.22"', "[" * 100_000, "nested"),
        ('"120.22"', "1" * 3_000_000, "size limit of 2 MB"),
        ('"120.22",', '"120.22"', "not valid JSON"),
    ],
    ids=["nan", "huge", "key", "nesting", "size", "syntax"],
)
def test_one_bad_sheet_names_its_place_and_stores_none(cli, lab, tmp_path, old, new, place):
    good, bad = cases.path("cement-sieve-routine"), tmp_path / "bad.json"
    bad.write_text(good.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    status, out, error = cli("--home", lab.home, "job", "add", good, bad)
    assert (status, out) == (2, "")
    assert "bad.json" in error
    assert place in error
    assert lab.index.current() == []


def test_init_makes_a_workspace_once(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("FIELDCAL_HOME", str(tmp_path / "lab"))
    status, _, error = cli("job", "list")
    assert (status, "fieldcal init" in error) == (1, True)
    assert cli("init", "--lab", "示例院")[0] == 2
    assert cli("init", "--lab", "示例院", "--address", "示例路", "--station", "../x")[0] == 2
    assert cli("init", "--lab", "示例院", "--address", "示例路", "--station", "k7")[0] == 0
    assert cli("init", "--sample")[0] == 1
    assert cli("job", "add", cases.path("curing-box-worked"))[1].startswith("K7-")


@pytest.mark.parametrize(
    "arguments",
    [
        ("job", "show", "../lab"),
        ("calc", "absent.json"),
        ("calc",),
        ("nonsense",),
        ("--lang", "fr"),
        (),
    ],
)
def test_bad_usage_exits_with_2_and_a_message(cli, lab, arguments):
    status, out, error = cli("--home", lab.home, *arguments)
    assert (status, out) == (2, "")
    assert error.strip()


def test_export_writes_both_documents_or_neither(cli, lab, tmp_path):
    good = cases.add(lab, "octane-meter-worked").job.id
    status, out, _ = cli("--home", lab.home, "export", good, "--out", tmp_path / "out")
    paths = [tmp_path / "out" / f"{good}-{name}.pdf" for name in ("record", "certificate")]
    assert (status, out.splitlines()) == (0, [str(path) for path in paths])
    assert "样例" in cases.pdf_text(paths[1])

    lab.lab.merge("details", {"font": "no-such.ttf"})
    status, _, error = cli("--home", lab.home, "export", good, "--out", tmp_path / "odd")
    assert (status, "no-such.ttf" in error, (tmp_path / "odd").exists()) == (1, True, False)


def test_a_gbk_console_gets_readable_text_and_utf_8_json(lab):
    cases.add(lab, "curing-box-worked", **{"customer.name": "示例𠮷公司"})

    def run(*arguments):
        command = [sys.executable, "-c", "from tui.main import main; main()", "--home", lab.home]
        environment = os.environ | {"PYTHONIOENCODING": "gbk"}
        return subprocess.run(
            [*command, *arguments], env=environment, capture_output=True, check=True
        ).stdout

    assert "水泥恒温水养护箱" in run("job", "list").decode("gbk")
    assert json.loads(run("job", "list", "--json").decode("utf-8"))[0]["customer"] == "示例𠮷公司"
