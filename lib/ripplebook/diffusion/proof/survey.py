"""Sampling reverse-reachable (RR) sets for a proof, and keeping only what the proof needs.

Four things spare work:

- Many sets are their root alone, with a known chance. Those are *folded*: counted by formula, and never drawn.
- The roots are *stratified*: set j of N takes its root from the j-th of N equal slices of the nodes.
- A search ends once its set shows the sign to *stop*, and the set is only counted. That spares giant sets.
- Only a set with two or more *candidates* is stored, cut to those. For the rest, a count by node says all.

A plan counts other things than spread does (see `Goal`). Roots are then drawn in proportion to their value, a search
ends at the deadline, and a set that holds an active node counts for nobody.
"""

from __future__ import annotations

from functools import reduce
from itertools import count as numbers
from typing import Any, NamedTuple

import numpy as np

from ..._engine import memory
from ..._engine.arrays import Array
from ..._engine.jit import ONE, i64, kernel, popcount, stopped, u32, u64
from ..._engine.ragged import Lists, joined
from ..._engine.streams import key_for, subkey, uniform
from ..._engine.threads import check_stop, in_chunks, stop_signal
from .. import backward
from ..models import Model
from ..reaching import Goal
from ..simulation import over_worlds

ANY_SIZE = 1 << 32
_STOPPED, _WANTED, _VISITS = range(3)  # the places in `_Tally.totals`


class Sign(NamedTuple):
    """A set shows this sign if it holds one of the `nodes`, or has more than `size` nodes."""

    nodes: Array
    size: int = ANY_SIZE


#: The sign that no set shows.
NO_SIGN = Sign(np.empty(0, np.int64))


class Survey(NamedTuple):
    """What a sample of sets showed."""

    sets: int  #: how many were drawn
    stopped: int  #: those that showed the sign to stop
    wanted: int  #: those of the rest that showed the wanted sign, whose nodes are the candidates
    visits: int  #: the nodes that the searches met, as a measure of the work
    shared: Lists  #: the candidates of each set that was not stopped and has two or more
    elsewhere: Array  #: by node, the other sets that hold it and were not stopped


class _Roots(NamedTuple):
    key: Any  #: of the survey's stream
    ends: Array  #: by node, the summed hit chances up to and including its own; it ends at the last node that has one
    slice_width: float  #: their total, over the number of sets


class _Tally(NamedTuple):
    """One thread's counts, and what it looks for."""

    is_stop: Array  #: by node
    stop_size: int
    is_candidate: Array  #: by node
    wanted_size: int
    deadline: int  #: the most steps from a root
    has_stops: bool
    has_sizes: bool  #: whether either size can be passed
    counts_more: bool  #: whether anything is asked about the sets that are not stopped
    sizes: Array  #: by lane, the nodes of its set so far; kept only if it `has_sizes`
    elsewhere: Array  #: as in `Survey`; empty if only the `totals` are wanted
    totals: Array


@kernel
def _pick_roots(space: backward.SetSpace, roots: _Roots, first: int, width: int, root: int) -> int:
    """Start the sets from number `first` on in `width` lanes. No root is before `root`; return the last one."""
    last = len(roots.ends) - 1
    for lane in range(width):
        space.keys[lane] = subkey(roots.key, u64(first + lane))
        point = (first + lane + uniform(space.keys[lane], u64(0))) * roots.slice_width
        while root < last and roots.ends[u64(root)] <= point:
            root += 1
        backward.start_set(space, lane, u32(root))
    return root


@kernel
def _drop_lanes(space: backward.SetSpace, first: Any, size: Any, dropped: Any) -> Any:
    """Remove the `dropped` lanes, given as bits, from the nodes `first` to `size`. Return the new size."""
    kept = first
    for place in range(first, size):
        node = space.nodes[place]
        lane = u64(space.lanes[place])
        space.seen[node] &= ~dropped
        space.nodes[kept] = node
        space.lanes[kept] = lane
        kept += ONE & ~(dropped >> lane)
    return kept


@kernel
def _lanes_above(sizes: Array, limit: int) -> Any:
    """Return, as bits, the lanes whose `sizes` are above the `limit`."""
    above = u64(0)
    for lane in range(len(sizes)):
        above |= u64(sizes[lane] > limit) << u64(lane)
    return above


@kernel
def _lanes_to_stop(space: backward.SetSpace, tally: _Tally, first: Any, size: Any) -> Any:
    """Return, as bits, the lanes that show the sign to stop once they have the new nodes `first` to `size`."""
    stopping = u64(0)
    for place in range(first, size):
        stopping |= u64(tally.is_stop[space.nodes[place]]) << u64(space.lanes[place])
    if tally.has_sizes:
        for place in range(first, size):
            tally.sizes[space.lanes[place]] += 1
        stopping |= _lanes_above(tally.sizes, tally.stop_size)
    return stopping


