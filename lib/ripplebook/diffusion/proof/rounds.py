"""How many sets a proof takes: *pilots* of growing size foretell it, and then a *try* makes the proof.

Every round draws new sets, and its size, signs and candidates follow from earlier rounds alone. So nothing that is
decided here can make a certificate false; it only makes it tighter or cheaper. Pilots prove nothing, and the tries
share the risk that the confidence allows.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np
from scipy.special import ndtri

from ..._engine.arrays import Array
from . import betting
from .betting import Bet
from .evidence import AnySeeds, Certificate, Evidence, FreshSets
from .hubs import sign_of_giants
from .limited import Limits, WithinLimits
from .survey import NO_SIGN, Sign, Survey, Surveyor

E = TypeVar("E", bound=Evidence)

_FIRST_SETS = 2048
_FIRST_RUNS = 16  # cascades
_ARCS_PER_VISIT = 6  # what a cascade reads in the time that a survey meets one node
_MOST_GROWTH = 8  # from one pilot to the next
_LAST_GROWTH = 32  # and from the last pilot to the proof

# The cap on the work of one survey: the nodes that it meets, and those that it stores.
_MOST_VISITS = 100_000_000
_MOST_ENTRIES = 6_000_000

# Without a target, a proof aims to give away under 1% on each side.
_AIM_COVERED = 150_000  # sets
_TOLERANCE = 0.002  # of the bound on coverage
_USUAL_SLACK = 0.02
_SETS_WITHOUT_CHOICE = 100_000  # only for the two bounds: their ratio is known

_RISK_OF_A_TRY = 0.8  # of the risk that is left
_SHARE_BELOW = 0.35  # of what sampling may lose, the part that goes to the lower bound
_SHARE_MISSED = 0.2  # and to the big sets that the seeds may miss
_AIM = 0.9  # of the slack; the rest is for a forecast that was too hopeful
_EXPONENT = 1.7  # errors fall as the square root of the sets, and greedy's overfitting a little faster


def _within_visits(like: Survey) -> int:
    """Return the number of sets at which a survey `like` this one reaches the cap on visits."""
    return _MOST_VISITS * like.sets // max(like.visits, like.sets)


def _affordable(pilot: Evidence) -> int:
    """Return the number of sets at which a survey like the `pilot` reaches the cap on work."""
    return min(_within_visits(pilot.survey), _MOST_ENTRIES * pilot.survey.sets // max(pilot.entries_needed, 1))


def _sets_to_measure(evidence: Evidence, spread: float, margin: float, risk: float, like: Survey) -> int:
    """Return how many sets, drawn `like` those of a survey, bound about so much `spread` within a `margin` of nodes."""
    weight = evidence.surveyor.weight
    variance = spread * max(weight - spread, 0.1 * weight)  # of one set's estimate
    z = ndtri(evidence.risk_of_each(risk))
    needed = variance * (z / margin) ** 2 + z**2 * weight / margin  # the second term rules where few sets count
    return max(_FIRST_SETS, int(min(needed, _within_visits(like))))


def _sets_for_missed(evidence: Evidence, seeds: Array, margin: float, risk: float) -> int:
    """Return how many sets bound the spread of the big sets that the `seeds` miss, within a `margin` of nodes."""
    glance = evidence.plain_survey(seeds, _FIRST_SETS // 4)
    missed = evidence.surveyor.weight * glance.wanted / glance.sets
    return _sets_to_measure(evidence, missed, margin, risk, glance)


def _hubs_cost_too_much(pilot: Evidence, slack: float) -> bool:
    """Tell whether a proof loses more than half of its `slack` by hubs, and more than it would without."""
    giant_sets_affordable = _MOST_ENTRIES / max(pilot.big / pilot.surveyor.goal.value.mean(), 1)
    sampling_loss = 6 / math.sqrt(giant_sets_affordable)
    return bool(pilot.lost_to_hubs > max(slack / 2, sampling_loss))


@dataclass(frozen=True)
class _Start(Generic[E]):
    """How the rounds begin."""

    giants: Sign  #: as a first look found them
    pilot: Callable[[Sign], E]  #: runs the first pilot, with some sign of giants


def _for_any_seeds(surveyor: Surveyor, ks: Sequence[int]) -> _Start[AnySeeds]:
    """Return the start for the ascending numbers of seeds `ks`."""
    sets = max(_FIRST_SETS, 8 * ks[-1])
    giants = sign_of_giants(surveyor, max(1, ks[0] // 10))
    return _Start(giants, lambda giants: AnySeeds(surveyor, sets, ks, giants, surveyor.anyone))


def _for_a_plan(surveyor: Surveyor, limits: Limits) -> _Start[WithinLimits]:
    """Return the start for seeds within these `limits`."""
    sets = max(_FIRST_SETS, 8 * limits.usual_count)
    giants = NO_SIGN  # a set that is cut short might yet have met an active node
    if not len(surveyor.goal.active):
        giants = sign_of_giants(surveyor, max(1, limits.usual_count // 10), limits.possible_hubs())
    return _Start(giants, lambda giants: WithinLimits(surveyor, sets, limits, giants, limits.candidates))


def _last_pilot(start: _Start[E], slack: float, wanted: Callable[[E], float]) -> tuple[E, int]:
    """Run pilots from this `start`, until one is near the size that is `wanted` after it.

    Return that pilot and that size, within the cap. `slack` is what the proof may lose.
    """

    def grow(giants: Sign) -> tuple[E, int]:
        pilot = start.pilot(giants)
        while True:
            drawn = pilot.survey.sets
            sets = max(drawn, int(min(wanted(pilot), _affordable(pilot))))
            if sets <= _LAST_GROWTH * drawn:
                return pilot, sets
            larger = max(2 * drawn, min(_MOST_GROWTH * drawn, sets // _MOST_GROWTH))
            pilot = pilot.again(larger, giants)

    pilot, sets = grow(start.giants)
    if pilot.n_hubs and _hubs_cost_too_much(pilot, slack):
        return grow(NO_SIGN)
    return pilot, sets


def _fixed_survey(surveyor: Surveyor, ks: Sequence[int], sets: int | None) -> AnySeeds:
    """Return a survey of so many `sets` or, by default, of enough that greedy's seeds cover `_AIM_COVERED`."""

    def wanted(pilot: AnySeeds) -> float:
        return sets or _AIM_COVERED * surveyor.weight / (pilot.big + pilot.small[-1])

    pilot, size = _last_pilot(_for_any_seeds(surveyor, ks), _USUAL_SLACK, wanted)
    return pilot.again(sets or size, pilot.giants)


