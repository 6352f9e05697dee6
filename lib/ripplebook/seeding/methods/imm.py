"""IMM (Tang, Shi and Xiao 2015): greedy coverage of enough reverse-reachable sets for a guarantee.

A reverse-reachable set holds the nodes that reach one random node in one random world. The share of such sets that
hold a seed, times the number of nodes n, estimates the seeds' spread. So good seeds are those that cover many sets.
How many sets are needed depends on the best possible spread, which IMM first bounds from below.
"""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from ..._checks import number, whole
from ..._engine import memory
from ..._engine.ragged import invert
from ..._engine.streams import key_for
from ...diffusion import Model, rrsets
from ..registry import Info, method

# If the sets do not fit in memory:
_REMEDY = "choose the method 'certified', which stores far less; or raise epsilon, or lower sets"
_PILOT_SETS = 1000
GREEDY_RATIO = 1 - 1 / math.e


@method("imm", "Tang, Shi and Xiao 2015")
def imm(
    model: Model, k: int, key: np.uint64, info: Info, *, epsilon: float = 0.1, sets: int | None = None
) -> Iterable[int]:
    """Reach 1 − 1/e − `epsilon` of the best spread of k seeds, with probability 1 − 1/n (the paper's Algorithm 3).

    The final sets are drawn afresh, which the proof needs (Chen 2018, arXiv:1808.09363).
    ``info["trial sets"]`` and ``info["sets"]`` count the sets of the two phases.

    Parameters
    ----------
    epsilon : float
        Between 0 and 1. Halving it takes about four times as many sets.
    sets : int, optional
        Draw this many sets, in place of the number that the guarantee needs.

    Examples
    --------
    >>> import ripplebook as rb
    >>> model = rb.IC(rb.Graph.from_edges([("a", "b"), ("a", "c"), ("x", "y")]), 0.5)
    >>> rb.select(model, 2, "imm").seeds
    ['a', 'x']
    """
    epsilon = number("epsilon", epsilon, 0, 1, strict=True)
    if sets is None:
        sets = _sets_for_guarantee(model, k, key_for(int(key), "trial"), epsilon, info)
    sets = whole("sets", sets)
    info["sets"] = sets
    sample = rrsets.sample(model, key, sets, remedy=_REMEDY)
    seeds, _ = rrsets.greedy_cover(sample, invert(sample, model.graph.n_nodes), k)
    return seeds


def log_choices(n: int, k: int) -> float:
    """Return ln C(n, k), the logarithm of the number of seed sets."""
    return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)


def _refuse_early(model: Model, k: int, key: np.uint64, sets_times_spread: float) -> None:
    """Refuse at once if a pilot shows that the sets, `sets_times_spread` over the best spread, cannot fit."""
    n = model.graph.n_nodes
    pilot = rrsets.sample(model, key, _PILOT_SETS, remedy=_REMEDY)
    sizes = np.diff(pilot.starts)
    _, covered = rrsets.greedy_cover(pilot, invert(pilot, n), k)
    # Both are judged in IMM's favour, by three standard errors.
    most_spread = n * (covered[-1] + 3 * math.sqrt(covered[-1])) / _PILOT_SETS
    least_size = sizes.mean() - 3 * sizes.std() / math.sqrt(_PILOT_SETS)
    sets = math.ceil(sets_times_spread / most_spread)
    memory.require(8 * sets * least_size, f"{sets:,} reverse-reachable sets", _REMEDY)


def _sets_for_guarantee(model: Model, k: int, key: np.uint64, epsilon: float, info: Info) -> int:
    """Return the number of sets that the guarantee needs: λ* over a lower bound on the best spread (Algorithm 2)."""
    n = max(model.graph.n_nodes, 2)  # ln log₂ n needs two nodes
    log_seed_sets = log_choices(n, k)
    log_odds = math.log(2 * n)  # ℓ ln n with ℓ = 1 + ln 2 / ln n, for failure probability 1/n in all

    alpha = math.sqrt(log_odds + math.log(2))
    beta = math.sqrt(GREEDY_RATIO * (log_seed_sets + log_odds + math.log(2)))
    lambda_star = 2 * n * (GREEDY_RATIO * alpha + beta) ** 2 / epsilon**2
    _refuse_early(model, k, key_for(int(key), "pilot"), lambda_star)

    # Guess that the best spread is n/2, n/4, ..., until greedy's seeds clearly beat the guess.
    epsilon_prime = math.sqrt(2) * epsilon
    log_terms = log_seed_sets + log_odds + math.log(math.log2(n))
    lambda_prime = (2 + 2 * epsilon_prime / 3) * log_terms * n / epsilon_prime**2
    lower_bound = 1.0
    sample = None
    for halvings in range(1, int(math.log2(n))):
        guess = n / 2**halvings
        count = math.ceil(lambda_prime / guess)
        info["trial sets"] = count
        sample = rrsets.sample(model, key, count, sample, _REMEDY)  # adds to the sets of the last guess
        _, covered = rrsets.greedy_cover(sample, invert(sample, n), k)
        spread = n * covered[-1] / count
        if spread >= (1 + epsilon_prime) * guess:
            lower_bound = spread / (1 + epsilon_prime)
            break
    return math.ceil(lambda_star / lower_bound)
