"""Files in and out. `unpack` gives their text, `sniff` decides what it is, and a parser builds the result."""

from .actions import read_actions
from .calls import read_calls
from .graphs import read_graph
from .memberships import read_communities
from .profiles import read_profiles, read_skills
from .saving import save
from .tweets import read_tweets

__all__ = [
    "read_actions",
    "read_calls",
    "read_communities",
    "read_graph",
    "read_profiles",
    "read_skills",
    "read_tweets",
    "save",
]
