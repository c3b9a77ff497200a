"""The answer to a study: which plants, how large, who hauls to each, and at what cost."""

from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, Literal

import pandas as pd

from milkshed.distances.measurement import Measurement
from milkshed.errors import InputError
from milkshed.frozen import immutable
from milkshed.phrases import joined, listed
from milkshed.planning.change import Change
from milkshed.planning.doubt import Doubt
from milkshed.planning.json_rows import json_rows
from milkshed.planning.proof import proof_words
from milkshed.planning.remedy import Remedy
from milkshed.planning.schedule import Rounds
from milkshed.study.settings.planning import Season
from milkshed.study.study import Study

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
UNCOLLECTED_COLUMNS = ["farm", "name", "tonnes", "cost", "reason"]
OUT_OF_REACH = "out of reach"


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

    With no plan, the costs are None, `plants` and `flows` are empty, and `reason` says why. With seasons,
    amounts, costs and prices are means over the year, and each of `seasons` is a Plan too.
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
    """Every warning of reading, measuring and solving."""
    stranded: tuple[str, ...]
    """The farms for whose sake there is no plan."""
    plants: pd.DataFrame
    """site, name, intake, min_capacity, max_capacity, farms, fixed_cost, unit_cost, plant_cost, haul_cost,
    longest_km, and capacity_price: what one more tonne of capacity saves (NaN with whole farms).
    With standard sizes, also size and fullness (the greatest intake over the capacity); with seasons,
    peak_intake."""
    flows: pd.DataFrame
    """farm, site, tonnes, km, minutes, cost."""
    farms: pd.DataFrame
    """farm, name, supply, site (the one that takes most), split, and marginal_cost: what one more tonne
    from the farm costs (NaN with whole farms, or if no plant could take it). Also current_site and
    locked_site, if the study has them. The supply is the one planned for, after factors."""
    steps: tuple[Step, ...]
    gate_costs: tuple[float, ...] = ()
    """For each row of `plants`, what a tonne costs once it is there: the unit cost and the capacity price.
    With whole farms, the prices are those of the same plants with farms free to split."""
    uncollected: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=UNCOLLECTED_COLUMNS))
    """farm, name, tonnes, cost, reason: the milk that stays on its farm, and in a few words why."""
    seasons: tuple["Plan", ...] = ()
    """The plan in each season: the same sites and sizes, with that season's hauls, costs and prices."""
    season: Season | None = None
    """Which season this is, for one of `seasons`."""
    today: "Plan | None" = None
    """Today's network at the same costs, if farms have a current_site."""
    change: Change | None = None
    """What this plan changes in today's network, and saves. For a season too, it is that of the year."""
    breaches: tuple[str, ...] = ()
    """For today's network, the study's rules that it breaks."""
    assumes: tuple[str, ...] = ()
    """The pins, locks and counts that the verdict rests on, as clauses."""
    remedies: tuple[Remedy, ...] = ()
    """With no plan, changes of which any one gives a plan."""
    doubts: tuple[Doubt, ...] = ()
    """Places where the roads may be wrong, and the plan with them."""
    rounds: Rounds | None = None
    """The tanker rounds, if the plan was made with them."""
    _year: "Plan | None" = None
    """For one of `seasons`, the plan of the whole year."""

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
        if self.haul_cost is None or self.plant_cost is None:
            return None
        return self.haul_cost + self.plant_cost + self.uncollected_cost

    @cached_property
    def uncollected_cost(self) -> float:
        return float(self.uncollected["cost"].sum())

    @property
    def tonnes(self) -> float | None:
        """The milk that is collected."""
        return float(self.flows["tonnes"].sum()) if self.found else None

    @property
    def cost_per_t(self) -> float | None:
        """The total cost over the tonnes that it pays for: those collected, and those left at a price."""
        left = self.uncollected
        tonnes = (self.tonnes or 0) + float(left["tonnes"][left["cost"] > 0].sum())
        return self.total_cost / tonnes if self.total_cost is not None and tonnes else None

    @property
    def is_today(self) -> bool:
        return self.method == "today"

    @property
    def estimated(self) -> bool:
        """Whether the distances are estimates, not measured on roads."""
        return self.measured.estimated

    def in_season(self, name: str) -> "Plan":
        """The plan in one of its seasons.

        Args:
            name: The season's name, in any case.
        """
        named = {each.season.name: each for each in self.seasons if each.season}
        for known, plan in named.items():
            if known.casefold() == name.strip().casefold():
                return plan
        if not self.found and self.study.settings.seasons:
            return self
        advice = f"Choose from {listed(named, most=12)}" if named else "Add [[seasons]] to the study"
        raise InputError(f'No season is called "{name}". {advice}.')

    @property
    def fullest(self) -> "Plan":
        """The plan in the season with most milk, or itself without seasons."""
        left_out = self.study.settings.plan.leave_unreachable

        def milk(plan: Plan) -> float:
            farms, left = plan.farms, plan.uncollected
            counts = ~(left_out & farms["farm"].isin(left["farm"][left["reason"] == OUT_OF_REACH]))
            return float(farms["supply"][counts].sum())

        return max(self.seasons, key=milk, default=self)

    @property
    def intake_by_season(self) -> pd.DataFrame:
        """site, name, season, days, intake and capacity (inf if there is none). Empty without seasons."""
        rows = [
            (plant.site, plant.name, each.season.name, each.season.days, plant.intake, plant.max_capacity)
            for each in self.seasons
            if each.season
            for plant in each.plants.itertuples()
        ]
        return pd.DataFrame(rows, columns=["site", "name", "season", "days", "intake", "capacity"])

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
        """How far the plan is proved, and what that rests on. A season's is that of the whole year."""
        if not self.found:
            return (self.reason or "").partition("\n")[0]
        if self._year is not None:
            return self._year.verdict
        estimates = " Distances are estimates." * self.estimated
        if self.is_today:
            return f"Today's network, priced as it stands.{estimates}"
        if self.gap is None:
            why = f"{self.method} is a heuristic, and the method exact may find a cheaper plan"
            if self.rounds is not None:
                why = "rounds are found by search, and a longer one may find a cheaper plan"
            assumes = f" It assumes that {joined(self.assumes)}." * bool(self.assumes)
            return f"Not proved: {why}.{assumes}{estimates}"
        options, optimal = self.study.settings.plan, self.status == "optimal"
        return proof_words(options, self.assumes, self.gap, optimal=optimal, stopped=self.stopped) + estimates

    def to_dict(self) -> dict[str, Any]:
        """What `milkshed solve --json` prints."""
        return {
            "status": self.status,
            "method": self.method,
            "reason": self.reason,
            "verdict": self.verdict,
            "assumes": list(self.assumes),
            "remedies": [remedy.to_dict() for remedy in self.remedies],
            "lower_bound": self.lower_bound,
            "drop_cost": self.drop_cost,
            "stopped": self.stopped,
            "seconds": self.seconds,
            "estimated": self.estimated,
            "warnings": list(self.warnings),
            "doubts": [
                {key: getattr(doubt, key) for key in ("kind", "message", "lon", "lat", "url")}
                for doubt in self.doubts
            ],
            "stranded": list(self.stranded),
            **self._network(),
            "steps": [asdict(step) | {"sites": list(step.sites)} for step in self.steps],
            "today": self.today and self.today._network(),
            "change": self.change and self.change.to_dict(),
        }

    def _network(self) -> dict[str, Any]:
        """The costs and tables, which today's network and each season have too."""
        figures = ("total_cost", "haul_cost", "plant_cost", "uncollected_cost", "tonne_km", "longest_km")
        tables = ("plants", "flows", "farms", "uncollected")
        return {
            **({} if self.season is None else {"name": self.season.name, "days": self.season.days}),
            **{name: getattr(self, name) for name in figures},
            **({"breaches": list(self.breaches)} if self.is_today else {}),
            **{name: json_rows(getattr(self, name)) for name in tables},
            **({"seasons": [each._network() for each in self.seasons]} if self.season is None else {}),
            **({} if self.rounds is None else self.rounds.to_dict()),
        }

    def __repr__(self) -> str:
        if not self.found:
            return f"<Plan, {self.status}: {self.verdict}>"
        return f"<Plan, {self.status}: {', '.join(self.plants['name'])}; {self.total_cost:,.2f} a day>"
