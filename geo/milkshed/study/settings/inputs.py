"""The settings of the study's files: which they are, how they are read, and how large they may be."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from milkshed.study.settings.values import Amount, Count, FileName, Names, Positive, Section

DISTANCE_SOURCES = ("roads", "distances", "measurement")
_DailyUnit = Literal["t/day", "kg/day", "l/day", "lb/day", "cwt/day"]
_YearlyUnit = Literal["t/year", "kg/year", "l/year", "lb/year", "cwt/year"]
SupplyUnit = Literal[_DailyUnit, _YearlyUnit, "cows"]
_MASSES = {"litre": "l", "liter": "l", "tonne": "t", "lb": "lb", "pound": "lb", "hundredweight": "cwt"}
_PERIODS = {"": "day", "d": "day", "y": "year", "yr": "year", "a": "year"}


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
    if mass in ("cow", "cows") and not period:
        return "cows"
    return f"{_MASSES.get(mass.removesuffix('s'), mass)}/{_PERIODS.get(period, period)}"


def _as_list(value: object) -> object:
    values = value if isinstance(value, list | tuple) else [value]
    return [str(each).lower() if isinstance(each, bool) else each for each in values]


Encoding = Annotated[str, AfterValidator(_text_encoding)]
Keep = dict[str, Annotated[tuple[str, ...], BeforeValidator(_as_list)]]
"""For each of some columns, the values that a row may have."""


class Inputs(Section):
    """The study's files, relative to study.toml."""

    farms: FileName
    """The table of farms."""
    sites: FileName
    """The table of candidate sites."""
    roads: FileName | None = None
    """Roads: OpenStreetMap's (.osm.pbf, .osm, .osm.gz, .osm.bz2), osmnx .graphml, or a GIS layer of lines."""
    distances: FileName | None = None
    """A table of distances, in place of roads."""
    measurement: FileName | None = None
    """A saved measurement, in place of roads."""
    land: FileName | None = None
    """Land polygons, which clip the zones and are the map's base."""
    cost_table: FileName | None = None
    """Cost per tonne by plant size, to which the cost curve is fitted."""
    sizes: FileName | None = None
    """Standard plant sizes, of which each open site takes one."""
    edits: FileName | None = None
    """Edits that saving has kept apart from the tables, by id. They are applied over them."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        named = [key for key in DISTANCE_SOURCES if getattr(self, key)]
        if len(named) > 1:
            raise ValueError(f"It names both {named[0]} and {named[1]}. Keep one of them")
        return self


class ReadOptions(Section):
    """How one file is read. Only what Milkshed cannot tell from the file need be set."""

    sheet: str | None = None
    """The sheet of a workbook, or the layer of a GeoPackage or of a zip of Shapefiles."""
    encoding: Encoding | None = None
    """The encoding of a text file or a Shapefile, such as "cp1257". A byte-order mark overrules it."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark. It settles what 1,234 and 1.234 mean."""
    columns: dict[str, str] = Field(default={})
    """Your header for a column, such as { supply = "Piim" }. An empty one means that there is none."""

    def __hash__(self) -> int:
        return hash((self.sheet, self.encoding, self.decimal))


class Join(Section):
    """Another file, whose columns are added. Its first matching row counts."""

    file: FileName
    """The file, relative to study.toml."""
    on: str
    """The header of the column by which rows are matched."""
    to: str | None = None
    """That column's header in the other file, where it differs."""
    sheet: str | None = None
    """The other file's sheet or layer."""
    encoding: Encoding | None = None
    """The other file's encoding."""


class PointOptions(ReadOptions):
    """How a table of places is read."""

    crs: str | None = None
    """The coordinate system, such as "EPSG:3301", where the file declares none."""
    skip_totals: bool = False
    """Leave out rows of totals."""
    join: Join | None = None
    """Add another file's columns: { file = "register.csv", on = "orgnr" }. The first matching row counts.
    It also takes sheet, encoding, and to: that file's header for the key, where it differs."""
    keep: Keep = Field(default={})
    """Read only the rows with one of these values, in every column named: { kind = ["dairy"] }."""
    skip_incomplete: bool = False
    """Leave out rows with no supply, and those with no place or an impossible one."""
    repeats: Literal["first", "sum"] | None = None
    """For rows that share an id: take the first, or also add up their supplies (of sites, their
    capacities)."""
    show: Names | None = None
    """Which of your own columns go into maps, pages and exports. If absent, all do."""

    def __hash__(self) -> int:
        return hash((self.sheet, self.crs))


class FarmOptions(PointOptions):
    """How the farms are read."""

    supply_unit: Annotated[SupplyUnit, BeforeValidator(_usual_unit)] = "t/day"
    """The unit of supply in the file. A year is 365 days."""
    kg_per_litre: Positive = 1.03
    """The density of milk, for supply in litres."""
    kg_per_cow_day: Positive | None = None
    """A cow's milk in a day, for supply in cows. If absent, 25 is assumed, with a warning."""


class DistanceOptions(ReadOptions):
    """How a table of distances is read."""

    unit: Literal["km", "m", "mi"] = "km"
    """The unit of distance in the file."""


class LandOptions(Section):
    """How the land is read."""

    sheet: str | None = None
    """The layer of a GeoPackage or of a zip of Shapefiles."""
    crs: str | None = None
    """The coordinate system, where the file declares none."""


class RoadLayerOptions(LandOptions):
    """How roads are read from a GIS layer of lines."""

    keep: Keep = Field(default={})
    """Read only the lines with one of these values, in every column named."""
    ferries: Keep = Field(default={})
    """Lines with one of these values, in every column named, are ferries: { type = ["ferry"] }."""
    tunnels: Keep = Field(default={})
    """Such lines are tunnels."""
    bridges: Keep = Field(default={})
    """Such lines are bridges."""
    oneway: Keep = Field(default={})
    """Such lines are driven only in the direction in which they are drawn."""
    oneway_reverse: Keep = Field(default={})
    """Such lines are driven only against that direction."""
    columns: dict[Literal["speed", "class", "oneway", "tunnel", "bridge", "ferry"], str] = Field(default={})
    """Your header for each of these. Speed is in km/h."""
    classes: dict[str, str] = Field(default={})
    """An OpenStreetMap highway value for each value of the class column, such as { E = "trunk" }."""
    tolerance_m: Amount = 1
    """Lines whose ends lie this close are joined, m."""

    def __hash__(self) -> int:
        return hash((self.sheet, self.crs))


class Read(Section):
    """How each of the study's files is read."""

    farms: FarmOptions = FarmOptions()
    sites: PointOptions = PointOptions()
    distances: DistanceOptions = DistanceOptions()
    cost_table: ReadOptions = ReadOptions()
    sizes: ReadOptions = ReadOptions()
    land: LandOptions = LandOptions()
    roads: RoadLayerOptions = RoadLayerOptions()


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
