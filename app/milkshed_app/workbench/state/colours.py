"""The sites' colours, which stay as they are from one plan to the next."""

from collections import Counter
from collections.abc import Collection, Sequence

from milkshed import Plan, site_colours


class SiteColours:
    def __init__(self) -> None:
        self._of_site: dict[str, str] = {}
        self._seen: set[str] = set()

    def for_plans(self, plans: Sequence[Plan], fixed: Collection[str] = ()) -> dict[str, str]:
        """A plant that has been seen takes another colour only if it shares its own, and is not `fixed`."""
        best = site_colours(plans, keep=self._of_site)
        colours = self._of_site | {site: colour for site, colour in best.items() if site not in self._seen}
        while changes := {
            site: best[site]
            for plan in plans
            for uses in [Counter(colours[site] for site in plan.sites)]
            for site in plan.sites
            if uses[colours[site]] > 1 and colours[site] != best[site] and site not in fixed
        }:
            colours |= changes
        self._seen.update(*(plan.sites for plan in plans))
        self._of_site = colours
        return colours
