"""A plan's economics, as in the paper's Tables 2 to 4: shifts, capital, unit costs, saving and payback."""

from copy import copy
from dataclasses import dataclass, field, fields, replace

import numpy as np

from milkshed.costs.daily import plant_cost
from milkshed.costs.sites import study_curve
from milkshed.errors import InputError
from milkshed.planning.plan import Plan
from milkshed.study.display_units import Units
from milkshed.study.formatting import Unit
from milkshed.study.settings import Settings

_BARE = {"inputs": {"farms": "farms.csv", "sites": "sites.csv"}, "haul": {"cost_per_t_km": 0}}


@dataclass(frozen=True)
class Accounts:
    """A figure is None where the study lacks what it takes, or where there is no milk to divide by."""

    currency: str
    plants: int
    intake_per_shift: dict[str, float]
    """Tonnes, by site id."""
    mean_intake_per_shift: float | None
    haul_cost: float
    plant_cost: float
    total_cost: float
    haul_per_t: float | None
    total_per_t: float | None
    capital: float | None
    """To build the plants. This and the next three need a cost table with capital and processing."""
    capital_per_t: float | None
    """Per tonne of yearly throughput."""
    processing_per_t: float | None
    running_per_t: float | None
    """Processing and haul."""
    saving_per_t: float | None
    """The baseline less `running_per_t`; or less `total_per_t`, where capital cannot be told apart."""
    payback_years: float | None
    """From the one-off costs and the saving against today, if the study has both; or else from `capital` and
    `saving_per_t`. None also where nothing is saved."""
    uncollected_cost: float | None = None
    """None unless milk may be left at a price. It is part of `total_cost`."""
    saving_against_today: float | None = None
    """Per day."""
    one_off_cost: float | None = None
    _units: Units | None = field(default=None, repr=False, compare=False)

    def lines(self) -> list[tuple[str, float | None, str]]:
        """(label, value, unit) for display, in the study's units. A study's plans have the same labels."""
        units = self._units or Units(Settings.model_validate({**_BARE, "currency": self.currency}))
        return [
            (label, value and value * unit.factor, unit.label) for label, value, unit in self.amounts(units)
        ]

    def amounts(self, units: Units) -> list[tuple[str, float | None, Unit]]:
        """As `lines`, but each value is as it is stored, with the Unit that shows it.

        Args:
            units: The units to show, such as `study.units`.
        """
        saved_on, tonne = "" if self.capital is not None else ", after all plant costs", units.measure
        per_shift = replace(units.load, label=f"{units.load.label}/shift")
        optional = [
            ("Saving against today", self.saving_against_today, units.cost),
            ("One-off costs", self.one_off_cost, units.money),
        ]
        return [
            ("Plants", self.plants, replace(units.plain, places=0)),
            ("Mean intake", self.mean_intake_per_shift, per_shift),
            ("Haul cost", self.haul_cost, units.cost),
            ("Plant cost", self.plant_cost, units.cost),
            *[("Uncollected milk", self.uncollected_cost, units.cost)] * (self.uncollected_cost is not None),
            ("Total cost", self.total_cost, units.cost),
            (f"Total cost per {tonne}", self.total_per_t, units.price),
            ("Capital", self.capital, units.money),
            (f"Capital per yearly {tonne}", self.capital_per_t, units.price),
            (f"Processing per {tonne}", self.processing_per_t, units.price),
            (f"Haul per {tonne}", self.haul_per_t, units.price),
            (f"Processing and haul per {tonne}", self.running_per_t, units.price),
            (f"Saving per {tonne}{saved_on}", self.saving_per_t, units.price),
            *optional * (self.saving_against_today is not None),
            ("Payback", self.payback_years, replace(units.of("years"), places=1)),
        ]

    def to_dict(self) -> dict[str, object]:
        """The figures by name, ready for JSON."""
        return {each.name: copy(getattr(self, each.name)) for each in fields(self) if each.repr}


def plan_accounts(plan: Plan) -> Accounts:
    """Work out the economics of a plan, from the study's [economics] settings and its cost table.

    Args:
        plan: A plan that was found.

    >>> import milkshed
    >>> study = milkshed.copy_example(getfixture("tmp_path"))
    >>> round(milkshed.plan_accounts(milkshed.solve(study)).total_cost, 2)
    1782.33
    """
    if plan.haul_cost is None or plan.plant_cost is None or plan.total_cost is None:
        raise InputError(f"There are no accounts without a plan. {plan.reason}")
    economics, intake = plan.study.settings.economics, plan.plants["intake"]
    tonnes, total_cost = float(intake.sum()), plan.total_cost
    daily_capital, processing = _split_plant_cost(plan) or (None, None)

    def per_tonne(cost: float | None) -> float | None:
        return cost / tonnes if cost is not None and tonnes else None

    running_per_t = per_tonne(None if processing is None else processing + plan.haul_cost)
    new_cost = plan.cost_per_t if processing is None else running_per_t
    baseline, capital_per_t = economics.baseline_cost_per_t, per_tonne(daily_capital)
    saving = None if baseline is None or new_cost is None else baseline - new_cost
    payback = capital_per_t / saving if capital_per_t is not None and saving and saving > 0 else None
    change, priced = plan.change, plan.study.settings.plan.uncollected_cost_per_t is not None
    if plan.is_today or (change and change.one_off_cost is not None):
        payback = change.payback_years if change else None
    return Accounts(
        currency=plan.study.settings.currency,
        plants=len(intake),
        intake_per_shift=dict(zip(plan.sites, (intake / economics.shifts_per_day).tolist(), strict=True)),
        mean_intake_per_shift=tonnes / len(intake) / economics.shifts_per_day if len(intake) else None,
        haul_cost=plan.haul_cost,
        plant_cost=plan.plant_cost,
        total_cost=total_cost,
        haul_per_t=per_tonne(plan.haul_cost),
        total_per_t=plan.cost_per_t,
        capital=None if daily_capital is None else daily_capital * plan.study.units.days_per_year,
        capital_per_t=capital_per_t,
        processing_per_t=per_tonne(processing),
        running_per_t=running_per_t,
        saving_per_t=saving,
        payback_years=payback,
        uncollected_cost=plan.uncollected_cost if priced else None,
        saving_against_today=0.0 if plan.is_today else change.saving if change else None,
        one_off_cost=change.one_off_cost if change else None,
        _units=plan.study.units,
    )


def _split_plant_cost(plan: Plan) -> tuple[float, float] | None:
    """Capital for each working day, and processing per day.

    The table gives their proportions at each plant's size, and the plan gives their sum, so the
    accounts add up also where a site has costs of its own.
    """
    curve, charge = study_curve(plan.study), plan.study.settings.economics.capital_charge
    if curve is None or curve.capital is None or curve.processing is None:
        return None
    intake = plan.plants["intake"].to_numpy()
    capital, processing = (
        np.maximum(plant_cost(part.fixed_cost, part.unit_cost, intake), 0)
        for part in (curve.capital, curve.processing)
    )
    tabled, planned = charge * capital + processing, plan.plants["plant_cost"].to_numpy()
    scale = planned / np.where(tabled > 0, tabled, np.inf)
    return float((capital * scale).sum()), float(np.where(tabled > 0, processing * scale, planned).sum())
