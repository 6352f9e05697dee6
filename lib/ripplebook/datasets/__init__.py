"""Data to experiment on: real networks by name, and generated ones with the answer planted in them.

`catalogue` lists the real networks, and `load` returns one.
"""

from .collaborations import collaboration_graph, collaboration_profiles
from .loading import actions, catalogue, load, people, records, seeds, truth
from .synthetic.calls import synthetic_calls
from .synthetic.lfr import lfr, power_law_sizes
from .synthetic.posts import synthetic_tweets

__all__ = [
    "actions",
    "catalogue",
    "collaboration_graph",
    "collaboration_profiles",
    "lfr",
    "load",
    "people",
    "power_law_sizes",
    "records",
    "seeds",
    "synthetic_calls",
    "synthetic_tweets",
    "truth",
]
