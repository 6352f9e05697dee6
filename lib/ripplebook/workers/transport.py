"""How a call travels to a worker.

Graphs and a model's arrays, such as its probabilities, are large, and many calls use the same ones. So a packed call
only names this *bulk*. A worker fetches a piece of it when it first needs it, and keeps it for the next call.
"""

from __future__ import annotations

import io
import pickle
import platform
import threading
from collections import OrderedDict
from collections.abc import Callable, Mapping
from concurrent.futures import Executor, Future
from functools import cache
from importlib import metadata
from typing import Any, NamedTuple, Protocol, TypeVar

import cloudpickle
import numpy as np

from .._engine import code_version, memory
from .._engine.threads import supervise
from ..errors import InputError
from ..graph import Graph

T = TypeVar("T")
#: Returns a pickled graph or array by its name, or None if it does not have it.
Fetch = Callable[[str], bytes | None]

_BYTES_PER_ARC = 24

_kept: OrderedDict[str, Any] = OrderedDict()  # the bulk in a worker; the least recently used comes first
_lock = threading.Lock()


class Workers(Protocol):
    """Anything that makes calls elsewhere."""

    def submit(self, call: Callable[[], T]) -> Future[T]:
        """Start a `call`, and return its future result."""


class PackedCall(NamedTuple):
    """A pickled call that only names its bulk, and the `versions` of the code that it was made for."""

    versions: dict[str, str]
    call: bytes


class MissingBulk(Exception):
    """The worker lacks a graph, or an array of a model on it. The argument is its name."""


@cache
def versions() -> dict[str, str]:
    """Return all that must be the same on a worker for it to give the same numbers."""
    major, minor, _patch = platform.python_version_tuple()
    own = {"ripplebook's source": code_version.LOADED[:12], "Python": f"{major}.{minor}"}
    return own | {name: metadata.version(name) for name in code_version.PACKAGES}


def require_same(ours: Mapping[str, str], theirs: Mapping[str, str]) -> None:
    """Refuse a worker if `theirs`, its `versions`, are not `ours`."""
    differing = [name for name in ours if theirs.get(name) != ours[name]]
    if differing:
        differences = "; ".join(f"{name} is {theirs.get(name)}, not {ours[name]}" for name in differing)
        raise InputError(
            f"a worker is refused, since its code differs ({differences}); "
            "install this version of ripplebook there from the same lock, and restart the worker"
        )


def pack(call: Callable[[], Any]) -> tuple[PackedCall, dict[str, Any]]:
    """Return the packed `call`, and its bulk by the names that it knows it by."""
    from ..diffusion import Model  # the runner starts workers too, and must not wait for numba

    bulk: dict[str, Any] = {}
    array_names: dict[int, str] = {}  # by the array's id

    class Packer(cloudpickle.Pickler):
        def persistent_id(self, value: Any) -> str | None:
            if isinstance(value, Model):  # pickle comes to the model's arrays next
                for field, array in {"probabilities": value.probabilities, **value._constants}.items():
                    if isinstance(array, np.ndarray):
                        array_names[id(array)] = f"{value._fingerprint} {field}"
            name = array_names.get(id(value))
            if isinstance(value, Graph):
                name = f"{value._fingerprint} {value!r}"  # graphs of equal content may differ in their titles
            if name:
                bulk[name] = value
            return name

    buffer = io.BytesIO()
    try:
        Packer(buffer).dump(call)
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(f"a function cannot be sent to a worker ({error}); let it use plain data only") from None
    return PackedCall(versions(), buffer.getvalue()), bulk


def _size(piece: Any) -> int:
    """Return the bytes that a graph or an array takes."""
    return _BYTES_PER_ARC * piece.n_arcs if isinstance(piece, Graph) else piece.nbytes


def _forget_old_bulk() -> None:
    """Drop what was used longest ago, until the rest fits in a quarter of the memory budget."""
    while sum(map(_size, _kept.values())) > memory.budget() / 4:
        _kept.popitem(last=False)


def _piece(name: str, fetch: Fetch) -> Any:
    """Return the graph or array `name` in a worker, which may have to `fetch` it."""
    with _lock:
        if name not in _kept:
            pickled = fetch(name)
            if pickled is None:
                raise MissingBulk(name)
            _forget_old_bulk()
            _kept[name] = pickle.loads(pickled)
        _kept.move_to_end(name)
        return _kept[name]


def work(packed: PackedCall, fetch: Fetch, threads: int = 1) -> Any:
    """Make a `packed` call in a worker, on so many `threads`. `fetch` gives the bulk that it does not have yet."""
    require_same(packed.versions, versions())

    class Unpacker(pickle.Unpickler):
        def persistent_load(self, name: str) -> Any:
            return _piece(name, fetch)

    call = Unpacker(io.BytesIO(packed.call)).load()
    return supervise(call, threads)


class AnyExecutor:
    """The workers of an `executor` that we know nothing of. They cannot be told apart, so each call has its bulk."""

    def __init__(self, executor: Executor) -> None:
        self.executor = executor

    def submit(self, call: Callable[[], T]) -> Future[T]:
        """Start a `call`, and return its future result."""
        packed, bulk = pack(call)
        pickled = {name: pickle.dumps(piece) for name, piece in bulk.items()}
        return self.executor.submit(work, packed, pickled.get)
