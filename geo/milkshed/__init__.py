"""Milkshed: how many plants to build, where and how large.

The names in `__all__` are the public interface; the modules behind them are not.
"""
