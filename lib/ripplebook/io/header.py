"""Finding a table's header, and which column plays which role. The readers of tables share it.

A reader describes its kind of table as a `Schema`, and then asks three things in turn:

1. `find_header`: which row names the columns, if any? Rows above it are titles.
2. `find_columns`: which columns did the user give, and which have a usual name?
3. `fill_in_order`: can the other roles take the columns that are left?

The usual names are in `_column_words`. A new kind of table needs its names there, and a schema.
A table of people has looser headings, such as "Fee (€)", so `records.people_columns` adds rules of its own.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Literal

from .. import _column_words as column_words
from .._checks import flag, one_of
from .._column_words import Roles, squeezed
from ..errors import InputError, Message, Option
from .cells import MISSING, is_count, is_number
from .table import SAMPLE_ROWS, Table, count_filled

#: By name, by number from 0, or None to let the reader choose.
Column = str | int | None
#: The user's column for each role. False says that no column plays it, and True that one must be found.
Given = Mapping[str, Column | bool]
Row = Sequence[str]
Rows = Sequence[Row]

_SEARCHED_ROWS = 6  #: the header is among the first so many rows
_ENOUGH_ROWS = 5  #: so many rows of numbers show that words above them are no data


@dataclass(frozen=True)
class Schema:
    """A kind of table: its roles, and the rules in which it differs from other kinds."""

    roles: Roles

    #: A row is a header if it names this many roles...
    least_roles: int = 2
    #: ...and among them at least one from each of these sets.
    required: Sequence[Set[str]] = ()
    #: Whether usual names may be data too, as "from" and "to" are in a network of words.
    names_may_be_data: bool = False
    #: If no row names the roles, this tells from the rows whether the first is a header all the same.
    looks_like_header: Callable[[Rows, Roles], bool] | None = None
    #: Whether rows of one field above such a header are titles.
    lone_titles: bool = False

    #: Which of several columns with a usual name plays the role. The likeliest has the name that is listed first.
    among_several: Literal["none", "leftmost", "likeliest"] = "none"
    #: A name that the user gives matches a column if this makes the same of both.
    normalize: Callable[[str], str] = str.lower
    #: Whether a role that no column is named after takes one with a usual name among its words, such as "retweet_time".
    by_words: bool = False
    #: Roles that any column of numbers would pass for. Under a header, they need a usual name.
    need_a_name: Set[str] = frozenset()


# 1. The header


def find_header(table: Table, schema: Schema, given: Given, has_header: bool | None = None) -> list[int]:
    """Move the header, if there is one, from the rows to ``table.header``. Drop the titles and return their lines.

    `has_header` is the user's word on it, if any. Giving a column by name says that there is one, too.
    """
    if table.header:  # Parquet keeps its names apart
        return []
    if has_header is not None and not flag("header", has_header):
        return []
    titles = take_usual_header(table, schema)
    if table.header:
        return titles
    if _heads_row_numbers(table.rows[:SAMPLE_ROWS]):
        _take_header(table)
        return titles
    if schema.lone_titles:
        lone = count_lone_rows(table.rows[:_SEARCHED_ROWS])
        if lone and _looks_like_header(table.rows[lone:SAMPLE_ROWS], schema):
            titles = table.drop_first(lone)
    if has_header or gives_a_name(given) or _looks_like_header(table.rows[:SAMPLE_ROWS], schema):
        _take_header(table)
    return titles


def _take_header(table: Table) -> None:
    """Make the first row the header, and drop its repeats, which mark where files were joined."""
    names = table.take_first()
    repeats = [row == names for row in table.rows]
    if any(repeats):
        table.keep([not is_repeat for is_repeat in repeats])
        table.notes.append(f"{sum(repeats):,} repeats of the header dropped")
    table.header = ["", *names] if _lacks_corner(names, table.rows[:SAMPLE_ROWS]) else names


def _lacks_corner(names: Row, below: Rows) -> bool:
    """Tell whether the `names` leave out the first column of the rows `below`, as R's do for the row numbers."""
    return bool(below) and all(len(row) == len(names) + 1 and row[-1] and is_count(row[0]) for row in below)


