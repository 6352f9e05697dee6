"""`study`: each run of a method is a task, which is cached and which a worker may make."""

from __future__ import annotations

import itertools
import math
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, TypeVar

import pandas as pd

from .. import _status, errors, workers
from .._checks import flag, number, whole
from .._engine import progress
from .._engine.arrays import Array
from .._engine.streams import Rng, key_for, seed_of
from ..diffusion import Model
from ..diffusion.ceiling import ceiling_curve
from ..errors import InputError
from ..seeding import node_spreads, rank, user_methods
from ..seeding.entrant import resolve
from ..seeding.node_scores import user_scores
from ..seeding.trial import Terms, run_trial
from ..workbook import tasks
from ..workbook.tasks import dispatch, keys
from . import design as designs
from .design import Design
from .result import Study
from .saved_seeds import SavedSeeds

T = TypeVar("T")

_MOST_AT_ONCE = 256  # threads that wait for a cluster
_KENDALL_WORLDS = 1000
_MEASURES = ["spread", "stderr", "seconds", "status", "peak_mb"]


class Case(NamedTuple):
    """One run of a method, by the names of its graph, model and method."""

    graph: str
    model: str
    method: str
    repeat: int


# What a worker does. It takes and returns plain data, as the task cache needs.


def _trial(model: Model, method: Any, options: Any, ks: list[int], runs: int, rng: int, budget: Any) -> dict[str, Any]:
    """Run and score a `method`. Return its `outcomes` by k, each with the `_MEASURES`, and its `selection`."""
    entrant = resolve(method, options)
    if entrant.method.from_user:
        user_methods.require_callable(method, options)  # which runs its file, whose imports must not be timed
        budget = budget or math.inf  # under a budget it gets one thread, like the others, and no limit of its own
    trial = run_trial(entrant, Terms(model, ks, runs, rng, threads=None, budget=budget, watch_memory=True))
    outcomes = {
        k: (each.spread, each.stderr, each.seconds, each.status, each.peak_bytes / 1e6)
        for k, each in trial.outcomes.items()
    }
    # Not every label can be stored as JSON.
    positions = model.graph._positions(trial.selection.get("seeds", [])).tolist()
    failed = any(each.failure is not None for each in trial.outcomes.values())
    return {"outcomes": outcomes, "selection": trial.selection | {"seeds": positions}, "failed": failed}


def _own_spreads(model: Model, worlds: int, rng: int) -> Array:
    """Return each node's own spread, by position."""
    return node_spreads(model, worlds, rng)[model.graph.labels].to_numpy()


def _scores(model: Model, method: Any, options: Any, k: int, rng: int) -> Array:
    """Return a `method`'s score for each node, by position. A user's function is given `k`, as in its trial."""
    if not isinstance(method, str):
        return user_scores(method, model, k, key_for(rng, "select"), options)
    with errors.muted():  # its trial has made the same notes
        return rank(model, method, rng, **options)[model.graph.labels].to_numpy(float)


def _can_be_cached(arguments: tuple[Any, ...]) -> bool:
    """Tell whether the task cache can know all that a call with these `arguments` depends on."""
    try:
        keys.describe(arguments)
    except (TypeError, ValueError):
        return False
    return True


def _without_result(status: str, ks: Iterable[int]) -> dict[str, Any]:
    """Return what `_trial` would for a method that has only this `status`."""
    return {"outcomes": dict.fromkeys(ks, (math.nan, math.nan, math.nan, status, math.nan)), "selection": {}}


