"""Which row heads a table of people, and which of its columns holds the names, the costs and so on."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import zip_longest

import pandas as pd

from ... import _column_words as column_words
from ..._column_words import squeezed
from ...errors import InputError, Message, Option
from ...graph import Graph
from ...graph.labels import find_all
from .. import header, money
from ..cells import as_typed, is_number
from ..graphs.evidence import counts_rows
from ..header import Given, Row, Schema
from ..table import Table, count_filled

_AS_GIVEN = Schema({}, normalize=lambda name: squeezed(name) or name)  # finds the user's columns, and guesses none
_SEARCHED_ROWS = 20  #: the header is among the first so many rows
_ROLE_OF = {name: role for role, names in column_words.PEOPLE.items() for name in names}
_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")


def currency_in(heading: str) -> str:
    """Return the currency in a `heading` such as "Cost (€)" or "fee_usd", or ""."""
    parts = re.split(r"[\s_()\[\],/]+", heading)
    return next((part for part in parts if money.is_currency(part) and not role_of(part)), "")


def role_of(heading: str) -> str | None:
    """Return the role for which `heading` is usual. A remark in brackets does not count, nor a currency at the end."""
    bare = _BRACKETS.sub("", heading).strip()
    start, _, last_word = bare.replace("_", " ").rpartition(" ")
    if squeezed(bare) not in _ROLE_OF and money.is_currency(last_word) and _ROLE_OF.get(squeezed(start)) != "name":
        bare = start.removesuffix(" in")
    return _ROLE_OF.get(squeezed(bare))


def _mentions_cost(heading: str) -> bool:
    """Tell a `heading` such as "Fee per visit" from others, and from "Cost centre"."""
    words = set(column_words.words(heading))
    return not words.isdisjoint(column_words.COST_WORDS) and words.isdisjoint(column_words.NOT_COST_WORDS)


def _holds_units(row: Row, headings: Row) -> bool:
    """Tell whether `row` has no digit at all, and a bare currency under a heading for costs."""
    costs = [cell.strip("()[]") for heading, cell in zip(headings, row, strict=False) if role_of(heading) == "cost"]
    return any(map(money.is_currency, costs)) and not re.search(r"\d", "".join(row))


def take_header(table: Table, given: Given) -> None:
    """Make the header of the early row that names most roles, or else of the first if it has no numbers."""
    asked_for = {squeezed(column) for column in given.values() if isinstance(column, str)}

    def n_named(row: Row) -> int:
        named = {role_of(cell) or squeezed(cell) for cell in row if role_of(cell) or squeezed(cell) in asked_for}
        is_data = len(named) < 2 and any(map(is_number, row))
        return 0 if is_data or count_filled(row) < 2 else len(named)

    scores = [n_named(row) for row in table.rows[:_SEARCHED_ROWS]]
    start = scores.index(max(scores)) if any(scores) else header.count_lone_rows(table.rows)
    if table.header is None:
        titles = table.drop_first(start)
        if titles:
            table.notes.append(f"what stands above line {table.lines[0]} was taken for a title")
        has_amount = any(re.fullmatch(r"\W*\d[\d\W]*", cell) for cell in table.rows[0])
        header.find_header(table, _AS_GIVEN, given, any(scores) or not has_amount or None)
    if table.header and table.rows and _holds_units(table.rows[0], table.header):
        table.notes.append(f"line {table.lines[0]} was taken for the units of the columns")
        units = zip_longest(table.header, table.take_first(), fillvalue="")
        table.header = [f"{heading} ({unit})" if role_of(heading) == "cost" else heading for heading, unit in units]


def given_columns(table: Table, given: Given) -> tuple[dict[str, int], set[str]]:
    """Return the position of each column that the user has `given`, and the roles given as "not COLUMN"."""
    headings = set(map(squeezed, table.header or ()))
    plain = dict(given)
    negated = set()
    for role in ("exclude", "include", "active"):
        column = given[role]
        if isinstance(column, str) and column.startswith("not ") and squeezed(column) not in headings:
            plain[role] = column.removeprefix("not ")
            negated.add(role)
    return header.find_columns(table, _AS_GIVEN, plain), negated


def usual_column(table: Table, role: str, taken: Mapping[str, int]) -> int | None:
    """Return the column that has a usual name for `role` and is not `taken`, if any. Refuse a choice of several."""
    free = {i: heading for i, heading in enumerate(table.header or ()) if i not in taken.values()}
    found = [i for i in free if role_of(free[i]) == role]
    if role == "exclude" and not found:
        found = [i for i in free if role_of(free[i]) == "available"]
    if role == "cost" and not found:
        found = [i for i in free if _mentions_cost(free[i])]
    found = [i for i in found if squeezed(free[i]) == role] or found
    if len(found) > 1:
        listed = " and ".join(map(table.column_name, found))
        raise InputError(Message(f"the columns {listed} may each be {role!r}; pass ", Option(role), " the one to use"))
    return found[0] if found else None


def name_column(table: Table, taken: Mapping[str, int], graph: Graph | None) -> int:
    """Return the column that names the people, among those not `taken` by another role."""
    free = [i for i in range(len(table.top_row)) if i not in taken.values() and table.has_values(i)]
    usual = [i for i, heading in enumerate(table.header or ()) if role_of(heading) == "name"]
    if usual and not any(map(table.has_values, usual)):
        raise InputError(
            Message(
                f"the column {table.column_name(usual[0])} is empty; fill it in, or pass ", Option("name"), " another"
            )
        )
    if not free:
        raise InputError("no column is left for the people's names; add one")

    def merit(position: int) -> tuple[bool, ...]:
        names = [name for name in table.sample(position, len(table.rows)) if name]
        is_usual = position in usual
        is_distinct = len(set(names)) > len(table.rows) * 0.75
        is_unnamed = position == 0 and table.has_row_numbers()
        return is_usual and is_distinct, is_usual, is_distinct, not is_unnamed, not (counts_rows(names) and is_usual)

    free.sort(key=merit, reverse=True)  # ties stay in the file's order
    if graph is None:
        return free[0]
    # Any column of small numbers matches some nodes by chance, so another must match far more than the likeliest.
    matches = [_n_nodes_named(table, position, graph.labels) for position in free]
    return next(position for position, count in zip(free, matches, strict=True) if 2 * count >= max(matches))


def _n_nodes_named(table: Table, position: int, labels: pd.Index) -> int:
    """Count the `labels` that occur among the first thousand rows, in the column at `position`."""
    names = set(map(as_typed, table.sample(position, 1000)))
    return int((find_all(labels, names) >= 0).sum())
