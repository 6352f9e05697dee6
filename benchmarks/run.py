"""Speed and memory, measured in one run: ``.venv/bin/python benchmarks/run.py [PART...]``.

Contenders are warm, take turns and use one thread; each time is the median of five. The exit
status is 1 if a target is missed.
"""

from __future__ import annotations

import array
import math
import multiprocessing
import resource
import signal
import statistics
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import ripplebook as rb
from ripplebook.diffusion import Model
from ripplebook.workbook import provenance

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


PARTS = {part.__name__: part for part in (spread, mati, interrupt)}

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
