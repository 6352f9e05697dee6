"""Monte Carlo spread, and the single worlds and cascades that it averages."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from .._checks import of_type, whole
from .._engine.arrays import Array
from .._engine.bits import bit_rows
from .._engine.jit import ONE, u64
from .._engine.streams import Rng, key_for, subkey
from .._engine.threads import in_chunks, stop_signal, supervise
from .._intervals import Z_95
from ..errors import InputError, warn
from . import forward, rare, worlds
from .models import Model, require_model

T = TypeVar("T")


@dataclass(frozen=True)
class Estimate:
    """A mean over cascades.

    Attributes
    ----------
    mean : float
        In nodes. ``float(estimate)`` gives it too.
    stderr : float
        The standard error of the mean; NaN after a single run.
    runs : int
        The number of cascades.
    interval : (float, float)
        The 95% interval, kept between the number of seeds and that of nodes.
    doubt : str
        Why rare large cascades make the estimate less sure than `stderr` says; usually empty.
    """

    mean: float
    stderr: float
    runs: int
    interval: tuple[float, float] = field(default=(math.nan, math.nan), repr=False, compare=False)
    doubt: str = field(default="", repr=False, compare=False)

    def __float__(self) -> float:
        return self.mean

    def __str__(self) -> str:
        return f"{self.mean:.2f} ± {self.stderr:.2f}"


def spread(
    model: Model, seeds: Iterable[Hashable], runs: int = 10_000, rng: Rng = 0, threads: int | None = None
) -> Estimate:
    """Estimate how many nodes the seeds activate, themselves included.

    This is σ(S) of Kempe, Kleinberg and Tardos (2003), as the mean size of a cascade over random worlds.

    Parameters
    ----------
    model : Model
        Such as `IC`, `LT` or `SIR`.
    seeds : iterable of labels
        A repeated seed counts once.
    runs : int
        The number of cascades.
    rng : int, numpy.random.Generator or None
        The same `rng` gives the same worlds for any seeds, and none that `select` uses.
    threads : int, optional
        All cores by default. The result does not depend on it.

    Returns
    -------
    Estimate
        The `mean` and its `stderr`, in nodes.

    Warns
    -----
    InputWarning
        If a few large cascades carry the mean or, under IC, LT and SIR, if the graph shows that the runs missed some.

    Examples
    --------
    >>> import ripplebook as rb
    >>> model = rb.IC(rb.Graph.from_edges([("a", "b"), ("b", "c")]), 0.5)
    >>> estimate = rb.spread(model, ["a"])
    >>> abs(estimate.mean - 1.75) < 4 * estimate.stderr
    True
    """
    require_model(model)
    positions = model.graph._positions(seeds)
    runs = whole("runs", runs)
    (estimate,) = estimates(model, positions, [len(positions)], runs, key_for(rng, "score"), threads)
    if estimate.doubt:
        warn(estimate.doubt)
    return estimate


def estimates(
    model: Model, seeds: Array, prefixes: Sequence[int], runs: int, key: np.uint64, threads: int | None = None
) -> list[Estimate]:
    """Estimate the spread of each of the ascending `prefixes` of `seeds`, which are positions, on the stream `key`.

    Only the last prefix is examined for rare cascades.
    """

    def moments(sizes: Array) -> Array:
        # Python's integers add up exactly, so the chunks leave no trace in the result.
        return np.array([sizes.sum(axis=0), (sizes * sizes).sum(axis=0), sizes.max(axis=0)], object)

    by_chunk = supervise(lambda: over_worlds(model, seeds, prefixes, runs, key, moments), threads)
    totals, squares, _ = np.sum(by_chunk, axis=0)
    largest = max(int(maxima[-1]) for _, _, maxima in by_chunk)

    found = []
    for count, total, square in zip(prefixes, totals, squares, strict=True):
        mean = total / runs
        stderr = _standard_error(total, square, runs)
        doubt = rare.doubt(model, seeds[:count], mean, stderr, runs, largest) if count == prefixes[-1] else None
        words, margin = doubt or ("", 0.0)
        low, high = np.clip([mean - Z_95 * stderr, mean + Z_95 * stderr + margin], count, model.graph.n_nodes).tolist()
        found.append(Estimate(mean, stderr, runs, (low, high), words))
    return found


def _standard_error(total: int, square: int, runs: int) -> float:
    """Return the standard error of the mean of `runs` sizes, from their `total` and the sum of their squares."""
    if runs == 1:
        return math.nan
    return math.sqrt((runs * square - total * total) / (runs - 1)) / runs


def over_worlds(
    model: Model, seeds: Array, prefixes: Sequence[int], runs: int, key: np.uint64, keep: Callable[[Array], T]
) -> list[T]:
    """Simulate in chunks; return what `keep` makes of each chunk's sizes, a row per world and a column per prefix."""
    net = model._forward
    ends = np.array(prefixes, np.int64)

    def work(start: int, stop: int, space: forward.CascadeSpace) -> T:
        sizes = np.empty((stop - start, len(ends)), np.int64)
        forward.simulate(net, key, start, seeds, ends, sizes, space, stop_signal())
        return keep(sizes)

    fits_memory = (1 << 18) // len(ends)
    squares_fit_63_bits = (1 << 62) // model.graph.n_nodes**2
    return in_chunks(work, runs, lambda: forward.scratch(net), min(fits_memory, squares_fit_63_bits))


