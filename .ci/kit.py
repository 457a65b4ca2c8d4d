"""Build an archive that installs fieldcal on a computer with no network."""

import argparse
import hashlib
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
FILES = ROOT / ".ci" / "kit-files"
GLIBC_MINOR = 28


class Target(NamedTuple):
    triple: str
    """The platform as uv names it."""
    tags: tuple[str, ...]
    """As pip does. It infers no older manylinux from a newer one, so all are listed."""
    script: str
    newline: str


TARGETS = {
    "windows": Target("x86_64-pc-windows-msvc", ("win_amd64",), "install.cmd", "\r\n"),
    "linux": Target(
        f"x86_64-manylinux_2_{GLIBC_MINOR}",
        (*(f"manylinux_2_{n}_x86_64" for n in range(GLIBC_MINOR, 4, -1)), "manylinux2014_x86_64"),
        "install.sh",
        "\n",
    ),
}


def uv(*arguments: str | Path) -> None:
    # `uv run` says where it is, and that may not be on the PATH.
    command = [os.environ.get("UV", "uv"), "--quiet", *arguments]
    if subprocess.run(command, cwd=ROOT, stdout=subprocess.DEVNULL, check=False).returncode:
        sys.exit(f"No kit was built: uv {arguments[0]} {arguments[1]} failed.")


def resolving_for(target: Target, python: str) -> list[str]:
    return [f"--python-platform={target.triple}", f"--python-version={python}", "--no-build"]


def download(target: Target, python: str, wheels: Path, scratch: Path) -> None:
    """uv chooses and pip only fetches, since pip would judge markers by this computer."""
    pins, installer = scratch / "pins.txt", scratch / "installer.in"
    # Debian's Python cannot put pip into an environment by itself, so the kit brings its own.
    installer.write_text("pip\n", encoding="ascii")
    # Pins already in the output file are preferred: the kit gets the versions that were tested.
    uv("export", "--no-dev", "--no-emit-project", "--no-hashes", "--output-file", pins)
    uv("pip", "compile", "pyproject.toml", installer, "-o", pins, *resolving_for(target, python))
    uv(
        *("tool", "run", "pip", "download", "-qq", "--no-deps", "--only-binary=:all:"),
        *("--requirement", pins, "--dest", wheels),
        *(f"--python-version={python}", "--implementation=cp"),
        *(f"--platform={tag}" for tag in target.tags),
    )


def requirement(wheel: Path) -> str:
    name, version, *_ = wheel.name.split("-")
    return f"{name}=={version} --hash=sha256:{hashlib.sha256(wheel.read_bytes()).hexdigest()}\n"


def add_scripts(kit: Path, target: Target, python: str) -> None:
    # cmd.exe reads a script in the console's code page, and Notepad needs a BOM to see UTF-8.
    encodings = {target.script: "ascii", "install.py": "utf-8", "README.txt": "utf-8-sig"}
    for name, encoding in encodings.items():
        text = (FILES / name).read_text(encoding="utf-8").replace("@PYTHON@", python)
        (kit / name).write_text(text, encoding=encoding, newline=target.newline)


def prove_complete(kit: Path, target: Target, python: str, scratch: Path) -> None:
    """Resolve as the target would, from nothing but the kit."""
    uv(
        *("pip", "install", "--dry-run", "--no-config", "--no-cache", "--no-index"),
        *("--require-hashes", "--requirement", kit / "requirements.txt"),
        *("--find-links", kit / "wheels", "--target", scratch / "empty"),
        *resolving_for(target, python),
    )


def pack(kit: Path, target: Target, out: Path) -> Path:
    def anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
        member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
        member.mode = 0o755 if member.isdir() or member.name.endswith(".sh") else 0o644
        return member

    out.mkdir(parents=True, exist_ok=True)
    if target is TARGETS["windows"]:
        return Path(shutil.make_archive(str(out / kit.name), "zip", kit.parent, kit.name))
    path = out / f"{kit.name}.tar.gz"
    with tarfile.open(path, "w:gz") as archive:
        archive.add(kit, kit.name, filter=anonymous)
    return path


def build(system: str, python: str, extras: list[Path], out: Path, scratch: Path) -> Path:
    target = TARGETS[system]
    uv("build", "--wheel", "--out-dir", scratch)
    (ours,) = scratch.glob("*.whl")
    kit = scratch / f"fieldcal-{ours.name.split('-')[1]}-{system}-x64-py{python}"
    wheels = kit / "wheels"
    download(target, python, wheels, scratch)
    for wheel in (ours, *extras):
        shutil.copy(wheel, wheels)
    pins = "".join(map(requirement, sorted(wheels.iterdir())))
    (kit / "requirements.txt").write_text(pins, encoding="ascii", newline=target.newline)
    add_scripts(kit, target, python)
    prove_complete(kit, target, python, scratch)
    return pack(kit, target, out)


def python_version(text: str) -> str:
    if not re.fullmatch(r"3\.(1[1-9]|[2-9]\d)", text):
        raise argparse.ArgumentTypeError("give 3.11 or later, as two numbers")
    return text


def wheel_file(text: str) -> Path:
    if not (text.endswith(".whl") and Path(text).is_file()):
        raise argparse.ArgumentTypeError(f"{text} is not a wheel")
    return Path(text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("system", choices=TARGETS, help="the target; both are x64")
    parser.add_argument(
        "--python", type=python_version, default="3.11", help="the target's Python (3.11)"
    )
    parser.add_argument(
        "--with",
        dest="extras",
        type=wheel_file,
        action="append",
        default=[],
        metavar="WHEEL",
        help="also install this, such as the lab's own specification",
    )
    parser.add_argument("--out", type=Path, default=ROOT / "dist", metavar="DIR", help="(dist)")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="fieldcal-kit-") as scratch:
        print(build(given.system, given.python, given.extras, given.out.absolute(), Path(scratch)))


if __name__ == "__main__":
    main()
