"""The answer to a study: which plants, how large, who hauls to each, and at what cost."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from milkshed.distances.measurement import Measurement
from milkshed.frozen import immutable
from milkshed.study.study import Study

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Step:
    """One plan on a method's path, or one place in the ranking that `enumerate` makes."""

    sites: tuple[str, ...]
    total_cost: float
    note: str


@immutable
@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """What `solve` returns. Amounts are tonnes a day and costs are per day.

    With no plan, the costs are None, `plants` and `flows` are empty, and `reason` says why.
    """

    study: Study
    """The study, with the options of this solve applied."""
    measured: Measurement
    status: Status
    """`optimal` only if proved, under all that the study demands (named sites too)."""
    method: str
    reason: str | None
    haul_cost: float | None
    plant_cost: float | None
    lower_bound: float | None
    """No plan costs less."""
    drop_cost: float | None
    """What the paper's elimination reached, if it ran to its end."""
    stopped: Literal["time_limit", "interrupt"] | None
    """What cut the search short, if anything did."""
    seconds: float
    warnings: tuple[str, ...]
    stranded: tuple[str, ...]
    """The farms for whose sake there is no plan."""
    plants: pd.DataFrame
    """site, name, intake, min_capacity, max_capacity, farms, fixed_cost, unit_cost, plant_cost, haul_cost,
    longest_km, and capacity_price: what one more tonne of capacity saves (NaN with whole farms)."""
    flows: pd.DataFrame
    """farm, site, tonnes, km, minutes, cost."""
    farms: pd.DataFrame
    """farm, name, supply, site (the one that takes most), split, and marginal_cost: what one more tonne
    from the farm costs (NaN with whole farms, or if no plant could take it)."""
    steps: tuple[Step, ...]
    gate_costs: tuple[float, ...] = ()
    """For each row of `plants`, what a tonne costs once it is there: the unit cost and the capacity price.
    With whole farms, the prices are those of the same plants with farms free to split."""

    @property
    def found(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def sites(self) -> tuple[str, ...]:
        """The ids of the open plants or, with no plan, of the sites that were asked for."""
        if self.found:
            return tuple(self.plants["site"])
        return self.study.site_ids(self.study.settings.plan.sites or ())

    @property
    def total_cost(self) -> float | None:
        return None if self.haul_cost is None or self.plant_cost is None else self.haul_cost + self.plant_cost

    @property
    def gap(self) -> float | None:
        """The largest share of the total cost that another plan could save."""
        if self.total_cost is None or self.lower_bound is None:
            return None
        return 1 - self.lower_bound / self.total_cost if self.total_cost else 0.0

    @property
    def tonne_km(self) -> float | None:
        return float((self.flows["tonnes"] * self.flows["km"]).sum()) if self.found else None

    @property
    def longest_km(self) -> float | None:
        return float(self.flows["km"].to_numpy().max(initial=0)) if self.found else None

    @property
    def verdict(self) -> str:
        """One sentence on how far the plan is proved."""
        options = self.study.settings.plan
        if not self.found:
            return (self.reason or "").partition("\n")[0]
        if self.gap is None:
            return f"Not proved: {self.method} is a heuristic, and the method exact may find a cheaper plan."
        among = "" if options.plants is None else f" with {options.plants} plant{'s' * (options.plants != 1)}"
        among = among if options.sites is None else " with these sites"
        at_most = f"no plan{among} is more than {math.ceil(self.gap * 1e5) / 1e3:g}% cheaper"
        if self.status == "feasible":
            return (
                f"{'Interrupted' if self.stopped == 'interrupt' else 'Stopped at the time limit'}: {at_most}."
            )
        proved = f"Proved: {at_most}." if self.gap > 1.001e-6 else f"Proved: no cheaper plan{among} exists."
        return proved if options.sites is None else f"{proved} Other sites may cost less."

    def to_dict(self) -> dict[str, Any]:
        """What `milkshed solve --json` prints."""
        figures = (
            "total_cost",
            "haul_cost",
            "plant_cost",
            "lower_bound",
            "drop_cost",
            "tonne_km",
            "longest_km",
        )
        return {
            "status": self.status,
            "method": self.method,
            "reason": self.reason,
            **{name: getattr(self, name) for name in figures},
            "stopped": self.stopped,
            "seconds": self.seconds,
            "warnings": list(self.warnings),
            "stranded": list(self.stranded),
            "plants": json_rows(self.plants),
            "flows": json_rows(self.flows),
            "farms": json_rows(self.farms),
            "steps": [
                {"sites": list(s.sites), "total_cost": s.total_cost, "note": s.note} for s in self.steps
            ],
        }

    def __repr__(self) -> str:
        if not self.found:
            return f"<Plan, {self.status}: {self.verdict}>"
        return f"<Plan, {self.status}: {', '.join(self.plants['name'])}; {self.total_cost:,.2f} a day>"


def json_rows(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """A table's rows, with None for what JSON cannot hold."""
    return [
        {
            key: None if isinstance(value, float) and not math.isfinite(value) else value
            for key, value in row.items()
        }
        for row in frame.to_dict("records")
    ]
