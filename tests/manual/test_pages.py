"""The two languages say the same, their links lead somewhere, and their commands work."""

import re
import shlex
import shutil
from functools import partial

import pytest
import typer

from storage.exchange import keys
from storage.workspace import Workspace
from tests.manual import pages
from tests.manual.pages import DOCS, PAIRS, ROOT
from tests.support import cases
from tui.commands.root import application

each_page = pytest.mark.parametrize(("english", "chinese"), PAIRS.values(), ids=PAIRS)
SIGNATURES = ("calibrator", "checker", "approver")


@each_page
def test_both_languages_have_the_same_sections(english, chinese):
    assert pages.sections(chinese) == pages.sections(english)
    assert any(re.search("[一-鿿]", title) for _, title in pages.headings(chinese))


@each_page
def test_both_languages_show_the_same_commands(english, chinese):
    assert pages.examples(chinese) == pages.examples(english)
    assert sorted(pages.mentions(chinese)) == sorted(pages.mentions(english))
    verbatim = [[b for b in pages.blocks(page) if b[0] != "console"] for page in (chinese, english)]
    assert verbatim[0] == verbatim[1]
    assert [text for _, text in verbatim[0] if re.search(r"^\W*fieldcal ", text, re.M)] == []


@each_page
def test_the_commands_in_running_text_exist_with_their_options(english, chinese):
    root = typer.main.get_command(application(["--help"]))
    for mention in pages.mentions(english):
        command, options = root, {"--help"}
        for word in re.findall(r"[\w=.-]+", mention)[1:]:
            options |= {name for option in command.params for name in option.opts}
            if word.startswith("--"):
                assert word.partition("=")[0] in options, mention
            elif hasattr(command, "commands") and word.islower() and word not in ("zh", "en"):
                assert word in command.commands, mention
                command = command.commands[word]


@pytest.mark.parametrize("name", [name for name in PAIRS if pages.examples(PAIRS[name][0])])
def test_the_examples_run_in_the_order_shown(name, cli, lab, clock, tmp_path, monkeypatch):
    """In the sample lab A1 on 2026-03-12, beside the files of `docs/examples`.

    Its jobs A1-2026-0001 to 0004 are a draft, a signed, a checked and an issued sieve. The prompt
    `laptop$` is a computer with no workspace yet, and drive E: is a stick.
    """
    monkeypatch.setattr("tui.context.Workspace", partial(Workspace, clock=clock))
    monkeypatch.setattr("os.fsync", lambda handle: None)
    for variable in ("FIELDCAL_PIN", "FIELDCAL_NEW_PIN"):
        monkeypatch.setenv(variable, "123456")
    monkeypatch.chdir(shutil.copytree(DOCS / "examples", tmp_path / "here"))
    (stick := tmp_path / "stick").mkdir()
    for count in range(4):
        file = cases.add(lab, "cement-sieve-routine")
        for role in SIGNATURES[:count]:
            cases.signed(lab, file, role)
    homes = {"": lab.home, "lab": lab.home, "laptop": tmp_path / "laptop"}

    for prompt, line in pages.examples(PAIRS[name][0]):
        program, *words = shlex.split(line.replace("\\", "/"))
        words = [re.sub("^E:", stick.as_posix(), word) for word in words]
        if "--fingerprint" in words:
            words[words.index("--fingerprint") + 1] = keys.own(lab).fingerprint
        status, _, said = cli("--home", homes[prompt], *words)
        assert (program, status) == ("fieldcal", 0), f"{line}\n{said}"
        clock.advance(minutes=1)


def test_every_link_and_source_path_exists():
    lost = []
    for page in (*PAIRS["README.md"], *DOCS.rglob("*.md")):
        text = page.read_text(encoding="utf-8")
        for file, anchor in re.findall(r"\]\((?!\w+://)([^)#]*)#?([^)]*)\)", text):
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in pages.anchors(target)):
                lost.append((page.relative_to(ROOT).as_posix(), file, anchor))
        folders = "devices|procedures|storage|tui|tests|docs|scripts"
        paths = re.findall(rf"`((?:{folders})/[\w/.-]+)`", text)
        lost += [(page.name, path) for path in paths if not (ROOT / path).exists()]
    assert lost == []
