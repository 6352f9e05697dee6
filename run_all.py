#!/usr/bin/env python3
"""Set up ripplebook once, then run it. Needs only Python 3.11 or newer.

python run_all.py [NAME...] [--profile quick|paper] [-p key=value] [--out DIR] [--jobs N] [--scheduler ADDRESS]
python run_all.py test | lab | seeds FILE | data list | ...     any other ripplebook command
python run_all.py docs                                          build the manual
"""

from __future__ import annotations

import hashlib
import importlib.util
import os
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "ripplebook-ready"
MANUAL = ROOT / "build" / "manual"
INSTALL = ("pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps")
#: The newest Python for which every locked package has a wheel. `.ci/release wheels` checks it.
NEWEST_PYTHON = (3, 14)
COMMANDS = (
    "run",
    "test",
    "lab",
    "refresh",
    "init",
    "data",
    "diff",
    "check",
    "info",
    "seeds",
    "plan",
    "spread",
    "team",
    "--version",
)
#: Each names a notebook and also a command. The command has a file among its arguments.
NOTEBOOK_OR_COMMAND = ("spheres", "communities", "tweets", "study")


def installed_here() -> bool:
    """Tell whether this interpreter already has this clone installed, as a conda environment does."""
    if Path(sys.prefix).resolve() == VENV.resolve():
        return False  # .venv is for `set_up` to keep up to date
    package = importlib.util.find_spec("ripplebook")
    if package is None or package.origin is None:
        return False
    is_this_clone = ROOT / "lib" in Path(package.origin).resolve().parents
    has_dependencies = importlib.util.find_spec("papermill") is not None
    return is_this_clone and has_dependencies


def fingerprint() -> str:
    """Return a checksum of all that .venv depends on: this folder's path, the lock and the project's settings."""
    checksum = hashlib.sha256(os.fsencode(ROOT))
    for name in ("requirements.lock", "pyproject.toml"):
        checksum.update((ROOT / name).read_bytes())
    return checksum.hexdigest()


def has_pip() -> bool:
    """Tell whether .venv has a Python that starts, and pip."""
    if not PYTHON.exists():
        return False
    return subprocess.run([str(PYTHON), "-m", "pip", "--version"], capture_output=True).returncode == 0


def run_step(python: str | Path, *arguments: str) -> None:
    """Run ``python -m`` with these `arguments`, and exit if that fails."""
    status = subprocess.call([str(python), "-m", *arguments], cwd=ROOT, stdout=sys.stderr)
    if status != 0:
        sys.exit(f"Failed at 'python -m {' '.join(arguments)}'. Mend the cause above, and run this again.")


def pip_install(*arguments: str) -> subprocess.CompletedProcess[str]:
    """Install into .venv from wheels, which need no compiler. The user's own PIP_ONLY_BINARY overrules that."""
    variables = {"PIP_ONLY_BINARY": ":all:", **os.environ}
    command = [str(PYTHON), "-m", *INSTALL, *arguments]
    return subprocess.run(command, cwd=ROOT, env=variables, capture_output=True, text=True, errors="replace")


def without_wheel(complaint: str) -> str | None:
    """Return the pin that pip's `complaint` is about, such as "infomap==2.16.1", if it has no wheel for this Python."""
    pin = r"[\w.-]+==[\w.]*\w"
    locked = re.findall(rf"(?m)^{pin}", (ROOT / "requirements.lock").read_text())
    named = [each for each in re.findall(pin, complaint) if each in locked]

    def has_wheel(requirement: str) -> bool:
        return pip_install("--dry-run", "--ignore-installed", "--only-binary", ":all:", requirement).returncode == 0

    # pip says the same when it has no network. Then it also misses "packaging", whose one wheel serves every machine.
    if named and has_wheel("packaging") and not has_wheel(named[-1]):
        return named[-1]
    return None


def ways_that_work(system: str, version: tuple[int, int]) -> list[str]:
    """Return what to do about a missing wheel on a `system`, such as "win-arm64", with a `version` of Python."""
    ways = []
    if version > NEWEST_PYTHON:
        ways.append("Run this with Python 3.11 to {}.{}.".format(*NEWEST_PYTHON))
    if system in ("win-arm64", "win32"):
        ways.append("Run this with the Python for 64-bit Intel (x64), which Windows 11 on Arm runs too.")
    if system.startswith("macosx"):
        ways.append("On Apple silicon, use macOS 15 or newer, and a Python for arm64.")
    ways.append("Open this folder in its dev container, which runs Linux on any machine with Docker.")
    ways.append("If you have the compilers that the package needs, set PIP_ONLY_BINARY=:none: and run this again.")
    return ways


