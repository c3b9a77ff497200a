"""From a study to the problem of plants and rounds, and what the study must have for that."""

from dataclasses import replace
from importlib import import_module

import numpy as np

from milkshed.distances.legs import Legs
from milkshed.distances.measurement import Measurement
from milkshed.errors import InputError
from milkshed.phrases import figure, listed
from milkshed.planning.formulating import make_problem, supplies
from milkshed.progress import Progress, silent
from milkshed.rounds.problem import RoundsProblem
from milkshed.study.study import Study

_NEED_TIMES = ("cost_per_hour", "round_minutes", "milk_minutes")
_MOST_TANKERFULS = 100_000


def rounds_problem(study: Study, measured: Measurement) -> RoundsProblem:
    siting = replace(make_problem(study, measured), whole_farms=True)
    return RoundsProblem(siting, study.settings.tanker, measured._legs(silent), measured.km, measured.minutes)


def measure_legs(study: Study, measured: Measurement, progress: Progress) -> None:
    """Measure between the study's points, or raise an error that says why rounds cannot be planned."""
    if faults := _faults(study):
        raise InputError(*faults)
    legs, tanker = measured._legs(progress), study.settings.tanker
    needing = [key for key in _NEED_TIMES if getattr(tanker, key) != type(tanker).model_fields[key].default]
    if needing and not is_timed(measured, legs):
        raise InputError(
            f"{listed(f'tanker.{key}' for key in needing)} cannot be used, since the distances come with no "
            "driving times. Give minutes for every pair in the table, measure from roads, or remove "
            f"{'it' if len(needing) == 1 else 'them'}."
        )


def is_timed(measured: Measurement, legs: Legs) -> bool:
    return all(minutes is not None for minutes in (measured.minutes, legs.out_minutes, legs.minutes))


def _faults(study: Study) -> list[str]:
    tanker, faults = study.settings.tanker, []
    try:
        import_module("pyvrp")
    except ImportError as error:
        faults.append(
            f"Rounds need PyVRP, which could not be loaded ({error}). It is installed with Milkshed except "
            "where it has no wheel, as on Intel Macs. Build it with pip install 'pyvrp>=0.14,<0.15' and a "
            "C++20 compiler, or plan without rounds."
        )
    if study.settings.seasons:
        faults.append(
            "Rounds cannot be planned for a study with seasons. Remove [[seasons]] and plan one season "
            "at a time with plan.supply_factor, the fullest first, or plan without rounds."
        )
    if tanker.capacity_t is None:
        faults.append(
            "Rounds need the tanker's size. Set tanker.capacity_t, such as 25, and its costs, such as "
            "tanker.cost_per_km."
        )
    elif (loads := np.sum(supplies(study)[0]) * tanker.every_days / tanker.capacity_t) > _MOST_TANKERFULS:
        faults.append(
            f"tanker.capacity_t is {figure(tanker.capacity_t)}, so the milk would fill {loads:,.0f} tankers, "
            f"past the limit of {_MOST_TANKERFULS:,}. Check that it and the supplies are in tonnes."
        )
    return faults