@kernel
def _search(net: backward.Net, space: backward.SetSpace, tally: _Tally, size: Any) -> Any:
    """Search back from `size` roots, each until it shows the sign to stop.

    Return the nodes left in the batch, all nodes met, the stopped lanes as bits, and whether there was room.
    """
    done = u64(0)
    depth = u64(0)
    visits = u64(0)
    stopped_lanes = u64(0)
    had_room = True
    for lane in range(len(tally.sizes)):
        tally.sizes[lane] = 0
    while done < size and had_room:
        visits += size - done
        if tally.has_stops:
            stopping = _lanes_to_stop(space, tally, done, size) & ~stopped_lanes
            if stopping:
                size = _drop_lanes(space, done, size, stopping)
                stopped_lanes |= stopping
        if i64(depth) == tally.deadline:
            break
        frontier_end = size
        size, had_room = backward.step_back(net, space, done, size, depth, depth == 0)
        done = frontier_end
        depth += ONE
    return size, visits, stopped_lanes, had_room


@kernel
def _keep_candidates(space: backward.SetSpace, tally: _Tally, size: Any) -> Any:
    """Count the other nodes of a batch, and remove them. Return its new size, and the lanes with one and two."""
    kept = u64(0)
    with_one = u64(0)
    with_two = u64(0)
    for place in range(size):
        node = space.nodes[place]
        lane = u64(space.lanes[place])
        is_candidate = u64(tally.is_candidate[node])
        with_two |= with_one & (is_candidate << lane)
        with_one |= is_candidate << lane
        space.nodes[kept] = node
        space.lanes[kept] = lane
        kept += is_candidate
        if len(tally.elsewhere):
            tally.elsewhere[node] += ONE - is_candidate
    return kept, with_one, with_two


@kernel
def _keep_shared(space: backward.SetSpace, tally: _Tally, size: Any, with_two: Any) -> Any:
    """Count each candidate that is the only one of its set, and remove it. Return the batch's new size."""
    for place in range(size):
        tally.elsewhere[space.nodes[place]] += ONE & ~(with_two >> u64(space.lanes[place]))
    return _drop_lanes(space, u64(0), size, ~with_two)


@kernel
def _count_unstopped(space: backward.SetSpace, tally: _Tally, size: Any, stopped_lanes: Any) -> Any:
    """Enter a batch's other lanes in the `tally`. Leave only the candidates of shared sets, and return how many."""
    if stopped_lanes:
        size = _drop_lanes(space, u64(0), size, stopped_lanes)
    size, with_one, with_two = _keep_candidates(space, tally, size)
    large = _lanes_above(tally.sizes, tally.wanted_size) if tally.has_sizes else u64(0)
    tally.totals[_WANTED] += popcount((with_one | large) & ~stopped_lanes)
    return _keep_shared(space, tally, size, with_two) if len(tally.elsewhere) else u64(0)


@kernel
def _survey(
    net: backward.Net, roots: _Roots, first: int, sizes: Array, space: backward.SetSpace, tally: _Tally, signal: Array
) -> Any:
    """Do as `backward.sample`, but enter the sets in the `tally`. One that is not shared is written as empty."""
    n = len(space.seen)
    root = min(_first_above(roots.ends, first * roots.slice_width), len(roots.ends) - 1)
    done = 0
    end = u64(0)
    width = 1
    while done < len(sizes) and i64(end) + n <= len(space.out) and not stopped(signal):
        width = min(width, len(sizes) - done)
        last_root = _pick_roots(space, roots, first + done, width, root)
        size, visits, stopped_lanes, had_room = _search(net, space, tally, u64(width))
        for place in range(size):
            space.seen[space.nodes[place]] = 0

        fits = had_room and i64(end + size) <= len(space.out)
        if fits:
            tally.totals[_STOPPED] += popcount(stopped_lanes)
            tally.totals[_VISITS] += i64(visits)
            size = _count_unstopped(space, tally, size, stopped_lanes) if tally.counts_more else u64(0)
            if size:
                backward.sort_by_lane(space, size, sizes, done, width, end)
                end += size
            done += width
            root = last_root
        width = backward.next_width(net, width, fits, visits)
    return done, i64(end)


@kernel
def _first_above(rising: Array, point: float) -> int:
    """Return the first place where the `rising` numbers exceed `point`, or their length."""
    low = 0
    high = len(rising)
    while low < high:
        middle = (low + high) // 2
        if rising[middle] > point:
            high = middle
        else:
            low = middle + 1
    return low


