"""Time a click on a site in the workbench, against the same step through the library; and time panning.

The workbench's time runs in the browser, from the click to the frame after the new map is painted.
"""

import statistics
import time
from pathlib import Path
from typing import Any

from browsing import workbench
from timing import SHARED, need_shared, print_heading, print_row

import milkshed

STUDIES = {name: SHARED / "studies" / name.lower() for name in ("Saaremaa", "Estonia", "Norway")}
SITES_TRIED = 5
CLICK = """async (site) => {
  const view = document.querySelector(".view.map .map-view");
  const drawn = new Promise((resolve, reject) => {
    new MutationObserver(resolve).observe(view, { attributeFilter: ["data-drawings"] });
    setTimeout(reject, 60000, new Error("the map was not redrawn"));
  });
  const frame = () => new Promise(requestAnimationFrame), started = performance.now();
  for (const type of ["mousedown", "mouseup", "click"]) {
    site.dispatchEvent(new MouseEvent(type, { bubbles: true }));
  }
  await drawn;
  await frame(); // this one paints it
  await frame();
  return (performance.now() - started) / 1000;
}"""
PAN = """async () => {
  const { map } = getElement(document.querySelector(".view.map .map-view")), box = map.getContainer();
  const frame = () => new Promise(requestAnimationFrame), times = [];
  const send = (type, x) => box.dispatchEvent(
    new MouseEvent(type, { bubbles: true, clientX: 600 + x, clientY: 400, which: 1, buttons: 1 }));
  const start = map.getCenter();
  send("mousedown", 0);
  for (let step = 1; step <= 120; step++) {
    send("mousemove", 2 * step);
    times.push(await frame());
  }
  send("mouseup", 240);
  if (map.getCenter().equals(start)) throw new Error("the map did not pan");
  return times.slice(1).map((time, index) => time - times[index]);
}"""


def through_library(best: milkshed.Plan, sites: list[str], isochrones: bool) -> float:
    started = time.perf_counter()
    zones = milkshed.plan_zones(milkshed.solve(best.study, best.measured, sites=sites))
    assert zones is not None and len(zones.catchments) and (not isochrones or len(zones.isochrones))
    return time.perf_counter() - started


def time_clicks(planner: Any, best: milkshed.Plan, isochrones: bool) -> tuple[float, float]:
    """The medians of the workbench and of the library, over opening a few sites and closing them again."""
    unused = best.study.sites[~best.study.sites["id"].isin(best.sites)].head(SITES_TRIED)
    clicks, calls = [], []
    for site, name in zip(unused["id"], unused["name"], strict=True):
        for sites in ([*best.sites, site], list(best.sites)):
            calls.append(through_library(best, sites, isochrones))
            clicks.append(planner.site(name).evaluate(CLICK))
            assert len(planner.plants()) == len(sites)
    return statistics.median(clicks), statistics.median(calls)


def time_study(title: str, folder: Path) -> list[float]:
    """Print the study's rows, and return the milliseconds of each frame of a pan."""
    best = milkshed.solve(milkshed.load_study(folder))
    with workbench(folder) as planner:
        frames: list[float] = planner.page.evaluate(PAN)
        for isochrones in (False,) if title == "Norway" else (False, True):
            if isochrones:
                planner.page.get_by_role("checkbox", name="Isochrones").click()
                planner.map.locator(".leaflet-milkshed-isochrones-pane path").first.wait_for(state="attached")
            click, call = time_clicks(planner, best, isochrones)
            drawn = "Catchments and isochrones" if isochrones else "Catchments"
            print_row(title, drawn, f"{click:.2f}", f"{call:.2f}", f"{click / call:.1f}")
    return frames


def main() -> None:
    need_shared()
    print_heading("Study", "Zones", "Click to redraw, s", "Library, s", "Ratio")
    frames = {title: time_study(title, folder) for title, folder in STUDIES.items()}
    print_heading("Panning", "Mean frame, ms", "95th percentile, ms", "Mean, against Saaremaa's")
    for title, times in frames.items():
        mean, slow = statistics.mean(times), statistics.quantiles(times, n=20)[-1]
        print_row(title, f"{mean:.1f}", f"{slow:.1f}", f"{mean / statistics.mean(frames['Saaremaa']):.2f}")


if __name__ == "__main__":
    main()
