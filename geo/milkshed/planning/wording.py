"""The phrases that reasons, warnings and today's breaches share."""

from collections.abc import Collection

from milkshed.phrases import counted, isolated, listed
from milkshed.study.settings.planning import Season
from milkshed.study.study import Study


def milk(study: Study, tonnes: float) -> str:
    """A rate in the study's units. In t/day it keeps the figures that tell a small shortage from none."""
    unit = study.units.milk
    return f"{tonnes:.7g} t/day" if unit.factor == 1 and unit.label == "t/day" else unit.text(tonnes)


def about(study: Study, tonnes: float) -> str:
    """The same to four figures, where nothing turns on the rest."""
    return milk(study, float(f"{tonnes:.4g}") if study.units.milk.factor == 1 else tonnes)


def during(season: Season | None) -> str:
    return "" if season is None else f" in {isolated(season.name)}"


def named_or_counted(names: Collection[str], noun: str) -> str:
    return listed(names) if len(names) <= 3 else counted(len(names), noun)


def are(count: int) -> str:
    return "is" if count == 1 else "are"
