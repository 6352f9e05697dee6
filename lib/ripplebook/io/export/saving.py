"""`save`: a table, graph or figure into a file, in the format that its extension names."""

from __future__ import annotations

import io
import os
from collections.abc import Mapping, Set
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ... import _paths
from ..._checks import one_of
from ..._engine.arrays import Array
from ..._intervals import Z_95
from ...errors import InputError
from ...graph import Graph
from . import formats, render, spreadsheets

_ESTIMATES = ("spread", "cost", "mean")  # `stderr` belongs to the first of these columns that a table has


def _with_margin(mean: float, stderr: float, digits: int) -> str | None:
    """Write an estimate as "12.30 ± 0.25", with `digits` decimal places. What is missing is left out."""
    if pd.isna(mean):
        return None
    if pd.isna(stderr):
        return f"{mean:,.{digits}f}"
    return f"{mean:,.{digits}f} ± {Z_95 * stderr:,.{digits}f}"


def _as_paper_table(table: pd.DataFrame, digits: int, caption: str) -> str:
    """Return `table` as LaTeX, with an estimate and its standard error in one column, as papers have them."""
    estimates = [name for name in _ESTIMATES if name in table]
    if estimates and "stderr" in table:
        name = estimates[0]
        pairs = zip(table[name], table["stderr"], strict=True)
        table = table.drop(columns="stderr")
        table[name] = [_with_margin(mean, stderr, digits) for mean, stderr in pairs]
        caption = f"{caption} ± gives a 95% interval."
    return render.as_latex(table, digits, caption.strip())


def _node_column(graph: Graph, name: Any, given: Any) -> Array:
    """Return the attribute `name` for each node of `graph`, from any of the forms of `given` that `save` lists."""
    if isinstance(given, Mapping | pd.Series):
        positions = graph._positions(list(given.keys()))
        if len(positions) < len(given):
            raise InputError(f"the attribute {name!r} names a node twice; give each one value")
        column = np.full(graph.n_nodes, None, object)
        for position, (_, value) in zip(positions, given.items(), strict=True):
            column[position] = value  # one by one, since a value may be a list
    elif isinstance(given, Set):
        column = np.full(graph.n_nodes, False, object)
        column[graph._positions(given)] = True
    else:
        column = np.full(graph.n_nodes, 0, object)
        for rank, position in enumerate(graph._positions(given), start=1):
            column[position] = rank
    return column


def _node_table(graph: Graph, attributes: Any) -> pd.DataFrame:
    """Return the `attributes` that a user gave as a table, with a row for each node of `graph`."""
    if attributes is None:
        attributes = {}
    elif isinstance(attributes, pd.Series):
        attributes = {attributes.name or "value": attributes}
    elif not isinstance(attributes, Mapping | pd.DataFrame):
        kind = type(attributes).__name__
        raise InputError(f"attributes is a {kind}; give a DataFrame by label, or a dict of columns")
    columns = {str(name): _node_column(graph, name, given) for name, given in attributes.items()}
    return pd.DataFrame(columns, graph.labels)


def _for_spreadsheets(text: str) -> bytes:
    """Encode the CSV `text`. Without a byte order mark, Excel garbles names such as Zoë."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _content(thing: Any, suffix: str, attributes: Any, caption: str, digits: int) -> str | bytes:
    """Return what a file with the extension `suffix` holds. The other parameters are those of `save`."""
    what = f"extension for a {type(thing).__name__}"
    if isinstance(thing, Graph):
        one_of(what, suffix, (".gexf", ".graphml", ".csv", ".xlsx"))
        if suffix == ".xlsx":
            return spreadsheets.as_xlsx({"Edges": formats.edge_table(thing)})
        if suffix == ".csv":
            return _for_spreadsheets(formats.as_edge_list(thing))
        return formats.as_xml(thing, _node_table(thing, attributes), suffix)

    if isinstance(thing, pd.DataFrame):
        one_of(what, suffix, (".csv", ".xlsx", ".tex", ".json"))
        if suffix == ".xlsx":
            return spreadsheets.as_xlsx({"Table": thing})
        if suffix == ".csv":
            return _for_spreadsheets(formats.as_csv(thing, exact=True))
        if suffix == ".tex":
            return _as_paper_table(thing, digits, caption)
        return formats.as_json(thing)

    if isinstance(thing, Mapping) and suffix == ".xlsx":
        return spreadsheets.as_xlsx(thing)

    if hasattr(thing, "savefig"):
        one_of(what, suffix, (".png", ".pdf", ".svg"))
        image = io.BytesIO()
        thing.savefig(image, format=suffix.removeprefix("."), dpi=150)
        return image.getvalue()

    raise InputError(
        f"cannot save a {type(thing).__name__}; give a table, a Graph or a figure, or for .xlsx a dict of tables"
    )


def save(
    thing: Any, path: str | os.PathLike[str], attributes: Any = None, *, caption: str = "", digits: int = 2
) -> None:
    """Write a table, graph or figure, in the format that the extension names. Labels stay text in every format.

    Parameters
    ----------
    thing : DataFrame or Series, dict of them, Graph, or matplotlib Figure
        What to write. A dict is for ``.xlsx``, and has a table for each sheet's name.
    path : str or path
        A table takes ``.csv``, ``.xlsx``, ``.tex`` or ``.json``; a graph ``.gexf``, ``.graphml``, or for its
        edges ``.csv`` or ``.xlsx``; a figure ``.png``, ``.pdf`` or ``.svg``. A file that is already there is replaced.
    attributes : DataFrame by label, or dict, optional
        For the nodes of a graph in ``.gexf`` or ``.graphml``. A value of the dict is a Series or dict by label;
        a set of labels, which are marked true; or seeds, which get their rank from 1, and all other nodes 0.
    caption : str
        The caption of a table in LaTeX, which needs the package ``booktabs``.
    digits : int
        The decimal places of a table in LaTeX. There a column `stderr` becomes "± its 95% interval".

    Examples
    --------
    >>> import tempfile
    >>> import ripplebook as rb
    >>> graph = rb.Graph.from_edges([("ann", "bob"), ("bob", "cy")])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     rb.save(graph, Path(folder, "friends.gexf"), {"rank": ["bob", "ann"]})
    ...     rb.save(pd.DataFrame({"k": [1], "spread": [2.5]}), Path(folder, "spread.csv"))
    ...     print(Path(folder, "spread.csv").read_text(), end="")
    k,spread
    1,2.5
    """
    file = Path(path).expanduser()
    suffix = file.suffix.lower()
    if isinstance(thing, pd.Series):
        thing = thing.to_frame()
    has_attributes = attributes is not None and len(attributes) > 0
    takes_attributes = isinstance(thing, Graph) and suffix not in (".csv", ".xlsx")
    if has_attributes and not takes_attributes:
        raise InputError("attributes go with a graph in .gexf or .graphml; leave them out, or save them as a table")
    _paths.write(file, _content(thing, suffix, attributes, caption, digits))
