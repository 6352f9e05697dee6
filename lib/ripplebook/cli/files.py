"""The commands that analyse a user's own file. Each is a thin layer over the library."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import ripplebook as rb

from ..errors import InputError, one_of, parse_parameter
from .answers import FIGURES, GRAPHS, TABLES, Answer, command, progress
from .app import as_options

if TYPE_CHECKING:
    from ..diffusion import Model
    from ..graph import Graph

Kind = Annotated[str, typer.Option("--model", help="IC (Independent Cascade) or LT (Linear Threshold).")]
Rule = Annotated[str, typer.Option("--probabilities", "-p", help="wc (1/in-degree), weight, trivalency, or a number.")]
Normalize = Annotated[bool, typer.Option("--normalize", help="Under LT, scale weights that sum above 1 down to 1.")]
Seed = Annotated[int, typer.Option("--rng", help="The seed of all randomness.")]
Runs = Annotated[int, typer.Option(help="Cascades per estimate.")]
Options = Annotated[list[str] | None, typer.Option("--option", "-o", help="An option of the method, as key=value.")]
Labels = Annotated[
    list[str] | None, typer.Option("--seeds", "--seed", "-s", help="Labels, parted by commas; may be repeated.")
]
EVERYTHING = (*TABLES, *GRAPHS, *FIGURES)
Z = 1.96


def _about(graph: Graph) -> tuple[dict[str, Any], list[str]]:
    facts = {"nodes": graph.n_nodes, "edges": graph.n_edges, "directed": graph.directed}
    facts |= {"weighted": graph.weights is not None, "self_loops": graph.self_loops}
    facts |= {"repeats": int(graph.repeats.sum()) - graph.n_edges}
    return facts | {"notes": list(map(as_options, graph.notes))}, [as_options(repr(graph)[1:-1]) + "."]


def _model(graph: Graph, kind: str, rule: str, normalize: bool, rng: int) -> tuple[Model, dict[str, Any], list[str]]:
    """Return the model, and the facts and lines that every answer about it starts with."""
    threshold, value = one_of("model", kind.upper(), ("IC", "LT")) == "LT", parse_parameter(f"p={rule}")[1]
    if normalize and not threshold:
        raise InputError("--normalize is for --model LT; leave it out")
    model = rb.LT(graph, value, rng=rng, normalize=normalize) if threshold else rb.IC(graph, value, rng=rng)
    facts, lines = _about(graph)
    lines.append(f"Model: {model.kind} with {model.rule}, rng {rng}.")
    if graph.weights is not None and value != "weight":
        facts["notes"].append(unused := "the file's weights are not used; -p weight uses them as probabilities")
        lines.append(f"Note: {unused}.")
    return model, facts | {"model": model.kind, "rule": model.rule, "rng": rng}, lines


def _labels(graph: Graph, given: list[str] | None) -> list[Any]:
    """A comma parts labels, unless the whole text is a label."""
    from ..labels import find

    names = [
        part.strip()
        for text in given or ()
        for part in ([text] if find(graph.labels, text) is not None else text.split(","))
    ]
    return graph.labels[graph._positions(filter(None, names))].tolist()


def _spread_facts(mean: float, stderr: float) -> tuple[dict[str, Any], str]:
    low, high = mean - Z * stderr, mean + Z * stderr
    line = f"Spread: {mean:,.2f} nodes (95% interval {low:,.2f} to {high:,.2f})."
    return {"spread": mean, "stderr": stderr, "interval": [low, high]}, line


def _certified(model: Model, seeds: list[Any], rng: int) -> tuple[dict[str, Any], str]:
    progress("Certifying")
    proof = rb.certify(model, seeds, rng)
    line = f"Certified: at least {proof.ratio:.1%} of the best possible spread, with {proof.confidence:.0%} confidence."
    return {"certified": proof.ratio, "ceiling": proof.ceiling, "confidence": proof.confidence}, line


@command((".csv", ".json", *GRAPHS))
def info(graph: Graph) -> Answer:
    """Say how a graph file was read, and what was dropped. --out converts it."""
    facts, lines = _about(graph)
    sizes = graph.to_igraph().connected_components("weak").sizes()
    facts |= {"components": len(sizes), "largest_component": max(sizes), "isolated": sizes.count(1)}
    lines.append(
        f"Components: {len(sizes):,}, the largest with {max(sizes):,} nodes; {sizes.count(1):,} isolated nodes."
    )
    lines.append(f"Labels: {', '.join(map(repr, graph.labels[:5]))}{', …' * (graph.n_nodes > 5)}")
    if graph.weights is not None and graph.n_edges:
        facts["weight_sum"] = float(graph.weights.sum())
        lines.append(f"Weights: {graph.weights.min():g} to {graph.weights.max():g}, {graph.weights.sum():g} in all.")
    return Answer(facts, lines, graph=graph)


@command(EVERYTHING)
def seeds(
    graph: Graph,
    k: Annotated[int | None, typer.Option("-k", "--k", help="How many seeds; 10 by default.")] = None,
    method: Annotated[
        list[str] | None,
        typer.Option(
            "--method", "-m", help="A name such as imm or mati, or your own file.py:function. Repeat it to compare."
        ),
    ] = None,
    option: Options = None,
    model: Kind = "IC",
    probabilities: Rule = "wc",
    normalize: Normalize = False,
    runs: Runs = 10_000,
    budget: Annotated[
        float | None, typer.Option(help="Seconds per method; by default 60 for your own, else no limit.")
    ] = None,
    rng: Seed = 0,
) -> Answer:
    """Choose the k most influential nodes, and prove how near they are to the best possible."""
    import pandas as pd

    from ..seeding import DEFAULT

    made, facts, lines = _model(graph, model, probabilities, normalize, rng)
    names, options = (
        [n for text in method or [DEFAULT] for n in text.split(",")],
        dict(map(parse_parameter, option or [])),
    )
    if options and len(names) > 1:
        raise InputError("--option is for one --method; give one, or leave the options out")
    k = min(10, graph.n_nodes) if k is None else k
    progress(f"Choosing {k} seeds by {', '.join(names)}")
    table = rb.compare(made, [(name, options) for name in names], k, rng, runs=runs, budget=budget)
    picks = {label: found.get("seeds", []) for label, found in table.attrs["selections"].items()}
    last = table[table["k"] == k]
    lines += [f"Method {row.method}: {row.status}." for row in last.itertuples() if row.status != "ok"]
    facts |= {"k": k, "runs": runs, "seeds": [], "methods": picks}
    if (last["status"] == "ok").any():
        best = last.loc[last["spread"].idxmax()]
        facts |= {"method": best["method"], "seeds": picks[best["method"]]}
        lines.append(f"Method: {best['method']}{', the best of those compared' * (len(picks) > 1)}, with k = {k}.")
        for more, line in (_spread_facts(best["spread"], best["stderr"]), _certified(made, facts["seeds"], rng)):
            facts, lines = facts | more, [*lines, line]
    if len(picks) > 1:
        lines.append(f"Seeds: {', '.join(map(str, facts['seeds']))}.")
        shown = last[["method", "spread", "stderr", "seconds", "status"]]
    else:
        order = next(iter(picks.values()))
        shown = table[["k", "spread", "stderr", "ceiling"]].copy()
        shown.insert(1, "seed", pd.Series(order, dtype=object))
        if not rb.methods()["nested"].get(names[0].lower(), True):
            lines.append("Note: this method chooses anew for each k, so a row's spread is not that of the seeds above.")
    ranks = {f"rank by {label}": found for label, found in picks.items()}
    failed = bool((last["status"] != "ok").any())
    return Answer(facts, lines, shown, graph, ranks, lambda: rb.plot.spread(table), failed, whole=True)


@command((*TABLES, *GRAPHS))
def spread(
    graph: Graph,
    labels: Annotated[list[str] | None, typer.Argument(help="The seeds.", show_default=False)] = None,
    seeds: Labels = None,
    model: Kind = "IC",
    probabilities: Rule = "wc",
    normalize: Normalize = False,
    runs: Runs = 10_000,
    rng: Seed = 0,
) -> Answer:
    """Estimate how many nodes the given seeds reach."""
    import pandas as pd

    made, facts, lines = _model(graph, model, probabilities, normalize, rng)
    if not (chosen := _labels(graph, [*(labels or ()), *(seeds or ())])):
        raise InputError("no seeds were given; name them after the file")
    found = rb.spread(made, chosen, runs, rng)
    for more, line in (_spread_facts(found.mean, found.stderr), _certified(made, chosen, rng)):
        facts, lines = facts | more, [*lines, line]
    table = pd.DataFrame([{"seeds": tuple(chosen), "spread": found.mean, "stderr": found.stderr}])
    return Answer(facts | {"seeds": chosen, "runs": runs}, lines, table, graph, {"seed": chosen})


@command(EVERYTHING)
def spheres(
    graph: Graph,
    nodes: Annotated[
        list[str] | None, typer.Option("--nodes", "--node", help="Only these labels; all by default.")
    ] = None,
    model: Kind = "IC",
    probabilities: Rule = "wc",
    normalize: Normalize = False,
    worlds: Annotated[int, typer.Option(help="Cascades per node.")] = 1000,
    median: Annotated[str, typer.Option(help="sweep or majority.")] = "sweep",
    members: Annotated[
        bool, typer.Option("--members", help="List each sphere's members, which may be very many.")
    ] = False,
    rng: Seed = 0,
) -> Answer:
    """Give each node's typical cascade: its size, and how reliable it is (CSI, 1 at best)."""
    from ..plot.spheres import cost_ridges

    made, facts, lines = _model(graph, model, probabilities, normalize, rng)
    progress(f"Sampling {worlds:,} worlds")
    table = rb.typical_cascades(made, worlds, rng, nodes=_labels(graph, nodes) if nodes else None, median=median)
    table = table.sort_values(["size", "csi"], ascending=False, kind="stable")
    shown = (
        table.drop(columns="members") if not (members or nodes) else table.assign(members=table["members"].map(tuple))
    )
    lines.append(f"Spheres: the {median} median of {worlds:,} worlds, largest first.")
    facts |= {"worlds": worlds, "median": median}
    return Answer(facts, lines, shown, graph, table[["size", "cost", "csi"]], lambda: cost_ridges({made.kind: table}))


