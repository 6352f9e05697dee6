"""Files in and out.

A table is read in four steps. `opening` unpacks the file. `table_files` turns text, a workbook or Parquet into a
`Table` of strings. `header` finds the header and what each column holds. A reader in `graphs`, `records` or `posts`
then builds the result. `export` writes files.
"""

from .export.saving import save
from .graphs.reading import read_graph
from .posts.reading import read_tweets
from .records.actions import read_actions
from .records.calls import read_calls
from .records.memberships import read_communities
from .records.people import read_people
from .records.profiles import read_profiles, read_skills

__all__ = [
    "read_actions",
    "read_calls",
    "read_communities",
    "read_graph",
    "read_people",
    "read_profiles",
    "read_skills",
    "read_tweets",
    "save",
]
