#!/usr/bin/env python3
"""Measure the sequential mode against ns-3 and htsim, for docs/performance.md.

It needs Debian's `time`, and an otherwise idle machine. A table whose peer is missing is skipped.
"""

import argparse
import json
import random
import re
import sys
from pathlib import Path

sys.dont_write_bytecode = True
from harness import STEADY_TCP, Bench, cost_of, header, print_tables, row  # noqa: E402
from ns3_peer import NS3_OPTIONS, WIRED_MODULES, build_for_ns3, describe_for_ns3  # noqa: E402
from workloads import SIZE_OPTIONS, dctcp_fat_tree, write_workload  # noqa: E402

HOSTS, ARITY = 1024, 16
INCAST_SENDERS = 256
PAYLOAD = 4000
# htsim's packets have 64 bytes of headers, and TCP's have 40.
FRAMING = 24
MARK_THRESHOLD = 25
# The queue of htsim's own experiments. Source routes cost it less than switches' tables.
HTSIM_SETTINGS = "-q 35 -strat perm"
# NDP's first window, in packets. With the usual one, the incast's transfers never finish.
USUAL_WINDOW, INCAST_WINDOW = 50, 8


def against_ns3(bench: Bench, program: Path, name: str, scenario: Path, short_s: float) -> None:
    ours = bench.race(scenario, ["sequential"])[0].hops_per_cpu_s()
    short = bench.run(scenario, f"sequential --duration {short_s * bench.options.scale:.9f}s")
    facts = json.loads(cost_of([program], describe_for_ns3(bench.folder / "out")).printed)
    theirs = facts["packet_hops"] / facts["cpu_s"]
    row(name, f"{ours / 1e6:.1f}", f"{theirs / 1e6:.3f}", f"{ours / theirs:,.0f} times",
        f"{1000 * short.facts['duration_s']:,g} ms",
        f"{facts['packet_hops']:,} and {short.facts['packet_hops']:,}")


def ns3(bench: Bench) -> None:
    """Packet-hops per CPU second. ns-3 runs only the start, and its set-up does not count."""
    program = build_for_ns3("wired", WIRED_MODULES, bench.options.ns3_folder)
    if program is None:
        return
    header("Network", "fedsim, million hops per CPU second", "ns-3", "Ratio", "ns-3 simulates",
           "Hops in that time, of ns-3 and fedsim")
    for name, options, short_s in (("UDP", (), 1.0), ("TCP", STEADY_TCP, 2.5)):
        against_ns3(bench, program, f"4 campuses, {name}",
                    bench.campus(4, f"{100 * bench.options.scale:.9f}s", *options), short_s)
    for name, short_s in (("backbone-udp", 0.3), ("backbone-tcp", 0.5), ("fat-tree", 0.0002)):
        against_ns3(bench, program, f"`{name}`", write_workload(bench, name), short_s)


def peak_mib(bench: Bench, command: list[str | Path], given: str = "") -> float:
    """Asks GNU time, since a child of this script would inherit its peak memory."""
    report = bench.folder / "peak"
    cost_of(["/usr/bin/time", "--format=%M", f"--output={report}", *command], given)
    return int(report.read_text()) / 1024


def ns3_memory(bench: Bench) -> None:
    """Peak memory of one process each. fedsim simulates 10 s, and ns-3 0.3 s."""
    program = build_for_ns3("wired", WIRED_MODULES, bench.options.ns3_folder)
    if program is None:
        return
    scenario, out = bench.campus(30, "10s"), bench.folder / "out"
    ours = peak_mib(bench, [bench.program.resolve(), "run", scenario, "--mode=sequential",
                            "--out", out])
    bench.run(scenario, "sequential --duration 0.3s")
    theirs = peak_mib(bench, [program], describe_for_ns3(out))
    header("Network", "fedsim", "ns-3", "Ratio")
    row("30 campuses", f"{ours:.0f} MiB", f"{theirs:.0f} MiB", f"{ours / theirs:.3f}")


def run_htsim(bench: Bench, pairs: list[tuple[int, int]], size: int, duration_s: float,
              window: int) -> tuple[float, list[float]]:
    """The CPU time, and the completion times of the transfers that finished."""
    (bench.folder / "matrix").write_text(f"Nodes {HOSTS}\nConnections {len(pairs)}\n" + "".join(
        f"{a}->{b} id {number} start 0 size {size}\n" for number, (a, b) in enumerate(pairs, 1)))
    options = (f"-tm matrix -nodes {HOSTS} -linkspeed 100000 -hop_latency 1 -mtu {PAYLOAD} "
               f"{HTSIM_SETTINGS} -cwnd {window} -end {1e6 * duration_s:.0f}")
    cost = cost_of([bench.options.htsim.resolve(), *options.split()], folder=bench.folder)
    finishes_us = dict(re.findall(r"flow_id (\d+) finished at (\S+)", cost.printed))
    return cost.cpu_s, [float(each) / 1e6 for each in finishes_us.values()]


def finished(completions_s: list[float], count: int) -> str:
    return f"{len(completions_s):,} of {count:,}, by {1000 * max(completions_s, default=0):.2f} ms"


def against_htsim(bench: Bench, name: str, pairs: list[tuple[int, int]], duration_s: float,
                  htsim_window: int) -> None:
    size = PAYLOAD * round(500 * bench.options.scale)
    tree = dctcp_fat_tree(bench, bench.options.seed, duration_s, ARITY, MARK_THRESHOLD)
    for link in tree.links:
        link["framing"] = str(FRAMING)
    for a, b in pairs:
        tree.add_flow(f"h{a}", f"h{b}", type="tcp", bytes=str(size), mss=str(PAYLOAD))
    ours = bench.race(bench.write(tree.text()), ["sequential"])[0]
    completions_s = [float(flow["completion_s"]) for flow in ours.flows if flow["completion_s"]]
    cpu_s, their_completions_s = min(run_htsim(bench, pairs, size, duration_s, htsim_window)
                                     for _ in range(bench.repeats))
    row(f"{name}, {size / 1e6:g} MB each", f"{ours.cpu_s:.2f} s",
        f"{cpu_s:.2f} s", f"{cpu_s / ours.cpu_s:.1f} times",
        finished(completions_s, len(pairs)), finished(their_completions_s, len(pairs)))


def htsim(bench: Bench) -> None:
    """CPU time of the whole commands. The transport differs: DCTCP here, and NDP in htsim."""
    if bench.options.htsim is None:
        print("\nSkipped htsim: --htsim names a built htsim_ndp.")
        return
    hosts = random.Random(bench.options.seed).sample(range(HOSTS), HOSTS)
    header("Traffic", "fedsim's CPU, DCTCP", "htsim's CPU, NDP", "Ratio", "Finished in fedsim",
           "In htsim")
    against_htsim(bench, f"Permutation of {HOSTS:,}", list(zip(hosts, hosts[1:] + hosts[:1])),
                  duration_s=0.002 * bench.options.scale, htsim_window=USUAL_WINDOW)
    against_htsim(bench, f"Incast of {INCAST_SENDERS}",
                  [(sender, hosts[-1]) for sender in hosts[:INCAST_SENDERS]],
                  duration_s=0.05 * bench.options.scale, htsim_window=INCAST_WINDOW)


def main() -> None:
    parser = argparse.ArgumentParser(add_help=False, parents=[SIZE_OPTIONS, NS3_OPTIONS])
    parser.add_argument("--htsim", type=Path, help="htsim_ndp, built from Broadcom/csg-htsim")
    print_tables(__doc__, ns3, ns3_memory, htsim, repeats=1, parents=[parser])


if __name__ == "__main__":
    main()
