"""Figures. None touches pyplot or matplotlib's global settings."""

from .curves import spread
from .groups import communities

__all__ = ["communities", "spread"]
