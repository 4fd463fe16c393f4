"""Plan shipments when costs, supply and demand are known only as ranges.

`__init__.pyi` lists the public API. Everything else in the package may change. Each name is
imported on first use, since most of a small solve's time goes on imports.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
