"""The SIR model of an epidemic, and the β at which an outbreak can grow. Its kernels are in `sir_samplers`."""

from __future__ import annotations

from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from .._checks import number
from .._engine.arrays import Array, frozen
from .._engine.streams import Rng, key_for
from ..errors import InputError
from ..graph import Graph, require_graph
from . import ic, sir_samplers
from .models import Model

_LEAST_GAMMA = 1e-9  # so that every period fits an integer
_LARGEST_RATE = 50.0  # stands for the infinite rate of β = 1; no random number is as small as exp(−50)


class SIR(Model):
    """The SIR model in discrete steps: a node is susceptible, then infectious, then recovered for good.

    In each step an infectious node tries each susceptible out-neighbour with chance `beta`, and then recovers with
    chance `gamma`. The spread counts all who were ever infected. With ``gamma=1`` this is `IC`.

    As a live-edge model, each node draws its infectious *period* of T ≥ 1 steps, and each of its out-arcs is then live
    with chance 1 − (1 − β)^T. Those arcs share T, so they tend to be live together, unlike in `IC`.

    Parameters
    ----------
    graph : Graph
        The network.
    beta : float, str, array or mapping
        The chance that one try infects: one number, or any of the rules of `IC`. See `epidemic_threshold`.
    gamma : float
        The chance to recover after a step, above 0 and at most 1. The mean period is 1 / `gamma` steps.
    rng : int, numpy.random.Generator or None
        Used by ``"trivalency"`` alone.

    Attributes
    ----------
    probabilities : numpy.ndarray
        By arc, the chance that it is live, averaged over the periods: β / (β + γ − βγ). Heuristics work with these.

    Examples
    --------
    >>> model = SIR(Graph.from_edges([("a", "b")]), beta=0.25, gamma=0.5)
    >>> model.probabilities
    array([0.4])
    >>> model.rule
    'beta = 0.25, gamma = 0.5'
    """

    _has_independent_paths = True  # the arcs of a path have different tails
    _arcs_take_one_step = False

    kind = "SIR"

    def __init__(self, graph: Graph, beta: Any = 0.1, gamma: float = 0.5, *, rng: Rng = 0) -> None:
        gamma = number("gamma", gamma, _LEAST_GAMMA, 1)
        is_number = isinstance(beta, Real)
        if is_number:
            beta = number("beta", beta, 0, 1)
        super().__init__(graph, beta, rng=rng, constants={"gamma": gamma})
        betas = self.probabilities
        self.probabilities = betas / (betas + gamma * (1 - betas))
        beta_in_words = f"= {beta:g}" if is_number else f"by {self.rule}"
        self.rule = f"beta {beta_in_words}, gamma = {gamma:g}"

    @property
    def gamma(self) -> float:
        """The chance to recover after a step."""
        return float(self._constants["gamma"])

    @property
    def beta(self) -> float | Array:
        """The chance that one try infects: a number if all arcs have the same, and else one for each arc."""
        betas = _beta_for(self.probabilities, self.gamma)
        if len(betas) and betas.min() == betas.max():
            return float(f"{betas[0]:.12g}")  # without the rounding errors of the way back from `probabilities`
        return frozen(betas)

    @cached_property
    def _forward(self) -> sir_samplers.Periods:
        arcs = self.graph._arcs
        with np.errstate(divide="ignore"):
            rates = np.minimum(-np.log1p(-_beta_for(self.probabilities, self.gamma)), _LARGEST_RATE)
            period_scale = float(1 / np.log1p(-self.gamma))
        by_gaps = ic.suits_gaps(self.probabilities)
        gap_scale = float(-1 / rates[0]) if by_gaps else 0.0
        return sir_samplers.Periods(
            indptr=arcs.indptr,
            heads=arcs.heads,
            rates=frozen(rates, np.float32),
            periods=ic.gap_table(period_scale),
            period_scale=period_scale,
            by_gaps=by_gaps,
            tails=arcs.tails,
            gaps=ic.gap_table(gap_scale),
            gap_scale=gap_scale,
        )

    @cached_property
    def _backward(self) -> sir_samplers.InPeriods:
        ahead = self._forward
        coins = ic.in_coins(self.graph, self.probabilities)
        largest_rate = np.zeros(self.graph.n_nodes, np.float32)
        np.maximum.at(largest_rate, ahead.tails, ahead.rates)
        goes_on = (1 - _beta_for(self.probabilities, self.gamma)) * (1 - self.gamma)
        by_in_arc = frozen(goes_on[self.graph._in_arcs.arc])
        return sir_samplers.InPeriods(coins.indptr, coins.tails, coins, ahead, by_in_arc, frozen(largest_rate))

    @cached_property
    def _hit_chances(self) -> Array:
        # The arcs into one node have different tails, so they are independent, as in IC.
        return ic.hit_chances(self._backward.coins)

    def _delays(self, world: np.uint64, tail: int, heads: list[int]) -> list[int]:
        net = self._forward
        first, last = net.indptr[tail : tail + 2]
        rates = net.rates[first + np.searchsorted(net.heads[first:last], heads)].astype(float)
        period = sir_samplers.period_of(net, world, np.uint64(tail))
        # A live arc succeeds within the period, so its first success has the geometric law, cut off there.
        draws = np.random.default_rng(key_for(int(world), f"delays from {tail}")).random(len(heads))
        failures = np.log1p(draws * np.expm1(-rates * period)) // -rates
        return [1 + int(count) for count in failures]


