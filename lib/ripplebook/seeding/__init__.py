"""Choosing seeds: `select` runs one method, and `compare` scores several. `rank` orders all nodes by a method's scores.

A call goes one way down. `selection` and `comparison` check what the user gave, and make an `entrant` of each
method with its options. The entrant runs a function from the `registry`, which the files in ``methods/`` fill.

The other names here are single steps of the papers' methods, for those who want to look inside one.
"""

from . import methods  # noqa: F401  (importing a method registers it)
from .comparison import compare, random_mean
from .methods.c2im import c2im_communities, c2im_stages
from .methods.c2im_spread import c2im_activation
from .methods.cga import cga_select, programme_step
from .methods.cga_communities import cga_detect
from .methods.mati_tables import PathTables
from .methods.saturation import first_saturated_round
from .node_scores import judge_rankings, node_spreads, rank
from .selection import DEFAULT, select

__all__ = [
    "DEFAULT",
    "PathTables",
    "c2im_activation",
    "c2im_communities",
    "c2im_stages",
    "cga_detect",
    "cga_select",
    "compare",
    "first_saturated_round",
    "judge_rankings",
    "node_spreads",
    "programme_step",
    "random_mean",
    "rank",
    "select",
]
