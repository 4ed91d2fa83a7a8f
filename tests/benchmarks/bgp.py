#!/usr/bin/env python3
"""Measure BGP on AS graphs, and packets that follow tables, for the tables of docs/performance.md.

Times are CPU times of the simulation, as `critical_path_s` of a sequential run gives them.
"""

import argparse
import bz2
import csv
import json
import random
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
from modes import Bench  # noqa: E402

PREFIXES = 10
SETTLED = "900s"
DAY_LATER = "87300s"


def as_graph(bench: Bench, relationships: Path) -> Path:
    data = relationships.read_bytes()
    lines = (bz2.decompress(data) if data.startswith(b"BZh") else data).decode().splitlines()
    ases = {int(number) for line in lines if line[:1].isdigit() for number in line.split("|")[:2]}
    origins = random.Random(1).sample(sorted(ases), PREFIXES)
    return bench.write(json.dumps({"duration": SETTLED, "bgp": {
        "relationships": str(relationships.resolve()),
        "originate": [{"as": origin, "prefix": f"10.0.{at}.0/24"}
                      for at, origin in enumerate(origins)]}}))


def scale(bench: Bench, files: list[Path]) -> None:
    print("| Graph | Sessions | Updates | CPU time | Per update | Peak memory |\n" + "| --- " * 6
          + "|")
    for file in files:
        run = bench.run(as_graph(bench, file), "sequential")
        with (bench.folder / "out" / "convergence.csv").open() as table:
            start = next(csv.DictReader(table))
        cpu_s, updates = run.facts["critical_path_s"], int(start["updates"])
        print(f"| {file.name[:4]} | {int(start['sessions_up']):,} | {updates:,} | {cpu_s:.2f} s | "
              f"{1e6 * cpu_s / updates:.1f} µs | {run.worker_mib():,.0f} MiB |", flush=True)


def idle_day(bench: Bench, file: Path) -> None:
    short, long = bench.race(as_graph(bench, file),
                             ["sequential", f"sequential --duration {DAY_LATER}"])
    print(f"\nAn idle day after {file.name} has settled: "
          f"{long.facts['critical_path_s'] / short.facts['critical_path_s']:.2f} times the CPU "
          f"time, {long.facts['packet_hops'] - short.facts['packet_hops']} more packets.")


def tables_against_paths(bench: Bench) -> None:
    runs = bench.race(bench.campus(4, "10s"), ["sequential", "sequential --set igp.spf=50ms"])
    fixed, routed = (run.facts["packet_hops"] / run.facts["critical_path_s"] for run in runs)
    print(f"\nFour campuses: {fixed / 1e6:.1f} million packet-hops a second on fixed paths, "
          f"{routed / 1e6:.1f} million by tables.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the fedsim binary")
    parser.add_argument("relationships", type=Path, nargs="+", help="CAIDA files, smallest first")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="fedsim-") as folder:
        bench = Bench(arguments.program, Path(folder), repeats=3)
        scale(bench, arguments.relationships)
        idle_day(bench, arguments.relationships[0])
        tables_against_paths(bench)


if __name__ == "__main__":
    main()
