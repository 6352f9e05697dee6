"""IC probabilities learnt from a log of who acted on which item, and when.

Each time u acts on an item, every arc u → v is put to the test. It is a *success* if v acts on the item soon
afterwards, and a *failure* if v never does, or too late. If v acted first, or at the same time, it is neither.
Both methods turn these counts into probabilities.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._checks import number, one_of, whole
from .._engine.arrays import Array
from .._engine.jit import kernel, stopped
from .._engine.threads import check_stop, stop_signal, supervise
from ..errors import InputError, warn
from ..graph import Arcs, Graph, build, require_graph
from ..graph.labels import find

_DATES_AS_NUMBERS = (
    "the times look like dates, but were taken as numbers, so that the window misses what crosses the end of a month; "
    "write them like 2024-01-31, and give the window in seconds"
)
_SETTLED = 1e-6
#: EM drives many probabilities towards 0. Below this one a float loses its digits, and the processor's rounding would
#: decide which arcs remain. One arc more renumbers the others, and so changes every simulated world.
_SMALLEST = np.finfo(float).smallest_normal


class ActionsByItem(NamedTuple):
    """Each user's first action on each item. Those on item `i` are ``starts[i]:starts[i + 1]``."""

    starts: Array
    node: Array  #: the position of the user who acted
    time: Array


class ArcEvidence(NamedTuple):
    """What a log says about the arcs."""

    failures: Array  #: a count for each arc
    successes: Array  #: a row for each success: the arc, and the number of its head's action


def learn_probabilities(
    graph: Graph, log: pd.DataFrame, method: str = "goyal", *, window: float | None = None, steps: int = 100_000
) -> Graph:
    """Learn how often each arc passes an action on. Use the result as ``IC(result, "weight")``.

    Parameters
    ----------
    graph : Graph
        Arcs point from who influences to who is influenced.
    log : pandas.DataFrame
        Columns `user`, `item` and `time` (numbers or dates), in any order of rows. Only a user's
        first action on an item counts, and equal times are not "after".
    method : {"goyal", "saito"}
        "goyal": the share of u's items on which v acted after u (Goyal, Bonchi and Lakshmanan
        2010). "saito": the maximum-likelihood IC probabilities by EM (Saito, Nakano and Kimura
        2008), which share the credit for an action among all earlier in-neighbours.
    window : float, optional
        The longest delay that counts as following, in the log's unit or in seconds for dates.
        Any delay by default; 1 gives Saito's model in discrete steps.
    steps : int
        The most EM steps. It stops earlier once no probability moves by 1e-6.

    Returns
    -------
    Graph
        Directed, with all nodes and the arcs of positive probability as weights. Its `notes`
        and ``repr`` report unknown users, repeated actions, unsorted rows and ties.

    Examples
    --------
    >>> log = pd.DataFrame({"user": ["a", "b", "a"], "item": [1, 1, 2], "time": [1, 2, 1]})
    >>> learn_probabilities(Graph.from_edges([("a", "b")]), log).weights
    array([0.5])
    """
    require_graph(graph)
    one_of("method", method, ("goyal", "saito"))
    longest_delay = math.inf if window is None else number("window", window, 0, strict=True)
    steps = whole("steps", steps)
    log = _checked_log(log)
    actions, notes = _first_actions(graph, log)
    if window is not None and _are_dates_as_numbers(log["time"]):
        notes.append(_DATES_AS_NUMBERS)
        warn(_DATES_AS_NUMBERS)

    def work() -> tuple[Array, Array]:
        evidence, ties = _gather_evidence(graph, actions, longest_delay)
        if ties:
            notes.append(f"{ties:,} ties along arcs not counted as following")
        if method == "goyal":
            return _goyal(graph, actions, evidence)
        arcs, p, note = _saito(evidence, steps)
        notes.append(note)
        is_positive = p >= _SMALLEST
        return arcs[is_positive], p[is_positive]

    kept, p = supervise(work)
    notes.append(f"{graph.n_arcs - len(kept):,} arcs of probability 0 dropped")
    sources = graph.labels[graph._arcs.tails[kept]]
    targets = graph.labels[graph._arcs.heads[kept]]
    learnt = build(sources, targets, p, directed=True, nodes=graph.labels)
    return replace(learnt, name=graph.name, notes=tuple(notes))


