import numpy as np
import pytest
from hypothesis import given, settings

import ripplebook as rb
from tests.reference.campaign import chances_by, steps_apart
from tests.support.graphs import BOTH, numbers, random_model
from tests.support.models import KARATE


@BOTH
@settings(max_examples=10)
@given(numbers)
def test_chances_and_steps_agree_with_all_worlds(Model, seed):
    model = random_model(Model, seed)
    worlds = steps_apart(model)
    for deadline in (None, 0, 1, 2):
        found = rb.reach(model, [0, 1], 20_000, deadline, seed)
        assert found.by_node.to_numpy() == pytest.approx(chances_by(*worlds, [0, 1], deadline), abs=0.018)  # 5 errors
        by_step = [chances_by(*worlds, [0, 1], step).sum() for step in found.by_step.index]
        assert found.by_step.to_numpy() == pytest.approx(by_step, abs=0.07)


@pytest.mark.parametrize("model", [rb.IC(KARATE, 0.1), rb.IC(KARATE, "wc"), rb.LT(KARATE, "wc"), rb.SIR(KARATE)])
def test_they_are_the_cascades_of_spread_on_any_number_of_threads(model):
    found = rb.reach(model, [0, 5], 999, rng=3, threads=1)
    estimate = rb.spread(model, [0, 5], 999, 3)
    assert found.sizes.tolist() == rb.diffusion.cascade_sizes(model, [0, 5], 999, rng=3).tolist()
    assert [found.spread.mean, found.by_node.sum(), found.by_step.iloc[-1]] == pytest.approx([estimate.mean] * 3)
    assert [found.spread.stderr, found.by_step_stderr.iloc[-1]] == pytest.approx([estimate.stderr] * 2)
    assert found.by_node_stderr.to_numpy() == pytest.approx(np.sqrt(found.by_node * (1 - found.by_node) / 998))
    again = rb.reach(model, [0, 5], 999, rng=3, threads=2)
    assert again.by_node.equals(found.by_node) and again.by_step.equals(found.by_step)


def test_a_deadline_cuts_the_same_cascades_short():
    model = rb.IC(KARATE, "wc")
    whole = rb.reach(model, [0], 500)
    assert rb.reach(model, [0], 500, deadline=2).by_step.equals(whole.by_step[:3])
    assert rb.reach(model, [], 1).by_step.tolist() == [0]


@pytest.mark.parametrize("deadline", [-1, 1.5, "soon", True])
def test_a_bad_deadline(deadline):
    with pytest.raises(rb.InputError, match="deadline"):
        rb.reach(rb.IC(KARATE, 0.1), [0], deadline=deadline)
