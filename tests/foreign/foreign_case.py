"""What the tests of foreign domains share: a chain of domains."""

import json
import sys
from pathlib import Path
from typing import Any

from user_case import UserCase

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parents[1] / "scenarios/examples/foreign"
DOMAINS = ("a", "b", "c", "d")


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


class ForeignCase(UserCase):
    def write(self, scenario: dict[str, Any], **domains: Any) -> None:
        (self.folder / "s.yaml").write_text(json.dumps({**scenario, "domains": domains}, indent=1))

    def simulators(self, out: str = "out") -> list[str]:
        report = json.loads((self.folder / out / "run.json").read_text())
        return [worker["simulator"] for worker in report["workers"]]

    def assert_like_sequential(self, share: float, *columns: str) -> None:
        self.run_scenario("--mode", "sequential", out="exact", says=("runs in fedsim",))
        flows = self.flows()
        for name, exact in self.flows("exact").items():
            for column in columns:
                self.assert_near(flows[name][column], exact[column], share, f"{name} {column}")
