#!/usr/bin/env python3
"""Measure runs with many processes and across hosts, and print the tables of docs/clusters.md.

The part `delay` needs root, for the network namespaces of tests/cluster.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True
sys.path.append(str(Path(__file__).resolve().parent.parent / "cluster"))
from network import DELAY_PROGRAMS, Network  # noqa: E402
from runs import run_facts  # noqa: E402
from sandbox import enter_sandbox, missing, skip  # noqa: E402
from services import SSH_PROGRAMS, start_ssh  # noqa: E402

PARALLEL_MODES = ("federated", "conservative")
DELAY_MS = 10
PROJECTED_CORES = 1000
# The network that the projection assumes.
HOP_S = 100e-6
BYTES_PER_S = 10e9 / 8
CORES_PER_HOST = 32
CONSERVATIVE_PARTS = 100

Facts = dict[str, Any]


class Bench:
    def __init__(self, program: Path, folder: Path) -> None:
        self.program = program.resolve()
        self.folder = folder
        self.prefix: list[str] = []

    def ring(self, campuses: int, duration: str, *options: str) -> Path:
        path = self.folder / "ring.yaml"
        with path.open("w") as file:
            subprocess.run([self.program, "generate", "campus", "--campuses", str(campuses),
                            "--duration", duration, *options], stdout=file, check=True)
        return path

    def run(self, scenario: Path, mode: str, *options: str) -> Facts:
        out = self.folder / "out"
        subprocess.run([*self.prefix, self.program, "run", scenario, "--out", out, "--mode", mode,
                        "--quiet", "--worker-timeout", "60s", *options], check=True)
        return run_facts(out)


def print_table(header: str, rows: list[str]) -> None:
    print(f"\n| {header} |\n|" + " --- |" * (header.count("|") + 1))
    print("".join(f"| {row} |\n" for row in rows), end="", flush=True)


def largest_worker_mib(facts: Facts) -> float:
    return max(float(worker["peak_rss_mib"]) for worker in facts["workers"])


def many_processes(bench: Bench, sizes: list[int], duration: str) -> None:
    rows = []
    for mode in PARALLEL_MODES:
        runs = [bench.run(bench.ring(size, duration), mode, "--workers", str(size))
                for size in sizes]
        for facts in runs:
            mib = largest_worker_mib(facts)
            rows.append(f"{mode} | {len(facts['processes'])} | "
                        f"{sum(worker['nodes'] for worker in facts['workers']):,} | "
                        f"{facts['wall_s']:.1f} s | {mib:.1f} MiB | "
                        f"{mib / largest_worker_mib(runs[0]):.2f} | "
                        f"{facts['coordinator']['peak_rss_mib']:.0f} MiB")
    print_table("Mode | Processes | Nodes | Wall time | Largest worker | Against the smallest ring"
                " | Coordinator", rows)


def projection(bench: Bench, campuses: int, duration_s: float) -> None:
    """To a ring with a campus on each of 1,000 cores.

    A domain's own work stays as measured. The coordinator's work and bytes, and the sequential
    run, grow in proportion to the ring. Each round adds a way to the workers and back, and each
    window one step to the neighbours. Windows are all alike and slow, so the conservative
    mode's are scaled up from a part of the run.
    """
    duration = f"{duration_s:g}s"
    scenario = bench.ring(campuses, duration, "--ring-delay", "1ms")
    scale = PROJECTED_CORES / campuses
    sequential_s = bench.run(scenario, "sequential")["critical_path_s"] * scale
    rows = []
    for mode in PARALLEL_MODES:
        parts = CONSERVATIVE_PARTS if mode == "conservative" else 1
        facts = bench.run(scenario, mode, "--workers", str(campuses),
                          "--duration", f"{duration_s / parts:g}s")
        own, windows = facts["coordinator"], facts["windows"] * parts
        domain_s = (facts["critical_path_s"] - own["cpu_s"]) * parts
        own_bytes = (own["sent_bytes"] + own["received_bytes"]) * scale
        worker_bytes = max(process["sent_bytes"] for process in facts["processes"]) * parts
        hops = 2 * own["rounds"] + windows
        network_s = hops * HOP_S + (own_bytes + worker_bytes * CORES_PER_HOST) / BYTES_PER_S
        total_s = domain_s + own["cpu_s"] * scale + network_s
        rows.append(f"{mode} | {domain_s:.3f} s | {own['cpu_s']:.3f} s | "
                    f"{worker_bytes / 1e6:.2f} MB | {own['rounds']} + {windows} | "
                    f"{network_s:.2f} s | {total_s:.1f} s | {sequential_s / total_s:.3g}")
    print(f"\nA projection from {campuses} campuses to {PROJECTED_CORES:,}, for {duration}. The "
          f"sequential run is projected to take {sequential_s:.0f} s.")
    print_table("Mode | Slowest domains, measured | Coordinator, measured | Sent by a worker, "
                "measured | Rounds + windows | Network, assumed | Projected time | "
                "Projected speed-up", rows)


def real_delay(bench: Bench, duration: str) -> None:
    network = Network(bench.folder, hosts=4)
    try:
        hosts = bench.folder / "hosts"
        hosts.write_text("".join(f"{host.name}\n" for host in network.hosts))
        options = ["--hosts", str(hosts), *start_ssh(network)]
        scenario = bench.ring(len(network.hosts), duration, "--ring-delay", "1ms")
        bench.prefix = network.head.enter()
        with network.delayed(DELAY_MS):
            runs = [bench.run(scenario, mode, *options) for mode in PARALLEL_MODES]
    finally:
        bench.prefix = []
        network.close()
    print(f"\nFour hosts {DELAY_MS} ms apart, 1 ms border links, {duration}.")
    print_table("Mode | Wall time, with logins | Rounds + windows | Waiting | Speed-up", [
        f"{facts['mode']} | {facts['wall_s']:.1f} s | "
        f"{facts['coordinator']['rounds']} + {facts['windows']} | "
        f"{100 * facts['time']['waiting_s'] / sum(facts['time'].values()):.0f} % | "
        f"{runs[-1]['wall_s'] / facts['wall_s']:.1f}" for facts in runs])


def main() -> None:
    all_parts = ["processes", "delay", "projection"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the fedsim binary")
    parser.add_argument("--only", choices=all_parts, action="append", help="may be repeated")
    parser.add_argument("--small", action="store_true", help="only check that this script works")
    arguments = parser.parse_args()
    parts, small = arguments.only or all_parts, arguments.small
    if "delay" in parts:
        enter_sandbox()
        if reason := missing([*SSH_PROGRAMS, *DELAY_PROGRAMS]):
            skip(reason)

    with tempfile.TemporaryDirectory(prefix="fedsim-") as folder:
        bench = Bench(arguments.program, Path(folder))
        if "processes" in parts:
            many_processes(bench, [3, 5] if small else [3, 200, 256], "300ms" if small else "5s")
        if "delay" in parts:
            real_delay(bench, "100ms" if small else "5s")
        if "projection" in parts:
            projection(bench, 3 if small else 16, 1 if small else 200)


if __name__ == "__main__":
    main()
