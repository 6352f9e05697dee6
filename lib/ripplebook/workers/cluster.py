"""Workers of a Dask cluster. The scheduler holds the graphs and probabilities, and a worker fetches each once."""

from __future__ import annotations

import asyncio
import pickle
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any, TypeVar

from ..errors import InputError
from . import transport

T = TypeVar("T")
_PATIENCE = 5  # seconds
_NO_RIPPLEBOOK = "a worker is refused, since it has no ripplebook; install it there, and restart it"


def _fetch(name: str) -> bytes | None:
    """Return the pickled graph or array `name` from the scheduler, in a worker."""
    import distributed

    return distributed.get_client().get_metadata(["ripplebook", name], None)


def _versions_of_workers(client: Any) -> list[dict[str, str]]:
    """Return the `transport.versions` of each worker of a Dask `client`; empty for one without ripplebook."""

    def versions() -> dict[str, str]:  # a local function travels whole, so a worker without ripplebook can answer
        try:
            from ripplebook.workers import transport
        except ImportError:
            return {}
        return transport.versions()

    return list(client.run(versions, on_error="ignore").values())


class Cluster:
    """The workers of a Dask `client`, reached through a user's `executor` of it if there is one.

    A cluster with other code is refused at once. Each call checks again, since workers may join later.
    """

    def __init__(self, client: Any, executor: Executor | None = None) -> None:
        self.client = client
        self._executor = executor or client.get_executor(pure=False)
        self._sent: set[str] = set()
        self._answers: dict[Callable[[], Any], list[Any]] = {}
        self._lock = threading.Lock()
        answers = _versions_of_workers(client)
        self.size = len(answers)
        for theirs in answers:
            if not theirs:
                raise InputError(_NO_RIPPLEBOOK)
            transport.require_same(transport.versions(), theirs)

    def submit(self, call: Callable[[], T]) -> Future[T]:
        """Start a `call`, and return its future result."""
        packed, bulk = transport.pack(call)
        with self._lock:
            for name in bulk.keys() - self._sent:
                self.client.set_metadata(["ripplebook", name], pickle.dumps(bulk[name]))
                self._sent.add(name)
            return self._executor.submit(transport.work, packed, _fetch)

    def ask(self, question: Callable[[], T]) -> list[T]:
        """Return the distinct answers of the workers to a `question`. It is put once, as soon as there is a worker."""
        with self._lock:
            while not self._answers.get(question):
                self.client.wait_for_workers(1)
                answers = self.client.run(question, on_error="return").values()
                if any(isinstance(answer, ImportError) for answer in answers):
                    raise InputError(_NO_RIPPLEBOOK)
                # A worker that has just died answers with an OSError.
                by_text = {repr(answer): answer for answer in answers if not isinstance(answer, OSError)}
                self._answers[question] = [by_text[text] for text in sorted(by_text)]
            return self._answers[question]


async def _greet(distributed: Any, address: str) -> None:
    """Raise unless a Dask scheduler answers at `address` in time.

    Dask's own timeout does not cover its handshake, so a client would wait for ever on another program's port.
    """
    security = distributed.Security().get_connection_args("client")
    async with asyncio.timeout(_PATIENCE + 1):
        comm = await distributed.comm.connect(address, timeout=_PATIENCE, **security)
        await comm.close()


def connect(address: str) -> Cluster:
    """Return the cluster whose scheduler is at `address`."""
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs Dask; install it with: pip install 'ripplebook[cluster]'") from None
    try:
        with ThreadPoolExecutor(1) as thread:  # a notebook's own thread already has an event loop
            thread.submit(asyncio.run, _greet(distributed, address)).result()
        client = distributed.Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        reason = " ".join(str(error).split()) or "no reply"
        raise InputError(
            f"no Dask scheduler answers at {address!r} ({reason}); "
            "give the address that 'dask scheduler' prints, such as tcp://HOST:8786"
        ) from None
    try:
        return Cluster(client)
    except BaseException:
        client.close()
        raise