def install_the_lock(venv_is_new: bool) -> None:
    """Install the locked packages, or exit. If one has no wheel for this machine, name it and say what to do."""
    done = pip_install("-r", "requirements.lock")
    if done.returncode == 0:
        return
    package = without_wheel(done.stderr)
    if package is None:
        sys.exit(f"{done.stderr}Installing requirements.lock failed. Mend the cause above, and run this again.")
    lines = [f"{package} has no wheel (a ready-built package) for this machine and this Python. Any of these helps:"]
    lines += [f"  - {way}" for way in ways_that_work(sysconfig.get_platform(), sys.version_info[:2])]
    if venv_is_new:
        shutil.rmtree(VENV, ignore_errors=True)  # or the next run would find this Python in it
    else:
        lines.append("Before you change to another Python, delete the folder .venv.")
    sys.exit("\n".join(lines))


def set_up() -> None:
    """Install the locked packages into .venv, unless it is ready for this lock and this folder."""
    wanted = fingerprint()
    if PYTHON.exists() and STAMP.exists() and STAMP.read_text() == wanted:
        return
    print("Installing the locked packages into .venv. This is done once, and takes a minute.", file=sys.stderr)
    STAMP.unlink(missing_ok=True)
    venv_is_new = not VENV.exists()
    if not has_pip():
        PYTHON.unlink(missing_ok=True)  # a link to a Python that is gone would stay in the way
        run_step(sys.executable, "venv", str(VENV))
    install_the_lock(venv_is_new)
    run_step(PYTHON, *INSTALL, "--no-build-isolation", "-e", ".")
    STAMP.write_text(wanted)  # last, so that a set-up that was cut short is done again


def is_command(arguments: list[str]) -> bool:
    """Tell ``spheres edges.csv`` from ``spheres --profile paper``, which runs the notebook."""
    if not arguments:
        return False
    name, *rest = arguments
    if name not in NOTEBOOK_OR_COMMAND:
        return name in COMMANDS
    if not rest:
        return False
    # A file with a misspelt name should get the command's message, so a name with an extension is enough.
    looks_like_file = re.fullmatch(r"[^-].*\.\w+", rest[0]) and not rest[0].endswith(".ipynb")
    if looks_like_file or rest[0] == "--help":
        return True
    # Unlike Path.is_file, this does not raise on a word that is too long for a file's name.
    return any(os.path.isfile(word) and not word.endswith(".ipynb") for word in rest)  # noqa: PTH113


def build_manual(python: str) -> None:
    """Build the manual, with every warning an error, and print where it is."""
    run_step(python, "sphinx", "--quiet", "-W", "--keep-going", "docs", str(MANUAL))
    print(f"Manual: {MANUAL / 'index.html'}")


def hand_over(command: list[str]) -> None:
    """Run `command` in place of this program, so that it alone answers Ctrl-C."""
    if os.name == "posix":
        os.execv(command[0], command)
    # Windows cannot replace a program, and tells both of Ctrl-C. Then `call` would kill the command while it tidies up.
    signal.signal(signal.SIGINT, lambda _number, _frame: None)
    sys.exit(subprocess.call(command))


def main() -> None:
    """Set up if need be, and hand the arguments over to the ``ripplebook`` command."""
    if sys.version_info < (3, 11):  # noqa: UP036 (this file must start on any Python)
        sys.exit(f"ripplebook needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    arguments = sys.argv[1:]
    if arguments in (["-h"], ["--help"]):
        print(__doc__)
        return
    # Without .pyc files every notebook kernel takes three times as long to start.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    python = sys.executable
    if not installed_here():
        set_up()
        python = str(PYTHON)
    if arguments == ["docs"]:
        build_manual(python)
        return
    if not is_command(arguments):
        arguments.insert(0, "run")
    hand_over([python, "-P", "-m", "ripplebook", *arguments])


if __name__ == "__main__":
    main()
