"""Every key of study.toml, declared once with its default and meaning."""

from typing import Annotated, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    model_validator,
)

from milkshed.study.paths import local_name

STUDY_FORMAT = 1
DISTANCE_SOURCES = ("roads", "distances", "measurement")
LARGEST_AMOUNT = 1e15  # beyond any real cost or tonnage, and small enough that products stay finite


def _not_a_switch(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("Write a number, such as 12")
    return value


def _listed(value: object) -> object:
    """Take "A,B", as a command line gives it, for a list."""
    return [part.strip() for part in value.split(",") if part.strip()] if isinstance(value, str) else value


def _text_encoding(name: str) -> str:
    try:
        b"\0\0\0\0".decode(name)
    except (LookupError, ValueError):
        raise ValueError('Name an encoding, such as "utf-8", "cp1252" or "cp1257"') from None
    return name


def _usual_unit(value: object) -> object:
    if not isinstance(value, str):
        return value
    mass, _, period = value.lower().replace(" per ", "/").replace(" ", "").partition("/")
    mass = {"litre": "l", "liter": "l", "tonne": "t"}.get(mass.removesuffix("s"), mass)
    return f"{mass}/{period or 'day'}"


_NUMBER = BeforeValidator(_not_a_switch)
Amount = Annotated[float, Field(ge=0, le=LARGEST_AMOUNT, allow_inf_nan=False), _NUMBER]
Positive = Annotated[float, Field(gt=0, le=LARGEST_AMOUNT, allow_inf_nan=False), _NUMBER]
Count = Annotated[int, Field(ge=0), _NUMBER]
FileName = Annotated[str, AfterValidator(local_name)]
SupplyUnit = Literal["t/day", "kg/day", "l/day", "t/year", "kg/year", "l/year"]
LonLat = tuple[Annotated[float, Field(ge=-180, le=180)], Annotated[float, Field(ge=-90, le=90)]]
Method = Literal["exact", "drop", "reprice", "enumerate"]


class Section(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", use_attribute_docstrings=True, coerce_numbers_to_str=True
    )


class Inputs(Section):
    """The study's files, relative to study.toml."""

    farms: FileName
    """The table of farms."""
    sites: FileName
    """The table of candidate sites."""
    roads: FileName | None = None
    """OpenStreetMap roads: .osm.pbf, .osm, .osm.gz, .osm.bz2 or osmnx .graphml."""
    distances: FileName | None = None
    """A table of distances, in place of roads."""
    measurement: FileName | None = None
    """A saved measurement, in place of roads."""
    land: FileName | None = None
    """Land polygons, which clip the zones and are the map's base."""
    cost_table: FileName | None = None
    """Cost per tonne by plant size, to which the cost curve is fitted."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        named = [key for key in DISTANCE_SOURCES if getattr(self, key)]
        if len(named) > 1:
            raise ValueError(f"It names both {named[0]} and {named[1]}. Keep one of them")
        return self


class Reading(Section):
    """How one file is read. Only what Milkshed cannot tell from the file need be set."""

    sheet: str | None = None
    """The sheet of a workbook, or the layer of a GeoPackage or of a zip of Shapefiles."""
    encoding: Annotated[str, AfterValidator(_text_encoding)] | None = None
    """The encoding of a text file or a Shapefile, such as "cp1257". A byte-order mark overrules it."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark. It settles what 1,234 and 1.234 mean."""
    columns: dict[str, str] = {}
    """Your header for a column, such as { supply = "Piim" }. An empty one means that there is none."""

    def __hash__(self) -> int:
        return hash((self.sheet, self.encoding, self.decimal))


class PlaceReading(Reading):
    """How a table of places is read."""

    crs: str | None = None
    """The coordinate system, such as "EPSG:3301", where the file declares none."""
    skip_totals: bool = False
    """Leave out rows of totals."""


class FarmReading(PlaceReading):
    """How the farms are read."""

    supply_unit: Annotated[SupplyUnit, BeforeValidator(_usual_unit)] = "t/day"
    """The unit of supply in the file. A year is 365 days."""
    kg_per_litre: Positive = 1.03
    """The density of milk, for supply in litres."""


class DistanceReading(Reading):
    """How a table of distances is read."""

    unit: Literal["km", "m", "mi"] = "km"
    """The unit of distance in the file."""


class LandReading(Section):
    """How the land is read."""

    sheet: str | None = None
    """The layer of a GeoPackage or of a zip of Shapefiles."""
    crs: str | None = None
    """The coordinate system, where the file declares none."""


class Read(Section):
    """How each of the study's files is read."""

    farms: FarmReading = FarmReading()
    sites: PlaceReading = PlaceReading()
    distances: DistanceReading = DistanceReading()
    cost_table: Reading = Reading()
    land: LandReading = LandReading()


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
    plants: Count | None = None
    """Open exactly this many plants."""
    sites: Annotated[tuple[str, ...], BeforeValidator(_listed)] | None = None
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


class Economics(Section):
    """What turns a day's plan into shifts, capital and payback."""

    shifts_per_day: Positive = 1
    """Shifts that a plant works in a day."""
    working_days: Annotated[float, Field(gt=0, le=366), _NUMBER] = 365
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
    rows: Count = 200_000
    """Rows in a table of farms or sites, and features in a GIS file."""
    pairs: Count = 10_000_000
    """Farms times sites, and so the rows in a table of distances."""
    grid_cells: Count = 20_000_000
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
    read: Read = Read()
    plant: Plant = Plant()
    haul: Haul
    plan: PlanOptions = PlanOptions()
    roads: Roads = Roads()
    economics: Economics = Economics()
    limits: Limits = Limits()
