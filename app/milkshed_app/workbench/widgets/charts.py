"""The workbench's charts."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from nicegui import ui

from milkshed import Unit
from milkshed_app.workbench.state.columns import Column
from milkshed_app.workbench.state.fields import number_text

ACCENT, PALE, SOFT, RULE = "#1f5c8b", "#9cc0dc", "#5a6772", "#e6eaed"
_FIGURE = "(v) => v?.toLocaleString?.('en', {maximumFractionDigits: v < 1e5 ? 2 : 0}) ?? 'no plan'"
_TICK = "(v) => v.toLocaleString('en', v < 1e5 ? {} : {notation: 'compact', maximumFractionDigits: 3})"
_LEGEND = {"top": 0, "right": 8, "itemWidth": 12, "itemHeight": 12}
_VALUE_AXIS = {
    "type": "value",
    "splitLine": {"lineStyle": {"color": RULE}},
    "axisLabel": {"hideOverlap": True, ":formatter": _TICK},
}
_NAME_AXIS = {
    "type": "category",
    "inverse": True,
    "axisLabel": {"width": 110, "overflow": "truncate", "interval": 0},
    "axisTick": {"show": False},
}


def cost_bars(table: pd.DataFrame, unit: Unit) -> None:
    """Each plan's total, split into plants and hauls. `table` is a comparison table."""
    parts = (
        ("plant_cost", "Plants", ACCENT),
        ("haul_cost", "Hauls", PALE),
        ("uncollected_cost", "Milk left", SOFT),
    )
    series = [
        {"stack": "cost", "name": name, "color": colour, "barMaxWidth": 22, "data": _values(table[key], unit)}
        for key, name, colour in parts
        if key in table
    ]
    label = f"Chart of each plan's plant and haul cost, {unit.label}"
    _bars(label, unit.label, list(table["name"]), series, legend=_LEGEND)


def extra_cost_bars(names: list[str], extra: Sequence[float], unit: Unit) -> None:
    series = [{"name": "Extra cost", "color": ACCENT, "barMaxWidth": 18, "data": _values(extra, unit)}]
    label = f"Chart of the extra cost of forcing each site, {unit.label}"
    _bars(label, f"Extra cost, {unit.label}", names, series)


def cost_against(rows: pd.DataFrame, varied: Column, unit: Unit) -> None:
    """Total cost at each value of one varied setting: the mean of its cases, and their range."""
    costs = rows.groupby(varied.key)["total_cost"].agg(["mean", "min", "max", "count"])
    several = costs["count"].max() > 1
    lines = [("mean", "Total cost", ACCENT)]
    if several:
        lines = [("mean", "Mean", ACCENT), ("min", "Least", PALE), ("max", "Most", PALE)]
    title, shown = varied.heading, varied.unit or Unit("")
    values: Any = costs["count"].items()
    labels = [number_text(shown.to_field(value)) + ("" if count else "\nno plan") for value, count in values]
    _chart(
        f"Chart of total cost against {title}",
        xAxis={"type": "category", "data": labels, "name": title, "nameLocation": "middle", "nameGap": 32},
        yAxis=_VALUE_AXIS | {"name": unit.label, "scale": True, "splitNumber": 3},
        legend=_LEGEND | {"show": bool(several)},
        series=[
            {
                "type": "line",
                "name": name,
                "color": colour,
                "symbol": "circle",
                "symbolSize": 7,
                "z": 3 - number,
                "data": _values(costs[column], unit),
            }
            for number, (column, name, colour) in enumerate(lines)
        ],
    )


def _bars(label: str, axis: str, names: list[str], series: list[dict[str, Any]], **options: Any) -> None:
    _chart(
        label,
        xAxis=_VALUE_AXIS | {"name": axis, "nameLocation": "middle", "nameGap": 22},
        yAxis=_NAME_AXIS | {"data": names},
        series=[{"type": "bar", **each} for each in series],
        **options,
    )


def _values(values: Any, unit: Unit) -> list[float | None]:
    return [None if pd.isna(value) else float(value) * unit.factor for value in values]


def _chart(label: str, **options: Any) -> None:
    common = {
        "animation": False,
        "textStyle": {"fontFamily": "Roboto, sans-serif", "color": SOFT},
        "grid": {"left": 8, "right": 20, "top": 28, "bottom": 8},
        "tooltip": {"trigger": "axis", ":valueFormatter": _FIGURE, "confine": True},
    }
    ui.echart(common | options, renderer="svg").classes("chart").props.update(
        {"role": "img", "aria-label": label}
    )
