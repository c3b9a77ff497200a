"""What a plan changes in today's network, and what that saves."""

from dataclasses import dataclass
from typing import Any, ClassVar

import pandas as pd

from milkshed.frozen import immutable
from milkshed.planning.json_rows import json_rows


@immutable
@dataclass(frozen=True, eq=False)
class Change:
    """A plan against today's network. Amounts are tonnes a day. A saving may be negative."""

    saving: float
    """Per day."""
    saving_per_year: float
    saving_share: float | None
    """Of today's cost; None if that is 0."""
    plants: pd.DataFrame
    """site, name, change (kept, resized, closed or built), size_before, size_after, capacity_before,
    capacity_after and one_off_cost. Without standard sizes, a plant's capacity is its greatest intake."""
    moved: pd.DataFrame
    """farm, name, before, after, tonnes: the milk that leaves the plant that it goes to today. `after` is
    the plant that takes most of it, and None stands for no plant."""
    one_off_cost: float | None
    """Of building, extending and closing; None if the study gives no such costs."""
    caveats: tuple[str, ...]
    """Where the two are not like for like."""
    summary: str
    """The change in a few sentences."""

    one_off_note: ClassVar[str] = (
        "One-off costs give the payback only. The plan is chosen by its daily cost, "
        "so put a charge for capital in the fixed costs if it should count."
    )

    @property
    def kept(self) -> tuple[str, ...]:
        return self._sites("kept")

    @property
    def resized(self) -> tuple[str, ...]:
        return self._sites("resized")

    @property
    def closed(self) -> tuple[str, ...]:
        return self._sites("closed")

    @property
    def built(self) -> tuple[str, ...]:
        return self._sites("built")

    @property
    def farms_moved(self) -> int:
        return len(self.moved)

    @property
    def tonnes_moved(self) -> float:
        return float(self.moved["tonnes"].sum())

    @property
    def payback_years(self) -> float | None:
        """The one-off cost over the yearly saving. None without one-off costs, or if nothing is saved."""
        if self.one_off_cost is None or self.saving <= 0:
            return None
        return self.one_off_cost / self.saving_per_year

    def to_dict(self) -> dict[str, Any]:
        """The same, ready for JSON."""
        figures = ("saving", "saving_per_year", "saving_share", "farms_moved", "tonnes_moved")
        return {
            **{name: getattr(self, name) for name in (*figures, "one_off_cost", "payback_years")},
            **{name: list(getattr(self, name)) for name in ("kept", "resized", "closed", "built", "caveats")},
            "plants": json_rows(self.plants),
            "moved": json_rows(self.moved),
        }

    def _sites(self, change: str) -> tuple[str, ...]:
        plants = self.plants
        return tuple(plants["site"][plants["change"] == change])
