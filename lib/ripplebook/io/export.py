"""Tables and graphs as text for other programs. A user's text stays text in each."""

from __future__ import annotations

import re
from typing import Any

import pandas as pd

from ..graph import Graph

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def flat(table: pd.DataFrame) -> pd.DataFrame:
    """Return `table` with its index as columns, unless that only counts rows."""
    counter = table.index.names == [None] and table.index.dtype.kind == "i"
    table = table.reset_index(drop=counter)
    return table.set_axis([" ".join(map(str, c)).strip() if isinstance(c, tuple) else str(c) for c in table], axis=1)


def _inert(value: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    risky = isinstance(value, str) and re.match(r"\s*[=+\-@]", value) and not re.fullmatch(r"[-+][\d.]+", value)
    return f"'{value}" if risky else value


def as_csv(table: pd.DataFrame) -> str:
    table = flat(table).rename(columns=_inert)
    safe = table.apply(lambda column: column if column.dtype.kind in "iufb" else column.map(_inert))
    return str(safe.to_csv(index=False, lineterminator="\n", float_format="%.10g"))


def _xml(value: Any) -> Any:
    """Spell out the characters that XML cannot hold, even escaped."""
    return _NOT_XML.sub(lambda found: ascii(found[0])[1:-1], value) if isinstance(value, str) else value


def as_gexf(graph: Graph, attributes: pd.DataFrame) -> str:
    """Return the graph for Gephi, with a column of `attributes`, indexed by label, as each node attribute."""
    import networkx

    drawn = graph.to_networkx()
    for node, row in attributes.to_dict("index").items():
        drawn.nodes[node].update({name: _xml(value) for name, value in row.items() if not pd.isna(value)})
    drawn = networkx.relabel_nodes(drawn, _xml)
    return "\n".join(['<?xml version="1.0" encoding="utf-8"?>', *networkx.generate_gexf(drawn), ""])
