#!/usr/bin/env python3
"""Measure the partitioners, and print the tables of docs/partitioning.md."""

import argparse
import csv
import ctypes
import ctypes.util
import itertools
import json
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

PARTS = 90
SYNC_COST_S = 100e-6


class Cost(NamedTuple):
    cpu_s: float
    largest_process_mib: float


class Fedsim:
    """Runs the program in a scratch folder."""

    def __init__(self, program: Path, folder: Path, seed: int, repeats: int) -> None:
        self.program = program.resolve()
        self.folder = folder
        self.seed = seed
        self.repeats = repeats

    def output(self, *words: object) -> str:
        command = [str(self.program), *map(str, words)]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout

    def cost(self, *words: object) -> Cost:
        """The cost of a command and its workers: the least CPU time of several runs."""
        costs = []
        for _ in range(self.repeats):
            command = [str(self.program), *map(str, words), "--quiet"]
            with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
                _, status, usage = os.wait4(process.pid, 0)
            if status != 0:
                raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), command)
            costs.append(Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024))
        return min(costs)

    def generate(self, kind: str, *options: object) -> Path:
        path = self.folder / f"{kind}.yaml"
        with path.open("w") as file:
            subprocess.run([str(self.program), "generate", kind, *map(str, options), "--seed",
                            str(self.seed)], check=True, stdout=file)
        return path

    def run(self, scenario: Path, name: str, *options: object) -> Path:
        out = self.folder / name
        self.output("run", scenario, "--out", out, "--quiet", *options)
        return out


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(*cells: str) -> None:
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))


def imbalance(loads: Iterable[float]) -> float:
    values = list(loads)
    return statistics.pstdev(values) / statistics.mean(values)


def read_links(result: Path) -> list[dict[str, str]]:
    with (result / "links.csv").open(newline="") as table:
        return list(csv.DictReader(table))


def packets_by_domain(result: Path) -> list[int]:
    cut = json.loads((result / "partition.json").read_text())
    packets = dict.fromkeys(cut["domain_names"], 0)
    for row in read_links(result):
        packets[cut["assignment"][row["from"]]] += int(row["sent_packets"])
    return list(packets.values())


def compare_runs(fedsim: Fedsim, town_sizes: str, methods: list[str]) -> None:
    """Real conservative runs of the flat network, one for each way to cut it."""
    scenario = fedsim.generate("flat", "--routers", 20_000, "--hosts", 10_000, "--town-sizes",
                               town_sizes)
    print_heading("method", "imbalance predicted", "of packets", "of CPU time", "windows",
                  "critical path", "projected time")
    for method in methods:
        predicted = json.loads(fedsim.output("partition", scenario, "--domains", PARTS, "--json",
                                             "--quiet", "--method", *method.split()))
        result = fedsim.run(scenario, "result", "--mode", "conservative", "--workers", 1,
                            "--threads", 1, "--domains", PARTS, "--partition", *method.split())
        run = json.loads((result / "run.json").read_text())
        print_row(f"`{method}`", f"{predicted['imbalance']:.3f}",
                  f"{imbalance(packets_by_domain(result)):.3f}",
                  f"{imbalance(worker['cpu_s'] for worker in run['workers']):.3f}",
                  f"{run['windows']:,}", f"{run['critical_path_s']:.2f} s",
                  f"{run['critical_path_s'] + run['windows'] * SYNC_COST_S:.1f} s")


def compare_cut_traffic(fedsim: Fedsim, topology: Path) -> None:
    print_heading("domains", "`random`", "`flow-graph`", "ratio")
    for domains in (2, 4, 8, 16, 32, PARTS):
        random, flow_graph = (
            json.loads(fedsim.output("partition", topology, "--domains", domains, "--method",
                                     method, "--json", "--quiet"))["cut_traffic"]
            for method in ("random", "flow-graph"))
        print_row(domains, f"{random:.3f}", f"{flow_graph:.3f}", f"{flow_graph / random:.2f}")


