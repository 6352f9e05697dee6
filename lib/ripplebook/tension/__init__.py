"""Low-tension communities (Galbrun, Golshan, Gionis and Terzi 2017): connected groups whose members agree."""

from .conformation import measure
from .searching import search
from .teams import team

__all__ = ["measure", "search", "team"]
