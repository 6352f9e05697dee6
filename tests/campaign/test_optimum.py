"""On small graphs, with every combination of limits, plans are compared with all other plans.

``PLAN_TRIALS=5`` tries each combination on as many graphs.
"""

import os
from functools import cache
from itertools import compress, product

import numpy as np
import pytest
from scipy.stats import binom

import ripplebook as rb
from ripplebook.diffusion.proof import binomial, hubs, rounds
from tests.reference.campaign import all_plans
from tests.support.graphs import BOTH, random_model

N = 8
OPTIONS = ("cost", "value", "exclude", "include", "active", "deadline")
COMBINATIONS = [
    (*limit, *compress(OPTIONS, used))
    for limit in [("k",), ("spend",), ("k", "spend")]
    for used in product([False, True], repeat=len(OPTIONS))
] * int(os.environ.get("PLAN_TRIALS", 1))


@cache
def problem(Model, number):
    """Return a model, the arguments of one combination, and the exact value of every plan within them."""
    draw = np.random.default_rng(number)
    model = random_model(Model, number, n=N, m=10, most=0.4 + 0.3 * (number % 3))
    order = draw.permutation(N).tolist()
    # Some are free, some worthless, and one has no cost.
    cost = {node: round(draw.lognormal(0, 0.7), 2) * (draw.random() > 0.05) for node in order[:-1]}
    value = {node: draw.lognormal(0, 1) * (draw.random() > 0.2) for node in order[1:]}
    used = COMBINATIONS[number]
    paid = (cost[order[0]] if "cost" in used else 1) * ("include" in used)
    arguments = {
        "k": int(draw.integers(1, 4)) + ("include" in used),
        "spend": paid + draw.uniform(0.8, 3.5),
        "cost": cost,
        "value": value,
        "include": order[:1],
        "exclude": order[1:3],
        "active": order[2 : 3 + number % 2],
        "deadline": int(draw.integers(3)),
    }
    arguments = {name: arguments[name] for name in used}
    return model, arguments, all_plans(model, **arguments)


def outcomes(Model, numbers, **options):
    """Return each plan's share of the best, and whether its ceiling, its lower bound and its ratio are false."""
    shares, faults = [], []
    for number in numbers:
        model, arguments, plans = problem(Model, number)
        found = rb.plan(model, **arguments, rng=number, threads=1, **options)
        reached = plans[tuple(sorted(found.seeds))]  # so it keeps its limits
        best = max(plans.values())
        proof = found.certificate
        if best < 1e-9:
            assert proof.ratio == 1
        assert found.cost == pytest.approx(sum(arguments.get("cost", {}).get(seed, 1) for seed in found.seeds))
        assert found.value.mean == pytest.approx(reached, abs=5 * found.value.stderr + 1e-3)
        shares.append(reached / best if best > 1e-9 else 1)
        faults.append([proof.ceiling < best - 1e-6, proof.lower > reached + 1e-6, proof.ratio > shares[-1] + 1e-6])
    print(f"{len(shares)} plans: {np.mean(shares):.2%} of the best, at worst {min(shares):.1%};", end=" ")
    print(f"false: {np.any(faults, axis=1).sum()}, by bound {np.sum(faults, axis=0)}")
    return np.array(shares), np.array(faults)


def is_too_often_false(faults, confidence):
    above, below, _ = faults.sum(axis=0)
    risk = 1 - confidence
    in_all = faults.any(axis=1).sum()
    return in_all > binom.ppf(0.999, len(faults), risk) or max(above, below) > binom.ppf(0.999, len(faults), risk / 2)


@BOTH
def test_plans_keep_their_limits_and_come_close_to_the_best(Model):
    shares, faults = outcomes(Model, range(len(COMBINATIONS)))
    assert shares.mean() >= 0.98
    assert not is_too_often_false(faults, 0.99)


EVERY_THIRD = range(1, len(COMBINATIONS), 3)
TINY = {(rounds, "_FIRST_SETS"): 16, (rounds, "_MOST_VISITS"): 400}  # so that a bound without its margin often fails
PATHS = {
    "sets and bets": TINY,
    "hubs": TINY | {(hubs, "_GIANT_MEAN"): 0, (rounds, "_hubs_cost_too_much"): lambda *_: False},
}
WEAKENED = {
    "no margin above": {(binomial, "widest_margin"): lambda most, *_: 0 * most},
    "no margin below": {(binomial, "least_chance"): lambda count, trials, _: count / trials},
}


def patched(monkeypatch, settings):
    for (owner, name), value in settings.items():
        monkeypatch.setattr(owner, name, value)


@BOTH
@pytest.mark.parametrize("confidence", [0.5, 0.95])
@pytest.mark.parametrize("path", PATHS)
def test_certificates_on_tiny_samples_are_false_no_more_often_than_allowed(monkeypatch, Model, path, confidence):
    patched(monkeypatch, PATHS[path])
    _, faults = outcomes(Model, EVERY_THIRD, confidence=confidence)
    assert not is_too_often_false(faults, confidence)


@pytest.mark.parametrize("slip", WEAKENED)
def test_a_weakened_bound_is_caught(monkeypatch, slip):
    patched(monkeypatch, TINY | WEAKENED[slip])
    _, faults = outcomes(rb.IC, EVERY_THIRD, confidence=0.99)
    assert is_too_often_false(faults, 0.99)
