"""Rebuild the pictures of maps in docs/images. Needs ../shared, and Chromium on PATH."""

import subprocess
import sys
import tempfile
from pathlib import Path

from browsing import browser_page
from environment import ROOT
from timing import SHARED, need_shared

IMAGES, STUDIES = ROOT / "docs" / "images", SHARED / "studies"
SAAREMAA = (
    "note=Roads and coast are real. Farms and their supplies are modelled, the haul tariff is calibrated, "
    "and five of the nine sites are assumed."
)
NORWAY = ["--set", "display.period=year", "--set", "roads.credit=© Kartverket, CC BY 4.0"]
TANKER = {"capacity_t": 25, "cost_per_km": 0.4, "cost_per_hour": 5, "stop_minutes": 10, "unload_minutes": 30}
ROUNDS = ["--rounds", "--set=plan.iterations=2000", *(f"--set=tanker.{key}={TANKER[key]}" for key in TANKER)]
SETS = ["--sites", "S1,S2", "--sites", "S1,S2,S7"]
# The picture's name: the command that makes its page, and the window's size.
PAGES: dict[str, tuple[list[str | Path], int, int]] = {
    "saaremaa": (["map", STUDIES / "saaremaa", "--set", SAAREMAA], 1366, 768),
    "norway": (["map", STUDIES / "norway", *NORWAY], 1366, 900),
    "rounds": (["map", STUDIES / "saaremaa", *ROUNDS, "--set", SAAREMAA], 1366, 800),
    "comparison": (["compare", STUDIES / "saaremaa-today", *SETS], 1366, 730),
}


def picture_saved_pages(scratch: Path) -> None:
    for name, (command, width, height) in PAGES.items():
        if name not in (sys.argv[1:] or PAGES):
            continue
        saved = scratch / f"{name}.html"
        subprocess.run([sys.executable, "-m", "milkshed_app", *command, "--out", saved], check=True)
        with browser_page(width, height) as page:
            page.goto(saved.as_uri())
            page.wait_for_selector(".milkshed-label")
            if name == "rounds":
                page.locator(".milkshed-round").first.click()
                page.wait_for_selector(".milkshed-label.stops")
            page.screenshot(path=IMAGES / f"{name}.png")


def main() -> None:
    need_shared()
    with tempfile.TemporaryDirectory() as scratch:
        picture_saved_pages(Path(scratch))


if __name__ == "__main__":
    main()
