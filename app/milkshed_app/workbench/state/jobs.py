"""What the worker processes do. Each keeps its last few measurements, and its last zones."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

import milkshed
from milkshed import Measurement, Plan, Progress, Study
from milkshed_app.workbench.state.rewording import doubt_text, reworded
from milkshed_app.workbench.state.scene_json import SceneJson

LonLat = tuple[float, float]
Colours = Mapping[str, str]

_KEPT = 3
_measurements: dict[object, Measurement] = {}
_zones: "milkshed.Zones | None" = None


def warm_up() -> None:
    """Load the libraries that the first plan needs."""
    for name in ("solve", "plan_scene"):
        getattr(milkshed, name)


def roads_key(study: Study) -> tuple[object, ...]:
    """Equal for studies whose distances come from the same roads, in the same condition, on the same land."""
    sources = filter(None, map(study.input_path, ("roads", "distances", "measurement", "land")))
    return (*((path, path.is_file() and path.stat().st_mtime_ns) for path in sources), study.settings.roads)


def measured(study: Study, progress: Progress) -> Measurement:
    key, found = roads_key(study), None
    if key in _measurements and study.distances is None:
        with suppress(milkshed.RoadsNeededError):  # what was kept may be only a part of a saved measurement
            found = _measurements[key].covering(study, progress=progress)
    found = found or milkshed.measure(study, progress=progress)
    _measurements.pop(key, None)
    _measurements[key] = found
    if len(_measurements) > _KEPT:
        del _measurements[next(iter(_measurements))]
    return found


def with_local_measurement(plan: Plan, progress: Progress) -> Plan:
    """A plan that has come through a pipe, with this process's measurement in place of its bare one."""
    local = measured(plan.study, progress)

    def moved(each: Plan) -> Plan:
        today = each.today and moved(each.today)
        return replace(each, measured=local, today=today, seasons=tuple(map(moved, each.seasons)))

    return moved(plan)


def solve(study: Study, *, progress: Progress) -> Plan:
    return milkshed.solve(study, measured(study, progress), progress=progress)


def draw_plan(plan: Plan, colours: Colours, only: Collection[str], *, progress: Progress) -> SceneJson:
    global _zones
    if not plan.study.has_coordinates:
        return SceneJson()
    plan = with_local_measurement(plan, progress)
    _zones = milkshed.plan_zones(plan, like=_zones)
    doubts = [replace(doubt, message=reworded(plan.study, doubt_text(doubt))) for doubt in plan.doubts]
    drawn = milkshed.plan_scene(
        replace(plan, doubts=tuple(doubts)),
        colours=colours,
        only=only,
        zones=_zones,
        compact=True,
        progress=progress,
    )
    haul, zoned = plan.study.settings.haul, _zones is not None
    offered = {
        "isochrones": zoned,
        "limit": zoned and (haul.limit_km, haul.limit_minutes) != (None, None),
        "snaps": plan.measured.snaps is not None,
    }
    return replace(SceneJson.of(drawn), offered=frozenset(key for key, has in offered.items() if has))


def draw_points(study: Study, *, progress: Progress) -> SceneJson:
    """The study without a plan. A land file that cannot be read is reported with the plan."""
    if not study.has_coordinates:
        return SceneJson()
    land = None
    with suppress(milkshed.InputError):
        land = study.land
    return SceneJson.of(
        milkshed.points_scene(study.farms, study.sites, land=land, units=study.units, compact=True)
    )


def draw_difference(before: Plan, after: Plan, colours: Colours, *, progress: Progress) -> SceneJson:
    if not after.study.has_coordinates:
        return SceneJson()
    after = with_local_measurement(after, progress)
    return SceneJson.of(milkshed.difference_scene(before, after, colours=colours, compact=True))


def route(study: Study, start: LonLat, end: LonLat, *, progress: Progress) -> dict[str, Any] | None:
    found = measured(study, progress).route_between(start, end)
    if found is None:
        return None
    line = [[float(lat), float(lon)] for lon, lat in found.coordinates]
    return {"km": found.km, "minutes": found.minutes, "line": line}


def road_near(study: Study, click: LonLat, reach_m: float, *, progress: Progress) -> LonLat:
    """The place on a road that a click means."""
    from pyproj import Geod

    with suppress(milkshed.InputError):
        if found := measured(study, progress).route_between(click, click):
            lon, lat = map(float, found.coordinates[0])
            if Geod(ellps="WGS84").inv(*click, lon, lat)[2] <= max(reach_m, 30):
                return lon, lat
    raise milkshed.InputError("There is no road where you clicked. Zoom in, and click on the road itself.")


def best_by_count(study: Study, *, progress: Progress) -> list[Plan]:
    return milkshed.best_by_count(study, measured(study, progress), progress=progress)


def eliminate(study: Study, *, progress: Progress) -> Plan:
    """The study's own elimination if its method is one, and else `drop`."""
    method = "reprice" if study.settings.plan.method == "reprice" else "drop"
    changes = {"plan.method": method, "plan.sites": None, "plan.whole_farms": False, "plan.rounds": False}
    return solve(study.with_settings(changes), progress=progress)


def _best(study: Study, progress: Progress) -> Plan:
    best = solve(study.with_settings({"plan.method": "exact"}), progress=progress)
    if not best.found:
        raise milkshed.InputError(best.reason or "")
    return best


def next_best(study: Study, count: int, *, progress: Progress) -> list[Plan]:
    """The best plan, and then the next best site sets."""
    best = _best(study, progress)
    return [best, *milkshed.next_best(best, count, progress=progress)]


def site_costs(study: Study, *, progress: Progress) -> tuple[Plan, pd.DataFrame]:
    best = _best(study, progress)
    return best, milkshed.site_costs(best, progress=progress)


def sweep(
    study: Study, vary: Mapping[str, Sequence[float]], options: Mapping[str, Any], *, progress: Progress
) -> tuple[Any, SceneJson]:
    # In this process alone, so that Cancel leaves nothing running.
    swept = milkshed.sweep(
        study, vary, measured=measured(study, progress), workers=1, progress=progress, **options
    )
    if not study.has_coordinates:
        return swept, SceneJson()
    return swept, SceneJson.of(milkshed.sweep_scene(swept, compact=True))


def call(name: str, *args: Any, **options: Any) -> Any:
    """One of the library's long functions. It goes by name, so that the server need not import it."""
    return getattr(milkshed, name)(*args, **options)


def write_plan(writer: str, plan: Plan, path: Path, *, progress: Progress, **options: Any) -> Any:
    return call(writer, with_local_measurement(plan, progress), path, progress=progress, **options)


def check_measurable(study: Study, *, progress: Progress) -> None:
    measured(study, progress)
