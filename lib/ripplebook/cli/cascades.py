"""The commands that run cascades on a graph: `seeds`, `spread` and `spheres`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any

import typer

import ripplebook as rb

from .. import _status
from .._checks import one_of, parse_value
from ..errors import InputError
from .answers import EVERYTHING, GRAPHS, TABLES, Answer
from .app import progress
from .commands import command
from .describing import describe
from .options import GraphFile, MethodOptions, Rng, Seeds, keywords, labels_in

if TYPE_CHECKING:
    import pandas as pd

    from ..diffusion import Model
    from ..diffusion.ceiling import Certificate
    from ..graph import Graph

ModelName = Annotated[
    str, typer.Option("--model", help="IC (Independent Cascade), LT (Linear Threshold) or SIR (an epidemic).")
]
Rule = Annotated[
    str,
    typer.Option(
        "--probabilities", "-p", "--beta", help="wc (1/in-degree), weight, trivalency, or a number; for SIR, its beta."
    ),
]
Normalize = Annotated[bool, typer.Option("--normalize", help="Under LT, scale weights that sum above 1 down to 1.")]
Gamma = Annotated[float | None, typer.Option(help="Under SIR, the chance to recover after a step; 0.5 by default.")]
Runs = Annotated[int, typer.Option(help="Cascades per estimate.")]


def model_and_answer(
    graph: Graph, name: str, probabilities: str, normalize: bool, gamma: float | None, rng: int
) -> tuple[Model, Answer]:
    """Return the model on `graph` that the options describe, and the start of an answer about it."""
    name = one_of("model", name.upper(), ("IC", "LT", "SIR"))
    rule = parse_value(probabilities)  # a number if it reads as one
    if normalize and name != "LT":
        raise InputError("--normalize is for --model LT; leave it out")
    if gamma is not None and name != "SIR":
        raise InputError("--gamma is for --model SIR; leave it out")
    options: dict[str, Any] = {"normalize": True} if normalize else {}
    if gamma is not None:
        options["gamma"] = gamma
    model = getattr(rb, name)(graph, rule, rng=rng, **options)

    answer = describe(graph)
    answer.add(f"Model: {model.kind} with {model.rule}, rng {rng}.", model=model.kind, rule=model.rule, rng=rng)
    if graph.weights is not None and rule != "weight":
        answer.note("the file's weights are not used; -p weight uses them as probabilities")
    return model, answer


def _add_spread(answer: Answer, mean: float, stderr: float, interval: tuple[float, float]) -> None:
    """Add an estimate of spread to `answer`, with its 95% `interval`."""
    low, high = interval
    line = f"Spread: {mean:,.2f} nodes (95% interval {low:,.2f} to {high:,.2f})."
    answer.add(line, spread=mean, stderr=stderr, interval=[low, high])


def _certificate(model: Model, selection: dict[str, Any], rng: int) -> Certificate:
    """Return the certificate of the "seeds" in a `selection`: the one that came with them, or else a new one."""
    from ..diffusion.ceiling import Certificate

    if "certificate" in selection:
        return Certificate(**selection["certificate"])
    progress("Certifying")
    return rb.certify(model, selection["seeds"], rng)


def _add_certificate(answer: Answer, proof: Certificate) -> None:
    """Add to `answer` how near its seeds are to the best possible, by their `proof`."""
    line = f"Certified: at least {proof.ratio:.1%} of the best possible spread, with {proof.confidence:.0%} confidence."
    answer.add(line, certified=proof.ratio, ceiling=proof.ceiling, confidence=proof.confidence)


def _best_row(comparison: pd.DataFrame, k: int) -> pd.Series | None:
    """Return the row of the method that spreads farthest with `k` seeds, if any method got that far."""
    finished = comparison[(comparison["k"] == k) & (comparison["status"] == _status.OK)]
    # Methods may tie at k, as all do if every node is a seed. The rest of the curve then decides.
    whole_curve = finished["method"].map(comparison.groupby("method")["spread"].sum())
    ranked = finished.assign(curve=whole_curve).sort_values(["spread", "curve"], ascending=False, kind="stable")
    return ranked.iloc[0] if len(ranked) else None


def _seed_by_seed(comparison: pd.DataFrame, seeds: list[Any]) -> pd.DataFrame:
    """Return a row for each k in the `comparison` of a single method, with the kth of its `seeds`."""
    import pandas as pd

    table = comparison[["k", "spread", "stderr", "ceiling"]].copy()
    table.insert(1, "seed", pd.Series(seeds, dtype=object))
    return table


@command(EVERYTHING)
def seeds(
    graph_file: GraphFile,
    k: Annotated[int | None, typer.Option("-k", "--k", help="How many seeds; 10 by default.")] = None,
    method: Annotated[
        list[str] | None,
        typer.Option(
            "--method",
            "-m",
            help="Such as certified, imm (the default) or mati; your file.py:function; or a file of seeds. Repeatable.",
        ),
    ] = None,
    option: MethodOptions = None,
    model: ModelName = "IC",
    probabilities: Rule = "wc",
    normalize: Normalize = False,
    gamma: Gamma = None,
    runs: Runs = 10_000,
    budget: Annotated[
        float | None,
        typer.Option(help="A time limit in seconds for each method; by default 60 for your own, else none."),
    ] = None,
    rng: Rng = 0,
) -> Answer:
    """Choose the k most influential nodes, and prove how near they are to the best possible."""
    from .._engine.threads import cores
    from ..diffusion.ceiling import ceiling_curve
    from ..seeding.comparison import add_ceiling
    from ..seeding.user_methods import is_file_of_seeds

    graph = graph_file.read()
    diffusion, answer = model_and_answer(graph, model, probabilities, normalize, gamma, rng)
    names = ",".join(method or [rb.seeding.DEFAULT]).split(",")
    options = keywords(option)
    if options and len(names) > 1:
        raise InputError("--option is for one --method; give one, or leave the options out")
    if k is None:
        k = min(10, graph.n_nodes)

    def choose(names: list[str], options: dict[str, Any]) -> pd.DataFrame:
        progress(f"Choosing {k} seeds by {', '.join(names)}")
        methods = [(rb.studies.read_seeds(name) if is_file_of_seeds(name) else name, options) for name in names]
        threads = cores() if len(names) == 1 else None  # rivals take one each, so that their times compare
        return rb.compare(diffusion, methods, k, rng, runs=runs, budget=budget, ceiling=False, threads=threads)

    comparison = choose(names, options)
    if not method and _status.without_reason(comparison["status"].iloc[-1]) == _status.FAILED:
        # Bad options were refused beforehand, so only memory is left for the default to fail on.
        answer.note(f"{names[0]} would not fit in memory, so the seeds were chosen by the method certified")
        names = ["certified"]
        comparison = choose(names, {})
    selections = comparison.attrs["selections"]
    seeds_by_method = {label: found.get("seeds", []) for label, found in selections.items()}
    several = len(seeds_by_method) > 1
    at_k = comparison[comparison["k"] == k]
    finished = at_k["status"] == _status.OK

    answer.facts.update(k=k, runs=runs, seeds=[], methods=seeds_by_method)
    answer.failed = not finished.all()
    if budget is not None:
        answer.add(
            f"Budget: {budget:,g} seconds of running time for each method; it is not money.", budget_seconds=budget
        )
    for row in at_k[~finished].itertuples():
        answer.add(f"Method {row.method}: {row.status}.")
    best = _best_row(comparison, k)
    if best is None:
        comparison = add_ceiling(comparison, ceiling_curve(diffusion, k, rng))
    else:
        best_seeds = seeds_by_method[best["method"]]
        remark = ", the best of those compared" if several else ""
        answer.add(f"Method: {best['method']}{remark}, with k = {k}.", method=best["method"], seeds=best_seeds)
        _add_spread(answer, best["spread"], best["stderr"], selections[best["method"]]["interval"])
        proof = _certificate(diffusion, selections[best["method"]], rng)
        _add_certificate(answer, proof)
        comparison = add_ceiling(comparison, proof.ceilings)

    if several:
        answer.add(f"Seeds: {', '.join(map(str, answer.facts['seeds']))}.")
        answer.table = at_k[["method", "spread", "stderr", "seconds", "status"]]
    else:
        (chosen,) = seeds_by_method.values()
        answer.table = _seed_by_seed(comparison, chosen)
        is_nested = rb.methods()["nested"].get(names[0].lower(), True)
        if not is_nested:
            answer.add("Note: this method chooses anew for each k, so a row's spread is not that of the seeds above.")
    for label, found in selections.items():
        if "note" in found:
            answer.note(f"{label}: {found['note']}")
    answer.rows_shown = len(answer.table)
    answer.attributes = {f"rank by {label}": chosen for label, chosen in seeds_by_method.items()}
    answer.figure = lambda: rb.plot.spread(comparison)
    return answer


@command((*TABLES, *GRAPHS))
def spread(
    graph_file: GraphFile,
    labels: Annotated[list[str] | None, typer.Argument(help="The seeds.", show_default=False)] = None,
    seeds: Seeds = None,
    model: ModelName = "IC",
    probabilities: Rule = "wc",
    normalize: Normalize = False,
    gamma: Gamma = None,
    runs: Runs = 10_000,
    rng: Rng = 0,
) -> Answer:
    """Estimate how many nodes the given seeds reach."""
    import pandas as pd

    graph = graph_file.read()
    diffusion, answer = model_and_answer(graph, model, probabilities, normalize, gamma, rng)
    chosen = labels_in(graph, (labels or []) + (seeds or []))
    if not chosen:
        raise InputError("no seeds were given; name them after the file")

    estimate = rb.spread(diffusion, chosen, runs, rng)
    _add_spread(answer, estimate.mean, estimate.stderr, estimate.interval)
    _add_certificate(answer, _certificate(diffusion, {"seeds": chosen}, rng))
    answer.facts.update(seeds=chosen, runs=runs)
    answer.table = pd.DataFrame([{"seeds": tuple(chosen), "spread": estimate.mean, "stderr": estimate.stderr}])
    answer.attributes = {"seed": chosen}
    return answer


@command(EVERYTHING)
def spheres(
    graph_file: GraphFile,
    nodes: Annotated[
        list[str] | None, typer.Option("--nodes", "--node", help="Only these labels; all by default.")
    ] = None,
    model: ModelName = "IC",
    probabilities: Rule = "wc",
    normalize: Normalize = False,
    gamma: Gamma = None,
    worlds: Annotated[int, typer.Option(help="Cascades per node.")] = 1000,
    median: Annotated[str, typer.Option(help="sweep or majority.")] = "sweep",
    members: Annotated[
        bool, typer.Option("--members", help="List each sphere's members, which may be very many.")
    ] = False,
    rng: Rng = 0,
) -> Answer:
    """Give each node's typical cascade: its size, and how reliable it is (CSI, 1 at best)."""
    graph = graph_file.read()
    diffusion, answer = model_and_answer(graph, model, probabilities, normalize, gamma, rng)

    progress(f"Sampling {worlds:,} worlds")
    sources = labels_in(graph, nodes) if nodes else None
    table = rb.typical_cascades(diffusion, worlds, rng, nodes=sources, median=median)
    table = table.sort_values(["size", "csi"], ascending=False, kind="stable")

    answer.add(f"Spheres: the {median} median of {worlds:,} worlds, largest first.", worlds=worlds, median=median)
    if members or nodes:
        answer.table = table.assign(members=table["members"].map(tuple))
    else:
        answer.table = table.drop(columns="members")
    answer.attributes = table[["size", "cost", "csi"]]
    answer.figure = lambda: rb.plot.spheres.cost_ridges({diffusion.kind: table})
    return answer
