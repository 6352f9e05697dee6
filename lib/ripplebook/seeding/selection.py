"""`select`: choose seeds by one method, and time it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from .._checks import whole
from .._engine.streams import Rng, seed_of
from ..diffusion.ceiling import Certificate
from ..diffusion.models import Model, require_model
from ..errors import InputError
from .entrant import resolve
from .registry import Info
from .user_methods import UserFunction

#: The method that `select` uses if none is named.
DEFAULT = "imm"


@dataclass(frozen=True)
class Selection:
    """What `select` returns. It can stand for its seeds, as in ``spread(model, select(model, 5))``.

    Attributes
    ----------
    seeds : list
        Labels, in the order of choice.
    seconds : float
        The time that choosing took, without compiling.
    info : dict
        The method's work counts.
    note : str
        What to know when reading the result; usually empty.
    certificate : Certificate or None
        What the method "certified" proved of these seeds, as `certify` gives it.
    """

    seeds: list[Any]
    seconds: float
    info: Info
    note: str = field(default="", repr=False)
    certificate: Certificate | None = field(default=None, repr=False)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.seeds)


def select(
    model: Model,
    k: int,
    method: str | UserFunction = DEFAULT,
    rng: Rng = 0,
    *,
    threads: int | None = None,
    **options: Any,
) -> Selection:
    """Choose k seeds from which influence should spread far.

    Parameters
    ----------
    model : Model
        Such as `IC` or `LT`.
    k : int
        The number of seeds, at most that of the nodes.
    method : str or function
        A name from `methods`, or your own ``function(model, k, rng)`` that returns k labels, or
        such a function named as ``"file.py:function"``. Its `rng` is a ``numpy.random.Generator``. It may
        instead return a score for each node, as a dict or Series by label, and the k highest are taken; it
        may then also be a ``function(graph)``. For seeds from a file, see `studies.read_seeds`.
    rng : int, numpy.random.Generator or None
        The same number gives the same seeds.
    threads : int, optional
        All cores by default. The seeds do not depend on it.
    **options
        The method's own; `methods` lists them.

    Returns
    -------
    Selection
        The `seeds` in the order of choice, with ties going to the lowest label; the `seconds` that it took,
        without compiling; and the method's work counts in `info`.

    Examples
    --------
    >>> import ripplebook as rb
    >>> rb.select(rb.IC(rb.datasets.load("karate"), "wc"), 2, "mati").seeds
    [33, 0]
    """
    require_model(model)
    k = checked_k(model, k)
    rng = seed_of(rng)

    entrant = resolve(method, options)
    entrant.method.check_model(model)
    entrant.warm_up(model)
    run = entrant.run(model, k, rng, threads)

    seeds = model.graph.labels[run.positions].tolist()
    return Selection(seeds, max(run.times, default=0.0), run.info, run.note, run.certificate)


def checked_k(model: Model, k: Any) -> int:
    """Return `k` as an int, if `model` has that many nodes to choose from."""
    n = model.graph.n_nodes
    if whole("k", k) > n:
        raise InputError(f"k={k}, but the graph has {n} nodes; choose k <= {n}")
    return int(k)
