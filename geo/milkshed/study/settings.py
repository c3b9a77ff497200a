"""Every key of study.toml, declared once with its default and meaning."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

STUDY_FORMAT = 1

Amount = Annotated[float, Field(ge=0, allow_inf_nan=False)]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
LonLat = tuple[Annotated[float, Field(ge=-180, le=180)], Annotated[float, Field(ge=-90, le=90)]]
Method = Literal["exact", "drop", "reprice", "enumerate"]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)


class Inputs(Section):
    """The study's files, relative to study.toml."""

    farms: str
    """The table of farms."""
    sites: str
    """The table of candidate sites."""
    roads: str | None = None
    """OpenStreetMap roads: .osm.pbf, .osm, .osm.gz, .osm.bz2 or osmnx .graphml."""
    distances: str | None = None
    """A table of distances, in place of roads."""
    measurement: str | None = None
    """A saved measurement, in place of roads."""
    land: str | None = None
    """Land polygons, which clip the zones and are the map's base."""
    cost_table: str | None = None
    """Cost per tonne by plant size, to which the cost curve is fitted."""


class Plant(Section):
    """Defaults for every site. A site's own value wins."""

    fixed_cost: Amount | None = None
    """Cost of an open plant, per day. If absent: from the cost table, or else 0."""
    unit_cost: Amount | None = None
    """Cost of processing a tonne. If absent: from the cost table, or else 0."""
    min_capacity: Amount = 0
    """Least intake of an open plant, t/day."""
    max_capacity: Amount | None = None
    """Largest intake, t/day. If absent, there is none."""


class Haul(Section):
    """The tariff and the limits on a haul."""

    cost_per_t: Amount = 0
    """Cost of hauling a tonne, whatever the distance."""
    cost_per_t_km: Amount
    """Cost of hauling a tonne one km."""
    limit_km: Amount | None = None
    """Longest haul allowed, km."""
    limit_minutes: Amount | None = None
    """Longest haul allowed, minutes of driving."""


class PlanOptions(Section):
    """What to look for, and how."""

    method: Method = "exact"
    """How sites are chosen."""
    plants: Annotated[int, Field(ge=0)] | None = None
    """Open exactly this many plants."""
    sites: tuple[str, ...] | None = None
    """Open exactly these sites, by id or name."""
    whole_farms: bool = False
    """No farm splits its milk."""
    time_limit: Amount | None = None
    """Stop after this many seconds, with the best plan so far."""
    gap: Amount = 1e-6
    """A plan counts as proved when no other can be cheaper by more than this share."""


class RoadEdit(Section):
    """One change to the roads. It is kept by place, so that it outlives a new download."""

    action: Literal["close", "link", "speed"]
    """Close a road, add a link, or change a road's speed."""
    name: str = ""
    """A label for maps and messages."""
    at: LonLat | None = None
    """For close and speed: [lon, lat] on the road. The edit covers the stretch between two junctions."""
    points: tuple[LonLat, ...] | None = None
    """For link: its course, as [lon, lat] pairs. Each end joins the nearest place on a road."""
    speed_kmh: Positive | None = None
    """For speed, and optional for link: km/h."""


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


class Economics(Section):
    """What turns a day's plan into shifts, capital and payback."""

    shifts_per_day: Positive = 1
    """Shifts that a plant works in a day."""
    working_days: Annotated[float, Field(gt=0, le=366)] = 365
    """Days' worth of this supply in a year."""
    baseline_cost_per_t: Amount | None = None
    """Today's cost of hauling and processing a tonne, against which savings are counted."""
    capital_charge: Amount = 0.15
    """Yearly charge on capital, as a share of it."""


class Limits(Section):
    """The most that Milkshed will read or compute."""

    table_mb: Positive = 200
    """Size of a table, a GIS file or a saved measurement on disk, MB."""
    road_file_mb: Positive = 2000
    """Size of a road file on disk, MB."""
    unpacked_mb: Positive = 1000
    """Size of a gzipped or zipped table, a workbook or a saved measurement once unpacked, MB."""
    road_unpacked_mb: Positive = 20_000
    """Size of a compressed road file once unpacked, MB."""
    rows: Annotated[int, Field(gt=0)] = 200_000
    """Rows in a table of farms or sites, and features in a GIS file."""
    pairs: Annotated[int, Field(gt=0)] = 20_000_000
    """Farms times sites, and so the rows in a table of distances."""
    grid_cells: Annotated[int, Field(gt=0)] = 20_000_000
    """Cells in the grid that zones are drawn from."""


class Settings(Section):
    """The whole of study.toml."""

    format: Literal[1] = 1
    """The version of this file's format."""
    name: str = ""
    """The study's title. If absent, the folder's name."""
    currency: str = ""
    """A label for costs."""
    note: str = ""
    """Shown with every result. Say here which data is real and which is modelled."""
    inputs: Inputs
    plant: Plant = Plant()
    haul: Haul
    plan: PlanOptions = PlanOptions()
    roads: Roads = Roads()
    economics: Economics = Economics()
    limits: Limits = Limits()
