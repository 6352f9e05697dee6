"""Tables and graphs as CSV, JSON and XML, for other programs. A user's text stays text in each."""

from __future__ import annotations

import csv
import json
import math
import re
from collections.abc import Mapping, Set
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ...graph import Graph
from ..cells import is_formula

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_GEXF_FIELDS = ("id", "pid", "start", "end", "viz", "parents", "spells")  # networkx would take these as its own


def _column_name(name: Any) -> str:
    """Return a column's `name` as text. A name of several levels is joined by spaces."""
    if isinstance(name, tuple):
        return " ".join(map(str, name)).strip()
    return str(name)


def flat(table: pd.DataFrame) -> pd.DataFrame:
    """Return `table` with one row of column names, and with its index as columns unless that only counts rows."""
    only_counts_rows = table.index.names == [None] and table.index.dtype.kind == "i"
    table = table.reset_index(drop=only_counts_rows)
    return table.set_axis([_column_name(name) for name in table.columns], axis=1)


def joined(value: Any) -> Any:
    """Return a collection as one text, such as "a | b", and any other `value` as it is."""
    if isinstance(value, tuple | list | Set):
        return " | ".join(map(str, value))
    return value


def _csv_cell(value: Any) -> Any:
    """Put an apostrophe before a `value` that a spreadsheet would run as a formula. The readers take it off again."""
    value = joined(value)
    if isinstance(value, str) and is_formula(value):
        return f"'{value}"
    return value


def _csv_column(column: pd.Series) -> pd.Series:
    """Return `column` with each cell safe to open in a spreadsheet."""
    if column.dtype.kind in "iufb":  # numbers and booleans
        return column
    return column.astype(object).map(_csv_cell)


def as_csv(table: pd.DataFrame, exact: bool = False, quoting: int = csv.QUOTE_MINIMAL) -> str:
    """Return `table` as CSV. Numbers have ten digits, or with `exact` as many as it takes to read back equal.

    `quoting` is one of the constants of the module `csv`.
    """
    safe = flat(table).rename(columns=_csv_cell).apply(_csv_column)
    float_format = None if exact else "%.10g"
    # The module csv quotes a carriage return only if that is in its line end. So we ask for one, and take it out again.
    text = str(safe.to_csv(index=False, lineterminator="\r\n", float_format=float_format, quoting=quoting))
    parts = text.split('"')
    parts[::2] = [outside_quotes.replace("\r\n", "\n") for outside_quotes in parts[::2]]
    return '"'.join(parts)


def edge_table(graph: Graph) -> pd.DataFrame:
    """Return `graph` as Gephi's table of edges. An isolated node becomes a self-loop, which keeps it on reading."""
    edges = graph.to_pandas()
    has_edge = graph.labels.isin(edges["source"]) | graph.labels.isin(edges["target"])
    isolated = graph.labels[~has_edge]
    loops = pd.DataFrame({"source": isolated, "target": isolated}).reindex(columns=edges.columns, fill_value=0.0)
    rows = pd.concat([edges, loops], ignore_index=True)
    rows["type"] = "Directed" if graph.directed else "Undirected"
    return rows


def as_edge_list(graph: Graph) -> str:
    """Return the `edge_table` of `graph` as CSV."""
    return as_csv(edge_table(graph), exact=True, quoting=csv.QUOTE_NONNUMERIC)  # unquoted, "# a" would be a comment


def json_value(value: Any) -> Any:
    """Return `value` in the types that JSON has. A table is a list of rows, and what is missing or infinite is None."""
    if isinstance(value, pd.DataFrame):
        value = flat(value).to_dict("records")
    if isinstance(value, Mapping):
        return {str(key): json_value(item) for key, item in value.items()}
    if isinstance(value, tuple | list | Set | np.ndarray):
        return [json_value(item) for item in value]
    if isinstance(value, np.number | np.bool_):
        value = value.item()
    if pd.isna(value) or value in (math.inf, -math.inf):
        return None
    if isinstance(value, str | int | float):
        return value
    return str(value)


def as_json(value: Any) -> str:
    """Return `value`, which may hold tables and NumPy's types, as the text of a JSON file."""
    return json.dumps(json_value(value), ensure_ascii=False, indent=1) + "\n"


def _xml_value(value: Any) -> Any:
    """Return `value` as a number, text or None. Characters that XML cannot hold, even escaped, are spelled out."""
    value = json_value(joined(value))
    if isinstance(value, str):
        return _NOT_XML.sub(lambda found: found[0].encode("unicode_escape").decode(), value)
    return value


def _xml_attribute(column: pd.Series) -> dict[Any, Any]:
    """Return the values that `column` has, by label. They get one type, since a file declares one for an attribute."""
    converted = {label: _xml_value(value) for label, value in column.items()}
    values = {label: value for label, value in converted.items() if value is not None}
    types = {type(value) for value in values.values()}
    if len(types) == 1:
        return values
    common_type = float if types == {int, float} else str
    return {label: common_type(value) for label, value in values.items()}


def as_xml(graph: Graph, attributes: pd.DataFrame, suffix: str) -> str:
    """Return `graph` in the format `suffix`, ".gexf" or ".graphml". `attributes` has columns for its nodes by label."""
    import networkx  # slow to import, and needed only here

    exported = graph.to_networkx()
    for name, column in attributes.items():
        is_reserved = suffix == ".gexf" and name in _GEXF_FIELDS
        safe_name = f"{name}_" if is_reserved else _xml_value(name)
        networkx.set_node_attributes(exported, _xml_attribute(column), safe_name)
    exported = networkx.relabel_nodes(exported, lambda label: _xml_value(str(label)))
    if len(exported) < graph.n_nodes:
        raise InputError("two labels are the same as text, such as 7 and '7'; rename one")
    lines = networkx.generate_gexf(exported) if suffix == ".gexf" else networkx.generate_graphml(exported)
    return "\n".join(['<?xml version="1.0" encoding="utf-8"?>', *lines, ""])
