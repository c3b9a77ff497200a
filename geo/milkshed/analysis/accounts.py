"""A plan's economics, as in the paper's Tables 2 to 4: shifts, capital, unit costs, saving and payback."""

from dataclasses import asdict, dataclass

import numpy as np

from milkshed.costs.curve import fit_cost_curve
from milkshed.costs.daily import plant_cost
from milkshed.errors import InputError
from milkshed.planning.plan import Plan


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
    """None also where nothing is saved."""

    def lines(self) -> list[tuple[str, float | None, str]]:
        """(label, value, unit) for display. Every plan of a study gives the same labels."""
        money, saved_on = self.currency, "" if self.capital is not None else ", after all plant costs"
        per_day, per_tonne = (f"{money}/day", f"{money}/t") if money else ("per day", "per t")
        return [
            ("Plants", self.plants, ""),
            ("Mean intake", self.mean_intake_per_shift, "t/shift"),
            ("Haul cost", self.haul_cost, per_day),
            ("Plant cost", self.plant_cost, per_day),
            ("Total cost", self.total_cost, per_day),
            ("Total cost per tonne", self.total_per_t, per_tonne),
            ("Capital", self.capital, money),
            ("Capital per yearly tonne", self.capital_per_t, per_tonne),
            ("Processing per tonne", self.processing_per_t, per_tonne),
            ("Haul per tonne", self.haul_per_t, per_tonne),
            ("Processing and haul per tonne", self.running_per_t, per_tonne),
            (f"Saving per tonne{saved_on}", self.saving_per_t, per_tonne),
            ("Payback", self.payback_years, "years"),
        ]

    def to_dict(self) -> dict[str, object]:
        """The figures by name, ready for JSON."""
        return asdict(self)


def plan_accounts(plan: Plan) -> Accounts:
    """Work out the economics of a plan, from the study's [economics] settings and its cost table.

    Args:
        plan: A plan that was found.

    >>> import milkshed
    >>> study = milkshed.copy_example(getfixture("tmp_path"))
    >>> round(milkshed.plan_accounts(milkshed.solve(study)).total_cost, 2)
    1782.33
    """
    if plan.haul_cost is None or plan.plant_cost is None:
        raise InputError(f"There are no accounts without a plan. {plan.reason}")
    economics, intake = plan.study.settings.economics, plan.plants["intake"]
    tonnes, total_cost = float(intake.sum()), plan.haul_cost + plan.plant_cost
    daily_capital, processing = _split_plant_cost(plan) or (None, None)

    def per_tonne(cost: float | None) -> float | None:
        return cost / tonnes if cost is not None and tonnes else None

    running_per_t = per_tonne(None if processing is None else processing + plan.haul_cost)
    new_cost = per_tonne(total_cost) if processing is None else running_per_t
    baseline, capital_per_t = economics.baseline_cost_per_t, per_tonne(daily_capital)
    saving = None if baseline is None or new_cost is None else baseline - new_cost
    return Accounts(
        currency=plan.study.settings.currency,
        plants=len(intake),
        intake_per_shift=dict(
            zip(plan.plants["site"], (intake / economics.shifts_per_day).tolist(), strict=True)
        ),
        mean_intake_per_shift=tonnes / len(intake) / economics.shifts_per_day if len(intake) else None,
        haul_cost=plan.haul_cost,
        plant_cost=plan.plant_cost,
        total_cost=total_cost,
        haul_per_t=per_tonne(plan.haul_cost),
        total_per_t=per_tonne(total_cost),
        capital=None if daily_capital is None else daily_capital * economics.working_days,
        capital_per_t=capital_per_t,
        processing_per_t=per_tonne(processing),
        running_per_t=running_per_t,
        saving_per_t=saving,
        payback_years=capital_per_t / saving if capital_per_t is not None and saving and saving > 0 else None,
    )


def _split_plant_cost(plan: Plan) -> tuple[float, float] | None:
    """Capital for each working day, and processing per day.

    The table gives their proportions at each plant's size, and the plan gives their sum, so the
    accounts add up also where a site has costs of its own.
    """
    table, charge = plan.study.cost_table, plan.study.settings.economics.capital_charge
    curve = None if table is None else fit_cost_curve(table, capital_charge=charge)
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
