"""Re-run papers on influence in social networks, or try their methods on your own graph.

The names in ``__all__`` are the public surface. They load on first use, so that the command line
starts without importing numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InputError

if TYPE_CHECKING:
    from . import communities, datasets, plot, social, tension
    from .diffusion import IC, LT, call_probabilities, cascade, certify, exact_spread, learn_probabilities, spread
    from .graph import Graph
    from .io import (
        read_actions,
        read_calls,
        read_communities,
        read_graph,
        read_profiles,
        read_skills,
        read_tweets,
        save,
    )
    from .seeding import compare, methods, select
    from .spheres import typical_cascade, typical_cascades

__version__ = "0.1.0"
__all__ = [
    "IC",
    "LT",
    "Graph",
    "InputError",
    "call_probabilities",
    "cascade",
    "certify",
    "communities",
    "compare",
    "datasets",
    "exact_spread",
    "learn_probabilities",
    "methods",
    "plot",
    "read_actions",
    "read_calls",
    "read_communities",
    "read_graph",
    "read_profiles",
    "read_skills",
    "read_tweets",
    "save",
    "select",
    "social",
    "spread",
    "tension",
    "typical_cascade",
    "typical_cascades",
]

_MODULES = ("communities", "datasets", "plot", "social", "tension")
_HOMES = {
    "graph": ("Graph",),
    "io": (
        "read_actions",
        "read_calls",
        "read_communities",
        "read_graph",
        "read_profiles",
        "read_skills",
        "read_tweets",
        "save",
    ),
    "spheres": ("typical_cascade", "typical_cascades"),
    "diffusion": (
        "IC",
        "LT",
        "call_probabilities",
        "cascade",
        "certify",
        "exact_spread",
        "learn_probabilities",
        "spread",
    ),
    "seeding": ("compare", "methods", "select"),
}


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f".{name}", __name__)
    for home, names in _HOMES.items():
        if name in names:
            return globals().setdefault(name, getattr(import_module(f".{home}", __name__), name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
