"""Tanker rounds on the map."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely

from milkshed.output.palette import INK, darker, lightness
from milkshed.output.scene.features import Layer, Rows, feature, layer, line_style, places
from milkshed.output.wording import units_of
from milkshed.phrases import isolated
from milkshed.planning.plan import Plan
from milkshed.planning.schedule import Rounds

# Dark enough for thin lines. Paul Tol's "vibrant" and "muted" schemes.
LINE_COLOURS = (
    "#0077bb", "#cc3311", "#009988", "#ee7733", "#332288", "#ee3377", "#117733", "#882255", "#8a8a2e",
)  # fmt: skip
MOST_COLOURED = 80
"""Up to this many rounds have colours and numbers of their own. More take their plant's colour."""


def round_layer(plan: Plan, rounds: Rounds, colours: Mapping[str, str], *, tolerance: float) -> Layer:
    names = plan.study.names("site")
    courses, stops, few = rounds.lines(), _stops(plan, rounds), len(rounds.table) <= MOST_COLOURED
    features = []
    for each in rounds.table.itertuples():
        course, number, plant = courses[each.round], int(each.round), colours[each.site]
        if len(course) < 2 or not np.isfinite(course).all():
            continue
        if few:
            style = line_style(LINE_COLOURS[(number - 1) % len(LINE_COLOURS)], 2.2, opacity=0.85)
        else:
            style = line_style(darker(plant, 0.4 * lightness(plant)), 1.1, opacity=0.6)
        features.append(
            feature(
                shapely.simplify(shapely.LineString(course), tolerance / 2, preserve_topology=False),
                style,
                title=f"Round {number}, from {isolated(names[each.site])}",
                rows=_round_rows(plan, rounds, each),
                round=number,
                site=each.site,
                stops=stops[number],
                turn=course[np.hypot(*(course - course[0]).T).argmax()].tolist(),
            )
        )
    text = "Round, along its roads" if rounds.on_roads else "Round (drawn straight between its stops)"
    made = layer("rounds", "Rounds", features, legend={text: line_style(INK, 2.2, opacity=0.8)})
    return made | {"headings": ["Farm", "At", "km", f"Load, {units_of(plan).load.label}"]}


def clock(minutes: float) -> str:
    """
    >>> clock(125.4), clock(float("nan"))
    ('2:05', '–')
    """
    return "{}:{:02}".format(*divmod(round(minutes), 60)) if math.isfinite(minutes) else "–"


def _round_rows(plan: Plan, rounds: Rounds, each: Any) -> Rows:
    units = units_of(plan)
    rows = [
        ("Stops", str(each.stops)),
        ("Milk", f"{units.load.text(each.tonnes)}, {each.fill:.0%} full"),
        ("Distance", units.km.text(each.km)),
    ]
    if rounds.timed:
        day = f", day {each.day:g}" * (rounds.every_days > 1)
        rows += [("Time", f"{clock(each.minutes)} h"), ("Driven by", f"tanker {each.tanker:g}{day}")]
    return [*rows, ("Cost", units.money.text(each.cost))]


def _stops(plan: Plan, rounds: Rounds) -> dict[int, list[list[Any]]]:
    """For each round, its stops in order: the place, then the cells under the layer's `headings`."""
    stops, units, found = rounds.stops, units_of(plan), defaultdict(list)
    for number, *stop in zip(
        stops["round"].tolist(),
        places(plan.study.farms.set_index("id").loc[stops["farm"]]),
        stops["name"].tolist(),
        map(clock, stops["arrive"].tolist()),
        units.km.column(stops["km"].tolist()),
        units.load.column(stops["tonnes"].tolist()),
        strict=True,
    ):
        found[number].append(stop)
    return found
