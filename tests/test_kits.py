"""What the kits' scripts refuse. `.ci/run` builds the kits and runs them."""

import hashlib
import runpy
import sys
import zipfile
from pathlib import Path

import pytest

SCRIPTS = Path(__file__).parents[1] / "scripts"
AMD64, X86 = b"MZ PE\0\0\x64\x86", b"MZ PE\0\0\x4c\x01"


def run(monkeypatch, script, *arguments):
    monkeypatch.setattr(sys, "argv", [script, *map(str, arguments)])
    monkeypatch.setattr("subprocess.run", lambda *_, **__: pytest.fail("It went on."))
    with pytest.raises(SystemExit) as ended:
        runpy.run_path(str(SCRIPTS / script), run_name="__main__")
    return str(ended.value)


def embeddable(path, search_path="python311._pth", program=AMD64):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(search_path, "")
        archive.writestr("python.exe", program)
    return hashlib.sha256(path.read_bytes()).hexdigest()


def test_a_python_with_another_hash_is_refused(monkeypatch, tmp_path):
    sha256 = embeddable(path := tmp_path / "python.zip")
    assert f"is {sha256}, and not 009d6b" in run(monkeypatch, "kit.py", "portable", path)


@pytest.mark.parametrize("odd", [{"program": X86}, {"search_path": "python310._pth"}])
def test_so_is_one_that_could_not_run_fieldcal(monkeypatch, tmp_path, odd):
    sha256 = embeddable(path := tmp_path / "python.zip", **odd)
    said = run(monkeypatch, "kit.py", "portable", path, "--sha256", sha256.upper())
    assert "not an embeddable amd64 Python" in said


def test_the_installer_refuses_the_stores_python(monkeypatch):
    store = r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.11_x64"
    monkeypatch.setattr(sys, "base_prefix", store)
    assert "Microsoft Store" in run(monkeypatch, "kit-files/installer/install.py")
