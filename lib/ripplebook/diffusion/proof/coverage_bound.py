"""A number of sets that no k nodes can cover, by the Lagrangian dual of maximum coverage.

Give each set a multiplier λ in [0, 1], and each node the sum g of the multipliers of its sets. Whatever the λ are, no k
nodes cover more than Σ(1 − λ) plus the k largest g. Subgradient steps lower that bound: the k nodes of largest g are
the *leaders*, and a set's λ falls if it holds several of them and rises if it holds none.

A node may also have a *bonus*, which counts as sets that it alone covers. That simply adds to its g.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._engine.arrays import Array
from ..._engine.jit import ONE, kernel, u64
from ..._engine.ragged import Lists, invert
from ..._engine.threads import check_stop
from .. import rrsets

UNIT = 1 << 20  # multipliers are integers out of this, so that the bound has no rounding error
_MOST_STEPS = 60
_FEW_STEPS = 8
_GROW = 1.1  # the next step's length after a step that helped,
_SHRINK = 0.6  # and after one that did not


class _Dual(NamedTuple):
    """A set that no leader was ever in keeps λ = 1, so steps visit only the sets `in_play`."""

    multiplier: Array  #: each set's λ
    hits: Array  #: the leaders in each set; −1 while it is not in play
    in_play: Array  #: starts with the sets that are
    weight: Array  #: each node's g


@kernel
def _count_hits(holding: Lists, leaders: Array, dual: _Dual, playing: int) -> Any:
    """Count the `leaders` in each set. `playing` sets were in play; return how many are now, and `_squared_length`."""
    for node in leaders:
        for i in range(u64(holding.starts[node]), u64(holding.starts[node + 1])):
            j = holding.items[i]
            dual.in_play[playing] = j
            playing += dual.hits[j] < 0  # keeps it if it is new, without a branch
            dual.hits[j] = max(dual.hits[j], 0) + 1
    return playing, _squared_length(dual, playing)


@kernel
def _squared_length(dual: _Dual, playing: int) -> Any:
    """Return the subgradient's squared length over the sets in play, without the parts that point out of [0, 1]."""
    total = 0
    for j in dual.in_play[:playing]:
        slope = dual.hits[j] - 1
        can_rise = (slope < 0) & (dual.multiplier[j] < UNIT)
        can_fall = (slope > 0) & (dual.multiplier[j] > 0)
        total += slope * slope if can_rise | can_fall else 0
    return total


