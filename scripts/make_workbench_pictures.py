"""Make the pictures of the workbench's tour, in docs/images."""

import shutil
import tempfile
from pathlib import Path
from typing import Any

from browsing import workbench
from environment import ROOT
from timing import SHARED, need_shared

import milkshed

IMAGES, STUDIES = ROOT / "docs" / "images", SHARED / "studies"


def picture(planner: Any, name: str) -> None:
    planner.page.mouse.move(500, 10)
    planner.page.wait_for_timeout(1000)  # for hover and focus effects to fade
    planner.page.screenshot(path=IMAGES / f"workbench-{name}.png")


def picture_example(scratch: Path) -> None:
    example = milkshed.copy_example(scratch / "example")
    shutil.copy(STUDIES / "saaremaa" / "roads.osm.gz", example.folder)
    milkshed.save_study(example.with_settings({"inputs.roads": "roads.osm.gz"}))
    with workbench(example.folder) as planner:
        picture(planner, "window")
        planner.site("Pöide").click()
        planner.button("Take it back").wait_for()
        planner.settle()
        picture(planner, "stranded")
        planner.press("Take it back")
        planner.tab("Settings")
        planner.type("Largest size", 200)
        planner.sees("2064.33")
        planner.site("Kihelkonna").click()
        planner.site("Kärla").click()
        planner.sees("2079.80")
        planner.tab("Compare")
        planner.rows("Comparison").first.wait_for()
        picture(planner, "compare")
        planner.tab("How sure is it?")
        planner.tab("Sweep the assumptions")
        planner.press("Run the sweep")
        planner.rows("Least regret").first.wait_for()
        picture(planner, "sweep")


def picture_today() -> None:
    with workbench(STUDIES / "saaremaa-today" / "sizes-seasons.toml") as planner:
        planner.page.set_viewport_size({"width": 1366, "height": 900})
        planner.press("Farms")
        planner.cell("F02", "Supply").click()
        planner.cell("F04", "Today's plant").click(modifiers=["Shift"])
        picture(planner, "today")


def main() -> None:
    need_shared()
    with tempfile.TemporaryDirectory() as scratch:
        picture_example(Path(scratch))
    picture_today()


if __name__ == "__main__":
    main()
