"""On small graphs with exact optima, certificates are false no more often than their confidence allows.

Samples are kept tiny, so that a bound without its margin would often fail. ``CERTIFICATE_TRIALS=3000`` tries as many
graphs under each model.
"""

import os
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from scipy.stats import binom

import ripplebook as rb
from ripplebook.diffusion.proof import betting, binomial, evidence, hubs, rounds
from ripplebook.diffusion.proof.survey import Sign, Surveyor
from tests.support.graphs import BOTH, random_model

TRIALS = int(os.environ.get("CERTIFICATE_TRIALS", 100))
N = 7


@cache
def problem(Model, number):
    """Return a model, a number of seeds, and the exact spread of every choice of them."""
    model = random_model(Model, number, n=N, m=11, most=0.4 + 0.3 * (number % 3))
    k = 1 + number % 2
    return model, k, {pick: rb.exact_spread(model, pick) for pick in combinations(range(N), k)}


def selected(model, k, spreads, rng, confidence):
    found = rb.select(model, k, "certified", rng, target=0.8, confidence=confidence, threads=1)
    return found.seeds, found.certificate


def certified_best(model, k, spreads, rng, confidence):
    best = max(spreads, key=spreads.get)
    return best, rb.certify(model, best, rng, confidence=confidence, sets=300, threads=1)


def with_any_signs(model, k, spreads, rng, confidence):
    """Any hub, size and candidates must give a true certificate, for the best seeds and for any others."""
    generator = np.random.default_rng(rng)
    giants = Sign(generator.integers(N, size=1), int(generator.integers(1, 5)))
    candidates = Sign(np.flatnonzero(generator.random(N) < 0.6))
    seeds = max(spreads, key=spreads.get) if rng % 4 < 2 else list(spreads)[generator.integers(len(spreads))]
    found = evidence.AnySeeds(Surveyor(model, np.uint64(rng), ""), 300, [k], giants, candidates)
    fresh = evidence.FreshSets(300, 300)
    return seeds, found.certificate(np.array(seeds), found.most_covered(0), fresh, 1 - confidence, confidence)


def by_cascades(model, k, spreads, rng, confidence):
    """The bet stops as soon as luck carries it to the target."""
    surveyor = Surveyor(model, np.uint64(rng), "")
    found = evidence.AnySeeds(surveyor, 300, [k], hubs.NO_SIGN, surveyor.anyone)
    bet = betting.Bet(stake=(0.3, 1.0)[rng % 4 // 2], runs=60)
    proof = found.certificate_by_cascades(found.most_covered(0), bet, 0.9, 1 - confidence, confidence)
    return found.seeds.tolist(), proof


def is_too_often_false(Model, prove, confidence):
    """Tell whether certificates fail more than the confidence allows, or either side more than its half of that."""
    faults = []
    for number in range(TRIALS):
        model, k, spreads = problem(Model, number)
        seeds, proof = prove(model, k, spreads, number, confidence)
        reached, best = spreads[tuple(sorted(seeds))], max(spreads.values())
        faults.append([proof.ceiling < best - 1e-6, proof.lower > reached + 1e-6, proof.ratio > reached / best + 1e-6])
    above, below, _ = np.sum(faults, axis=0)
    risk = 1 - confidence
    in_all = np.any(faults, axis=1).sum()
    print(f"false: {in_all} of {TRIALS}; the ceiling {above}, the lower bound {below}")
    return in_all > binom.ppf(0.999, TRIALS, risk) or max(above, below) > binom.ppf(0.999, TRIALS, risk * 2 / 3)


PATHS = {
    "folded singletons": (certified_best, {}),
    "any hubs, size and candidates": (with_any_signs, {}),
    "a bet on cascades": (by_cascades, {}),
    "pilots and tries": (selected, {(rounds, "_FIRST_SETS"): 16}),
    "tries by sets alone": (selected, {(rounds, "_FIRST_SETS"): 16, (rounds._Forecast, "_bet"): lambda *_, **__: None}),
    "tries by cascades": (selected, {(rounds, "_FIRST_SETS"): 16, (rounds._Forecast, "_cascade_work"): lambda _: 0.1}),
    "hubs": (
        selected,
        {(rounds, "_FIRST_SETS"): 16, (hubs, "_GIANT_MEAN"): 0, (rounds, "_hubs_cost_too_much"): lambda *_: False},
    ),
    "the cap": (selected, {(rounds, "_FIRST_SETS"): 16, (rounds, "_MOST_VISITS"): 150}),
}


@BOTH
@pytest.mark.parametrize("confidence", [0.5, 0.99])
@pytest.mark.parametrize("path", PATHS)
def test_certificates_are_false_no_more_often_than_allowed(monkeypatch, Model, path, confidence):
    prove, settings = PATHS[path]
    for (module, name), value in settings.items():
        monkeypatch.setattr(module, name, value)
    assert not is_too_often_false(Model, prove, confidence)


WEAKENED = {
    "no margin above": (certified_best, binomial, "widest_margin", lambda most, *_: 0 * most),
    "no margin below": (certified_best, binomial, "least_chance", lambda count, trials, _: count / trials),
    "no margin in a bet": (by_cascades, betting, "least_mean", lambda sizes, *_: sizes.mean()),
    "big sets count for nothing": (with_any_signs, evidence.Evidence, "_at_most", lambda *_: 0.0),
}


@BOTH
@pytest.mark.parametrize("slip", WEAKENED)
def test_a_weakened_bound_is_caught(monkeypatch, Model, slip):
    prove, *replacement = WEAKENED[slip]
    monkeypatch.setattr(*replacement)
    assert is_too_often_false(Model, prove, 0.9)
