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
    rows.find_header(_ROLES, least=2)
    if rows.header is None:
        first = rows.rows[0]
        known = any(sniff.squeezed(name) in words for name in first for words in _ROLES.values())
        wordy = not any(re.match(r"[-+.]?\d", field) for field in first)  # so it holds no time
        if any(isinstance(column, str) for column in given.values()) or (wordy and (known or len(first) > 3)):
            rows.header = rows.take_first()
    if not rows.rows:
        raise InputError("the file has a header but no actions; give user, item and time on each line")
    rows.require_rectangle()
    return rows.columns(_ROLES, given)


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