@dataclass
class _Runner:
    """Runs the tasks of a `design`, `on` some workers or here. The other fields are the parameters of `study`."""

    design: Design
    on: workers.Workers | None
    runs: int
    rng: int
    budget: float | None
    cache: bool
    notes: set[str] = field(default_factory=set)
    one_at_a_time: threading.Lock = field(default_factory=threading.Lock)

    def task(self, function: Callable[..., T], *arguments: Any, keep: Callable[[T], bool] | None = None) -> T:
        """Return ``function(*arguments)``. A method from a file goes only to workers that surely see that file."""
        is_from_file = any(isinstance(argument, user_methods.FromFile) for argument in arguments)
        stays_here = is_from_file and not isinstance(self.on, workers.Processes)
        on = None if stays_here else self.on

        def run() -> T:
            if self.cache and _can_be_cached(arguments):
                return tasks.cached(function, arguments, {}, keep, on)
            return on.submit(partial(function, *arguments)).result() if on else function(*arguments)

        if stays_here:
            with self.one_at_a_time:  # it must not be timed beside copies of itself
                return run()
        return run()

    def each(self, doing: str, function: Callable[[Any], T], items: Iterable[Any]) -> dict[Any, T]:
        """Return ``{item: function(item)}``, side by side if there are workers, and report how far it is."""
        items = list(items)
        finished = itertools.count(1)

        def reporting(item: Any) -> T:
            result = function(item)
            progress.report(f"{doing}: {next(finished):,} of {len(items):,} done")
            return result

        jobs = dispatch.conditions(self.on)["jobs"]
        return dispatch.side_by_side(reporting, items, jobs if isinstance(jobs, int) else _MOST_AT_ONCE)

    def rng_of(self, repeat: int) -> int:
        """Return the `rng` of a `repeat`. It is the same for all methods, and shared with no other study's repeat."""
        return int(key_for(self.rng, f"repeat {repeat}")) >> 16  # few enough digits for a spreadsheet

    def trial(self, case: Case) -> dict[str, Any]:
        """Return the result of `_trial` for a `case`."""
        model = self.design.models[case.graph, case.model]
        method = self.design.methods[case.method]
        if isinstance(method, SavedSeeds):
            return self.saved_trial(case)
        if not isinstance(model, method.method.models):
            return _without_result(_status.UNSUITABLE, self.design.ks)
        return self.run(case, method.given, self.design.ks)

    def run(self, case: Case, method: tuple[Any, Any], ks: list[int]) -> dict[str, Any]:
        """Make a task of `_trial`, for a `method` with its options. A failure is not cached, so it is tried again."""
        arguments = (self.design.models[case.graph, case.model], *method, ks, self.runs, self.rng_of(case.repeat))
        if self.cache and not _can_be_cached(arguments):
            self.notes.add(
                f"{case.method} is computed anew each time, and not resumed: it, or its model, holds an object that "
                "is not plain data."
            )
        try:
            return self.task(_trial, *arguments, self.budget, keep=lambda result: not result["failed"])
        except Exception as error:
            if not (self.on and workers.is_death(error)):
                raise
            return _without_result(_status.failed("it ended its process, perhaps for lack of memory"), ks)

    def saved_trial(self, case: Case) -> dict[str, Any]:
        """Score the saved seeds for a `case`. What it took to choose them is not known."""
        ks = self.design.ks
        under_model = [self.design.saved[graph, *case[1:]] for graph in self.design.graphs]
        if not any(lists.has(k) for lists in under_model for k in ks):
            return _without_result(_status.UNSUITABLE, ks)
        lists = self.design.saved[case]
        result = _without_result(_status.failed("there are no saved seeds for this graph and k"), ks)
        if available := list(filter(lists.has, ks)):
            scored = self.run(case, (lists, {}), available)
            result["selection"] = {"seeds": scored["selection"].get("seeds", [])}
            for k, (spread, stderr, _, status, _) in scored["outcomes"].items():
                result["outcomes"][k] = (spread, stderr, math.nan, status, math.nan)
        return result

    def ceilings(self, names: tuple[str, str]) -> Array | None:
        """Return the ceilings for 1 to k seeds under the model of these `names`, if they fit in memory."""
        try:
            return self.task(ceiling_curve, self.design.models[names], self.design.ks[-1], self.rng)
        except InputError as error:
            self.notes.add(f"There is no ceiling for {names[1]} on {names[0]}: {error}.")
            return None

    def ranking_method(self, case: Case, trial: dict[str, Any]) -> tuple[Any, Any] | None:
        """Return the method of a `case` with its options, if its `trial` shows that it scores every node."""
        method = self.design.methods[case.method]
        if isinstance(method, SavedSeeds):
            lists = self.design.saved[case]
            return (lists, {}) if len(lists.scores) == self.design.graphs[case.graph].n_nodes else None
        has_scores = method.method.score or user_methods.SCORES in trial["selection"].get("info", {})
        return method.given if has_scores else None

    def taus(self, trials: dict[Case, dict[str, Any]], worlds: int) -> pd.DataFrame:
        """Return Kendall's τ for each method that scores nodes, as `seeding.judge_rankings` does, step by step."""

        def spreads(names: tuple[str, str]) -> list[pd.Series]:
            rngs = (self.rng, int(key_for(self.rng, "retest")))
            try:
                return [pd.Series(self.task(_own_spreads, self.design.models[names], worlds, rng)) for rng in rngs]
            except InputError as error:  # over the memory budget
                self.notes.add(f"There is no τ for {names[1]} on {names[0]}: {error}.")
                return []

        def tau(case: Case) -> tuple[Any, ...]:
            has_finished = trials[case]["selection"].get("seeds")
            if not has_finished or not own_spreads[case[:2]]:
                return (*case[:3], math.nan, math.nan)
            own, again = own_spreads[case[:2]]
            model = self.design.models[case.graph, case.model]
            scores = self.task(_scores, model, *methods[case], self.design.ks[-1], self.rng)
            return (*case[:3], own.corr(pd.Series(scores), method="kendall"), own.corr(again, method="kendall"))

        first = {case: self.ranking_method(case, trial) for case, trial in trials.items() if case.repeat == 0}
        methods = {case: method for case, method in first.items() if method}
        own_spreads = self.each("Each node's own spread", spreads, dict.fromkeys(case[:2] for case in methods))
        rows = self.each("Kendall's τ", tau, methods).values()
        return pd.DataFrame(list(rows), columns=["graph", "model", "method", "tau", "retest"])


