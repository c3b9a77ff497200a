"""The settings of the study's files: which they are, how they are read, and how large they may be."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from milkshed.study.settings.values import Count, FileName, Positive, Section

DISTANCE_SOURCES = ("roads", "distances", "measurement")
SupplyUnit = Literal["t/day", "kg/day", "l/day", "t/year", "kg/year", "l/year"]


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


class ReadOptions(Section):
    """How one file is read. Only what Milkshed cannot tell from the file need be set."""

    sheet: str | None = None
    """The sheet of a workbook, or the layer of a GeoPackage or of a zip of Shapefiles."""
    encoding: Annotated[str, AfterValidator(_text_encoding)] | None = None
    """The encoding of a text file or a Shapefile, such as "cp1257". A byte-order mark overrules it."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark. It settles what 1,234 and 1.234 mean."""
    columns: dict[str, str] = Field(default={})
    """Your header for a column, such as { supply = "Piim" }. An empty one means that there is none."""

    def __hash__(self) -> int:
        return hash((self.sheet, self.encoding, self.decimal))


class PointOptions(ReadOptions):
    """How a table of places is read."""

    crs: str | None = None
    """The coordinate system, such as "EPSG:3301", where the file declares none."""
    skip_totals: bool = False
    """Leave out rows of totals."""


class FarmOptions(PointOptions):
    """How the farms are read."""

    supply_unit: Annotated[SupplyUnit, BeforeValidator(_usual_unit)] = "t/day"
    """The unit of supply in the file. A year is 365 days."""
    kg_per_litre: Positive = 1.03
    """The density of milk, for supply in litres."""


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


class Read(Section):
    """How each of the study's files is read."""

    farms: FarmOptions = FarmOptions()
    sites: PointOptions = PointOptions()
    distances: DistanceOptions = DistanceOptions()
    cost_table: ReadOptions = ReadOptions()
    land: LandOptions = LandOptions()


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


DistanceReading = DistanceOptions
