"""What the graph alone says of a plan: whose value can be added at all, and who can add any.

Sampling can never prove that nothing is to be gained, and it would waste its sets on people whom nobody can reach.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from .._engine.arrays import Array
from .._engine.ragged import Lists, selected
from ..diffusion import Model
from ..diffusion.proof.limited import Limits
from ..diffusion.reaching import NO_DEADLINE, Goal
from .brief import Brief

_NO_CHANCE = 1e-9


def _surely_reached(model: Model, sources: Array, deadline: int) -> Array:
    """Return, by node, whether the `sources` reach it by the `deadline` in every world, if the model can tell."""
    n = model.graph.n_nodes
    is_sure = np.zeros(n, bool)
    is_sure[sources] = True
    if not len(sources) or type(model)._miss_terms is Model._miss_terms:
        return is_sure
    arcs = model.graph._arcs
    out_arcs = Lists(arcs.indptr.astype(np.int64), np.arange(len(arcs.heads)))
    factor, share = model._miss_terms(model.probabilities)
    has_certain_arc = np.zeros(n, bool)
    shares_in = np.zeros(n)
    newly_sure = sources
    step = 0
    while len(newly_sure) and step < deadline:
        tried = selected(out_arcs, newly_sure).items
        heads = arcs.heads[tried].astype(np.int64)
        has_certain_arc[heads[factor[tried] == 0]] = True
        np.add.at(shares_in, heads, share[tried])
        cannot_miss = has_certain_arc[heads] | (shares_in[heads] > 1 - _NO_CHANCE)
        newly_sure = np.unique(heads[cannot_miss & ~is_sure[heads]])
        is_sure[newly_sure] = True
        step += 1
    return is_sure


def _within_reach(model: Model, sources: Array, is_blocked: Array, deadline: int, *, backwards: bool) -> Array:
    """Return, by node, whether a path of at most `deadline` arcs leads to it from the `sources`, or `backwards`.

    The path avoids blocked nodes, and arcs that are never live.
    """
    n = model.graph.n_nodes
    if not len(sources):
        return np.zeros(n, bool)
    arcs = model.graph._arcs
    is_open = ~is_blocked[arcs.tails] & ~is_blocked[arcs.heads]
    if model._has_independent_paths:
        is_open &= model.probabilities > 0
    ends = arcs.tails[is_open].astype(np.int32), arcs.heads[is_open].astype(np.int32)
    matrix = csr_array((np.ones(is_open.sum()), ends[::-1] if backwards else ends), (n, n))
    return np.isfinite(dijkstra(matrix, indices=sources, min_only=True, limit=deadline))


def _settled(model: Model, sources: Array, deadline: int) -> tuple[Array, Array]:
    """Return, by node, whether the `sources` surely reach it, and whether nothing is gained by a path through it."""
    is_sure = _surely_reached(model, sources, deadline)
    if deadline == NO_DEADLINE:
        return is_sure, is_sure
    return is_sure, _surely_reached(model, sources, 0)  # reaching another one sooner might help


def _helpers(model: Model, goal: Goal, seeds: Array, candidates: Array) -> Array:
    """Return those of the `candidates` that might add value to the `seeds`."""
    is_sure, is_blocked = _settled(model, np.concatenate([goal.active, seeds]), goal.deadline)
    is_wanted = (goal.value > 0) & ~is_sure
    if is_wanted[candidates].all():
        return candidates
    can_help = _within_reach(model, np.flatnonzero(is_wanted), is_blocked, goal.deadline, backwards=True)
    return candidates[can_help[candidates]]


def _without_the_sure(model: Model, goal: Goal, include: Array, seeds: Array) -> Array:
    """Return the `seeds` without some that the others, the included and the active nodes reach in every world."""
    if goal.deadline != NO_DEADLINE:  # reaching one sooner might help
        return seeds
    may_be_missed = model._hit_chances[seeds] < 1 - _NO_CHANCE
    is_sure = _surely_reached(model, np.concatenate([goal.active, include, seeds[may_be_missed]]), NO_DEADLINE)
    return seeds[may_be_missed | ~is_sure[seeds]]


def narrowed(brief: Brief) -> tuple[Goal, Limits]:
    """Return the goal and limits of a `brief`, without what cannot matter. The best plan is worth the same.

    If all who can add anything fit the limits together, they are included, and nothing is left for sale.
    """
    model = brief.model
    goal = brief.goal
    include = brief.include
    purse = brief.purse
    for_sale = _helpers(model, goal, include, brief.for_sale)

    # Someone without value is needed only to reach those who cannot be asked.
    valuable = for_sale[goal.value[for_sale] > 0]
    if min(purse.after(brief.cost[valuable])) >= 0:
        worthless = np.setdiff1d(for_sale, valuable)
        needed = np.concatenate([valuable, _helpers(model, goal, np.concatenate([include, valuable]), worthless)])
        if min(purse.after(brief.cost[needed])) >= 0:
            include = np.concatenate([include, _without_the_sure(model, goal, include, needed)])
            for_sale = for_sale[:0]
    limits = Limits(include, for_sale, brief.cost, purse)

    is_sure, is_blocked = _settled(model, goal.active, goal.deadline)
    value = np.where(is_sure, 0, goal.value)
    sources = limits.candidates.nodes
    if np.count_nonzero(value[sources]) < np.count_nonzero(value):
        value *= _within_reach(model, sources, is_blocked, goal.deadline, backwards=False)
    return goal._replace(value=value), limits
