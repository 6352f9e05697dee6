"""Local processes and a real Dask cluster on loopback give the numbers of a plain run."""

import json
import multiprocessing
import os
import shutil
import socket
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import partial

import pandas as pd
import pytest

import ripplebook as rb
from ripplebook import _paths, workers
from ripplebook.workbook import tasks, time_calls
from tests.support.commands import command, until, write_notebook

METHODS = ["degree", "imm", ("celf", {"runs": 50}), lambda model, k, rng: rng.permutation(model.graph.labels)[:k]]
NOTEBOOK = """
import os
import ripplebook as rb
from ripplebook.workbook import Workbook
book = Workbook(profile, 0)
graph = book.dataset("football")
tables = book.each(lambda p: book.compare(rb.IC(graph, p), ["degree", "imm"], k, runs=200), ["wc", 0.1])
book.table("numbers", __import__("pandas").concat(tables.values()).drop(columns="seconds"), "Numbers.")
print("sent away:", book.task(lambda: os.getpid()) != os.getpid())
"""


def numbers(methods=METHODS, **options):
    return rb.compare(rb.IC(rb.datasets.load("football"), "wc"), methods, 4, runs=300, **options).drop(
        columns="seconds"
    )


@contextmanager
def dask(folder, *arguments, **environment):
    """Run 'dask ...' in a folder of its own, as on another machine."""
    folder.mkdir()
    started = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
    started += ["--dashboard-address", "127.0.0.1:0"]
    with subprocess.Popen(started, cwd=folder, env=os.environ | environment, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def worker(folder, client, **environment):
    options = ["--nthreads", "1", "--no-nanny", "--local-directory", str(folder)]
    return dask(folder, "worker", client.scheduler.address, *options, **environment)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    folder = tmp_path_factory.mktemp("cluster")
    note = folder / "scheduler.json"
    with dask(folder / "scheduler", "scheduler", "--port", "0", "--scheduler-file", str(note)):
        until(lambda: note.exists() and note.read_text().endswith("}"))
        with (
            distributed.Client(json.loads(note.read_text())["address"], set_as_default=False) as client,
            worker(folder / "first", client),
        ):
            client.wait_for_workers(1, 120)
            yield client


@contextmanager
def second_worker(client, folder, **environment):
    with worker(folder / "second", client, **environment) as process:
        client.wait_for_workers(2, 120)
        yield process
    until(lambda: len(client.nthreads()) == 1)


def test_a_cluster_gives_the_local_numbers_even_if_a_worker_is_killed_midway(client, tmp_path):
    with second_worker(client, tmp_path) as victim:
        pd.testing.assert_frame_equal(numbers(executor=client.get_executor(pure=False)), numbers(), check_exact=True)
        doomed = victim.pid
        here = os.getpid()
        began = tmp_path / "began"

        def waits(model, k, rng):
            if os.getpid() == doomed:
                began.touch()
                time.sleep(600)
            while os.getpid() != here and not began.exists():  # so that the other worker cannot take them all
                time.sleep(0.05)
            return rng.permutation(model.graph.labels)[:k]

        methods = [*METHODS, waits, waits, waits]
        caller = ThreadPoolExecutor(1)
        running = caller.submit(numbers, methods, executor=client)
        caller.shutdown(wait=False)
        try:
            until(began.exists)
        finally:
            victim.kill()
            began.touch()
        pd.testing.assert_frame_equal(running.result(120), numbers(methods), check_exact=True)


def test_a_study_gives_the_local_numbers_even_if_a_worker_is_killed_midway(client, tmp_path):
    with second_worker(client, tmp_path) as victim:
        doomed = victim.pid
        here = os.getpid()
        began = str(tmp_path / "began")

        def waits(model, k, rng):
            if os.getpid() == doomed:
                os.mkdir(began)  # noqa: PTH102
                time.sleep(600)
            while os.getpid() != here and not os.path.exists(began):  # noqa: PTH110
                time.sleep(0.05)
            return rng.permutation(model.graph.labels)[:k]

        def study(**where):
            models = {"IC": {}, "SIR": {"times_threshold": 1.5, "gamma": 1}}
            return rb.study(["karate", "dolphins"], models, [waits, "imm", "k-shell"], [1, 3], 2, runs=100, **where)

        caller = ThreadPoolExecutor(1)
        running = caller.submit(study, executor=client)
        caller.shutdown(wait=False)
        try:
            until((tmp_path / "began").exists)
        finally:
            victim.kill()
            (tmp_path / "began").mkdir(exist_ok=True)
        there, local = running.result(300), study()
    assert set(there.table["status"]) == {"ok"}
    assert (there.settings["jobs"], local.settings["jobs"]) == ("cluster", 1)
    for part in ("table", "selections", "ranks", "tests", "pairs"):
        theirs, ours = (
            getattr(each, part).drop(columns=["seconds", "peak_mb"], errors="ignore") for each in (there, local)
        )
        pd.testing.assert_frame_equal(theirs, ours, check_exact=True)

    (tmp_path / "s.toml").write_text('graphs = ["karate"]\nmodels = ["IC"]\nmethods = ["degree"]\nk = 2\nruns = 50')
    done = command(tmp_path, "study", "s.toml", "--scheduler", client.scheduler.address)
    assert (done.returncode, "Traceback" in done.stderr) == (0, False), done.stderr
    assert json.loads((tmp_path / "s-results/study.json").read_text("utf-8"))["settings"]["jobs"] == "cluster"


def test_a_run_gives_the_same_table_alone_with_jobs_and_on_a_cluster(client, tmp_path):
    write_notebook(tmp_path / "demo.ipynb", NOTEBOOK)
    tables = set()
    for name, options in {1: [], 2: ["--jobs", "2"], "cluster": ["--scheduler", client.scheduler.address]}.items():
        shutil.rmtree(_paths.cache("tasks"), ignore_errors=True)
        done = command(tmp_path, "run", "demo.ipynb", "--out", str(name), *options)
        assert done.returncode == 0, done.stderr
        assert "Traceback" not in done.stderr
        folder = tmp_path / str(name) / "demo"
        assert f"sent away: {name != 1}" in (folder / "index.html").read_text("utf-8")
        assert json.loads((folder / "record.json").read_text("utf-8"))["jobs"] == name
        tables.add((folder / "tables/numbers.csv").read_text("utf-8"))
    assert len(tables) == 1


@pytest.mark.parametrize("kind", ["local", "cluster"])
def test_a_worker_receives_each_graph_once(kind, request):
    pool = workers.Processes(1) if kind == "local" else workers.behind(request.getfixturevalue("client"))
    graph = rb.datasets.load("astro-ph")

    def visit(graph):
        vars(graph)["visits"] = vars(graph).get("visits", 0) + 1
        return graph.visits, graph.repeats.flags.writeable

    assert [pool.submit(partial(visit, graph)).result() for _ in range(3)] == [(1, False), (2, False), (3, False)]
    assert len(workers.transport.pack(partial(visit, graph))[0].call) < 5000 < graph.n_edges


def test_a_worker_with_other_code_is_refused_also_if_it_joins_later(client, tmp_path):
    copy = shutil.copytree(_paths.PACKAGE, tmp_path / "lib/ripplebook")
    with (copy / "seeding/methods/imm.py").open("a") as file:
        file.write("# another version\n")
    earlier = workers.behind(client)
    with second_worker(client, tmp_path, PYTHONPATH=str(copy.parent)):
        with pytest.raises(rb.InputError, match=r"refused.*ripplebook's source is"):
            numbers(executor=client)
        errors = [future.exception() for future in [earlier.submit(partial(time.sleep, 0.3)) for _ in range(8)]]
        assert {type(error) for error in errors} == {type(None), rb.InputError}


@pytest.mark.parametrize("listens", [False, True])
def test_an_unreachable_scheduler_is_reported_before_anything_runs(tmp_path, listens):
    pytest.importorskip("distributed")
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if listens:
            ours.listen()
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        started = [sys.executable, "-m", "ripplebook", "run", "tour", "--scheduler", address]
        done = subprocess.run(started, cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert done.returncode == 2
    assert f"no Dask scheduler answers at '{address}'" in done.stderr
    assert "Traceback" not in done.stderr
    assert not list(tmp_path.iterdir())


def test_compare_takes_any_executor(tmp_path):
    (tmp_path / "mine.py").write_text("def first(model, k, rng):\n    return list(model.graph.labels[:k])\n")
    methods = [*METHODS, f"{tmp_path / 'mine.py'}:first"]
    for executor in (ThreadPoolExecutor(2), ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))):
        with executor:
            pd.testing.assert_frame_equal(numbers(methods, executor=executor), numbers(methods), check_exact=True)
    with pytest.raises(rb.InputError, match="executor=2"):
        numbers(executor=2)


