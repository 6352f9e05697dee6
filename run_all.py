#!/usr/bin/env python3
"""Set up ripplebook once, then run it. Needs only Python 3.11 or newer.

python run_all.py [NAME...] [--profile quick|paper] [-p key=value] [--out DIR] [--jobs N] [--scheduler ADDRESS]
python run_all.py test | lab | seeds FILE | data list | ...     any other ripplebook command
"""

from __future__ import annotations

import hashlib
import importlib.util
import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "ripplebook-ready"
COMMANDS = ("run", "test", "lab", "refresh", "init", "data", "diff", "info", "seeds", "spread", "team", "--version")
#: Both a notebook and a command. The command has a file among its arguments.
EITHER = ("spheres", "communities", "tweets")


def installed_here() -> bool:
    """Tell whether this interpreter already has this clone installed, as a conda environment does."""
    spec = importlib.util.find_spec("ripplebook")
    ours = bool(spec and spec.origin and ROOT / "lib" in Path(spec.origin).resolve().parents)
    return ours and bool(importlib.util.find_spec("papermill")) and Path(sys.prefix).resolve() != VENV.resolve()


def set_up() -> None:
    """Install the locked packages into .venv, unless it is ready for this lock and this folder."""
    wanted = hashlib.sha256(os.fsencode(ROOT))
    for name in ("requirements.lock", "pyproject.toml"):
        wanted.update((ROOT / name).read_bytes())
    if PYTHON.exists() and STAMP.exists() and STAMP.read_text() == wanted.hexdigest():
        return
    print("Installing the locked packages into .venv. This is done once, and takes a minute.", file=sys.stderr)
    STAMP.unlink(missing_ok=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
    steps = [[*pip, "-r", "requirements.lock"], [*pip, "--no-build-isolation", "-e", "."]]
    if not PYTHON.exists() or subprocess.run([*pip[:3], "--version"], capture_output=True).returncode:
        PYTHON.unlink(missing_ok=True)  # a link to a Python that is gone would stay in the way
        steps.insert(0, [sys.executable, "-m", "venv", str(VENV)])
    for step in steps:
        if subprocess.call(step, cwd=ROOT, stdout=sys.stderr):
            shown = re.sub(r"^.*? -m ", "python -m ", " ".join(step))
            sys.exit(f"Set-up failed at '{shown}'. Mend the cause above, and run this again.")
    STAMP.write_text(wanted.hexdigest())  # last, so that a set-up that was cut short is done again


def is_command(arguments: list[str]) -> bool:
    """Tell ``spheres edges.csv`` from ``spheres --profile paper``, which runs the notebook."""
    if not arguments or arguments[0] not in EITHER:
        return bool(arguments) and arguments[0] in COMMANDS
    named = len(arguments) > 1 and re.fullmatch(r"[^-].*\.(?!ipynb$)\w+|--help", arguments[1])
    return bool(named) or any(os.path.isfile(word) and not word.endswith(".ipynb") for word in arguments[1:])  # noqa: PTH113


def main() -> None:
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
    if not is_command(arguments):
        arguments.insert(0, "run")
    command = [python, "-m", "ripplebook", *arguments]
    if os.name == "posix":
        os.execv(python, command)
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    main()
