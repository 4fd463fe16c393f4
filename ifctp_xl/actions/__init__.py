"""One function a button, each taking a Book. The ribbon and the command line both call these."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
