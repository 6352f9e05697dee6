"""Action logs: who acted on which item, and when."""

from __future__ import annotations

import os
import re

import pandas as pd

from ..errors import InputError
from . import sniff, table, unpack
from .formats import Column
from .table import typed_labels

_ROLES = {
    "user": {"user", "userid", "username", "node", "who", "person", "author", "actor", "voter"},
    "item": {"item", "itemid", "action", "actionid", "story", "url", "product", "movie", "movieid", "cascade"},
    "time": {"time", "timestamp", "date", "datetime", "when", "step", "createdat", "t"},
}


def _columns(rows: table.Table, given: dict[str, Column]) -> dict[str, int]:
    """Take a header if there is one, and return each role's position: as given, by name, or by order."""
    names = [sniff.squeezed(name) for name in rows.rows[0]]
    known = [name for name in names if any(name in words for words in _ROLES.values())]
    wordy = not any(re.match(r"[-+.]?\d", field) for field in rows.rows[0])  # so it holds no time
    if any(isinstance(column, str) for column in given.values()) or (wordy and (known or len(names) > 3)):
        rows.header = rows.take_first()
    if not rows.rows:
        raise InputError("the file has a header but no actions; give user, item and time on each line")
    rows.require_rectangle()
    found = {role: rows.position(column) for role, column in given.items() if column is not None}
    for role, words in _ROLES.items() if rows.header else ():
        matches = [i for i, name in enumerate(names) if name in words and i not in found.values()]
        if role not in found and len(matches) == 1:
            found[role] = matches[0]
    missing = [role for role in _ROLES if role not in found]
    free = [i for i, name in enumerate(rows.header or rows.rows[0]) if name and i not in found.values()]
    if missing and len(free) != len(missing):
        raise InputError(
            f"cannot tell the {' and '.join(missing)} among {len(names)} columns; "
            f"pass {missing[0]}= a column's name, or its number from 0"
        )
    return found | dict(zip(missing, free, strict=False))


def read_actions(
    path: str | os.PathLike[str], *, user: Column = None, item: Column = None, time: Column = None
) -> pd.DataFrame:
    """Read a log for `learn_probabilities`: a table with a user, an item and a time in each row.

    Columns are found by name, else taken in that order, unless given by name or by number from
    0. Times are numbers, or dates that start with the year; dates without a zone are UTC.
    Every row is kept, in the file's order.
    """
    with unpack.naming(path) as file:
        rows = table.parse(unpack.decode(unpack.read_bytes(file)))
        columns = _columns(rows, {"user": user, "item": item, "time": time})
        labels = {role: typed_labels(rows.texts(columns[role])) for role in ("user", "item")}
        return pd.DataFrame(labels | {"time": rows.times(columns["time"])})
