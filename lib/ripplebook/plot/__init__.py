"""Figures. None touches pyplot or matplotlib's global settings."""

from .curves import spread

__all__ = ["spread"]