def plain_metis_s(links: list[dict[str, str]]) -> float:
    """The least CPU time of three k-way calls on the unweighted graph."""
    neighbours: dict[str, dict[str, None]] = {}
    for row in links:
        neighbours.setdefault(row["from"], {})[row["to"]] = None
    numbers = {name: number for number, name in enumerate(neighbours)}

    def array(values: list[int]) -> "ctypes.Array[ctypes.c_int32]":
        return (ctypes.c_int32 * len(values))(*values)

    starts = array([0, *itertools.accumulate(map(len, neighbours.values()))])
    heads = array([numbers[name] for names in neighbours.values() for name in names])
    parts = array([0] * len(numbers))
    metis = ctypes.CDLL(ctypes.util.find_library("metis"))
    times = []
    for _ in range(3):
        before = time.process_time()
        status = metis.METIS_PartGraphKway(array([len(numbers)]), array([1]), starts, heads, None,
                                           None, None, array([PARTS]), None, None, None,
                                           array([0]), parts)
        times.append(time.process_time() - before)
        if status != 1:
            raise RuntimeError("METIS failed")
    return min(times)


def size_options(kind: str, nodes: int) -> list[object]:
    """The generator's options for about this many nodes."""
    hosts = nodes // 3
    options: dict[str, list[object]] = {
        "campus": ["--campuses", round(nodes / 538)],
        "flat": ["--routers", nodes - hosts, "--hosts", hosts],
        "internet": ["--ases", round((nodes - hosts) / 4.6), "--hosts", hosts],
    }
    return options[kind]


def measure_setup(fedsim: Fedsim) -> None:
    """Runs so short that they are all set-up, at two sizes."""
    print_heading("network", "run", "20,000 nodes", "200,000 nodes", "growth of time", "of memory")
    for kind in ("campus", "flat", "internet"):
        costs: dict[str, list[Cost]] = {"--mode sequential": [], "--domains 8": []}
        for nodes in (20_000, 200_000):
            scenario = fedsim.generate(kind, *size_options(kind, nodes))
            for options, by_size in costs.items():
                by_size.append(fedsim.cost("run", scenario, "--duration", "1ms", "--out",
                                           fedsim.folder / "result", *options.split()))
        for options, (small, large) in costs.items():
            print_row(f"`{kind}`", f"`{options}`",
                      *(f"{cpu_s:.2f} s, {mib:.0f} MiB" for cpu_s, mib in (small, large)),
                      *(f"{after / before:.1f}" for before, after in zip(small, large)))


def time_partitioning(fedsim: Fedsim) -> None:
    print_heading("nodes", "`check`", "`partition`", "difference", "one METIS call", "ratio")
    for nodes in (20_000, 100_000, 200_000):
        scenario = fedsim.generate("flat", *size_options("flat", nodes))
        check_s = fedsim.cost("check", scenario).cpu_s
        partition_s = fedsim.cost("partition", scenario, "--domains", PARTS).cpu_s
        metis_s = plain_metis_s(read_links(
            fedsim.run(scenario, "links", "--mode", "sequential", "--duration", "1ms")))
        extra_s = partition_s - check_s
        print_row(f"{nodes:,}", *(f"{s:.2f} s" for s in (check_s, partition_s, extra_s, metis_s)),
                  f"{extra_s / metis_s:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["runs", "traffic", "time", "setup"])
    parser.add_argument("topology", nargs="?", type=Path, help="the network for `traffic`")
    parser.add_argument("--fedsim", type=Path, default=Path("build/fedsim"))
    parser.add_argument("--seed", type=int, default=1, help="of the generated network")
    parser.add_argument("--repeats", type=int, default=3, help="of each timed command")
    parser.add_argument("--town-sizes", default="even", help="of the network for `runs`")
    parser.add_argument("--methods", nargs="+", default=["top", "htop", "prof", "hprof"],
                        help="for `runs`, each perhaps with options: 'hprof --sync-cost 20us'")
    arguments = parser.parse_args()
    if (arguments.table == "traffic") != (arguments.topology is not None):
        parser.error("`traffic` takes a topology file, and the others do not")
    with tempfile.TemporaryDirectory() as folder:
        fedsim = Fedsim(arguments.fedsim, Path(folder), arguments.seed, arguments.repeats)
        if arguments.table == "runs":
            compare_runs(fedsim, arguments.town_sizes, arguments.methods)
        elif arguments.table == "traffic":
            compare_cut_traffic(fedsim, arguments.topology)
        elif arguments.table == "setup":
            measure_setup(fedsim)
        else:
            time_partitioning(fedsim)


if __name__ == "__main__":
    main()
