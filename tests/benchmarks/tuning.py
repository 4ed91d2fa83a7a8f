#!/usr/bin/env python3
"""Check `tune` and `--audit` against full runs, and print the tables of docs/tuning.md.

A cost is the CPU time of a whole command with its workers, since a busy neighbour moves that less
than it does the wall time.
"""

import argparse
import json
import resource
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import header, row
from modes import bottlenecks_in_a_row

METRICS = ("delay", "loss", "goodput")
GRID = [f"--precision {precision}% --interval {interval}"
        for interval in ("auto", "250ms", "4s") for precision in (50, 20, 10, 5, 2, 1)]
AUDITED = ("", "--precision 50%", "--shadow off")
UDP = "payload: {}, rate: 4Mbps, arrivals: poisson"


def row_with(flow: str, *more_flows: str) -> str:
    return bottlenecks_in_a_row(flow) + "".join(f"  - {{{each}}}\n" for each in more_flows)


def across_each_link(flow: str) -> list[str]:
    return [f"from: in{n}, to: out{n}, {flow}" for n in range(4)]


def mesh(traffic: str, more: str = "") -> str:
    """Twelve routers in a ring with chords, without labels."""
    links = [(n, (n + 1) % 12) for n in range(12)] + [(0, 5), (2, 8), (4, 10)]
    return ("defaults: {link: {rate: 20Mbps, queue: 40}}\nnodes:\n"
            + "".join(f"  - {{name: r{n}}}\n" for n in range(12)) + "links:\n"
            + "".join(f"  - {{between: [r{a}, r{b}], delay: {900 + 310 * a}us}}\n"
                      for a, b in links) + "flows:\n"
            + "".join(f"  - {{from: r{n % 12}, to: r{(n + 2 + n // 12) % 12}, {traffic}}}\n"
                      for n in range(48)) + more)


@dataclass
class Case:
    name: str
    text: str
    options: str
    target: float
    metric: str = "all"


CASES = [
    Case("UDP over four full links", row_with(UDP), "--duration 240s", 0.02),
    Case("the same, loosely", row_with(UDP), "--duration 240s", 0.1),
    Case("TCP over four full links", row_with("type: tcp"), "--duration 200s", 0.02, "delay"),
    Case("overload from 200 s to 260 s",
         row_with("payload: {}, rate: 2Mbps, arrivals: poisson",
                  *across_each_link("rate: 14Mbps, arrivals: poisson, start: 200s, stop: 260s")),
         "--duration 300s", 0.01),
    Case("on-off bursts", row_with("payload: {}, rate: 7Mbps, arrivals: onoff, "
                                   "mean_on: 100ms, mean_off: 150ms"), "--duration 300s", 0.02),
    Case("steady UDP", row_with("payload: {}, rate: 3.7Mbps"), "--duration 240s", 0.05),
    Case("mesh, UDP", mesh("rate: 4Mbps, arrivals: poisson"), "--duration 80s --domains 3", 0.03),
    Case("mesh, short transfers", mesh("type: transfers, bytes: 60kB, rate: 1.5Mbps"),
         "--duration 160s --domains 3", 0.05),
    Case("mesh, a link fails",
         mesh("rate: 3Mbps, arrivals: poisson",
              "events: [{at: 40s, link_down: [r0, r5]}, {at: 70s, link_up: [r0, r5]}]\n"),
         "--duration 100s --domains 3", 0.05),
    Case("a run of 3 s", mesh("rate: 4Mbps, arrivals: poisson"), "--duration 3s --domains 4", 0.05),
]


class Bench:
    def __init__(self, program: Path, folder: Path, case: Case) -> None:
        self.program = program.resolve()
        self.folder = folder
        self.case = case
        (folder / "scenario.yaml").write_text(case.text)

    def call(self, words: str) -> str:
        return subprocess.run([self.program, *words.split()], cwd=self.folder, check=True,
                              capture_output=True, text=True).stdout

    def cost(self, command: str, options: str, out: str = "out") -> float:
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        self.call(f"{command} scenario.yaml --out {out} {self.case.options} {options}")
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

    def read(self, name: str) -> Any:
        return json.loads((self.folder / name).read_text())

    def tune(self) -> float:
        return self.cost("tune", f"--target-error {self.case.target} --metric {self.case.metric}")

    def errors(self, baseline: str) -> dict[str, float]:
        """Of the last run."""
        found = json.loads(self.call(f"compare {baseline} out --json"))["per_flow"]
        return {metric: found[metric]["rms"] for metric in METRICS}


