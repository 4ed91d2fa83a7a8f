"""Test `fedsim report` in headless Chromium. Usage: run_report_tests.py FEDSIM [-k PATTERN]

Exits with 77 where the browser is missing, which CTest counts as skipped.
"""

import importlib.util
import os
import shutil
import sys
import unittest
from pathlib import Path

SKIPPED = 77


def main() -> None:
    missing = [name for name in ("chromium", "chromedriver") if not shutil.which(name)]
    if not importlib.util.find_spec("selenium"):
        missing.append(f"selenium for {sys.executable}")
    if missing:
        print(f"Skipped: no {', '.join(missing)}. "
              "Debian's packages are chromium, chromium-driver and python3-selenium.")
        sys.exit(SKIPPED)
    os.environ["FEDSIM"] = str(Path(sys.argv[1]).resolve())
    sys.dont_write_bytecode = True
    folder = str(Path(__file__).parent)
    unittest.main(None, argv=[sys.argv[0], "discover", folder, "*_test.py", *sys.argv[2:]])


if __name__ == "__main__":
    main()
