"""A user's own method: a function that returns seeds or scores, or the address ``file.py:function`` of one."""

from __future__ import annotations

import ast
import hashlib
import inspect
import os
import re
import runpy
import sys
import traceback
from collections.abc import Callable, Iterable, Mapping, Set, Sized
from contextlib import suppress
from functools import cached_property, partial
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .. import _paths
from .._checks import one_of
from ..diffusion import Model
from ..errors import InputError
from ..graph import Graph, labels
from . import ranking
from .registry import NOTE, UNORDERED, Info, Method

UserFunction = Callable[..., Any]

#: Seconds that a method from a file may take in a comparison, unless a budget is given.
BUDGET = 60.0
#: The key of `Info` for the number of nodes that a function scored, if it returned scores.
SCORES = "nodes scored"
_NAMES_FOR_A_GRAPH = ("graph", "g", "network")


class Scores(NamedTuple):
    """What a function returned in place of seeds."""

    by_label: Any  #: a dict or a Series


def is_address(method: Any) -> bool:
    """Return whether `method` is text that names a Python file."""
    return isinstance(method, str) and bool(re.search(r"\.py(:|$)", method))


def is_file_of_seeds(method: Any) -> bool:
    """Return whether `method` is the path of any other file. No name of a method has a dot or a slash."""
    if isinstance(method, str):
        return not is_address(method) and bool(re.search(r"[/\\]|\.[a-zA-Z]", method))
    return isinstance(method, os.PathLike)


def _own_sources(script: Path) -> dict[Path, bytes]:
    """Return the source of a `script`, and of the modules and packages beside it that it imports, directly or not."""
    sources: dict[Path, bytes] = {}
    waiting = [script]
    while waiting:
        file = waiting.pop()
        if file not in sources:
            sources[file] = file.read_bytes()
            for name in _imported(sources[file]):
                waiting += script.parent.glob(f"{name}.py")
                waiting += script.parent.glob(f"{name}/**/[!.]*.py")
    return sources


def _imported(source: bytes) -> set[str]:
    """Return the top-level modules that `source` imports anywhere. A fault in it is left to show when it runs."""
    names = []
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                names += [each.name for each in node.names]
            elif isinstance(node, ast.ImportFrom) and node.module:
                names.append(node.module)
    return {name.partition(".")[0] for name in names}


class FromFile:
    """The function at an `address` of the form ``file.py:function``.

    The file is run only at the first call, so that a fault in it counts as a failure of the method.
    """

    def __init__(self, address: str) -> None:
        file, _, name = address.rpartition(":")
        if not file.endswith(".py") or not name.isidentifier():
            raise InputError(f"method {address!r} names no function; write it as file.py:function")
        self.__name__ = name
        self._path = Path(file).expanduser().absolute()
        try:
            self._fingerprint = self._digest()
        except OSError as error:
            raise InputError(f"{file} cannot be opened ({error.strerror}); check the path") from None

    def _digest(self) -> str:
        """Return what the task cache knows the function by. Editing its file, or one that it imports, changes that."""
        sources = _own_sources(self._path)
        checksum = hashlib.sha256(b"\0".join(sources[file] for file in sorted(sources)))
        return f"{self.__name__}/{checksum.hexdigest()}"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_function"}  # a worker runs the file

    @cached_property
    def _function(self) -> Any:
        if self._digest() != self._fingerprint:  # its results would be cached as those of the earlier code
            raise InputError(f"{self._path.name} was edited after the work began; start it again")
        folder = str(self._path.parent)
        if folder not in sys.path:
            sys.path.append(folder)  # so that the file can import the modules beside it
        defined = runpy.run_path(str(self._path), run_name=self._path.stem)
        functions = [name for name, value in defined.items() if callable(value) and not name.startswith("__")]
        return defined[one_of(f"function in {self._path.name}", self.__name__, functions)]

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self._function(*arguments, **options)


def as_method(function: UserFunction) -> Method:
    """Wrap a user's `function` so that it is called like the registered methods."""
    choose = partial(_choose, function)  # unlike a nested function, this can be pickled for a worker
    return Method(name_of(function), choose, from_user=True, from_file=isinstance(function, FromFile))


def failure(error: BaseException) -> str:
    """Word an `error` on one line, with the last place on its way that is in the file of the user's function."""
    words = " ".join(f"{type(error).__name__}: {error}".split())
    frames = traceback.extract_tb(error.__traceback__)
    callers = (str(_paths.PACKAGE), str(Path(traceback.__file__).parent / "concurrent"), runpy.__file__, "<frozen")
    outside = [frame for frame in frames if not frame.filename.startswith(callers)]
    if not outside:
        return words
    last = [frame for frame in outside if frame.filename == outside[0].filename][-1]
    return f"{words} ({Path(last.filename).name}, line {last.lineno}, in {last.name})"