@command(EVERYTHING)
def communities(
    graph: Graph,
    method: Annotated[
        str,
        typer.Option(
            "--method",
            "-m",
            help="infomap, leiden, louvain, walktrap, label-propagation, fast-greedy, edge-betweenness, cda.",
        ),
    ] = "infomap",
    option: Options = None,
    truth: Annotated[Path | None, typer.Option(help="A file of true communities to score against.")] = None,
    rng: Seed = 0,
) -> Answer:
    """Divide the nodes into communities, and rank their key players by MEB."""
    from ..communities.centrality import affordable_sources

    (facts, lines), known = _about(graph), None if truth is None else rb.read_communities(truth)
    progress(f"Detecting communities by {method}")
    found = rb.communities.detect(graph, method, rng, **dict(map(parse_parameter, option or [])))
    meb = rb.communities.key_players(graph, sources=(sources := affordable_sources(graph)), rng=rng)
    facts |= found.attrs | {"communities": found.nunique(), "meb_sources": sources}
    lines.append(f"Method: {method} ({found.attrs['rule']}), rng {rng}. Communities: {found.nunique():,}.")
    lines += [f"MEB is estimated from {sources} sources."] * bool(sources)
    if graph.n_edges and (graph.weights is None or graph.weights.any()):
        facts["modularity"] = rb.communities.modularity(graph, found)
        lines.append(f"Modularity: {facts['modularity']:.4f}.")
    if known is not None:
        facts["scores"] = rb.communities.score(found, known)
        lines.append(f"Against the truth: {', '.join(f'{name} {x:.4f}' for name, x in facts['scores'].items())}.")
    table = found[meb.index].to_frame().assign(meb=meb)
    return Answer(facts, lines, table, graph, table, lambda: rb.plot.communities(graph, found, meb), digits=4)


