"""Who is reached, and when: cascades that are followed step by step, up to a deadline."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._checks import whole
from .._engine.arrays import Array
from .._engine.jit import kernel, stopped, u64
from .._engine.streams import Rng, key_for, subkey
from .._engine.threads import count_in_chunks, stop_signal, supervise
from .._intervals import Z_95
from ..errors import InputError
from . import forward
from .models import Model, require_model
from .simulation import Estimate

NO_DEADLINE = 1 << 40  # steps


class Goal(NamedTuple):
    """What counts: the `value` of the nodes that seeds reach by the `deadline`, and that `active` nodes do not."""

    value: Array  #: by node; 0 for an active one
    active: Array  #: positions
    deadline: int

    @classmethod
    def of_spread(cls, model: Model) -> Goal:
        """Return the goal of plain spread: each node counts 1, whenever it is reached."""
        return cls(np.broadcast_to(1.0, model.graph.n_nodes), np.empty(0, np.uint32), NO_DEADLINE)

    @property
    def is_spread(self) -> bool:
        """Whether this is the goal of plain spread."""
        return self.deadline == NO_DEADLINE and not len(self.active) and bool((self.value == 1).all())


def checked_deadline(model: Model, deadline: Any) -> int:
    """Return the number of steps that a user's `deadline` allows."""
    if deadline is None:
        return NO_DEADLINE
    if not model._arcs_take_one_step:
        raise InputError(f"under {model.kind} an arc may take many steps, so there can be no deadline; leave it out")
    return min(whole("deadline", deadline, 0), NO_DEADLINE)


class _Start(NamedTuple):
    """How each cascade runs."""

    seeds: Array
    deadline: int
    value: Array  #: by node


class _Tally(NamedTuple):
    """What some cascades showed. The sums by step are of the change from the step before."""

    sizes: Array  #: by cascade, the nodes reached
    values: Array  #: by cascade, their value
    by_node: Array  #: the cascades that reached it
    by_step: Array  #: the sum of the cascades' sizes
    squares_by_step: Array  #: and of their squares


@kernel
def _follow(
    net: forward.Net, key: Any, first: int, start: _Start, tally: _Tally, space: forward.CascadeSpace, signal: Array
) -> int:
    """Enter the cascades of the worlds from number `first` on in the `tally`. Return the most steps that one took."""
    active = space.active
    queue = space.queue
    most_steps = 0
    for run in range(len(tally.sizes)):
        if stopped(signal):
            break
        world = subkey(key, u64(first + run))
        size = u64(0)
        for seed in start.seeds:
            queue[size] = seed
            size += u64(active[seed] == 0)
            active[seed] = 1

        done = u64(0)
        step = 0
        while done < size:
            tally.by_step[step] += size - done
            tally.squares_by_step[step] += size * size - done * done
            most_steps = max(most_steps, step)
            if step == start.deadline:
                break
            size_before = size
            size = forward.take_step(net, world, active, queue, done, size)
            done = size_before
            step += 1

        value = 0.0
        for at in range(size):
            node = queue[at]
            active[node] = 0
            tally.by_node[node] += 1
            value += start.value[node]
        tally.sizes[run] = size
        tally.values[run] = value
    return most_steps


def follow(model: Model, seeds: Array, goal: Goal, runs: int, key: np.uint64) -> _Tally:
    """Run so many cascades from the `seeds` and the active nodes of the `goal`, in the worlds of the stream `key`."""
    net = model._forward
    n = model.graph.n_nodes
    start = _Start(np.concatenate([seeds, goal.active]).astype(np.uint32), goal.deadline, np.array(goal.value))
    sizes = np.empty(runs, np.int64)
    values = np.empty(runs)
    chunks: list[Array] = []

    def work(first: int, last: int, by_node: Array, space: forward.CascadeSpace) -> None:
        sums, squares = np.zeros((2, n + 1), np.uint64)
        tally = _Tally(sizes[first:last], values[first:last], by_node, sums, squares)
        steps = _follow(net, key, first, start, tally, space, stop_signal()) + 1
        chunks.append(np.array([sums[:steps], squares[:steps]], object))  # Python's integers add up exactly

    squares_fit_63_bits = (1 << 62) // n**2
    by_node = count_in_chunks(work, runs, n, lambda: forward.scratch(net), min(1 << 16, squares_fit_63_bits))
    by_step = np.zeros((2, max(chunk.shape[1] for chunk in chunks)), object)
    for chunk in chunks:
        by_step[:, : chunk.shape[1]] += chunk
    return _Tally(sizes, values, by_node, *by_step)


