"""Runs and times fedsim for the benchmarks, and prints their tables.

Timed commands take turns, and the fastest of each counts, so that a ratio comes from one run and a
busy neighbour does not decide it.
"""

import argparse
import csv
import hashlib
import json
import math
import os
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

# Shows what a second core is worth on this machine, for work that needs no synchronisation.
TWO_AT_ONCE = "two sequential runs at once"
STEADY_TCP = ("--transport", "tcp", "--bytes", "0", "--window", "14600")
EXACT_TABLES = ("flows.csv", "links.csv", "transfers.csv")
CORES = len(os.sched_getaffinity(0))
Row = dict[str, str]


@dataclass
class Cost:
    printed: str
    wall_s: float
    cpu_s: float  # Of all processes and threads.


def children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def cost_of(command: Sequence[str | Path], given: str = "", folder: Path | None = None,
            limit_s: float | None = None) -> Cost:
    """Raises subprocess.TimeoutExpired at the limit."""
    cpu_before_s, start = children_cpu_s(), time.monotonic()
    done = subprocess.run(command, input=given, cwd=folder, timeout=limit_s, capture_output=True,
                          text=True)
    if done.returncode != 0:
        sys.exit(f"{command[0]} failed with status {done.returncode}: {done.stderr}")
    return Cost(done.stdout, time.monotonic() - start, children_cpu_s() - cpu_before_s)


def rows_of(table: Path) -> list[Row]:
    with table.open() as lines:
        return list(csv.DictReader(lines))


@dataclass
class Run:
    wall_s: float
    cpu_s: float
    facts: dict[str, Any]
    flows: list[Row]
    digest: bytes  # Of the tables on which the exact modes agree.

    def worker_mib(self) -> float:
        return max(float(worker["peak_rss_mib"]) for worker in self.facts["workers"])

    def hops_per_cpu_s(self) -> float:
        return float(self.facts["packet_hops"] / self.cpu_s)

    def error(self, baseline: "Run", column: str) -> float:
        """The RMS relative difference between the flows' values in a column of flows.csv."""
        pairs = [(float(a[column] or 0), float(b[column] or 0))
                 for a, b in zip(self.flows, baseline.flows)]
        return math.sqrt(statistics.fmean((2 * (a - b) / (a + b)) ** 2 for a, b in pairs if a + b))


@dataclass
class Bench:
    program: Path
    folder: Path
    repeats: int
    options: argparse.Namespace = field(default_factory=argparse.Namespace)

    def write(self, text: str, name: str = "scenario") -> Path:
        path = self.folder / f"{name}.yaml"
        path.write_text(text)
        return path

    def generate(self, *words: str) -> str:
        return cost_of([self.program.resolve(), "generate", *words]).printed

    def campus(self, campuses: int, duration: str, *options: str) -> Path:
        return self.write(
            self.generate("campus", f"--campuses={campuses}", f"--duration={duration}", *options))

    def run(self, scenario: Path, options: str, name: str = "out",
            limit_s: float | None = None) -> Run:
        if options == TWO_AT_ONCE:
            cpu_before_s = children_cpu_s()
            with ThreadPoolExecutor() as pool:
                runs = pool.map(lambda each: self.run(scenario, "sequential", each), ("a", "b"))
                slower = max(runs, key=lambda run: run.wall_s)
            return replace(slower, cpu_s=children_cpu_s() - cpu_before_s)
        out = self.folder / name
        cost = cost_of([self.program.resolve(), "run", scenario, "--quiet", "--out", out, "--mode",
                        *options.split()], limit_s=limit_s)
        tables = b"".join((out / table).read_bytes() for table in EXACT_TABLES)
        return Run(cost.wall_s, cost.cpu_s, json.loads((out / "run.json").read_text()),
                   rows_of(out / "flows.csv"), hashlib.sha256(tables).digest())

    def take_turns(self, *commands: Callable[[], Run]) -> list[Run]:
        rounds = [[command() for command in commands] for _ in range(self.repeats)]
        return [min((runs[at] for runs in rounds), key=lambda run: run.wall_s)
                for at in range(len(commands))]

    def race(self, scenario: Path, options: Sequence[str]) -> list[Run]:
        return self.take_turns(*(partial(self.run, scenario, each) for each in options))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def describe_machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    system = re.search(r'PRETTY_NAME="(.*)"', Path("/etc/os-release").read_text())
    return (f"{CORES} cores of {model[1] if model else 'a processor'}, "
            f"under {system[1] if system else 'Linux'}")


def print_tables(description: str, *tables: Callable[[Bench], None], repeats: int = 3,
                 parents: Sequence[argparse.ArgumentParser] = ()) -> None:
    """The command line of a benchmark. The options of `parents` reach it as `Bench.options`."""
    by_name = {table.__name__: table for table in tables}
    parser = argparse.ArgumentParser(description=description, parents=parents)
    parser.add_argument("tables", choices=[*by_name, "all"], nargs="*", default="all")
    parser.add_argument("--fedsim", type=Path, default=Path("build/fedsim"))
    parser.add_argument("--repeats", type=int, default=repeats)
    options = parser.parse_args()
    print(f"{describe_machine()}.")
    with tempfile.TemporaryDirectory() as folder:
        for name in by_name if "all" in options.tables else options.tables:
            by_name[name](Bench(options.fedsim, Path(folder), options.repeats, options))