def name_of(function: Any) -> str:
    """Return the name of a function, of the one inside a `partial`, or of a callable object's class."""
    inner = getattr(function, "func", function)
    return str(getattr(inner, "__name__", type(function).__name__))


def _accepts(function: UserFunction, count: int, options: Mapping[str, Any]) -> bool:
    """Tell whether `function` can be called with `count` arguments and these `options`."""
    try:
        inspect.signature(function).bind(*range(count), **options)
    except TypeError:
        return False
    except ValueError:  # compiled code may have no signature
        return count == 3
    return True


def _takes_graph(function: UserFunction, options: Mapping[str, Any]) -> bool:
    """Tell a ``function(graph)`` from a ``function(model, k, rng)``. If defaults allow both, its first name decides."""
    if not _accepts(function, 1, options):
        return False
    first = next(iter(inspect.signature(function).parameters))
    return not _accepts(function, 3, options) or first.lower() in _NAMES_FOR_A_GRAPH


def loaded(function: UserFunction) -> UserFunction:
    """Return `function`, or the one in the file that it stands for."""
    return function._function if isinstance(function, FromFile) else function


def require_callable(function: UserFunction, options: Mapping[str, Any]) -> None:
    """Refuse a `function` whose file cannot be run, or which does not take a method's arguments and these `options`."""
    try:
        inner = loaded(function)
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"its file cannot be run: {failure(error)}") from None
    if not _accepts(inner, 3, options) and not _accepts(inner, 1, options):
        more = "".join(f", {name}=..." for name in options)
        raise InputError(f"{name_of(function)} takes neither (model, k, rng{more}) nor (graph{more})")


def _as_scores(result: Any, graph: Graph, k: int) -> Any:
    """Return `result` as scores by label if it is scores, and None if it is meant as `k` seeds."""
    if isinstance(result, Mapping):
        has_numbers = all(isinstance(value, Real) for value in result.values())
        return result if has_numbers and (len(result) != k or k == graph.n_nodes) else None
    if not isinstance(result, pd.Series | np.ndarray | list) or len(result) != graph.n_nodes:
        return None
    values = pd.Series(list(result))
    # Without labels beside them, whole numbers are likelier a faulty list of seeds.
    kinds = "iuf" if isinstance(result, pd.Series) else "f"
    if values.dtype.kind not in kinds or (values.is_unique and _are_labels(values, graph)):
        return None
    return result if isinstance(result, pd.Series) else values.set_axis(graph.labels)


def _are_labels(values: pd.Series, graph: Graph) -> bool:
    """Tell whether each of the `values` is a node of `graph`."""
    return all(labels.find(graph.labels, value) is not None for value in values)


def call(function: UserFunction, model: Model, k: int, rng: np.random.Generator, /, **options: Any) -> Any:
    """Call a user's `function` with what it takes. Return its seeds, or a `Scores` if it scored the nodes."""
    function = loaded(function)
    arguments = (model.graph,) if _takes_graph(function, options) else (model, k, rng)
    result = function(*arguments, **options)
    scores = _as_scores(result, model.graph, k)
    if scores is None:
        return getattr(result, "seeds", result)  # it may hand on what `select` returned
    return Scores(scores)


def _choose(function: UserFunction, model: Model, k: int, key: np.uint64, info: Info, /, **options: Any) -> list[int]:
    """Call a user's `function`, check that it returned `k` distinct labels or scores, and return the positions."""
    name = name_of(function)
    result = call(function, model, k, np.random.default_rng(key), **options)
    if isinstance(result, Scores):
        info[SCORES] = model.graph.n_nodes
        try:
            return ranking.order_of_scores(model.graph, result.by_label)[:k]
        except InputError as error:
            raise InputError(f"{name} returned bad scores: {error}") from None
    if isinstance(result, str) or not isinstance(result, Iterable):
        raise InputError(f"{name} returned {result!r}; return a list of {k} labels")

    seeds = result if isinstance(result, Sized) else list(result)  # a Series stays one, whose index may be meant
    try:
        positions: list[int] = model.graph._positions(seeds).tolist()
    except InputError as error:
        raise InputError(f"{name} returned a bad seed: {error}") from None
    if len(seeds) != k or len(positions) != k:
        raise InputError(
            f"{name} returned {len(seeds)} seeds, {len(positions)} distinct; return k={k}, or a dict of scores"
        )
    if isinstance(result, Set):
        positions.sort()  # a set of strings has another order in each process
        info[UNORDERED] = True
        info[NOTE] = "it returns a set, which has no order, so it is asked anew for each k"
    return positions
