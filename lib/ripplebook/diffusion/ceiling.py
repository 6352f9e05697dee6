"""A proven ceiling on the spread of any k seeds, and the share of it that given seeds reach.

Give each of N reverse-reachable sets a multiplier λ in [0, 1], and each node the sum g of the
multipliers of its sets. No k nodes cover more than Σ(1 − λ) plus the k largest g: this is the
Lagrangian dual of maximum coverage. Subgradient steps lower it, and the concentration bounds of
Tang, Tang, Xiao and Yuan (SIGMOD 2018) turn counts of sets into spreads.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import running
from ..errors import InputError, number, whole
from ..graph import Array
from ..kernels import ONE, kernel, u64
from ..randomness import Rng, key_for, seed_of
from . import rrsets
from .models import Model, require_model
from .rrsets import Lists

CONFIDENCE = 0.99
_AIM_COVERED = 200_000  # with this many sets covered, each side of the bound gives away 0.7%
_MOST_SETS, _MOST_ENTRIES = 4_000_000, 50_000_000
_PILOT_SETS = 4_000
_STEPS = 60
_UNIT = 1 << 20  # multipliers are integers out of this, so that the bound has no rounding error


@dataclass(frozen=True)
class Certificate:
    """With probability `confidence`, the seeds reach at least `lower` and no k seeds pass `ceiling`."""

    ratio: float
    lower: float
    ceiling: float
    confidence: float
    k: int
    sets: int


@kernel
def _count_hits(holding: Lists, top: Array, hits: Array) -> None:
    for node in top:
        for i in range(u64(holding.starts[node]), u64(holding.starts[node + 1])):
            hits[holding.items[i]] += 1


@kernel
def _squared_length(hits: Array, multiplier: Array) -> Any:
    """Return the subgradient's squared length, without the parts that point out of [0, 1]."""
    total = 0
    for j in range(len(hits)):
        slope = hits[j] - 1
        free = ((slope < 0) & (multiplier[j] < _UNIT)) | ((slope > 0) & (multiplier[j] > 0))
        total += slope * slope * free
    return total


@kernel
def _descend(sets: Lists, hits: Array, step: int, multiplier: Array, weight: Array) -> None:
    """Take one projected step, keep each node's `weight` the sum over its sets, and clear `hits`."""
    for j in range(u64(len(hits))):
        change = min(max(multiplier[j] - step * (hits[j] - 1), 0), _UNIT) - multiplier[j]
        hits[j] = 0
        if change:
            multiplier[j] += change
            for i in range(u64(sets.starts[j]), u64(sets.starts[j + ONE])):
                weight[sets.items[i]] += change


