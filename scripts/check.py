"""Install Milkshed and its tools into .venv, then run every check. Arguments go to pytest."""

import subprocess
import sys

from environment import ROOT, prepared_python


def main() -> int:
    tools = prepared_python(for_checks=True).parent
    checks = [
        ["ruff", "check", "."],
        ["ruff", "format", "--check", "."],
        ["mypy"],
        ["lint-imports", "--no-cache"],
        ["deptry", "geo", "app"],
        ["pytest", "--numprocesses=2", "--dist=worksteal", *sys.argv[1:]],
    ]
    failed = []
    for check in checks:
        print("==", *check, flush=True)
        if subprocess.call([tools / check[0], *check[1:]], cwd=ROOT):
            failed.append(" ".join(check[:2]))
    if failed:
        print("Failed:", ", ".join(failed), file=sys.stderr)
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
