"""A run survives being killed, a changed algorithm, a second run and a failed write."""

import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import Mock

import psutil
import pytest

from ripplebook import _paths
from ripplebook.workbook import layout, publishing, runner
from tests.support.commands import command, gone, until, write_notebook

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")

STEPS = """
import os, time
import pandas as pd
import ripplebook as rb
from ripplebook.workbook import Workbook
book = Workbook(profile, 0)

def step(model, number):
    with open("computed", "a") as log:
        log.write(str(number))
    while number == 2 and os.path.exists("hold"):
        time.sleep(0.05)
    return rb.spread(model, [number], 100).mean

model = rb.IC(book.dataset("karate"), "wc")
book.table("numbers", pd.DataFrame({"spread": [book.task(step, model, i) for i in range(k + 2)]}), "Numbers.")
"""


@contextmanager
def start(folder, *arguments):
    def as_in_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    started = [sys.executable, "-m", "ripplebook", "run", *arguments]
    with subprocess.Popen(started, cwd=folder, stderr=subprocess.DEVNULL, preexec_fn=as_in_a_terminal) as run:
        try:
            yield run
        finally:
            run.kill()


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("[!.]*") if path.is_file()}


@pytest.fixture(autouse=True)
def no_tasks():
    shutil.rmtree(_paths.cache("tasks"), ignore_errors=True)


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    write_notebook(folder / "steps.ipynb", STEPS)
    assert command(folder, "run", "steps.ipynb", "--out", "out").returncode == 0
    return folder / "out"


@pytest.mark.parametrize(("how", "jobs"), [("SIGKILL", "2"), ("SIGINT", "2"), ("SIGINT", "1")])
def test_a_stopped_run_leaves_no_process_and_resumes(tmp_path, undisturbed, how, jobs):
    write_notebook(tmp_path / "steps.ipynb", STEPS)
    out = shutil.copytree(undisturbed, tmp_path / "out")
    log = tmp_path / "computed"
    (tmp_path / "hold").touch()
    with start(tmp_path, "steps.ipynb", "--out", "out", "--jobs", jobs) as run:
        until(lambda: log.exists() and log.read_text() == "012")
        children = psutil.Process(run.pid).children(recursive=True)
        assert len(children) >= int(jobs)
        run.send_signal(getattr(signal, how))
        assert run.wait(60) == (130 if how == "SIGINT" else -9)
    until(lambda: all(map(gone, children)), 30)
    assert contents(undisturbed).items() <= contents(out).items()

    (tmp_path / "hold").unlink()
    assert command(tmp_path, "run", "steps.ipynb", "--out", "out", "--jobs", jobs).returncode == 0
    assert log.read_text() == "012" + "23"
    assert contents(out / "steps/tables") == contents(undisturbed / "steps/tables")
    assert contents(out).keys() == contents(undisturbed).keys()


def test_two_runs_at_once_leave_one_whole_report(tmp_path, undisturbed):
    for name in "abc":
        write_notebook(tmp_path / f"{name}.ipynb", STEPS)
    (tmp_path / "hold").touch()
    log = tmp_path / "computed"
    with start(tmp_path, "a.ipynb", "b.ipynb") as one, start(tmp_path, "a.ipynb", "c.ipynb") as other:
        until(lambda: log.exists() and log.read_text().count("2") == 2)  # both are in the same task
        (tmp_path / "hold").unlink()
        assert (one.wait(120), other.wait(120)) == (0, 0)
    out = tmp_path / "results/quick"
    assert list(json.loads((out / "manifest.json").read_text("utf-8"))["notebooks"]) == ["a", "b", "c"]
    assert all(contents(out / name / "tables") == contents(undisturbed / "steps/tables") for name in "abc")
    assert [path.name for path in out.glob(".*") if path.is_dir()] == []


MEETING = """
import pathlib, time
pathlib.Path("{0}").touch()
for _ in range(1200):
    if pathlib.Path("{1}").exists():
        break
    time.sleep(0.1)
else:
    raise TimeoutError
"""


