"""`Brief`: all that a plan is asked to respect, checked and put by position."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._checks import number, whole
from .._engine.arrays import Array
from ..diffusion.models import Model, require_model
from ..diffusion.proof.knapsack import Purse
from ..diffusion.reaching import Goal, checked_deadline
from ..errors import Doubt, InputError, Message, Option, warn
from ..graph import labels
from . import people
from .wording import count, few, plain

_ROUNDING = 1e-12  # of the money: 0.1 + 0.2 is a little more than 0.3 in a computer


@dataclass(frozen=True, eq=False)
class Brief:
    """The limits of a plan, and what it should achieve. Arrays are by node, or hold positions."""

    model: Model  #: with the people who have no ties
    k: int | None
    spend: float | None
    cost: Array  #: NaN for a node that has none
    value: Array
    exclude: Array
    include: Array
    active: Array
    deadline: int | None
    has_costs: bool
    has_values: bool
    strangers: int  #: how many people have no ties; they are the last nodes
    near_matches: list[tuple[Any, Any]]

    @property
    def goal(self) -> Goal:
        """What counts."""
        value = self.value.copy()
        value[self.active] = 0
        return Goal(value, self.active, checked_deadline(self.model, self.deadline))

    @property
    def purse(self) -> Purse:
        """What is left once the included people are paid for. It is negative if they are too many or too dear."""
        money = math.inf if self.spend is None else self.spend * (1 + _ROUNDING)
        places = len(self.cost) if self.k is None else min(self.k, len(self.cost))
        return Purse(money, places).after(self.cost[self.include])

    @property
    def for_sale(self) -> Array:
        """The nodes that a plan may take or leave."""
        purse = self.purse
        may_be_asked = (self.cost <= purse.money) & (purse.places > 0)
        may_be_asked[np.concatenate([self.exclude, self.include, self.active])] = False
        return np.flatnonzero(may_be_asked)

    @property
    def ties(self) -> Array:
        """By node, its number of arcs out."""
        return np.diff(self.model.graph._arcs.indptr).astype(np.int64)

    def names(self, nodes: Array) -> list[Any]:
        """Return the labels of some `nodes`."""
        return list(self.model.graph.labels[nodes].tolist())

    def cost_of(self, seeds: Array) -> float:
        """Return what the `seeds` cost together, without the rounding errors of adding up."""
        total = float(f"{math.fsum(self.cost[seeds]):.15g}")
        return total if self.spend is None else min(total, self.spend)

    @property
    def notes(self) -> list[str]:
        """Where the people and the graph do not match, in sentences."""
        n = len(self.cost)
        notes = []
        if self.strangers:
            names = few(self.names(np.arange(n - self.strangers, n)))
            notes.append(
                f"{count(self.strangers, 'person has', 'people have')} no ties in the network ({names}); "
                "such a person can be reached only by being contacted"
            )
        without_cost = np.flatnonzero(np.isnan(self.cost))
        if len(without_cost):
            notes.append(
                f"{count(len(without_cost), 'person has', 'people have')} no cost ({few(self.names(without_cost))}); "
                "such a person is never contacted, but may still pass the word on"
            )
        if not self.value.any():
            notes.append("nobody has a value above 0, so no plan can add any")
        if self.near_matches:
            notes.append(_misspelt(self.near_matches))
        paid_twice = np.intersect1d(self.include, self.active)
        if len(paid_twice):
            notes.append(f"included but already on board, and so adding nothing: {few(self.names(paid_twice))}")
        return notes


def _misspelt(near_matches: list[tuple[Any, Any]]) -> str:
    """Return the sentence that points out some `near_matches`."""
    pairs = few([f"{listed!r} in the list and {node!r} in the network" for listed, node in near_matches], "; ", 10)
    return Doubt(f"these names nearly match, and count as two people until they are spelt alike: {pairs}")


def _check_included(brief: Brief) -> None:
    """Refuse a `brief` whose included people break its other limits."""
    both = np.intersect1d(brief.include, brief.exclude)
    if len(both):
        raise InputError(f"both included and excluded: {few(brief.names(both))}; choose one for each person")
    without_cost = brief.include[np.isnan(brief.cost[brief.include])]
    if len(without_cost):
        raise InputError(f"included, but without a cost: {few(brief.names(without_cost))}; give one, even if it is 0")
    names = few(brief.names(brief.include))
    if brief.purse.places < 0:
        cause = f"{count(len(brief.include), 'person is', 'people are')} included ({names}), but the plan may have "
        raise InputError(Message(cause, f"{brief.k}; include fewer, or raise ", Option("k")))
    if brief.purse.money < 0:
        cause = f"the included people ({names}) cost {plain(brief.cost[brief.include].sum())}, "
        raise InputError(
            Message(cause, f"but the money is {plain(brief.spend)}; include fewer, or raise ", Option("spend"))
        )


def checked_brief(
    model: Model, k: Any, spend: Any, amounts: dict[str, Any], groups: dict[str, Any], deadline: Any
) -> Brief:
    """Return the brief for the arguments of `plan`.

    `amounts` has the cost and the value. Any other Series in it only names more people. `groups` has the three lists.
    """
    require_model(model)
    if k is None and spend in (None, math.inf):
        raise InputError(
            Message(
                "a plan needs a limit; give the money as ", Option("spend"), " or the number of people as ", Option("k")
            )
        )
    k = None if k is None else whole("k", k, 0)
    spend = None if spend is None or spend == math.inf else number("spend", spend, 0)
    deadline = None if deadline is None else checked_deadline(model, deadline)

    given = {what: people.amounts(what, by_label) for what, by_label in amounts.items() if by_label is not None}
    known = model.graph.labels
    is_listed = np.zeros(len(known), bool)
    for what, by_label in given.items():
        positions = labels.find_all(known, by_label.index)
        if len(positions) and (positions < 0).all():
            which = f"with a {what}" if what in ("cost", "value") else "in the list"
            raise InputError(
                f"no name {which} ({few(by_label.index.tolist())}) is in the network ({few(known.tolist())}); "
                "check which column holds the names, and that both are spelt alike"
            )
        is_listed[positions[positions >= 0]] = True
    whole_model = people.with_strangers(model, [by_label.index for by_label in given.values()])
    everyone: pd.Index = whole_model.graph.labels

    def by_node(what: str) -> Array:
        return people.by_node(what, everyone, given[what]) if what in given else np.ones(len(everyone))

    brief = Brief(
        model=whole_model,
        k=k,
        spend=spend,
        cost=by_node("cost"),
        value=np.nan_to_num(by_node("value")),
        exclude=people.named("exclude", whole_model, groups["exclude"]),
        include=people.named("include", whole_model, groups["include"]),
        active=people.named("active", whole_model, groups["active"]),
        deadline=deadline,
        has_costs="cost" in given,
        has_values="value" in given,
        strangers=len(everyone) - len(known),
        near_matches=people.near_matches(everyone[len(known) :], known[~is_listed]) if given else [],
    )
    _check_included(brief)
    if brief.near_matches:
        warn(_misspelt(brief.near_matches))
    return brief
