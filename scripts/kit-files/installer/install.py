"""Install fieldcal from this kit. Python 3.6 must be able to parse this, to be told it is old."""

import argparse
import os
import shlex
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

PYTHON = "@PYTHON@"
KIT = Path(__file__).resolve().parent
WINDOWS = sys.platform == "win32"
SCRIPTS = "Scripts" if WINDOWS else "bin"
LAUNCHER = "fieldcal.cmd" if WINDOWS else "fieldcal"
# An upgrade fills the environment that is not in use, so a failed one leaves fieldcal working.
SLOTS = ("fieldcal-a", "fieldcal-b")
# Runs pip out of its wheel, as ensurepip does.
PIP = (
    "import runpy, sys; sys.path.insert(0, sys.argv.pop(1)); "
    "runpy.run_module('pip', run_name='__main__', alter_sys=True)"
)


def usual_folder():
    if WINDOWS:
        return Path(os.environ["LOCALAPPDATA"], "Programs", "fieldcal")
    return Path.home() / ".local" / "lib" / "fieldcal"


def check_python():
    wanted = f"{PYTHON} {'win-amd64' if (KIT / 'install.cmd').exists() else 'linux-x86_64'}"
    found = f"{sys.version_info.major}.{sys.version_info.minor} {sysconfig.get_platform()}"
    if found != wanted:
        sys.exit(
            f"本安装包需要 Python {wanted}，当前是 {found}。\n"
            f"This kit needs Python {wanted}, and this is {found}."
        )


def check_origin():
    """Windows keeps what the Store's Python writes to AppData in a folder of that Python's."""
    if "\\windowsapps\\" in sys.base_prefix.lower():
        sys.exit(
            "不能使用 Microsoft Store 的 Python：卸载它会连同 fieldcal 的数据一起删除。"
            "请安装 python.org 的 Python，或改用免安装版。\n"
            "The Microsoft Store's Python will not do: uninstalling it would delete fieldcal's "
            "data. Install python.org's, or use the portable kit."
        )


def check_folder(folder):
    """Refusing all but our own folder is what keeps a workspace safe."""
    if folder.exists() and any(folder.iterdir()) and not (folder / SLOTS[0]).is_dir():
        sys.exit(
            f"{folder} 中已有其他文件，请另选一个空文件夹。\n"
            f"{folder} holds other files. Choose an empty folder."
        )


def spare_slot(folder):
    launcher = folder / LAUNCHER
    first_in_use = launcher.exists() and launcher.read_bytes() == launching(folder / SLOTS[0])
    return folder / SLOTS[first_in_use]


def launching(slot):
    if WINDOWS:
        # Relative, so that it is ASCII whatever the folder is called.
        return f'@"%~dp0{slot.name}\\Scripts\\fieldcal.exe" %*\r\n'.encode("ascii")
    return os.fsencode(f'#!/bin/sh\nexec {shlex.quote(str(slot / "bin" / "fieldcal"))} "$@"\n')


def fill(slot):
    pip = next((KIT / "wheels").glob("pip-*.whl"), None)
    if pip is None:
        sys.exit("安装包不完整，请重新完整解压。\nThe kit is incomplete. Unpack all of it again.")
    venv.create(slot, clear=True, symlinks=not WINDOWS)
    subprocess.run(
        [
            *(slot / SCRIPTS / "python", "-I", "-c", PIP, pip, "--isolated", "install", "--quiet"),
            *("--no-index", "--no-cache-dir", "--only-binary=:all:", "--find-links=wheels"),
            *("--require-hashes", "--requirement=requirements.txt"),
        ],
        cwd=KIT,
        env={**os.environ, "PIP_CONFIG_FILE": os.devnull},
        check=True,
    )
    # Given a language, fieldcal does not look for one in a workspace.
    subprocess.run([slot / SCRIPTS / "fieldcal", "--lang", "en", "--version"], check=True)


def switch_to(slot):
    fresh = slot / LAUNCHER
    fresh.write_bytes(launching(slot))
    fresh.chmod(0o755)
    return fresh.replace(slot.parent / LAUNCHER)


def put_on_path(launcher):
    link = Path.home() / ".local" / "bin" / LAUNCHER
    if not os.path.lexists(link):
        link.parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(launcher)


def main():
    check_origin()
    check_python()
    sys.stdout.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(description="安装 fieldcal。 Install fieldcal.")
    parser.add_argument("folder", nargs="?", type=Path, help=str(usual_folder()).replace("%", "%%"))
    chosen = parser.parse_args().folder
    folder = (chosen or usual_folder()).resolve()
    try:
        check_folder(folder)
        print("正在安装，请稍候。 Installing; please wait.", flush=True)
        slot = spare_slot(folder)
        fill(slot)
        launcher = switch_to(slot)
    except (OSError, subprocess.CalledProcessError) as error:
        if isinstance(error, OSError):  # A program has given its own reason.
            print(error, file=sys.stderr)
        sys.exit("安装失败，原有版本未改动。\nNot installed. Any earlier version is unchanged.")
    print(f"安装完成，启动文件： Installed. Start it with:\n{launcher}")
    if not (WINDOWS or chosen):
        put_on_path(launcher)


if __name__ == "__main__":
    main()
