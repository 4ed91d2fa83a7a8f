"""What the tests of foreign domains share: a user in an empty folder, and a chain of domains."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parents[1] / "scenarios/examples/foreign"
DOMAINS = ("a", "b", "c", "d")
Table = dict[str, dict[str, float]]


def program(name: str) -> Path:
    return Path(os.environ["FEDSIM_BUILD"]) / name


def python_domain(script: Path, *arguments: str, tcp: str = "none") -> dict[str, Any]:
    return {"simulator": "fifo", "program": sys.executable, "tcp": tcp,
            "arguments": ["-B", str(script), *arguments]}


def flow(name: str, kind: str, start: str = "a", end: str = "d", **keys: Any) -> dict[str, Any]:
    """From the entry of one domain to the exit of another, or the other way round."""
    ends = ("_in", "_out") if start <= end else ("_out", "_in")
    return {"name": name, "type": kind, "from": start + ends[0], "to": end + ends[1], **keys}


def chain(flows: list[dict[str, Any]], duration: str = "4s", **inner: Any) -> dict[str, Any]:
    """Four domains in a row, each with one inner link, whose settings go by the domain's name."""
    nodes = [f"{domain}_{end}" for domain in DOMAINS for end in ("in", "out")]
    return {
        "duration": duration,
        "defaults": {"link": {"rate": "50Mbps", "delay": "2ms"}},
        "nodes": [{"name": node, "domain": node[0]} for node in nodes],
        "links": [{"between": [a, b], **(inner.get(a[0], {}) if a[0] == b[0] else {})}
                  for a, b in zip(nodes, nodes[1:])],
        "flows": flows,
    }


def read_table(path: Path, *keys: str) -> Table:
    """The rows of a result by their keys, joined by '>'. An empty field is left out."""
    with path.open() as file:
        return {">".join(row[key] for key in keys): numbers_of(row) for row in csv.DictReader(file)}


def numbers_of(row: dict[str, str]) -> dict[str, float]:
    return {key: float(text) for key, text in row.items() if text[:1].isdigit()}


class ForeignCase(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, scenario: dict[str, Any], **domains: Any) -> None:
        (self.folder / "s.yaml").write_text(json.dumps({**scenario, "domains": domains}, indent=1))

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

    def simulators(self, out: str = "out") -> list[str]:
        report = json.loads((self.folder / out / "run.json").read_text())
        return [worker["simulator"] for worker in report["workers"]]

    def assert_near(self, value: float, expected: float, share: float, what: str = "") -> None:
        self.assertAlmostEqual(value, expected, delta=share * expected, msg=what)

    def assert_like_sequential(self, share: float, *columns: str) -> None:
        self.run_scenario("--mode", "sequential", out="exact", says=("runs in fedsim",))
        flows = self.flows()
        for name, exact in self.flows("exact").items():
            for column in columns:
                self.assert_near(flows[name][column], exact[column], share, f"{name} {column}")
