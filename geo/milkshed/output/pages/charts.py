"""The pages' charts, as inline SVG."""

import io
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup

from milkshed.arrays import Floats
from milkshed.costs.curve import CostCurve
from milkshed.output.palette import ALERT, GAINED, INK, MUTED, PALETTE
from milkshed.phrases import isolated
from milkshed.planning.plan import Plan
from milkshed.study.formatting import Unit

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
def _figure(svg: io.StringIO, width: float, height: float) -> Iterator[Any]:
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.simplefilter("ignore")  # of glyphs that its own font lacks
        figure = Figure(figsize=(width, height), layout="constrained")
        yield figure
        figure.savefig(svg, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))


@contextmanager
def _chart(svg: io.StringIO, *, x: str, y: str, height: float = 3.3) -> Iterator[Any]:
    with _figure(svg, 6, height) as figure:
        axes = figure.subplots()
        axes.set(xlabel=x, ylabel=y)
        axes.grid(axis="y" if y else "x")
        yield axes
        if longest := max(map(len, axes.get_legend_handles_labels()[1]), default=0):
            figure.legend(loc="outside upper center", ncols=3 if longest < 22 else 2)
        for axis in (axes.xaxis, axes.yaxis):
            _in_words(axis)


def _in_words(axis: Any) -> None:
    """Mark a scale of large figures as 1.5 million, and not as 1500000."""
    largest = max(map(abs, axis.get_view_interval()))
    if largest >= 1e6:
        axis.set_major_formatter(lambda value, _: f"{value / 1e6:,.6g} million" if value else "0")
    elif largest >= 1e4:
        axis.set_major_formatter(lambda value, _: f"{value:,.10g}")


def _shortened(name: str, most: int = LONGEST_LABEL) -> str:
    return isolated(name if len(name) <= most else name[: most - 1] + "…")


def _inline(svg: io.StringIO) -> Markup:
    return Markup('<svg class="chart" role="img" aria-label="Chart"' + svg.getvalue().partition("<svg")[2])


def _stack(bar: Callable[..., Any], plants: Floats, hauls: Floats, totals: Floats) -> Any:
    """Draw the parts of each total end to end, and return the last part's bars."""
    bar(plants, 0.6, color=PLANTS, label="Plants")
    bars, collecting = bar(hauls, 0.6, plants, color=HAULING, label="Hauling"), plants + hauls
    if np.allclose(collecting, totals):
        return bars
    return bar(totals - collecting, 0.6, collecting, color=MUTED, label="Milk left")


def cost_bars(table: pd.DataFrame, unit: Unit) -> Markup:
    """Hauling and plant cost, stacked, for each row of a comparison table."""
    with _chart(svg := io.StringIO(), x=f"Cost, {unit.label}", y="", height=1.2 + 0.4 * len(table)) as axes:
        places = range(len(table))
        costs = table[["plant_cost", "haul_cost", "total_cost"]].astype(float).fillna(0) * unit.factor
        bars = _stack(partial(axes.barh, places), *costs.to_numpy().T)
        totals = np.where(table["total_cost"].isna(), "no plan", unit.column(table["total_cost"]))
        axes.bar_label(bars, totals, padding=4)
        axes.set_yticks(places, [_shortened(name) for name in table["name"]])
        axes.set_xlim(0, 1.3 * costs["total_cost"].max() or 1)
        axes.locator_params(axis="x", nbins=4)
        axes.invert_yaxis()
    return _inline(svg)


def cost_by_count(plan: Plan, best: Sequence[Plan]) -> Markup:
    """The best plan's cost for each number of plants, and where this plan stands."""
    from matplotlib.ticker import MaxNLocator

    unit = plan.study.units.cost
    with _chart(svg := io.StringIO(), x="Number of plants", y=f"Cost, {unit.label}") as axes:
        counts = [len(other.sites) for other in best]
        costs = [(other.plant_cost, other.haul_cost, other.total_cost) for other in best]
        bars = _stack(partial(axes.bar, counts), *np.array(costs, dtype=float).T * unit.factor)
        totals = [text.replace(" ", "\n") for text in unit.column([other.total_cost for other in best], 0)]
        axes.bar_label(bars, totals, padding=6, fontsize=8)
        own = (plan.total_cost or 0) * unit.factor
        axes.plot(len(plan.sites), own, "D", color=INK, markeredgecolor="white", label="This plan")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.margins(y=0.18)
    return _inline(svg)


