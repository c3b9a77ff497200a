"""How the inputs of two studies differ, so that a difference in cost is not put down to the plants alone."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from milkshed.phrases import figure, isolated
from milkshed.planning.formulating import mean_supply
from milkshed.planning.wording import milk, named_or_counted
from milkshed.study.study import Study

# What is shown, what is asked for and how hard it is searched for. What is read shows in the tables.
_NOT_INPUTS = (
    *("name", "note", "display", "limits", "read"),
    *(f"inputs.{key}" for key in ("farms", "sites", "sizes", "land", "edits")),
    *(f"plan.{key}" for key in ("method", "plants", "sites", "time_limit", "gap", "seed", "iterations")),
)
_OTHER_TABLES = {"sizes": "standard sizes", "cost_table": "cost table", "distances": "distances"}


def input_differences(before: Study, after: Study) -> tuple[str, ...]:
    """A short line for each way in which `after` has other inputs than `before`. The milk comes first.

    Args:
        before: The study to measure from.
        after: The study that is compared with it.

    >>> import milkshed
    >>> study = milkshed.copy_example(getfixture("tmp_path"))
    >>> input_differences(study, study.with_settings({"plan.supply_factor": 0.5}))
    ('234 t/day less milk', 'plan.supply_factor is 0.5, not 1')
    """
    was, now = (float(mean_supply(study).sum()) for study in (before, after))
    lines = []
    if abs(now - was) > 1e-9 * max(now, was):
        lines.append(f"{milk(after, abs(now - was))} {'more' if now > was else 'less'} milk")
    lines += _settings(before, after)
    lines += _rows("farm", before.farms, after.farms, {*before.farm_extras, *after.farm_extras})
    lines += _rows("site", before.sites, after.sites, {*before.site_extras, *after.site_extras})
    for table, label in _OTHER_TABLES.items():
        old, new = getattr(before, table), getattr(after, table)
        if (old is None) != (new is None):
            lines.append(f"{'without' if new is None else 'with'} the {label}")
        elif old is not None and not old.equals(new):
            lines.append(f"changes to the {label}")
    return tuple(lines)


def _settings(before: Study, after: Study) -> Iterator[str]:
    old, new = (dict(_flat(study.settings.model_dump())) for study in (before, after))
    for key in new:
        if old[key] == new[key]:
            continue
        if isinstance(new[key], tuple):
            yield f"other {key}" if old[key] and new[key] else f"{'with' if new[key] else 'without'} {key}"
        else:
            yield f"{key} is {_shown(new[key])}, not {_shown(old[key])}"


def _flat(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, object]]:
    for name, value in values.items():
        if prefix + name in _NOT_INPUTS:
            continue
        if isinstance(value, dict) and not prefix:
            yield from _flat(value, f"{name}.")
        else:
            yield prefix + name, value


def _shown(value: object) -> str:
    if value is None or isinstance(value, bool):
        return "unset" if value is None else str(value).lower()
    return figure(value) if isinstance(value, int | float) else isolated(str(value)) or "empty"


def _rows(noun: str, before: pd.DataFrame, after: pd.DataFrame, own: set[str]) -> Iterator[str]:
    old, new = before.set_index("id"), after.set_index("id")
    if len(added := new["name"][~new.index.isin(old.index)]):
        yield f"with {named_or_counted(added, noun)} added"
    if len(removed := old["name"][~old.index.isin(new.index)]):
        yield f"without {named_or_counted(removed, noun)}"
    both = new.index.intersection(old.index)
    columns = [column for column in dict.fromkeys([*new, *old]) if column not in {*own, "name"}]
    was, now = (each.reindex(index=both, columns=columns).astype(object) for each in (old, new))
    changed = was.where(was.notna(), "") != now.where(now.notna(), "")
    changed.insert(0, "place", changed.pop("lon") | changed.pop("lat"), allow_duplicates=True)
    for column, rows in changed.items():
        if rows.any():
            yield f"another {isolated(str(column))} for {named_or_counted(new['name'][both[rows]], noun)}"
