"""Speed and memory, measured in one run: ``.venv/bin/python benchmarks/run.py [PART...]``.

Contenders are warm, take turns and use one thread; each time is the median of five runs, or of three
for the slow ones. The exit status is 1 if a target is missed.
"""

from __future__ import annotations

import array
import json
import math
import multiprocessing
import random
import resource
import runpy
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import igraph
import infomap
import leidenalg
import numpy as np
import pandas as pd

import ripplebook as rb
from ripplebook.communities import detection, ties
from ripplebook.datasets import call_graph, works
from ripplebook.diffusion import Model
from ripplebook.tension.searching import HEURISTICS
from ripplebook.workbook import provenance

plain_cpeel = runpy.run_path(str(Path(__file__).parents[1] / "tests" / "plain_tension.py"))["plain_cpeel"]

Row = tuple[str, str, str, bool]  # the work, what was measured, the target, and whether it is met


def in_turns(*contenders: Callable[[], Any], rounds: int = 5) -> list[tuple[float, Any]]:
    """Return each contender's median seconds and last answer."""
    answers, seconds = [run() for run in contenders], [[] for _ in contenders]
    for _ in range(rounds):
        for i, run in enumerate(contenders):
            start = time.perf_counter()
            answers[i] = run()
            seconds[i].append(time.perf_counter() - start)
    return list(zip(map(statistics.median, seconds), answers, strict=True))


