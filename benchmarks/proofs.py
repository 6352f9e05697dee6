"""Choosing seeds with a proof, beside the fastest C++ and beside `imm` with `certify` in release bb9936f.

The variable SUBSIM names an executable of github.com/qtguo/subsim, which holds SUBSIM and HIST. Without it their rows
are skipped. Times are CPU seconds without loading; the peer reports its own, by the clock, so keep the cores quiet.
"""

from __future__ import annotations

import json
import os
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import ripplebook as rb
from measure import Row, alone, growth, in_turns
from released import RELEASE, python
from scaling import heavy_tailed

_ROUNDS = 7  # each with another rng, since the work depends on luck
_GRAPHS = ("nethept", "epinions", "dblp")
_GIANT = {"epinions": 0.99, "slashdot": 0.99, "dblp": 0.95}  # the target at p = 0.1
#: The best spreads found under IC, by graph, probabilities and k.
_BEST = {
    ("nethept", "wc"): {50: 966.5, 1000: 5815},
    ("epinions", "wc"): {50: 12_091, 1000: 26_162},
    ("dblp", "wc"): {50: 5176, 1000: 38_796},
    ("nethept", 0.1): {50: 971.9, 1000: 2753},
    ("epinions", 0.1): {50: 10_497, 1000: 12_042},
    ("dblp", 0.1): {50: 48_626, 1000: 53_579},
    ("slashdot", 0.1): {50: 23_182, 1000: 24_339},
}

_RELEASED_PROGRAM = """
import json, sys, time
import ripplebook as rb
graph, kind, rule, k, seeds = json.loads(sys.argv[1])
tiny = getattr(rb, kind)(rb.datasets.load("karate"), rule)
rb.certify(tiny, rb.select(tiny, 5).seeds)
if isinstance(graph, int):
    from scaling import _heavy_tailed
    graph = rb.Graph.from_pandas(_heavy_tailed(graph))
else:
    graph = rb.datasets.load(graph)
model = getattr(rb, kind)(graph, rule)
rb.select(model, 1, sets=1)
start = time.process_time()
ratio = rb.certify(model, seeds or rb.select(model, k, threads=1).seeds, threads=1).ratio
print(json.dumps([time.process_time() - start, ratio]))
"""


def _released(graph: str | int, kind: str, rule: Any, k: int, seeds: Any = None) -> tuple[float, float]:
    """Return the seconds and the ratio of the release's `certify`, with `imm` before it unless `seeds` are given."""
    return json.loads(python("-c", _RELEASED_PROGRAM, json.dumps([graph, kind, rule, k, seeds]), released=True))


@contextmanager
def _peer(model: rb.IC, rule: Any) -> Iterator[Callable[[int], float | None]]:
    """Yield a function of k that gives the peer's seconds, or None if it is absent or crashes. At 0.1 it is HIST."""
    program = os.environ.get("SUBSIM")
    if not program:
        yield lambda k: None
        return
    with tempfile.TemporaryDirectory() as folder:
        arcs = model.graph._arcs
        table = pd.DataFrame({"tails": arcs.tails, "heads": arcs.heads})
        table.to_csv(Path(folder, "graph"), sep=" ", index=False, header=[model.graph.n_nodes, len(table)])
        command = [str(Path(program).resolve()), "-gname=graph", "-dir=.", "-outpath=."]
        call = partial(subprocess.run, cwd=folder, capture_output=True, text=True)
        probabilities = ["-pdist=wc"] if rule == "wc" else ["-pdist=uniform", f"-pedge={rule}"]
        call([*command, "-func=format", *probabilities], check=True)

        def seconds(k: int) -> float | None:
            printed = call([*command, "-func=im", f"-seedsize={k}", "-eps=0.1", f"-hist={int(rule != 'wc')}"]).stdout
            found = re.search(r"Time \(sec\): (\S+)", printed)
            return float(found[1]) if found else None

        yield seconds


