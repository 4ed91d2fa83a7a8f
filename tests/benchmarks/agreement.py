#!/usr/bin/env python3
"""Compare the sequential mode's results with ns-3's on small networks, for docs/performance.md.

A seed gives both simulators the same starts and transfers. A cell has ns-3's mean over a group of
flows and all seeds, how far fedsim's is from it, and the standard error of that difference.
"""

import argparse
import json
import math
import random
import statistics
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

sys.dont_write_bytecode = True
from harness import Bench, cost_of, header, row, rows_of  # noqa: E402
from ns3_peer import NS3_OPTIONS, WIRED_MODULES, build_for_ns3, describe_for_ns3  # noqa: E402
from scenario_lists import Scenario  # noqa: E402

DURATION_S = 60
# ns-3's point-to-point links add 2 bytes to each packet.
COMMON_LINES = (f"duration: {DURATION_S}s", "defaults: {link: {rate: 100Mbps, framing: 2}}")
UNITS = {"Goodput": (1e-6, "Mbit/s"), "Mean delay": (1e3, "ms"), "Completion time": (1e3, "ms")}


def udp_in_a_row(_: random.Random) -> Scenario:
    """Three links, each offered 120 % by two flows over all and two over it alone."""
    network = Scenario(list(COMMON_LINES), [{"name": f"r{at}"} for at in range(4)])
    for at in range(3):
        network.add_link(f"r{at}", f"r{at + 1}", rate="5Mbps", delay="5ms", queue="50")
    for number, (first, last) in enumerate(2 * [(0, 3), (0, 1), (1, 2), (2, 3)]):
        group = "long" if last - first > 1 else "short"
        network.add_flow(f"r{first}", f"r{last}", name=f"{group}-{number}", rate="1.5Mbps",
                         payload=str(800 + 50 * number), arrivals="poisson")
    return network


def dumbbell(draw: random.Random, discipline: str = "droptail", **traffic: str) -> Scenario:
    """Three near and three far senders share 10 Mbit/s."""
    network = Scenario(list(COMMON_LINES), [{"name": "left"}, {"name": "right"}])
    network.add_link("left", "right", rate="10Mbps", delay="10ms", queue="60",
                     discipline=discipline)
    for number, (group, delay_ms) in enumerate(3 * [("near", 2), ("far", 20)]):
        network.nodes.append({"name": f"h{number}"})
        # Chance delays keep the phase of ACKs from favouring one flow in every run.
        network.add_link(f"h{number}", "left", delay=f"{delay_ms + draw.uniform(0, 2):.3f}ms")
        network.add_flow(f"h{number}", "right", name=f"{group}-{number}",
                         start=f"{draw.random():.6f}s", **traffic)
    return network


NETWORKS: dict[str, Callable[[random.Random], Scenario]] = {
    "UDP, overloaded links in a row": udp_in_a_row,
    "NewReno, drop-tail": partial(dumbbell, type="tcp"),
    "NewReno, RED": partial(dumbbell, type="tcp", discipline="red"),
    "NewReno, CoDel": partial(dumbbell, type="tcp", discipline="codel"),
    "CUBIC, drop-tail": partial(dumbbell, type="tcp", congestion="cubic"),
    "Transfers of 50 KB, 72 % load": partial(dumbbell, type="transfers", bytes="50KB",
                                             rate="1.2Mbps", stop=f"{DURATION_S - 10}s"),
}


@dataclass
class Totals:
    """Of a group of flows in one run."""
    received_bytes: float = 0
    packets: float = 0
    delay_s: float = 0
    finished: int = 0
    completion_s: float = 0

    def add_packets(self, received_bytes: float, packets: float, delay_s: float) -> None:
        self.received_bytes += received_bytes
        self.packets += packets
        self.delay_s += delay_s

    def add_completion(self, completion_s: float) -> None:
        self.finished += completion_s > 0
        self.completion_s += completion_s

    def means(self) -> dict[str, float]:
        found = {"Goodput": 8 * self.received_bytes / DURATION_S,
                 "Mean delay": self.delay_s / self.packets}
        if self.finished:
            found["Completion time"] = self.completion_s / self.finished
        return found


def group_of(flow_name: str) -> str:
    return flow_name.rpartition("-")[0]


def run_both(bench: Bench, ns3: Path, network: Scenario,
             seed: int) -> dict[str, tuple[Totals, Totals]]:
    """Each group's totals in fedsim and in ns-3."""
    ours: defaultdict[str, Totals] = defaultdict(Totals)
    theirs: defaultdict[str, Totals] = defaultdict(Totals)
    flows = bench.run(bench.write(network.text()), f"sequential --seed {seed}").flows
    transfers = rows_of(bench.folder / "out/transfers.csv")
    for flow in flows:
        packets = int(flow["received_packets"])
        ours[group_of(flow["flow"])].add_packets(int(flow["received_bytes"]), packets,
                                                 packets * float(flow["mean_delay_s"] or 0))
    for transfer in transfers:
        ours[group_of(transfer["flow"])].add_completion(float(transfer["completion_s"] or 0))
    printed = cost_of([ns3], describe_for_ns3(bench.folder / "out", measures_delay=True)).printed
    for named, found in zip(transfers or flows, json.loads(printed)["flows"], strict=True):
        totals = theirs[group_of(named["flow"])]
        totals.add_packets(found["received_bytes"], found["timed_packets"], found["total_delay_s"])
        totals.add_completion(found["completion_s"])
    return {group: (ours[group], theirs[group]) for group in ours}


def difference(runs: list[tuple[Totals, Totals]], measure: str) -> str:
    if measure not in runs[0][0].means():
        return ""
    pairs = [(ours.means()[measure], theirs.means()[measure]) for ours, theirs in runs]
    reference = statistics.fmean(theirs for _, theirs in pairs)
    gaps = [100 * (ours - theirs) / reference for ours, theirs in pairs]
    factor, unit = UNITS[measure]
    return (f"{factor * reference:.3g} {unit}, {statistics.fmean(gaps):+.1f} ± "
            f"{statistics.stdev(gaps) / math.sqrt(len(gaps)):.1f} %")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, parents=[NS3_OPTIONS])
    parser.add_argument("--fedsim", type=Path, default=Path("build/fedsim"))
    parser.add_argument("--seeds", type=int, default=8, help="at least 2")
    options = parser.parse_args()
    if options.seeds < 2:
        parser.error("a standard error needs at least 2 seeds")
    ns3 = build_for_ns3("wired", WIRED_MODULES, options.ns3_folder) or sys.exit(1)
    header("Network", "Flows", *UNITS)
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options.fedsim, Path(folder), repeats=1)
        for name, make in NETWORKS.items():
            runs = [run_both(bench, ns3, make(random.Random(seed)), seed)
                    for seed in range(1, options.seeds + 1)]
            for group in runs[0]:
                row(name, group,
                    *(difference([run[group] for run in runs], measure) for measure in UNITS))


if __name__ == "__main__":
    main()
