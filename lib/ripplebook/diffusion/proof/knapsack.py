"""Maximum coverage when nodes cost money: greedy's choice, and a bound on every other.

There are two limits, on money and on the number of nodes (*places*). A *price* blends them: a node's share of the
money, times some weight from 0 to 1, plus its share of the places, times the rest. Whatever the weight, the prices of
any choice within both limits sum to at most 1. Greedy takes the highest gain for the price, and tries several weights.

The bound is that of `coverage_bound`, with one change. In place of the k largest g, it takes the most g that a
total price of 1 can buy if a node may be bought in part: the *fractional knapsack*.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._engine import heap
from ..._engine.arrays import Array
from ..._engine.jit import kernel
from ..._engine.ragged import Lists, invert, selected
from ..._engine.threads import check_stop
from ..rrsets import cover
from .coverage_bound import UNIT, Descent, largest

_LEAST_PRICE = 1e-12  # so that free nodes, too, are in the order of their gains
_LEAST_GAIN = 1e-9  # sets; anything less is a rounding error
_WEIGHTS = 9  # of the two limits, if both can bind
_FEW = 20  # nodes; in so small a choice each one matters, and it is quick to try others
_OTHER_STARTS = 8


class Purse(NamedTuple):
    """What may be spent."""

    money: float
    places: int

    def after(self, costs: Array) -> Purse:
        """Return what is left after buying nodes with these `costs`."""
        return Purse(self.money - float(costs.sum()), self.places - len(costs))


def most_bought(prices: Array, money: float) -> int:
    """Return how many of the cheapest nodes, at these `prices`, so much `money` buys."""
    return int(np.searchsorted(np.cumsum(np.sort(prices)), money, side="right"))


def blended_prices(cost: Array, purse: Purse) -> list[Array]:
    """Return the nodes' prices under each weight worth trying. The last counts places alone."""
    affordable = most_bought(cost, purse.money)
    places = max(1, min(purse.places, affordable))
    by_places = np.full(len(cost), 1 / places)
    if np.sort(cost)[-places:].sum() <= purse.money:  # the money can never run out
        return [by_places]
    weights = np.linspace(0, 1, _WEIGHTS if places < affordable or places <= _FEW else 2)
    return [(1 - weight) * cost / purse.money + weight * by_places for weight in weights]


def _for_the_price(amounts: Array, price: Array) -> Array:
    """Return the `amounts` for a unit of `price`."""
    return np.asarray(amounts / np.maximum(price, _LEAST_PRICE))


def best_buys(amounts: Array, price: Array, most: int) -> Array:
    """Return so many nodes (`most`) with the highest `amounts` for their `price`, best first."""
    if not len(price):
        return np.empty(0, np.int64)
    return largest(_for_the_price(amounts, price), min(most, len(price)))


class _Progress(NamedTuple):
    """Where greedy stands."""

    gain: Array  #: by node, its bonus and uncovered sets; below 0 once it is chosen or barred
    covered: Array  #: by set


class _Offers(NamedTuple):
    """The nodes for sale, and room to sort them."""

    cost: Array
    price: Array
    keys: Array  #: a heap of the gains for the price, some of them out of date and too high
    nodes: Array  #: their nodes
    picks: Array  #: greedy's nodes, in order


@kernel
def _buy(sets: Lists, holding: Lists, progress: _Progress, offers: _Offers, money: float, places: int) -> Any:
    """Buy the best offer that still fits, again and again. Return how many, their gains, and the last for its price."""
    gain = progress.gain
    size = 0
    for node in range(len(gain)):
        if gain[node] > _LEAST_GAIN and offers.cost[node] <= money:
            heap.push(offers.keys, offers.nodes, size, gain[node] / max(offers.price[node], _LEAST_PRICE), node)
            size += 1

    bought = 0
    total = 0.0
    last_rate = 0.0
    while size and bought < places:
        node = offers.nodes[0]
        old_rate = offers.keys[0]
        size -= 1
        heap.pop(offers.keys, offers.nodes, size)
        if gain[node] <= _LEAST_GAIN or offers.cost[node] > money:
            continue
        rate = gain[node] / max(offers.price[node], _LEAST_PRICE)
        if rate < old_rate:
            heap.push(offers.keys, offers.nodes, size, rate, node)
            size += 1
        else:
            offers.picks[bought] = node
            bought += 1
            money -= offers.cost[node]
            total += gain[node]
            last_rate = rate
            cover(sets, holding, node, gain, progress.covered)
            gain[node] = -1
    return bought, total, last_rate


class Choice(NamedTuple):
    """Some nodes within the limits."""

    nodes: list[int]
    covered: float  #: their sets and bonuses
    pricing: int  #: the number of the price by which greedy chose them
    last_rate: float  #: the gain of its last pick, for that price


class _WithinPrices(Descent):
    """Keeps in `best` the lowest bound on nodes whose `prices` sum to at most 1. Each node has a `bonus`."""

    def __init__(self, sets: Lists, holding: Lists, bonus: Array, prices: list[Array]) -> None:
        super().__init__(sets, holding)
        self._bonus = bonus * UNIT
        self._prices = [(price, most_bought(price, 1) + 1) for price in prices]
        self._parts = 0.0
        self.best = math.inf
        self.evaluate(0)

    def evaluate(self, k: int) -> tuple[Array, float, float]:
        """The leaders are those of the fractional knapsack, under the price that gives the lowest bound."""
        g = self.dual.weight + self._bonus
        knapsacks = []
        for price, most in self._prices:
            order = best_buys(g, price, most)
            left = 1 - (np.cumsum(price[order]) - price[order])  # before each node is bought
            shares = np.clip(_for_the_price(left, price[order]), 0, 1)
            knapsacks.append((float((g[order] * shares).sum()), order[shares > 0], shares[shares > 0]))
        total, leaders, shares = min(knapsacks, key=lambda knapsack: knapsack[0])
        bound = (self.slack + total) * (1 + 1e-9)  # more than any rounding error
        self.best = min(self.best, bound)

        # The subgradient counts whole nodes, so one that is bought in part leads in that share of the steps.
        self._parts += shares[-1]
        is_its_turn = self._parts >= 0.5
        self._parts -= is_its_turn
        return (leaders if is_its_turn else leaders[:-1]), bound, self.best


