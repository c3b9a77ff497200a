"""A plan's hauls as arrays, and the words that every doubt shares."""

from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.distances.sources.roads import RoadMeasurement
from milkshed.phrases import counted, isolated
from milkshed.planning.doubt import Doubt
from milkshed.planning.plan import Plan
from milkshed.roads.defects import Defect
from milkshed.roads.haul_limits import HaulLimits
from milkshed.roads.sphere import apart_km
from milkshed.roads.water import crosses_water
from milkshed.study.settings.roads import RoadEdit

OSM = "https://www.openstreetmap.org"
NO_ROUTE_KM = 1000
"""What the lack of any route counts for, in ranking doubts."""


class Weighed(NamedTuple):
    tonne_km: float  # a day, at stake
    doubt: Doubt


class Hauls:
    """Each farm's main haul. With no plan, the sites that may open stand for the plants."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.study = plan, plan.study
        self.measured = cast(RoadMeasurement, plan.measured)
        self.limits = HaulLimits.of(self.study.settings.haul)
        self.farms, self.sites = self.measured._matrix.farms, self.measured._matrix.sites
        self.site_table, flows = self.study.sites, plan.flows
        self.may_open = np.flatnonzero(self.site_table["status"] != "closed")
        self.plants = self.measured._site_rows(plan.sites) if plan.sites else self.may_open
        self.tonnes: Floats = (plan if plan.found else self.study).farms["supply"].to_numpy(dtype=float)
        self.site: Ints = np.full(len(self.tonnes), -1)
        if plan.found:
            flows = flows.sort_values("tonnes", kind="stable")
            self.site[self.measured._farm_rows(flows["farm"])] = self.measured._site_rows(flows["site"])
        km = self.measured.km
        self.allowed = self.limits.allow(km, self.measured.minutes)
        nearest = np.where(self.allowed, km, np.inf)[:, self.plants].min(axis=1, initial=np.inf)
        # A farm that ships nothing has the haul that it would have.
        self.km: Floats = np.where(self.site >= 0, km[np.arange(len(km)), self.site], nearest)

    @cached_property
    def straight_km(self) -> Floats:
        """Farm by plant, between the places where they join the roads; NaN for a point with none."""
        return apart_km(self.farms.on_road[:, None], self.sites.on_road[self.plants])

    def is_across_water(self, farms: Ints, sites: Ints) -> Bools:
        land = self.measured._roads.shores.land() if len(farms) else None
        if land is None:
            return np.zeros(len(farms), dtype=bool)
        return crosses_water(land, self.farms.on_road[farms], self.sites.on_road[sites])

    def farm_name(self, row: int) -> str:
        return isolated(self.study.farms["name"].iloc[row])

    def site_name(self, row: int) -> str:
        return isolated(self.site_table["name"].iloc[row])

    def some_farms(self, rows: Ints) -> str:
        return self.farm_name(int(rows[0])) if len(rows) == 1 else counted(len(rows), "farm")

    def doubt(self, words: str, lon: float, lat: float, element: str | None = None, **more: Any) -> Doubt:
        """A doubt whose message ends with its link."""
        url = None
        if self.measured.from_osm:
            place = f"?mlat={lat:.5f}&mlon={lon:.5f}#map=16/{lat:.5f}/{lon:.5f}"
            url = f"{OSM}/{element.replace(' ', '/') if element else place}"
        message = f"{words} See {url}" if url else words
        return Doubt(message=message, lon=float(lon), lat=float(lat), url=url, **more)

    def doubt_at(self, defect: Defect, words: str, **more: Any) -> Doubt:
        """A doubt that offers the road edit for this defect."""
        return self.doubt(words, defect.lon, defect.lat, defect.element, edit=RoadEdit(**defect.edit), **more)
