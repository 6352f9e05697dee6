"""The layout of an edge list: which of its rows are edges, and what each column holds."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from ... import _column_words as column_words
from ...errors import Doubt, InputError, Message, Option
from .. import header
from ..cells import is_count, is_number
from ..header import Given, Schema
from ..table import SAMPLE_ROWS, Table
from . import ends, evidence, konect
from .counts import COUNTS_NOTE, Counts, as_counts, declared_counts, doubt_near_counts, names_below

EARLIEST_TIME = 100_000_000  # Unix seconds of 1973; no count or strength comes near it

_SCHEMA = Schema(
    column_words.EDGES,
    required=({"source"}, {"target"}),
    names_may_be_data=True,
    looks_like_header=header.heads_nodes,
    lone_titles=True,
    among_several="leftmost",
)
_DIRECTIONS = {"directed": True, "undirected": False}  # the values of Gephi's column "Type"
_NO_HEADER_NOTE = Message("first row read as an edge (", Option("header", True), " if it is a header)")
_IF_RAGGED = Message(
    ". If lines list neighbours, pass ", Option("format", "adjlist"), "; if more follows the edge, ", ends.ADVICE
)


@dataclass
class Layout:
    """What the rows of an edge list say about it."""

    table: Table  #: left with the edges alone
    columns: dict[str, int]  #: the positions of "source", "target" and, if there is one, "weight"
    counts: Counts | None
    directed: bool | None  #: None if the file does not say
    notes: list[str]
    time_column: int | None = None  #: a column that would be the weight, did it not hold Unix times
    direction_columns: list[int] = field(default_factory=list)  #: each says "directed", or "undirected", throughout


def _stated_direction(comments: Sequence[str]) -> bool | None:
    """Return whether the `comments` of SNAP or KONECT call the graph directed, if they say."""
    for comment in comments:
        if re.match(r"\s*(#\s*undirected\b|%\s*(sym|bip)\b)", comment, re.IGNORECASE):
            return False
        if re.match(r"\s*(#\s*directed\b|%\s*asym\b)", comment, re.IGNORECASE):
            return True
    return None


def _take_rows_above_edges(table: Table, given: Given, has_header: bool | None) -> tuple[Counts | None, list[str]]:
    """Take titles, and a header or counts, off the `table`. Return the counts, and notes on what was decided."""
    first_rows = dict(zip(table.lines[:10], table.rows, strict=False))
    titles = header.find_header(table, _SCHEMA, given, has_header)
    labels = {*table.sample(0), *table.sample(1)} - {""}
    notes: list[str] = []
    for line in titles:
        if len(first_rows[line]) > 1 and set(first_rows[line][:2]) <= labels:
            advice = Option("header", False)
            notes.append(Doubt(f"line {line} looks like an edge, but was read as a title; if it is one, pass ", advice))
        else:
            notes.append(f"line {line} read as a title")
    if table.header and header.starts_with_units(table.rows[:SAMPLE_ROWS]):
        notes.append(Doubt(f"line {table.lines[0]} was read as an edge, but may hold units or types; if so, remove it"))
    if table.header or has_header is not None or konect.is_konect(table.comments):
        return None, notes
    counts = declared_counts(table.rows)
    if counts:
        table.take_first()
        notes.append(COUNTS_NOTE)
    elif possible_counts := as_counts(table.rows[0]):
        notes += doubt_near_counts(possible_counts, len(table.rows) - 1, names_below(table.rows))
    elif not any(map(is_number, table.rows[0][:2])):
        notes.append(_note_on_first_edge(table))
    return counts, notes


def _note_on_first_edge(table: Table) -> str:
    """Say that the first row was read as an edge: as a doubt if it alone joins two nodes that no other row has."""
    pairs = [row[:2] for row in table.rows[:SAMPLE_ROWS]]
    uses = Counter(label for pair in pairs for label in pair)
    is_apart = [all(uses[label] == 1 for label in pair) for pair in pairs]
    if len(pairs) < 4 or not is_apart[0] or 10 * sum(is_apart[1:]) > len(pairs):
        return _NO_HEADER_NOTE
    names = " and ".join(map(repr, pairs[0]))
    advice = ("if that is a header, pass ", Option("header", True), ", and if not, ", Option("header", False))
    return Doubt(f"{names}, in the first row, were read as nodes but do not soon turn up again; ", *advice)


def _cut_what_follows_edges(table: Table, given: Given) -> None:
    """Cut rows of unequal width after their edge, if the user gave its columns or words follow two numbers."""
    if len({len(row) for row in table.rows}) == 1 or table.header:
        return
    positions = [column for column in given.values() if isinstance(column, int) and not isinstance(column, bool)]
    if given["source"] is not None and given["target"] is not None and positions:
        table.rows = [row[: max(positions) + 1] for row in table.rows]
        return
    longer = [row for row in table.rows if len(row) > 2]
    has_numbered_ends = all(len(row) > 1 and is_count(row[0]) and is_count(row[1]) for row in table.rows)
    if has_numbered_ends and 2 * len(longer) > len(table.rows) and all(row[2][:1].isalpha() for row in longer):
        table.rows = [row[:2] for row in table.rows]
        table.notes.append("the words after each edge not used")


def _place_unnamed_weight(layout: Layout, position: int) -> None:
    """Take the column at `position` as the weight, if it holds numbers that are not Unix times."""
    values = [row[position] for row in layout.table.rows]
    if all(value.isascii() and value.isdigit() and float(value) >= EARLIEST_TIME for value in values):
        layout.time_column = position
        layout.notes.append(f"column {position} read as times, not weights")
    elif evidence.is_time_from_zero(values[:SAMPLE_ROWS]):
        layout.notes.append(
            Message(f"column {position} read as times (", Option("weight", position), " if it holds weights)")
        )
    elif any(map(is_number, values)):
        layout.columns["weight"] = position
        if evidence.may_be_time(values[:SAMPLE_ROWS]):
            advice = ("if so, pass ", Option("weight", False), ", and if not, ", Option("weight", position))
            layout.notes.append(Doubt(f"column {position} was read as weights, but rises as times do; ", *advice))


def _columns_note(layout: Layout) -> str:
    """Return the note on which columns hold the ends and the weight."""
    names = {role: layout.table.column_name(position) for role, position in layout.columns.items()}
    note = f"columns {names['source']} → {names['target']}"
    if "weight" in names:
        note += f", weighted by {names['weight']}"
    return note


def _look_at_spare_column(layout: Layout, position: int) -> None:
    """Take the direction from the column at `position` if it states one, and else note that it is not used."""
    table = layout.table
    name = table.column_name(position)
    values = {row[position].lower() for row in table.rows}
    if values == set(_DIRECTIONS):
        raise InputError(f"column {name} mixes directed and undirected edges; list each of the latter both ways")
    if table.header and values < set(_DIRECTIONS):
        layout.direction_columns.append(position)
        layout.directed = _DIRECTIONS[values.pop()]
    elif table.header and "weight" not in layout.columns and all(map(is_number, values)):
        as_weight = Option("weight", table.header[position])
        layout.notes.append(Message(f"column {name} not used (", as_weight, " if it holds weights)"))
    else:
        layout.notes.append(f"column {name} not used")


def lay_out(table: Table, given: Given, has_header: bool | None) -> Layout:
    """Decide what each row and column of `table` is, following the user's `given` columns and `has_header`."""
    counts, notes = _take_rows_above_edges(table, given, has_header)
    if not table.rows:
        raise InputError("the file has a header but no edges; give one edge on each line")
    _cut_what_follows_edges(table, given)
    table.require_rectangle("" if table.header else _IF_RAGGED)
    columns = header.find_columns(table, _SCHEMA, given)
    layout = Layout(table, columns, counts, _stated_direction(table.comments), notes=table.notes + notes)

    free = ends.place(table, columns, layout.notes)
    if free and not table.header and "weight" not in columns and given["weight"] is not False:
        _place_unnamed_weight(layout, free[0])
    layout.notes.append(_columns_note(layout))
    for position, name in enumerate(table.top_row):
        if name and position not in columns.values():
            _look_at_spare_column(layout, position)
    return layout
