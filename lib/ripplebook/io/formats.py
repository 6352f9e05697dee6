"""One parser for each graph format. Each returns `Edges`, with labels still as typed."""

from __future__ import annotations

import re
import tempfile
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import InputError
from . import sniff, table

Column = str | int | None
_MOST_DECLARED = 200_000_000
_EARLIEST_TIME = 100_000_000  # Unix seconds of 1973; no count or strength comes near it


@dataclass
class Edges:
    sources: Sequence[str]
    targets: Sequence[str]
    weights: Sequence[float] | None
    directed: bool
    nodes: Sequence[str] = ()
    notes: list[str] = field(default_factory=list)


def _numbered(first: int, count: int) -> list[str]:
    if count > _MOST_DECLARED:
        raise InputError(f"the file declares {count:,} nodes; at most {_MOST_DECLARED:,} can be read")
    return list(map(str, range(first, first + count)))


def _require_count(promised: int, found: int, what: str) -> None:
    if promised != found:
        raise InputError(f"the file promises {promised} {what} but holds {found}; get a whole copy")


def _columns(rows: table.Table, given: dict[str, Column | bool]) -> dict[str, int]:
    """Return the position of each role: as given, else by the header, else the next free column."""
    found = {r: rows.position(c) for r, c in given.items() if c is not None and not isinstance(c, bool)}
    for position, name in enumerate(rows.header or ()):
        role = sniff.role(name)
        if role and given[role] is not False and position not in found.values():
            found.setdefault(role, position)
    first = rows.header or rows.rows[0]
    filled = [i for i in range(len(first)) if any(row[i] for row in rows.rows if i < len(row))]
    free = [i for i in filled if i not in found.values()]
    for role in ("source", "target"):
        if role not in found:
            if not free:
                raise InputError(f"line {rows.lines[0]} has one field; give a source and a target on each line")
            found[role] = free.pop(0)
    if "weight" not in found and given["weight"] is not False and free and not rows.header:
        values = [row[free[0]] for row in rows.rows]
        times = all(value.isascii() and value.isdigit() and float(value) >= _EARLIEST_TIME for value in values)
        if not times and any(map(sniff.is_number, values)):
            found["weight"] = free[0]
    return found


def edge_list(text: str, source: Column = None, target: Column = None, weight: Column | bool = None) -> Edges:
    rows = table.parse(text)
    notes, given = [], {"source": source, "target": target, "weight": weight}
    for _ in range(sniff.title_rows(rows.rows)):
        notes.append(f"line {rows.lines[0]} read as a title")
        rows.take_first()
    counts = sniff.declared_counts(rows.rows)
    if counts:
        rows.take_first()
        _require_count(counts[1], len(rows.rows), "edges")
        notes.append("first row read as counts")
    elif any(isinstance(column, str) for column in given.values()) or sniff.is_header(rows.rows):
        rows.header = rows.take_first()
    if not rows.rows:
        raise InputError("the file has a header but no edges; give one edge on each line")
    rows.require_rectangle()
    columns = _columns(rows, given)
    sources, targets = rows.texts(columns["source"]), rows.texts(columns["target"])
    for i, name in enumerate(rows.header or rows.rows[0]):
        if name and i not in columns.values():
            notes.append(f"column {repr(name) if rows.header else i + 1} not used")
    nodes: list[str] = []
    if counts and counts[0] > len(names := {*sources, *targets}):
        nodes = _numbered(0 if "0" in names else 1, counts[0])
        if not names <= set(nodes):
            nodes = []
            notes.append(f"{counts[0] - len(names)} counted nodes are never named")
    weights = rows.numbers(columns["weight"]) if "weight" in columns else None
    return Edges(sources, targets, weights, sniff.stated_direction(rows.comments) is not False, nodes, notes)


def _words(text: str, comment: str) -> list[tuple[int, list[str]]]:
    lines = enumerate(text.split("\n"), 1)
    return [(number, line.split()) for number, line in lines if not line.lstrip().startswith(comment)]


