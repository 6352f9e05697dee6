"""From the unpacked file of a dataset to a graph, a truth, a log, seeds or people, with its counts checked.

`graph`, `records`, `truth`, `log`, `seeds` and `people` each take the catalogue's `entry` for a file, and its `path`.
"""

from __future__ import annotations

import hashlib
import io
import json
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ..errors import InputError
from ..graph import Graph
from ..io import decoding, read_actions, read_calls, read_communities, read_graph, read_people
from . import collaborations
from .entries import Entry, Log, Nodes, Truth


def matrix_as_csv(content: bytes, columns: str) -> bytes:
    """Return the one matrix of a MATLAB file as CSV under the header `columns`."""
    import scipy.io

    try:
        variables = scipy.io.loadmat(io.BytesIO(content))
        (matrix,) = (value for name, value in variables.items() if not name.startswith("_"))
        return pd.DataFrame(matrix, columns=columns.split(",")).to_csv(index=False, lineterminator="\n").encode()
    except Exception as error:  # scipy raises many kinds for a damaged file
        raise InputError(f"the MATLAB data is cut or not the expected table ({error})") from None


def communities_as_lines(content: bytes) -> bytes:
    """Return the communities in CDlib's JSON as SNAP writes them: a line for each, with tabs between its nodes."""
    try:
        communities = json.loads(content)["communities"]
        lines = ["\t".join(map(str, members)) + "\n" for members in communities]
    except (ValueError, TypeError) as error:
        raise InputError(f"the JSON is cut or not the expected communities ({error})") from None
    return "".join(lines).encode()


def require_checksum(content: bytes, sha256: str) -> None:
    """Refuse `content` that does not have the checksum `sha256`."""
    found = hashlib.sha256(content).hexdigest()
    if found != sha256:
        raise InputError(f"its SHA-256 is {found}, not {sha256}")


def graph(entry: Entry, path: Path) -> Graph:
    """Return the graph, under the dataset's name."""
    if entry.works:
        found = collaborations.collaboration_graph(collaborations.table(path.read_bytes()))
    elif entry.calls:
        found = read_calls(path)
    else:
        found = read_graph(path, directed=entry.directed, weight=entry.weighted, **entry.column_numbers)
    if entry.drop_isolated and found.n_edges:
        found = Graph.from_pandas(found.to_pandas(), directed=entry.directed)
    if (found.n_nodes, found.n_edges) != (entry.nodes, entry.edges):
        raise InputError(
            f"it has {found.n_nodes:,} nodes and {found.n_edges:,} edges, not {entry.nodes:,} and {entry.edges:,}"
        )
    return replace(found, name=entry.name, notes=())


def records(entry: Entry, path: Path) -> pd.DataFrame:
    """Return the table of papers or films."""
    graph(entry, path)  # for its check of the counts
    return collaborations.table(path.read_bytes())


def truth(entry: Truth, path: Path) -> pd.Series:
    """Return the community of each node."""
    if entry.communities is None:
        require_checksum(path.read_bytes(), entry.sha256)
        return read_communities(path, format=entry.format)
    found = read_communities(path, format=entry.format)
    nodes = found.index.nunique()
    communities = found.nunique()
    if (nodes, communities) != (entry.nodes, entry.communities):
        raise InputError(
            f"it has {communities:,} communities of {nodes:,} nodes, not {entry.communities:,} of {entry.nodes:,}"
        )
    return found


def log(entry: Log, path: Path) -> pd.DataFrame:
    """Return the table of users, items and times."""
    found = _read_cascades(path) if entry.cascades else read_actions(path, **entry.column_numbers)
    rows = len(found)
    users = found["user"].nunique()
    if (rows, users) != (entry.rows, entry.users):
        raise InputError(f"it has {rows:,} actions of {users:,} users, not {entry.rows:,} of {entry.users:,}")
    return found


def seeds(entry: Nodes, path: Path) -> list[int]:
    """Return the nodes of a file that has the number of one on each line."""
    words = path.read_bytes().split()
    if not all(word.isdigit() for word in words):
        raise InputError("it is not a list of node numbers")
    if len(words) != entry.nodes:
        raise InputError(f"it has {len(words):,} seeds, not {entry.nodes:,}")
    return [int(word) for word in words]


def people(entry: Nodes, path: Path) -> pd.DataFrame:
    """Return the table with a row for each person."""
    found = read_people(path, **entry.column_numbers)
    if len(found) != entry.nodes:
        raise InputError(f"it has {len(found):,} people, not {entry.nodes:,}")
    return found


def _read_cascades(path: Path) -> pd.DataFrame:
    """Read a log with a line for each item: its first user, and then pairs of user and time."""
    rows = []
    for item, line in enumerate(decoding.decode(path.read_bytes()).splitlines()):
        words = line.split()
        if len(words) % 2 == 0 or not all(word.isascii() and word.isdigit() for word in words):
            raise InputError(f"line {item + 1} is not a user followed by pairs of user and time")
        first_user, *pairs = map(int, words)
        users = pairs[0::2]
        times = pairs[1::2]
        rows.append((first_user, item, min(times, default=1) - 1))  # the file gives it no time, so put it before all
        rows += [(user, item, time) for user, time in zip(users, times, strict=True)]
    return pd.DataFrame(rows, columns=["user", "item", "time"])
