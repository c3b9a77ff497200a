"""The checkout's own virtual environment, made on first use. Needs only the standard library."""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
OLDEST_PYTHON = (3, 11)


def prepared_python(*, for_checks: bool = False) -> Path:
    """The environment's Python, with Milkshed installed. Installs again only when pyproject.toml changes."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Milkshed needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    python = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    # The checkout's place counts too, since the install points at it.
    recipe = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / "installed.txt"
    installed = stamp.read_text() if stamp.exists() and python.exists() else ""
    if installed == f"{recipe}[dev]" or (installed == recipe and not for_checks):
        return python
    extra = "[dev]" * for_checks
    print("Installing Milkshed into .venv. This takes a few minutes, once.", file=sys.stderr, flush=True)
    if not installed and subprocess.call([sys.executable, "-m", "venv", str(VENV)]):
        sys.exit("Could not make .venv. On Debian or Ubuntu, install the package python3-venv.")
    install = [
        str(python),
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
        "--editable",
        f".{extra}",
    ]
    if subprocess.call(install, cwd=ROOT):
        sys.exit("Could not install Milkshed; pip says why above. Check the network, then run this again.")
    stamp.write_text(recipe + extra)
    return python
