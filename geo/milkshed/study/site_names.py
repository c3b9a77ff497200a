"""Sites as people name them, by id or by name: in settings, and in columns of the farms."""

import difflib
import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field

import pandas as pd

from milkshed.phrases import counted, listed
from milkshed.study.reading.findings import quoted
from milkshed.study.reading.matching import header_key, value_key

SITE_COLUMNS = ("current_site", "locked_site")


class SiteNames:
    def __init__(self, sites: pd.DataFrame) -> None:
        self.ids, self.names = sites["id"].tolist(), sites["name"].tolist()
        self._loosely: dict[str, list[str]] = defaultdict(list)
        for each, name in zip(self.ids, self.names, strict=True):
            for key in {value_key(each), value_key(name)}:
                self._loosely[key].append(each)

    def fitting(self, given: str) -> list[str]:
        """The ids of the sites that `given` may mean. An id wins over a name, and the same case over
        another."""
        wanted = unicodedata.normalize("NFC", given).strip()
        loosely = self._loosely.get(value_key(wanted), [])
        if len(loosely) < 2:
            return loosely
        if wanted in self.ids:
            return [wanted]
        return [each for each, name in zip(self.ids, self.names, strict=True) if name == wanted] or loosely

    def why_not(self, given: str) -> str:
        """Why `given` does not name one site."""
        if fitting := self.fitting(given):
            return f"Several sites are called {quoted(given)}. Use an id: {', '.join(fitting)}."
        nearest = difflib.get_close_matches(given, [*self.names, *self.ids], 1, 0)[0]
        return f"No site has the id or name {quoted(given)}. Did you mean {quoted(nearest)}?"

    def resemble(self, given: str) -> bool:
        """Whether `given` looks like a slip for a site: S99 among S1 and S2, or Poide for Pöide."""
        shapes = {re.sub(r"\d+", "0", each.casefold()) for each in self.ids} - {"0"}
        close = difflib.get_close_matches(given.casefold(), [name.casefold() for name in self.names], 1, 0.75)
        return re.sub(r"\d+", "0", given.casefold()) in shapes or bool(close)


@dataclass(frozen=True)
class SiteColumn:
    """A column of the farms that names sites."""

    in_use: bool = False
    sites: dict[str, str] = field(default_factory=dict)
    """The site's id for each farm that names one."""
    faults: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def site_column(
    name: str, farms: pd.DataFrame, sites: pd.DataFrame, label: str, header: str | None
) -> SiteColumn:
    """`header` is the one that the settings give for the column: empty if they say that there is none."""
    if name not in farms or header == "":
        return SiteColumn()
    known, naming = SiteNames(sites), defaultdict(list)
    for farm, cell in zip(farms["id"].tolist(), farms[name].tolist(), strict=True):
        if cell:
            naming[cell].append(farm)
    fitting = {cell: known.fitting(cell) for cell in naming}
    disown = f'If the column is not about sites, set columns.{name} = "" under [read.farms].'
    if (
        naming
        and not header
        and not any(fitting.values())
        and not any(map(known.resemble, list(naming)[:50]))
    ):
        warning = (
            f"{label}: {name} is kept as a column of your own, and is not used in planning, "
            "since it names no "
            f"site: it has {listed(map(quoted, naming), 3)}. Write a site's id or name. {disown}"
        )
        return SiteColumn(warnings=(warning,))
    wrong = [cell for cell in naming if len(fitting[cell]) != 1]
    faults = [
        f"{label}, {name} of {listed(map(quoted, naming[cell]), 2)}: {known.why_not(cell)}"
        for cell in wrong[:5]
    ]
    if wrong[5:]:
        faults.append(f"{label}: {name} has {counted(len(wrong) - 5, 'more such value')}. {disown}")
    chosen = {farm: fitting[cell][0] for cell in naming if len(fitting[cell]) == 1 for farm in naming[cell]}
    return SiteColumn(
        True, {farm: chosen[farm] for farm in farms["id"].tolist() if farm in chosen}, tuple(faults)
    )


def site_headers(farms: pd.DataFrame, sites: pd.DataFrame) -> dict[str, str]:
    """The columns to rename: "Current site" is current_site if it names a site, and otherwise the
    user's own."""
    known = SiteNames(sites)
    return {
        header: name
        for name in SITE_COLUMNS
        if name not in farms
        for header in [each for each in farms if header_key(each) == header_key(name)][:1]
        if any(known.fitting(cell) for cell in set(farms[header]) if cell)
    }
