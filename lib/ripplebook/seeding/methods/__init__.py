"""The seeding methods, a file for each or for a family, beside the parts that only those need.

Every module here is imported, so one that uses a decorator of `registry` adds a method. Nothing else lists them.
"""

import pkgutil
from importlib import import_module

for _module in pkgutil.iter_modules(__path__):
    import_module(f".{_module.name}", __name__)
