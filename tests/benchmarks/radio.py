#!/usr/bin/env python3
"""Measure the radios, and print the tables of docs/wireless.md.

`chain` and `speed` build ns3/radio.cc, which needs Debian's libns3-dev, libgsl-dev, libsqlite3-dev
and libxml2-dev. Times are CPU times of the simulation.
"""

import argparse
import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True
from harness import Bench, Run, header, row  # noqa: E402
from ns3_peer import NS3_OPTIONS, build_for_ns3  # noqa: E402

NS3_MODULES = ("aodv", "wifi", "mobility", "propagation", "applications", "internet",
               "traffic-control", "network", "core")
# About twelve neighbours in range.
SQUARE_METRES_PER_NODE = 16_000
SEEDS = range(1, 6)
Spot = tuple[float, float]


@dataclass
class Case:
    """A field, in terms that both simulators read."""
    duration: float
    spots: list[Spot]
    flows: list[tuple[int, int, int, float, float]]  # From, to, payload, interval and start.
    moves: list[str] = field(default_factory=list)
    radio: dict[str, Any] = field(default_factory=dict)

    def write_movement(self, folder: Path) -> Path:
        lines = [f"$node_({node}) set {axis}_ {value}" for node, spot in enumerate(self.spots)
                 for axis, value in zip("XY", spot)]
        (folder / "movement").write_text("\n".join(lines + self.moves) + "\n")
        return folder / "movement"

    def scenario(self, folder: Path) -> dict[str, Any]:
        return {"duration": f"{self.duration}s",
                "radio": {"movement": str(self.write_movement(folder)), **self.radio},
                "flows": [{"name": f"f{at}", "type": "udp", "from": f"m{a}", "to": f"m{b}",
                           "payload": payload, "interval": f"{interval}s", "start": f"{start}s"}
                          for at, (a, b, payload, interval, start) in enumerate(self.flows)]}

    def run(self, bench: Bench, options: str = "sequential") -> Run:
        return bench.run(bench.write(json.dumps(self.scenario(bench.folder))), options)

    def run_ns3(self, bench: Bench, program: Path, seed: int = 1) -> dict[str, float]:
        flows = bench.folder / "flows"
        flows.write_text("".join(f"{' '.join(map(str, flow))} {self.duration}\n"
                                 for flow in self.flows))
        facts: dict[str, float] = json.loads(subprocess.check_output(
            [program, f"--movement={self.write_movement(bench.folder)}", f"--flows={flows}",
             f"--nodes={len(self.spots)}", f"--duration={self.duration}", f"--run={seed}",
             f"--sense={self.radio.get('sense_range', 550)}",
             f"--rts={int(self.radio.get('rts', False))}"]))
        return facts


def total(run: Run, column: str) -> float:
    return sum(float(flow[column]) for flow in run.flows)


def delivery(run: Run) -> float:
    return total(run, "received_packets") / total(run, "sent_packets")


def mean_delay_s(run: Run) -> float:
    return sum(float(flow["mean_delay_s"] or 0) * float(flow["received_packets"])
               for flow in run.flows) / total(run, "received_packets")


def off(value: float, expected: float) -> str:
    return f"{100 * (value / expected - 1):+.1f} %"


def mobile_case(nodes: int, duration: float, flows: int, reach: float = 700) -> Case:
    """Random waypoints at 1 to 5 m/s. The ends of a flow start between 300 m and `reach` apart."""
    draws = random.Random(1)
    side = math.sqrt(nodes * SQUARE_METRES_PER_NODE)
    case = Case(duration, [(draws.uniform(0, side), draws.uniform(0, side)) for _ in range(nodes)],
                [], radio={"field": [side, side]})
    for node, here in enumerate(case.spots):
        now = 0.0
        while now < duration:
            there, speed = (draws.uniform(0, side), draws.uniform(0, side)), draws.uniform(1, 5)
            case.moves.append(
                f'$ns_ at {now} "$node_({node}) setdest {there[0]} {there[1]} {speed}"')
            now, here = now + math.dist(here, there) / speed, there
    while len(case.flows) < flows:
        a, b = draws.randrange(nodes), draws.randrange(nodes)
        if 300 < math.dist(case.spots[a], case.spots[b]) < reach:
            case.flows.append((a, b, 512, 0.25, round(draws.uniform(0, 5), 6)))
    return case