def test_a_plain_quick_run_takes_two_notebooks_at_a_time_and_stops_both(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(_paths, "NOTEBOOKS", tmp_path)
    two_cores = Mock(return_value=2)
    monkeypatch.setattr(runner, "cores", two_cores)
    write_notebook(tmp_path / "01_a.ipynb", MEETING.format("a", "b"))
    write_notebook(tmp_path / "02_b.ipynb", MEETING.format("b", "never"))
    before = set(psutil.Process().children())
    outcomes = runner.run([], "quick", {}, tmp_path / "out", 1, None, print)
    assert next(outcomes) == runner.Outcome("01_a", "ok")
    outcomes.close()
    two_cores.assert_called_once()
    assert all(map(gone, set(psutil.Process().children()) - before))
    assert [path.name for path in (tmp_path / "out").glob("*") if path.is_dir()] == ["01_a"]


def test_changed_algorithm_code_is_never_served_from_the_cache(tmp_path):
    source = shutil.copytree(_paths.PACKAGE, tmp_path / "lib/ripplebook") / "algorithm.py"
    source.write_text("def same(value):\n    return int(value)\n")
    program = """if True:
        import pathlib, sys
        from ripplebook import algorithm
        from ripplebook.workbook import tasks
        if sys.argv[1:]:
            pathlib.Path(algorithm.__file__).write_text(sys.argv[1])
        print(tasks.cached(algorithm.same, (1,), {}))"""

    def answer(*edit):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "lib"), "PYTHONDONTWRITEBYTECODE": "1"}
        return int(subprocess.check_output([sys.executable, "-c", program, *edit], env=environment))

    edited = source.read_text().replace("return int(value)", "return int(value) + 100")
    assert answer() == 1
    shutil.rmtree(_paths.cache("tasks"))
    assert answer(edited) == 1  # edited while the old code runs, as in an open notebook
    assert answer() == 101
    source.write_text(edited.replace("+ 100", "+ 2000"))
    assert answer() == 2001


def test_a_notebook_that_cannot_write_leaves_the_previous_report(tmp_path, undisturbed):
    limit = "import resource\nresource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))\n"
    write_notebook(tmp_path / "steps.ipynb", f"{STEPS}\n{limit}book.table('long', pd.DataFrame(range(9999)), '')")
    out = shutil.copytree(undisturbed, tmp_path / "out")
    done = command(tmp_path, "run", "steps.ipynb", "--out", "out")
    assert done.returncode == 1
    assert "cannot write to out (File too large)" in done.stderr
    assert contents(out) == contents(undisturbed)


@pytest.mark.parametrize("operation", ["write_bytes", "rename"])
def test_a_failure_at_any_step_of_publishing_leaves_the_previous_report(tmp_path, undisturbed, monkeypatch, operation):
    out = shutil.copytree(undisturbed, tmp_path / "out")
    real = getattr(Path, operation)
    record = json.dumps(layout.read_record(out / "steps") | {"title": "A new title"})

    def published(failing):
        calls = iter(range(1000))

        def flaky(*arguments):
            if next(calls) == failing:
                raise OSError("the disk is full")
            return real(*arguments)

        with publishing.staging(out, "steps") as folder, monkeypatch.context() as patch:
            (folder / layout.RECORD).write_text(record)
            patch.setattr(Path, operation, flaky)
            try:
                publishing.publish(folder, "quick")
            except OSError:
                return False
        return True

    step = 0
    while not published(step):
        assert contents(out) == contents(undisturbed)
        step += 1
    assert step >= 5
    assert "A new title" in (out / "index.html").read_text("utf-8")


def test_what_a_killed_run_had_moved_aside_is_put_back(tmp_path, undisturbed):
    out = shutil.copytree(undisturbed, tmp_path / "out")
    (out / ".running-killed/old").mkdir(parents=True)
    (out / "steps").rename(out / ".running-killed/old/steps")
    with publishing.staging(out, "other"):
        pass
    assert contents(out) == contents(undisturbed)
