"""Finding communities, scoring them, and naming their key players."""

from .centrality import key_players
from .detection import detect
from .quality import codelength, modularity
from .scores import score

__all__ = ["codelength", "detect", "key_players", "modularity", "score"]