def bianchi_bps(stations: int, bits: int, success_us: float, collision_us: float) -> float:
    sends = 0.05
    for _ in range(1000):
        p = 1 - (1 - sends) ** (stations - 1)
        sends += (2 * (1 - 2 * p) / ((1 - 2 * p) * 33 + 32 * p * (1 - (2 * p) ** 5)) - sends) / 10
    idle, success = (1 - sends) ** stations, stations * sends * (1 - sends) ** (stations - 1)
    return 1e6 * success * bits / (20 * idle + success * success_us
                                   + (1 - idle - success) * collision_us)


def goodput_bps(case: Case, received: float) -> float:
    _, _, payload, _, start = case.flows[0]
    return 8 * payload * received / (case.duration - start)


def goodput_by_routing(bench: Bench, case: Case) -> list[float]:
    runs = [case.run(bench, f"sequential --set radio.routing={name}")
            for name in ("direct", "aodv")]
    return [goodput_bps(case, total(run, "received_packets")) for run in runs]


def saturation(bench: Bench, _: Path) -> None:
    data_us, reply_us, rts_us = 192 + 4 * 1064, 10 + 192 + 8 * 14, 192 + 8 * 20
    header("Stations", "RTS/CTS", "Bianchi, kbit/s", "`routing: direct`", "AODV")
    for rts in (False, True):
        for stations in (5, 10, 20):
            angles = [2 * math.pi * at / stations for at in range(stations)]
            case = Case(60, [(50, 50)] + [(50 + 20 * math.cos(a), 50 + 20 * math.sin(a))
                                          for a in angles],
                        [(at + 1, 0, 1000, 0.01, 0) for at in range(stations)], radio={"rts": rts})
            model = bianchi_bps(stations, 8000, data_us + reply_us + 50
                                + rts * (rts_us + reply_us + 10), (rts_us if rts else data_us) + 50)
            row(stations, "yes" if rts else "no", f"{model / 1e3:,.0f}",
                *(off(own, model) for own in goodput_by_routing(bench, case)))
    header("Two senders 400 m apart", "`routing: direct`, kbit/s", "AODV")
    settings: dict[str, dict[str, Any]] = {
        "sense each other": {}, "are hidden": {"sense_range": 250},
        "are hidden, and use RTS/CTS": {"sense_range": 250, "rts": True}}
    for name, radio in settings.items():
        case = Case(60, [(0, 0), (200, 0), (400, 0)],
                    [(0, 1, 1000, 0.004, 0), (2, 1, 1000, 0.004, 0)], radio=radio)
        row(name, *(f"{own / 1e3:,.0f}" for own in goodput_by_routing(bench, case)))


def chain(bench: Bench, ns3: Path) -> None:
    header("Hops", "Offered, kbit/s", "RTS/CTS", "Sense range", "Goodput, kbit/s", "ns-3",
           "Difference", "Delay, ms", "ns-3", "Difference")
    for hops, interval, rts, sense_range in (
            (3, 0.04, False, 550), (6, 0.04, False, 550), (6, 0.04, True, 550),
            (1, 0.004, False, 550), (2, 0.004, False, 550), (4, 0.004, False, 550),
            (6, 0.004, False, 550), (4, 0.004, True, 550), (4, 0.004, False, 250),
            (4, 0.004, True, 250)):
        case = Case(41, [(200 * at, 0) for at in range(hops + 1)], [(0, hops, 1000, interval, 1)],
                    radio={"rts": rts, "sense_range": sense_range})
        own = [case.run(bench, f"sequential --seed {seed}") for seed in SEEDS[:3]]
        theirs = [case.run_ns3(bench, ns3, seed) for seed in SEEDS[:3]]
        rates = [goodput_bps(case, statistics.fmean(counts)) for counts in (
            [total(run, "received_packets") for run in own], [run["received"] for run in theirs])]
        delays = [statistics.fmean(map(mean_delay_s, own)),
                  statistics.fmean(run["delay_s"] / run["received"] for run in theirs)]
        row(hops, f"{8 / interval:,.0f}", "yes" if rts else "no", sense_range,
            *(f"{rate / 1e3:,.0f}" for rate in rates), off(*rates),
            *(f"{1e3 * delay:,.1f}" for delay in delays), off(*delays))


