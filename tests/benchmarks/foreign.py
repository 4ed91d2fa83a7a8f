#!/usr/bin/env python3
"""Measure the error of running one domain of four in ns-3, and print the table of docs/ns3.md."""

import argparse
import csv
import json
import math
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True
from harness import header, row  # noqa: E402

Flows = dict[str, dict[str, str]]
NARROW = {"rate": "10Mbps", "queue": 50}
# By case: the inner links of domains a to d, and the settings of the TCP flows. ns-3 runs b.
CASES: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    "calm": ({}, {"window": "16KiB"}),
    "inside": ({"b": NARROW}, {}),
    "before": ({"a": NARROW}, {}),
    "behind": ({"c": NARROW}, {}),
    "everywhere": (dict.fromkeys("abcd", NARROW), {}),
    "cubic": ({"b": NARROW}, {"congestion": "cubic"}),
    "red": ({"b": {**NARROW, "discipline": "red", "queue": 100}}, {}),
    "codel": ({"b": {**NARROW, "discipline": "codel", "queue": 1000}}, {}),
}


def scenario(case: str) -> dict[str, Any]:
    """Each flow has its own hosts. Four TCP and two UDP flows cross all, and two TCP each link."""
    inner, tcp = CASES[case]
    routers = [f"{domain}_{end}" for domain in "abcd" for end in ("in", "out")]
    nodes = list(routers)
    links: list[dict[str, Any]] = [
        {"between": [a, b], **(inner.get(a[0], {}) if a[0] == b[0] else {})}
        for a, b in zip(routers, routers[1:])]
    flows: list[dict[str, Any]] = []

    def add(name: str, first: str, last: str, **keys: Any) -> None:
        for router, side in ((first, "from"), (last, "to")):
            keys[side] = f"{router}_{name}"
            nodes.append(keys[side])
            links.append({"between": [router, keys[side]], "delay": f"{700 + 173 * len(flows)}us"})
        flows.append({"name": name, **keys})

    for number in range(4):
        add(f"tcp-{number}", "a_in", "d_out", type="tcp", start=f"{130 * number}ms", **tcp)
    for name, start, end in (("udp-there", "a_in", "d_out"), ("udp-back", "d_out", "a_in")):
        add(name, start, end, type="udp", payload=500, interval="5ms", arrivals="poisson")
    for domain in inner if len(inner) > 1 else ():
        for number in range(2):
            add(f"{domain}-{number}", f"{domain}_in", f"{domain}_out", type="tcp", **tcp)
    return {"start_jitter": "20ms", "defaults": {"link": {"rate": "100Mbps", "delay": "2ms"}},
            "nodes": [{"name": node, "domain": node[0]} for node in nodes],
            "links": links, "flows": flows}


def run(arguments: argparse.Namespace, folder: Path, seed: int, *options: str) -> Flows:
    subprocess.run([arguments.fedsim, "run", folder / "s.yaml", "--out", folder / "out", "--quiet",
                    "--seed", str(seed), "--duration", arguments.duration, *options], check=True)
    with (folder / "out/flows.csv").open() as file:
        return {flow["flow"]: flow for flow in csv.DictReader(file)}


def error(runs: list[Flows], baselines: list[Flows], column: str) -> float:
    """The RMS relative difference of a flow's value."""
    pairs = [(float(one[name][column]), float(other[name][column]))
             for one, other in zip(runs, baselines) for name in one]
    return math.sqrt(statistics.fmean((2 * (a - b) / (a + b)) ** 2 for a, b in pairs))


def bias(runs: list[Flows], baselines: list[Flows], column: str) -> float:
    """The largest relative difference in the mean of a group of flows, over all seeds."""
    def mean(results: list[Flows], group: str) -> float:
        return statistics.fmean(float(flow[column]) for flows in results
                                for name, flow in flows.items() if name.startswith(group))
    groups = {name.rstrip("0123456789") for name in runs[0]}
    return max((mean(runs, group) / mean(baselines, group) - 1 for group in groups), key=abs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=list(CASES), help=", ".join(CASES))
    parser.add_argument("--fedsim", default="build/fedsim")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--duration", default="30s")
    arguments = parser.parse_args()
    header("Case", "Goodput: error", "noise floor", "group", "Delay: error", "noise floor", "group")
    for case in arguments.cases:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "s.yaml").write_text(json.dumps(scenario(case)))
            exact = [run(arguments, folder, seed, "--mode", "sequential")
                     for seed in range(1, arguments.seeds + 2)]
            mixed = [run(arguments, folder, seed, "--set", "domains.b.simulator=ns3")
                     for seed in range(1, arguments.seeds + 1)]
        figures = [figure for column in ("goodput_bps", "mean_delay_s")
                   for figure in (error(mixed, exact, column), error(exact[1:], exact, column),
                                  bias(mixed, exact[:-1], column))]
        row(case, *(f"{100 * each:.1f} %" for each in figures))


if __name__ == "__main__":
    main()