def _workers(jobs: Any, executor: Any) -> workers.Workers | None:
    """Return the workers for these arguments of `study`. Without either, a notebook's runner may have chosen some."""
    if executor is not None:
        if jobs is not None:
            raise InputError("jobs and executor are both given; choose local processes or your own executor")
        return workers.behind(executor)
    if jobs is None:
        return dispatch.chosen_workers()
    if whole("jobs", jobs) == 1:
        return None
    processes = workers.Processes(int(jobs))
    if workers.is_death(processes.submit(int).exception()):
        raise InputError('the worker processes end at once; in a script, call study under if __name__ == "__main__":')
    return processes


def _tables(runner: _Runner, trials: dict[Case, dict[str, Any]], ceilings: dict[Any, Any]) -> list[pd.DataFrame]:
    """Return the `table` and the `selections` of a `Study`."""
    rows = []
    selections = []
    for case, trial in trials.items():
        curve = ceilings.get(case[:2])
        for k, outcome in trial["outcomes"].items():
            rows.append((*case[:3], k, case.repeat, *outcome, math.nan if curve is None else curve[k - 1]))
        found = trial["selection"]
        if found.get("seeds"):
            seeds = runner.design.graphs[case.graph].labels[found["seeds"]].tolist()
            remarks = (found.get("info", {}), found.get("note", ""), found.get("doubt", ""))
            selections.append((*case, runner.rng_of(case.repeat), seeds, *remarks))
    return [
        pd.DataFrame(rows, columns=["graph", "model", "method", "k", "repeat", *_MEASURES, "ceiling"]),
        pd.DataFrame(selections, columns=[*Case._fields, "rng", "seeds", "info", "note", "doubt"]),
    ]