class Knapsack:
    """Nodes that cover some `sets`, each with a `bonus`, a `cost` and `blended_prices`. Each alone fits the `purse`.

    Attributes
    ----------
    counts : numpy.ndarray
        By node, the sets that hold it.
    """

    def __init__(self, sets: Lists, bonus: Array, cost: Array, prices: list[Array], purse: Purse) -> None:
        self._sets = sets
        self._bonus = bonus
        self._cost = cost
        self._purse = purse
        self._holding = invert(sets, len(bonus))
        self._prices = prices
        self.counts = np.diff(self._holding.starts)

    def _after(self, nodes: Sequence[int]) -> tuple[_Progress, float]:
        """Return greedy's progress once these `nodes` are chosen, and what they cover."""
        progress = _Progress(self.counts + self._bonus, np.zeros(len(self._sets.starts) - 1, np.uint8))
        covered = 0.0
        for node in nodes:
            covered += progress.gain[node]
            cover(self._sets, self._holding, node, *progress)
            progress.gain[node] = -1
        return progress, covered

    def _fill(self, progress: _Progress, purse: Purse, pricing: int) -> Choice:
        """Return what greedy adds, by the price numbered `pricing`, from some `progress` on. That is changed."""
        check_stop()
        price = self._prices[pricing]
        n = len(price)
        offers = _Offers(self._cost, price, np.empty(n), np.empty(n, np.int64), np.empty(n, np.int64))
        bought, covered, last_rate = _buy(self._sets, self._holding, progress, offers, *purse)
        return Choice(offers.picks[:bought].tolist(), covered, pricing, last_rate)

    def _completed(self, first: list[int], pricing: int, barred: Sequence[int] = ()) -> Choice:
        """Return the nodes `first`, and what greedy adds to them by a `pricing` without the `barred` ones."""
        progress, covered = self._after(first)
        progress.gain[list(barred)] = -1
        more = self._fill(progress, self._purse.after(self._cost[first]), pricing)
        return more._replace(nodes=first + more.nodes, covered=covered + more.covered)

    def choices(self, first: list[int]) -> list[Choice]:
        """Return greedy's choice under each price, best first. All start with the nodes `first`."""
        found = [self._completed(first, pricing) for pricing in range(len(self._prices))]
        return sorted(found, key=lambda choice: -choice.covered)

    def improved(self, choice: Choice, first: list[int]) -> Choice:
        """Try to better a `choice` of few nodes: begin with a large one, or bar one. The nodes `first` stay.

        Greedy can fill up on bargains until a better, dearer node no longer fits.
        """
        if len(choice.nodes) > _FEW or len(self._prices) == 1:
            return choice
        trials = [choice]
        left = self._purse.after(self._cost[first])
        gain = np.where(self._cost <= left.money, self._after(first)[0].gain, 0)
        for node in largest(gain, min(_OTHER_STARTS, len(gain))).tolist():
            if gain[node] > _LEAST_GAIN and left.places:
                trials.append(self._completed([*first, node], choice.pricing))
        choice = max(trials, key=lambda trial: trial.covered)

        for node in choice.nodes[len(first) :]:
            others = [other for other in choice.nodes if other != node]
            trial = self._completed(others, choice.pricing, barred=[node])
            if trial.covered > choice.covered:
                choice = trial
        return choice

    def replacements(self, chosen: list[int]) -> list[list[int]]:
        """Return, for each of the `chosen` nodes, what greedy buys in its place if all the others stay."""
        progress, _ = self._after(chosen)
        left = self._purse.after(self._cost[chosen])
        seeds_by_set = np.bincount(selected(self._holding, np.array(chosen, np.int64)).items)
        pricings = sorted({0, len(self._prices) - 1})
        found = []
        for node in chosen:
            holding = selected(self._holding, np.array([node])).items
            freed = holding[seeds_by_set[holding] == 1]
            gain = progress.gain + np.bincount(selected(self._sets, freed).items, minlength=len(self._cost))
            gain[chosen] = -1
            covered = progress.covered.copy()
            covered[freed] = 0
            purse = Purse(left.money + self._cost[node], left.places + 1)
            fills = [self._fill(_Progress(gain.copy(), covered.copy()), purse, pricing) for pricing in pricings]
            found.append(max(fills, key=lambda fill: fill.covered).nodes)
        return found

    def bound(self, choice: Choice, gap: float, hurry: bool) -> float:
        """Return a coverage that no nodes within the limits exceed. Tune it as `Descent.tune` does, for a `choice`."""
        if not len(self._cost):
            return 0.0
        prices = self._prices if len(self._prices) > 2 else self._prices[:1]  # places that never run out bound nothing
        descent = _WithinPrices(self._sets, self._holding, self._bonus, prices)
        descent.tune(choice.nodes, choice.covered, gap, hurry)
        return min(descent.best / UNIT, len(self._sets.starts) - 1 + float(self._bonus.sum()))