@kernel
def _descend(sets: Lists, dual: _Dual, playing: int, step: int) -> Any:
    """Move each λ in play by `step` against its slope, within [0, 1], and clear the hits; return the change in Σλ.

    Step 0 starts afresh, at 1, ½ or 0 for a set that is hit never, once or more often.
    """
    total = 0
    for j in dual.in_play[:playing]:
        slope = dual.hits[j] - 1
        fresh_start = UNIT - dual.hits[j] * (UNIT // 2)
        aim = dual.multiplier[j] - step * slope if step else fresh_start
        change = min(max(aim, 0), UNIT) - dual.multiplier[j]
        dual.hits[j] = 0
        if change:
            total += change
            dual.multiplier[j] += change
            for i in range(u64(sets.starts[j]), u64(sets.starts[j + ONE])):
                dual.weight[sets.items[i]] += change
    return total


def largest(values: Array, k: int) -> Array:
    """Return the positions of the `k` largest `values` in order. Ties go to the lowest position, on any machine."""
    least = np.partition(values, -k)[-k]
    above = np.flatnonzero(values > least)
    tied = np.flatnonzero(values == least)[: k - len(above)]
    return np.concatenate([above[np.argsort(-values[above], kind="stable")], tied])


class Descent(ABC):
    """The multipliers of some `sets`, and the steps that tune them. `holding` lists the sets of each node."""

    def __init__(self, sets: Lists, holding: Lists) -> None:
        count = len(sets.starts) - 1
        self.sets = sets
        self.holding = holding
        self.dual = _Dual(
            multiplier=np.full(count, UNIT, np.int32),
            hits=np.full(count, -1, np.int32),
            in_play=np.empty(count + 1, np.uint32),
            weight=np.diff(holding.starts) * UNIT,
        )
        self.playing = 0
        self.slack = 0  # Σ(1 − λ)

    @abstractmethod
    def evaluate(self, k: int) -> tuple[Array, float, float]:
        """Return the leaders, the bound that they give, and the lowest bound so far. Greedy has chosen `k` nodes."""

    def tune(self, greedy_picks: list[int], greedy_covered: float, gap: float, hurry: bool) -> None:
        """Lower the bound until it is within `gap` sets of what the `greedy_picks` cover.

        In a `hurry`, give up once a few steps together have won less than that `gap`.
        """
        patience = _FEW_STEPS if hurry else _MOST_STEPS
        target = greedy_covered * UNIT
        self.playing, _ = _count_hits(self.holding, np.array(greedy_picks, np.int64), self.dual, self.playing)
        self.slack -= _descend(self.sets, self.dual, self.playing, 0)
        damping = 1.0
        previous = math.inf
        lowest = []  # the bound after each step
        for _ in range(_MOST_STEPS):
            check_stop()
            leaders, bound, best = self.evaluate(len(greedy_picks))
            lowest.append(best)
            is_close = lowest[-1] <= target + gap * UNIT
            has_stalled = len(lowest) > patience and lowest[-1 - patience] - lowest[-1] < gap * UNIT
            if is_close or has_stalled:
                break
            damping = min(1.0, damping * (_GROW if bound < previous else _SHRINK))
            previous = bound

            was_playing = self.playing
            self.playing, squared_length = _count_hits(self.holding, leaders, self.dual, self.playing)
            if self.playing > 1.02 * was_playing:
                self.dual.in_play[: self.playing].sort()  # only to read memory in order

            # Polyak's step, aimed at greedy's coverage. That may be out of reach, so it is damped after an overshoot.
            step = int(damping * (bound - target) / max(1, squared_length))
            self.slack -= _descend(self.sets, self.dual, self.playing, min(max(step, 1), UNIT))


class _AnyK(Descent):
    """Keeps in `best` the lowest bounds for 1 to `most` nodes, each of which has a `bonus`."""

    def __init__(self, sets: Lists, holding: Lists, bonus: Array, most: int) -> None:
        super().__init__(sets, holding)
        extra = np.ceil(bonus * UNIT).astype(np.int64)
        self.dual.weight[:] += extra
        self.best = len(self.dual.hits) * UNIT + np.cumsum(extra[largest(extra, most)])  # with every λ at 0
        self.evaluate(most)

    def evaluate(self, k: int) -> tuple[Array, float, float]:
        """The leaders are the `k` nodes of largest g. The same multipliers bound every other number too."""
        weight = self.dual.weight
        leaders = largest(weight, len(self.best))
        bounds = self.slack + np.cumsum(weight[leaders])
        np.minimum(self.best, bounds, out=self.best)
        return leaders[:k], int(bounds[k - 1]), int(self.best[k - 1])


class Coverage:
    """Greedy's choice of `k` nodes to cover some `sets`, and bounds on any other choice. Each node has a `bonus`.

    Attributes
    ----------
    picks : list of int
        Greedy's nodes, in order.
    covered : numpy.ndarray
        What the first 1, 2, ... of them cover.
    counts : numpy.ndarray
        By node, the sets that hold it.
    """

    def __init__(self, sets: Lists, bonus: Array, k: int) -> None:
        self._sets = sets
        self._bonus = bonus
        self._holding = invert(sets, len(bonus))
        self.counts = np.diff(self._holding.starts)
        self.picks, self.covered = rrsets.greedy_cover(sets, self._holding, k, bonus)

    def bounds(self, tuned_for: Sequence[int], tolerance: float, base: float = 0, hurry: bool = False) -> Array:
        """Return, for 1 to `k` nodes, a coverage that none exceed.

        The multipliers are tuned for each ascending number of nodes in `tuned_for`, but every step bounds every number.
        Tuning ends once the bound exceeds greedy's coverage by at most `tolerance` times the sum of that and `base`.
        In a `hurry`, it also ends once a few steps have won less than that.
        """
        descent = _AnyK(self._sets, self._holding, self._bonus, len(self.picks))
        for k in tuned_for:
            descent.tune(self.picks[:k], self.covered[k - 1], tolerance * (base + self.covered[k - 1]), hurry)
        return np.asarray(descent.best / UNIT)
