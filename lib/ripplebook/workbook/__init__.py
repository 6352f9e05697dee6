"""What a notebook uses to run an experiment, and what runs notebooks and reports on them.

``__init__.pyi`` lists the public names. Each loads on first use, so that `diff` and the runner need no algorithm.
The modules are private, and come in four groups:

- Inside a notebook: `book`, `claims`, `verdicts`, `grades`, `findings`, `basis`, `stats`, `stopwatch` and `tasks`.
- Running notebooks: `runner`, `notebooks`, `execution`, `provenance`, `report` and `publishing`.
- Testing single claims again: `cells` and `checking`.
- Reading results: `layout`, `format1`, `stored` and `diff`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
