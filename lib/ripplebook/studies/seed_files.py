"""A file of seeds, in any of the ways that people save them, as one table with a row for each seed or list of seeds.

The table has the column `seed`. It has those of `KEYS` that the file or its name gives, and perhaps `score` or `rank`.
"""

from __future__ import annotations

import ast
import glob
import io
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._column_words import squeezed
from ..errors import InputError
from ..io import cells, decoding, opening, sheets, sniff, table_files
from ..io.table import Table

#: What tells one list of seeds from another.
KEYS = ("graph", "model", "method", "repeat", "k")
_NUMBERS = ("repeat", "k", "score", "rank")
#: The usual names of each column, the likeliest first: beside "node", "seed" is that of a random generator.
_NAMES = {
    "seed": "seeds seedset seednodes node nodes nodeid vertex label user seed id name",
    "graph": "graph dataset network",
    "model": "model",
    "method": "method algorithm",
    "repeat": "repeat run rep trial",
    "k": "k",
    "score": "score centrality",
    "rank": "rank order position",
}
_PLACEHOLDER = re.compile(rf"\{{({'|'.join(KEYS)})\}}")
_NUMPY_SCALAR = re.compile(r"np\.\w+\(([^()]*)\)")  # np.int64(7), as Python prints it within a list
ADVICE = "give one label a line, or name the columns: seed, and any of graph, model, repeat, k, rank and score"


def files_of(pattern: Path) -> dict[Path, dict[str, str]]:
    """Return the files that a `pattern` such as ``seeds/{graph}.txt`` stands for, each with what fills its gaps."""
    parts = _PLACEHOLDER.split(str(pattern))
    texts, keys = parts[::2], parts[1::2]
    if not keys:
        return {pattern: {}}
    gaps = [r"(\d+)" if key in _NUMBERS else "(.+)" for key in keys]
    regex = "".join(re.escape(text) + gap for text, gap in zip(texts, [*gaps, ""], strict=True))
    candidates = sorted(glob.glob("*".join(map(glob.escape, texts))))  # noqa: PTH207 (Path.glob takes no absolute one)
    matches = [found for name in candidates if (found := re.fullmatch(regex, name))]
    if not matches:
        raise InputError(f"no file fits {pattern}; check the path")
    return {Path(found[0]): dict(zip(keys, found.groups(), strict=True)) for found in matches}


def read(path: Path) -> pd.DataFrame:
    """Return the table of seeds in one file."""
    data = opening.read_bytes(path)
    if data.startswith(np.lib.format.MAGIC_PREFIX):
        with sheets.refusing_damage("array"):
            return _from_value(np.load(io.BytesIO(data), allow_pickle=False).tolist())
    if sniff.binary_table(data):
        return _from_table(table_files.from_bytes(data, None, None, ["seeds"]))
    text = decoding.decode(data).strip()
    value = _literal(text)
    if value is not None:
        return _from_value(value)
    if text.startswith("[") and text.count("[") == 1:  # as NumPy prints an array, over several lines
        return _from_value([" ".join(text.split())])
    if text and "\n" not in text:
        return _from_value([text])
    table = table_files.from_bytes(data, None, None)
    first = table.rows[0]
    has_a_name_a_line = len(first) == 1 or (table.delimiter is None and "seed" not in _roles(first))
    if has_a_name_a_line:  # and a name such as Ann Lee must not be split
        lines = decoding.decode(data).split("\n")
        numbered = zip(table.lines, table.rows, strict=True)
        table.rows = [row if len(row) == 1 else [lines[number - 1].strip()] for number, row in numbered]
    return _from_table(table)


def with_numbers(table: pd.DataFrame) -> pd.DataFrame:
    """Return `table` with numbers in the columns that must hold them."""
    numbers = {
        name: [cells.number(str(value), f"column {name}") for value in table[name]]
        for name in _NUMBERS
        if name in table
    }
    return table.assign(**numbers)


def split(cell: Any) -> list[Any]:
    """Return the labels in a `cell` that lists several, such as ``[1, 2]``, ``1;2`` or ``ann | bob``."""
    if not isinstance(cell, str):
        return list(cell) if isinstance(cell, list) else [cell]
    value = _literal(cell)
    if value is not None:
        return list(value)
    inner = cell.strip("[]{}()")
    separator = next((sign for sign in ("|", "\t", ";", ",") if sign in inner), None)
    return [part.strip(" '\"") for part in inner.split(separator) if part.strip()]