def settings(benches: Callable[[Case], Bench], cases: list[Case]) -> None:
    """Tunes with seed 1, and runs the settings and a grid in full with seed 7."""
    header("scenario", "target", "sampled", "settings", "estimate", "error in full",
           "cost, of the cheapest", "the cheapest")
    for case in cases:
        bench = benches(case)
        bench.tune()
        tuning = bench.read("out/tune.json")
        bench.cost("run", "--seed 7 --mode sequential", "exact")
        costs, errors = {}, {}
        for each in dict.fromkeys([tuning["options"], *GRID]):
            costs[each] = bench.cost("run", f"--seed 7 {each}")
            found = bench.errors("exact")
            errors[each] = found.get(case.metric, max(found.values()))
        passing = sorted((each for each in costs if errors[each] <= case.target),
                         key=lambda each: costs[each])
        for each in 2 * [tuning["options"], *passing[:2]]:
            costs[each] = min(costs[each], bench.cost("run", f"--seed 7 {each}"))
        cheapest = min(passing, key=lambda each: costs[each], default=tuning["options"])
        row(case.name, f"{case.target:.0%} in {case.metric}",
            f"{tuning['sample_s'] / tuning['duration_s']:.0%}", tuning["options"],
            f"{tuning['error']:.2%}", f"{errors[tuning['options']]:.2%}",
            f"{costs[tuning['options']] / costs[cheapest]:.2f}", cheapest if passing else "none")


def cost(benches: Callable[[Case], Bench], cases: list[Case]) -> None:
    """Tuning against one sequential run, when that is long."""
    header("scenario", "simulated", "sequential", "tune", "trials")
    for case in cases:
        if case.name in ("UDP over four full links", "TCP over four full links", "mesh, UDP"):
            _, duration, *rest = case.options.split()
            duration = f"{20 * int(duration[:-1])}s"
            bench = benches(Case(case.name, case.text, " ".join(["--duration", duration, *rest]),
                                 case.target, case.metric))
            row(case.name, duration, f"{bench.cost('run', '--mode sequential'):.1f} s",
                f"{bench.tune():.1f} s", len(bench.read("out/tune.json")["trials"]))


def audit(benches: Callable[[Case], Bench], cases: list[Case]) -> None:
    """`--audit 3` against `compare`. A cell has the audit's figure, and then the true one."""
    header("scenario", "noise floor", *(each or "default" for each in AUDITED), "agree")
    agreed = judged = 0
    for case in {(case.text, case.options): case for case in reversed(cases)}.values():
        bench = benches(case)
        bench.cost("compare", "--mode sequential", "both")
        exact = bench.read("both/compare.json")["per_flow"]
        floors = {metric: exact[metric]["noise_floor"]["rms"] for metric in METRICS}
        cells, misses = [], []
        for setting in AUDITED:
            bench.cost("run", f"--audit 3 {setting}")
            found = bench.read("out/run.json")["audit"]
            errors = bench.errors("both/baseline")
            cells.append(f"{found['error']:.2%}, {max(errors.values()):.2%}")
            for metric, error in errors.items():
                estimate = found["per_flow"][metric]["rms"]
                if not (error / 2 <= estimate <= 2 * error
                        or max(error, estimate) <= floors[metric]):
                    misses.append(f"{setting} {metric} {estimate:.2%}, {error:.2%}, "
                                  f"floor {floors[metric]:.2%}")
        judged += len(AUDITED) * len(METRICS)
        agreed += len(AUDITED) * len(METRICS) - len(misses)
        row(case.name, f"{found['noise_floor']:.2%}, {floors[found['metric']]:.2%}", *cells,
            "; ".join(misses) or "all")
    print(f"\nWithin a factor of two, or both under the noise floor: {agreed} of {judged} metrics")


TABLES = {each.__name__: each for each in (settings, cost, audit)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=[*TABLES, "all"], nargs="?", default="all")
    parser.add_argument("--fedsim", type=Path, default=Path("build/fedsim"))
    parser.add_argument("--only", default="", help="scenarios with this in their name")
    options = parser.parse_args()
    cases = [case for case in CASES if options.only in case.name]
    with tempfile.TemporaryDirectory() as folder:
        for name, table in TABLES.items():
            if options.table in (name, "all"):
                table(lambda case: Bench(options.fedsim, Path(folder), case), cases)


if __name__ == "__main__":
    main()