def added_values(model: Model, seeds: Array, goal: Goal, runs: int, key: np.uint64) -> Array:
    """Return, for so many worlds, the value that the `seeds` add to what the active nodes reach alone."""
    together = follow(model, seeds, goal, runs, key).values
    if not len(goal.active):
        return together
    alone = follow(model, seeds[:0], goal, runs, key).values
    added = together - alone
    return np.where(added > 1e-12 * together, added, 0.0)  # the same values, summed in another order, may differ


def mean_of(outcomes: Array) -> Estimate:
    """Return the mean of some cascades' `outcomes`, none of which is negative."""
    mean = float(outcomes.mean())
    stderr = float(outcomes.std(ddof=1)) / math.sqrt(len(outcomes)) if len(outcomes) > 1 else math.nan
    return Estimate(mean, stderr, len(outcomes), (max(mean - Z_95 * stderr, 0.0), mean + Z_95 * stderr))


@dataclass(frozen=True, eq=False)
class Reach:
    """Whom some seeds reach, and when.

    Attributes
    ----------
    spread : Estimate
        The mean number of nodes reached, seeds included.
    by_node, by_node_stderr : pandas.Series
        Each node's chance of being reached, by label, and its standard error.
    by_step, by_step_stderr : pandas.Series
        The mean number of nodes reached so far after each step, and its standard error. The seeds are step 0.
    sizes : numpy.ndarray
        The number of nodes that each cascade reached.
    """

    spread: Estimate
    by_node: pd.Series
    by_node_stderr: pd.Series
    by_step: pd.Series
    by_step_stderr: pd.Series
    sizes: Array

    def __repr__(self) -> str:
        return f"<Reach: {self.spread} of {len(self.by_node):,} nodes, in up to {len(self.by_step) - 1} steps>"


def reach(
    model: Model,
    seeds: Iterable[Hashable],
    runs: int = 10_000,
    deadline: int | None = None,
    rng: Rng = 0,
    *,
    threads: int | None = None,
) -> Reach:
    """Estimate each node's chance of being reached, the reach step by step, and how much it varies.

    Parameters
    ----------
    model : Model
        Such as `IC` or `LT`. Under `SIR` a step is a generation of infections, and not a unit of time.
    seeds : iterable of labels
        A repeated seed counts once.
    runs : int
        The number of cascades.
    deadline : int, optional
        Count only nodes that are reached within so many steps, the seeds being step 0.
    rng : int, numpy.random.Generator or None
        The same `rng` gives the same cascades as `spread`.
    threads : int, optional
        All cores by default. The result does not depend on it.

    Returns
    -------
    Reach
        Its `by_node` has the chances, `by_step` the running total, and `sizes` the size of each cascade.

    Examples
    --------
    >>> import ripplebook as rb
    >>> path = rb.IC(rb.Graph.from_edges([("a", "b"), ("b", "c")]), 0.5)
    >>> found = rb.reach(path, ["a"])
    >>> found.by_node.round(1).to_dict()["b"], found.by_step.round(1).tolist()[:2]
    (0.5, [1.0, 1.5])
    >>> rb.reach(path, ["a"], deadline=1).by_node.to_dict()["c"]
    0.0
    """
    require_model(model)
    positions = model.graph._positions(seeds)
    runs = whole("runs", runs)
    goal = Goal.of_spread(model)._replace(deadline=checked_deadline(model, deadline))
    key = key_for(rng, "score")
    tally = supervise(lambda: follow(model, positions, goal, runs, key), threads)

    def mean_and_error(totals: Array, squares: Array, index: pd.Index, name: str) -> tuple[pd.Series, pd.Series]:
        variances = np.asarray(runs * squares - totals * totals, float) / (runs * (runs - 1) or math.nan)
        means = pd.Series(totals / runs, index, float, name)
        return means, pd.Series(np.sqrt(variances / runs), index, name="stderr")

    by_node = mean_and_error(tally.by_node, tally.by_node, model.graph.labels.rename("node"), "chance")
    steps = pd.RangeIndex(len(tally.by_step), name="step")
    by_step = mean_and_error(tally.by_step.cumsum(), tally.squares_by_step.cumsum(), steps, "reached")
    return Reach(mean_of(tally.sizes), *by_node, *by_step, tally.sizes)
