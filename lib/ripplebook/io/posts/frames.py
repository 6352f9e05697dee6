"""A user's own DataFrame of posts, read by the same rules as a table in a file."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ..header import names_roles
from ..table import SAMPLE_ROWS
from .collecting import COLUMNS, Posts
from .post_rows import SCHEMA, Rows, cell_text


def is_table_of_posts(frame: pd.DataFrame) -> bool:
    """Tell whether `frame` has the columns of `read_tweets`, holding what it puts there."""
    if not frame.columns.is_unique or not set(COLUMNS) <= set(frame.columns):
        return False
    has_zoned_times = isinstance(frame["time"].dtype, pd.DatetimeTZDtype)
    kinds_of_lists = {*map(type, frame["mentions"].to_numpy()), *map(type, frame["hashtags"].to_numpy())}
    return has_zoned_times and kinds_of_lists <= {tuple}


def _plain(value: Any) -> Any:
    """Return any collection as a list, and any missing `value` as None."""
    if isinstance(value, set | frozenset):
        return sorted(value, key=str)
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    return None if pd.isna(value) is True else value


def _texts(column: pd.Series) -> list[str]:
    """Return the cells of a `column` as they would stand in a CSV file."""
    return [cell_text(_plain(value)) for value in column.tolist()]


def read(posts: Posts, frame: pd.DataFrame, given: Mapping[str, str]) -> None:
    """Add the posts in `frame`. `given` is the user's name for some roles."""
    named_levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if named_levels:  # the time or the id may be the index
        frame = frame.reset_index(named_levels)
    header = [str(name) for name in frame.columns]
    if not names_roles(header, SCHEMA, given):
        raise InputError(
            f"the columns {header[:12]} name no author with a text; pass columns={{'author': ..., 'text': ...}}"
        )
    sample = [_texts(frame.iloc[:SAMPLE_ROWS, i]) for i in range(len(header))]
    rows = Rows(posts, header, list(map(list, zip(*sample, strict=True))), given)

    positions = list(rows.columns.values())
    columns = [_texts(frame.iloc[:, position]) for position in positions]
    for number, cells in enumerate(zip(*columns, strict=True)):
        try:
            rows.add(dict(zip(positions, cells, strict=True)), number)
        except InputError as error:
            raise InputError(f"row {number} of the DataFrame, counted from 0: {error}") from None
