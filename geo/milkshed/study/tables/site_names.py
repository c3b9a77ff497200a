"""Sites as people name them, by id or by name: in settings, and in columns of the farms and the sizes."""

import difflib
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import pandas as pd

from milkshed.errors import InputError
from milkshed.phrases import listed
from milkshed.study.reading.findings import quoted
from milkshed.study.reading.matching import header_key, value_key
from milkshed.study.reading.numbers import UNKNOWN_WORDS
from milkshed.study.settings.inputs import PointOptions

SITE_COLUMNS = ("current_site", "locked_site")


class SiteNames:
    def __init__(self, sites: pd.DataFrame) -> None:
        self.ids, self.names = sites["id"].tolist(), sites["name"].tolist()
        self._loosely: dict[str, list[str]] = defaultdict(list)
        for each, name in zip(self.ids, self.names, strict=True):
            for key in {value_key(each), value_key(name)}:
                self._loosely[key].append(each)

    def fitting(self, given: str) -> list[str]:
        """The ids that `given` may mean. An id wins over a name, and the same case over another."""
        wanted = unicodedata.normalize("NFC", given).strip()
        loosely = self._loosely.get(value_key(wanted), [])
        if len(loosely) < 2:
            return loosely
        if wanted in self.ids:
            return [wanted]
        return [each for each, name in zip(self.ids, self.names, strict=True) if name == wanted] or loosely

    def meant(self, cells: Iterable[str]) -> dict[str, list[str]]:
        """The sites that each cell may mean, leaving out cells that say "none" or the like."""
        fitting = {cell: self.fitting(cell) for cell in dict.fromkeys(cells) if cell}
        return {cell: ids for cell, ids in fitting.items() if ids or cell.casefold() not in UNKNOWN_WORDS}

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
    """Of the cells that name no one site. They count only if the column is in use."""
    warnings: tuple[str, ...] = ()


def site_column(
    name: str, farms: pd.DataFrame, sites: pd.DataFrame, label: str, header: str | None
) -> SiteColumn:
    """`header` is the one that the settings give for the column: empty if they say that there is none.

    A study may have had such a column before the name had a meaning. So a few unknown sites are faults,
    but a column that is mostly about something else stays the user's own.
    """
    column = name if name in farms else other_spelling(name, farms)
    if column is None or header == "":
        return SiteColumn()
    known, cells = SiteNames(sites), dict(zip(farms["id"].tolist(), farms[column].tolist(), strict=True))
    meant = known.meant(cells.values())
    wrong = Counter(cell for cell in cells.values() if cell in meant and len(meant[cell]) != 1)
    disown = f'If the column is not about sites, set columns.{name} = "" under [read.farms].'
    faults = [
        f"{label}, {name} of {listed((quoted(farm) for farm in cells if cells[farm] == cell), 2)}: "
        f"{known.why_not(cell)}"
        for cell in list(wrong)[:5]
    ]
    if faults:
        more = f" There are {len(wrong) - 5:,} more such values." if len(wrong) > 5 else ""
        faults[-1] += f"{more} {disown}"
    slips = sum(count for cell, count in wrong.most_common(50) if meant[cell] or known.resemble(cell))
    is_of_sites = 2 * (wrong.total() - slips) <= sum(cell in meant for cell in cells.values())
    if column == name and (header or is_of_sites):
        chosen = {farm: meant[cell][0] for farm, cell in cells.items() if cell in meant and cell not in wrong}
        return SiteColumn(True, chosen, tuple(faults))
    warning = (
        f"{label}: {column} is kept as a column of your own, and is not used in planning, since it has "
        f"{listed(map(quoted, wrong), 3)}. Write a site's id or name. {disown}"
    )
    is_doubtful = wrong and (column == name or any(meant.values()))
    return SiteColumn(faults=tuple(faults), warnings=(warning,) if is_doubtful else ())


def other_spelling(name: str, farms: pd.DataFrame) -> str | None:
    """A header such as "Current site" for current_site, if the farms have that in its place."""
    alike = (header for header in farms if header_key(header) == header_key(name))
    return None if name in farms else next(alike, None)


def site_headers(farms: pd.DataFrame, sites: pd.DataFrame, options: PointOptions) -> dict[str, str]:
    """The columns to rename. "Current site" is current_site only if all that it holds are sites."""
    known = SiteNames(sites)
    return {
        header: name
        for name in SITE_COLUMNS
        if name not in options.columns and (header := other_spelling(name, farms))
        if (meant := known.meant(farms[header].tolist())) and all(meant.values())
    }


def with_site_ids(sizes: pd.DataFrame, sites: pd.DataFrame) -> pd.DataFrame:
    """Each site by its id. One that cannot be told stays as it is typed, for `check_sizes`."""
    known = SiteNames(sites)
    fitting = [known.fitting(cell) if cell else [] for cell in sizes["site"]]
    ids = [each[0] if len(each) == 1 else cell for each, cell in zip(fitting, sizes["site"], strict=True)]
    return sizes.assign(site=pd.Series(ids, dtype=str))


def check_sizes(sizes: pd.DataFrame, sites: pd.DataFrame, label: str) -> None:
    known, faults, seen = SiteNames(sites), [], set()
    for size, site in zip(sizes["size"], sizes["site"], strict=True):
        if site and site not in known.ids:
            faults.append(f"{label}, site of the size {quoted(size)}: {known.why_not(site)}")
        elif (size.casefold(), site) in seen:
            faults.append(
                f"{label}: the size {quoted(size)} is repeated for {quoted(site)}. Rename or delete one."
            )
        seen.add((size.casefold(), site))
    if faults:
        raise InputError(*faults)
