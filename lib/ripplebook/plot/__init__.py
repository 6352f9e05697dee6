"""Figures. None touches pyplot or matplotlib's global settings.

`spread`, `communities` and `network` draw the commonest results. The modules hold the other figures of the
notebooks, and `style` helps you to draw your own in the same look.

``__init__.pyi`` lists the public names. Each loads on first use, so that a curve does not wait for networkx.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
