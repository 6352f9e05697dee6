"""OPIM-C (Tang, Tang, Xiao and Yuan 2018): double the reverse-reachable sets until they prove IMM's guarantee.

One sample chooses the seeds and bounds the best spread from above. A second one bounds the seeds' spread from below.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import islice

import numpy as np

from ..._checks import number
from ..._engine.ragged import Lists, invert
from ..._engine.streams import key_for
from ...diffusion import Model, rrsets
from ..registry import Info, method
from .imm import GREEDY_RATIO, log_choices

_REMEDY = "choose the method 'certified', which stores far less; or raise epsilon, or lower k"


@method("opim-c", "Tang, Tang, Xiao and Yuan 2018")
def opim_c(
    model: Model, k: int, key: np.uint64, info: Info, *, epsilon: float = 0.1, delta: float | None = None
) -> Iterable[int]:
    """Reach 1 − 1/e − `epsilon` of the best spread of k seeds, with probability 1 − `delta`.

    The upper bound is the least over all rounds of greedy, which is the default of the authors' program.
    ``info["sets"]`` counts the sets of both samples, and ``info["proved"]`` is the share of the best that they show.

    Parameters
    ----------
    epsilon : float
        Between 0 and 1. It stops as soon as the guarantee holds, so its seeds are usually poorer than those of
        ``imm`` at the same `epsilon`.
    delta : float, optional
        Between 0 and 1. By default 1 / the number of nodes.

    Examples
    --------
    >>> import ripplebook as rb
    >>> model = rb.IC(rb.Graph.from_edges([("a", "b"), ("a", "c"), ("x", "y")]), 0.5)
    >>> rb.select(model, 2, "opim-c", epsilon=0.01).seeds
    ['a', 'x']
    """
    n = model.graph.n_nodes
    epsilon = number("epsilon", epsilon, 0, 1, strict=True)
    delta = 1 / n if delta is None else number("delta", delta, 0, 1, strict=True)

    # The last try has enough sets for the guarantee, even if the best seeds reach only themselves.
    log_odds = math.log(6 / delta)
    first_sets = (
        2 * (GREEDY_RATIO * math.sqrt(log_odds) + math.sqrt(GREEDY_RATIO * (log_choices(n, k) + log_odds))) ** 2
    )
    tries = 1 + math.ceil(math.log2(n / k / epsilon**2))
    a = math.log(3 * tries / delta)  # each bound of each try fails with the chance exp(−a)

    choosing = None
    checking = None
    for doublings in range(tries):
        count = math.ceil(first_sets) * 2**doublings
        choosing = rrsets.sample(model, key, count, choosing, _REMEDY)
        checking = rrsets.sample(model, key_for(int(key), "check"), count, checking, _REMEDY)
        seeds, most_covered = _seeds_and_limit(choosing, n, k)
        covered = np.logical_or.reduceat(np.isin(checking.items, seeds), checking.starts[:-1]).sum()
        lower = (math.sqrt(covered + 2 * a / 9) - math.sqrt(a / 2)) ** 2 - a / 18
        upper = (math.sqrt(most_covered + a / 2) + math.sqrt(a / 2)) ** 2
        info["sets"] = 2 * count
        info["proved"] = lower / upper
        if lower / upper >= GREEDY_RATIO - epsilon:
            break
    return seeds


def _seeds_and_limit(sets: Lists, n: int, k: int) -> tuple[list[int], int]:
    """Return greedy's `k` seeds among `n` nodes, and a number of the `sets` that no k nodes cover more of.

    At any point of greedy, k nodes cover at most what the seeds so far do, plus the k largest gains.
    """
    picks = []
    limits = []
    covered = 0
    for pick, gains in islice(rrsets.greedy_rounds(sets, invert(sets, n)), k + 1):
        largest = np.sort(gains[gains > 0])[-k:]
        limits.append(covered + int(largest.sum()))
        picks.append(pick)
        covered += int(gains[pick])
    return picks[:k], min(limits)
