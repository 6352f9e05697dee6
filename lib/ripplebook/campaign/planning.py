"""`plan`: whom to contact, within limits on money, number and time. The engine is that of the method ``certified``."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import pandas as pd

from .._checks import number
from .._engine.arrays import Array
from .._engine.streams import Rng, key_for, seed_of
from .._engine.threads import supervise
from ..diffusion.ceiling import CONFIDENCE, Certificate
from ..diffusion.models import Model
from ..diffusion.proof import rounds
from ..diffusion.proof.survey import Surveyor
from ..diffusion.reaching import added_values, mean_of
from ..diffusion.simulation import Estimate
from .brief import Brief, checked_brief
from .useful import narrowed
from .wording import at_least, count, plain

Amounts: TypeAlias = pd.Series | Mapping[Any, float] | None
People = Iterable[Hashable] | None

_FIRST_RUNS = 100  # cascades, which only tell how many the estimate needs
_FEWEST_RUNS = 400
_MOST_RUNS = 100_000
_PRECISION = 0.003  # the standard error aimed at, as a share of the value
_SMALL_WORK = 500_000  # nodes reached; so many take a few milliseconds


@dataclass(frozen=True)
class Plan:
    """What `ripplebook.plan` returns. It can stand for its seeds, as in ``rb.reach(plan.model, plan)``.

    Attributes
    ----------
    seeds : list
        Whom to contact: the included people, and then the others in the order of choice.
    cost : float
        What they cost together.
    value : Estimate
        The `mean` value that they add to what the active people reach alone, and its `stderr`, on fresh cascades.
    certificate : Certificate
        Its `ratio` is the proven share of the value that the best plan within the same limits adds.
    notes : tuple of str
        Where the people and the graph do not match, and a `target` that was missed.

    Examples
    --------
    >>> import ripplebook as rb
    >>> model = rb.IC(rb.Graph.from_edges([("ann", "bob")]), 1.0)
    >>> found = rb.plan(model, k=1, value={"bob": 1, "cy": 5})
    >>> found.seeds, found.value.mean, found.model.graph.labels.tolist()
    (['cy'], 5.0, ['ann', 'bob', 'cy'])
    """

    seeds: list[Any]
    cost: float
    value: Estimate
    certificate: Certificate
    notes: tuple[str, ...]
    _brief: Brief = field(compare=False)
    _positions: Array = field(compare=False)
    _target: float
    _rng: int

    @property
    def model(self) -> Model:
        """The model, with an isolated node for each person who has no ties. Those come last in its graph's `labels`."""
        return self._brief.model

    def __iter__(self) -> Iterator[Any]:
        return iter(self.seeds)

    def __repr__(self) -> str:
        people = count(len(self.seeds), "person", "people")
        verb = "adds" if len(self.seeds) == 1 else "add"
        proven = at_least(self.certificate.ratio)
        return f"<Plan: {people} for {plain(self.cost)} {verb} {self.value}, at least {proven} of the best>"

    def _for(self, brief: Brief) -> Plan:
        """Return the plan for another `brief`, made in the same way."""
        return solve(brief, self._target, self.certificate.confidence, self._rng)


def value_of(brief: Brief, seeds: Array, rng: int) -> Estimate:
    """Estimate the value that some `seeds` add under a `brief`, on as many cascades as that needs."""
    goal = brief.goal
    first = added_values(brief.model, seeds, goal, _FIRST_RUNS, key_for(rng, "runs of a plan"))
    for_precision = (first.std() / (_PRECISION * first.mean())) ** 2 if first.any() else math.inf
    # The first cascades can miss rare large ones, so more are run wherever that is quick.
    usual_size = 1 + len(goal.active) + len(seeds) + first.mean() / (goal.value.mean() or 1)
    runs = int(min(max(for_precision, _FEWEST_RUNS, _SMALL_WORK / usual_size), _MOST_RUNS))
    return mean_of(added_values(brief.model, seeds, goal, runs, key_for(rng, "score")))


def solve(brief: Brief, target: float, confidence: float, rng: int) -> Plan:
    """Return the plan for a `brief`."""
    goal, limits = narrowed(brief)
    surveyor = Surveyor(brief.model, key_for(rng, "plan"), "lower target", goal)
    if len(limits.for_sale):
        seeds, proof = rounds.certified_plan(surveyor, limits, target, confidence)
    else:
        seeds = limits.include
        proof = rounds.only_plan(surveyor, limits, confidence)

    notes = brief.notes
    if proof.ratio < target:
        notes.append(
            f"the plan is proven to reach {at_least(proof.ratio)} of the best, and not the {100 * target:g}% asked; "
            "it may well be closer, since the proof is cautious, above all where the limits allow only a few people"
        )
    value = value_of(brief, seeds, rng)
    return Plan(brief.names(seeds), brief.cost_of(seeds), value, proof, tuple(notes), brief, seeds, target, rng)


def plan(
    model: Model,
    k: int | None = None,
    spend: float | None = None,
    *,
    cost: Amounts = None,
    value: Amounts = None,
    exclude: People = None,
    include: People = None,
    active: People = None,
    deadline: int | None = None,
    target: float = 0.95,
    confidence: float = CONFIDENCE,
    rng: Rng = 0,
    threads: int | None = None,
) -> Plan:
    """Choose whom to contact within some limits, and prove how near that is to the best plan within them.

    Give `k`, `spend` or both. Someone in `cost` or `value` who is not in the graph counts as an isolated node.

    Parameters
    ----------
    model : Model
        Such as `IC` or `LT`.
    k : int, optional
        The most people to contact.
    spend : float, optional
        The most money to spend.
    cost : pandas.Series or dict, optional
        By label, what it costs to make that person a seed; 1 each by default. A node without one cannot be a seed.
    value : pandas.Series or dict, optional
        By label, what reaching that person is worth; 1 each by default. A node without one is worth 0.
    exclude, include, active : iterable of labels, or pandas.Series of bool or of 1 and 0, optional
        Those who may not be seeds, though they still pass the word on; those who must be, and count against `k` and
        `spend`; and those who start active for nothing.
    deadline : int, optional
        Count only people who are reached within so many steps, the seeds being step 0. `SIR` refuses it.
    target : float
        The share of the best plan's value to prove, between 0 and 1. If that cannot be done, a note says so.
    confidence : float
        The probability that the certificate is true.
    rng : int, numpy.random.Generator or None
        Draws all samples. Those that choose the seeds are never used to score them.
    threads : int, optional
        All cores by default. The result does not depend on it.

    Returns
    -------
    Plan
        Its `seeds`, `cost`, `value` and `certificate`. `ripplebook.campaign` answers the questions that come next.

    Warns
    -----
    InputWarning
        If a name that is not in the graph nearly matches a node that is not in the lists.

    Examples
    --------
    The hub reaches most, but two cheaper people together reach more:

    >>> import ripplebook as rb
    >>> ties = [("hub", "a"), ("hub", "b"), ("x", "c"), ("y", "d")]
    >>> found = rb.plan(rb.IC(rb.Graph.from_edges(ties), 1.0), spend=10, cost={"hub": 10, "x": 4, "y": 5})
    >>> found.seeds, found.cost, found.value.mean
    (['x', 'y'], 9.0, 4.0)
    """
    groups = {"exclude": exclude, "include": include, "active": active}
    brief = checked_brief(model, k, spend, {"cost": cost, "value": value}, groups, deadline)
    target = number("target", target, 0, 1, strict=True)
    confidence = number("confidence", confidence, 0, 1, strict=True)
    seed = seed_of(rng)
    return supervise(lambda: solve(brief, target, confidence, seed), threads)