def _ks_to_tune(k: int) -> list[int]:
    """Return a few numbers of seeds up to `k`, closer together where the curve of ceilings bends."""
    return sorted({round(x) for x in np.linspace(1, math.sqrt(k), 8) ** 2})


def certificate_of(surveyor: Surveyor, seeds: Array, confidence: float, sets: int | None) -> Certificate:
    """Return the certificate of anyone's `seeds`, with so many `sets` for each bound or a default number."""
    risk = 1 - confidence
    evidence = _fixed_survey(surveyor, [len(seeds)], sets)
    most_covered = evidence.most_covered(_TOLERANCE, tuned_for=_ks_to_tune(len(seeds)))
    fresh = FreshSets(evidence.survey.sets, evidence.survey.sets)
    if evidence.n_hubs and sets is None:
        margin = _SHARE_MISSED * _USUAL_SLACK * (evidence.big + most_covered[-1])
        fresh = fresh._replace(plain=_sets_for_missed(evidence, seeds, margin, risk))
    return evidence.certificate(seeds, most_covered, fresh, risk, confidence)


def ceilings_up_to(surveyor: Surveyor, k: int, confidence: float) -> Array:
    """Return the ceilings for 1 to `k` seeds."""
    ks = _ks_to_tune(k)
    evidence = _fixed_survey(surveyor, ks, None)
    risk = 1 - confidence
    return evidence.ceilings(evidence.most_added(evidence.most_covered(_TOLERANCE, tuned_for=ks), risk), risk)


class _Forecast:
    """What a proof with a `slack` of 1 − target and this `risk` would need, to judge by some `evidence`.

    Attributes
    ----------
    most_covered : numpy.ndarray
        The evidence's bounds on coverage.
    floor : float
        The share that is lost between greedy and that bound, which more sets do not win back.
    """

    def __init__(self, evidence: Evidence, slack: float, risk: float) -> None:
        self._evidence = evidence
        self._slack = slack
        self._risk = risk
        self.most_covered = evidence.most_covered(slack / 25, hurry=True)
        self._added = evidence.added
        self.floor = 1 - (evidence.big + self._added) / (evidence.big + self.most_covered[-1])
        self._allowed = max(_AIM * slack - self.floor, slack / 8)  # sampling may lose what the floor leaves

    def plan(self) -> tuple[float, Bet | None]:
        """Return the size of survey that is needed, and a bet if cascades give the lower bound sooner than sets."""
        evidence = self._evidence
        may_bet = evidence.counts_cascades and not evidence.n_hubs
        if may_bet and self._bet(variance=0):  # else not even cascades of one size would pay
            glance = evidence.surveyor.cascades(evidence.seeds, self._runs_for_a_glance())
            if bet := self._bet(glance.var() / glance.mean() ** 2):
                # A bet goes on if the forecast was too hopeful, so no slack is kept for that.
                return self._sets_for(glance.mean(), self._allowed + (1 - _AIM) * self._slack), bet
        return self._sets_for(evidence.estimate(2 * evidence.survey.sets), self._allowed), None

    def _cascade_work(self) -> float:
        """Return the work of one cascade, in a survey's visits. Unlike a visit, it reads all arcs of a node."""
        graph = self._evidence.surveyor.model.graph
        arcs_per_node = len(graph._arcs.heads) / graph.n_nodes
        return float(self._added * max(1, arcs_per_node / _ARCS_PER_VISIT))

    def _runs_for_a_glance(self) -> int:
        """Return a number of cascades that takes about half the work of the evidence's survey."""
        return max(_FIRST_RUNS, int(self._evidence.survey.visits / 2 / self._cascade_work()))

    def _bet(self, variance: float) -> Bet | None:
        """Return a bet on cascades of that `variance` (see `betting.plan`), unless fresh sets are less work."""
        survey = self._evidence.survey
        bet = betting.plan(variance, _SHARE_BELOW * self._allowed, self._evidence.risk_of_each(self._risk))
        work_by_sets = self.fresh_sets().plain * survey.visits / survey.sets
        return bet if bet.runs * self._cascade_work() < work_by_sets else None

    def _sets_for(self, reached: float, allowed: float) -> float:
        """Return the size of survey at which sampling loses the share `allowed`, if the seeds `reached` so many."""
        evidence = self._evidence
        ceiling = evidence.big + evidence.most_added(self.most_covered[-1:], self._risk)[0]
        lost_to_sampling = max(1 - reached / ceiling - self.floor, 0)
        share_above = 1 - _SHARE_BELOW - _SHARE_MISSED * bool(evidence.n_hubs)
        return float(evidence.survey.sets * (lost_to_sampling / (share_above * allowed)) ** _EXPONENT)

    def fresh_sets(self) -> FreshSets:
        """Return the sets for the lower bound of the evidence's seeds."""
        evidence = self._evidence
        allowed_nodes = self._allowed * (evidence.big + self._added)
        for_added = _sets_to_measure(evidence, self._added, _SHARE_BELOW * allowed_nodes, self._risk, evidence.survey)
        if not evidence.n_hubs:
            return FreshSets(for_added, 0)
        return FreshSets(
            _sets_for_missed(evidence, evidence.seeds, _SHARE_MISSED * allowed_nodes, self._risk), for_added
        )