def speed(bench: Bench, ns3: Path) -> None:
    case = mobile_case(200, 20, 20)
    own, theirs = case.run(bench), case.run_ns3(bench, ns3)
    header("200 mobile nodes", "CPU time", "Delivered")
    row("fedsim", f"{own.facts['critical_path_s']:.3f} s", int(total(own, "received_packets")))
    row("ns-3", f"{theirs['cpu_s']:.1f} s", theirs["received"])


def scale(bench: Bench, _: Path) -> None:
    header("Nodes", "CPU time", "Per node and simulated second", "Delivered", "Peak memory")
    for nodes in (1000, 3000, 10_000):
        run = mobile_case(nodes, 30, nodes // 20).run(bench)
        cpu_s = run.facts["critical_path_s"]
        row(f"{nodes:,}", f"{cpu_s:.2f} s", f"{1e6 * cpu_s / nodes / 30:.1f} µs",
            f"{100 * delivery(run):.1f} %", f"{run.worker_mib():.0f} MiB")


def with_gateways(scenario: dict[str, Any], case: Case) -> None:
    """Two flows in three lead to or from a server, behind a gateway near their radio."""
    scenario["nodes"] = [{"name": name, "domain": "wired"} for name in ("router", "server")]
    scenario["links"] = [{"between": ["router", "server"], "rate": "10Mbps", "delay": "10ms"}]
    for at, (flow, (_, gateway, *_)) in enumerate(zip(scenario["flows"], case.flows)):
        if at % 3 > 0:
            scenario["links"].append({"between": [f"m{gateway}", "router"], "delay": "2ms"})
            flow["to"] = "server"
        if at % 3 == 2:
            flow["from"], flow["to"] = flow["to"], flow["from"]


def areas(bench: Bench, _: Path) -> None:
    header("Flows", "Delivered", "Federated", "Noise", "Delay, ms", "Federated", "Noise",
           "Iterations", "Critical path")
    for name, flows, reach in (("50 near", 50, 700), ("100 near", 100, 700),
                               ("10 of any length", 10, math.inf), ("50 near, wired too", 50, 700)):
        case = mobile_case(1000, 60, flows, reach)
        case.radio["areas"] = [2, 2]
        scenario = case.scenario(bench.folder)
        if "wired" in name:
            with_gateways(scenario, case)
        file = bench.write(json.dumps(scenario))
        exact, cut = zip(*([bench.run(file, f"{mode} --seed {seed}")
                            for mode in ("sequential", "federated")] for seed in SEEDS))
        cells = []
        for measure, factor, unit in ((delivery, 100, " %"), (mean_delay_s, 1e3, "")):
            values = list(map(measure, exact))
            mean = statistics.fmean(values)
            cells += [f"{factor * mean:.1f}{unit}", off(statistics.fmean(map(measure, cut)), mean),
                      f"{100 * math.sqrt(2) * statistics.stdev(values) / mean:.1f} %"]
        paths = [sum(run.facts["critical_path_s"] for run in runs) for runs in (cut, exact)]
        row(name, *cells,
            f"{statistics.fmean(run.facts['iterations_per_interval'] for run in cut):.2f}",
            f"{paths[0] / paths[1]:.2f}")


def main() -> None:
    tables = {each.__name__: each for each in (saturation, chain, speed, scale, areas)}
    parser = argparse.ArgumentParser(description=__doc__, parents=[NS3_OPTIONS])
    parser.add_argument("tables", nargs="+", choices=tables)
    parser.add_argument("--fedsim", type=Path, default=Path("build/fedsim"))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        ns3 = Path()
        if {"chain", "speed"} & set(arguments.tables):
            ns3 = build_for_ns3("radio", NS3_MODULES, arguments.ns3_folder) or sys.exit(1)
        for name in arguments.tables:
            tables[name](Bench(arguments.fedsim, Path(folder), 1), ns3)


if __name__ == "__main__":
    main()
