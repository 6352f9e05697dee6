"""Real datasets by name.

Each function looks the name up in `entries`, has `files` find or download the file, and lets `contents` read it.
"""

from __future__ import annotations

from functools import partial

import pandas as pd

from .._checks import flag, one_of
from ..graph import Graph
from . import contents, entries, files


def catalogue() -> pd.DataFrame:
    """List the real datasets.

    Returns
    -------
    pandas.DataFrame
        By name: `title`, `nodes`, `edges`, `directed`, `stand_in_for` (the paper's data that it replaces, if any),
        `source`, `citation` and `terms`; whether it has an action `log`, a ground `truth` and `records`;
        `where` it is: "embedded", "RIPPLEBOOK_DATA", "cache", or "download" if it is not on this machine; whether
        it has a `full_truth` beside the usual one, and `seeds`; whether it is `untried`, which means that
        ripplebook has not been run with the real file of the graph; and whether it has a table of `people`.

    Examples
    --------
    >>> catalogue().loc["karate", ["nodes", "truth", "where"]].tolist() == [34, True, "embedded"]
    True
    """
    described = ("title", "nodes", "edges", "directed", "stand_in_for", "source", "citation", "terms")
    rows = {}
    for name, entry in entries.read().items():
        row = {column: getattr(entry, column) for column in described}
        row["log"] = bool(entry.actions)
        row["truth"] = bool(entry.truth)
        row["records"] = bool(entry.works)
        row["where"] = files.whereabouts(entry)
        row["full_truth"] = bool(entry.full_truth)
        row["seeds"] = bool(entry.seeds)
        row["untried"] = entry.untried
        row["people"] = bool(entry.people)
        rows[name] = row
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("name")


def load(name: str) -> Graph:
    """Load a graph of the catalogue, and check its numbers of nodes and edges.

    A graph that is not embedded comes from the folder ``RIPPLEBOOK_DATA``, else from the cache,
    else by download. If none has it, the error says which file to put where.

    Parameters
    ----------
    name : str
        A name from `catalogue`, in any letter case.

    Returns
    -------
    Graph

    Examples
    --------
    >>> load("karate")
    <Graph karate: 34 nodes, 78 undirected edges, weighted>
    """
    entry = entries.named(name)
    return files.obtain(entry, partial(contents.graph, entry))


def truth(name: str, *, full: bool = False) -> pd.Series:
    """Load the known communities of a graph. They are found and checked as by `load`.

    Parameters
    ----------
    name : str
        A dataset that has a `truth` in the `catalogue`.
    full : bool
        For a dataset that has a `full_truth`, True gives all its communities, and False the 5,000 that its
        publisher rates best. Any other dataset has one truth, which both give.

    Returns
    -------
    pandas.Series
        The community by node, in the order of the file. A node may have none, or several.

    Examples
    --------
    >>> truth("karate").value_counts().tolist()
    [18, 16]
    """
    known = {entry.name: entry.truth for entry in entries.read().values() if entry.truth}
    file = known[one_of("dataset with a ground truth", entries.named(name).name, known)]
    if flag("full", full):
        file = entries.named(name).full_truth or file
    return files.obtain(file, partial(contents.truth, file))


def actions(name: str) -> pd.DataFrame:
    """Load the action log that goes with a graph. It is found and checked as by `load`.

    Parameters
    ----------
    name : str
        A dataset that has a `log` in the `catalogue`.

    Returns
    -------
    pandas.DataFrame
        The columns `user`, `item` and `time`, as `ripplebook.learn_probabilities` takes them.

    Examples
    --------
    >>> catalogue().query("log").index.tolist()  # doctest: +ELLIPSIS
    [...'ciao'...]
    >>> log = actions("ciao")  # doctest: +SKIP
    """
    known = {entry.name: entry.actions for entry in entries.read().values() if entry.actions}
    file = known[one_of("dataset with an action log", entries.named(name).name, known)]
    return files.obtain(file, partial(contents.log, file))


def seeds(name: str) -> list[int]:
    """Load the seeds that were published with a graph. They are found and checked as by `load`.

    Parameters
    ----------
    name : str
        A dataset that has `seeds` in the `catalogue`.

    Returns
    -------
    list of int
        Labels of the graph's nodes, in the order of the file.

    Examples
    --------
    >>> catalogue().query("seeds").index.tolist()
    ['digg-2009-goyal']
    >>> chosen = seeds("digg-2009-goyal")  # doctest: +SKIP
    """
    known = {entry.name: entry.seeds for entry in entries.read().values() if entry.seeds}
    file = known[one_of("dataset with seeds", entries.named(name).name, known)]
    return files.obtain(file, partial(contents.seeds, file))


def people(name: str) -> pd.DataFrame:
    """Load the table of people that goes with a graph. It is found and checked as by `load`.

    Parameters
    ----------
    name : str
        A dataset that has `people` in the `catalogue`.

    Returns
    -------
    pandas.DataFrame
        By label, as from `ripplebook.read_people`. It may list people without ties, and lack some nodes.

    Examples
    --------
    >>> catalogue().query("people").index.tolist()
    ['villages']
    >>> households = people("villages")  # doctest: +SKIP
    """
    known = {entry.name: entry.people for entry in entries.read().values() if entry.people}
    file = known[one_of("dataset with people", entries.named(name).name, known)]
    return files.obtain(file, partial(contents.people, file))


def records(name: str) -> pd.DataFrame:
    """Load the papers or films behind a graph. They are found and checked as by `load`.

    Parameters
    ----------
    name : str
        A dataset that has `records` in the `catalogue`.

    Returns
    -------
    pandas.DataFrame
        A row for each work. `people` lists its authors or actors, who are the graph's nodes. The other
        columns are text, such as `title`, `year`, and `venue` or `genres`.

    Examples
    --------
    >>> catalogue().query("records").index.tolist()
    ['dblp-papers', 'wikipedia-films']
    >>> papers = records("dblp-papers")  # doctest: +SKIP
    """
    known = {entry.name: entry for entry in entries.read().values() if entry.works}
    file = known[one_of("dataset with records", entries.named(name).name, known)]
    return files.obtain(file, partial(contents.records, file))