def cost_curve(plan: Plan, curve: CostCurve | None) -> Markup:
    """The cost of a tonne against plant size, with the table's points and the plan's plants."""
    plants = plan.plants[plan.plants["intake"] > 0]
    sizes = [*plants["intake"], *(curve.capacities if curve else ())]
    milk, price = plan.study.units.milk, plan.study.units.price
    with _chart(svg := io.StringIO(), x=f"Intake, {milk.label}", y=f"Plant cost, {price.label}") as axes:

        def plot(intake: Any, per_tonne: Any, *style: str, **more: Any) -> None:
            axes.plot(np.multiply(intake, milk.factor), np.multiply(per_tonne, price.factor), *style, **more)

        axes.locator_params(axis="x", nbins=5)
        size = np.linspace(min(sizes) * (0.9 if curve else 0.4), max(sizes) * 1.15, 200)
        shared = len(costs := plants[["unit_cost", "fixed_cost"]].drop_duplicates()) == 1
        for index, (unit_cost, fixed_cost) in enumerate(costs.to_numpy()):
            label = None if index else "Cost curve" if shared else "Each plant's own curve"
            plot(size, unit_cost + fixed_cost / size, color=PLANTS, lw=2 if shared else 0.7, label=label)
        if curve:
            plot(curve.capacities, curve.costs_per_t, "wo", markeredgecolor=INK, label="Cost table")
        intake = plants["intake"]
        plot(intake, plants["plant_cost"] / intake, "s", color=ALERT, label="This plan's plants")
        axes.set(xlim=(0, None), ylim=(0, None))
    return _inline(svg)


def intake_through_year(plan: Plan, colours: Mapping[str, str]) -> list[Markup]:
    """A small chart for each plant: a bar for each season, as wide as its days, under the capacity."""
    milk, charts = plan.study.units.daily.milk, []
    for site, seasons in plan.intake_by_season.groupby("site", sort=False):
        days, capacity = seasons["days"].to_numpy(), seasons["capacity"].iloc[0] * milk.factor
        middles, intake = days.cumsum() - days / 2, seasons["intake"] * milk.factor
        with _figure(svg := io.StringIO(), 3.2, 1.9) as figure:
            axes = figure.subplots()
            axes.bar(middles, intake, days, color=colours[str(site)], edgecolor="white")
            axes.set_title(_shortened(seasons["name"].iloc[0], 26), loc="left", size=10, weight="bold")
            if np.isfinite(capacity):
                axes.axhline(capacity, color=INK, linestyle="--", linewidth=1)
            letters = (days / days.sum() * 42).astype(int)
            names = [
                isolated(name[:3]) if room < 6 else _shortened(name, room)
                for name, room in zip(seasons["season"], letters, strict=True)
            ]
            axes.set_xticks(middles, names, rotation=90 if letters.min() < 5 else 0)
            axes.tick_params(labelsize=8, bottom=False)
            axes.set_ylabel(milk.label, size=8)
            axes.set_xlim(0, days.sum())
            axes.set_ylim(0, 1.08 * max(intake.max(), capacity if np.isfinite(capacity) else 0) or 1)
            _in_words(axes.yaxis)
        charts.append(_inline(svg))
    return charts


def cost_against(rows: pd.DataFrame, key: str, *, others: Sequence[str], x: str, unit: Unit) -> Markup:
    """Each case's cost against one setting, a line for each value of the `others`. Failures stand on top."""
    with _chart(svg := io.StringIO(), x=x, y=f"Total cost, {unit.label}") as axes:
        values, costs = rows[key].astype(float), rows["total_cost"].astype(float) * unit.factor
        named = (
            ", ".join(f"{other.rpartition('.')[2]} {case[other]:,.12g}" for other in others)
            for _, case in rows.iterrows()
        )
        labels = pd.Series(named)[costs.notna()]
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
