import json

from tests.devices.logs.series import CHANNELS, TIMES, VALUES, text


def test_json_needs_no_workspace_and_keeps_notes_apart(cli, tmp_path):
    file = tmp_path / "其实是文本.xls"
    file.write_text("样例\n" + text("时间,A(℃),B(℉),C").replace(",", "\t"), "gb18030")
    status, out, err = cli("log", "read", file, "--json")
    assert (status, err) == (0, "Line 1: Left out as a title, summary or other text.\n")
    assert json.loads(out) == {
        "channels": CHANNELS,
        "units": ["°C", "°F", ""],
        "rows": [{"time": t.isoformat(), "values": v} for t, v in zip(TIMES, VALUES, strict=True)],
    }


def test_a_question_names_its_option(cli, tmp_path):
    file = tmp_path / "log.csv"
    file.write_text("Time,A\n01/02/2026 09:00,20.10\n")
    status, out, err = cli("log", "read", file)
    assert (status, out) == (2, "")
    assert "--dates dmy (2026-02-01), --dates mdy (2026-01-02)" in err
    status, out, _ = cli("log", "read", file, "--dates", "dmy")
    assert (status, out.splitlines()[1]) == (0, "2026-02-01 09:00:00  20.10")


def test_a_column_in_doubt_and_an_encoding_have_their_options(cli, tmp_path):
    file = tmp_path / "log.csv"
    file.write_text("Time,喆,Xq\n09:00:00,20.1,7\n09:00:10,20.2,40\n09:00:20,20.1,3\n", "gbk")
    assert "--encoding gbk (Chinese: Time,喆,Xq)" in cli("log", "read", file)[2]
    given = ("log", "read", file, "--json", "--encoding", "gbk")
    assert "--column 3=skip (no, leave it out)" in cli(*given)[2]
    assert json.loads(cli(*given, "--column", "3=skip")[1])["channels"] == ["喆"]
    assert cli(*given, "--column", "Xq")[0] == 2


def test_json_has_null_for_no_time_and_no_reading(cli, tmp_path):
    file = tmp_path / "log.csv"
    file.write_text("A,B\n20.04,OPEN\n20.05,20.10\n")
    assert json.loads(cli("log", "read", file, "--json")[1])["rows"] == [
        {"time": None, "values": ["20.04", None]},
        {"time": None, "values": ["20.05", "20.10"]},
    ]
