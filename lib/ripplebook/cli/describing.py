"""How a graph was read: the first line of every answer, and the command `info`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..errors import Doubt
from .answers import GRAPHS, Answer
from .app import with_flags
from .commands import command
from .options import GraphFile

if TYPE_CHECKING:
    from ..graph import Graph

_LABELS_SHOWN = 5


def describe(graph: Graph) -> Answer:
    """Start an answer about `graph` with its size, what was dropped from it, and the reader's notes."""
    notes = [with_flags(note) for note in graph.notes]
    facts = {
        "nodes": graph.n_nodes,
        "edges": graph.n_edges,
        "directed": graph.directed,
        "weighted": graph.weights is not None,
        "self_loops": graph.self_loops,
        "repeats": int(graph.repeats.sum()) - graph.n_edges,
        "notes": notes,
    }
    plain_notes = [with_flags(note) for note in graph.notes if not isinstance(note, Doubt)]  # doubts come as warnings
    return Answer(facts, [f"{graph._summary(plain_notes)}."], graph)


@command((".csv", ".xlsx", ".json", *GRAPHS))
def info(graph_file: GraphFile) -> Answer:
    """Say how a graph file was read, and what was dropped. --out converts it."""
    graph = graph_file.read()
    answer = describe(graph)

    sizes = graph.to_igraph().connected_components("weak").sizes()
    largest = max(sizes)
    isolated = sizes.count(1)
    line = f"Components: {len(sizes):,}, the largest with {largest:,} nodes; {isolated:,} isolated nodes."
    answer.add(line, components=len(sizes), largest_component=largest, isolated=isolated)

    labels = [repr(label) for label in graph.labels[:_LABELS_SHOWN]]
    if graph.n_nodes > _LABELS_SHOWN:
        labels.append("…")
    answer.add(f"Labels: {', '.join(labels)}")

    if graph.weights is not None and graph.n_edges:
        total = float(graph.weights.sum())
        answer.add(f"Weights: {graph.weights.min():g} to {graph.weights.max():g}, {total:g} in all.", weight_sum=total)
    return answer
