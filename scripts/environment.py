"""The checkout's own virtual environment, made on first use. Needs only the standard library."""

import hashlib
import os
import platform
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
OLDEST_PYTHON = (3, 11)
NEWEST_PYTHON = (3, 14)
"""The last for which OR-Tools is known to have wheels. A later one is tried all the same."""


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
    done = subprocess.run(install, cwd=ROOT, stderr=subprocess.PIPE, text=True, errors="replace", check=False)
    print(done.stderr or "", end="", file=sys.stderr)
    if done.returncode:
        sys.exit(why_not_installed(done.stderr or ""))
    stamp.write_text(recipe + extra)
    return python


def why_not_installed(complaint: str) -> str:
    """pip ends alike when it cannot reach the index and when the index has nothing for this computer."""
    offline = re.search(r"Retrying|ConnectionError|ProxyError|SSLError|timed out", complaint)
    missing = re.search(r"No matching distribution found for ([\w.-]+)", complaint)
    machine = platform.machine()
    unsupported = (
        sys.version_info[:2] > NEWEST_PYTHON
        or sys.maxsize < 2**32
        or machine.lower() not in ("x86_64", "amd64", "aarch64", "arm64")
        or (sys.platform, machine.lower()) == ("win32", "arm64")
    )
    if offline or not (missing or unsupported):
        return "Could not install Milkshed; pip says why above. Check the network, then run this again."
    package = missing[1] if missing and missing[1] != "ortools" and not unsupported else "OR-Tools"
    return (
        f"Could not install Milkshed: {package} has no wheel for Python {platform.python_version()} on "
        f"{platform.system()} {machine}. Use a 64-bit Python from 3.11 to 3.{NEWEST_PYTHON[1]}; on "
        "Windows on ARM, the x64 one. Delete the folder .venv, and run this again with that Python."
    )
