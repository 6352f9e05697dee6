import socket
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace
from unittest.mock import Mock

import psutil
import pytest
from jupyter_client.manager import AsyncKernelManager
from nbformat.v4 import new_code_cell, new_notebook

from ripplebook._engine import progress
from ripplebook.workbook import execution, layout
from tests.support.commands import gone, until


def test_a_kernel_whose_port_was_taken_starts_again(monkeypatch):
    launch = AsyncKernelManager._async_launch_kernel
    starts = []
    with socket.socket() as squatter:

        async def launch_too_late(self, *arguments, **options):
            if not starts:
                squatter.bind(("127.0.0.1", self.shell_port))
            starts.append(self.shell_port)
            await launch(self, *arguments, **options)

        monkeypatch.setattr(AsyncKernelManager, "_async_launch_kernel", launch_too_late)
        notebook = new_notebook(cells=[new_code_cell("6 * 7")])
        executed, failure = execution.execute("example", notebook, {}, None, {}, threading.Event())
    assert (failure, len(starts)) == (None, 2)
    assert executed.cells[0].outputs[0].data["text/plain"] == "42"


SLOW_CONTROL_THREAD = """
def delay_control_thread():
    import collections, threading, time

    class SlowQueue(collections.deque):
        def append(self, event):
            if threading.current_thread().name == "Control":
                time.sleep(0.4)
            collections.deque.append(self, event)

    get_ipython().kernel.iopub_thread._events = SlowQueue()

delay_control_thread()
"""


def test_a_kernel_that_exits_before_its_control_thread_is_done_prints_no_traceback(capfd):
    notebook = new_notebook(cells=[new_code_cell(SLOW_CONTROL_THREAD)])
    _, failure = execution.execute("example", notebook, {}, None, {}, threading.Event())
    assert failure is None
    assert "Traceback" not in capfd.readouterr().err


def test_stopping_ends_a_child_of_the_kernel_that_does_not_watch_its_parent(tmp_path):
    """So a worker behaves on Windows and macOS while it is in a long call into C."""
    noted = tmp_path / "child"
    code = f"""
import pathlib, subprocess, sys
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(200)"])
pathlib.Path({str(noted)!r}).write_text(str(child.pid))
child.wait()"""
    stop = threading.Event()
    with ThreadPoolExecutor(1) as thread:
        run = thread.submit(execution.execute, "example", new_notebook(cells=[new_code_cell(code)]), {}, None, {}, stop)
        until(lambda: noted.exists() and noted.read_text())
        child = psutil.Process(int(noted.read_text()))
        stop.set()
        assert isinstance(run.exception(), KeyboardInterrupt)
    until(lambda: gone(child), 30)


def test_a_log_gets_a_line_now_and_then(monkeypatch, capsys, tmp_path):
    clock = SimpleNamespace(now=0)

    def wait(seconds):
        clock.now += seconds
        (tmp_path / layout.PROGRESS).write_text(f"task {clock.now:.0f}")
        return clock.now >= 200

    for module in (execution, progress):
        monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: clock.now))
    running = execution._Running(new_notebook(cells=[new_code_cell()]), done=SimpleNamespace(wait=wait))
    execution._write_lines("example", tmp_path, running)
    assert capsys.readouterr().err.splitlines() == [
        "example: cell 0/1 [00:05] task 5",
        "example: cell 0/1 [00:15] task 15",
        "example: cell 0/1 [00:35] task 35",
        "example: cell 0/1 [01:15] task 75",
        "example: cell 0/1 [02:15] task 135",
        "example: cell 0/1 [03:15] task 195",
        "example: cell 0/1 [03:20]",
    ]


@pytest.mark.parametrize("is_terminal", [True, False])
def test_only_a_terminal_gets_a_bar(monkeypatch, capsys, is_terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setattr(execution.papermill, "execute_notebook", Mock())
    execution.execute("example", new_notebook(cells=[new_code_cell()]), {}, None, {}, threading.Event())
    shown = capsys.readouterr().err
    assert "cell 0/1" in shown
    assert ("\r" in shown) == is_terminal
