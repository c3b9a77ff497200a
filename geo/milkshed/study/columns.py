"""Every column of the input tables, declared once. The checks and the reference page come from here."""

from dataclasses import dataclass
from typing import Literal

STATUSES = ("candidate", "open", "closed")
ONE_CELL = ("wkt", "lat_lon", "lon_lat")  # the columns that hold a whole place


@dataclass(frozen=True, kw_only=True)
class Column:
    name: str
    meaning: str
    unit: str = ""
    """Empty for text."""
    default: str | None = None
    """What an empty cell means, in words. None if the column is required."""
    spellings: tuple[str, ...] = ()
    """Other headers that mean this column."""
    fallbacks: tuple[str, ...] = ()
    """Vaguer headers, taken only when no other fits."""
    example: str = "12"
    presence: Literal["always", "if given", "never"] = "always"
    """When it is a column of the table as read. Those that give a place become lon and lat."""
    by_header: bool = True
    """If not, the setting `columns` must name it, or its cells must bear the header out."""

    @property
    def required(self) -> bool:
        return self.default is None


@dataclass(frozen=True)
class Schema:
    key: str
    """The table's key under [inputs] and [read]."""
    noun: str
    columns: tuple[Column, ...]

    def __getitem__(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    @property
    def names(self) -> list[str]:
        """The columns that the table always has once it is read."""
        return [column.name for column in self.columns if column.presence == "always"]

    @property
    def optional(self) -> list[Column]:
        """Those that it has only if the file has."""
        return [column for column in self.columns if column.presence == "if given"]


def _identity(*nouns: str) -> tuple[Column, Column]:
    def of_each(*words: str) -> tuple[str, ...]:
        return tuple(f"{noun} {word}" for noun in nouns for word in words)

    return (
        Column(
            name="id",
            meaning="A label that no other row has. It is text: 007 stays 007.",
            spellings=of_each("id", "code", "no", "number"),
            fallbacks=("code", "identifier", "no", "nr", "number", "kood", "код", *nouns),
        ),
        Column(
            name="name",
            meaning="Shown on maps and in reports.",
            default="the id",
            spellings=(*of_each("name"), "nimi", "название"),
            fallbacks=(*nouns, "label"),
        ),
    )


_NO_PLACE = "no place, which needs a distance table"
_PLACE = (
    Column(
        name="lon",
        meaning="Longitude in WGS84, negative west of Greenwich.",
        unit="degrees",
        default=_NO_PLACE,
        spellings=("longitude", "long", "lng", "pikkuskraad", "долгота"),
        example="22.4849",
    ),
    Column(
        name="lat",
        meaning="Latitude in WGS84, negative south of the equator.",
        unit="degrees",
        default=_NO_PLACE,
        spellings=("latitude", "laiuskraad", "широта"),
        example="58.2528",
    ),
    Column(
        name="x",
        meaning="Easting, in place of lon.",
        unit="that of crs",
        default=_NO_PLACE,
        spellings=("easting", "east", "x coord", "x coordinate", "point x"),
        example="411080",
        presence="never",
    ),
    Column(
        name="y",
        meaning="Northing, in place of lat.",
        unit="that of crs",
        default=_NO_PLACE,
        spellings=("northing", "north", "y coord", "y coordinate", "point y"),
        example="6458020",
        presence="never",
    ),
    *(
        Column(name=name, meaning=meaning, default=_NO_PLACE, presence="never", by_header=False)
        for name, meaning in {
            "lat_lon": "Both coordinates in one cell, north first: 58.25, 22.48.",
            "lon_lat": "Both coordinates in one cell, east first.",
            "wkt": "A point or a polygon as well-known text: POINT (22.48 58.25).",
        }.items()
    ),
    Column(
        name="crs",
        meaning="The row's own coordinate system, as an EPSG code. Name it under `columns`.",
        default="the setting crs",
        presence="never",
        by_header=False,
    ),
)


def _if_given(name: str, meaning: str, default: str, unit: str = "") -> Column:
    return Column(
        name=name, meaning=meaning, default=default, unit=unit, presence="if given", by_header=False
    )


FARMS = Schema(
    "farms",
    "farm",
    (
        *_identity("farm", "supplier", "producer"),
        Column(
            name="supply",
            meaning="Milk to be collected. 0 is allowed.",
            unit="t/day",
            spellings=("milk", "milk supply", "production", "milk production"),
            fallbacks=("output", "volume", "milk volume", "quantity", "amount", "piim", "молоко"),
        ),
        *_PLACE,
        _if_given("current_site", "The id or name of the site that takes its milk today.", "none does"),
        _if_given("locked_site", "The id or name of the site that must take its milk.", "any may"),
    ),
)

SITES = Schema(
    "sites",
    "site",
    (
        *_identity("site", "plant"),
        *_PLACE,
        Column(
            name="fixed_cost",
            meaning="Cost of an open plant, even an idle one.",
            unit="money/day",
            default="plant.fixed_cost",
            spellings=("fixed costs",),
        ),
        Column(
            name="unit_cost",
            meaning="Cost of processing a tonne.",
            unit="money/t",
            default="plant.unit_cost",
            spellings=("variable cost", "processing cost"),
        ),
        # A Shapefile cuts column names to ten letters.
        Column(
            name="min_capacity",
            meaning="Least intake, if the site is open.",
            unit="t/day",
            default="plant.min_capacity",
            spellings=("minimum capacity", "min size", "minimum size", "min_capaci"),
        ),
        Column(
            name="max_capacity",
            meaning="Largest intake.",
            unit="t/day",
            default="plant.max_capacity",
            spellings=("maximum capacity", "max size", "maximum size", "max_capaci"),
            fallbacks=("capacity",),
        ),
        Column(name="status", meaning="candidate, open (must stay) or closed.", default="candidate"),
        _if_given("build_cost", "One-off cost of building here.", "plant.build_cost", "money"),
        _if_given("extend_cost", "One-off cost of enlarging today's plant.", "plant.extend_cost", "money"),
        _if_given("close_cost", "One-off cost of closing today's plant.", "plant.close_cost", "money"),
    ),
)

DISTANCES = Schema(
    "distances",
    "distance",
    (
        Column(
            name="farm",
            meaning="The farm's id.",
            spellings=("farm id",),
            fallbacks=("from", "from id", "origin", "origin id", "input id", "source", "source id", "in fid"),
        ),
        Column(
            name="site",
            meaning="The site's id.",
            spellings=("site id", "plant", "plant id"),
            fallbacks=("to", "to id", "destination", "destination id", "target id", "target", "near fid"),
        ),
        Column(
            name="km",
            meaning="Length of the haul. Empty, NA, NULL or -1, or no row at all, means no route.",
            unit="km",
            spellings=("distance", "road distance", "dist", "kilometres", "kilometers"),
            fallbacks=(
                *("total length", "total kilometers", "total miles", "total distance"),
                *("length", "near dist", "miles", "metres", "meters"),
            ),
        ),
        Column(
            name="minutes",
            meaning="Driving time. Give it for every row or for none.",
            unit="minutes",
            default="unknown",
            spellings=("min", "mins", "time min", "time minutes", "travel time min", "duration min"),
        ),
    ),
)

COST_TABLE = Schema(
    "cost_table",
    "cost",
    (
        Column(
            name="capacity",
            meaning="A plant's size.",
            unit="t/day",
            spellings=("size", "plant size", "plant capacity"),
        ),
        Column(
            name="total_per_t",
            meaning="Capital charge and processing together.",
            unit="money/t",
            default="from the next two",
            spellings=("total", "total cost"),
        ),
        Column(
            name="capital_per_t",
            meaning="Investment for each tonne of yearly throughput.",
            unit="money/t/year",
            default="needs total_per_t",
            spellings=("capital", "capital cost", "investment"),
        ),
        Column(
            name="processing_per_t",
            meaning="Cost of processing, without capital.",
            unit="money/t",
            default="needs total_per_t",
            spellings=("processing", "processing cost"),
        ),
    ),
)

SIZES = Schema(
    "sizes",
    "size",
    (
        Column(
            name="size",
            meaning="What the size is called, such as Small or Extended.",
            spellings=("size name",),
            fallbacks=("name", "id"),
        ),
        Column(
            name="capacity",
            meaning="Largest intake.",
            unit="t/day",
            spellings=("max capacity", "maximum capacity"),
        ),
        Column(
            name="fixed_cost", meaning="Cost of such a plant.", unit="money/day", spellings=("fixed costs",)
        ),
        Column(
            name="unit_cost",
            meaning="Cost of processing a tonne.",
            unit="money/t",
            default="0",
            spellings=("variable cost", "processing cost"),
        ),
        Column(
            name="min_capacity",
            meaning="Least intake.",
            unit="t/day",
            default="0",
            spellings=("minimum capacity",),
        ),
        Column(
            name="site",
            meaning=(
                "The id or name of the site whose size it is. "
                "A site with rows of its own chooses among those."
            ),
            default="any site with no rows of its own",
            spellings=("site id", "site name"),
        ),
    ),
)

SCHEMAS = {schema.key: schema for schema in (FARMS, SITES, SIZES, DISTANCES, COST_TABLE)}
