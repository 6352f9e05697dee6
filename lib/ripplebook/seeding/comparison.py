"""`compare`: several methods, scored on the same fresh worlds."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor, Future
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .. import _status, workers
from .._checks import flag, free_name, generator_of, number, whole
from .._engine.streams import Rng, seed_of
from .._engine.threads import supervise
from ..diffusion.ceiling import CONFIDENCE, ceiling_curve
from ..diffusion.models import Model, require_model
from ..errors import InputError, warn
from .entrant import Entrant, resolve
from .selection import checked_k
from .trial import Terms, Trial, run_trial

COLUMNS = ["method", "k", "spread", "stderr", "seconds", "status"]
_RANDOM_DRAWS = 100


def compare(
    model: Model,
    methods: Any,
    k: int | Iterable[int] = 50,
    rng: Rng = 0,
    *,
    runs: int = 10_000,
    budget: float | None = None,
    ceiling: bool = True,
    threads: int | None = None,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """Choose seeds by each method, and score them all on the same fresh worlds.

    Parameters
    ----------
    model : Model
        Such as `IC` or `LT`.
    methods : list or mapping
        Each is a name, your function as for `select`, ``"file.py:function"``, or a pair of one
        of these and a dict of options. The keys of a mapping label the rows.
    k : int or iterable of int
        The numbers of seeds to score. A single number gives rows for 1 to k seeds.
    rng : int, numpy.random.Generator or None
        The same number gives the same seeds and spreads.
    runs : int
        Cascades per estimate.
    budget : float, optional
        Seconds that a method may take. It keeps the rows that it reached in time. By default only
        a method from a file is limited, to 60 seconds.
    ceiling : bool
        Add a column that no k seeds can exceed, with 99% confidence at each k; see `certify`.
    threads : int, optional
        By default selection runs on one thread, so that the times compare, and scoring on all.
    executor : concurrent.futures.Executor or Dask client, optional
        Runs the methods side by side. Only the times differ from a run without it.

    Returns
    -------
    pandas.DataFrame
        One row per method and k: `method`, `k`, `spread`, `stderr`, `seconds` until that seed
        was chosen, `status` ("ok", "timed out" or "failed: ...") and `ceiling`.
        ``attrs["selections"]`` has each method's `seeds`, its work counts as `info`, the `interval` of their
        spread as `spread` gives it, and any `note`, `doubt` or `certificate`.
        `stderr` is the error of scoring those seeds. It leaves out the luck of choosing them, which for "random"
        is far larger; `random_mean` counts that too.

    Warns
    -----
    InputWarning
        As `spread` does, for each method's largest k.

    Examples
    --------
    >>> import ripplebook as rb
    >>> table = rb.compare(rb.IC(rb.datasets.load("karate"), "wc"), ["degree", "mati"], k=3)
    >>> len(table), bool((table.spread < table.ceiling).all())
    (6, True)
    """
    require_model(model)
    terms = Terms(
        model,
        ks=_checked_ks(model, k),
        runs=whole("runs", runs),
        rng=seed_of(rng),
        budget=None if budget is None else number("budget", budget, 0, strict=True),
        threads=None if threads is None else whole("threads", threads),
    )
    ceiling = flag("ceiling", ceiling)

    # Whatever can be refused is refused before any long work.
    entrants = _entrants(methods)
    for entrant in entrants.values():
        entrant.method.check_model(model)
    for entrant in entrants.values():
        entrant.warm_up(model)

    # The ceiling comes first, so that no finished trial is lost if it is over the memory budget.
    curve = None
    if ceiling:
        curve = supervise(lambda: ceiling_curve(model, terms.ks[-1], terms.rng), terms.threads)

    trials = _run_trials(entrants, terms, executor)
    for label, trial in trials.items():
        if "doubt" in trial.selection:
            warn(f"{label}: {trial.selection['doubt']}")
    table = _table(trials, terms)
    return table if curve is None else add_ceiling(table, curve)


def random_mean(model: Model, k: int | list[int], runs: int, rng: Rng) -> pd.DataFrame:
    """Score random seeds, averaged over 100 draws. A single draw says little, since it may hold a hub by luck.

    Parameters
    ----------
    model : Model
        Such as `IC` or `LT`.
    k : int or list of int
        The numbers of seeds to score. A single number gives rows for 1 to k seeds.
    runs : int
        Cascades in all. Each draw is scored on a hundredth of them, rounded up.
    rng : int, numpy.random.Generator or None
        The same number gives the same spreads.

    Returns
    -------
    pandas.DataFrame
        Rows like those of `compare` for the method "random", without a ceiling. `stderr` is that of the mean
        over the draws.

    Examples
    --------
    >>> import ripplebook as rb
    >>> cycle = rb.IC(rb.Graph.from_edges([(0, 1), (1, 2), (2, 0)]), 1)
    >>> rb.seeding.random_mean(cycle, 1, runs=100, rng=0)[["method", "k", "spread", "stderr"]]
       method  k  spread  stderr
    0  random  1     3.0     0.0
    """
    runs_per_draw = math.ceil(whole("runs", runs) / _RANDOM_DRAWS)
    generator = generator_of(rng)
    require_model(model)
    ks = _checked_ks(model, k)
    draws = []
    for _ in range(_RANDOM_DRAWS):
        terms = Terms(model, ks, runs_per_draw, seed_of(generator), threads=None, budget=None)
        draws.append(_table({"random": run_trial(resolve("random", {}), terms)}, terms))
    by_k = pd.concat(draws).groupby("k")
    means = by_k.agg(spread=("spread", "mean"), stderr=("spread", "sem"), seconds=("seconds", "mean"))
    return means.reset_index().assign(method="random", status=_status.OK)[COLUMNS]


def add_ceiling(table: pd.DataFrame, curve: Any) -> pd.DataFrame:
    """Return `table` with the `ceiling` column, given the `curve` of ceilings for 1, 2, ... seeds."""
    table = table.assign(ceiling=np.asarray(curve)[table["k"] - 1])
    table.attrs["confidence"] = CONFIDENCE
    return table


def _checked_ks(model: Model, k: int | Iterable[int]) -> list[int]:
    """Return the numbers of seeds that `k` stands for, in rising order."""
    if isinstance(k, str) or not isinstance(k, Iterable):
        return list(range(1, checked_k(model, k) + 1))
    ks = sorted({checked_k(model, each) for each in k})
    if not ks:
        raise InputError("k is empty; give a number of seeds, or several")
    return ks


def labelled(methods: Any) -> dict[str, Any]:
    """Return each of the `methods` of `compare` as the user wrote it, by the label of its rows."""
    specs = [spec for _, spec in labelled_specs(methods)]
    return dict(zip(_entrants(methods), specs, strict=True))


def _entrants(methods: Any) -> dict[str, Entrant]:
    """Resolve the `methods` of `compare`. Return them by the labels of their rows."""
    entrants: dict[str, Entrant] = {}
    for given_label, spec in labelled_specs(methods):
        entrant = resolve(*with_options(spec))
        wanted = default_label(entrant) if given_label is None else str(given_label)
        entrants[free_name(wanted, entrants)] = entrant
    if not entrants:
        raise InputError("methods is empty; give at least one name from rb.methods(), or a function")
    return entrants


def labelled_specs(methods: Any) -> list[tuple[Any, Any]]:
    """Return each of the `methods` as the user wrote it, after its label or None."""
    if isinstance(methods, Mapping):
        return list(methods.items())
    is_single = isinstance(methods, str) or not isinstance(methods, Iterable) or _has_options(methods)
    if is_single:
        return [(None, methods)]
    return [(None, spec) for spec in methods]


def _has_options(spec: Any) -> bool:
    """Return whether `spec` is a pair of a method and a dict of options."""
    return isinstance(spec, tuple | list) and len(spec) == 2 and isinstance(spec[1], Mapping)


def with_options(spec: Any) -> tuple[Any, Any]:
    """Return the method and the options in a `spec`, which is such a pair or a method alone."""
    return tuple(spec) if _has_options(spec) else (spec, {})


def default_label(entrant: Entrant) -> str:
    """Return a label such as ``imm`` or ``imm (epsilon=0.3)``."""
    if not entrant.options:
        return entrant.method.name
    settings = ", ".join(f"{name}={value}" for name, value in entrant.options.items())
    return f"{entrant.method.name} ({settings})"


def _run_trials(entrants: dict[str, Entrant], terms: Terms, executor: Executor | None) -> dict[str, Trial]:
    """Return each entrant's trial by its label. With an `executor`, the trials run there."""
    # A method from a file stays here, since a worker may not see that file.
    portable = {label: entrant for label, entrant in entrants.items() if not entrant.method.from_file}
    futures: dict[str, Future[Trial]] = {}
    try:
        if executor is not None and portable:
            pool = workers.behind(executor)
            for label, entrant in portable.items():
                futures[label] = pool.submit(partial(run_trial, entrant, terms))
        return {
            label: futures[label].result() if label in futures else run_trial(entrant, terms)
            for label, entrant in entrants.items()
        }
    finally:
        for future in futures.values():  # after an error or Ctrl-C, some have not started
            future.cancel()


def _table(trials: dict[str, Trial], terms: Terms) -> pd.DataFrame:
    """Return the table of `compare` for these `trials`, without the ceiling."""
    rows = []
    for label, trial in trials.items():
        for k, outcome in trial.outcomes.items():
            rows.append((label, k, outcome.spread, outcome.stderr, outcome.seconds, outcome.status))
    table = pd.DataFrame(rows, columns=COLUMNS)
    table.attrs = {
        "model": terms.model.kind,
        "rule": terms.model.rule,
        "rng": terms.rng,
        "runs": terms.runs,
        "selections": {label: trial.selection for label, trial in trials.items()},
    }
    return table
