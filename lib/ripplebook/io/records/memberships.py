"""Ground truth: who is in which community."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from ... import _column_words as column_words
from ..._checks import one_of
from ...errors import InputError, Message, Option, warn_of_doubts
from .. import decoding, header, opening, sniff, table_files
from ..cells import is_count, typed_labels
from ..graphs import attributes, evidence, node_link
from ..graphs.reading import NETWORK_PARSERS
from ..header import Column, Given, Schema
from ..sheets import Sheet
from ..table import Table, count_filled

#: Nodes, and for each of them its community.
Memberships = tuple[list[str], list[str]]

_SCHEMA = Schema(column_words.MEMBERSHIPS, looks_like_header=header.heads_nodes)
_GRAPH_FORMATS = ("gml", "graphml", "gdf")
_USUAL_ATTRIBUTES = (*column_words.MEMBERSHIPS["community"], "value", "gt", "club", "faction")


def _from_groups(groups: Iterable[tuple[Any, Iterable[str]]]) -> Memberships:
    """Return the memberships in `groups`, each of which is a community's name and its nodes."""
    nodes = []
    communities = []
    for name, members in groups:
        for node in members:
            nodes.append(node)
            communities.append(str(name))
    return nodes, communities


def _from_json(text: str) -> Memberships:
    """Read a list of nodes for each community, or a community for each node."""
    content = node_link.json_as_typed(text)
    if isinstance(content, dict):
        content = content.get("communities", content)
    if isinstance(content, list):
        content = dict(enumerate(content))
    elif not isinstance(content, dict):
        return [], []
    elif all(isinstance(community, str) for community in content.values()):
        return list(content), list(content.values())
    for group in content.values():
        if not isinstance(group, list) or not all(isinstance(node, str) for node in group):
            raise InputError(
                "the JSON holds no communities; give a list of nodes for each, or a community for each node"
            )
    return _from_groups(content.items())


def _from_network(network: attributes.Network, community: Column) -> Memberships:
    """Read the nodes' attribute `community`; by default one with a usual name, or the only one but their names."""
    names = attributes.attribute_names(network.nodes.values())
    if community is None:
        others = [name for name in names if column_words.squeezed(name) not in column_words.NAME_ATTRIBUTES]
        likely = [name for name in others if column_words.squeezed(name) in _USUAL_ATTRIBUTES] or others
        if len(likely) != 1:
            problem = f"this is a graph in {network.notes[0]}, whose nodes have the attributes {names}; pass "
            raise InputError(Message(problem, Option("community"), " the one that holds the truth"))
        (community,) = likely
    attribute = attributes.named("attribute of the nodes", str(community), names)
    labels = attributes.node_names(network, None)
    members = {labels[id]: about[attribute] for id, about in network.nodes.items() if attribute in about}
    return list(members), list(members.values())


def _as_lists(table: Table) -> Memberships | None:
    """Read a node and all its communities from each row, as the LFR generator writes them; None for any other table."""
    rows = [" ".join(row).split() for row in table.rows]
    if len(rows) < 4 or not all(len(row) > 1 and all(map(is_count, row)) for row in rows):
        return None
    communities = [community for row in rows for community in row[1:]]
    if not evidence.counts_rows([row[0] for row in rows]) or 2 * len(set(communities)) > len(rows):
        return None
    return [row[0] for row in rows for _ in row[1:]], communities


def _from_pairs(table: Table, given: Given) -> Memberships:
    """Read a node and its community from each row."""
    header.find_header(table, _SCHEMA, given)
    if not table.rows:
        return [], []
    table.require_rectangle()
    columns = header.fill_in_order(table, _SCHEMA, header.find_columns(table, _SCHEMA, given))
    table.keep([bool(row[columns["community"]]) for row in table.rows])  # an empty cell is a node without a community
    return table.texts(columns["node"]), table.texts(columns["community"])


def _holds_pairs(table: Table, given: Given) -> bool:
    """Tell pairs from sets: by a header, which is then taken off, by a given column, or by two fields in every row."""
    header.take_usual_header(table, _SCHEMA)
    if table.header or any(column is not None for column in given.values()):
        return True
    return all(count_filled(row) == 2 for row in table.rows)


def _memberships(file: Path, given: Given, sheet: Sheet, format: str | None, encoding: str | None) -> Memberships:
    """Read a `file` in its format. The other parameters are those of `read_communities`."""
    data = opening.read_bytes(file)
    text = "" if sniff.binary_table(data) else decoding.decode(data, encoding)
    if format == "json" or (format is None and sniff.is_json(text)):
        return _from_json(text)
    graph_format = sniff.graph_format(file, text) if format is None else None
    if graph_format in _GRAPH_FORMATS:
        return _from_network(NETWORK_PARSERS[graph_format](text), given["community"])
    if graph_format in ("pajek", "ucinet", "mtx", "dimacs"):
        raise InputError(f"this is a graph in the format {graph_format}; give a table of nodes and their communities")
    table = table_files.from_bytes(data, sheet, encoding)
    warn_of_doubts(file.name, table.notes)
    lists = _as_lists(table) if format != "sets" and all(column is None for column in given.values()) else None
    if lists:
        return lists
    if format == "pairs" or (format is None and _holds_pairs(table, given)):
        return _from_pairs(table, given)
    return _from_groups(enumerate(filter(None, row) for row in table.rows))


def read_communities(
    path: str | os.PathLike[str],
    *,
    node: Column = None,
    community: Column = None,
    sheet: Sheet = None,
    format: str | None = None,
    encoding: str | None = None,
) -> pd.Series:
    r"""Read a ground truth for `ripplebook.communities.score`.

    Parameters
    ----------
    path : str or path
        JSON, or a table as text, a workbook or Parquet; plain or compressed. Or a graph in GML, GraphML, GEXF or GDF
        whose nodes have their community as an attribute.
    node, community : str or int, optional
        Columns of a table, by name or by number from 0. In a graph, `community` names the attribute.
    sheet : str or int, optional
        The sheet of a workbook with several tables, by name or by number from 0.
    format : {"pairs", "sets", "json"}, optional
        "pairs" is a table with a node and its community in each row; "sets" lists a community's
        nodes on each line, as SNAP does. By default a table is pairs if it has a header that
        says so, or two fields on every line.
    encoding : str, optional
        The encoding of a text file, such as "cp1250". By default UTF-8, UTF-16 or Windows-1252, by the content.

    Returns
    -------
    pandas.Series
        The community by node. A node in several communities has a row for each.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import ripplebook as rb
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "clubs.txt")
    ...     _ = path.write_text("ann bob cat\ndan eve\n")
    ...     rb.read_communities(path).to_dict()
    {'ann': 0, 'bob': 0, 'cat': 0, 'dan': 1, 'eve': 1}
    """
    with opening.naming(path) as file:
        encoding = decoding.checked(encoding)
        if format is not None:
            one_of("format", format, ("pairs", "sets", "json"))
        given = {"node": node, "community": community}
        nodes, communities = _memberships(file, given, sheet, format, encoding)
        if not nodes:
            raise InputError("the file names no node; check that it is the right one")
        return pd.Series(typed_labels(communities), pd.Index(typed_labels(nodes), name="node"), name="community")
