"""The script that sets up and hands over to the command."""

import importlib.util
import signal
import subprocess
import sys
import zipfile
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
import typer

from ripplebook import _paths
from ripplebook.cli import app, workbook


@pytest.fixture
def script():
    spec = importlib.util.spec_from_file_location("run_all", _paths.CHECKOUT / "run_all.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.mark.parametrize(
    ("arguments", "is_command"),
    [("spheres", False), ("spheres mati --profile paper", False), ("spheres -p graph=g.csv", False),
     ("spheres g.csv", True), ("tweets --json g.csv", True), ("communities missing.csv", True), ("seeds x", True)],
)  # fmt: skip
def test_run_all_tells_a_notebook_from_a_command(run, script, arguments, is_command):
    assert script.is_command(arguments.split()) == is_command


def test_it_knows_every_command(script):
    known = {*script.COMMANDS, *script.NOTEBOOK_OR_COMMAND}
    assert set(typer.main.get_command(app).commands) <= known


@pytest.mark.parametrize("through", ["run_all.py", "ripplebook"])
def test_on_windows_a_command_outlives_ctrl_c_and_gives_its_status(script, monkeypatch, through):
    """Windows has no exec, and tells the waiting program of Ctrl-C too."""

    def call(command):
        signal.raise_signal(signal.SIGINT)
        return 130

    module = script if through == "run_all.py" else workbook
    monkeypatch.setattr(module, "os", SimpleNamespace(name="nt", chdir=Mock()))
    monkeypatch.setattr(subprocess, "call", call)
    before = signal.signal(signal.SIGINT, Mock(side_effect=AssertionError("`call` would kill the command")))
    try:
        with pytest.raises((SystemExit, typer.Exit)) as stop:
            script.hand_over(["python"]) if module is script else workbook._hand_over("pytest", folder=None)
    finally:
        signal.signal(signal.SIGINT, before)
    assert (stop.value.code if module is script else stop.value.exit_code) == 130


def write_wheel(folder, name, tag):
    with zipfile.ZipFile(folder / f"{name}-1.0-{tag}.whl", "w") as wheel:
        wheel.writestr(f"{name}-1.0.dist-info/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
        wheel.writestr(f"{name}-1.0.dist-info/WHEEL", f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n")
        wheel.writestr(f"{name}-1.0.dist-info/RECORD", "")


@pytest.fixture
def index(script, tmp_path, monkeypatch):
    """Give the script a lock of two packages, and return the empty folder in which alone pip looks for them."""
    folder = tmp_path / "index"
    folder.mkdir()
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", folder.as_uri())
    monkeypatch.delenv("PIP_ONLY_BINARY", raising=False)
    (tmp_path / "requirements.lock").write_text("plain==1.0\ncompiled==1.0 ; python_version >= '3'\n")
    script.ROOT = tmp_path
    script.VENV = tmp_path / ".venv"
    script.VENV.mkdir()
    script.PYTHON = sys.executable
    script.INSTALL += ("--dry-run",)
    return folder


needs_pip = pytest.mark.skipif(importlib.util.find_spec("pip") is None, reason="this Python has no pip")


@needs_pip
def test_a_package_without_a_wheel_is_named_and_not_compiled(script, index):
    write_wheel(index, "packaging", "py3-none-any")
    write_wheel(index, "plain", "py3-none-any")
    write_wheel(index, "compiled", "py3-none-another_machine")
    (index / "compiled-1.0.tar.gz").write_text("building this would fail")
    with pytest.raises(SystemExit, match=r"(?s)^compiled==1.0 has no wheel.*dev container"):
        script.install_the_lock(venv_is_new=True)
    assert not script.VENV.exists()


@needs_pip
def test_no_network_is_not_taken_for_a_missing_wheel(script, index):
    with pytest.raises(SystemExit, match=r"(?s)plain==1.0.*Installing requirements.lock failed"):
        script.install_the_lock(venv_is_new=True)


@pytest.mark.parametrize(
    ("system", "version", "first"),
    [("linux-x86_64", (3, 99), "Python 3.11 to"), ("win-arm64", (3, 12), "(x64)"),
     ("macosx-11.0-arm64", (3, 12), "macOS 15"), ("linux-riscv64", (3, 12), "dev container")],
)  # fmt: skip
def test_the_first_way_fits_the_machine(script, system, version, first):
    assert first in script.ways_that_work(system, version)[0]