def _goyal(graph: Graph, actions: ActionsByItem, evidence: ArcEvidence) -> tuple[Array, Array]:
    """Return the arcs that ever succeeded, and for each its successes divided by the actions of its tail."""
    arcs, successes = np.unique(evidence.successes[:, 0], return_counts=True)
    actions_by_node = np.bincount(actions.node, minlength=graph.n_nodes)
    return arcs, successes / actions_by_node[graph._arcs.tails[arcs]]


def _saito(evidence: ArcEvidence, steps: int) -> tuple[Array, Array, str]:
    """Return the arcs that ever succeeded, their probabilities after at most `steps` steps of EM, and a note.

    Several arcs may each have caused one action. A step of expectation-maximisation shares out the credit by the
    present probabilities, and then sets each arc's probability to its credit divided by its trials.
    """
    arcs, arc_of_success, successes = np.unique(evidence.successes[:, 0], return_inverse=True, return_counts=True)
    _, action_of_success = np.unique(evidence.successes[:, 1], return_inverse=True)
    trials = successes + evidence.failures[arcs]
    p = np.full(len(arcs), 0.5)
    for step in range(1, steps + 1):
        check_stop()
        # The chance of an action is 1 − Π (1 − p) over its arcs. In logarithms the product is a sum.
        with np.errstate(divide="ignore"):  # a probability may reach 1
            log_chance_all_fail = np.bincount(action_of_success, np.log1p(-p)[arc_of_success])
        chance_of_action = -np.expm1(log_chance_all_fail)
        credit = p * np.bincount(arc_of_success, 1 / chance_of_action[action_of_success], len(p))
        updated = np.minimum(credit / trials, 1)
        change = np.abs(updated - p).max(initial=0)
        p = updated
        if change < _SETTLED:
            return arcs, p, f"EM settled after {step:,} steps"
    return arcs, p, f"EM stopped unsettled after {steps:,} steps"


def _gather_evidence(graph: Graph, actions: ActionsByItem, window: float) -> tuple[ArcEvidence, int]:
    """Return the failures and successes of the arcs, with `window` as the longest delay, and the number of ties."""

    def scan(room: int) -> tuple[ArcEvidence, int, int]:
        evidence = ArcEvidence(np.zeros(graph.n_arcs, np.int64), np.empty((room, 2), np.int64))
        action_of = np.full(graph.n_nodes, -1)
        successes, ties = _test_arcs(graph._arcs, actions, window, action_of, evidence, stop_signal())
        check_stop()
        return evidence, successes, ties

    # A kernel cannot allocate, so a first scan only counts the successes.
    _, successes, _ = scan(room=0)
    evidence, _, ties = scan(room=successes)
    return evidence, ties


@kernel
def _test_arcs(
    arcs: Arcs, actions: ActionsByItem, window: float, action_of: Array, evidence: ArcEvidence, signal: Array
) -> tuple[int, int]:
    """Count the failures in `evidence`, and list the successes that fit. Return the numbers of successes and ties.

    `action_of` holds each node's action on the item in hand. Between items it is −1 for all nodes.
    """
    starts, node, time = actions
    successes = 0
    ties = 0
    for item in range(len(starts) - 1):
        if stopped(signal):
            break
        first = starts[item]
        end = starts[item + 1]
        for action in range(first, end):
            action_of[node[action]] = action
        for action in range(first, end):
            tail = node[action]
            for arc in range(arcs.indptr[tail], arcs.indptr[tail + 1]):
                reaction = action_of[arcs.heads[arc]]
                if reaction < 0 or time[reaction] - time[action] > window:
                    evidence.failures[arc] += 1
                elif time[reaction] > time[action]:
                    if successes < len(evidence.successes):
                        evidence.successes[successes, 0] = arc
                        evidence.successes[successes, 1] = reaction
                    successes += 1
                elif time[reaction] == time[action]:
                    ties += 1
        for action in range(first, end):
            action_of[node[action]] = -1
    return successes, ties