def cascade_sizes(
    model: Model,
    seeds: Iterable[Hashable],
    runs: int = 10_000,
    *,
    rng: Rng = 0,
    prefixes: Sequence[int] | None = None,
) -> Array:
    """Return the size of every cascade that `spread` averages.

    Parameters
    ----------
    model : Model
        Such as `IC`, `LT` or `SIR`.
    seeds : iterable of labels
        A repeated seed counts once.
    runs : int
        The number of cascades.
    rng : int, numpy.random.Generator or None
        As for `spread`. Row i is the same world for any seeds, so differences between seed sets can be paired.
    prefixes : sequence of int, optional
        Ascending numbers of seeds. Each gets a column, with the cascades of that many first seeds.

    Returns
    -------
    numpy.ndarray
        The nodes reached, seeds included: one number for each run, or with `prefixes` one row.

    Examples
    --------
    >>> import ripplebook as rb
    >>> path = rb.IC(rb.Graph.from_edges([("a", "b"), ("b", "c")]), 1.0)
    >>> cascade_sizes(path, ["b", "a"], runs=2, prefixes=[1, 2]).tolist()
    [[2, 3], [2, 3]]
    """
    require_model(model)
    positions = model.graph._positions(seeds)
    ends = [len(positions)]
    if prefixes is not None:
        ends = [whole("prefixes", end, 0) for end in of_type("prefixes", prefixes, Iterable, "a list of numbers")]
    if not ends or ends != sorted(ends) or not 0 <= ends[0] <= ends[-1] <= len(positions):
        raise InputError(f"prefixes={ends}; give ascending numbers from 0 to the {len(positions)} seeds")
    by_chunk = over_worlds(model, positions, ends, whole("runs", runs), key_for(rng, "score"), lambda sizes: sizes)
    sizes = np.concatenate(by_chunk)
    return sizes[:, 0] if prefixes is None else sizes


def _scoring_world(rng: Rng, run: int) -> np.uint64:
    """Return the key of world number `run` of `spread`."""
    return np.uint64(subkey(key_for(rng, "score"), np.uint64(whole("run", run, 0))))


def live_arcs(model: Model, rng: Rng = 0, *, run: int = 0) -> pd.DataFrame:
    """Return one world: the arcs that are live in it. A cascade is all that the seeds reach over them.

    Parameters
    ----------
    model : Model
        Such as `IC`, `LT` or `SIR`.
    rng : int, numpy.random.Generator or None
        As for `spread`.
    run : int
        Which of the worlds of `spread`, counted from 0.

    Returns
    -------
    pandas.DataFrame
        One row per live arc: `source` and `target`.

    Examples
    --------
    >>> import ripplebook as rb
    >>> live_arcs(rb.IC(rb.Graph.from_edges([("a", "b", 1), ("b", "c", 0)]), "weight"))
      source target
    0      a      b
    """
    require_model(model)
    n = model.graph.n_nodes
    live = worlds.scratch(model._forward)
    nobody = bit_rows(1, n)
    worlds.lay_out(model._forward, _scoring_world(rng, run), nobody, 0, live)
    starts = live.indptr[: n + 1]
    labels = model.graph.labels
    return pd.DataFrame({"source": labels.repeat(np.diff(starts)), "target": labels[live.heads[starts[0] : starts[n]]]})


def cascade(model: Model, seeds: Iterable[Hashable], rng: Rng = 0, *, run: int = 0) -> pd.DataFrame:
    """Return one cascade, step by step.

    Parameters
    ----------
    model : Model
        Such as `IC`, `LT` or `SIR`.
    seeds : iterable of labels
        The nodes that are active at step 0.
    rng : int, numpy.random.Generator or None
        As for `spread`.
    run : int
        Which of the cascades of `spread`, counted from 0.

    Returns
    -------
    pandas.DataFrame
        For each node reached, its `step` and the `parent` that activated it; a seed has none. Of several that succeeded
        in one step, the parent is the lowest label. Under LT it is the one in-neighbour that the node listens to.
        Under SIR it may have tried for several steps.

    Examples
    --------
    >>> import ripplebook as rb
    >>> rb.cascade(rb.IC(rb.Graph.from_edges([("a", "b")]), 1.0), ["a"]).to_dict("index")
    {'a': {'step': 0, 'parent': None}, 'b': {'step': 1, 'parent': 'a'}}
    """
    require_model(model)
    arrivals = [(0, seed, seed) for seed in sorted(model.graph._positions(seeds).tolist())]  # step, node and parent
    world = _scoring_world(rng, run)
    queue = forward.scratch(model._forward).queue
    labels = model.graph.labels.tolist()

    def live_heads(tail: int) -> list[int]:
        queue[0] = tail
        end = forward.toss(model._forward, world, queue, first=u64(0), last=ONE, end=ONE)
        return queue[1:end].tolist()

    # Take the arrivals in the order of time. The first at a node activates it.
    step_of: dict[int, int] = {}
    parent_of: dict[int, Any] = {}
    while arrivals:
        step, node, parent = heapq.heappop(arrivals)
        if node in step_of:
            continue
        step_of[node] = step
        parent_of[node] = labels[parent] if step else None
        heads = live_heads(node)
        for head, delay in zip(heads, model._delays(world, node, heads), strict=True):
            if head not in step_of:
                heapq.heappush(arrivals, (step + delay, head, node))

    index = model.graph.labels[list(step_of)].rename("node")
    steps = pd.Series(list(step_of.values()), index, np.int64)
    parents = pd.Series([parent_of[node] for node in step_of], index, object)
    return pd.DataFrame({"step": steps, "parent": parents})
