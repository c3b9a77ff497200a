"""A change to a study, as data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from milkshed.study.study import Study


@dataclass(frozen=True)
class Remedy:
    """A change that gives a study a plan. It is offered only after a plan has been found with it."""

    text: str
    """As a clause, such as "raise limit_km to 45.3"."""
    settings: Mapping[str, object] = field(default_factory=dict)
    """The settings to change, by dotted key."""
    freed_sites: tuple[str, ...] = ()
    """Sites whose status is lifted, so that they may open or close."""
    unlocked_farms: tuple[str, ...] = ()
    """Farms whose locked_site is lifted."""
    size_capacities: Mapping[int, float] = field(default_factory=dict)
    """New capacities, t/day, by row of the sizes table from 0."""
    smallest: bool = True
    """False if the search could not settle whether less would do."""

    def apply(self, study: Study) -> Study:
        """The study with this change made.

        Args:
            study: The study that had no plan.
        """
        if self.freed_sites:
            sites = study.sites
            sites.loc[sites["id"].isin(self.freed_sites), "status"] = "candidate"
            study = study.with_sites(sites)
        if self.unlocked_farms:
            farms = study.farms
            farms.loc[farms["id"].isin(self.unlocked_farms), "locked_site"] = ""
            study = study.with_farms(farms)
        return study.with_settings(self.settings) if self.settings else study

    def to_dict(self) -> dict[str, Any]:
        """The same, ready for JSON."""
        return {
            "text": self.text,
            "settings": dict(self.settings),
            "freed_sites": list(self.freed_sites),
            "unlocked_farms": list(self.unlocked_farms),
            "size_capacities": [{"row": row, "capacity": to} for row, to in self.size_capacities.items()],
            "smallest": self.smallest,
        }