def _cpu_seconds(call: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    answer = call()
    return time.process_time() - start, answer


def _race(model: Any, k: int, targets: list[float], peer: Callable[[int], float | None]) -> tuple[list[float], Any]:
    """Return the median seconds for each of the `targets` and of the `peer`, which take turns."""
    rb.select(model, k, "certified", target=0.5)
    ours: dict[float, list[float]] = {target: [] for target in targets}
    theirs = []
    for rng in range(_ROUNDS):
        theirs.append(peer(k))
        for target in targets:
            seconds, found = _cpu_seconds(partial(rb.select, model, k, "certified", rng, target=target, threads=1))
            if found.certificate.ratio < target:
                raise AssertionError(found.note)
            ours[target].append(seconds)
    return [statistics.median(each) for each in ours.values()], None if None in theirs else statistics.median(theirs)


def _beside_peer(work: str, ours: float, theirs: float | None, name: str, most: float | None) -> Iterator[Row]:
    if theirs is not None:
        target = f"at most {most}×" if most else "none"
        yield work, f"{ours:.2g} s, {ours / theirs:.2f}× {name}'s time", target, not most or ours <= most * theirs


def _beside_release(work: str, ours: float, theirs: float, name: str, least: float | None) -> Row:
    measured = f"{ours:.2g} s, {theirs / ours:.1f}× as fast as {name}"
    return work, measured, f"{least}×" if least else "none", not least or theirs >= least * ours


def certified() -> Iterator[Row]:
    both = f"`imm` + `certify` of {RELEASE}"
    for name in _GRAPHS:
        graph = rb.datasets.load(name)
        model = rb.IC(graph, "wc")
        with _peer(model, "wc") as peer:
            (ninety, ninety_five), theirs = _race(model, 50, [0.9, 0.95], peer)
            yield from _beside_peer(f"90%, {name}", ninety, theirs, "SUBSIM", 1.3)
            yield from _beside_peer(f"95%, {name}", ninety_five, theirs, "SUBSIM", 3.2)
            yield _beside_release(f"95%, {name}", ninety_five, _released(name, "IC", "wc", 50)[0], both, 8)
            (ninety, ninety_five), theirs = _race(model, 1000, [0.9, 0.95], peer)
            yield from _beside_peer(f"90%, {name}, k = 1,000", ninety, theirs, "SUBSIM", None)
            yield from _beside_peer(f"95%, {name}, k = 1,000", ninety_five, theirs, "SUBSIM", None)
        (ninety_five,), _ = _race(rb.LT(graph, "wc"), 50, [0.95], lambda k: None)
        yield _beside_release(f"95%, {name}, LT", ninety_five, _released(name, "LT", "wc", 50)[0], both, 4)


def giants() -> Iterator[Row]:
    for name, target in _GIANT.items():
        model = rb.IC(rb.datasets.load(name), 0.1)
        work = f"{target:.0%}, {name}, p = 0.1"
        with _peer(model, 0.1) as peer:
            (ours,), hist = _race(model, 50, [target], peer)
        seeds = rb.select(model, 50, "certified", target=target).seeds
        released, released_ratio = _released(name, "IC", 0.1, 50, seeds)
        yield _beside_release(work, ours, released, f"`certify` of {RELEASE}", 10)
        yield from _beside_peer(work, ours, hist, "HIST", None)

        seconds, proof = _cpu_seconds(partial(rb.certify, model, seeds, threads=1))
        measured = f"{proof.ratio:.1%} for {RELEASE}'s {released_ratio:.1%}, in {seconds / released:.0%} of its time"
        met = proof.ratio >= 0.97 and 3 * seconds <= released
        yield f"`certify` of those seeds, {name}", measured, "97%, in a third", met


def _ready(name: str, kind: str, rule: Any, target: float) -> Callable[[], Any]:
    model = getattr(rb, kind)(rb.datasets.load(name), rule)
    rb.select(model, 1, "imm", sets=1)
    rb.select(model._miniature(), 4, "certified")
    return partial(rb.select, model, 50, "certified", target=target, threads=1)


def _seeds_command(file: Path, *options: str, released: bool = False) -> str:
    return python("-m", "ripplebook", "seeds", file, "--undirected", "-k", 20, *options, released=released)


def proof_costs() -> Iterator[Row]:
    cases = [(name, kind, "wc", 0.95) for name in _GRAPHS for kind in ("IC", "LT")]
    cases += [(name, "IC", 0.1, target) for name, target in _GIANT.items()]
    most = max(growth(_ready, *case) for case in cases)
    yield "Growth of memory, the most of the nine settings at 95% or 99%", f"{most:.0f} MB", "100 MB", most < 100

    model = rb.IC(rb.datasets.load("dblp"), "wc")
    choose = partial(rb.select, model, 50, "certified")
    (one, found), (two, same) = in_turns(partial(choose, threads=1), partial(choose, threads=2))
    if (found.seeds, found.certificate) != (same.seeds, same.certificate):
        raise AssertionError(f"the answers differ: {found} and {same}")
    yield "95%, dblp, on two threads", f"{one / two:.2f}× one thread", "1.6×", one >= 1.6 * two

    for name, least in [("nethept", 4), ("dblp", 2.5)]:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "edges.csv")
            rb.datasets.load(name).to_pandas()[["source", "target"]].to_csv(file, index=False)
            now = partial(_seeds_command, file, "--method", "certified")
            (ours, _), (theirs, _) = in_turns(now, partial(_seeds_command, file, released=True), rounds=1)
        work = f"`ripplebook seeds FILE -k 20 --method certified`, {name}, the whole process by the clock"
        yield _beside_release(work, ours, theirs, f"the default of {RELEASE}", least)


