"""The commands that find groups in a graph: `communities` and `team`."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import ripplebook as rb

from ..errors import InputError
from .answers import EVERYTHING, GRAPHS, TABLES, Answer
from .app import progress, with_flags
from .commands import command
from .describing import describe
from .options import GraphFile, MethodOptions, Rng, Seeds, keywords, labels_in

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from ..graph import Graph


def _picture(graph: Graph, found: pd.Series, meb: pd.Series) -> Figure:
    """Draw the communities `found` with every name if there is room, else with those of the key players by `meb`."""
    from ..plot.overview import MOST_NAMES

    if graph.n_nodes <= MOST_NAMES:
        return rb.plot.network(graph, communities=found)
    return rb.plot.communities(graph, found, meb)


@command(EVERYTHING)
def communities(
    graph_file: GraphFile,
    method: Annotated[
        str,
        typer.Option(
            "--method",
            "-m",
            help="infomap, leiden, louvain, walktrap, label-propagation, fast-greedy, edge-betweenness, cda.",
        ),
    ] = "infomap",
    option: MethodOptions = None,
    truth: Annotated[Path | None, typer.Option(help="A file of true communities to score against.")] = None,
    rng: Rng = 0,
) -> Answer:
    """Divide the nodes into communities, and rank their key players by MEB."""
    from .._engine.apart import stoppably
    from ..communities.centrality import affordable_sources

    graph = graph_file.read()
    known = None if truth is None else rb.read_communities(truth, encoding=graph_file.encoding)

    progress(f"Detecting communities by {method}")
    detect = partial(rb.communities.detect, graph, method, rng, **keywords(option))
    found, _ = stoppably(detect, graph.n_edges, "Detecting communities")
    progress("Ranking key players")
    sources = affordable_sources(graph)
    rank = partial(rb.communities.key_players, graph, sources=sources, rng=rng)
    meb, _ = stoppably(rank, graph.n_edges, "Ranking key players")

    answer = describe(graph)
    answer.facts.update(found.attrs)
    line = f"Method: {method} ({found.attrs['rule']}), rng {rng}. Communities: {found.nunique():,}."
    answer.add(line, communities=found.nunique(), meb_sources=sources)
    if sources:
        answer.add(f"MEB is estimated from {sources} sources.")
    has_modularity = graph.n_edges > 0 and (graph.weights is None or graph.weights.any())
    if has_modularity:
        modularity = rb.communities.modularity(graph, found)
        answer.add(f"Modularity: {modularity:.4f}.", modularity=modularity)
    if known is not None:
        scores = rb.communities.score(found, known)
        listed = ", ".join(f"{name} {score:.4f}" for name, score in scores.items())
        answer.add(f"Against the truth: {listed}.", scores=scores)

    answer.table = found[meb.index].to_frame().assign(meb=meb)
    answer.digits = 4
    answer.attributes = answer.table
    answer.figure = partial(_picture, graph, found, meb)
    return answer


@command((*TABLES, *GRAPHS))
def team(
    graph_file: GraphFile,
    profiles: Annotated[
        Path, typer.Option(help="A table with a node and its numbers, from 0 to 1, in each row.", show_default=False)
    ],
    seeds: Seeds = None,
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
    rng: Rng = 0,
) -> Answer:
    """Find a connected group of low tension that holds the --seeds, or has the skills that you --require."""
    graph = graph_file.read()
    by_seeds = seeds and not skills and not require
    by_skills = skills and require and not seeds
    if not (by_seeds or by_skills):
        raise InputError("give either --seeds, or both --skills and --require")
    node_profiles = rb.read_profiles(profiles, encoding=graph_file.encoding)

    progress(f"Searching by {method}")
    if skills and require:
        node_skills = rb.read_skills(skills, encoding=graph_file.encoding)
        found = rb.tension.team(graph, node_profiles, node_skills, ",".join(require), method, rng, rescale=rescale)
    else:
        found = rb.tension.search(graph, node_profiles, labels_in(graph, seeds), method, rng, rescale=rescale)

    answer = describe(graph)
    line = f"Method: {method}, rng {rng}. A team of {len(found.nodes)}, with tension {found.tension:.4f}."
    answer.add(line, method=method, rng=rng, team=found.nodes, tension=found.tension)
    for note in found.notes:
        answer.note(with_flags(note))

    by_node = rb.tension.measure(graph, node_profiles, found.nodes, rescale=rescale).by_node
    answer.table = by_node
    answer.digits = 4
    answer.attributes = {"in team": set(found.nodes), "tension": by_node["total"]}
    return answer