def _literal(text: str) -> Any:
    """Return the list, set or dict that `text` is in JSON or in Python, or else None."""
    if not text.startswith(("[", "{", "(")):
        return None
    for parse in (json.loads, ast.literal_eval):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError):
            value = parse(_NUMPY_SCALAR.sub(r"\1", text))
            return value if isinstance(value, list | tuple | set | dict) else None
    return None


def _from_value(value: Any, levels: tuple[str, ...] = ("graph", "model")) -> pd.DataFrame:
    """Return the table for a `value` from JSON or Python. The keys of nested dicts are the `levels`."""
    if isinstance(value, set):
        raise InputError(f"it holds a set, which has no order; save a list with the best seed first, or {ADVICE}")
    if not isinstance(value, list | tuple | Mapping) or not value:
        raise InputError(f"it holds {value!r} where seeds should be; {ADVICE}")
    if isinstance(value, Mapping):
        if isinstance(value.get("seeds"), list):  # as from "ripplebook seeds --json"
            return _from_value(value["seeds"], levels)
        if all(isinstance(score, int | float) for score in value.values()):
            return pd.DataFrame({"seed": pd.Series(list(value), dtype=object), "score": list(value.values())})
        if not levels:
            raise InputError(f"it is nested too deeply; give a list by graph, or by graph and model, or {ADVICE}")
        parts = [_from_value(inner, levels[1:]).assign(**{levels[0]: str(name)}) for name, inner in value.items()]
        return pd.concat(parts, ignore_index=True)
    if all(isinstance(row, Mapping) for row in value):
        return _by_role(pd.DataFrame(list(value), dtype=object))
    if any(isinstance(item, list | tuple) for item in value):
        raise InputError(f"it holds several lists, and does not say what each is for; {ADVICE}")
    return pd.DataFrame({"seed": pd.Series(list(value), dtype=object)})


def _roles(header: list[str]) -> dict[str, int]:
    """Return the position in `header` of each column of `_NAMES` that it has."""
    squeezed_header = [squeezed(name) for name in header]
    positions = {}
    for role, names in _NAMES.items():
        found = [squeezed_header.index(name) for name in names.split() if name in squeezed_header]
        if found:
            positions[role] = found[0]
    return positions


def _by_role(table: pd.DataFrame) -> pd.DataFrame:
    """Return the columns of `table` that we know, under our names for them, without the rows that have no seed."""
    positions = _roles(list(map(str, table.columns)))
    if "seed" not in positions:
        raise InputError(f"none of its columns {', '.join(map(str, table.columns))} holds the seeds; {ADVICE}")
    known = table.iloc[:, list(positions.values())].set_axis(list(positions), axis="columns")
    return known[known["seed"].notna() & (known["seed"] != "")]


def _from_series(table: pd.DataFrame) -> pd.DataFrame:
    """Return the table of seeds for an unnamed Series from pandas or R: scores by label, or seeds by row number."""
    index, values = (table.iloc[:, column].tolist() for column in (0, 1))
    if all(map(cells.is_number, values)) and cells.typed_labels(values).dtype.kind != "i":
        return table.set_axis(["seed", "score"], axis="columns")
    if any(index == [str(first + row) for row in range(len(index))] for first in (0, 1)):
        return _from_value(values)
    raise InputError(f"either of its two columns may hold the seeds; {ADVICE}")


def _from_table(table: Table) -> pd.DataFrame:
    """Return the table of seeds for the rows of a workbook or a text."""
    rows = [list(map(cells.as_typed, row)) for row in table.rows]
    if max(map(len, rows)) > len(rows[0]):
        table.require_rectangle(", and put a list of seeds in quotes")
    header, *body = rows
    below = pd.DataFrame(body, dtype=object).reindex(columns=range(len(header))).fillna("")
    below = below.set_axis(header, axis="columns")

    if "seed" in _roles(header):
        return _by_role(below)
    if len(header) == 1 or not body:
        return _from_value([label for row in rows for label in row if label])
    if len(header) == 2 and not header[0]:
        return _from_series(below)
    if _roles(header) or any(map(cells.is_number, header)):
        raise InputError(f"it has {len(header)} columns, and does not say which holds the seeds; {ADVICE}")
    return _from_value({graph: [label for label in column if label] for graph, column in below.items() if graph})
