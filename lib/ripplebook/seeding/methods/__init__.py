"""The seeding methods, one file for each, beside the parts that only that method needs.

Every module here is imported, so one that uses a decorator of `registry` adds a method. Nothing else lists them.
"""

import pkgutil
from importlib import import_module

for _module in pkgutil.iter_modules(__path__):
    import_module(f".{_module.name}", __name__)
