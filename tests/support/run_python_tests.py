"""Runs a folder of tests. Arguments: the fedsim binary, the folder, then those of unittest."""

import os
import sys
import unittest
from pathlib import Path

if __name__ == "__main__":
    os.environ["FEDSIM_BUILD"] = str(Path(sys.argv[1]).resolve().parent)
    folder = Path(__file__).resolve().parents[1] / sys.argv[2]
    unittest.main(None, argv=[sys.argv[0], "discover", str(folder), *sys.argv[3:]])