def certified_seeds(surveyor: Surveyor, k: int, target: float, confidence: float) -> tuple[Array, Certificate]:
    """Return `k` seeds and their certificate, which reaches the `target` unless no affordable survey would."""
    return _try_until(_for_any_seeds(surveyor, [k]), target, confidence)


def certified_plan(surveyor: Surveyor, limits: Limits, target: float, confidence: float) -> tuple[Array, Certificate]:
    """Do as `certified_seeds`, among the seeds within some `limits`."""
    seeds, proof = _try_until(_for_a_plan(surveyor, limits), target, confidence)
    return seeds, replace(proof, ceilings=())


def only_plan(surveyor: Surveyor, limits: Limits, confidence: float) -> Certificate:
    """Return the certificate of the included seeds, if these `limits` have nothing for sale. They are then the best."""
    evidence, sets = _last_pilot(_for_a_plan(surveyor, limits), _USUAL_SLACK, lambda _: _SETS_WITHOUT_CHOICE)
    evidence = evidence.again(sets, evidence.giants)
    fresh = FreshSets(sets, sets)
    proof = evidence.certificate(evidence.seeds, evidence.most_covered(0), fresh, 1 - confidence, confidence)
    return replace(proof, ratio=1.0, ceilings=())


def survey_within_cap(surveyor: Surveyor, candidates: Sign, sets: int) -> Survey:
    """Return a survey that keeps these `candidates`, of so many `sets` or as many as the cap on work allows."""
    glance = surveyor.survey(_FIRST_SETS // 8, NO_SIGN, candidates)
    within_entries = _MOST_ENTRIES * glance.sets // max(len(glance.shared.items), 1)
    return surveyor.survey(max(glance.sets, min(sets, _within_visits(glance), within_entries)), NO_SIGN, candidates)


def _try_until(start: _Start[E], target: float, confidence: float) -> tuple[Array, Certificate]:
    """Run pilots from this `start`, and then tries until one proves the `target` or none can."""
    slack = 1 - target
    risk_left = 1 - confidence
    bet: Bet | None = None

    def wanted(pilot: Evidence) -> float:
        nonlocal bet
        sets, bet = _Forecast(pilot, slack, _RISK_OF_A_TRY * risk_left).plan()
        return sets

    evidence, sets = _last_pilot(start, slack, wanted)
    giants = evidence.giants
    while True:
        is_last = sets >= _affordable(evidence)
        evidence = evidence.again(sets, giants)
        risk = _RISK_OF_A_TRY * risk_left
        risk_left -= risk
        forecast = _Forecast(evidence, slack, risk)
        if bet:
            proof = evidence.certificate_by_cascades(forecast.most_covered, bet, target, risk, confidence)
        else:
            proof = evidence.certificate(evidence.seeds, forecast.most_covered, forecast.fresh_sets(), risk, confidence)
        is_hopeless = forecast.floor > slack and 1 - proof.ratio - forecast.floor < slack / 4
        if proof.ratio >= target or is_last or is_hopeless:
            return evidence.seeds, proof
        sets = min(2 * sets, max(sets, _affordable(evidence)))
        if evidence.n_hubs:  # perhaps too many sets without a hub passed for giants
            giants = giants._replace(size=4 * giants.size)
