"""A notebook's slow steps. Each is a *task*: a call whose result is cached, and which a worker may make."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import pandas as pd

from ... import _status, errors, workers
from ...diffusion import Model
from ...diffusion.ceiling import ceiling_curve
from ...seeding import comparison, user_methods
from .. import tasks
from ..tasks.dispatch import side_by_side
from .recorder import Recorder

K = TypeVar("K")
T = TypeVar("T")

_MOST_AT_ONCE = 32  # threads that wait for workers
_one_user_method = threading.Lock()  # it must not be timed beside copies of itself


def _is_from_file(spec: Any) -> bool:
    """Tell whether a method, alone or with its options, is a function in a user's file."""
    method, _ = comparison.with_options(spec)
    return isinstance(method, user_methods.FromFile) or user_methods.is_address(method)


def _compare_quietly(*arguments: Any, **options: Any) -> pd.DataFrame:
    """Run `compare`, and leave its doubts in the table's attrs. A warning would be missing once the task is cached."""
    with errors.muted():
        return comparison.compare(*arguments, **options)


def _nothing_failed(table: pd.DataFrame) -> bool:
    """Tell whether a table of `compare` is worth caching. Running out of time is a result; an error is none."""
    return bool(table["status"].isin([_status.OK, _status.TIMED_OUT]).all())


def _joined(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """Join the tables that `compare` gave for one method each, with the seeds that they carry."""
    selections = {}
    for table in tables:
        selections.update(table.attrs["selections"])
    joined = pd.concat(tables, ignore_index=True)
    joined.attrs = tables[0].attrs | {"selections": selections}
    return joined


class Computing:
    """The part of `Workbook` that runs tasks."""

    rng: int
    _workers: workers.Workers | None
    _recorder: Recorder

    def task(self, function: Callable[..., T], *args: Any, **kwargs: Any) -> T:
        """Return ``function(*args, **kwargs)``, from the task cache if it was computed before.

        It is computed again when an argument changes, or the function's code, or anything that the function reads.

        Parameters
        ----------
        function : callable
            It must return plain data, arrays or tables.
        *args, **kwargs
            Plain data, arrays, tables, functions, graphs, models or classes.

        Returns
        -------
        object
            The function's result.

        Examples
        --------
        >>> from ripplebook.workbook import Workbook
        >>> Workbook("quick", 0).task(sorted, [3, 1, 2], reverse=True)
        [3, 2, 1]
        """
        self._show_task(getattr(function, "__name__", "task"), args[0] if args else None)
        return tasks.cached(function, args, kwargs, on=self._workers)

    def each(self, function: Callable[[K], T], items: Iterable[K]) -> dict[K, T]:
        """Call a function for each item. With workers, the tasks of different items run side by side.

        Parameters
        ----------
        function : callable
            It stays in the notebook: it calls `task` or `compare`, and shows or records nothing.
        items : iterable
            Hashable values, such as the names of graphs.

        Returns
        -------
        dict
            ``{item: function(item)}``, in the order of `items`.

        Examples
        --------
        >>> from ripplebook.workbook import Workbook
        >>> book = Workbook("quick", 0)
        >>> book.each(lambda n: book.task(pow, 2, n), [3, 10])
        {3: 8, 10: 1024}
        """
        return side_by_side(function, items, _MOST_AT_ONCE if self._workers else 1)

    def own_method(self, address: str | None) -> dict[str, Any]:
        """Load a user's seeding method, to join the methods of `compare`.

        Parameters
        ----------
        address : str or None
            Such as ``"mine.py:pick"``.

        Returns
        -------
        dict
            The method under a label such as "your pick"; empty if there is no address.

        Examples
        --------
        >>> from ripplebook.workbook import Workbook
        >>> {"degree": "degree"} | Workbook("quick", 0).own_method(None)
        {'degree': 'degree'}
        """
        if not address:
            return {}
        function = user_methods.FromFile(str(address))
        return {f"your {function.__name__}": function}

    def compare(self, model: Model, methods: Any, k: Any, *, ceiling: bool = True, **options: Any) -> pd.DataFrame:
        """Run `ripplebook.compare`, with each method and the ceiling as a task of its own.

        Parameters
        ----------
        model : Model
        methods : list or mapping
            As for `ripplebook.compare`.
        k : int or list of int
            The numbers of seeds at which to score them.
        ceiling : bool
            Whether to add the upper bound on the spread of any `k` seeds.
        **options
            Passed to `ripplebook.compare`. `rng` is the notebook's unless it is given.

        Returns
        -------
        pandas.DataFrame
            As from `ripplebook.compare`. A doubt about an estimate is in ``attrs["selections"]``, without a warning.

        Examples
        --------
        >>> import ripplebook as rb
        >>> from ripplebook.workbook import Workbook
        >>> model = rb.IC(rb.Graph.from_edges([("a", "b"), ("a", "c")]), 1.0)
        >>> table = Workbook("quick", 0).compare(model, ["degree"], 1, ceiling=False, runs=10)
        >>> table["spread"].tolist()
        [3.0]
        """
        options = {"rng": self.rng, "ceiling": False} | options
        specs = methods if isinstance(methods, Mapping) else comparison.labelled(methods)

        def score(label: Any) -> pd.DataFrame:
            self._show_task(label, model)
            arguments = (model, {label: specs[label]}, k)
            if _is_from_file(specs[label]):
                with _one_user_method:  # neither cached nor sent away, since it may read anything
                    return _compare_quietly(*arguments, **options)
            return tasks.cached(_compare_quietly, arguments, options, keep=_nothing_failed, on=self._workers)

        table = _joined(list(self.each(score, specs).values()))
        return self.with_ceiling(table, model) if ceiling else table

    def with_ceiling(self, table: pd.DataFrame, model: Model) -> pd.DataFrame:
        """Add the upper bound on the spread of any `k` seeds to a table of spreads.

        Parameters
        ----------
        table : pandas.DataFrame
            As from `compare`.
        model : Model
            The model under which the spreads were measured.

        Returns
        -------
        pandas.DataFrame
            The table with a `ceiling` column.

        Examples
        --------
        >>> import ripplebook as rb
        >>> from ripplebook.workbook import Workbook
        >>> book = Workbook("quick", 0)
        >>> model = rb.IC(rb.Graph.from_edges([("a", "b"), ("a", "c")]), 1.0)
        >>> table = book.compare(model, ["degree"], 1, ceiling=False, runs=10)
        >>> book.with_ceiling(table, model)["ceiling"].tolist()
        [3.0]
        """
        curve = self.task(ceiling_curve, model, int(table["k"].max()), self.rng)
        return comparison.add_ceiling(table, curve)

    def _show_task(self, name: Any, subject: Any) -> None:
        """Put a task's `name` on the progress bar, with its `subject` if that is a model."""
        doing = str(name)
        if isinstance(subject, Model):
            if subject.graph.name:
                doing += f" on {subject.graph.name}"
            doing += f" under {subject.kind}"
        self._recorder.show_progress(doing)
