"""A place where the roads make a plan doubtful."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from milkshed.study.settings.roads import RoadEdit


@dataclass(frozen=True, kw_only=True)
class Doubt:
    """Something in the roads that a planner should look at before trusting a plan."""

    kind: Literal["cut", "gap", "split", "limit", "detour", "walk"]
    """A main road cut by a tag, or by a gap; a plant that is open because the roads are split; a road that
    an ordinary tanker could not use; a haul far longer than the straight line; a point far from its road."""
    message: str
    lon: float
    lat: float
    url: str | None = None
    """The place on openstreetmap.org, if the roads are from there."""
    edit: RoadEdit | None = None
    """Added to `roads.edits`, it mends the roads here."""
    settings: Mapping[str, float | bool] = field(default_factory=dict, hash=False)
    """Changes for `Study.with_settings` that would remove the doubt."""
