#!/usr/bin/env python3
"""Measure the engine and the modes, and print the tables of docs/performance.md.

Timed commands take turns, and the fastest of each counts, so that a ratio comes from one run and a
busy neighbour does not decide it.
"""

import argparse
import csv
import json
import math
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# Shows what a second core is worth on this machine, for work that needs no synchronisation.
TWO_AT_ONCE = "two sequential runs at once"
STEADY_TCP = ("--transport", "tcp", "--bytes", "0", "--window", "14600")


@dataclass
class Run:
    wall_s: float
    facts: dict[str, Any]
    flows: list[dict[str, str]]

    def worker_mib(self) -> float:
        return max(float(worker["peak_rss_mib"]) for worker in self.facts["workers"])

    def error(self, baseline: "Run", column: str) -> float:
        """The RMS relative difference between the flows' values in a column of flows.csv."""
        pairs = [(float(a[column] or 0), float(b[column] or 0))
                 for a, b in zip(self.flows, baseline.flows)]
        return math.sqrt(statistics.fmean((2 * (a - b) / (a + b)) ** 2 for a, b in pairs if a + b))


class Bench:
    def __init__(self, program: Path, folder: Path, repeats: int) -> None:
        self.program = program.resolve()
        self.folder = folder
        self.repeats = repeats

    def write(self, text: str) -> Path:
        path = self.folder / "scenario.yaml"
        path.write_text(text)
        return path

    def campus(self, campuses: int, duration: str, *options: str) -> Path:
        command = [str(self.program), "generate", "campus", "--campuses", str(campuses),
                   "--duration", duration, *options]
        return self.write(subprocess.check_output(command, text=True))

    def run(self, scenario: Path, options: str, name: str = "out") -> Run:
        if options == TWO_AT_ONCE:
            with ThreadPoolExecutor() as pool:
                runs = pool.map(lambda each: self.run(scenario, "sequential", each), ("a", "b"))
                return max(runs, key=lambda run: run.wall_s)
        out = self.folder / name
        start = time.monotonic()
        done = subprocess.run([self.program, "run", scenario, "--out", out, "--mode",
                               *options.split()], capture_output=True, text=True)
        wall_s = time.monotonic() - start
        if done.returncode != 0:
            sys.exit(done.stderr)
        with (out / "flows.csv").open() as table:
            flows = list(csv.DictReader(table))
        return Run(wall_s, json.loads((out / "run.json").read_text()), flows)

    def race(self, scenario: Path, options: Sequence[str]) -> list[Run]:
        rounds = [[self.run(scenario, each) for each in options] for _ in range(self.repeats)]
        return [min((runs[at] for runs in rounds), key=lambda run: run.wall_s)
                for at in range(len(options))]


def build_for_ns3(name: str, modules: Sequence[str], folder: Path) -> Path | None:
    """Builds ns3/NAME.cc. Without ns-3, it says so and returns None."""
    source = Path(__file__).parent / "ns3" / f"{name}.cc"
    done = subprocess.run(["g++", "-std=c++17", "-O2", source, "-o", folder / name,
                           *(f"-lns3-{module}" for module in modules)],
                          capture_output=True, text=True)
    if done.returncode != 0:
        print(f"{source} does not build; is ns-3 installed?\n{done.stderr[:500]}", file=sys.stderr)
    return folder / name if done.returncode == 0 else None


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def cores(bench: Bench) -> None:
    """One core against two, whole command."""
    header("ring", "cut", "federated", "conservative", "the machine's limit")
    for campuses, transport, duration, cut in (
            (4, "UDP", "400s", "--domains 2"), (4, "UDP", "400s", "--workers 2"),
            (2, "UDP", "800s", ""), (4, "TCP", "200s", "--domains 2")):
        scenario = bench.campus(campuses, duration, *(STEADY_TCP if transport == "TCP" else ()))
        one, pair, *others = bench.race(
            scenario, ["sequential", TWO_AT_ONCE, f"federated {cut}", f"conservative {cut}"])
        row(f"{campuses} campuses, {transport}, {duration}", f"`{cut}`" if cut else "labels",
            *(f"{one.wall_s / run.wall_s:.2f} times" for run in others),
            f"{2 * one.wall_s / pair.wall_s:.2f} times")


def borders(bench: Bench) -> None:
    """The modes on a lightly loaded ring, by the delay of the links between two campuses."""
    header("border delay", "sequential", "conservative", "federated", "its delay error", "auto",
           "its choice")
    for delay in ("1us", "10us", "100us", "1ms", "10ms"):
        scenario = bench.campus(2, "400s", "--ring-delay", delay)
        one, rough, auto = bench.race(scenario, ["sequential", "federated", "auto"])
        # At the shortest delays a whole conservative run would take up to an hour.
        share = {"1us": 1000, "10us": 1000, "100us": 100, "1ms": 10}.get(delay, 1)
        exact = bench.run(scenario, f"conservative --duration {400 / share}s")
        row(delay, f"{one.wall_s:.2f} s", f"{exact.wall_s * share:.2f} s" + " *" * (share > 1),
            f"{rough.wall_s:.2f} s", f"{rough.error(one, 'mean_delay_s'):.3%}",
            f"{auto.wall_s:.2f} s", auto.facts["mode"])


