"""Diffusion models, and what a seed set reaches under them.

Every model here is a *live-edge* model. A *world* fixes which arcs are live, a *cascade* is what the seeds reach over
those arcs, and the *spread* is the mean size of a cascade.
"""

from .ceiling import certify
from .exact import cascade_distribution, exact_spread
from .fixed_worlds import Worlds
from .ic import IC
from .learning import learn_probabilities
from .lt import LT
from .models import Model
from .probabilities import call_probabilities
from .rrsets import reverse_reachable_sets
from .rules import arc_draw, node_draw
from .simulation import cascade, cascade_sizes, live_arcs, spread
from .sir import SIR, epidemic_threshold

__all__ = [
    "IC",
    "LT",
    "SIR",
    "Model",
    "Worlds",
    "arc_draw",
    "call_probabilities",
    "cascade",
    "cascade_distribution",
    "cascade_sizes",
    "certify",
    "epidemic_threshold",
    "exact_spread",
    "learn_probabilities",
    "live_arcs",
    "node_draw",
    "reverse_reachable_sets",
    "spread",
]
