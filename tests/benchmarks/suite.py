#!/usr/bin/env python3
"""Measure fedsim against its speed targets, and print the first table of docs/performance.md.

It needs Debian's `time`, and for the rows against ns-3 also libns3-dev, libgsl-dev, libsqlite3-dev
and libxml2-dev. It takes about ten minutes, on an otherwise idle machine.
"""

import argparse
import json
import os
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

sys.dont_write_bytecode = True
from modes import STEADY_TCP, TWO_AT_ONCE, Bench, Run, build_for_ns3, header, row  # noqa: E402

NS3_MODULES = ("nix-vector-routing", "applications", "internet", "point-to-point",
               "traffic-control", "network", "core")
SCALES = {"": 1, "k": 1e3, "M": 1e6, "G": 1e9, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12}
FULL_RING = ("--transport", "tcp", "--bytes", "0", "--ring-rate", "500Mbps")
# The work, its target, what was measured, and whether that meets the target.
Line = tuple[str, str, str, bool | None]


@dataclass
class Cost:
    printed: str
    cpu_s: float
    peak_mib: float


def cost_of(command: list[str | Path], given: Path | None = None) -> Cost:
    """Asks GNU time, since a child of this script would inherit its peak memory."""
    with open(given or os.devnull) as stdin:
        done = subprocess.run(["/usr/bin/time", "--format", "%U %S %M", *command], stdin=stdin,
                              capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{command[0]} failed: {done.stderr}")
    user_s, system_s, peak_kib = map(float, done.stderr.split()[-3:])
    return Cost(done.stdout, user_s + system_s, peak_kib / 1024)


def number_of(quantity: str) -> float:
    parts = re.fullmatch(r"([\d.]+)([kMGmunp]?)(?:s|bps)", quantity)
    assert parts is not None, quantity
    return float(parts[1]) * SCALES[parts[2]]


def describe_for_ns3(scenario: Path, duration_s: float) -> Iterator[str]:
    """Reads the lists of a generated scenario, which have a line for each entry."""
    entries = [dict(re.findall(r"(\w+): (\[.*?\]|[^,}]+)", line))
               for line in scenario.read_text().splitlines() if line.startswith("  - {")]
    nodes = {entry["name"]: at for at, entry in enumerate(entries) if "domain" in entry}
    yield f"{len(nodes)} {duration_s}"
    for entry in entries[len(nodes):]:
        if "between" in entry:
            a, b = (nodes[name] for name in entry["between"][1:-1].split(", "))
            yield (f"link {a} {b} {number_of(entry['rate']):.0f} {number_of(entry['delay'])} "
                   f"{entry['queue']}")
        else:
            sizes = entry.get("window") or f"{entry['payload']} {number_of(entry['interval'])}"
            yield (f"{entry['type']} {nodes[entry['from']]} {nodes[entry['to']]} "
                   f"{number_of(entry.get('start', '0s'))} {sizes}")


def congested_mesh() -> str:
    """A grid of 16 domains with slow borders. Half of each one's 30 TCP flows leave it."""
    draw = random.Random(1)
    nodes, flows = [], []
    links: list[dict[str, object]] = []
    for domain in range(16):
        for at in range(8):
            nodes.append({"name": f"r{domain}_{at}", "domain": f"d{domain}"})
            links.append({"between": [f"r{domain}_{at}", f"r{domain}_{(at + 1) % 8}"]})
        for other, at in ((domain + 1, 0), (domain + 4, 2)):
            if other < 16 and (at > 0 or other % 4 > 0):
                links.append({"between": [f"r{domain}_{at}", f"r{other}_{at + 4}"], "queue": "100",
                              "rate": f"{draw.choice((50, 200))}Mbps", "delay": "5ms"})
        for at in range(30):
            far = draw.randrange(16) if at % 2 else domain
            for name, home in ((f"s{domain}_{at}", domain), (f"t{domain}_{at}", far)):
                nodes.append({"name": name, "domain": f"d{home}"})
                links.append({"between": [name, f"r{home}_{draw.randrange(8)}"], "rate": "100Mbps"})
            flows.append({"type": "tcp", "from": f"s{domain}_{at}", "to": f"t{domain}_{at}",
                          "start": f"{draw.random():.3f}s", "window": 32768 if at % 2 else 5840})
    return json.dumps({"duration": "20s", "nodes": nodes, "links": links, "flows": flows})


class Suite:
    def __init__(self, bench: Bench, ns3: Path | None, mesh: Path | None) -> None:
        self.bench = bench
        self.ns3 = ns3
        self.mesh = mesh
        self.parallel_runs: dict[str, Run] = {}

    def own_cost(self, scenario: Path) -> tuple[float, float]:
        """The whole command's packet-hops per CPU second, and its peak memory."""
        out = self.bench.folder / "out"
        cost = min((cost_of([self.bench.program, "run", scenario, "--mode", "sequential", "--quiet",
                             "--out", out]) for _ in range(self.bench.repeats)),
                   key=lambda each: each.cpu_s)
        return json.loads((out / "run.json").read_text())["packet_hops"] / cost.cpu_s, cost.peak_mib

    def ns3_cost(self, scenario: Path, duration_s: float) -> tuple[float, float]:
        """The same, but its set-up does not count as time."""
        assert self.ns3 is not None
        network = self.bench.folder / "network"
        network.write_text("\n".join(describe_for_ns3(scenario, duration_s)))
        cost = cost_of([self.ns3], network)
        facts = json.loads(cost.printed)
        return facts["packet_hops"] / facts["cpu_s"], cost.peak_mib

    def one_core(self) -> Iterator[Line]:
        for name, options, ns3_s, target in (("UDP", (), 1.5, 150), ("TCP", STEADY_TCP, 2.5, 100)):
            scenario = self.bench.campus(4, "100s", *options)
            ours = self.own_cost(scenario)[0]
            work = f"One core, 4 campuses, {name}"
            if self.ns3 is None:
                yield work, f"{target} times ns-3", f"{ours / 1e6:.0f} million hops a second", None
                continue
            theirs = self.ns3_cost(scenario, ns3_s)[0]
            yield (work, f"{target} times ns-3", f"{ours / theirs:.0f} times: {ours / 1e6:.0f} "
                   f"against {theirs / 1e6:.3f} million hops a second", ours >= target * theirs)

    def scale(self) -> Iterator[Line]:
        for name, options in (("UDP", ()), ("TCP", STEADY_TCP)):
            runs = [self.bench.race(self.bench.campus(count, duration, *options), ["sequential"])[0]
                    for count, duration in ((4, "100s"), (200, "10s"))]
            small, large = (run.facts["packet_hops"] / run.facts["critical_path_s"] for run in runs)
            yield (f"200 campuses against 4, {name}", "60 % of the rate per hop",
                   f"{100 * large / small:.0f} %: {large / 1e6:.0f} against {small / 1e6:.0f} "
                   "million", large >= 0.6 * small)

    def memory(self) -> Iterator[Line]:
        scenario = self.bench.campus(30, "10s")
        ours = self.own_cost(scenario)[1]
        theirs = self.ns3_cost(scenario, 0.3)[1] if self.ns3 else None
        yield ("30 campuses, whole command", "0.1 of ns-3's peak memory",
               f"{ours / theirs:.3f}: {ours:.0f} against {theirs:.0f} MiB" if theirs
               else f"{ours:.0f} MiB", ours <= theirs / 10 if theirs else None)

    def two_cores(self) -> Iterator[Line]:
        scenario = self.bench.campus(16, "200s")
        one, pair, exact, rough = self.bench.race(
            scenario,
            ["sequential", TWO_AT_ONCE, "conservative --domains 2", "federated --domains 2"])
        limit = f"two separate runs gain {2 * one.wall_s / pair.wall_s:.2f}"
        gain = one.wall_s / exact.wall_s
        yield ("Conservative, two cores, 16 campuses", "1.8 times sequential",
               f"{gain:.2f} times; {limit}", gain >= 1.8)
        gain, iterations = one.wall_s / rough.wall_s, rough.facts["iterations_per_interval"]
        yield ("Federated, the same", "1.7 times, 1.1 iterations",
               f"{gain:.2f} times, {iterations:.2f} iterations", gain >= 1.7 and iterations <= 1.1)
        self.parallel_runs |= {"conservative": exact, "federated": rough}

    def critical_path(self, work: str, scenario: Path, target: float) -> Line:
        one, many = self.bench.race(scenario, ["sequential", "federated"])
        share = many.facts["critical_path_s"] / one.facts["critical_path_s"]
        return (f"Federated, {work}", f"critical path of {target}",
                f"{share:.3f}, {many.facts['iterations_per_interval']:.2f} iterations",
                share <= target)

    def critical_paths(self) -> Iterator[Line]:
        yield self.critical_path("16 domains in a congested grid",
                                 self.bench.write(congested_mesh()), 0.2)
        if self.mesh:
            yield self.critical_path(f"`{self.mesh.stem}`", self.mesh, 0.2)
        yield self.critical_path("30 campuses, TCP that fills the ring",
                                 self.bench.campus(30, "30s", *FULL_RING), 0.1)

    def overhead(self) -> Iterator[Line]:
        runs = self.parallel_runs | {"federated with a full ring": self.bench.run(
            self.bench.campus(30, "30s", *FULL_RING), "federated --workers 2")}
        for name, run in runs.items():
            time = run.facts["time"]
            share = (time["messages_s"] + time["rollback_and_summaries_s"]) / sum(
                time[key] for key in ("simulating_s", "repeating_s", "messages_s"))
            yield (f"Rollback points, summaries and messages, {name}", "10 % of a worker's time",
                   f"{100 * share:.1f} %", share <= 0.1)


def describe_machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    system = re.search(r'PRETTY_NAME="(.*)"', Path("/etc/os-release").read_text())
    return (f"{len(os.sched_getaffinity(0))} cores of {model[1] if model else 'a processor'}, "
            f"under {system[1] if system else 'Linux'}")


def main() -> None:
    parts = ("one_core", "scale", "memory", "two_cores", "critical_paths", "overhead")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--fedsim", type=Path, default=Path("build/fedsim"))
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--mesh", type=Path, help="one more scenario, with the grid's target")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        needs_ns3 = {"one_core", "memory"} & set(options.only)
        ns3 = build_for_ns3("wired", NS3_MODULES, Path(folder)) if needs_ns3 else None
        suite = Suite(Bench(options.fedsim, Path(folder), options.repeats), ns3, options.mesh)
        print(f"{describe_machine()}. Each command of fedsim runs {options.repeats} times, and the "
              "fastest counts.")
        header("Work", "Target", "Measured", "Met")
        for part in options.only:
            for *cells, is_met in getattr(suite, part)():
                row(*cells, {True: "yes", False: "no", None: "needs ns-3"}[is_met])


if __name__ == "__main__":
    main()
