"""One method with its options, from what the user wrote to a timed run.

`select` and `compare` take the same steps: `resolve` the method once, check that it suits the model,
`Entrant.warm_up`, and `Entrant.run`.
"""

from __future__ import annotations

import math
import time
from collections.abc import Mapping
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from .._checks import one_of
from .._engine.peak_memory import PeakMemory
from .._engine.streams import key_for
from .._engine.threads import TimedOut, check_stop, supervise
from ..diffusion import Model
from ..diffusion.ceiling import Certificate
from ..errors import InputError
from . import registry, user_methods
from .registry import CERTIFICATE, NOTE, OFFSET, UNORDERED, Info, Method

_WARM_UP_SEEDS = 4  # enough rounds to reach every kernel of a method
_warmed_up: set[tuple[str, type, str]] = set()  # the method's name, the class of the model's net, and the options


@dataclass(frozen=True)
class Run:
    """What a method chose. A run that was cut short has fewer seeds than were asked for."""

    positions: list[int]  #: the seeds, in the order of choice
    times: list[float]  #: the seconds from the start until each seed was chosen
    info: Info
    note: str = ""
    is_ordered: bool = True
    certificate: Certificate | None = None
    peak_bytes: float = math.nan  #: how far memory rose, if it was watched


@dataclass(frozen=True)
class Entrant:
    """A method with the options to run it with. It can be pickled, and so sent to a worker."""

    method: Method
    options: Mapping[str, Any]
    function: user_methods.UserFunction | None = None  #: the user's own, which `method` wraps

    @property
    def given(self) -> tuple[Any, Mapping[str, Any]]:
        """The arguments for which `resolve` returns this entrant."""
        return self.method.name if self.function is None else self.function, self.options

    def warm_up(self, model: Model) -> None:
        """Do what must not count as the method's time: compile its kernels, and lay out the arrays of `model`.

        A run on a tiny model of the same class does the compiling. It also refuses bad values of the options
        before any long work. A user's function is spared that run, since it may work only on their own graph.
        """
        model._prepare()
        case = (self.method.name, type(model._forward), repr(self.options))
        if not self.method.from_user and case not in _warmed_up:
            tiny = model._miniature()

            def work() -> list[int]:
                seeds = self.method.choose(tiny, _WARM_UP_SEEDS, np.uint64(0), {}, **self.options)
                return list(islice(seeds, _WARM_UP_SEEDS))

            supervise(work, threads=1)
            _warmed_up.add(case)

    def run(
        self,
        model: Model,
        k: int,
        rng: int,
        threads: int | None,
        budget: float | None = None,
        watch_memory: bool = False,
    ) -> Run:
        """Choose `k` seeds on so many `threads`, or as many seeds as there is time for in `budget` seconds."""
        chosen: list[tuple[int, float]] = []
        info: Info = {}
        peak = PeakMemory()

        def work() -> None:
            with peak if watch_memory else nullcontext():
                start = time.perf_counter()
                seeds = self.method.choose(model, k, key_for(rng, "select"), info, **self.options)
                for position in islice(seeds, k):
                    check_stop()  # a kernel that was stopped early leaves a wrong seed
                    seconds = time.perf_counter() - start + info.get(OFFSET, 0)
                    chosen.append((int(position), seconds))

        with suppress(TimedOut):
            if self.method.from_user and budget is None:
                work()  # on the caller's thread, where Ctrl-C and a debugger reach a user's function
            else:
                supervise(work, threads, budget, self.method.from_user)

        # Work that timed out may take a moment to end, so read from copies.
        in_time = chosen.copy()
        counts = info.copy()
        counts.pop(OFFSET, None)
        note = counts.pop(NOTE, "")
        is_ordered = not counts.pop(UNORDERED, False)
        certificate = counts.pop(CERTIFICATE, None)
        positions = [position for position, _ in in_time]
        return Run(positions, [seconds for _, seconds in in_time], counts, note, is_ordered, certificate, peak.bytes)


def resolve(method: str | user_methods.UserFunction, options: Mapping[str, Any]) -> Entrant:
    """Return the entrant for `method`: a registered name, a user's function, or ``"file.py:function"``."""
    if user_methods.is_address(method):
        method = user_methods.FromFile(str(method))
    if callable(method):
        return Entrant(user_methods.as_method(method), options, method)

    if user_methods.is_file_of_seeds(method):
        raise InputError(f"method {str(method)!r} is a path; for saved seeds, pass ripplebook.studies.read_seeds(path)")
    registered = registry.lookup(method)
    for option in options:
        one_of(f"{registered.name} option", option, registered.options)
    return Entrant(registered, options)
