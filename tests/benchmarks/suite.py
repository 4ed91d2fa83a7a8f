#!/usr/bin/env python3
"""Measure fedsim's speed on the workloads, and print the first tables of docs/performance.md.

It needs an otherwise idle machine.
"""

import argparse
import os
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

sys.dont_write_bytecode = True
from harness import (CORES, STEADY_TCP, TWO_AT_ONCE, Bench, Run, header,  # noqa: E402
                     print_tables, row)
from modes import congested_mesh  # noqa: E402
from scenario_lists import Scenario  # noqa: E402
from workloads import SIZE_OPTIONS, WORKLOADS, write_workload  # noqa: E402

SHARED_MEMORY_SYNC_S = 1e-6
FULL_RING = ("--transport", "tcp", "--bytes", "0", "--ring-rate", "500Mbps")
# The work, its target, what was measured, and whether that meets the target.
Line = tuple[str, str, str, bool]


def times(ratio: float) -> str:
    return f"{ratio:.2f} times" if ratio < 10 else f"{ratio:.1f} times"


def millions(count: float) -> str:
    return f"{count / 1e6:.1f}"


def sameness(run: Run, baseline: Run) -> str:
    return "same bytes" if run.digest == baseline.digest else "other bytes"


def scaled(bench: Bench, seconds: float) -> str:
    return f"{seconds * bench.options.scale:.9f}s"


def one_core(bench: Bench) -> None:
    """The sequential mode's whole command, and that of a released build."""
    released = [replace(bench, program=bench.options.released)] if bench.options.released else []
    header("Workload", "Million hops", "Million hops per CPU second",
           *(("The release", "Against the release") if released else ()))
    for name in bench.options.workloads:
        scenario = write_workload(bench, name)
        ours, *theirs = bench.take_turns(*(partial(each.run, scenario, "sequential")
                                           for each in [bench, *released]))
        rate = ours.hops_per_cpu_s()
        row(f"`{name}`", millions(ours.facts["packet_hops"]), millions(rate),
            *(cell for run in theirs
              for cell in (millions(run.hops_per_cpu_s()), times(rate / run.hops_per_cpu_s()))))


def projected_s(run: Run) -> float:
    """The simulation's time with a core for each domain, in shared memory."""
    facts = run.facts
    syncs = facts.get("windows", 0) + facts["coordinator"].get("rounds", 0)
    busiest_s = max(worker["cpu_s"] for worker in facts["workers"])
    return float(max(facts["critical_path_s"], busiest_s) + syncs * SHARED_MEMORY_SYNC_S)


def conservative_cells(bench: Bench, name: str) -> list[str]:
    """Of the faster cut: the default, or two domains for each core."""
    cut = f"--domains {2 * CORES}"
    one, pair, plain, recut, sixteen = bench.race(
        write_workload(bench, name), ["sequential", TWO_AT_ONCE, "conservative",
                                      f"conservative {cut}", "conservative --domains 16"])
    # Where the default is that very cut, the two differ by chance alone.
    is_recut = recut.facts["domains"] != plain.facts["domains"] and recut.wall_s < plain.wall_s
    exact = recut if is_recut else plain
    return [f"conservative, `{cut}`" if is_recut else "conservative",
            times(one.wall_s / exact.wall_s), times(exact.cpu_s / one.cpu_s),
            sameness(exact, one), times(2 * one.wall_s / pair.wall_s),
            f"{times(projected_s(one) / projected_s(sixteen))}, {sameness(sixteen, one)}"]


def federated_cells(bench: Bench, name: str) -> list[str]:
    """Of the faster cut: a domain for each core, or the scenario's own (16 if it has none)."""
    scenario = write_workload(bench, name, bench.options.federated_share)
    size = f"at scale {bench.options.federated_share * bench.options.scale:g}"
    is_labelled = any({"as", "domain"} & set(node)
                      for node in Scenario.parse(scenario.read_text()).nodes)
    one = bench.race(scenario, ["sequential"])[0]
    limit_s, best = bench.options.time_limit, None
    for cut in (f"--domains {CORES}", "" if is_labelled else "--domains 16"):
        try:
            run = bench.run(scenario, f"federated {cut}", limit_s=limit_s)
        except subprocess.TimeoutExpired:
            continue
        if run.wall_s < limit_s:
            limit_s, best = run.wall_s, (cut, run)
    if best is None:
        return [f"federated, {size}", f"under {one.wall_s / limit_s:.2g} times", "",
                f"stopped after {limit_s:g} s", "", ""]
    cut, run = best
    return [f"federated, {f'`{cut}`' if cut else 'its own domains'}, {size}",
            times(one.wall_s / run.wall_s), times(run.cpu_s / one.cpu_s),
            f"error of {run.error(one, 'received_packets'):.1%} in deliveries, "
            f"{run.error(one, 'mean_delay_s'):.1%} in delay", "", ""]


def modes(bench: Bench) -> None:
    """The parallel modes against the sequential one, whole command."""
    header("Workload", "Mode", "Speed-up", "Total CPU", "Results", "Two separate runs gain",
           "Projection for 16 cores")
    for name in bench.options.workloads:
        row(f"`{name}`", *conservative_cells(bench, name))
        row("", *federated_cells(bench, name))


