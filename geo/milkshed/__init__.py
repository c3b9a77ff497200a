"""Milkshed: how many plants to build, where and how large.

The names in `__all__`, listed in __init__.pyi, are the public interface; the modules behind them are not.
Each is imported when it is first used, so that commands start fast.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
