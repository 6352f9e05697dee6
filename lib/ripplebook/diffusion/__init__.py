"""The IC and LT models, and what a seed set reaches under them."""

from .ceiling import certify
from .exact import exact_spread
from .learning import learn_probabilities
from .models import IC, LT, Model
from .probabilities import call_probabilities
from .simulation import cascade, spread

__all__ = [
    "IC",
    "LT",
    "Model",
    "call_probabilities",
    "cascade",
    "certify",
    "exact_spread",
    "learn_probabilities",
    "spread",
]