def igp(bench: Bench) -> None:
    """What routes that could change cost a ring in which they never do."""
    header("Ring", "Fixed routes", "`igp: {}`", "Cost", "Results")
    for name, duration_s, options in (("UDP", 200, ()), ("TCP", 100, STEADY_TCP)):
        fixed, routed = bench.race(bench.campus(4, scaled(bench, duration_s), *options),
                                   ["sequential", "sequential --set igp={}"])
        row(f"4 campuses, {name}", f"{fixed.cpu_s:.2f} s", f"{routed.cpu_s:.2f} s",
            times(routed.cpu_s / fixed.cpu_s), sameness(routed, fixed))


def short_border(bench: Bench) -> None:
    """What one border of 1 us, far from the load, costs the conservative mode."""
    ring = Scenario.parse(bench.generate("campus", "--campuses=16",
                                         f"--duration={scaled(bench, 40)}"))
    plain = bench.write(ring.text(), "plain")
    ring.nodes += [{"name": name, "domain": name} for name in ("near", "far")]
    ring.add_link(ring.nodes[0]["name"], "near", delay="200ms")
    ring.add_link("near", "far", delay="1us")
    ring.add_flow("near", "far", name="quiet", interval="100ms")
    bordered = bench.write(ring.text(), "bordered")
    run = partial(bench.run, options="conservative", limit_s=bench.options.time_limit)
    header("Ring of 16 campuses", "Wall time", "Total CPU", "Against the plain ring", "Results")
    try:
        runs = bench.take_turns(partial(run, plain), partial(run, bordered))
    except subprocess.TimeoutExpired as stop:
        row(f"stopped after {stop.timeout:g} s", "", "", "", "")
        return
    for name, scenario, each in zip(("Plain", "With a 1 µs border"), (plain, bordered), runs):
        row(name, f"{each.wall_s:.2f} s", f"{each.cpu_s:.2f} s",
            times(each.wall_s / runs[0].wall_s), sameness(each, bench.run(scenario, "sequential")))


def large_ring(bench: Bench) -> Iterator[Line]:
    for name, options in (("UDP", ()), ("TCP", STEADY_TCP)):
        runs = [bench.race(bench.campus(count, scaled(bench, duration_s), *options),
                           ["sequential"])[0] for count, duration_s in ((4, 100), (200, 10))]
        small, large = (run.facts["packet_hops"] / run.facts["critical_path_s"] for run in runs)
        yield (f"200 campuses against 4, {name}", "60 % of the rate per hop",
               f"{100 * large / small:.0f} %: {large / 1e6:.0f} against {small / 1e6:.0f} million",
               large >= 0.6 * small)


def critical_path(bench: Bench, work: str, scenario: Path, target: float) -> Line:
    one, many = bench.race(scenario, ["sequential", "federated"])
    share = many.facts["critical_path_s"] / one.facts["critical_path_s"]
    return (f"Federated, {work}", f"projected critical path of {target}",
            f"{share:.3f}, {many.facts['iterations_per_interval']:.2f} iterations", share <= target)


def critical_paths(bench: Bench) -> Iterator[Line]:
    yield critical_path(bench, "16 domains in a congested grid",
                        bench.write(congested_mesh(is_tcp=True).text()), 0.2)
    yield critical_path(bench, "30 campuses, TCP that fills the ring",
                        bench.campus(30, scaled(bench, 30), *FULL_RING), 0.1)


def overhead(bench: Bench) -> Iterator[Line]:
    for name, campuses, duration_s, traffic, options in (
            ("conservative", 16, 200, (), "conservative --domains 2 --workers 2"),
            ("federated", 16, 200, (), "federated --domains 2"),
            ("federated with a full ring", 30, 30, FULL_RING, "federated --workers 2")):
        scenario = bench.campus(campuses, scaled(bench, duration_s), *traffic)
        time = bench.run(scenario, options).facts["time"]
        share = (time["messages_s"] + time["rollback_and_summaries_s"]) / sum(
            time[key] for key in ("simulating_s", "repeating_s", "messages_s"))
        yield (f"Rollback points, summaries and messages, {name}", "10 % of a worker's time",
               f"{100 * share:.1f} %", share <= 0.1)


def targets(bench: Bench) -> None:
    """Large rings, and the federated mode's critical path and overhead."""
    header("Work", "Target", "Measured", "Met")
    for part in (large_ring, critical_paths, overhead):
        for *cells, is_met in part(bench):
            row(*cells, "yes" if is_met else "no")


def main() -> None:
    parser = argparse.ArgumentParser(add_help=False, parents=[SIZE_OPTIONS])
    parser.add_argument("--workloads", nargs="+", choices=WORKLOADS, default=list(WORKLOADS))
    parser.add_argument("--released", type=Path, default=os.environ.get("FEDSIM_RELEASED"),
                        help="a released fedsim to compare with; default: $FEDSIM_RELEASED")
    parser.add_argument("--federated-share", type=float, default=0.25,
                        help="of the scale, for the federated mode")
    parser.add_argument("--time-limit", type=float, default=20,
                        help="seconds, for federated runs and those with a short border")
    print_tables(__doc__, one_core, modes, igp, short_border, targets, repeats=2, parents=[parser])


if __name__ == "__main__":
    main()
