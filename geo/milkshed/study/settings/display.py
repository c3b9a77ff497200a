"""The units in which results are shown."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

from milkshed.study.settings.values import Section

Milk = Literal["tonnes", "kg", "litres", "pounds"]
Period = Literal["day", "year"]

_SPELLINGS = {
    "tonnes": ("t", "tonne"),
    "kg": ("kilograms", "kilos"),
    "litres": ("l", "litre", "liter", "liters"),
    "pounds": ("lb", "lbs", "pound"),
    "day": ("daily", "days"),
    "year": ("yearly", "years", "annual"),
}


def _usual_spelling(value: object) -> object:
    word = value.strip().casefold() if isinstance(value, str) else None
    return next((usual for usual, others in _SPELLINGS.items() if word in (usual, *others)), value)


class Display(Section):
    """The units of pages, the workbook and the workbench. Settings, JSON, CSV and GIS files keep theirs."""

    milk: Annotated[Milk, BeforeValidator(_usual_spelling)] = "tonnes"
    """What milk is counted in. A litre weighs `kg_per_litre` of [read.farms]."""
    period: Annotated[Period, BeforeValidator(_usual_spelling)] = "day"
    """Show milk and costs for a day or a year. A year is `working_days` of [economics], or 365 days where
    there are seasons or supply is read by the year."""
