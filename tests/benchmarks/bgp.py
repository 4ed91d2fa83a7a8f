#!/usr/bin/env python3
"""Measure BGP on AS graphs, and check its routes against a direct solver, for docs/performance.md.

Times are CPU times of the simulation, as `critical_path_s` of a sequential run gives them.
"""

import argparse
import bz2
import json
import random
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

sys.dont_write_bytecode = True
from harness import Bench, header, row, rows_of  # noqa: E402

PREFIXES = 10
SETTLED = "900s"
DAY_LATER = "87300s"
# A route's class, as the local preference that it gets.
OWN, FROM_CUSTOMER, FROM_PEER, FROM_PROVIDER = 400, 300, 200, 100
Neighbours = defaultdict[int, list[int]]
# The class and the length of each AS's route.
Routes = dict[int, tuple[int, int]]


class AsGraph:
    def __init__(self, file: Path) -> None:
        self.file = file
        self.providers: Neighbours = defaultdict(list)
        self.customers: Neighbours = defaultdict(list)
        self.peers: Neighbours = defaultdict(list)
        data = file.read_bytes()
        for line in (bz2.decompress(data) if data.startswith(b"BZh") else data).splitlines():
            if line[:1].isdigit():
                a, b, relationship = map(int, line.split(b"|")[:3])
                (self.customers if relationship else self.peers)[a].append(b)
                (self.providers if relationship else self.peers)[b].append(a)
        ases = sorted({*self.providers, *self.customers, *self.peers})
        self.origins = {f"10.0.{at}.0/24": origin
                        for at, origin in enumerate(random.Random(1).sample(ases, PREFIXES))}

    def scenario(self) -> str:
        return json.dumps({"duration": SETTLED, "bgp": {
            "relationships": str(self.file.resolve()),
            "originate": [{"as": origin, "prefix": prefix}
                          for prefix, origin in self.origins.items()]}})

    def valley_free_routes(self, origin: int) -> Routes:
        """A route climbs to providers, crosses at most one peering, and descends to customers."""
        routes = {origin: (OWN, 0)}
        for route_class, neighbours in ((FROM_CUSTOMER, self.providers), (FROM_PEER, self.peers),
                                        (FROM_PROVIDER, self.customers)):
            senders_by_length = defaultdict(list)
            for sender, (_, length) in routes.items():
                senders_by_length[length].append(sender)
            while senders_by_length:
                length = min(senders_by_length)
                for sender in senders_by_length.pop(length):
                    for receiver in neighbours[sender]:
                        if receiver not in routes:
                            routes[receiver] = (route_class, length + 1)
                            if route_class != FROM_PEER:
                                senders_by_length[length + 1].append(receiver)
        return routes


def compare_with_solver(graph: AsGraph, table: Path) -> tuple[int, int]:
    """The routes that either side has, and those that the other lacks or has otherwise."""
    simulated: defaultdict[str, Routes] = defaultdict(dict)
    for route in rows_of(table):
        length = len(route["as_path"].split())
        simulated[route["prefix"]][int(route["router"].removeprefix("as"))] = (
            int(route["local_pref"]) if length else OWN, length)
    differs: list[bool] = []
    for prefix, origin in graph.origins.items():
        ours, solved = simulated[prefix], graph.valley_free_routes(origin)
        differs += (ours.get(number) != solved.get(number) for number in {*ours, *solved})
    return len(differs), sum(differs)


def scale(bench: Bench, graphs: list[AsGraph]) -> None:
    header("Graph", "Sessions", "Updates", "CPU time", "Per update", "Peak memory", "Routes",
           "Unlike the solver's")
    for graph in graphs:
        run = bench.run(bench.write(graph.scenario()), "sequential")
        start = rows_of(bench.folder / "out/convergence.csv")[0]
        cpu_s, updates = run.facts["critical_path_s"], int(start["updates"])
        routes, differing = compare_with_solver(graph, bench.folder / "out/routes.csv")
        row(graph.file.name[:4], f"{int(start['sessions_up']):,}", f"{updates:,}", f"{cpu_s:.2f} s",
            f"{1e6 * cpu_s / updates:.1f} µs", f"{run.worker_mib():,.0f} MiB",
            f"{routes:,}", f"{differing:,}")


def idle_day(bench: Bench, graph: AsGraph) -> None:
    short, long = bench.race(bench.write(graph.scenario()),
                             ["sequential", f"sequential --duration {DAY_LATER}"])
    print(f"\nAn idle day after {graph.file.name} has settled: "
          f"{long.facts['critical_path_s'] / short.facts['critical_path_s']:.2f} times the CPU "
          f"time, {long.facts['packet_hops'] - short.facts['packet_hops']} more packets.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the fedsim binary")
    parser.add_argument("relationships", type=Path, nargs="+", help="CAIDA files, smallest first")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="fedsim-") as folder:
        bench = Bench(arguments.program, Path(folder), repeats=3)
        graphs = [AsGraph(file) for file in arguments.relationships]
        scale(bench, graphs)
        idle_day(bench, graphs[0])


if __name__ == "__main__":
    main()
