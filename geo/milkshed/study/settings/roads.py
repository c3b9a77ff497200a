"""The settings of the roads, and of the tanker on them."""

from typing import Literal, Self

from pydantic import model_validator

from milkshed.study.settings.values import Amount, LonLat, Positive, Section

ORDINARY_TANKER = {"tanker_weight_t": 26, "tanker_height_m": 3.8, "tanker_width_m": 2.55}
"""A rigid tanker on three axles, laden."""
NEW_STUDY_ROADS = {"route": "practical", **ORDINARY_TANKER}
"""What a new study on roads has under [roads]."""


class RoadEdit(Section):
    """One change to the roads. It is kept by place, so that it outlives a new download."""

    action: Literal["close", "link", "speed", "open"]
    """Close a road, add a link, change a road's speed, or open a road that its tags bar."""
    name: str = ""
    """A label for maps and messages."""
    at: LonLat | None = None
    """For close, speed and open: [lon, lat] on the road. A speed holds to the next junction each way."""
    points: tuple[LonLat, ...] | None = None
    """For link: its course, as [lon, lat] pairs. Each end joins the nearest place on a road."""
    speed_kmh: Positive | None = None
    """For speed, and optional for link: km/h."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.action == "link" and len(self.points or ()) < 2:
            raise ValueError("A link needs points = [[lon, lat], [lon, lat]], two or more")
        if self.action != "link" and self.at is None:
            raise ValueError("Say which road, with at = [lon, lat]")
        if self.action == "speed" and self.speed_kmh is None:
            raise ValueError("Give the new speed as speed_kmh")
        return self


class Roads(Section):
    """The tanker, its roads, and where they are downloaded from."""

    route: Literal["shortest", "practical"] = "shortest"
    """Which way a haul goes: the shortest, or the practical one that a driver would take."""
    max_snap_km: Amount = 2
    """Furthest that a farm or site may lie from a road, km."""
    tracks: bool = False
    """Drive on farm and forest tracks."""
    ferries: bool = False
    """Use ferries."""
    tanker_weight_t: Positive | None = None
    """Laden weight in tonnes, checked against weight limits."""
    tanker_height_m: Positive | None = None
    """Height in metres, checked against height limits."""
    tanker_width_m: Positive | None = None
    """Width in metres, checked against width limits."""
    tanker_speed_kmh: Positive = 80
    """The tanker's top speed, km/h."""
    straight_lines: Positive | None = None
    """In place of roads, estimate each distance as the straight line times this, such as 1.3."""
    estimate_unmeasured: bool = False
    """With a saved measurement and no roads, estimate the distances of added and moved points."""
    credit: str | None = None
    """Whose roads they are, for maps, if not OpenStreetMap's."""
    place: str | None = None
    """Download this named place, not the area around the points."""
    margin_km: Amount = 10
    """Download this far beyond the points, for detours."""
    overpass_url: str | None = None
    """The Overpass server to download from."""
    nominatim_url: str | None = None
    """The server that looks up `place`."""
    edits: tuple[RoadEdit, ...] = ()
    """Changes to the roads, applied in order."""
