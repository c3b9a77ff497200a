"""The units that a study chooses under [display], for each kind of amount."""

from dataclasses import dataclass

from milkshed.study.formatting import Unit
from milkshed.study.reading.supply import DAYS_IN_YEAR, KG_IN_POUND
from milkshed.study.settings import Settings
from milkshed.study.settings.display import Display

_STORED = {
    "milk": ("t/day",),
    "cost": ("money/day", "per day"),
    "price": ("money/t", "per t"),
    "tariff": ("money/t·km", "per t·km"),
    "haulage": ("t·km/day",),
    "load": ("t",),
    "money": ("money",),
    "capacity_cost": ("money/(t/day)",),
    "km": ("km",),
    "minutes": ("minutes",),
}
# By the end of a setting's or a column's name. The first that fits counts.
_ENDINGS = {
    "tariff": ("_per_t_km",),
    "price": ("_per_t", "unit_cost", "marginal_cost", "capacity_price"),
    "money": ("build_cost", "extend_cost", "close_cost", "one_off_cost", "_per_round"),
    "capacity_cost": ("capacity_cost",),
    "cost": ("cost",),
    "milk": ("capacity", "supply", "intake", "tonnes"),
    "load": ("capacity_t",),
    "haulage": ("tonne_km",),
    "km": ("km",),
    "minutes": ("minutes",),
}


@dataclass(frozen=True)
class Units:
    """How a study shows amounts. They are stored in tonnes and by the day, whatever it chooses."""

    settings: Settings
    display: Display | None = None
    """In place of the study's own choice."""

    @property
    def days_per_year(self) -> float:
        """The days that a yearly figure covers."""
        settings = self.settings
        by_calendar = settings.seasons or settings.read.farms.supply_unit.endswith("year")
        return DAYS_IN_YEAR if by_calendar else settings.economics.working_days

    @property
    def period(self) -> str:
        """Either "day" or "year"."""
        return self._choice.period

    @property
    def measure(self) -> str:
        """One unit of milk, as in "a litre"."""
        return self._choice.milk.removesuffix("s")

    @property
    def daily(self) -> "Units":
        return self._with(period="day")

    @property
    def yearly(self) -> "Units":
        return self._with(period="year")

    @property
    def in_litres(self) -> "Units":
        return self._with(milk="litres")

    @property
    def milk(self) -> Unit:
        """Supply, intake and capacity, stored in t/day."""
        return self._unit(f"{self.load.label}/{self.period}", self.load.factor * self._days, 1)

    @property
    def load(self) -> Unit:
        """Milk in a tanker, stored in tonnes."""
        label, kilograms = {
            "tonnes": ("t", 1000),
            "kg": ("kg", 1),
            "litres": ("l", self.settings.read.farms.kg_per_litre),
            "pounds": ("lb", KG_IN_POUND),
        }[self._choice.milk]
        return self._unit(label, 1000 / kilograms, 1)

    @property
    def cost(self) -> Unit:
        """Running costs, stored per day."""
        return self._unit(self._money_per(self.period), self._days, 2)

    @property
    def price(self) -> Unit:
        """Costs stored per tonne."""
        return self._unit(self._money_per(self.load.label), 1 / self.load.factor, 2)

    @property
    def tariff(self) -> Unit:
        """Costs stored per tonne-km."""
        return self._unit(self._money_per(f"{self.load.label}·km"), 1 / self.load.factor, 3)

    @property
    def haulage(self) -> Unit:
        """Milk times distance, stored in tonne-km a day."""
        return self._unit(f"{self.load.label}·km/{self.period}", self.milk.factor, 0)

    @property
    def capacity_cost(self) -> Unit:
        """One-off costs stored per t/day of capacity."""
        return self._unit(f"{self.money.label} per {self.milk.label}".strip(), 1 / self.milk.factor, 2)

    @property
    def money(self) -> Unit:
        """Sums that do not recur."""
        return self._unit(self.settings.currency, 1, 2)

    @property
    def km(self) -> Unit:
        return self._unit("km", 1, 1)

    @property
    def minutes(self) -> Unit:
        return self._unit("minutes", 1, 0)

    @property
    def plain(self) -> Unit:
        return self._unit("", 1, 2)

    def of(self, stored: str) -> Unit:
        """The unit in which to show an amount.

        Args:
            stored: Its stored unit, such as "t/day", "money/day" or "money/t". Others are not converted.
        """
        kind = next((kind for kind, labels in _STORED.items() if stored in labels), None)
        return getattr(self, kind) if kind else self._unit(stored, 1, 2)

    def of_setting(self, key: str) -> Unit:
        """The unit in which to show a setting or a column. One that is not converted may have no label.

        Args:
            key: A dotted key, such as "plant.fixed_cost", or the name of a column.
        """
        if key.endswith(("cost_per_km", "cost_per_hour")):
            return self._unit(self._money_per(key.rpartition("_")[2]), 1, 2)
        if key.endswith("t_per_minute"):
            return self._unit(f"{self.load.label}/minute", self.load.factor, 2)
        kind = next((kind for kind, ends in _ENDINGS.items() if key.endswith(ends)), None)
        return getattr(self, kind) if kind else self.plain

    @property
    def _choice(self) -> Display:
        return self.display or self.settings.display

    @property
    def _days(self) -> float:
        return self.days_per_year if self.period == "year" else 1

    def _with(self, **choice: str) -> "Units":
        return Units(self.settings, self._choice.model_copy(update=choice))

    def _money_per(self, per: str) -> str:
        return f"{self.money.label}/{per}" if self.money.label else f"per {per}"

    def _unit(self, label: str, factor: float, places: int) -> Unit:
        return Unit(label, factor, places, grouped=(self._choice.milk, self.period) != ("tonnes", "day"))
