"""The table of seeding methods. The decorators `method` and `by_score` add one, and `lookup` finds one by name."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial, update_wrapper
from typing import Any, TypeVar

import pandas as pd

from .. import diffusion
from .._checks import one_of
from .._engine.arrays import Array
from ..diffusion import Model
from ..diffusion.models import require_model
from ..errors import InputError
from . import ranking

#: A method's work counts, which the user gets as ``Selection.info``.
Info = dict[str, Any]
#: The key of `Info` for seconds to add to the clock's: those that a result from an earlier run took or, below 0, those
#: that were spent on something other than the method.
OFFSET = "offset in seconds"
#: The key of `Info` for what a reader of the result should know, as one sentence without its full stop.
NOTE = "note"
#: The key of `Info` that is true if the seeds came without an order, so that their first few mean nothing.
UNORDERED = "unordered"
#: The key of `Info` for the `Certificate` of a method that proves its own result.
CERTIFICATE = "certificate"
#: The function that chooses the seeds; see `method`.
Choose = Callable[..., Iterable[int]]
C = TypeVar("C", bound=Choose)
#: The function that scores the nodes; see `by_score`.
Score = Callable[..., Array]
S = TypeVar("S", bound=Score)


@dataclass(frozen=True)
class Method:
    """A way to choose seeds. The first five fields are explained at `method`."""

    name: str
    choose: Choose
    paper: str = ""
    models: tuple[type[Model], ...] = (Model,)
    nested: bool = True
    from_user: bool = False  #: it wraps a user's function, and is not in the table
    from_file: bool = False  #: that function was named as ``file.py:function``
    score: Score | None = None  #: the scores that it chooses by, if each node has one that no seed changes

    @property
    def options(self) -> dict[str, Any]:
        """The keyword-only parameters of `choose`, with their defaults."""
        parameters = inspect.signature(self.choose).parameters.values()
        return {each.name: each.default for each in parameters if each.kind is each.KEYWORD_ONLY}

    @property
    def kinds(self) -> tuple[str, ...]:
        """The names of the library's own models that the method suits."""
        exported = [getattr(diffusion, name) for name in diffusion.__all__]
        classes = [each for each in exported if inspect.isclass(each) and each is not Model]
        return tuple(each.kind for each in classes if issubclass(each, self.models))

    def check_model(self, model: Model) -> None:
        """Refuse a `model` that the method does not suit, and name the methods that do."""
        require_model(model)
        if isinstance(model, self.models):
            return
        needed = " and ".join(each.__name__ for each in self.models)
        suitable = ", ".join(sorted(name for name, other in METHODS.items() if isinstance(model, other.models)))
        raise InputError(f"method {self.name!r} is for {needed} only, not {model.kind}; choose from {suitable}")


METHODS: dict[str, Method] = {}


def method(name: str, paper: str, models: tuple[type[Model], ...] = (Model,), nested: bool = True) -> Callable[[C], C]:
    """Return a decorator that registers a function ``choose(model, k, key, info, *, option=default)``.

    The function yields the positions of at least k distinct nodes, each as soon as it is chosen. It takes all its
    randomness from `key`, notes its work counts in the dict `info`, and calls `check_stop` after long kernels.

    Parameters
    ----------
    name : str
        What users pass to `select` and `compare`, in lower case.
    paper : str
        The authors and the year.
    models : tuple of classes
        The models that the method is meant for, with their subclasses. By default it suits any.
    nested : bool
        Whether the first j of its k seeds serve as its choice of j seeds.
    """

    def register(choose: C) -> C:
        METHODS[name] = Method(name, choose, paper, models, nested)
        return choose

    return register


def by_score(name: str, paper: str) -> Callable[[S], S]:
    """Return a decorator that registers a function ``score(model, k, key, info, *, option=default)``.

    The function returns an array with a score for each node. `select` takes the k highest, so the others may be too
    low; `rank` asks for all. Everything else is as for `method`.
    """

    def register(score: S) -> S:
        choose = update_wrapper(partial(_highest, score), score)  # with the options and the docstring of `score`
        METHODS[name] = Method(name, choose, paper, score=score)
        return score

    return register


def _highest(score: Score, model: Model, k: int, key: Any, info: Info, /, **options: Any) -> list[int]:
    """Choose the `k` nodes that `score` puts highest."""
    return ranking.top(score(model, k, key, info, **options), k)


def lookup(name: object) -> Method:
    """Return the method of this `name`, in upper or lower case."""
    if isinstance(name, str):
        name = name.lower()
    return METHODS[one_of("method", name, sorted(METHODS))]


def methods() -> pd.DataFrame:
    """List the seeding methods.

    Returns
    -------
    pandas.DataFrame
        One row for each method, by name: the library's `models` that it suits, its `paper`, whether it is
        `nested`, and its `options` with their defaults. A nested method orders its seeds so that the first j
        serve for j seeds, and `compare` scores the prefixes of one run. The others are run again for each k.

    Examples
    --------
    >>> import ripplebook as rb
    >>> simpath = rb.methods().loc["simpath"]
    >>> simpath["models"], simpath["options"]
    (('LT',), {'eta': 0.001, 'lookahead': 4})
    """
    names = sorted(METHODS)
    listed = [METHODS[name] for name in names]
    rows = [(each.kinds, each.paper, each.nested, each.options) for each in listed]
    return pd.DataFrame(rows, pd.Index(names, name="name"), ["models", "paper", "nested", "options"])
