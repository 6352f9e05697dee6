"""One method's part in a comparison: run it, and score its seeds on worlds that it has not seen."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from .. import _status
from .._engine.streams import key_for
from .._engine.threads import Stopped
from ..diffusion import Model
from ..diffusion.simulation import Estimate, estimates
from . import user_methods
from .entrant import Entrant, Run


@dataclass(frozen=True)
class Terms:
    """What is the same for all methods of a comparison. Most fields are checked parameters of `compare`."""

    model: Model
    ks: list[int]  #: the numbers of seeds to score, in rising order
    runs: int
    rng: int
    threads: int | None
    budget: float | None
    watch_memory: bool = False  #: whether to measure `Outcome.peak_bytes`


@dataclass(frozen=True)
class Outcome:
    """How a method did for one number of seeds."""

    spread: float = math.nan
    stderr: float = math.nan
    seconds: float | None = math.nan
    peak_bytes: float = math.nan  #: of the whole run that chose these seeds, if memory was watched
    timed_out: bool = False
    failure: str | None = None  #: the error that the method raised, on one line

    @property
    def status(self) -> str:
        """The text for the table of `compare`."""
        if self.failure is not None:
            return _status.failed(self.failure)
        if self.timed_out:
            return _status.TIMED_OUT
        return _status.OK


@dataclass(frozen=True)
class Trial:
    """How a method did for each number of seeds."""

    outcomes: dict[int, Outcome]  #: by k
    #: The "seeds" and "info" of its largest run, the "interval" of their spread, and any "note", "doubt" or
    #: "certificate". Empty if its first run failed.
    selection: dict[str, Any]


def run_trial(entrant: Entrant, terms: Terms) -> Trial:
    """Run and score `entrant`. Once it fails or runs out of time, that is its outcome for every larger k too."""
    model = terms.model
    entrant.warm_up(model)  # a worker has to do so for itself
    budget = terms.budget
    if budget is None and entrant.method.from_file:
        budget = user_methods.BUDGET

    scored: dict[int, Outcome] = {}
    unscored = Outcome(seconds=budget, timed_out=True)
    selection: dict[str, Any] = {}
    # One run of a nested method serves every k. Any other needs a run for each.
    ks_by_run = [terms.ks] if entrant.method.nested else [[k] for k in terms.ks]
    most_seeds = 0
    while ks_by_run:
        ks = ks_by_run.pop(0)
        try:
            run = entrant.run(model, ks[-1], terms.rng, terms.threads or 1, budget, terms.watch_memory)
        except Stopped:  # the whole comparison was told to stop
            raise
        except (Exception, SystemExit) as error:
            unscored = Outcome(failure=user_methods.failure(error))
            break
        if not run.is_ordered and len(ks) > 1:  # only its result shows that a user's method is not nested
            ks_by_run = [[k] for k in ks[:-1]]
            ks = ks[-1:]
        found = _score(run, ks, terms)
        scored |= {k: Outcome(each.mean, each.stderr, run.times[k - 1], run.peak_bytes) for k, each in found.items()}
        if ks[-1] > most_seeds:
            most_seeds = ks[-1]
            selection = _selection(model, run, found)
        if ks[-1] not in scored:
            break
    return Trial({k: scored.get(k, unscored) for k in terms.ks}, selection)


def _selection(model: Model, run: Run, spreads: dict[int, Estimate]) -> dict[str, Any]:
    """Return what a user sees of a `run`, whose `spreads` are by k."""
    selection = {"seeds": model.graph.labels[run.positions].tolist(), "info": run.info}
    if run.note:
        selection["note"] = run.note
    if run.certificate:
        selection["certificate"] = asdict(run.certificate) | {"ceilings": list(run.certificate.ceilings)}
    if spreads:
        k = max(spreads)
        estimate = spreads[k]
        selection["interval"] = list(estimate.interval)
        if estimate.doubt:
            selection["doubt"] = f"at k = {k}, {estimate.doubt}"
    return selection


def _score(run: Run, ks: list[int], terms: Terms) -> dict[int, Estimate]:
    """Estimate the spread of the first k seeds of `run`, for each of the `ks` that it reached."""
    reached = [k for k in ks if k <= len(run.positions)]
    if not reached:
        return {}
    seeds = np.array(run.positions, np.uint32)
    spreads = estimates(terms.model, seeds, reached, terms.runs, key_for(terms.rng, "score"), terms.threads)
    return dict(zip(reached, spreads, strict=True))