def _heads_row_numbers(rows: Rows) -> bool:
    """Tell whether the first of `rows` is a header as pandas or R write it, with no name above the row numbers."""
    first, *below = rows
    if len(below) < 2 or count_filled(first) < 2:
        return False
    if first[0]:
        numbers_rows = [row[0] for row in below] == [str(number) for number in range(1, len(below) + 1)]
        return numbers_rows and _lacks_corner(first, below) and not any(map(is_number, first))
    return all(is_count(row[0]) for row in below)


def take_usual_header(table: Table, schema: Schema) -> list[int]:
    """Do the first part of `find_header` only: accept an early row that names the roles, and no other."""
    if table.header:
        return []
    for i, row in enumerate(table.rows[:_SEARCHED_ROWS]):
        if not names_roles(row, schema):
            continue
        if schema.names_may_be_data and _turns_up_again(row, table.rows[i + 1 : SAMPLE_ROWS]):
            continue
        titles = table.drop_first(i)
        _take_header(table)
        return titles
    return []


def names_roles(row: Row, schema: Schema, given: Mapping[str, str] | None = None) -> bool:
    """Tell whether `row` names enough roles to be a header, by their usual names or by the `given` ones."""
    spelt = [schema.normalize(name) for name in row]
    wanted = {role: schema.normalize(name) for role, name in (given or {}).items()}
    taken = {role: spelt.index(name) for role, name in wanted.items() if name in spelt}
    named = {role for role in schema.roles if _candidates(row, role, schema, taken.values())} | set(taken)
    return len(named) >= schema.least_roles and all(named & choices for choices in schema.required)


def gives_a_name(given: Given) -> bool:
    """Tell whether the user gave any column by its name."""
    return any(isinstance(column, str) for column in given.values())


def count_lone_rows(rows: Rows) -> int:
    """Count the rows of one field above the first fuller row, or return 0 if there is no fuller row."""
    for i, row in enumerate(rows):
        if count_filled(row) > 1:
            return i
    return 0


def _turns_up_again(row: Row, below: Rows) -> bool:
    """Tell whether either of the first two names in `row` is also in the rows `below`."""
    names_below = {name for other in below if other != row for name in other if name}
    return not names_below.isdisjoint(row[:2])


def _looks_like_header(rows: Rows, schema: Schema) -> bool:
    """Apply the schema's rule for a header of unusual names, if it has one."""
    return schema.looks_like_header is not None and schema.looks_like_header(rows, schema.roles)


# Rules for `Schema.looks_like_header`. Each judges the first of some rows, in a table with these roles.


def heads_nodes(rows: Rows, roles: Roles) -> bool:
    """For tables of nodes: it names both ends of an edge, is words above numbers, or has names for nodes."""
    first = rows[0]
    below = [row for row in rows[1:] if row != first]
    if {"source", "target"} <= _roles_in(first, column_words.EDGES):
        return True
    if not below or any(map(is_number, first)):
        return False
    data = below[1:] if starts_with_units(below) else below
    for i, name in enumerate(first):
        if name and all(i < len(row) and is_number(row[i]) for row in data):
            return True
    if _has_everyday_words(first) and not _turns_up_again(first, below):
        return True
    # Names such as user1 and user2 are nodes, if a tenth of the rows below have their like.
    similar_rows = sum(any(map(is_name_for_nodes, row)) for row in below)
    return sum(map(is_name_for_nodes, first)) > 1 and 10 * similar_rows < len(below)


def starts_with_units(rows: Rows) -> bool:
    """Tell whether the first of `rows` has words, such as "int" or "km", above two or more columns of numbers."""
    if len(rows) <= _ENOUGH_ROWS or any(map(is_number, rows[0])):
        return False
    worded = [i for i, cell in enumerate(rows[0]) if cell not in MISSING]
    return sum(all(i < len(row) and is_number(row[i]) for row in rows[1:]) for i in worded) > 1


def heads_log(rows: Rows, roles: Roles) -> bool:
    """For logs, whose rows each hold a time or a duration: it has none."""
    first = rows[0]
    if any(re.match(r"[-+.]?\d", name) for name in first):
        return False
    has_no_digit = not any(re.search(r"\d", name) for name in first)  # a date may start with its month
    is_apart = has_no_digit and len(rows) > 1 and not _turns_up_again(first, rows[1:])
    return bool(_roles_in(first, roles)) or len(first) > len(roles) or is_apart


