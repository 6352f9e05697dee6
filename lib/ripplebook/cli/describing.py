"""How a graph was read: the first lines of every answer, and the command `info`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .answers import GRAPHS, Answer, command
from .app import as_options

if TYPE_CHECKING:
    from ..graph import Graph


def about(graph: Graph) -> tuple[dict[str, Any], list[str]]:
    facts = {"nodes": graph.n_nodes, "edges": graph.n_edges, "directed": graph.directed}
    facts |= {"weighted": graph.weights is not None, "self_loops": graph.self_loops}
    facts |= {"repeats": int(graph.repeats.sum()) - graph.n_edges}
    return facts | {"notes": list(map(as_options, graph.notes))}, [as_options(repr(graph)[1:-1]) + "."]


@command((".csv", ".json", *GRAPHS))
def info(graph: Graph) -> Answer:
    """Say how a graph file was read, and what was dropped. --out converts it."""
    facts, lines = about(graph)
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