@command(EVERYTHING)
def tweets(
    file: Annotated[
        Path, typer.Argument(help="JSON lines of Twitter's API v1.1 or v2, or a table of posts.", show_default=False)
    ],
    hashtag: Annotated[
        list[str] | None, typer.Option("--hashtag", "--hashtags", help="Keep the tweets with any of these.")
    ] = None,
    keyword: Annotated[
        list[str] | None, typer.Option("--keyword", "--keywords", help="Or with any of these words.")
    ] = None,
    start: Annotated[str | None, typer.Option(help="The first day, such as 2024-03-01.")] = None,
    end: Annotated[str | None, typer.Option(help="The last day.")] = None,
    by: Annotated[str, typer.Option(help="Rank by influence, pagerank, global, local or meb.")] = "influence",
    user: Annotated[str | None, typer.Option(help="Sum up this one user.")] = None,
    skip_broken: Annotated[bool, typer.Option("--skip-broken", help="Read on past broken lines.")] = False,
    dayfirst: Annotated[
        bool | None, typer.Option("--dayfirst/--no-dayfirst", help="For dates such as 01/02/2024.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook, by name.")] = None,
    worlds: Annotated[int, typer.Option(help="Cascades per user.")] = 1000,
    rng: Seed = 0,
) -> Answer:
    """Rank the users in a set of tweets by influence, and find their communities."""
    import warnings

    progress(f"Reading {file}")
    with warnings.catch_warnings(action="ignore"):  # skipped lines are among the notes
        everything = rb.read_tweets(file, errors="skip" if skip_broken else "raise", sheet=sheet, dayfirst=dayfirst)
    chosen = rb.social.about(everything, ",".join(hashtag or ()), keyword, start=start, end=end)
    progress(f"Analysing {len(chosen):,} tweets")
    found = rb.social.analyse(chosen, worlds=worlds, rng=rng)
    notes = [*found.notes, *(f"skipped {line}" for line in everything.attrs["skipped"])]
    facts = {"tweets": len(chosen), "nodes": found.graph.n_nodes, "edges": found.graph.n_edges, "notes": notes}
    facts |= {"model": "IC", "rule": "retweet probabilities", "rng": rng} | found.network()
    counts = f"{found.graph.n_nodes:,} users, {found.graph.n_edges:,} arcs, {len(found.communities):,} communities"
    lines = [f"{len(chosen):,} of {len(everything):,} tweets: {counts}."]
    lines += [f"Model: IC with retweet probabilities, rng {rng}.", *(f"Note: {note}." for note in notes[:10])]
    users = found.ranking(by).drop(columns="sphere")
    table = users if user is None else found.user(user).drop("sphere").rename("value").rename_axis("field").to_frame()
    few = (
        ["pagerank", "spread", "global_influence", "csi", "community", "role", "hidden_leader"]
        if user is None
        else None
    )
    return Answer(
        facts,
        lines,
        table,
        found.graph,
        users,
        lambda: rb.plot.communities(found.graph, users["community"], users["meb"]),
        columns=few,
        digits=3,
    )


