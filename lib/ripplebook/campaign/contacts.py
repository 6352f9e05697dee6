"""What each seed of a plan brings, and who could take their place.

One survey of reverse-reachable sets answers this for all seeds at once: a seed is needed for just those sets that hold
no other seed. The replacements are chosen on one survey, and everything is measured on a second.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from .._engine.arrays import Array
from .._engine.ragged import invert, selected
from .._engine.streams import key_for
from ..diffusion.proof.limited import Limits, Market
from ..diffusion.proof.rounds import survey_within_cap
from ..diffusion.proof.survey import Sign, Surveyor
from .brief import Brief

_SETS_PER_SEED = 2000  # that hold it, on average, for a standard error of a few per cent
_FEWEST_SETS = 100_000
_MOST_SETS = 3_000_000


def _replacements(brief: Brief, seeds: Array, surveyor: Surveyor, sets: int) -> list[Array]:
    """Return, for each of the `seeds`, the best use of its money and place if all the others stay."""
    unbound = replace(brief, include=seeds[:0])  # the included, too, may decline
    limits = Limits(seeds[:0], np.union1d(unbound.for_sale, seeds), brief.cost, unbound.purse)
    survey = survey_within_cap(surveyor, limits.candidates, sets)
    market = Market(survey, surveyor.folded / surveyor.unit(survey), limits, seeds)
    return [market.nodes[others] for others in market.knapsack.replacements(market.places_of(seeds))]


def contacts(brief: Brief, seeds: Array, value: float, rng: int) -> pd.DataFrame:
    """Return the table `Report.contacts` for some `seeds`, which together add about that `value`."""
    surveyor = Surveyor(brief.model, key_for(rng, "contacts"), "lower the limits", brief.goal)
    wanted_sets = _SETS_PER_SEED * len(seeds) * surveyor.weight / value if value else 0
    sets = int(np.clip(wanted_sets, _FEWEST_SETS, _MOST_SETS))
    replacements = _replacements(brief, seeds, surveyor, sets) if len(seeds) else []

    survey = survey_within_cap(surveyor, Sign(np.concatenate([seeds, *replacements])), sets)
    unit = surveyor.unit(survey)
    holding = invert(survey.shared, len(brief.cost))
    seeds_in_set = np.bincount(selected(holding, seeds).items, minlength=len(survey.shared.starts))

    def shared_sets(nodes: Array) -> Array:
        return np.unique(selected(holding, nodes).items)

    def worth(nodes: Array, shared: Array) -> tuple[float, float]:
        """Return the value of some `shared` sets and of those that the `nodes` have to themselves, and its variance."""
        count = len(shared) + int(survey.elsewhere[nodes].sum())
        return count * unit + float(surveyor.folded[nodes].sum()), count * unit**2

    ties = brief.ties
    rows = []
    for seed, others in zip(seeds[:, None], replacements, strict=True):
        own_sets = shared_sets(seed)
        needed_for = own_sets[seeds_in_set[own_sets] == 1]
        their_sets = shared_sets(others)
        alone, _ = worth(seed, own_sets)
        adds, variance = worth(seed, needed_for)
        lost, lost_variance = worth(seed, np.setdiff1d(needed_for, their_sets))
        won, won_variance = worth(others, their_sets[seeds_in_set[their_sets] == 0])
        facts = brief.cost[seed[0]], int(ties[seed[0]]), seed[0] in brief.include
        loss = lost - won, math.sqrt(lost_variance + won_variance)
        rows.append((*facts, alone, adds, math.sqrt(variance), tuple(brief.names(others)), *loss))

    columns = ["cost", "ties", "included", "alone", "adds", "adds_stderr", "replacement", "loss", "loss_stderr"]
    table = pd.DataFrame(rows, brief.model.graph.labels[seeds].rename("person"), columns)
    return table.sort_values("adds", ascending=False, kind="stable")
