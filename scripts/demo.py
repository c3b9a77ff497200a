"""Install Milkshed into .venv and run the Saaremaa example.

python3 scripts/demo.py [options of `milkshed demo`]
python3 scripts/demo.py --workbench [STUDY] [options of `milkshed open`]
"""

import subprocess
import sys

from environment import prepared_python


def main() -> int:
    options = [argument for argument in sys.argv[1:] if argument != "--workbench"]
    command = "open" if "--workbench" in sys.argv else "demo"
    try:
        return subprocess.call([str(prepared_python()), "-m", "milkshed_app", command, *options])
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
