"""Amounts of milk as they stand in a reason or a warning."""

from milkshed.study.study import Study


def milk(study: Study, tonnes: float) -> str:
    """A rate in the study's units. In t/day it keeps the figures that tell a small shortage from none."""
    unit = study.units.milk
    return f"{tonnes:.7g} t/day" if unit.factor == 1 and unit.label == "t/day" else unit.text(tonnes)


def about(study: Study, tonnes: float) -> str:
    """The same to four figures, where nothing turns on the rest."""
    return milk(study, float(f"{tonnes:.4g}") if study.units.milk.factor == 1 else tonnes)
