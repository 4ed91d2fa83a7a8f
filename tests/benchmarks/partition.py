#!/usr/bin/env python3
"""Measure the partitioners, and print the tables of docs/partitioning.md."""

import argparse
import csv
import ctypes
import ctypes.util
import itertools
import json
import resource
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

PARTS = 90
SYNC_COST_S = 100e-6


class Fedsim:
    """Runs the program in a scratch folder."""

    def __init__(self, program: Path, folder: Path) -> None:
        self.program = program.resolve()
        self.folder = folder

    def output(self, *words: object) -> str:
        command = [str(self.program), *map(str, words)]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout

    def cpu_s(self, *words: object) -> float:
        """The least CPU time of three runs of a command."""
        def spent() -> float:
            usage = resource.getrusage(resource.RUSAGE_CHILDREN)
            return usage.ru_utime + usage.ru_stime

        times = []
        for _ in range(3):
            before = spent()
            self.output(*words, "--quiet")
            times.append(spent() - before)
        return min(times)

    def flat(self, routers: int, hosts: int, seed: int) -> Path:
        path = self.folder / "flat.yaml"
        path.write_text(self.output("generate", "flat", "--routers", routers, "--hosts", hosts,
                                    "--seed", seed))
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


def compare_runs(fedsim: Fedsim, seed: int) -> None:
    """Real conservative runs of the flat network, one for each way to cut it."""
    scenario = fedsim.flat(20_000, 10_000, seed)
    earlier = fedsim.run(scenario, "earlier", "--mode", "sequential")
    cuts: dict[str, list[object]] = {
        "top": ["top"],
        "htop": ["htop"],
        "prof": ["prof"],
        "hprof": ["hprof"],
        "hprof --profile DIR": ["hprof", "--profile", earlier],
        "hprof --sync-cost 20us": ["hprof", "--sync-cost", "20us"],
    }
    print_heading("method", "imbalance of packets", "of CPU time", "windows", "critical path",
                  "projected time")
    for name, options in cuts.items():
        result = fedsim.run(scenario, "result", "--mode", "conservative", "--workers", 1,
                            "--threads", 1, "--domains", PARTS, "--partition", *options)
        run = json.loads((result / "run.json").read_text())
        print_row(f"`{name}`", f"{imbalance(packets_by_domain(result)):.3f}",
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


def time_partitioning(fedsim: Fedsim, seed: int) -> None:
    print_heading("nodes", "`check`", "`partition`", "difference", "one METIS call", "ratio")
    for nodes in (20_000, 100_000, 200_000):
        scenario = fedsim.flat(nodes - nodes // 3, nodes // 3, seed)
        check_s = fedsim.cpu_s("check", scenario)
        partition_s = fedsim.cpu_s("partition", scenario, "--domains", PARTS)
        metis_s = plain_metis_s(read_links(
            fedsim.run(scenario, "links", "--mode", "sequential", "--duration", "1ms")))
        extra_s = partition_s - check_s
        print_row(f"{nodes:,}", *(f"{s:.2f} s" for s in (check_s, partition_s, extra_s, metis_s)),
                  f"{extra_s / metis_s:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["runs", "traffic", "time"])
    parser.add_argument("topology", nargs="?", type=Path, help="the network for `traffic`")
    parser.add_argument("--fedsim", type=Path, default=Path("build/fedsim"))
    parser.add_argument("--seed", type=int, default=1, help="of the generated network")
    arguments = parser.parse_args()
    if (arguments.table == "traffic") != (arguments.topology is not None):
        parser.error("`traffic` takes a topology file, and the others do not")
    with tempfile.TemporaryDirectory() as folder:
        fedsim = Fedsim(arguments.fedsim, Path(folder))
        if arguments.table == "runs":
            compare_runs(fedsim, arguments.seed)
        elif arguments.table == "traffic":
            compare_cut_traffic(fedsim, arguments.topology)
        else:
            time_partitioning(fedsim, arguments.seed)


if __name__ == "__main__":
    main()
