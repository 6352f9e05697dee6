"""A matrix as a graph, and telling a table that is one.

In an *adjacency* matrix the rows and the columns are the same nodes. In a *two-mode* matrix they are two kinds of node,
such as people and the events that they went to.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._column_words import EDGES, squeezed
from ..._engine.arrays import Array
from ...errors import Doubt, InputError, Option
from ..cells import MISSING, is_number, typed_labels
from ..header import Rows, count_lone_rows
from ..table import SAMPLE_ROWS, Table, filled_width
from .edges import Edges, numbered_nodes

_MARKS = {"0", "1"}


def from_values(values: Any, labels: Array, notes: list[str]) -> Edges:
    """Return an edge for each of the `values`, a NumPy or sparse matrix, that is not 0.

    `labels` has one for each row and, if it is a two-mode matrix, then one for each column.
    A symmetric adjacency matrix is an undirected graph, and so is a two-mode one.
    """
    height = values.shape[0]
    is_two_mode = len(labels) > height
    is_symmetric = not is_two_mode and (values != values.T).sum() == 0
    tails, heads = values.nonzero()
    if is_symmetric:
        upper = tails <= heads
        tails = tails[upper]
        heads = heads[upper]
    weights = np.asarray(values[tails, heads], float).ravel() if len(tails) else np.ones(0)
    if is_two_mode:
        heads = heads + height
    if len(set(labels.tolist())) < len(labels):
        raise InputError("two nodes of the matrix have one name; give each its own, or each node a row and a column")
    notes = [*notes, "a two-mode matrix" if is_two_mode else "an adjacency matrix"]
    directed = not (is_symmetric or is_two_mode)
    return Edges(labels[tails], labels[heads], None if (weights == 1).all() else weights, directed, labels, notes)


def numbered(values: Any, first: int, notes: list[str]) -> Edges:
    """Do `from_values` with nodes numbered from `first`. Unless the matrix is square, its columns are numbered on."""
    height, width = values.shape
    count = height if height == width else height + width
    return from_values(values, numbered_nodes(count, len(values.nonzero()[0]), first), notes)


def _has_row_names(rows: Rows) -> bool:
    """Tell whether each row below the first starts with a name. R leaves out the corner above those."""
    is_one_short = filled_width(rows[0]) + 1 == len(rows[-1])
    return is_one_short or not rows[0][0] or not is_number(rows[-1][0]) or len(rows) == filled_width(rows[0])


def _column_names(rows: Rows) -> list[str]:
    """Return the names in the first row, without any corner."""
    names = list(rows[0][: filled_width(rows[0])])
    has_corner = _has_row_names(rows) and len(names) >= filled_width(rows[-1]) and len(rows[0]) >= len(rows[-1])
    return names[1:] if has_corner else names


def _are_same(row_names: Sequence[str], column_names: Sequence[str]) -> bool:
    """Tell whether rows and columns have the same names. R writes the column "1" as X1, and "a b" as a.b."""
    if len(row_names) != len(column_names):
        return False
    pairs = zip(map(squeezed, row_names), map(squeezed, column_names), strict=True)
    return all(column in (row, f"x{row}", f"v{row}") for row, column in pairs)


def is_labelled(rows: Rows) -> bool:
    """Tell whether the first of `rows`, below any titles, names the columns of a matrix and not of a list of edges."""
    rows = rows[count_lone_rows(rows[:SAMPLE_ROWS]) :]
    if len(rows) < 3 or not rows[0] or not rows[-1]:
        return False
    corner = rows[0][0]
    names = _column_names(rows)
    below = rows[1:SAMPLE_ROWS]
    cells = {cell for row in below for cell in row[1:]} - MISSING
    has_numbers = all(map(is_number, cells))
    if len(names) < 2 or is_number(corner):
        return False
    if not _has_row_names(rows):
        is_square = len(names) == len(rows) - 1 > 2
        return has_numbers and is_square and not _names_edges(names) and (cells <= _MARKS or len(names) > 4)
    if corner and len(names) == 2:  # as likely weighted edges
        return False
    row_names = [row[0] for row in rows[1:]]
    if _are_same(row_names, names) or sorted(row_names) == sorted(names):
        return True
    if not has_numbers or _names_edges(names) or len(set(row_names)) < len(row_names):
        return False
    has_named_rows = not corner and not any(map(is_number, row_names))
    return has_named_rows or (cells <= _MARKS and len(names) > 2)


def _names_edges(names: Sequence[str]) -> bool:
    """Tell whether any of some columns' `names` is usual for an edge's end."""
    return any(squeezed(name) in EDGES["source"] or squeezed(name) in EDGES["target"] for name in names)


def may_be_unlabelled(rows: Rows) -> bool:
    """Tell a block of 0 and 1, or a square of numbers. A small square is likelier edges, unless its diagonal is 0."""
    width = len(rows[0])
    if len(rows) < 3 or width < 3 or not all(len(row) == width and all(map(is_number, row)) for row in rows):
        return False
    is_binary = all(re.fullmatch(r"[01](\.0*)?", cell) for row in rows for cell in row)
    if width != len(rows):
        return is_binary
    has_no_loops = all(not row[place].strip("0.,") for place, row in enumerate(rows))
    return width > 4 or is_binary or has_no_loops


def _values(table: Table, first_column: int, width: int) -> Array:
    """Return `width` columns of the `table` as numbers. A missing value is 0."""
    table.header = ["column"] * (first_column + width)
    table.require_rectangle()
    n_marked = sum(cell in MISSING for row in table.rows for cell in row[first_column:] if cell)
    if n_marked:
        table.notes.append(f"{n_marked:,} missing values read as no edge")
    table.rows = [["0" if cell in MISSING else cell for cell in row] for row in table.rows]
    return np.column_stack([table.numbers(first_column + i) for i in range(width)])


def from_table(table: Table) -> Edges:
    """Return the edges of a table that is a matrix: with names for its columns, for its rows too, or for neither."""
    titles = table.drop_first(count_lone_rows(table.rows[:SAMPLE_ROWS]))
    table.notes += [f"line {line} read as a title" for line in titles]
    if is_number(table.rows[0][0]):
        return numbered(_values(table, 0, filled_width(table.rows[0])), first=0, notes=table.notes)
    has_row_names = _has_row_names(table.rows)
    names = _column_names(table.rows)
    table.take_first()
    if not names or not table.rows:
        raise InputError("the matrix has no numbers; give a row of names, and a row for each node")
    row_names = table.texts(0) if has_row_names else names
    values = _values(table, int(has_row_names), len(names))
    if _are_same(row_names, names) and len(values) == len(names):
        return from_values(values, typed_labels(row_names), table.notes)
    if not set(row_names).isdisjoint(names):
        raise InputError(
            "the rows of the matrix are not its columns, in their order; give each node a row and a column"
        )
    if len(row_names) == len(names):
        table.notes.append(
            Doubt(
                "the matrix is square, but its rows and columns have other names, so they were taken for two kinds of "
                "node; if they are the same nodes, name them alike, or leave the names out and pass ",
                Option("format", "matrix"),
            )
        )
    return from_values(values, typed_labels(row_names + names), table.notes)