def test_the_stopwatch_ends_a_late_call_and_reports_a_crash_also_on_a_dask_worker(client):
    calls = {"late": (int, partial(time.sleep, 600)), "quick": (int, int)}
    times = workers.behind(client).submit(partial(time_calls, calls, 1, 2)).result(120)
    assert {name: len(seconds) for name, seconds in times.items()} == {"late": 0, "quick": 2}
    with pytest.raises(BrokenProcessPool):
        time_calls({"crash": (int, partial(os._exit, 1))}, None, 1)


def test_a_killed_local_process_is_replaced(tmp_path):
    def dies_once(mark):
        if not os.path.exists(mark):  # noqa: PTH110
            os.mkdir(mark)  # noqa: PTH102
            os._exit(1)
        return "survived"

    pool = workers.Processes(1)
    assert tasks.cached(dies_once, (str(tmp_path / "mark"),), {}, on=pool) == "survived"
    with pytest.raises(RuntimeError, match="killed its process twice"):
        pool.submit(partial(os._exit, 1)).result()


@pytest.mark.parametrize("kind", ["local", "cluster"])
def test_a_worker_receives_a_models_probabilities_once(kind, request):
    pool = workers.Processes(1) if kind == "local" else workers.behind(request.getfixturevalue("client"))
    graph = rb.datasets.load("hep-th")

    def visit(model):
        seen = vars(model.graph).setdefault("seen", [])
        was_here = any(model.probabilities is array for array in seen)
        seen.append(model.probabilities)
        return was_here, float(model.probabilities[0]), model.probabilities.flags.writeable

    visits = [pool.submit(partial(visit, rb.IC(graph, p))).result() for p in (0.1, 0.2, 0.1)]
    assert visits == [(False, 0.1, False), (False, 0.2, False), (True, 0.1, False)]
    assert len(workers.transport.pack(partial(visit, rb.IC(graph, "wc")))[0].call) < 5000 < graph.n_edges


def test_a_cached_time_belongs_to_the_machine_and_the_jobs_that_measured_it(client, tmp_path, monkeypatch):
    monkeypatch.setenv("RIPPLEBOOK_CACHE", str(tmp_path))

    def clock(on):
        return tasks.cached(time.time_ns, (), {}, on=on)

    def places():
        return [None, workers.Processes(2), workers.Processes(3), workers.behind(client)]

    times = [clock(on) for on in places()]
    assert len(set(times)) == 4
    assert [clock(on) for on in places()] == times

    def pretend(processor):
        from ripplebook.workbook import provenance

        before = provenance.machine()["processor"]
        provenance.machine()["processor"] = processor
        return before

    (real,) = client.run(pretend, "a faster one").values()
    try:
        assert clock(workers.behind(client)) not in times
    finally:
        client.run(pretend, real)
    assert clock(workers.behind(client)) == times[-1]
