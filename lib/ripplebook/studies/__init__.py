"""A whole evaluation in one call: graphs × models × methods × k × repeats, with statistics and tables to print.

`design` checks what the user gave, and `running` makes a task of each run. `result` sums up the runs, with the tests
of `significance`, and `report` writes the folder. `spec` reads a study from a TOML file, and `saved_seeds` reads seeds
that were computed elsewhere.
"""

from .result import Study
from .running import study
from .saved_seeds import read_seeds

__all__ = ["Study", "read_seeds", "study"]
