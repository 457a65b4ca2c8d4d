"""Everything that a user sees is in both languages."""

import ast
import re
from pathlib import Path
from string import Formatter

import pytest

from tests.support import cases
from tests.support.user import User

ROOT = Path(__file__).parents[2]
PACKAGES = ("procedures", "devices", "storage", "tui")
HAN = re.compile("[\u4e00-\u9fff]")
# The key that switches language is labelled in the other one, for those who cannot read this one.
ON_PURPOSE = ("English", "F2: English")


def faults(source, side_by_side=False):
    for node in ast.walk(ast.parse(source)):
        if not (isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Text"):
            continue
        if not (node.args and all(isinstance(argument, ast.Constant) for argument in node.args)):
            continue
        zh, en = (argument.value for argument in node.args)
        if zh.endswith(ON_PURPOSE):
            continue
        bare = re.sub(r"\{\w+\}", "", zh + en)
        if HAN.search(en.replace("校准  (jiaozhun)", "")) or (HAN.search(zh) and not en.strip()):
            yield node.lineno, "no English"
        if not HAN.search(zh) and re.search("[a-z]{3}", bare):
            yield node.lineno, "no Chinese"
        names = [{name for _, name, _, _ in Formatter().parse(text) if name} for text in (zh, en)]
        # On paper the English stands under the Chinese, and need not repeat its figures.
        if names[0] != names[1] and not (side_by_side and names[0] > names[1]):
            yield node.lineno, "other placeholders"


@pytest.mark.parametrize(
    "source",
    [
        'Text("保存", "")',
        'Text("Save", "Save")',
        'Text("保存", "保存")',
        'Text("共 {n} 个", "in all")',
    ],
)
def test_a_missing_translation_is_found(source):
    assert list(faults(source))


def test_every_phrase_has_both_languages():
    paths = [path for package in PACKAGES for path in (ROOT / package).rglob("*.py")]
    assert len(paths) > 100
    found = [
        (path.name, *fault)
        for path in paths
        for fault in faults(path.read_text(encoding="utf-8"), "reports" in path.parts)
    ]
    assert found == []


def tour(user):
    """Every screen that a menu leads to, from home and from each page of a job."""
    starts = ["", "<ctrl+o>", "<ctrl+o><ctrl+s>"] + [
        "\n" + "<pageup>" * 9 + "<pagedown>" * n for n in range(9)
    ]
    seen = set()
    for start in starts:
        user.desk.go.home()
        yield user.type(start).screen
        yield user.type("?").screen
        user.type("<escape>")
        depth = len(user.desk.screens)
        for action in user.desk.actions():
            if (
                action.in_menu
                and action.label not in seen
                and "f2" not in action.keys
                and "Plain" not in action.label.en
            ):
                seen.add(action.label)
                user.menu(action.label.en)
                yield user.screen
                del user.desk.screens[depth:]
                user.desk.go.home()
                user.type(start)


def test_no_screen_shows_the_other_language(lab, quick_documents):
    file = cases.add(lab, "cement-sieve-worked")
    stored = [
        *file.job.values.values(),
        str(lab.lab.all()),
        str(lab.staff.all()),
        str(lab.standards.all()),
    ]
    data = set("".join([*stored, str(lab.customers.all()), str(lab.home), "中文黔陕京"]))
    screens = list(tour(User(lab, "en")))
    assert len(screens) > 40
    for screen in screens:
        assert set(HAN.findall(screen)) <= data, screen

    names = ("fieldcal", "xlsx", "json", "hlsn", *lab.staff.all())
    for screen in tour(User(lab, "zh")):
        prose = re.sub(r"\S*[/\\.]\S*", "", screen)  # Less paths and file names.
        assert not [w for w in re.findall(r"\b[a-z]{4,}\b", prose) if w not in names], screen