def _checked_log(log: Any) -> pd.DataFrame:
    """Return the three columns of `log`, if it has them and no value is missing."""
    if not isinstance(log, pd.DataFrame) or not {"user", "item", "time"} <= set(log.columns):
        raise InputError("the log needs the columns user, item and time; rename them, or use rb.read_actions")
    log = log[["user", "item", "time"]]
    incomplete = log.isna().any(axis=1) | log["time"].isin([math.inf, -math.inf])
    if incomplete.any():
        row = log.index[incomplete].tolist()[0]
        raise InputError(f"row {row!r} of the log lacks a value; fill it in or drop it")
    return log


def _first_actions(graph: Graph, log: pd.DataFrame) -> tuple[ActionsByItem, list[str]]:
    """Return the actions in `log` that count, and notes on what was left out."""
    nodes, strangers = _user_positions(graph, log["user"])
    items, _ = pd.factorize(log["item"], sort=True)
    every = pd.DataFrame({"item": items, "time": _seconds(log["time"]), "node": nodes})
    known = every[nodes >= 0].sort_values(["item", "time", "node"])
    first = known.drop_duplicates(["item", "node"])

    notes = [f"learnt from {len(first):,} actions on {first['item'].nunique():,} items"]
    if strangers:
        examples = ", ".join(map(repr, strangers[:3]))
        if len(strangers) > 3:
            examples += ", …"
        ignored = len(every) - len(known)
        notes.append(f"{ignored:,} actions of {len(strangers):,} users not in the graph ignored ({examples})")
    if len(first) < len(known):
        notes.append(f"{len(known) - len(first):,} repeated actions ignored")
    if not log["time"].groupby(items).is_monotonic_increasing.all():
        notes.append("rows sorted by time")

    starts = np.flatnonzero(np.diff(first["item"], prepend=-1, append=-1))  # where the item changes
    return ActionsByItem(starts, first["node"].to_numpy(copy=True), first["time"].to_numpy(copy=True)), notes


def _user_positions(graph: Graph, users: pd.Series) -> tuple[Array, list[Any]]:
    """Return the position of each of `users`, or −1 for a stranger to the graph; and the strangers."""
    codes, distinct = pd.factorize(users)
    positions = np.full(len(distinct), -1)
    strangers = []
    for code, user in enumerate(distinct):
        position = find(graph.labels, user)
        if position is None:
            strangers.append(user)
        else:
            positions[code] = position
    if len(strangers) == len(distinct):
        raise InputError(f"no user of the log, such as {strangers[:3]}, is in the graph; use the same labels in both")
    return positions[codes], strangers


def _are_dates_as_numbers(times: pd.Series) -> bool:
    """Tell whether all `times` are whole numbers that spell a date, such as 20240131, perhaps with a time of day."""
    digits = times.drop_duplicates().head(1000).astype(str).str.removesuffix(".0")
    return bool(digits.str.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\d\d){0,3}").all())


def _seconds(times: pd.Series) -> Array:
    """Return `times` as floats counted from the earliest, which keeps large integers apart."""
    if times.dtype.kind not in "iufMm":  # integers, floats, dates and durations
        raise InputError(
            f"the log's times are {times.dtype}, not numbers or dates; convert them, or use rb.read_actions"
        )
    elapsed = times - times.min()
    if times.dtype.kind in "Mm":
        elapsed = elapsed.dt.total_seconds()
    return elapsed.to_numpy(float)