def coverage_bounds(sets: Lists, n: int, stations: Sequence[int]) -> Array:
    """Return, for k = 1 to the last of `stations`, a number of sets that no k nodes exceed.

    The multipliers are tuned for each station in turn, but every step bounds every k.
    """
    most, count = stations[-1], len(sets.starts) - 1
    holding = rrsets.invert(sets, n)
    picks, covered = rrsets.greedy_cover(sets, holding, most)
    multiplier, hits = np.full(count, _UNIT, np.int32), np.zeros(count, np.int32)
    weight = np.diff(holding.starts) * _UNIT
    best = np.full(most, count * _UNIT)

    def evaluate() -> tuple[Array, Array]:
        top = np.argpartition(-weight, most - 1)[:most]
        # Ties at the edge of the partition must not fall by chance: results would vary by machine.
        top = np.flatnonzero(weight >= weight[top].min())
        top = top[np.argsort(-weight[top], kind="stable")[:most]]
        bounds = count * _UNIT - multiplier.sum(dtype=np.int64) + np.cumsum(weight[top])
        np.minimum(best, bounds, out=best)
        return top, bounds

    evaluate()
    for k in stations:
        # Start at 1, ½ or 0 for the sets that greedy's k nodes cover never, once or more often.
        _count_hits(holding, np.array(picks[:k], np.int64), hits)
        hits[:] = multiplier - (2 - np.minimum(hits, 2)) * (_UNIT // 2) + 1
        _descend(sets, hits, 1, multiplier, weight)
        for _ in range(_STEPS):
            running.check()
            top, bounds = evaluate()
            if best[k - 1] <= covered[k - 1] * _UNIT * 1.001:
                break
            _count_hits(holding, top[:k], hits)
            # Polyak's step, aimed at greedy's coverage.
            step = (bounds[k - 1] - covered[k - 1] * _UNIT) // max(1, _squared_length(hits, multiplier))
            _descend(sets, hits, int(min(max(step, 1), _UNIT)), multiplier, weight)
    return best // _UNIT


def _sets_needed(model: Model, k: int, rng: int) -> int:
    """Choose the sample size from a pilot; the bounds need it fixed before their own sets are seen."""
    n = model.graph.n_nodes
    pilot = rrsets.sample(model, key_for(rng, "ceiling/pilot"), _PILOT_SETS)
    picks, _ = rrsets.greedy_cover(pilot, rrsets.invert(pilot, n), k)
    covered = rrsets.count_covered(model, key_for(rng, "ceiling/pilot score"), _PILOT_SETS, np.array(picks))
    affordable = _MOST_ENTRIES * _PILOT_SETS // len(pilot.items)
    return max(_PILOT_SETS, min(_AIM_COVERED * _PILOT_SETS // max(covered, 1), _MOST_SETS, affordable))


def _ceilings(model: Model, stations: Sequence[int], rng: int, a: float, count: int) -> Array:
    n = model.graph.n_nodes
    most = coverage_bounds(rrsets.sample(model, key_for(rng, "ceiling/upper"), count), n, stations)
    return np.asarray(np.minimum((np.sqrt(most + a / 2) + math.sqrt(a / 2)) ** 2 * n / count, n))


def ceiling_curve(model: Model, k: int, rng: Rng = 0) -> Array:
    """Return the ceilings for 1 to `k` seeds. Each holds with probability `CONFIDENCE` on its own."""
    seed = seed_of(rng)
    stations = sorted({round(x) for x in np.linspace(1, math.sqrt(k), 9) ** 2})
    a = math.log(2 / (1 - CONFIDENCE))
    return running.supervise(lambda: _ceilings(model, stations, seed, a, _sets_needed(model, k, seed)))


def certify(
    model: Model,
    seeds: Iterable[Hashable],
    rng: Rng = 0,
    *,
    confidence: float = CONFIDENCE,
    sets: int | None = None,
    threads: int | None = None,
) -> Certificate:
    """Prove what share of the best possible spread the seeds reach, however they were chosen.

    Parameters
    ----------
    model : IC or LT
    seeds : iterable of labels
        They are measured against the best set of as many distinct seeds.
    rng : int, numpy.random.Generator or None
    confidence : float
        The probability that both bounds hold.
    sets : int, optional
        Reverse-reachable sets per bound; more give a tighter ratio. By default enough to lose
        about 1.5% to sampling, within 4 million sets and about 500 MB.
    threads : int, optional

    Returns
    -------
    Certificate
        ``ratio = lower / ceiling``, both in nodes. The true share is at least `ratio`.

    Examples
    --------
    >>> import ripplebook as rb
    >>> star = rb.IC(rb.Graph.from_edges([("hub", leaf) for leaf in "abcd"]), 0.5)
    >>> rb.certify(star, ["hub"]).ratio > 0.98
    True
    """
    require_model(model)
    positions, seed, n = model.graph._positions(seeds), seed_of(rng), model.graph.n_nodes
    k = len(positions)
    if k == 0:
        raise InputError("seeds is empty; give at least one seed to certify")
    confidence = number("confidence", confidence, 0, 1, strict=True)
    a = math.log(2 / (1 - confidence))

    def work() -> Certificate:
        count = _sets_needed(model, k, seed) if sets is None else whole("sets", sets)
        ceiling = max(float(_ceilings(model, [k], seed, a, count)[-1]), float(k))
        c = rrsets.count_covered(model, key_for(seed, "ceiling/lower"), count, positions)
        root = max(math.sqrt(c + 2 * a / 9) - math.sqrt(a / 2), 0)
        lower = min(max((root**2 - a / 18) * n / count, float(k)), ceiling)  # seeds count themselves
        return Certificate(lower / ceiling, lower, ceiling, confidence, k, count)

    return running.supervise(work, threads)
