"""CELF++ must be CELF, less the searches that it foresees."""

import pytest

import ripplebook as rb
from ripplebook.diffusion import Worlds
from ripplebook.seeding.methods.celf_plus import _LookAhead

FOOTBALL = rb.datasets.load("football")


@pytest.mark.parametrize("Model", [rb.IC, rb.LT, rb.SIR])
def test_it_gives_the_seeds_of_celf_with_fewer_estimates(Model):
    model = Model(FOOTBALL, "wc")
    plain, ahead = (rb.select(model, 20, method, runs=200) for method in ("celf", "celf++"))
    assert ahead.seeds == plain.seeds
    assert ahead.info["foreseen"] > 0
    assert ahead.info["estimates"] < plain.info["estimates"]


def test_every_gain_is_true_whether_searched_or_foreseen(monkeypatch):
    model = rb.IC(rb.datasets.load("karate"), 0.2)
    worlds = Worlds(model, 100)
    gain, add = _LookAhead.gain, _LookAhead.add

    def checked_gain(self, node):
        found = gain(self, node)
        assert found == worlds.gain(node)
        return found

    rb.select(model, 1, "celf++", runs=100)  # so that the warm-up is over
    monkeypatch.setattr(_LookAhead, "gain", checked_gain)
    monkeypatch.setattr(_LookAhead, "add", lambda self, seed, gain: (worlds.add(seed), add(self, seed, gain)))
    assert rb.select(model, 15, "celf++", runs=100).info["foreseen"] > 0
