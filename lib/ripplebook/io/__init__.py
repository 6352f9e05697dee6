"""Files in: `unpack` gives their text, `sniff` decides what it is, and a parser builds the graph."""

from .graphs import read_graph

__all__ = ["read_graph"]
