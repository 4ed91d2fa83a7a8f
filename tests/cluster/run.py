#!/usr/bin/env python3
"""Test runs on several hosts, with real sshd, Slurm and firewalls in namespaces of their own.

Needs root. Exits with 77 if it cannot run here; a test whose programs are missing is skipped.
"""

import argparse
import sys
import tempfile
import unittest
from pathlib import Path

sys.dont_write_bytecode = True


def main() -> int:
    from cluster_case import ClusterCase
    from network import Network
    from sandbox import enter_sandbox

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the fedsim binary")
    parser.add_argument("names", nargs="*", help="run only tests whose names hold one of these")
    arguments = parser.parse_args()
    enter_sandbox()

    loader = unittest.TestLoader()
    loader.testNamePatterns = [f"*{name}*" for name in arguments.names] or None
    with tempfile.TemporaryDirectory(prefix="fedsim-") as folder:
        ClusterCase.program = arguments.program.resolve()
        ClusterCase.network = Network(Path(folder), hosts=4)
        try:
            tests = loader.discover(str(Path(__file__).resolve().parent))
            result = unittest.TextTestRunner(verbosity=2).run(tests)
        finally:
            ClusterCase.network.close()
    return 0 if result.wasSuccessful() and result.testsRun > 0 else 1


if __name__ == "__main__":
    sys.exit(main())
