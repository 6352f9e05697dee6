"""A whole evaluation in one call: graphs × models × methods × k × repeats, with statistics and tables to print.

`design` checks what the user gave, and `running` makes a task of each run. `result` sums up the runs, with the tests
of `significance` and the words of `explaining`, and `report` writes the folder. `spec` reads a study from a TOML file.
`saved_seeds` makes a method of seeds that were computed elsewhere, which `seed_files` reads.
"""

from .result import Study
from .running import study
from .saved_seeds import read_seeds

__all__ = ["Study", "read_seeds", "study"]
