"""What the cases of a sweep say together: how often each site is chosen, and which set is safest."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from milkshed.analysis.sweeps.job import Outcome, Sites
from milkshed.study.study import Study

MOST_CANDIDATES = 50


def chosen_sets(outcomes: Sequence[Outcome]) -> Counter[Sites]:
    return Counter(outcome.sites for outcome in outcomes if outcome.total_cost is not None)


def site_shares(study: Study, chosen: Counter[Sites]) -> pd.DataFrame:
    times = [sum(count for sites, count in chosen.items() if site in sites) for site in study.sites["id"]]
    shares = np.array(times) / max(chosen.total(), 1)
    return pd.DataFrame({"site": study.sites["id"], "name": study.sites["name"], "share": shares})


def regret_table(
    candidates: Sequence[tuple[Sites, int]], costs: Sequence[Sequence[float]], found: Sequence[float]
) -> pd.DataFrame:
    """`costs` is by case and candidate, and `found` is the cost of each case's own plan."""
    columns = ["sites", "plants", "chosen", "failed", "max_regret", "mean_regret"]
    if not candidates:
        return pd.DataFrame(columns=columns)
    cost = np.array(costs)
    regret = cost - np.minimum(cost.min(axis=1), found)[:, None]
    rows = []
    for (sites, chosen), column in zip(candidates, regret.T, strict=True):
        works = pd.Series(column[np.isfinite(column)])
        rows.append((sites, len(sites), chosen, len(column) - len(works), works.max(), works.mean()))
    table = pd.DataFrame(rows, columns=columns)
    return table.sort_values(["failed", "max_regret", "mean_regret"], ignore_index=True)
