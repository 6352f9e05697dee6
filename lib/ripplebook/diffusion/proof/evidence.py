"""From one survey to greedy's seeds and a ceiling, and from fresh ones to what any seeds are sure to reach.

A set that shows the sign of a giant is *big*, and is only counted; the others are *small*. The big sets stand for
some nodes of spread, which the ceiling grants to any k seeds in full. Good seeds really reach nearly all of that, so
its sampling error almost cancels in their share of the best spread.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np

from ..._engine.arrays import Array
from ..._engine.ragged import Lists
from . import betting, binomial
from .coverage_bound import Coverage, largest
from .survey import Sign, Survey, Surveyor

_BATCHES = (0.5, 0.25, 0.25, 0.5, 0.5, 1, 1)  # of cascades, each as a share of the runs that a bet should take


@dataclass(frozen=True)
class Certificate:
    """With probability `confidence`, the seeds reach at least `lower` and no `k` seeds pass `ceiling`.

    Attributes
    ----------
    ratio : float
        The proven share of the best possible spread. It is at least `lower` / `ceiling`, and more where both bounds
        are uncertain about the same giant cascade.
    lower, ceiling : float
        In nodes. For a plan they are in added value, and the ceiling is that of all plans within its limits.
    confidence : float
        The probability that all three hold.
    k : int
        The number of distinct seeds.
    sets : int
        The reverse-reachable sets behind the ceiling.
    ceilings : tuple of float
        The ceiling for 1 to `k` seeds. Each holds with that probability on its own. A plan has none.
    """

    ratio: float
    lower: float
    ceiling: float
    confidence: float
    k: int
    sets: int
    ceilings: tuple[float, ...] = field(default=(), repr=False)


class FreshSets(NamedTuple):
    """How many new sets a lower bound draws."""

    plain: int  #: each searched until it holds a seed
    divided: int  #: each searched until it is big; none are drawn if no set can be


class Evidence(ABC):
    """A survey of so many `sets`, and greedy's seeds on it. Spreads are in nodes, or for a plan in their value.

    Only the `candidates` are stored, and a set is big if it shows the sign of `giants`. A subclass knows which seeds
    may be chosen: `AnySeeds` takes any k, and `limited.WithinLimits` those that a plan's limits allow.

    Attributes
    ----------
    seeds : numpy.ndarray
        The hubs of `giants`, and then greedy's picks in order.
    big : float
        The estimated spread that the big sets stand for.
    added : float
        What greedy's picks add to that. It is too high, since they were chosen on these very sets.
    lost_to_hubs : float
        About the share by which the ceiling is too high, since it grants the best seeds the hubs for nothing.
    promising : Sign
        The nodes that greedy might pick in a larger survey: all the sets of each together come near the last gain.
    entries_needed : int
        How often the shared sets hold such a node.
    """

    seeds: Array
    added: float
    lost_to_hubs: float
    promising: Sign
    entries_needed: int
    #: Whether the sizes of plain cascades measure what the seeds are worth.
    counts_cascades = True

    def __init__(self, surveyor: Surveyor, sets: int, giants: Sign, candidates: Sign) -> None:
        self.surveyor = surveyor
        self.giants = giants
        self.n_hubs = len(giants.nodes)
        self.survey = surveyor.survey(sets, giants, candidates)
        self.unit = surveyor.unit(self.survey)
        self.big = self.survey.stopped * self.unit

    @abstractmethod
    def again(self, sets: int, giants: Sign) -> Self:
        """Return the evidence of a new survey of so many `sets`, in which the `promising` nodes are the candidates."""

    @abstractmethod
    def most_covered(self, tolerance: float, hurry: bool = False) -> Array:
        """Return, as the last entry, the most that any seeds can add to `big` on this survey. See `Descent.tune`."""

    def risk_of_each(self, risk: float) -> float:
        """Divide a certificate's `risk` evenly among its bounds: two, or six if there are big sets."""
        return risk / (6 if self.n_hubs else 2)

    def most_added(self, most_covered: Array, risk: float) -> Array:
        """Return the most that any seeds add in expectation, given the `most_covered` on this survey."""
        margin = binomial.widest_margin(most_covered / self.unit, self.survey.sets, self.risk_of_each(risk))
        return np.asarray(most_covered + self.surveyor.weight * margin)

    def ceilings(self, most_added: Array, risk: float) -> Array:
        """Return the spreads that no seeds exceed. `most_added` was found at the same `risk`."""
        most_big = self._at_most(self.survey.stopped, self.survey, risk) if self.n_hubs else 0
        return self._within_reason(most_big + most_added)

    def _within_reason(self, ceilings: Array) -> Array:
        """Return the `ceilings`, but none above the value of all nodes together."""
        return np.minimum(ceilings, self.surveyor.goal.value.sum())

    def _their_own(self, seeds: Array) -> float:
        """Return what the `seeds` add for certain: themselves, unless active nodes might have reached them anyway."""
        goal = self.surveyor.goal
        return 0.0 if len(goal.active) else float(goal.value[seeds].sum())

    def _at_most(self, count: int, survey: Survey, risk: float) -> float:
        """Return the most spread that so many sets of a `survey` can stand for."""
        return self.surveyor.weight * float(binomial.most_chance(count, survey.sets, self.risk_of_each(risk)))

    def _at_least(self, count: int, survey: Survey, risk: float) -> float:
        """Return the least spread that so many sets of a `survey` can stand for."""
        return self.surveyor.weight * binomial.least_chance(count, survey.sets, self.risk_of_each(risk))

    def plain_survey(self, seeds: Array, sets: int) -> Survey:
        """Draw so many new `sets`. Those that hold one of the `seeds` are `stopped`, and other big ones `wanted`."""
        return self.surveyor.survey(sets, Sign(seeds), self.giants, totals_only=True)

    def divided_survey(self, seeds: Array, sets: int) -> Survey:
        """Draw so many new `sets`. The big ones are `stopped`, and small ones with one of the `seeds` `wanted`."""
        return self.surveyor.survey(sets, self.giants, Sign(seeds), totals_only=True)

    def estimate(self, sets: int) -> float:
        """Estimate the spread of the `seeds` with so many fresh `sets`. `big` is taken as it is."""
        if self.n_hubs:
            small_sets = self.divided_survey(self.seeds, sets).wanted
        else:
            small_sets = self.plain_survey(self.seeds, sets).stopped
        return self.big + self.surveyor.weight * small_sets / sets + float(self.surveyor.folded[self.seeds].sum())

    def certificate(
        self, seeds: Array, most_covered: Array, fresh: FreshSets, risk: float, confidence: float
    ) -> Certificate:
        """Prove the share of any `seeds` on `fresh` sets. It is wrong with at most that `risk`."""
        most_added = self.most_added(most_covered, risk)
        ceilings = self.ceilings(most_added, risk)

        folded = float(self.surveyor.folded[seeds].sum())
        plain = self.plain_survey(seeds, fresh.plain)
        lower = max(folded + self._at_least(plain.stopped, plain, risk), self._their_own(seeds))
        share = 0.0
        if self.n_hubs:
            divided = self.divided_survey(seeds, fresh.divided)
            big = self._at_least(divided.stopped, divided, risk)
            missed = self._at_most(plain.wanted, plain, risk)
            reached = big - missed + folded + self._at_least(divided.wanted, divided, risk)
            lower = max(lower, reached)
            # The share only rises with `big`, so its lower bound may stand on both sides.
            share = min(1.0, reached / (big + float(most_added[-1])))

        return self._certificate(len(seeds), lower, ceilings, share, confidence)

    def certificate_by_cascades(
        self, most_covered: Array, bet: betting.Bet, target: float, risk: float, confidence: float
    ) -> Certificate:
        """Prove the share of the `seeds` by a `bet` on new cascades, until that reaches the `target` or cannot.

        It is wrong with at most that `risk`.
        """
        ceilings = self.ceilings(self.most_added(most_covered, risk), risk)
        sizes = np.empty(0)
        for share_of_runs in _BATCHES:
            batch = self.surveyor.cascades(self.seeds, math.ceil(share_of_runs * bet.runs))
            sizes = np.append(sizes, batch)
            lower = max(betting.least_mean(sizes, bet.stake, self.risk_of_each(risk)), len(self.seeds))
            # More runs than were planned can at best halve what the bound gives away.
            hoped_for = (lower + sizes.mean()) / 2 if len(sizes) >= bet.runs else math.inf
            if lower / ceilings[-1] >= target or hoped_for / ceilings[-1] < target:
                break
        return self._certificate(len(self.seeds), lower, ceilings, 0.0, confidence)

    def _certificate(self, k: int, lower: float, ceilings: Array, share: float, confidence: float) -> Certificate:
        """Return the certificate of `k` seeds. Its ratio is the bounds' quotient, or a `share` proved another way."""
        ceiling = float(ceilings[-1])
        lower = min(float(lower), ceiling)
        ratio = max(lower / ceiling, share) if ceiling else 1.0
        return Certificate(ratio, lower, ceiling, confidence, k, self.survey.sets, tuple(ceilings.tolist()))


