"""Matching the rows of two tables, and comparing their cells. Every cell is the text that its CSV file holds."""

from __future__ import annotations

import math
import re
from collections import Counter
from typing import NamedTuple

from ..grades import DEFAULT
from ..stored import Row

#: The columns that tell one case from another.
CASE_KEY = ["id", "case", "reading"]

_ROUNDING = 1e-6  # relative; sums differ in their last digits between processors
_TIME_COLUMN = re.compile(r"\b(seconds|ms|faster)\b")  # the naming rule that docs/results.md gives to notebooks


class RowPair(NamedTuple):
    """A row in both runs, and a label for it. It is empty in a run that lacks it."""

    label: str
    old: Row
    new: Row

    @property
    def in_both(self) -> bool:
        """Whether both runs have the row."""
        return bool(self.old and self.new)

    @property
    def either(self) -> Row:
        """The row from a run that has it."""
        return self.old or self.new


def case_label(case: Row) -> str:
    """Return a case's name, with its reading if that is not the default."""
    if case["reading"] == DEFAULT:
        return case["case"]
    return f"{case['case']} ({case['reading']})"


def as_number(text: str) -> float:
    """Return the number in a cell, or NaN if it holds none."""
    try:
        return float(text)
    except ValueError:
        return math.nan


def same_value(old: str, new: str) -> bool:
    """Tell whether two cells are the same but for rounding."""
    if old == new:
        return True
    if old.isdigit() and new.isdigit():  # counts and labels are exact
        return False
    return math.isclose(as_number(old), as_number(new), rel_tol=_ROUNDING, abs_tol=1e-12)


def is_time_column(name: str) -> bool:
    """Tell whether a column's name marks it as a time, or as following from one."""
    return bool(_TIME_COLUMN.search(name))


def columns_of(rows: list[Row]) -> list[str]:
    """Return a table's columns; none if it has no rows."""
    return list(rows[0]) if rows else []


def _by_key(rows: list[Row], key_columns: list[str]) -> dict[tuple[tuple[str, ...], int], Row]:
    """Index rows by their cells in the `key_columns`, and by their number, from 1, among the rows with that key."""
    seen: Counter[tuple[str, ...]] = Counter()
    indexed = {}
    for row in rows:
        key = tuple(f"k = {row[name]}" if name == "k" else row[name] for name in key_columns)
        seen[key] += 1
        indexed[key, seen[key]] = row
    return indexed


def match(old: list[Row], new: list[Row], key_columns: list[str]) -> list[RowPair]:
    """Match rows by their `key_columns`, and in order among equals."""
    before = _by_key(old, key_columns)
    after = _by_key(new, key_columns)
    both = before | after
    pairs = []
    for key, number in both:
        label_parts = [part for part in key if part]
        key_is_repeated = (key, 2) in both
        if key_is_repeated or not key:
            label_parts.append(f"row {number}")
        pairs.append(RowPair(", ".join(label_parts), before.get((key, number), {}), after.get((key, number), {})))
    return pairs


def match_table(old: list[Row], new: list[Row]) -> list[RowPair]:
    """Match the rows of a figure's or table's numbers by their text and their k."""
    key_columns = []
    for name in columns_of(old):
        is_outcome = name in ("status", "work") or is_time_column(name)
        if is_outcome or name not in columns_of(new):
            continue
        holds_text = any(row[name] and math.isnan(as_number(row[name])) for row in old)
        if holds_text or name == "k":
            key_columns.append(name)
    return match(old, new, key_columns)