def study(
    graphs: Any,
    models: Any,
    methods: Any,
    k: int | Iterable[int] = 50,
    repeats: int = 5,
    rng: Rng = 0,
    *,
    runs: int = 10_000,
    budget: float | None = None,
    ceiling: bool = True,
    kendall: bool | int = False,
    control: str | None = None,
    alpha: float = 0.05,
    jobs: int | None = None,
    executor: Executor | None = None,
    cache: bool = True,
) -> Study:
    """Run each method on each graph under each model, several times, and test which are better.

    Every finished run is kept on disk. So a study that was stopped goes on where it was, and adding a method runs only
    that method. A method that fails, runs out of time or does not suit a model keeps its rows, with that status.

    Parameters
    ----------
    graphs : mapping or list
        Each is a `Graph`, a name from `datasets.catalogue`, a file, or a dict of the `file` and options for
        `read_graph`. The keys of a mapping are their names, as for the next two.
    models : mapping or list
        Each is a function that makes a model of a graph, such as ``lambda g: rb.IC(g, "wc")``; "IC" or "LT", with
        1/in-degree; or a dict of the `kind` and its arguments. For SIR, `times_threshold` may replace `beta`, as in
        ``{"kind": "SIR", "times_threshold": 1.5, "gamma": 1}``.
    methods : mapping or list
        As for `compare`: a name, your function that returns seeds or scores, ``"file.py:function"``, or a pair of one
        of these and its options. Also a file of seeds; see `studies.read_seeds`.
    k : int or iterable of int
        The numbers of seeds. Unlike in `compare`, a single number stands for itself alone.
    repeats : int
        How often each method chooses its seeds anew. Each repeat is scored on worlds of its own.
    rng : int, numpy.random.Generator or None
        The same number gives the same seeds, spreads and tests, on any workers.
    runs : int
        Cascades per estimate, in each repeat.
    budget : float, optional
        Seconds that a method may take in one run. By default there is no limit.
    ceiling : bool
        Whether to work out a spread that no k seeds can exceed, with 99% confidence.
    kendall : bool or int
        Whether to judge the methods that score nodes by Kendall's τ too. A number gives the worlds from which each
        node's own spread is estimated; True takes 1,000.
    control : str, optional
        The name of your method. Only the pairs with it are then tested, which makes those tests more sensitive.
    alpha : float
        The level of the tests: the chance of a false finding that you accept.
    jobs : int, optional
        Local processes that share the runs. A script must then call `study` under ``if __name__ == "__main__":``.
    executor : Dask client or concurrent.futures.Executor, optional
        Runs the methods, in place of `jobs`.
    cache : bool
        False runs everything again, and keeps nothing. Use it after changing a data file that your function reads.

    Returns
    -------
    Study
        Its `table` has a row for each graph, model, method, k and repeat. `ranks`, `tests` and `pairs` have the
        statistics, `notes` says how to read them, and `save` writes a report with tables and figures to print.

    Examples
    --------
    >>> import ripplebook as rb
    >>> found = rb.study(["karate", "dolphins"], ["IC"], ["imm", "random"], k=3, repeats=2, runs=200)
    >>> len(found.table), found.ranks["IC"].to_dict()
    (8, {'imm': 1.0, 'random': 2.0})
    """
    settings: dict[str, Any] = {
        "repeats": whole("repeats", repeats),
        "rng": seed_of(rng),
        "runs": whole("runs", runs, 2),
        "budget": None if budget is None else number("budget", budget, 0, strict=True),
        "kendall": _KENDALL_WORLDS * kendall if isinstance(kendall, bool) else whole("kendall", kendall, 2),
        "control": control,
        "alpha": number("alpha", alpha, 0, 1, strict=True),
    }
    ceiling = flag("ceiling", ceiling)
    cache = flag("cache", cache)
    design = designs.checked(graphs, models, methods, k, settings["repeats"], control)
    on = _workers(jobs, executor)
    runner = _Runner(design, on, settings["runs"], settings["rng"], settings["budget"], cache)

    names = itertools.product(design.models, design.methods, range(settings["repeats"]))
    cases = [Case(graph, model, method, repeat) for (graph, model), method, repeat in names]
    trials = runner.each("Runs", runner.trial, cases)
    ceilings = runner.each("Ceilings", runner.ceilings, design.models) if ceiling else {}
    taus = runner.taus(trials, settings["kendall"]) if settings["kendall"] else None

    table, selections = _tables(runner, trials, ceilings)
    settings |= {"k": design.ks, **dispatch.conditions(on)}
    return Study(table, selections, taus, settings, design, sorted(runner.notes))
