"""Runs the tests of foreign domains. Arguments: the fedsim binary, then those of unittest."""

import os
import sys
import unittest
from pathlib import Path

if __name__ == "__main__":
    os.environ["FEDSIM_BUILD"] = str(Path(sys.argv[1]).resolve().parent)
    unittest.main(None, argv=[sys.argv[0], "discover", str(Path(__file__).parent), *sys.argv[2:]])
