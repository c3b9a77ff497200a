"""Rebuild the pictures in docs/images. Needs ../shared, and Chromium on PATH."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from browsing import browser_page, workbench
from environment import ROOT
from timing import SHARED, need_shared

import milkshed

IMAGES, STUDIES = ROOT / "docs" / "images", SHARED / "studies"
SAAREMAA = (
    "note=Roads and coast are real. Farms and their supplies are modelled, the haul tariff is calibrated, "
    "and five of the nine sites are assumed."
)
ESTONIA = "note=Roads and sites are real places. Farms and their supplies are modelled."
SETS = ["--sites", "S1,S2", "--sites", "S1,S2,S3", "--sites", "S1,S7"]
# The picture's name: the command that makes its page, and the window's size.
PAGES: dict[str, tuple[list[str | Path], int, int]] = {
    "saaremaa": (["map", STUDIES / "saaremaa", "--set", SAAREMAA], 1366, 768),
    "estonia": (["map", STUDIES / "estonia", "--set", ESTONIA], 1500, 768),
    "comparison": (["compare", STUDIES / "saaremaa", *SETS, "--set", SAAREMAA], 1366, 640),
}


def picture_saved_pages(scratch: Path) -> None:
    for name, (command, width, height) in PAGES.items():
        saved = scratch / f"{name}.html"
        subprocess.run([sys.executable, "-m", "milkshed_app", *command, "--out", saved], check=True)
        with browser_page(width, height) as page:
            page.goto(saved.as_uri())
            page.wait_for_selector(".milkshed-label")
            page.screenshot(path=IMAGES / f"{name}.png")


def picture_workbench(scratch: Path) -> None:
    example = milkshed.copy_example(scratch / "example")
    shutil.copy(STUDIES / "saaremaa" / "roads.osm.gz", example.folder)
    milkshed.save_study(example.with_settings({"inputs.roads": "roads.osm.gz"}))
    with workbench(example.folder) as planner:

        def picture(name: str) -> None:
            planner.page.mouse.move(500, 10)
            planner.page.wait_for_timeout(1000)  # for hover and focus effects to fade
            planner.page.screenshot(path=IMAGES / f"workbench-{name}.png")

        picture("window")
        planner.site("Pöide").click()
        planner.button("Take it back").wait_for()
        planner.settle()
        picture("stranded")
        planner.press("Take it back")
        planner.tab("Settings")
        planner.type("Largest size", 200)
        planner.sees("2064.33")
        planner.site("Kihelkonna").click()
        planner.site("Kärla").click()
        planner.sees("2079.80")
        planner.tab("Compare")
        planner.rows("Comparison").first.wait_for()
        picture("compare")
        planner.tab("How sure is it?")
        planner.tab("Sweep the assumptions")
        planner.press("Run the sweep")
        planner.rows("Least regret").first.wait_for()
        picture("sweep")


def main() -> None:
    need_shared()
    with tempfile.TemporaryDirectory() as scratch:
        picture_saved_pages(Path(scratch))
        picture_workbench(Path(scratch))


if __name__ == "__main__":
    main()
