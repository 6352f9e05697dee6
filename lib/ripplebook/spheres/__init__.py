"""Spheres of influence: the one set of nodes that best stands for a source's random cascades."""

from .typical import typical_cascade, typical_cascades

__all__ = ["typical_cascade", "typical_cascades"]
