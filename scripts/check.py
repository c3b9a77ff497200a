"""Install Milkshed and its tools into .venv, then run ruff, mypy and pytest. Arguments go to pytest."""

import subprocess
import sys

from environment import ROOT, prepared_python


def main() -> int:
    python = str(prepared_python(for_checks=True))
    checks = [
        ["ruff", "check", "."],
        ["ruff", "format", "--check", "."],
        ["mypy"],
        ["pytest", "--numprocesses=2", "--dist=worksteal", *sys.argv[1:]],
    ]
    failed = []
    for check in checks:
        print("==", *check, flush=True)
        if subprocess.call([python, "-m", *check], cwd=ROOT):
            failed.append(" ".join(check[:2]))
    if failed:
        print("Failed:", ", ".join(failed), file=sys.stderr)
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
