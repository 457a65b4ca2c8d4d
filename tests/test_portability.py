"""What would break on Chinese Windows, as far as that can be seen from another system."""

import ast
import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PACKAGES = ("devices", "procedures", "storage", "tui")
POSIX_MODULES = {"curses", "fcntl", "grp", "pty", "pwd", "resource", "syslog", "termios", "tty"}
ALWAYS_TEXT = {"read_text", "write_text", "TextIOWrapper", "FileHandler", "RotatingFileHandler"}
RESERVED = re.compile(r"(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)|[<>:\"\\|?*]|[. ]$")


def relies_on_the_locale(call):
    options = {keyword.arg: keyword.value for keyword in call.keywords}
    if "encoding" in options:
        return False
    name = getattr(call.func, "attr", None) or getattr(call.func, "id", "")
    if name not in ("open", "fdopen", "NamedTemporaryFile", "TemporaryFile"):
        flags = (options.get("text"), options.get("universal_newlines"))
        return name in ALWAYS_TEXT or any(getattr(flag, "value", None) is True for flag in flags)
    given = [getattr(node, "value", None) for node in (*call.args, options.get("mode"))]
    if modes := [m for m in given if isinstance(m, str) and re.fullmatch("[rwaxbt+]+", m)]:
        return "b" not in modes[-1]
    # A method that is given something other than a mode, such as a job's id, is not a path's.
    return name == "open" and (isinstance(call.func, ast.Name) or not call.args)


def hazards(node):
    match node:
        case ast.Call() if relies_on_the_locale(node):
            yield node.lineno, "names no encoding"
        case ast.FormattedValue(format_spec=ast.JoinedStr(values=[ast.Constant(value=spec), *_])):
            if odd_time_format(spec):
                yield node.lineno, "strftime"
        case ast.Call(func=ast.Attribute(attr="strftime"), args=[ast.Constant(value=spec)]):
            if odd_time_format(spec):
                yield node.lineno, "strftime"
        case ast.Import(names=names) if POSIX_MODULES & {alias.name for alias in names}:
            if not node.col_offset:
                yield node.lineno, "POSIX only"
        case ast.ImportFrom(module=module) if module in POSIX_MODULES and not node.col_offset:
            yield node.lineno, "POSIX only"


def odd_time_format(spec):
    """Windows rejects glibc's flags, and passes other characters through its code page."""
    return bool(re.search(r"%[^YymdHMSfzj%]", spec)) or ("%" in spec and not spec.isascii())


def hazards_in(source):
    return [hazard for node in ast.walk(ast.parse(source)) for hazard in hazards(node)]


def test_the_source_holds_no_hazard():
    found = [
        f"{path.relative_to(ROOT)}:{line}: {why}"
        for folder in (*PACKAGES, "scripts")
        for path in (ROOT / folder).rglob("*.py")
        if path.name != "wine.py"  # It runs on Linux alone.
        for line, why in hazards_in(path.read_bytes())
    ]
    assert found == []


@pytest.mark.parametrize(
    ("hazardous", "sound"),
    [
        ("open(path)", "open(path, 'rb')"),
        ("path.open()", "workspace.open(job.id)"),
        ("path.open(mode='a')", "path.open('a', encoding='utf-8')"),
        ("path.read_text()", "path.read_bytes()"),
        ("NamedTemporaryFile('w')", "NamedTemporaryFile()"),
        ("run(command, text=True)", "run(command, encoding='utf-8')"),
        ("f'{day:%-d}'", "f'{day:%d} {share:.0%}'"),
        ("day.strftime('%Y年')", "day.strftime('%Y')"),
        ("import fcntl", "if posix: import fcntl"),
        ("from pwd import getpwuid", "from os import getpid"),
    ],
)
def test_a_hazard_is_told_from_its_sound_twin(hazardous, sound):
    assert hazards_in(hazardous)
    assert not hazards_in(sound)


def test_windows_can_hold_every_name():
    paths = [
        path.relative_to(ROOT)
        for folder in (*PACKAGES, "docs", "tests", "scripts", ".ci")
        for path in (ROOT / folder).rglob("*")
    ]
    assert [path for path in paths if RESERVED.search(path.name)] == []
    assert [name for name, n in Counter(str(p).lower() for p in paths).items() if n > 1] == []


def test_output_survives_a_gbk_console(tmp_path):
    home = tmp_path / "工作 区 ✓"
    done = subprocess.run(
        [sys.executable, "-c", "from tui.main import main; main()", "init", "--sample"],
        cwd=ROOT,
        env=os.environ
        | {"PYTHONIOENCODING": "gbk", "FIELDCAL_LANG": "zh", "FIELDCAL_HOME": str(home)},
        capture_output=True,
        encoding="gbk",
        check=True,
    )
    assert "工作 区 \\u2713 建立工作区" in done.stdout
