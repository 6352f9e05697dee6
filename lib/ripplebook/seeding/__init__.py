"""Choosing seeds. A module here that uses `registry.method` adds a method; nothing else lists them."""

import pkgutil
from importlib import import_module

from .comparison import compare
from .registry import methods
from .selection import DEFAULT, select

__all__ = ["DEFAULT", "compare", "methods", "select"]

for _module in pkgutil.iter_modules(__path__):
    import_module(f".{_module.name}", __name__)
