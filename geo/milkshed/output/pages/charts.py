"""The pages' charts, as inline SVG."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup

from milkshed.costs.curve import CostCurve
from milkshed.output.palette import ALERT, GAINED, INK, MUTED, PALETTE
from milkshed.output.wording import money_per
from milkshed.planning.plan import Plan
from milkshed.study.figures import format_number

HAULING, PLANTS = "#e69f00", GAINED
SERIES = tuple(zip(PALETTE, "os^Dv<", strict=False))
LONGEST_LABEL = 40

_STYLE = {
    "svg.fonttype": "none",  # words stay words, which the browser can show in any script
    "text.parse_math": False,
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": MUTED,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 12),
    "axes.axisbelow": True,
    "grid.color": "#e6eaed",
    "legend.frameon": False,
}


@contextmanager
def _chart(svg: io.StringIO, *, x: str, y: str, height: float = 3.3) -> Iterator[Any]:
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.simplefilter("ignore")  # of glyphs that its own font lacks
        figure = Figure(figsize=(6, height), layout="constrained")
        axes = figure.subplots()
        axes.set(xlabel=x, ylabel=y)
        axes.grid(axis="y" if y else "x")
        yield axes
        if longest := max(map(len, axes.get_legend_handles_labels()[1]), default=0):
            figure.legend(loc="outside upper center", ncols=3 if longest < 22 else 2)
        figure.savefig(svg, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))


def _inline(svg: io.StringIO) -> Markup:
    return Markup('<svg class="chart" role="img" aria-label="Chart"' + svg.getvalue().partition("<svg")[2])


def cost_bars(table: pd.DataFrame, unit: str) -> Markup:
    """Hauling and plant cost, stacked, for each row of a comparison table."""
    with _chart(svg := io.StringIO(), x=f"Cost, {unit}", y="", height=1.2 + 0.4 * len(table)) as axes:
        places, costs = range(len(table)), table[["plant_cost", "haul_cost"]].astype(float).fillna(0)
        axes.barh(places, costs["plant_cost"], color=PLANTS, height=0.6, label="Plants")
        bars = axes.barh(
            places, costs["haul_cost"], left=costs["plant_cost"], color=HAULING, height=0.6, label="Hauling"
        )
        totals = ["no plan" if pd.isna(total) else format_number(total) for total in table["total_cost"]]
        axes.bar_label(bars, totals, padding=4)
        names = [
            name if len(name) <= LONGEST_LABEL else name[: LONGEST_LABEL - 1] + "…" for name in table["name"]
        ]
        axes.set_yticks(places, names)
        axes.set_xlim(0, 1.2 * costs.sum(axis=1).max() or 1)
        axes.invert_yaxis()
    return _inline(svg)


def cost_by_count(plan: Plan, best: Sequence[Plan]) -> Markup:
    """The best plan's cost for each number of plants, and where this plan stands."""
    from matplotlib.ticker import MaxNLocator

    with _chart(
        svg := io.StringIO(), x="Number of plants", y=f"Cost, {money_per(plan.study, 'day')}"
    ) as axes:
        counts, plant_costs = [len(other.plants) for other in best], [other.plant_cost for other in best]
        axes.bar(counts, plant_costs, color=PLANTS, width=0.6, label="Plants")
        hauls = [other.haul_cost for other in best]
        bars = axes.bar(counts, hauls, bottom=plant_costs, color=HAULING, width=0.6, label="Hauling")
        axes.bar_label(bars, [format_number(other.total_cost, 0) for other in best], padding=6, fontsize=9)
        axes.plot(
            len(plan.plants), plan.total_cost, "D", color=INK, markeredgecolor="white", label="This plan"
        )
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.margins(y=0.12)
    return _inline(svg)


def cost_curve(plan: Plan, curve: CostCurve | None) -> Markup:
    """The cost of a tonne against plant size, with the table's points and the plan's plants."""
    plants = plan.plants[plan.plants["intake"] > 0]
    sizes = [*plants["intake"], *(curve.capacities if curve else ())]
    with _chart(
        svg := io.StringIO(), x="Plant size, t/day", y=f"Plant cost, {money_per(plan.study, 't')}"
    ) as axes:
        size = np.linspace(min(sizes) * (0.9 if curve else 0.4), max(sizes) * 1.15, 200)
        shared = len(costs := plants[["unit_cost", "fixed_cost"]].drop_duplicates()) == 1
        for index, (unit_cost, fixed_cost) in enumerate(costs.to_numpy()):
            label = None if index else "Cost curve" if shared else "Each plant's own curve"
            axes.plot(size, unit_cost + fixed_cost / size, color=PLANTS, lw=2 if shared else 0.7, label=label)
        if curve:
            axes.plot(
                curve.capacities,
                curve.costs_per_t,
                "o",
                color="white",
                markeredgecolor=INK,
                label="Cost table",
            )
        axes.plot(
            plants["intake"],
            plants["plant_cost"] / plants["intake"],
            "s",
            color=ALERT,
            label="This plan's plants",
        )
        axes.set(xlim=(0, None), ylim=(0, None))
    return _inline(svg)


def cost_against(rows: pd.DataFrame, key: str, *, others: Sequence[str], x: str, unit: str) -> Markup:
    """Each case's cost against one setting, a line for each value of the `others`. Failures stand on top."""
    with _chart(svg := io.StringIO(), x=x, y=f"Total cost, {unit}") as axes:
        values, costs = rows[key].astype(float), rows["total_cost"].astype(float)
        labels = pd.Series(
            [
                ", ".join(f"{other.rpartition('.')[2]} {case[other]:g}" for other in others)
                for _, case in rows.iterrows()
            ]
        )[costs.notna()]
        if labels.nunique() > len(SERIES):
            labels[:] = "Median"
        for (colour, marker), (label, cases) in zip(SERIES, labels.groupby(labels, sort=False), strict=False):
            own = cases.index
            axes.plot(values[own], costs[own], marker, color=colour, alpha=0.6)
            axes.plot(
                costs[own].groupby(values[own]).median(), color=colour, marker=marker, label=label or None
            )
        if len(failed := values[costs.isna()].unique()):
            top = axes.get_xaxis_transform()
            axes.plot(
                failed, np.ones(len(failed)), "X", color=ALERT, transform=top, clip_on=False, label="No plan"
            )
        axes.margins(y=0.12)
    return _inline(svg)