@command((*TABLES, *GRAPHS))
def team(
    graph: Graph,
    profiles: Annotated[
        Path, typer.Option(help="A table with a node and its numbers, from 0 to 1, in each row.", show_default=False)
    ],
    seeds: Labels = None,
    skills: Annotated[Path | None, typer.Option(help="A table with a node and its skills in each row.")] = None,
    require: Annotated[
        list[str] | None, typer.Option("--require", "--required", help="The skills needed, parted by commas.")
    ] = None,
    method: Annotated[
        str,
        typer.Option(
            "--method",
            "-m",
            help="best or exact; with --seeds also ctree-e, ctree-s, cpeel-r, cpeel-s, cpeel-m or cocktail.",
        ),
    ] = "best",
    rescale: Annotated[bool, typer.Option("--rescale", help="Stretch each attribute to run from 0 to 1.")] = False,
    rng: Seed = 0,
) -> Answer:
    """Find a connected group of low tension that holds the --seeds, or has the skills that you --require."""
    if bool(seeds) == bool(skills or require) or bool(skills) != bool(require):
        raise InputError("give either --seeds, or both --skills and --require")
    (facts, lines), values = _about(graph), rb.read_profiles(profiles)
    progress(f"Searching by {method}")
    if skills:
        found = rb.tension.team(
            graph, values, rb.read_skills(skills), ",".join(require or ()), method, rng, rescale=rescale
        )
    else:
        found = rb.tension.search(graph, values, _labels(graph, seeds), method, rng, rescale=rescale)
    facts |= {
        "method": method,
        "rng": rng,
        "team": found.nodes,
        "tension": found.tension,
        "notes": [*facts["notes"], *found.notes],
    }
    lines.append(f"Method: {method}, rng {rng}. A team of {len(found.nodes)}, with tension {found.tension:.4f}.")
    table = rb.tension.measure(graph, values, found.nodes, rescale=rescale).by_node
    lines += [f"Note: {note}." for note in found.notes]
    return Answer(facts, lines, table, graph, {"in team": set(found.nodes), "tension": table["total"]}, digits=4)
