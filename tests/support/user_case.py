"""A user of the binary, in an empty folder."""

import csv
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

Table = dict[str, dict[str, float]]


def program(name: str) -> Path:
    return Path(os.environ["FEDSIM_BUILD"]) / name


def read_table(path: Path, *keys: str) -> Table:
    """The rows of a result by their keys, joined by '>'. An empty field is left out."""
    with path.open() as file:
        return {">".join(row[key] for key in keys): numbers_of(row) for row in csv.DictReader(file)}


def numbers_of(row: dict[str, str]) -> dict[str, float]:
    return {key: float(text) for key, text in row.items() if text[:1].isdigit()}


class UserCase(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def fedsim(self, *words: str, status: int = 0, says: tuple[str, ...] = ()) -> str:
        """Returns all that it printed."""
        done = subprocess.run([str(program("fedsim")), *words], cwd=self.folder, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=300)
        self.assertEqual(done.returncode, status, done.stdout)
        for part in says:
            self.assertIn(part, done.stdout)
        return done.stdout

    def run_scenario(self, *options: str, out: str = "out", status: int = 0,
                     says: tuple[str, ...] = ()) -> str:
        return self.fedsim("run", "s.yaml", "--out", out, "--worker-timeout", "60s", *options,
                           status=status, says=says)

    def flows(self, out: str = "out") -> Table:
        return read_table(self.folder / out / "flows.csv", "flow")

    def links(self, out: str = "out") -> Table:
        return read_table(self.folder / out / "links.csv", "from", "to")

    def assert_near(self, value: float, expected: float, share: float, what: str = "") -> None:
        self.assertAlmostEqual(value, expected, delta=share * expected, msg=what)
