"""The settings of the roads, and of the tanker on them."""

from typing import Literal, Self

from pydantic import model_validator

from milkshed.study.settings.values import Amount, LonLat, Positive, Section


class RoadEdit(Section):
    """One change to the roads. It is kept by place, so that it outlives a new download."""

    action: Literal["close", "link", "speed"]
    """Close a road, add a link, or change a road's speed."""
    name: str = ""
    """A label for maps and messages."""
    at: LonLat | None = None
    """For close and speed: [lon, lat] on the road. A speed holds as far as the next junction each way."""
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

    max_snap_km: Amount = 2
    """Furthest that a farm or site may lie from a road, km."""
    tracks: bool = False
    """Drive on farm and forest tracks."""
    ferries: bool = False
    """Use ferries."""
    tanker_weight_t: Positive | None = None
    """Laden weight in tonnes, checked against weight limits."""
    tanker_speed_kmh: Positive = 80
    """The tanker's top speed, km/h."""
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
