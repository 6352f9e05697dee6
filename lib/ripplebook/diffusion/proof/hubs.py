"""Telling giant reverse-reachable sets early: by a *hub* that they pass through, or by their size.

Any choice of hubs and size is valid; a good one saves time.
"""

from __future__ import annotations

import numpy as np

from ..._engine.arrays import Array
from .survey import NO_SIGN, Sign, Survey, Surveyor

_GIANT_MEAN = 20  # nodes a set; below that, no search is worth cutting short
_FIRST_SETS = 32
_ENOUGH_SETS = 512
_ENOUGH_VISITS = 200_000
_LEAST_SIZE = 32


def _glance(surveyor: Surveyor, hubs: Array) -> Survey:
    """Return a small survey that keeps every node of the sets that meet none of the `hubs`."""
    survey = surveyor.survey(_FIRST_SETS, Sign(hubs), surveyor.anyone)
    if survey.visits < _ENOUGH_VISITS:
        sets = min(_ENOUGH_SETS, _FIRST_SETS * _ENOUGH_VISITS // max(survey.visits, 1))
        survey = surveyor.survey(sets, Sign(hubs), surveyor.anyone)
    return survey


def _next_hub(surveyor: Surveyor, survey: Survey, allowed: Array | bool) -> int | None:
    """Return an `allowed` node whose sets hold at least half of a `survey`'s entries, if its sets are giant."""
    sets = survey.shared
    if len(sets.items) <= _GIANT_MEAN * survey.sets:
        return None
    sizes = np.diff(sets.starts)
    entries = np.bincount(sets.items, np.repeat(sizes, sizes), len(surveyor.folded)) * allowed
    qualified = np.flatnonzero(entries >= max(0.9 * entries.max(), len(sets.items) / 2))
    if not len(qualified):
        return None
    # A few sets cannot tell these apart. The one with most arcs out is met soonest, and most surely.
    out_degrees = np.diff(surveyor.model._forward.indptr)
    return int(qualified[out_degrees[qualified].argmax()])


def sign_of_giants(surveyor: Surveyor, most_hubs: int, allowed: Array | bool = True) -> Sign:
    """Return up to `most_hubs` hubs, and a size that hardly a set without them passes; or else `NO_SIGN`.

    `allowed` says, by node, whether it may be a hub.
    """
    hubs = NO_SIGN.nodes
    survey = _glance(surveyor, hubs)
    while len(hubs) < most_hubs and (hub := _next_hub(surveyor, survey, allowed)) is not None:
        hubs = np.append(hubs, hub)
        survey = _glance(surveyor, hubs)
    if not len(hubs):
        return NO_SIGN
    largest_without = int(np.diff(survey.shared.starts).max(initial=0))
    return Sign(hubs, max(_LEAST_SIZE, 4 * largest_without))