def _with_peak(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    result = function(*arguments)
    if sys.platform == "linux":  # getrusage would start from the parent's peak
        with open("/proc/self/status") as status:  # noqa: PTH123
            return result, next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024
    return result, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def alone(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """Return the result of a call in a new process, and that process's peak memory in MB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, function, *arguments).result()


def _against_cynetdiff(model: Model, runs: int) -> tuple[float, float]:
    from cynetdiff.models import IndependentCascadeModel, LinearThresholdModel

    seeds, arcs = rb.select(model, 50, "degree").seeds, model.graph._arcs
    shape, p = (array.array("I", arcs.indptr[:-1]), array.array("I", arcs.heads)), array.array("f", model.probabilities)
    if model.kind == "LT":
        peer = LinearThresholdModel(*shape, influence=p, rng=0)
    elif len(set(p)) == 1:
        peer = IndependentCascadeModel(*shape, activation_prob=p[0], rng=0)
    else:
        peer = IndependentCascadeModel(*shape, activation_probs=p, rng=0)
    peer.set_seeds(model.graph._positions(seeds).tolist())

    def theirs() -> float:
        total = 0
        for _ in range(runs):
            peer.reset_model()
            peer.advance_until_completion()
            total += peer.get_num_activated_nodes()
        return total / runs

    (our_seconds, ours), (their_seconds, mean) = in_turns(lambda: rb.spread(model, seeds, runs, threads=1), theirs)
    if abs(ours.mean - mean) > 4 * math.sqrt(2) * ours.stderr:
        raise AssertionError(f"the answers differ: {ours} and {mean}")
    return their_seconds / our_seconds, 1e6 * our_seconds / runs


def spread() -> Iterator[Row]:
    for name, runs in [("nethept", 4000), ("epinions", 200)]:
        graph = rb.datasets.load(name)
        for model, target in [(rb.IC(graph, "wc"), 3), (rb.IC(graph, 0.1), 3), (rb.LT(graph, "wc"), 10)]:
            ratio, each = _against_cynetdiff(model, runs)
            measured = f"{ratio:.1f}× cynetdiff ({each:.0f} µs a cascade)"
            yield f"`spread`, {name}, {model.kind}, {model.rule}", measured, f"{target}×", ratio >= target


def _mati_seconds(name: str, kind: str) -> float:
    model = getattr(rb, kind)(rb.datasets.load(name).undirected(), "wc")
    return in_turns(lambda: rb.select(model, 50, "mati", threads=1))[0][0]


def mati() -> Iterator[Row]:
    for name, most in [("nethept", 3), ("epinions", 40)]:
        for kind in ("LT", "IC"):
            seconds, peak = alone(_mati_seconds, name, kind)
            measured = f"{seconds:.2f} s, {peak:.0f} MB"
            yield (
                f"`mati`, k = 50, {name} (symmetric), {kind}",
                measured,
                f"{most} s, 1 GB",
                seconds <= most and peak < 1000,
            )


def _sphere_seconds(name: str, rule: str | float, medians: list[str]) -> list[float]:
    model = rb.IC(rb.datasets.load(name), rule)
    runs = [lambda median=median: len(rb.typical_cascades(model, median=median, threads=1)) for median in medians]
    return [seconds for seconds, _ in in_turns(*runs, rounds=5 if name == "nethept" else 3)]


def spheres() -> Iterator[Row]:
    for name, most in [("nethept", 5), ("epinions", 20)]:
        for rule, medians in [("wc", ["majority", "sweep"]), (0.1, ["majority"])]:
            (seconds, *sweep), peak = alone(_sphere_seconds, name, rule, medians)
            work, met = f"`typical_cascades`, {name}, {rule}", seconds <= most and peak < 2000
            yield f"{work}, majority", f"{seconds:.1f} s, {peak:.0f} MB", f"{most} s, 2 GB", met
            for each in sweep:
                yield f"{work}, sweep", f"{each / seconds:.1f}× the majority's time", "at most 4×", each <= 4 * seconds


def communities() -> Iterator[Row]:
    graph = rb.datasets.load("dblp")
    ends = ties.of(graph, weights=False).ends
    # The same seed, so that both sides do the same work.
    seed, pairs = detection.library_seed(0), list(map(tuple, ends.tolist()))

    def louvain() -> int:
        with ties.seeded_igraph(seed):
            return len(igraph.Graph(graph.n_nodes, pairs).community_multilevel())

    def by_infomap() -> int:
        network = infomap.Network()
        network.add_links(ends)
        return len(set(infomap.run(network, two_level=True, seed=seed).modules().values()))

    def leiden() -> int:
        kind = leidenalg.RBConfigurationVertexPartition
        return len(leidenalg.find_partition(igraph.Graph(graph.n_nodes, pairs), kind, seed=seed))

    for method, options, direct in [
        ("louvain", {}, louvain),
        ("infomap", {"trials": 1}, by_infomap),
        ("leiden", {}, leiden),
    ]:
        detect = partial(rb.communities.detect, graph, method, **options)
        (ours, found), (theirs, count) = in_turns(detect, direct, rounds=3)
        if found.nunique() != count:
            raise AssertionError(f"the answers differ: {found.nunique()} and {count} communities")
        measured = f"{ours / theirs:.2f}× the library's own time ({ours:.1f} s)"
        yield f"`detect`, {method}, dblp", measured, "at most 1.1×", ours <= 1.1 * theirs


def c2im() -> Iterator[Row]:
    def seconds(name: str) -> float:  # each rng runs CDA anew
        model = rb.LT(rb.datasets.load(name), "wc")
        return statistics.median(rb.select(model, 50, "c2im", rng, threads=1).seconds for rng in range(5))

    names = ["dolphins", "bhoslib", "email-eu-core", "gnutella08", "gnutella30", "astro-ph", "as-22july06"]
    slowest, name = max((seconds(name), name) for name in names)
    yield "`c2im` with CDA, k = 50, slowest of its seven datasets", f"{slowest:.2f} s ({name})", "30 s", slowest < 30


def _cga_seconds() -> tuple[float, float]:
    graph = call_graph.generate(723_201)
    found = rb.select(rb.IC(graph, rb.call_probabilities(graph)), 20, "cga", runs=100, threads=1)
    return found.seconds, found.info["detection seconds"]


def cga() -> Iterator[Row]:
    (seconds, detection), peak = alone(_cga_seconds)
    work = "`cga`, k = 20, 100 cascades per estimate, a generated graph of 723,201 nodes; one run"
    yield (
        work,
        f"{seconds:.0f} s ({detection:.0f} s to detect), {peak:.0f} MB",
        "120 s, 3 GB",
        seconds < 120 and peak < 3000,
    )


def _write_tweets(path: Path, count: int) -> None:
    """Write v1.1 statuses by 100,000 users, two in five of them retweets."""
    generator = random.Random(0)

    def user() -> dict[str, str]:
        number = int(100_000 * generator.random() ** 2)
        return {"id_str": str(9 * 10**18 + number), "screen_name": f"Demo_{number}"}

    def status(number: int) -> dict[str, Any]:
        named, tag = [user() for _ in range(generator.randrange(4))], f"topic{generator.randrange(500)}"
        text = " ".join(["Twelve houses compared their meter readings over the winter, très bien", f"#{tag}"])
        return {
            "created_at": f"Fri Sep 08 {number % 24:02}:{number % 59:02}:{number % 53:02} +0000 2023",
            "id_str": str(17 * 10**17 + number),
            "user": user(),
            "text": " ".join([text, *(f"@{each['screen_name']}" for each in named)]),
            "entities": {"hashtags": [{"text": tag}], "user_mentions": named},
        }

    with path.open("w") as file:
        original = status(count)
        for number in range(count):
            tweet = status(number)
            if generator.random() < 0.4:
                tweet["retweeted_status"] = original
            else:
                original = tweet
            file.write(json.dumps(tweet) + "\n")


def tweets() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        _write_tweets(path := Path(folder, "tweets.jsonl"), 10**6)
        count = "social.mention_graph(read_tweets(path)).n_edges"
        seconds, peak, arcs = _load("from ripplebook import read_tweets, social", count, path)
        work = f"A million generated tweets ({path.stat().st_size / 1e6:.0f} MB) into a graph of {arcs:,} arcs"
    yield work, f"{seconds:.0f} s, {peak:.0f} MB", "60 s, 1 GB", seconds < 60 and peak < 1000


def tension() -> Iterator[Row]:
    films = rb.datasets.records("wikipedia-films")
    whole, values = (
        rb.datasets.load("wikipedia-films").to_igraph(),
        works.profile(films, films["genres"].str.split("|")),
    )
    sizes = np.array(whole.neighborhood_size(order=2))

    def network(size: int) -> tuple[rb.Graph, Any, list[list[int]]]:
        """Return the 2-hop ego network nearest to `size` nodes, its profiles, and five sets of five seeds."""
        part = whole.induced_subgraph(whole.neighborhood(int(abs(sizes - size).argmin()), 2))
        sets = [random.Random(i).sample(range(part.vcount()), 5) for i in range(5)]
        return rb.Graph.from_edges(part.get_edgelist(), False), values[part.vs["name"]].reset_index(drop=True), sets

    graph, x, sets = network(2000)
    plain = partial(plain_cpeel, graph.to_networkx(), x.to_numpy()[:, None], sets[0], sum)
    (ours, found), (theirs, nodes) = in_turns(partial(rb.tension.search, graph, x, sets[0], "cpeel-s"), plain, rounds=3)
    if found.nodes != nodes:
        raise AssertionError(f"the answers differ: {found.nodes} and {nodes}")
    yield f"`cpeel-s`, {graph.n_nodes:,} co-stars", f"{theirs / ours:.0f}× plain networkx", "100×", theirs >= 100 * ours

    graph, x, sets = network(5800)
    where, runs = f"{graph.n_nodes:,} co-stars and {graph.n_edges:,} edges, five seed sets", {}
    for method in [*HEURISTICS, "best"]:
        runs[method] = [in_turns(partial(rb.tension.search, graph, x, seeds, method), rounds=1)[0] for seeds in sets]
    slowest, name = max((seconds, method) for method in HEURISTICS for seconds, _ in runs[method])
    yield f"The slowest heuristic, {where}", f"{slowest:.2f} s (`{name}`)", "2 s", slowest < 2
    tensions = np.array([[found.tension for _, found in each] for each in runs.values()])
    gains, slowest = 1 - tensions[-1] / tensions[:-1].min(axis=0), max(seconds for seconds, _ in runs["best"])
    measured = f"{slowest:.1f} s at most; {gains.min():.0%} to {gains.max():.0%} less tension than the best heuristic"
    yield "`best`, on the same", measured, "10 s", slowest < 10


def _load(imports: str, count_edges: str, path: Path) -> tuple[float, float, int]:
    """Return seconds, peak MB and edges, from a process that imports nothing else. Importing is off the clock."""
    program = f"""import sys, time; {imports}
path, start = sys.argv[1], time.perf_counter()
edges = {count_edges}
print(time.perf_counter() - start, edges, open("/proc/self/status").read().split("VmHWM:")[1].split()[0])"""
    seconds, edges, peak = subprocess.check_output([sys.executable, "-c", program, path]).split()
    return float(seconds), int(peak) / 1024, int(edges)


def reading() -> Iterator[Row]:
    ends = (10**6 * np.random.default_rng(0).random((10**7, 2)) ** 2).astype(int)
    ends = ends[ends[:, 0] != ends[:, 1]]
    with tempfile.TemporaryDirectory() as folder:
        pd.DataFrame(ends).to_csv(path := Path(folder, "edges.txt"), sep="\t", header=False, index=False)
        ours, peak, edges = _load("from ripplebook import read_graph", "read_graph(path).n_edges", path)
        peer = "nx.read_edgelist(path, nodetype=int, create_using=nx.DiGraph).size()"
        theirs, their_peak, same = _load("import networkx as nx", peer, path)
    if edges != same:
        raise AssertionError(f"the answers differ: {edges} and {same} edges")
    measured = f"{theirs / ours:.0f}× networkx ({ours:.1f} s), in {peak / their_peak:.0%} of its memory ({peak:.0f} MB)"
    yield (
        "`read_graph`, 10 million generated edges; one run",
        measured,
        "10×, 20%",
        theirs >= 10 * ours and 5 * peak <= their_peak,
    )


def _stop_delay(work: Callable[[], Any]) -> float:
    """Return the seconds from Ctrl-C until every thread has ended."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    pressed = time.perf_counter() + 0.5
    threading.Timer(0.5, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
    try:
        work()
    except KeyboardInterrupt:
        for thread in threading.enumerate():
            if thread.name == "ripplebook":
                thread.join()
        return time.perf_counter() - pressed
    raise AssertionError("the work ended before Ctrl-C")


def interrupt() -> Iterator[Row]:
    graph, small = rb.datasets.load("epinions"), rb.IC(rb.datasets.load("karate"), "wc")
    ic, lt = rb.IC(graph, 0.1), rb.LT(graph, "wc")
    rb.compare(small, ["mati", "imm", "celf"], 2)
    rb.select(rb.LT(graph, 0), 1, "ldag")
    work = [
        lambda: rb.spread(ic, [0], 10**9),
        lambda: rb.certify(ic, [0], sets=10**7),
        lambda: rb.select(lt, 50, "mati", theta=0),
        lambda: rb.select(lt, 50, "ldag", theta=1e-4),
        lambda: rb.select(ic, 50, "celf"),
    ]
    delay = max(map(_stop_delay, work))
    yield "Stopping after Ctrl-C, worst of five kernels, epinions", f"{delay:.3f} s", "1 s", delay < 1


PARTS = {
    part.__name__: part for part in (spread, mati, spheres, communities, tweets, c2im, cga, tension, reading, interrupt)
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"unknown part {', '.join(unknown)}; choose from {', '.join(PARTS)}")
    print(provenance.machine(), provenance.packages(), "", "| Work | Measured | Target |", "|---|---|---|", sep="\n")
    missed = False
    for part in sys.argv[1:] or PARTS:
        for work, measured, target, met in PARTS[part]():
            print(f"| {work} | {measured} | {target}{'' if met else ' **missed**'} |", flush=True)
            missed |= not met
    sys.exit(int(missed))