class Surveyor:
    """Draws surveys of a `model`, each from a new stream under `key`.

    Seeds S spread to ``folded[S].sum() + weight * chance`` nodes, where `chance` is that of a drawn set holding a seed.
    With a `goal`, that sum is the value which they add.

    Attributes
    ----------
    folded : numpy.ndarray
        By node, the chance that its own set is never drawn, being known to hold it alone; times its value.
    weight : float
        The sum of the other chances, each times its value.
    anyone : Sign
        The sign that every set shows.
    """

    def __init__(self, model: Model, key: np.uint64, remedy: str, goal: Goal | None = None) -> None:
        self.model = model
        self.goal = goal or Goal.of_spread(model)
        self._remedy = remedy
        self._keys = (key_for(int(key), f"survey {number}") for number in numbers())
        hit_chances = model._hit_chances if self.goal.deadline else np.zeros(model.graph.n_nodes)
        self.folded = self.goal.value * (1 - hit_chances)
        self.anyone = Sign(np.arange(len(hit_chances)))
        ends = np.cumsum(self.goal.value * hit_chances)
        self.weight = float(ends[-1])
        self._ends = ends[: np.searchsorted(ends, self.weight) + 1]

    def unit(self, survey: Survey) -> float:
        """Return the spread that one set of a `survey` stands for."""
        return self.weight / survey.sets or 1.0

    def marks(self, nodes: Any) -> Array:
        """Return, by node, whether it is one of the `nodes`."""
        is_marked = np.zeros(len(self.folded), bool)
        is_marked[nodes] = True
        return is_marked

    def cascades(self, seeds: Array, runs: int) -> Array:
        """Return the sizes of so many new cascades from the `seeds`."""
        by_chunk = over_worlds(self.model, seeds.astype(u32), [len(seeds)], runs, next(self._keys), np.ravel)
        return np.concatenate(by_chunk)

    def survey(self, sets: int, stop: Sign, wanted: Sign, *, totals_only: bool = False) -> Survey:
        """Draw so many `sets`, each until it shows the sign to `stop`, and look for the `wanted` sign in the rest.

        A set that holds an active node shows neither sign. Only its whole search can tell, so with active nodes just
        one of the signs may be given, and `stop` spares no work.
        """
        active = Sign(self.goal.active)
        if not len(active.nodes):
            return self._draw(sets, stop, wanted, totals_only)
        if not len(stop.nodes):
            return self._draw(sets, active, wanted, totals_only)._replace(stopped=0)
        survey = self._draw(sets, active, stop, totals_only)
        return survey._replace(stopped=survey.wanted, wanted=0)

    def _draw(self, sets: int, stop: Sign, wanted: Sign, totals_only: bool) -> Survey:
        """Do as `survey` does, without regard to active nodes."""
        net = self.model._backward
        roots = _Roots(next(self._keys), self._ends, self.weight / sets)
        has_sizes = min(stop.size, wanted.size) < ANY_SIZE
        has_stops = has_sizes or len(stop.nodes) > 0
        counts_more = has_sizes or len(wanted.nodes) > 0 or not totals_only
        signs = self.marks(stop.nodes), stop.size, self.marks(wanted.nodes), wanted.size
        counted_nodes = 0 if totals_only else len(self.folded)
        what = f"{sets:,} reverse-reachable sets"
        account = memory.Account(what, f"{self._remedy} or the probabilities", samples=sets)
        tallies: list[_Tally] = []

        def scratch() -> tuple[backward.SetSpace, _Tally]:
            counts = np.zeros(backward.MOST_LANES, i64), np.zeros(counted_nodes, u32), np.zeros(3, i64)
            tally = _Tally(*signs, self.goal.deadline, has_stops, has_sizes, counts_more, *counts)
            tallies.append(tally)
            return backward.scratch(net), tally

        def work(start: int, end: int, own: tuple[backward.SetSpace, _Tally]) -> list[tuple[Array, Array]]:
            space, tally = own
            blocks = []
            while start < end:
                sizes = np.zeros(end - start, np.uint32)
                done, entries = _survey(net, roots, start, sizes, space, tally, stop_signal())
                check_stop()
                blocks.append((sizes[sizes > 0], space.out[:entries].copy()))
                account.add(8 * entries + 20 * len(blocks[-1][0]), done)  # with their index and multipliers
                start += done
            return blocks

        # Without any arc that can be live, every set is folded.
        chunks = in_chunks(work, sets if self.weight else 0, scratch)
        n_stopped, n_wanted, visits = np.sum([tally.totals for tally in tallies], axis=0).tolist()
        shared = joined([block for chunk in chunks for block in chunk])
        elsewhere = reduce(np.add, (tally.elsewhere for tally in tallies))
        return Survey(sets, n_stopped, n_wanted, visits, shared, elsewhere)