def heads_numbers(rows: Rows, roles: Roles) -> bool:
    """For tables of numbers: it has none."""
    return not any(map(is_number, rows[0]))


def _has_everyday_words(row: Row) -> bool:
    """Tell whether either of the first two names in `row` is a word such as "Name" or "Knows"."""
    return any(squeezed(name) in column_words.EVERYDAY for name in row[:2])


def _roles_in(row: Row, roles: Roles) -> set[str]:
    """Return those `roles` for which `row` has a usual name."""
    names = set(map(squeezed, row))
    return {role for role, usual in roles.items() if not names.isdisjoint(usual)}


def is_name_for_nodes(name: str) -> bool:
    """Tell whether `name` is usual for a column of nodes, or for any column of an edge list."""
    name = squeezed(name)
    return bool(column_words.NODE_COLUMN.fullmatch(name)) or any(name in usual for usual in column_words.EDGES.values())


# 2. Columns by name


def find_columns(table: Table, schema: Schema, given: Given) -> dict[str, int]:
    """Return the position of each role that is `given`, or has a usual name in the header."""
    found = {}
    for role, column in given.items():
        if column is not None and not isinstance(column, bool):
            found[role] = _position(table, column, schema)
    for role in schema.roles:
        if role in found or given.get(role) is False:
            continue
        candidates = _candidates(table.header or (), role, schema, found.values())
        if len(candidates) == 1 or (candidates and schema.among_several != "none"):
            found[role] = candidates[0]
    return found


def _position(table: Table, column: str | int, schema: Schema) -> int:
    """Return the position of a `column` that the user gave, by name or by number."""
    if isinstance(column, int):
        width = len(table.top_row)
        if not 0 <= column < width:
            raise InputError(f"there is no column {column}; give a number from 0 to {width - 1}")
        return column
    header = table.header or []
    names = [schema.normalize(name) for name in header]
    wanted = schema.normalize(str(column))
    if wanted not in names:
        one_of("column", column, header)  # refuses it, and suggests the nearest name
    return names.index(wanted)


def _candidates(header: Row, role: str, schema: Schema, taken: Collection[int]) -> list[int]:
    """Return the positions in `header` that have a usual name for `role` and are not `taken`, the best first."""
    names = list(map(squeezed, header))
    usual = schema.roles[role]
    if schema.among_several == "likeliest":
        positions = [names.index(name) for name in usual if name in names]
    else:
        positions = [i for i, name in enumerate(names) if name in usual]
    if not positions and schema.by_words:
        positions = [i for i, name in enumerate(header) if _roles_in(column_words.words(name), schema.roles) == {role}]
    return [i for i in positions if i not in taken]


# 3. Columns by order


def fill_in_order(table: Table, schema: Schema, found: Mapping[str, int]) -> dict[str, int]:
    """Return `found` with a column for every other role, in the schema's order. No choice may be left."""
    missing = [role for role in schema.roles if role not in found]
    free = [i for i, name in enumerate(table.top_row) if name and i not in found.values()]
    if table.has_row_numbers() and len(free) > len(missing):
        free = [i for i in free if i > 0]
    has_unknown_words = table.header and not all(
        is_count(name) or re.fullmatch(r"[VX]\d+|", name) for name in table.header
    )
    lacks_a_name = has_unknown_words and not schema.need_a_name.isdisjoint(missing)
    if missing and (len(free) != len(missing) or lacks_a_name):
        problem = f"cannot tell the {' and '.join(missing)} among {len(table.top_row)} columns"
        raise InputError(Message(f"{problem}; pass ", Option(missing[0]), " a column's name, or its number from 0"))
    return {**found, **dict(zip(missing, free, strict=False))}


def log_columns(table: Table, schema: Schema, given: Given, what: str) -> dict[str, int]:
    """Take all three steps for a log, in which every role needs a column. Messages call its rows `what`."""
    find_header(table, schema, given)
    if not table.rows:
        raise InputError(f"the file has a header but no {what}; give {', '.join(schema.roles)} on each line")
    table.require_rectangle()
    return fill_in_order(table, schema, find_columns(table, schema, given))
