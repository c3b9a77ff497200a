"""Amounts of milk as they stand in a reason or a warning."""

from milkshed.study.study import Study


def milk(study: Study, tonnes: float) -> str:
    """A rate in the study's units. In t/day it keeps the figures that tell a small shortage from none."""
    unit = study.units.milk
    return f"{tonnes:.7g} t/day" if unit.factor == 1 and unit.label == "t/day" else unit.text(tonnes)
