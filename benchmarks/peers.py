"""`spread` and `imm` beside cynetdiff, PyNetIM and ndlib, whose answers must agree with ours; SIR beside IC."""

from __future__ import annotations

import array
import importlib
import math
import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numba
import numpy as np

import ripplebook as rb
from measure import Row, growth, in_turns
from ripplebook._engine.threads import supervise
from ripplebook.diffusion import Model, rrsets

#: Cascades per timing, for the compiled peers and for ndlib; then the targets for IC, IC at 0.1, LT and IMM.
_GRAPHS = {"nethept": (4000, 4, [5, 10, 4], 8), "epinions": (200, 1, [4, 10, 2.5], 50)}


def _peer(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        sys.exit(f"{module} is missing; run: {sys.executable} -m pip install -r benchmarks/requirements.txt")


def _cynetdiff(model: Model, seeds: list[int], runs: int) -> Callable[[], float]:
    models = _peer("cynetdiff.models")
    arcs = model.graph._arcs
    shape = (array.array("I", arcs.indptr[:-1]), array.array("I", arcs.heads))
    p = array.array("f", model.probabilities)
    if model.kind == "LT":
        peer = models.LinearThresholdModel(*shape, influence=p, rng=0)
    elif len(set(p)) == 1:
        peer = models.IndependentCascadeModel(*shape, activation_prob=p[0], rng=0)
    else:
        peer = models.IndependentCascadeModel(*shape, activation_probs=p, rng=0)
    peer.set_seeds(seeds)

    def mean() -> float:
        total = 0
        for _ in range(runs):
            peer.reset_model()
            peer.advance_until_completion()
            total += peer.get_num_activated_nodes()
        return total / runs

    return mean


def _pairs(model: Model) -> list[tuple[int, int]]:
    return list(zip(model.graph._arcs.tails.tolist(), model.graph._arcs.heads.tolist(), strict=True))


def _pynetim_graph(model: Model) -> Any:
    return _peer("pynetim").IMGraph(_pairs(model), model.probabilities.tolist(), directed=True, renumber=False)


def _pynetim(model: Model, seeds: list[int], runs: int) -> Callable[[], float]:
    kind = getattr(_peer("pynetim"), "LinearThresholdModel" if model.kind == "LT" else "IndependentCascadeModel")
    return partial(kind(_pynetim_graph(model), set(seeds)).run_monte_carlo_diffusion, runs, 0, False)


def _ndlib(model: Model, seeds: list[int], runs: int) -> Callable[[], float]:
    """Its threshold model counts active in-neighbours, which is LT with 1/in-degree. Setting up is off the clock."""
    epidemics = _peer("ndlib.models.epidemics")
    config = _peer("ndlib.models.ModelConfig").Configuration()
    graph = _peer("networkx").DiGraph(_pairs(model))
    generator = np.random.default_rng(0)
    config.add_model_initial_configuration("Infected", seeds)
    if model.kind == "IC":
        for pair, p in zip(_pairs(model), model.probabilities.tolist(), strict=True):
            config.add_edge_configuration("threshold", pair, p)
    peer = (epidemics.ThresholdModel if model.kind == "LT" else epidemics.IndependentCascadesModel)(graph, seed=0)
    peer.set_initial_status(config)

    def cascade() -> int:
        peer.reset(seeds)
        if model.kind == "LT":
            peer.params["nodes"]["threshold"] = dict(zip(graph, generator.random(len(graph)).tolist(), strict=True))
        counts = [peer.iteration(node_status=False)["node_count"][0] for _ in range(2)]
        while counts[-1] != counts[-2]:
            counts.append(peer.iteration(node_status=False)["node_count"][0])
        return len(graph) - counts[-1]

    return lambda: sum(cascade() for _ in range(runs)) / runs


@numba.njit
def _read_arcs(nodes: Any, indptr: Any, heads: Any, width: Any, times: int) -> int:
    total = 0
    for _ in range(times):
        for u in nodes:
            for arc in range(np.uint64(indptr[u]), np.uint64(indptr[u + 1])):
                total += heads[arc] ^ width[arc]
    return total


def _scan(model: Model, seeds: list[Any], runs: int) -> Callable[[], int]:
    """Only read the head and probability of the arcs out of 40 known cascades, as often as makes `runs`."""
    reached = [model.graph.labels.get_indexer(rb.cascade(model, seeds, run=run).index) for run in range(40)]
    net = model._forward
    return partial(_read_arcs, np.concatenate(reached).astype(np.uint32), net.indptr, net.heads, net.width, runs // 40)


def _require_agreement(ours: Any, mean: float, runs: int, peer: str) -> None:
    if abs(ours.mean - mean) > 4 * ours.stderr * math.sqrt(1 + ours.runs / runs):
        raise AssertionError(f"the answers differ: ours is {ours}, and {peer}'s {mean}")


def spread() -> Iterator[Row]:
    for name, (runs, slow_runs, targets, _) in _GRAPHS.items():
        graph = rb.datasets.load(name)
        for model, target in zip([rb.IC(graph, "wc"), rb.IC(graph, 0.1), rb.LT(graph, "wc")], targets, strict=True):
            seeds = rb.select(model, 50, "degree").seeds
            positions = graph._positions(seeds).tolist()
            peers = {"cynetdiff": (_cynetdiff, runs), "PyNetIM": (_pynetim, runs), "ndlib": (_ndlib, slow_runs)}
            (seconds, ours), (scan, _), *theirs = in_turns(
                partial(rb.spread, model, seeds, runs, threads=1),
                _scan(model, seeds, runs),
                *(make(model, positions, count) for make, count in peers.values()),
            )
            ratios = {}
            for (peer, (_, count)), (their_seconds, mean) in zip(peers.items(), theirs, strict=True):
                _require_agreement(ours, mean, count, peer)
                ratios[peer] = their_seconds / count / (seconds / runs)
            beside = ", ".join(f"{ratio:,.{ratio < 100:d}f}× {peer}" for peer, ratio in ratios.items())
            measured = f"{beside}; {1e6 * seconds / runs:.0f} µs a cascade, {seconds / scan:.1f} plain scans"
            wanted = f"{target}× the faster"
            met = min(ratios.values()) >= target
            if model.kind == "LT":
                wanted, met = f"{wanted}, 15× cynetdiff", met and ratios["cynetdiff"] >= 15
            yield f"`spread`, {name}, {model.kind}, {model.rule}", measured, wanted, met


def _ndlib_sir(model: rb.SIR, seeds: list[int], runs: int) -> list[int]:
    """Return the sizes of its outbreaks. Its infectious nodes try their neighbours first and recover then, as ours."""
    config = _peer("ndlib.models.ModelConfig").Configuration()
    config.add_model_parameter("beta", model.beta)
    config.add_model_parameter("gamma", model.gamma)
    config.add_model_initial_configuration("Infected", seeds)
    peer = _peer("ndlib.models.epidemics").SIRModel(_peer("networkx").DiGraph(_pairs(model)), seed=0)
    peer.set_initial_status(config)
    sizes = []
    for _ in range(runs):
        peer.reset(seeds)
        infectious = len(seeds)
        while infectious:
            counts = peer.iteration(node_status=False)["node_count"]
            infectious = counts[1]
        sizes.append(counts[2])
    return sizes


def _sir_beside_ndlib(name: str, beta: float, gamma: float, runs: int) -> Row:
    model = rb.SIR(rb.datasets.load(name), beta, gamma)
    seeds = rb.select(model, 5, "degree").seeds
    ours = rb.spread(model, seeds, 100_000)
    independent = rb.spread(rb.IC(model.graph, model.probabilities), seeds, 100_000)
    sizes = _ndlib_sir(model, model.graph._positions(seeds).tolist(), runs)
    mean = float(np.mean(sizes))
    stderr = float(np.std(sizes, ddof=1)) / math.sqrt(runs)
    return (
        f"Spread of 5 seeds, {name}, SIR, {model.rule}",
        f"{ours}; ndlib {mean:.2f} ± {stderr:.2f}; with independent arcs {independent}",
        "ndlib's, within 4 standard errors",
        abs(ours.mean - mean) <= 4 * math.hypot(ours.stderr, stderr),
    )


def _draw_sets(model: Model, count: int) -> None:
    supervise(lambda: rrsets.sample(model, np.uint64(0), count), threads=1)


def sir() -> Iterator[Row]:
    """SIR beside ndlib, and beside IC with the same mean chance of passing an arc."""
    yield _sir_beside_ndlib("netscience", 0.1, 0.25, runs=2000)
    yield _sir_beside_ndlib("wiki-vote", 0.02, 0.5, runs=300)
    for name, (runs, *_) in _GRAPHS.items():
        graph = rb.datasets.load(name)
        threshold = float(f"{rb.diffusion.epidemic_threshold(graph, 0.5):.2g}")
        for beta in (threshold, 0.1, 0.2, "wc"):
            model = rb.SIR(graph, beta, 0.5)
            pair = (model, rb.IC(graph, model.probabilities))
            seeds = rb.select(model, 50, "degree").seeds
            works = {
                "`spread`": [partial(rb.spread, each, seeds, runs, threads=1) for each in pair],
                "Reverse-reachable sets": [partial(_draw_sets, each, 5 * runs) for each in pair],
            }
            for work, contenders in works.items():
                (seconds, _), (ic_seconds, _) = in_turns(*contenders)
                ratio = seconds / ic_seconds
                yield f"{work}, {name}, SIR, {model.rule}", f"{ratio:.1f}× the time of IC", "at most 2×", ratio <= 2


def _our_imm(name: str) -> Callable[[], list[Any]]:
    rb.select(rb.IC(rb.datasets.load("karate"), "wc"), 2, "imm")  # loads the compiled code
    model = rb.IC(rb.datasets.load(name), "wc")
    return lambda: rb.select(model, 50, "imm", threads=1, epsilon=0.1).seeds


def _their_imm(name: str) -> Callable[[], list[Any]]:
    model = rb.IC(rb.datasets.load(name), "wc")
    graph = _pynetim_graph(model)
    labels = model.graph.labels
    return lambda: labels[list(_peer("pynetim").IMMAlgorithm(graph, "IC", 0.1, random_seed=0).run(50))].tolist()


def imm() -> Iterator[Row]:
    for name, (*_, target) in _GRAPHS.items():
        (seconds, seeds), (their_seconds, their_seeds) = in_turns(_our_imm(name), _their_imm(name))
        model = rb.IC(rb.datasets.load(name), "wc")
        share = rb.spread(model, seeds).mean / rb.spread(model, their_seeds).mean
        ours = growth(_our_imm, name)
        theirs = growth(_their_imm, name)
        ratio = their_seconds / seconds
        yield (
            f"`imm`, k = 50, ε = 0.1, {name}, IC, 1/in-degree",
            f"{ratio:.0f}× PyNetIM ({seconds:.2f} s), {share:.1%} of its spread, {ours:.0f} MB for its {theirs:.0f} MB",
            f"{target}×, 99%, no more memory",
            ratio >= target and share >= 0.99 and ours <= theirs,
        )
