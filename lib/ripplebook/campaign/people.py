"""Matching what a user says about people to the nodes of a graph. Real lists never match their graphs exactly."""

from __future__ import annotations

import difflib
import math
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from .._checks import of_type
from .._engine.arrays import Array
from ..diffusion import Model
from ..errors import InputError
from ..graph import labels

_LARGEST_AMOUNT = 1e15  # sums of larger ones lose whole units
_MOST_COMPARISONS = 200_000  # of two names, letter by letter
_ALIKE = 0.85  # the share of their letters that two names must have in common


def amounts(what: str, by_label: Any) -> pd.Series:
    """Return a user's `cost` or `value` (`what`) as floats by label. A blank is NaN."""
    of_type(what, by_label, Mapping | pd.Series, f"a Series or dict by name, such as people[{what!r}]")
    names = pd.Index(labels.column(by_label.keys()), tupleize_cols=False)
    given = by_label if isinstance(by_label, pd.Series) else pd.Series(list(by_label.values()), dtype=object)
    if not pd.api.types.is_numeric_dtype(given):
        for name, amount in zip(names, given, strict=True):
            if not (isinstance(amount, Real | Decimal | np.bool_) or amount is None or amount is pd.NA):
                raise InputError(
                    f"the {what} of {name!r} is {amount!r}, which is no number; rb.read_people reads money as typed"
                )
    numbers = given.to_numpy(float, na_value=math.nan)
    wrong = (numbers < 0) | (numbers > _LARGEST_AMOUNT)
    if wrong.any():
        first = int(wrong.argmax())
        raise InputError(
            f"the {what} of {names.tolist()[first]!r} is {numbers[first]:,g}; "
            f"give a number from 0 to {_LARGEST_AMOUNT:g}, or leave it blank"
        )
    return pd.Series(numbers, names)


def with_strangers(model: Model, lists: Iterable[pd.Index]) -> Model:
    """Return the `model` with an isolated node for each name in the `lists` that is no node of it.

    They come after the graph's own nodes. Those keep their positions, and so their draws and a model's constants.
    """
    graph = model.graph
    for names in lists:
        strangers = names[labels.find_all(graph.labels, names) < 0]
        if len(strangers):
            in_order, _ = labels.encode(labels.column(strangers))
            same_kind = in_order.dtype == graph.labels.dtype
            known = graph.labels if same_kind else graph.labels.astype(object)
            graph = replace(graph, labels=pd.Index([*known, *in_order], known.dtype, tupleize_cols=False))
    return model if graph is model.graph else model._on(graph, model.probabilities)


def by_node(what: str, nodes: pd.Index, given: pd.Series) -> Array:
    """Return the `given` amounts in the order of the `nodes`, with NaN for those that have none."""
    positions = labels.find_all(nodes, given.index)
    table = pd.DataFrame({"position": positions, "amount": given.to_numpy()}).dropna().drop_duplicates()
    twice = table[table["position"].duplicated(keep=False)].sort_values(["position", "amount"])
    if len(twice):
        name = nodes[twice["position"]].tolist()[0]
        first, second = twice["amount"].iloc[:2]
        raise InputError(f"{name!r} has the {what} {first:,g} and also {second:,g}; keep one")
    found = np.full(len(nodes), math.nan)
    found[table["position"]] = table["amount"]
    return found


def _is_column_of_marks(people: pd.Series) -> bool:
    """Tell whether a Series says yes or no of the names in its index, by True and False or by 1 and 0."""
    marks = people.dropna()
    if marks.empty or pd.api.types.infer_dtype(marks) == "boolean":
        return True
    return len(people) > 2 and pd.api.types.is_numeric_dtype(marks) and bool(marks.isin([0, 1]).all())


def _marked(what: str, marks: pd.Series | Mapping[Any, Any]) -> list[Any]:
    """Return the names whose `marks` say yes. A blank says no."""
    names = []
    for name, mark in marks.items():
        if isinstance(mark, str):
            raise InputError(
                f"{what}: {name!r} is marked {mark!r}; give True or False, or let rb.read_people read yes and no"
            )
        if not pd.isna(mark) and mark:
            names.append(name)
    return names


def named(what: str, model: Model, people: Any) -> Array:
    """Return the positions of the `people` in the argument `what`: names, or a column of yes and no by name."""
    if people is None:
        people = []
    if isinstance(people, Mapping) or (isinstance(people, pd.Series) and _is_column_of_marks(people)):
        people = _marked(what, people)
    try:
        return np.sort(model.graph._positions(people)).astype(np.int64)
    except InputError as error:
        raise InputError(f"{what}: {error}") from None


def _bare(name: Any) -> str:
    """Return a `name` without case, accents, punctuation, leading zeros, or the order of its words."""
    decomposed = unicodedata.normalize("NFKD", str(name).casefold())
    unaccented = [letter for letter in decomposed if not unicodedata.combining(letter)]
    words = "".join(letter if letter.isalnum() else " " for letter in unaccented).split()
    if any(word.isdigit() for word in words):  # house 3 of street 12 is not house 12 of street 3
        return " ".join(word.lstrip("0") or "0" for word in words)
    return " ".join(sorted(words))


def _digits(name: str) -> list[str]:
    """Return the digits in a `name`. Names with other digits are numbered apart, and not misspelt."""
    return [letter for letter in name if letter.isdigit()]


def near_matches(strangers: pd.Index, unlisted: pd.Index) -> list[tuple[Any, Any]]:
    """Return the pairs of a name without ties (`strangers`) and an `unlisted` node that may be one person."""
    by_bare_name = {_bare(node): node for node in unlisted}
    may_compare = len(strangers) * len(unlisted) <= _MOST_COMPARISONS
    pairs = []
    for stranger in strangers:
        bare = _bare(stranger)
        alike = [bare] if bare in by_bare_name else []
        if not alike and may_compare and not bare.isdigit():
            close = difflib.get_close_matches(bare, by_bare_name, cutoff=_ALIKE if len(bare) > 5 else 0.75)
            alike = [name for name in close if _digits(name) == _digits(bare)]
        if alike:
            pairs.append((stranger, by_bare_name[alike[0]]))
    return pairs
