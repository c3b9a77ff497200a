"""Rebuild the pictures of saved pages in docs/images. Needs ../shared, and Chromium on PATH."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[1]
STUDIES = ROOT.parent / "shared" / "studies"
SAAREMAA = (
    "note=Roads and coast are real. Farms and their supplies are modelled, the haul tariff is calibrated, "
    "and five of the nine sites are assumed."
)
ESTONIA = "note=Roads and sites are real places. Farms and their supplies are modelled."
SETS = ["--sites", "S1,S2", "--sites", "S1,S2,S3", "--sites", "S1,S7"]
# The picture's name: the command that makes its page, and the window's size.
PICTURES: dict[str, tuple[list[str | Path], int, int]] = {
    "saaremaa": (["map", STUDIES / "saaremaa", "--set", SAAREMAA], 1366, 690),
    "estonia": (["map", STUDIES / "estonia", "--set", ESTONIA], 1500, 768),
    "comparison": (["compare", STUDIES / "saaremaa", *SETS, "--set", SAAREMAA], 1366, 640),
}


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for name, (command, width, height) in PICTURES.items():
            saved = Path(scratch) / f"{name}.html"
            subprocess.run([sys.executable, "-m", "milkshed_app", *command, "--out", saved], check=True)
            page = browser.new_page(viewport={"width": width, "height": height}, offline=True)
            page.goto(saved.as_uri())
            page.wait_for_selector(".milkshed-label")
            page.screenshot(path=ROOT / "docs" / "images" / f"{name}.png")


if __name__ == "__main__":
    main()
