"""Build an archive that brings fieldcal to a computer with no network."""

import argparse
import hashlib
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
FILES = ROOT / "scripts" / "kit-files"
GLIBC_MINOR = 28
# python.org's python-3.11.9-embed-amd64.zip, the last 3.11 that it built for Windows.
EMBEDDABLE_SHA256 = "009d6bf7e3b2ddca3d784fa09f90fe54336d5b60f0e0f305c37f400bf83cfd3b"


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
    pins, pip = scratch / "pins.txt", scratch / "installer.in"
    # Debian's Python cannot put pip into an environment by itself, so the kit brings its own.
    pip.write_text("pip\n", encoding="ascii")
    # Pins already in the output file are preferred: the kit gets the versions that were tested.
    uv("export", "--no-dev", "--no-emit-project", "--no-hashes", "--output-file", pins)
    uv("pip", "compile", "pyproject.toml", pip, "-o", pins, *resolving_for(target, python))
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
        text = (FILES / "installer" / name).read_text(encoding="utf-8").replace("@PYTHON@", python)
        (kit / name).write_text(text, encoding=encoding, newline=target.newline)


def install(kit: Path, target: Target, python: str, folder: Path, *options: str) -> None:
    """Resolve as the target would, from nothing but the kit."""
    uv(
        *("pip", "install", *options, "--no-config", "--no-cache", "--no-index"),
        *("--require-hashes", "--requirement", kit / "requirements.txt"),
        *("--find-links", kit / "wheels", "--target", folder),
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


def installer(system: str, python: str, extras: list[Path], scratch: Path) -> Path:
    """The folder of a kit that installs into the laptop's own Python."""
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
    install(kit, target, python, scratch / "empty", "--dry-run")
    return kit


def embedded_version(embeddable: Path, sha256: str) -> str:
    """The Python in that zip, such as 3.11, once it is known to be the zip that was meant."""
    if (found := hashlib.sha256(embeddable.read_bytes()).hexdigest()) != sha256.lower():
        sys.exit(f"No kit was built: the SHA-256 of {embeddable} is {found}, and not {sha256}.")
    if zipfile.is_zipfile(embeddable):
        with zipfile.ZipFile(embeddable) as archive:
            names = archive.namelist()
            version = re.search(r"^python3(1[1-9]|[2-9]\d)\._pth$", "\n".join(names), re.MULTILINE)
            # A program's header names its processor.
            if (
                version
                and "python.exe" in names
                and b"PE\0\0\x64\x86" in archive.read("python.exe")
            ):
                return f"3.{version[1]}"
    sys.exit(f"No kit was built: {embeddable} is not an embeddable amd64 Python, 3.11 or later.")


def portable(embeddable: Path, sha256: str, extras: list[Path], scratch: Path) -> Path:
    """The folder of a kit that has a Python of its own."""
    python = embedded_version(embeddable, sha256)
    wheels = installer("windows", python, extras, scratch)
    kit = wheels.with_name(wheels.name.partition("-windows")[0] + "-portable-x64")
    shutil.unpack_archive(embeddable, kit / "python", "zip")
    packages = kit / "python" / "packages"
    install(wheels, TARGETS["windows"], python, packages)
    for unused in (packages / "bin", packages / "pip", *packages.glob("pip-*")):
        shutil.rmtree(unused)
    # A stick is slow and may be read-only, and unzipping changes the times that Python goes by.
    uv(
        *("run", "--no-project", f"--python={python}", "python", "-m", "compileall", "-qq", "-j0"),
        *("--invalidation-mode=unchecked-hash", "-s", kit, packages),
    )
    (search_path,) = (kit / "python").glob("*._pth")
    search_path.write_text(
        f"{search_path.stem}.zip\n.\npackages\n", encoding="ascii", newline="\r\n"
    )
    for source in (path for path in (FILES / "portable").rglob("*") if path.is_file()):
        if source.suffix != ".pyc":
            (kit / source.relative_to(FILES / "portable")).write_text(
                source.read_text(encoding="utf-8"),
                encoding="utf-8-sig" if source.suffix == ".txt" else "utf-8",
                newline="\r\n",
            )
    for folder in ("zh", "en", "examples"):
        shutil.copytree(ROOT / "docs" / folder, kit / "manual" / folder)
    shutil.copy(ROOT / "LICENSE", kit / "LICENSE.txt")
    return kit


def python_version(text: str) -> str:
    if not re.fullmatch(r"3\.(1[1-9]|[2-9]\d)", text):
        raise argparse.ArgumentTypeError("give 3.11 or later, as two numbers")
    return text


def wheel_file(text: str) -> Path:
    if not (text.endswith(".whl") and Path(text).is_file()):
        raise argparse.ArgumentTypeError(f"{text} is not a wheel")
    return Path(text)


def existing_file(text: str) -> Path:
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f"{text} is not a file")
    return Path(text)


def main() -> None:
    common = argparse.ArgumentParser(add_help=False)
    common.add_argument(
        "--with",
        dest="extras",
        type=wheel_file,
        action="append",
        default=[],
        metavar="WHEEL",
        help="also install this, such as the lab's own specification",
    )
    common.add_argument("--out", type=Path, default=ROOT / "dist", metavar="DIR", help="(dist)")
    parser = argparse.ArgumentParser(description=__doc__)
    kinds = parser.add_subparsers(dest="kind", required=True)
    own = kinds.add_parser("portable", parents=[common], help="for Windows, with its own Python")
    own.add_argument("embeddable", type=existing_file, help="python.org's embeddable zip, amd64")
    own.add_argument("--sha256", default=EMBEDDABLE_SHA256, help="of that zip (3.11.9's)")
    for system in TARGETS:
        kind = kinds.add_parser(system, parents=[common], help="for the laptop's own Python, x64")
        kind.add_argument("--python", type=python_version, default="3.11", help="which that is")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="fieldcal-kit-") as scratch:
        if given.kind == "portable":
            kit = portable(given.embeddable, given.sha256, given.extras, Path(scratch))
        else:
            kit = installer(given.kind, given.python, given.extras, Path(scratch))
        print(pack(kit, TARGETS.get(given.kind, TARGETS["windows"]), given.out.absolute()))


if __name__ == "__main__":
    main()