def comes_near(count: Array, needed: Any) -> Array:
    """Tell whether a node in so many sets (`count`) might, in a larger survey, have the share that is `needed`."""
    return np.asarray(count >= 0.8 * needed - 2 * np.sqrt(needed))


class AnySeeds(Evidence):
    """The evidence for any k seeds, where k is the last of the ascending `ks`. The hubs must suit the first of those.

    Attributes
    ----------
    small : numpy.ndarray
        What greedy's first 1 to k picks add to `big`.
    """

    def __init__(self, surveyor: Surveyor, sets: int, ks: Sequence[int], giants: Sign, candidates: Sign) -> None:
        super().__init__(surveyor, sets, giants, candidates)
        self._ks = ks
        k = ks[-1]

        # What is folded for every node alike decides nothing, and in sets it could be too many to count.
        least_folded = surveyor.folded.min()
        self._alike = least_folded * np.arange(1, k + 1)
        bonus = self.survey.elsewhere + (surveyor.folded - least_folded) / self.unit

        # Outside the shared sets a node counts for itself alone, so only the k best of those matter.
        shared = self.survey.shared
        members = shared.items.astype(np.intp)
        matters = surveyor.marks(members)
        matters[largest(np.where(matters, -1, bonus), k)] = True
        nodes = np.flatnonzero(matters)
        place = np.empty(len(matters), np.uint32)
        place[nodes] = np.arange(len(nodes))
        self._coverage = Coverage(Lists(shared.starts, place[members]), bonus[nodes], k)

        picks = nodes[self._coverage.picks].tolist()
        self.seeds = np.array(list(dict.fromkeys(giants.nodes.tolist() + picks))[:k])
        self.small = self._alike + self._coverage.covered * self.unit
        by_count = np.concatenate([[0], self.small])
        self.added = by_count[k - self.n_hubs]
        granted = by_count[ks[0]] - by_count[max(ks[0] - self.n_hubs, 0)]
        self.lost_to_hubs = granted / (self.big + by_count[ks[0]])

        last_gain = np.diff(self._coverage.covered, prepend=0)[-1]
        bonus[nodes] += self._coverage.counts
        is_promising = comes_near(bonus, last_gain)
        self.promising = Sign(np.flatnonzero(is_promising))
        self.entries_needed = int(self._coverage.counts[is_promising[nodes]].sum())

    def again(self, sets: int, giants: Sign) -> Self:
        return type(self)(self.surveyor, sets, self._ks, giants, self.promising)

    def _within_reason(self, ceilings: Array) -> Array:
        seeds_themselves = np.arange(1, len(ceilings) + 1)
        return super()._within_reason(np.maximum(ceilings, seeds_themselves))

    def most_covered(self, tolerance: float, hurry: bool = False, tuned_for: Sequence[int] = ()) -> Array:
        """Return, for 1 to `k` seeds, the most that any can add to `big` on this survey. See `Coverage.bounds`."""
        most_sets = self._coverage.bounds(tuned_for or self._ks[-1:], tolerance, self.survey.stopped, hurry)
        return np.asarray(self._alike + most_sets * self.unit)