def _require_declared(rows: table.Table, nodes: Sequence[str]) -> None:
    known = set(nodes)
    for line, row in zip(rows.lines, rows.rows, strict=True):
        if not known.issuperset(row[:2]):
            raise InputError(f"line {line} names a node outside 1 to {len(nodes)}; mend the line or the count")


def dimacs(text: str) -> Edges:
    """``p edge n m``, then ``e u v`` for each edge or ``a u v w`` for each arc."""
    lines = [(number, words) for number, words in _words(text, "c") if words]
    problem = re.fullmatch(r"p \w+ ([0-9]{1,18}) ([0-9]{1,18})", " ".join(lines[0][1])) if lines else None
    if not problem:
        raise InputError("the line 'p edge NODES EDGES' must come first in a DIMACS file; add it")
    edges = [(number, words) for number, words in lines[1:] if words[0] != "n"]
    for number, words in edges:
        if words[0] not in ("a", "e") or len(words) < 3:
            raise InputError(f"line {number} is no DIMACS edge; write 'e SOURCE TARGET'")
    _require_count(int(problem[2]), len(edges), "edges")
    rows = table.Table([words[1:] for _, words in edges], [number for number, _ in edges], [], None)
    nodes = _numbered(1, int(problem[1]))
    if edges:
        rows.require_rectangle()
    _require_declared(rows, nodes)
    weights = rows.numbers(2) if edges and len(rows.rows[0]) > 2 else None
    return Edges(rows.texts(0), rows.texts(1), weights, any(words[0] == "a" for _, words in edges), nodes)


def metis(text: str) -> Edges:
    """``n m [flags [constraints]]``, then on line i the neighbours of node i."""
    lines = _words(text, "%")
    while lines and not lines[0][1]:
        lines.pop(0)
    head = lines[0][1] if lines else []
    if not 2 <= len(head) <= 4 or not all(re.fullmatch("[0-9]{1,18}", word) for word in head):
        raise InputError("a METIS file starts with 'NODES EDGES'; for an edge list pass format='table'")
    flags = "".join(head[2:3]).zfill(3)
    skip = (flags[-3] == "1") + (flags[-2] == "1") * int("".join(head[3:]) or 1)
    step = 1 + (flags[-1] == "1")
    rows = table.Table([], [], [], None)
    for node, (number, words) in enumerate(lines[1:], 1):
        for i in range(skip, len(words), step):
            rows.rows.append([str(node), *words[i : i + step], ""])
            rows.lines.append(number)
    _require_count(2 * int(head[1]), len(rows.rows), "neighbours (for an edge list pass format='table')")
    nodes = _numbered(1, int(head[0]))
    _require_declared(rows, nodes)
    return Edges(rows.texts(0), rows.texts(1), rows.numbers(2) if step == 2 else None, False, nodes)


def gml(text: str) -> Edges:
    """Nodes go by their labels if each has its own, else by their ids."""
    import html

    import igraph

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # a bare "&" in a name, or nested attributes
        path = Path(folder, "graph.gml")
        path.write_bytes(text.encode())
        try:
            graph = igraph.Graph.Read_GML(str(path))
        except igraph.InternalError as error:
            reason = re.sub(r"^Error at \S+ ", "", str(error))
            raise InputError(f"the GML cannot be parsed ({reason}); mend it or get a whole copy") from None

    def names(attribute: str) -> list[str]:
        values = graph.vs[attribute] if attribute in graph.vs.attributes() else []
        # igraph reads every number as a float, and leaves numeric entities as they are.
        return [
            re.sub(r"&#\w+;", lambda m: html.unescape(m[0]), v) if isinstance(v, str) else str(v).removesuffix(".0")
            for v in values
        ]

    nodes, notes = names("label"), []
    if len(set(nodes) - {"", "nan"}) < graph.vcount():
        notes = ["labels repeat or are missing, so nodes go by id"] if nodes else []
        nodes = names("id")
    if len(set(nodes)) < graph.vcount():
        raise InputError("some GML nodes have no id; give each node one")
    weights = next((graph.es[name] for name in ("weight", "value") if name in graph.es.attributes()), None)
    ends = graph.get_edgelist()
    return Edges([nodes[u] for u, _ in ends], [nodes[v] for _, v in ends], weights, graph.is_directed(), nodes, notes)
