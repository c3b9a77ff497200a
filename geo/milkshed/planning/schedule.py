"""The tanker rounds of a plan: their stops, their tankers and their courses."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from milkshed.arrays import Floats
from milkshed.distances.measurement import Measurement
from milkshed.frozen import immutable
from milkshed.phrases import counted
from milkshed.planning.json_rows import json_rows


@immutable
@dataclass(frozen=True, eq=False, repr=False)
class Rounds:
    """A plan's rounds over one cycle of `every_days` days. Times and tankers are NaN unless `timed`."""

    table: pd.DataFrame
    """For each round: round (from 1), site, day (of the cycle), tanker (within its plant), stops, tonnes,
    fill (a share of the tanker), km, minutes, milk_minutes and cost."""
    stops: pd.DataFrame
    """For each call, in order: round, site, stop (from 1), farm, name, tonnes, aboard (after loading),
    km (so far), and arrive and leave (minutes since leaving the plant)."""
    plants: pd.DataFrame
    """For each open plant: site, name, rounds, tonnes, km, hours, fill, tankers and cost."""
    every_days: int
    day_minutes: float
    """The working day for which tankers are counted."""
    capacity_t: float
    timed: bool
    """Whether the distances came with driving times."""
    _measured: Measurement
    _places: Floats
    """Rows of lon and lat for the farms, then the sites; NaN where a study has none."""
    direct_sites: tuple[str, ...] = ()
    """The sites of the plan by direct hauls."""
    direct_cost: float | None = None
    """The total cost a day of the best rounds found to those sites; None if none were."""
    resiting: str = ""
    """A sentence on what was gained by choosing the sites for rounds."""
    _courses: dict[int, list[Floats]] = field(default_factory=dict)

    @property
    def on_roads(self) -> bool:
        """Whether `legs` and `lines` follow roads. If not, they are straight."""
        return self._measured.has_roads

    def legs(self, rounds: Iterable[int] | None = None) -> dict[int, list[Floats]]:
        """For each round, its legs in driving order, as rows of lon and lat; no rows without places.

        Args:
            rounds: The rounds' numbers; by default, all.
        """
        numbers = self.table["round"].tolist() if rounds is None else list(rounds)
        measured, stops = self._measured, self.stops
        stops = stops[stops["round"].isin([number for number in numbers if number not in self._courses])]
        farms, sites = measured._farm_rows(stops["farm"]), measured._site_rows(stops["site"])
        pairs = {}
        for number, rows in stops.groupby("round").indices.items():
            site = len(measured.farm_ids) + sites[rows[0]]
            pairs[number] = list(pairwise([site, *farms[rows], site]))
        if pairs:
            ends = np.concatenate(list(pairs.values()))
            straight = (line if np.isfinite(line).all() else line[:0] for line in self._places[ends])
            courses = iter(measured._leg_courses(ends[:, 0], ends[:, 1]) or straight)
            self._courses.update({number: [next(courses) for _ in its] for number, its in pairs.items()})
        return {number: [leg.copy() for leg in self._courses[number]] for number in numbers}

    def lines(self, rounds: Iterable[int] | None = None) -> dict[int, Floats]:
        """For each round, its whole course from the plant and back, as rows of lon and lat.

        Args:
            rounds: The rounds' numbers; by default, all.
        """
        return {
            number: np.vstack([legs[0], *(leg[1:] for leg in legs[1:])])
            for number, legs in self.legs(rounds).items()
        }

    def to_dict(self) -> dict[str, Any]:
        """What `milkshed solve --rounds --json` adds: rounds, fleet and direct_haul."""
        stops: dict[int, list[dict[str, Any]]] = {}
        for stop in json_rows(self.stops[["round", "farm", "tonnes", "arrive", "leave"]]):
            stops.setdefault(stop.pop("round"), []).append(stop)
        return {
            "rounds": [row | {"stops": stops[row["round"]]} for row in json_rows(self.table)],
            "fleet": json_rows(self.plants),
            "direct_haul": {"sites": list(self.direct_sites), "total_cost": self.direct_cost},
        }

    def __repr__(self) -> str:
        return f"<Rounds: {len(self.table):,} in a cycle of {counted(self.every_days, 'day')}>"