def _beta_for(probability: Any, gamma: float) -> Any:
    """Return the β with which an arc is live with this mean `probability`."""
    return probability * gamma / (probability * gamma + (1 - probability))


def epidemic_threshold(graph: Graph, gamma: float) -> float:
    """Estimate the `beta` of `SIR` above which an outbreak can reach a sizeable share of the graph.

    This is the mean-field estimate from the degrees k. A node that was infected over a random arc has on average
    R = (⟨k²⟩ − ⟨k⟩) / ⟨k⟩ arcs that lead on, and an outbreak grows if it passes more than one of them. So the mean
    chance of passing an arc must be above 1 / R, and the threshold is β = γ / (R − 1 + γ). For ``gamma=1`` that is the
    usual ⟨k⟩ / (⟨k²⟩ − ⟨k⟩). In a directed graph R counts the out-arcs of a random arc's head, except one that leads
    straight back. Weights are ignored.

    The formula is exact for large random graphs with these degrees. Triangles and ties among hubs move the true value.

    Parameters
    ----------
    graph : Graph
        The network. It is refused if R is below 1, since no `beta` is then enough.
    gamma : float
        The chance to recover after a step, as given to `SIR`.

    Returns
    -------
    float
        The threshold for `beta`.

    Examples
    --------
    >>> import ripplebook as rb
    >>> karate = rb.datasets.load("karate")
    >>> threshold = epidemic_threshold(karate, gamma=1)
    >>> round(threshold, 3)
    0.148
    >>> model = rb.SIR(karate, beta=1.5 * threshold, gamma=1)
    """
    require_graph(graph)
    gamma = number("gamma", gamma, _LEAST_GAMMA, 1)
    arcs = graph._arcs
    arcs_from_heads = int(np.diff(arcs.indptr)[arcs.heads].sum())
    arcs_back = 2 * (graph.n_arcs - graph.undirected().n_edges)  # two opposite arcs are one undirected edge
    arcs_onward = (arcs_from_heads - arcs_back) / max(1, graph.n_arcs)
    if arcs_onward < 1:
        raise InputError(
            f"the graph has no epidemic threshold: an arc leads on to {arcs_onward:.3g} others on average, so "
            "outbreaks shrink even at beta=1; choose beta yourself"
        )
    return float(_beta_for(1 / arcs_onward, gamma))
