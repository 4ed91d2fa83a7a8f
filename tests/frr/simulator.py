"""The fedsim side: running a network, and exporting one."""

import csv
import json
import re
import subprocess
from collections.abc import Sequence
from pathlib import Path

from routed_network import Event, Network
from routes import Route, Table

STAGE_S = 200  # Longer than the usual timers to hold a session and to connect again.
TIMEOUT_S = 120


class FedsimError(Exception):
    pass


class Fedsim:
    def __init__(self, binary: Path) -> None:
        self._binary = binary

    def call(self, *arguments: str | Path) -> str:
        done = subprocess.run([self._binary, *arguments], capture_output=True, text=True,
                              timeout=TIMEOUT_S, check=False)
        if done.returncode != 0:
            raise FedsimError(f"fedsim {arguments[0]} ended with {done.returncode}: "
                              f"{done.stderr.strip()}")
        return done.stdout

    def tables(self, network: Network, folder: Path) -> list[Table]:
        """The best routes after each stage. The inputs and results stay in `folder`."""
        for router, config in network.configs.items():
            (folder / "configs" / router).mkdir(parents=True)
            (folder / "configs" / router / "frr.conf").write_text(config)
        tables = []
        events: list[dict[str, object]] = []
        for number, stage in enumerate(network.stages):
            events += [{"at": f"{number * STAGE_S + place}s", event.kind: _action(event)}
                       for place, event in enumerate(stage.events)]
            scenario = folder / f"stage{number}.yaml"
            scenario.write_text(f"duration: 1s\nbgp: {{configs: configs}}\nflows: []\n"
                                f"events: {json.dumps(events)}\n")
            tables.append(self._run(scenario, (number + 1) * STAGE_S, network))
        return tables

    def export(self, scenario: str, folder: Path) -> tuple[Network, Table]:
        """A scenario's routers as configurations, and the routes of the scenario itself."""
        folder.mkdir(parents=True)
        file = folder / "scenario.yaml"
        file.write_text(scenario)
        self.call("export", file, "--out", folder / "exported")
        network = Network({config.parent.name: config.read_text()
                           for config in sorted(folder.glob("exported/*/frr.conf"))})
        return network, self._run(file, STAGE_S, network)

    def _run(self, scenario: Path, duration_s: int, network: Network) -> Table:
        results = scenario.with_suffix("")
        self.call("run", scenario, "--duration", f"{duration_s}s", "--mode", "sequential",
                  "--quiet", "--out", results)
        return _read_routes(results / "routes.csv", network)


def _action(event: Event) -> object:
    if event.kind == "configure":
        return {"router": event.router, "lines": event.lines}
    if event.kind == "clear":
        return {"router": event.router, "neighbor": event.other, "soft": _softness(event.lines)}
    return [event.router, event.other]


def _softness(words: Sequence[str]) -> str:
    return {"": "false", "soft": "true", "soft in": "in", "soft out": "out"}["".join(words)]


def _read_routes(file: Path, network: Network) -> Table:
    table = {}
    with file.open(newline="") as rows:
        for row in csv.DictReader(rows):
            default = re.search(r"bgp default local-preference (\d+)",
                                network.configs[row["router"]])
            table[row["router"], row["prefix"]] = Route(
                as_path=row["as_path"],
                next_hop=row["next_hop"],
                local_pref=row["local_pref"] or (default[1] if default else "100"),
                med=row["med"],
                origin=row["origin"],
                communities=row["communities"],
                large_communities=row["large_communities"],
                weight=row["weight"],
                neighbor=row["neighbor_address"])
    return table
