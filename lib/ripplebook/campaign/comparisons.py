"""A plan beside others: simple rules, other limits and other probabilities. All are scored on the same worlds."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._engine.arrays import Array
from ..diffusion.simulation import Estimate
from .brief import Brief
from .planning import Plan, value_of

THIS_PLAN = "this plan"
BEST_CONNECTED = "the best connected that we can afford"
BEST_BARGAINS = "the most ties for the money"

_SHARES = (0.25, 0.5, 0.75, 1, 1.5, 2)  # of the limit
_FACTORS = {"halved": 0.5, "as assumed": 1, "doubled": 2}


def _down_the_list(brief: Brief, scores: Array) -> Array:
    """Return the included people, and then all who still fit the limits, going down the `scores`."""
    for_sale = brief.for_sale
    order = for_sale[np.lexsort((brief.cost[for_sale], -scores[for_sale]))]  # of equals, the cheaper first
    money, places = brief.purse
    taken: list[int] = []
    for node, cost in zip(order.tolist(), brief.cost[order].tolist(), strict=True):
        if len(taken) == places:
            break
        if cost <= money:
            taken.append(node)
            money -= cost
    return np.array([*brief.include, *taken], np.int64)


def _simple_rules(brief: Brief) -> dict[str, Array]:
    """Return the seeds of the rules that need no computer."""
    ties = brief.ties
    rules = {BEST_CONNECTED: _down_the_list(brief, ties)}
    if brief.has_costs and brief.spend is not None:
        with np.errstate(divide="ignore"):
            rules[BEST_BARGAINS] = _down_the_list(brief, (ties + 1) / brief.cost)  # each counts themselves too
    return rules


def _row(brief: Brief, seeds: Array, value: Estimate) -> dict[str, Any]:
    """Return what a table shows of some `seeds`, which add that `value` under a `brief`."""
    return {"people": len(seeds), "cost": brief.cost_of(seeds), "value": value.mean, "stderr": value.stderr}


def rivals(plan: Plan) -> pd.DataFrame:
    """Return the table `Report.rivals`."""
    brief = plan._brief
    rows = {THIS_PLAN: _row(brief, plan._positions, plan.value)}
    for rule, seeds in _simple_rules(brief).items():
        rows[rule] = _row(brief, seeds, value_of(brief, seeds, plan._rng))
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("choice")


def other_limits(plan: Plan) -> pd.DataFrame:
    """Return the table `Report.money`."""
    brief = plan._brief
    limit = "k" if brief.spend is None else "spend"
    given = getattr(brief, limit)
    amounts = {round(share * given) if limit == "k" else share * given for share in _SHARES}
    rows = {}
    for amount in sorted(amounts):
        changed = replace(brief, **{limit: amount})
        if amount != given and (not amount or min(changed.purse) < 0):
            continue  # too little for the included people
        best = plan if amount == given else plan._for(changed)
        best_connected = value_of(changed, _down_the_list(changed, changed.ties), plan._rng)
        beside = {"ceiling": best.certificate.ceiling, "best_connected": best_connected.mean}
        rows[amount] = _row(changed, best._positions, best.value) | beside
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(limit)


def other_probabilities(plan: Plan) -> pd.DataFrame:
    """Return the table `Report.probabilities`."""
    brief = plan._brief
    assumed = brief.model.probabilities
    rows = {}
    for name, factor in _FACTORS.items():
        changed = replace(brief, model=brief.model._scaled(factor))
        if np.allclose(changed.model.probabilities, assumed, rtol=1e-6, atol=0):
            best, value, reached_factor = plan, plan.value, 1.0
        else:
            best = plan._for(changed)
            value = value_of(changed, plan._positions, plan._rng)
            reached_factor = changed.model.probabilities.sum() / assumed.sum()
        rows[name] = {
            "factor": reached_factor,
            "value": value.mean,
            "stderr": value.stderr,
            "replanned": best.value.mean,
            "replanned_stderr": best.value.stderr,
            "share": min(value.mean / best.value.mean, 1) if best.value.mean else 1.0,
            "people_kept": len(np.intersect1d(plan._positions, best._positions)),
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("probabilities")
