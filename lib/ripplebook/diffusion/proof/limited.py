"""The evidence for a plan: seeds within limits on money and number, some of them fixed beforehand."""

from __future__ import annotations

from typing import Self

import numpy as np

from ..._engine.arrays import Array
from ..._engine.ragged import Lists, selected
from .evidence import Evidence, comes_near
from .knapsack import Knapsack, Purse, best_buys, blended_prices, most_bought
from .survey import Sign, Survey, Surveyor

_SPARE_NODES = 1000  # beyond those that the purse can buy, for what is left of it at the end


class Limits:
    """Which seeds a plan may have: those in `include`, and any that are `for_sale` as far as the `purse` goes.

    Both are positions. The included nodes are paid for already, and each of the others alone fits the purse.
    `cost` is by node.

    Attributes
    ----------
    prices : list of numpy.ndarray
        The `knapsack.blended_prices` of the nodes for sale.
    usual_count : int
        About how many nodes of the usual cost the purse buys.
    candidates : Sign
        All that may be seeds.
    """

    def __init__(self, include: Array, for_sale: Array, cost: Array, purse: Purse) -> None:
        self.include = include.astype(np.int64)
        self.for_sale = np.sort(for_sale).astype(np.int64)
        self.cost = cost
        self.purse = purse
        self.candidates = Sign(np.concatenate([self.include, self.for_sale]))
        self.prices = blended_prices(cost[self.for_sale], purse)
        usual_costs = np.full(len(for_sale), np.median(cost[for_sale]) if len(for_sale) else 0)
        self.usual_count = min(purse.places, most_bought(usual_costs, purse.money))

    def possible_hubs(self) -> Array:
        """Return, by node, whether it costs no more than the usual seed may. A few such nodes surely fit the purse."""
        is_possible = np.zeros(len(self.cost), bool)
        is_possible[self.for_sale] = self.cost[self.for_sale] * max(self.usual_count, 1) <= self.purse.money
        is_possible[self.include] = True
        return is_possible


class Market:
    """A `survey`, as a `knapsack` of the nodes within some `limits`. It counts in sets.

    The survey's candidates were among the limits'. `folded` is the surveyor's, counted in sets too. The nodes that
    are `needed` are in the knapsack in any case.

    Attributes
    ----------
    included : float
        What the included nodes cover. Their sets are left out of the knapsack.
    nodes : numpy.ndarray
        The nodes for sale that may matter, in order. The knapsack knows each by its place here.
    counts : numpy.ndarray
        By node, all that it covers beyond `included`.
    """

    def __init__(self, survey: Survey, folded: Array, limits: Limits, needed: Array) -> None:
        bonus = survey.elsewhere + folded
        shared = survey.shared
        self.included = float(bonus[limits.include].sum())
        if len(limits.include) and len(shared.items):
            is_taken = np.logical_or.reduceat(np.isin(shared.items, limits.include), shared.starts[:-1])
            self.included += int(is_taken.sum())
            shared = selected(shared, np.flatnonzero(~is_taken))

        # Outside the shared sets a node counts for itself alone, so only the best buys among those matter.
        members = shared.items.astype(np.intp)
        is_member = np.zeros(len(bonus), bool)
        is_member[members] = True
        is_member[needed] = True
        matters = is_member[limits.for_sale]
        alone = np.flatnonzero(~matters)
        for price in limits.prices:
            most = most_bought(price[alone], 1) + _SPARE_NODES
            matters[alone[best_buys(bonus[limits.for_sale[alone]], price[alone], most)]] = True
        self.nodes = limits.for_sale[matters]

        place = np.empty(len(bonus), np.uint32)
        place[self.nodes] = np.arange(len(self.nodes))
        sets = Lists(shared.starts, place[members])
        prices = [price[matters] for price in limits.prices]
        self.knapsack = Knapsack(sets, bonus[self.nodes], limits.cost[self.nodes], prices, limits.purse)
        self.counts = bonus
        self.counts[self.nodes] += self.knapsack.counts

    def places_of(self, nodes: Array) -> list[int]:
        """Return the knapsack's numbers for some of the `nodes` that were `needed`."""
        return list(np.searchsorted(self.nodes, nodes).tolist())


class WithinLimits(Evidence):
    """The evidence for seeds within some `limits`. Its `seeds` start with the included ones."""

    def __init__(self, surveyor: Surveyor, sets: int, limits: Limits, giants: Sign, candidates: Sign) -> None:
        super().__init__(surveyor, sets, giants, candidates)
        self._limits = limits
        self.counts_cascades = surveyor.goal.is_spread
        hubs_to_buy = np.intersect1d(giants.nodes, limits.for_sale)
        self._market = market = Market(self.survey, surveyor.folded / self.unit, limits, hubs_to_buy)

        first = market.places_of(hubs_to_buy)
        choices = market.knapsack.choices(first)
        self._choice = market.knapsack.improved(choices[0], first)
        picks = market.nodes[self._choice.nodes]
        self.seeds = np.concatenate([limits.include, picks])
        self.added = (market.included + self._choice.covered or 1) * self.unit  # a forecast needs at least one set
        hubs_price = max(price[np.searchsorted(limits.for_sale, hubs_to_buy)].sum() for price in limits.prices)
        self.lost_to_hubs = hubs_price * self._choice.covered * self.unit / (self.big + self.added)

        is_promising = surveyor.marks(self.seeds)
        for choice in choices:
            price = limits.prices[choice.pricing]
            is_promising[limits.for_sale] |= comes_near(market.counts[limits.for_sale], choice.last_rate * price)
        self.promising = Sign(np.flatnonzero(is_promising))
        stored_for_others = market.knapsack.counts[~is_promising[market.nodes]].sum()
        self.entries_needed = len(self.survey.shared.items) - int(stored_for_others)

    def again(self, sets: int, giants: Sign) -> Self:
        return type(self)(self.surveyor, sets, self._limits, giants, self.promising)

    def most_covered(self, tolerance: float, hurry: bool = False) -> Array:
        gap = tolerance * (self.big + self.added) / self.unit
        most_sets = self._market.included + self._market.knapsack.bound(self._choice, gap, hurry)
        return np.array([max(most_sets * self.unit, self.added)])