def bottlenecks_in_a_row(flow: str) -> str:
    """Four domains with a slow link each. Three flows cross all four, and three cross each one."""
    nodes, links, flows = [], [], []
    for n in range(4):
        nodes += [f"{{name: {end}{n}, domain: d{n}}}" for end in ("in", "out")]
        links.append(f"{{between: [in{n}, out{n}], rate: {24 - 2 * n}Mbps, queue: 60}}")
        links += [f"{{between: [out{n - 1}, in{n}], delay: 4ms}}"] * (n > 0)
    for number, (first, last) in enumerate(3 * [(0, 3), (0, 0), (1, 1), (2, 2), (3, 3)]):
        nodes.append(f"{{name: h{number}, domain: d{first}}}")
        links.append(f"{{between: [h{number}, in{first}], delay: {1000 + 370 * number}us}}")
        flows.append(f"{{from: h{number}, to: out{last}, {flow.format(700 + 50 * number)}}}")
    lists = {"nodes": nodes, "links": links, "flows": flows}
    return "duration: 60s\nstart_jitter: 20ms\n" + "".join(
        f"{key}:\n" + "".join(f"  - {item}\n" for item in items) for key, items in lists.items())


def accuracy(bench: Bench) -> None:
    """Per-flow error of the federated mode, by precision and without shadows."""
    seeds = range(1, 9)
    settings = ("--precision 20%", "--precision 5%", "--precision 1%", "--shadow off")
    header("traffic", "measure", *(f"`{each}`" for each in settings), "noise floor")
    for name, flow in (("UDP", "payload: {}, rate: 4Mbps, arrivals: poisson"),
                       ("TCP", "type: tcp")):
        scenario = bench.write(bottlenecks_in_a_row(flow))
        exact = [bench.run(scenario, f"sequential --seed {seed}") for seed in seeds]
        trials = [[bench.run(scenario, f"federated --seed {seed} {setting}") for seed in seeds]
                  for setting in settings]
        for measure, column in (("goodput", "goodput_bps"), ("delay", "mean_delay_s")):
            squares = ([run.error(baseline, column) ** 2 for run, baseline in zip(runs, exact)]
                       for runs in [*trials, exact[1:]])
            row(name, measure, *(f"{math.sqrt(statistics.fmean(each)):.2%}" for each in squares))


def memory(bench: Bench) -> None:
    """Peak memory as the network, the time and the number of connections grow."""
    def line(flows: str, duration: str) -> float:
        return bench.run(bench.write(
            f"duration: {duration}\n"
            "defaults: {link: {rate: 100Gbps, delay: 100ms}}\n"
            "nodes: [{name: a}, {name: r}, {name: s}, {name: b}]\n"
            "links: [{between: [a, r]}, {between: [r, s]}, {between: [s, b]}]\n"
            f"flows:\n{flows}"), "sequential").worker_mib()

    def open_connections(count: int) -> float:
        return line("".join(f"  - {{name: f{n}, type: tcp, from: a, to: b, window: 1460, "
                            f"start: {n * 10}us}}\n" for n in range(count)), "4s")

    def transfers(seconds: int) -> float:
        return line("  - {type: transfers, from: a, to: b, interval: 1ms, bytes: 3KB}\n",
                    f"{seconds}s")

    def ring(campuses: int, duration: str) -> float:
        return bench.run(bench.campus(campuses, duration), "federated").worker_mib()

    header("what grows", "from", "to", "growth")
    for name, small, large in (
            ("ring of 3 to 30 campuses, largest worker", ring(3, "10s"), ring(30, "10s")),
            ("10 s to 1,000 s, largest worker", ring(3, "10s"), ring(3, "1000s"))):
        row(name, f"{small:.1f} MiB", f"{large:.1f} MiB", f"{large / small:.2f} times")
    for name, small, large, count in (
            ("1,000 to 101,000 open connections, with a packet each in flight",
             open_connections(1000), open_connections(101_000), 100_000),
            ("100,000 to 1,100,000 short transfers", transfers(100), transfers(1100), 1_000_000)):
        row(name, f"{small:.1f} MiB", f"{large:.1f} MiB",
            f"{(large - small) * 2 ** 20 / count:.0f} bytes each")


def print_tables(description: str, *tables: Callable[[Bench], None]) -> None:
    """The command line of a benchmark."""
    by_name = {table.__name__: table for table in tables}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("table", choices=[*by_name, "all"], nargs="?", default="all")
    parser.add_argument("--fedsim", type=Path, default=Path("build/fedsim"))
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name, table in by_name.items():
            if options.table in (name, "all"):
                table(Bench(options.fedsim, Path(folder), options.repeats))


if __name__ == "__main__":
    print_tables(__doc__, cores, borders, accuracy, memory)