def proof_quality() -> Iterator[Row]:
    for k, runs in [(50, 10_000), (1000, 1000)]:
        shares = []
        for (name, rule), best in _BEST.items():
            model = rb.IC(rb.datasets.load(name), rule)
            shares.append(rb.spread(model, rb.select(model, k, "certified"), runs).mean / best[k])
        measured = f"{min(shares):.1%} to {max(shares):.1%} of the best found"
        yield f"Spread of the seeds at 95%, seven settings, k = {k:,}", measured, "98.5%", min(shares) >= 0.985


def plans() -> Iterator[Row]:
    graph = rb.datasets.load("nethept")
    cost = pd.Series(np.random.default_rng(0).lognormal(0, 1, graph.n_nodes), graph.labels)
    for model in (rb.IC(graph, "wc"), rb.LT(graph, "wc")):
        plan = partial(rb.plan, model, spend=21, cost=cost, threads=1)
        k = len(plan().seeds)
        certified_k = partial(rb.select, model, k, "certified", threads=1)
        certified_k()
        turns = [
            (_cpu_seconds(partial(plan, rng=rng)), _cpu_seconds(partial(certified_k, rng))) for rng in range(_ROUNDS)
        ]
        ours = statistics.median(seconds for (seconds, _), _ in turns)
        theirs = statistics.median(seconds for _, (seconds, _) in turns)
        proven = min(found.certificate.ratio for (_, found), _ in turns)
        measured = f"{ours:.2g} s, {ours / theirs:.2f}× the time of `certified`; {proven:.1%} or more"
        work = f"`plan`, nethept, {model.kind}, log-normal costs, {k} people"
        yield work, measured, "at most 3×; 95%", ours <= 3 * theirs and proven >= 0.95

    for name, kind, rule in [
        ("nethept", "IC", "wc"),
        ("nethept", "IC", 0.1),
        ("nethept", "LT", "wc"),
        ("epinions", "IC", "wc"),
    ]:
        model = getattr(rb, kind)(rb.datasets.load(name), rule)
        seeds = rb.select(model, 50, "degree").seeds
        calls = [partial(function, model, seeds, 4000, threads=1) for function in (rb.reach, rb.spread)]
        (ours, _), (theirs, _) = in_turns(*calls)
        yield from _beside_peer(f"`reach`, {name}, {kind} with {model.rule}", ours, theirs, "`spread`", 1.5)


def _on_generated(arcs: int) -> float:
    model = rb.IC(rb.Graph.from_pandas(heavy_tailed(arcs)), "wc")
    rb.select(model._miniature(), 4, "certified")
    model._prepare()
    seconds, found = _cpu_seconds(partial(rb.select, model, 50, "certified", threads=1))
    if found.note:
        raise AssertionError(found.note)
    return seconds


def proof_scale() -> Iterator[Row]:
    ours, peak = alone(_on_generated, 10**8)
    theirs, _ = _released(10**8, "IC", "wc", 50)
    yield _beside_release("95%, 100 million generated arcs", ours, theirs, f"`imm` + `certify` of {RELEASE}", 4)
    yield "Peak memory of that process", f"{peak:,.0f} MB", "8 GB", peak < 7629
