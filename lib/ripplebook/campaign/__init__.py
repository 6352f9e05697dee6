"""Planning a campaign. `ripplebook.plan` says whom to contact, and a `Report` answers the questions that come next.

``__init__.pyi`` lists the public names. Each loads on first use, so that a plan needs neither pictures nor pages.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
