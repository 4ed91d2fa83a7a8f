#!/usr/bin/env python3
"""Measure the modes by border delay, their accuracy and their memory, for docs/performance.md."""

import math
import random
import statistics
import sys
from collections.abc import Sequence

sys.dont_write_bytecode = True
from harness import Bench, Run, header, print_tables, row  # noqa: E402
from scenario_lists import Scenario  # noqa: E402


def borders(bench: Bench) -> None:
    """The modes on a lightly loaded ring, by the delay of the links between two campuses."""
    header("border delay", "sequential", "conservative", "federated", "its delay error", "auto",
           "its choice")
    for delay in ("1us", "10us", "100us", "1ms", "10ms"):
        scenario = bench.campus(2, "400s", "--ring-delay", delay)
        one, rough, auto = bench.race(scenario, ["sequential", "federated", "auto"])
        # At the shortest delays a whole conservative run would take minutes.
        share = {"1us": 100, "10us": 100, "100us": 10}.get(delay, 1)
        exact = bench.run(scenario, f"conservative --duration {400 / share}s")
        row(delay, f"{one.wall_s:.2f} s", f"{exact.wall_s * share:.2f} s" + " *" * (share > 1),
            f"{rough.wall_s:.2f} s", f"{rough.error(one, 'mean_delay_s'):.3%}",
            f"{auto.wall_s:.2f} s", auto.facts["mode"])


def bottlenecks_in_a_row(flow: str) -> str:
    """Four domains with a slow link each. Three flows cross all four, and three cross each one."""
    nodes, links, flows = [], [], []
    for n in range(4):
        nodes += [f"{{name: {end}{n}, domain: d{n}}}" for end in ("in", "out")]
        links.append(f"{{between: [in{n}, out{n}], rate: {24 - 2 * n}Mbps, queue: 60}}")
        links += [f"{{between: [out{n - 1}, in{n}], delay: 4ms}}"] * (n > 0)
    for number, (first, last) in enumerate(3 * [(0, 3), (0, 0), (1, 1), (2, 2), (3, 3)]):
        nodes.append(f"{{name: h{number}, domain: d{first}}}")
        links.append(f"{{between: [h{number}, in{first}], delay: {1000 + 370 * number}us}}")
        flows.append(f"{{from: h{number}, to: out{last}, {flow.format(700 + 50 * number)}}}")
    lists = {"nodes": nodes, "links": links, "flows": flows}
    return "duration: 60s\nstart_jitter: 20ms\n" + "".join(
        f"{key}:\n" + "".join(f"  - {item}\n" for item in items) for key, items in lists.items())


def congested_mesh(is_tcp: bool) -> Scenario:
    """A grid of 16 domains with slow borders. Half of each one's 30 flows leave it."""
    draw = random.Random(1)
    mesh = Scenario(["duration: 20s"])
    for domain in range(16):
        for at in range(8):
            mesh.nodes.append({"name": f"r{domain}_{at}", "domain": f"d{domain}"})
            mesh.add_link(f"r{domain}_{at}", f"r{domain}_{(at + 1) % 8}")
        for other, at in ((domain + 1, 0), (domain + 4, 2)):
            if other < 16 and (at > 0 or other % 4 > 0):
                mesh.add_link(f"r{domain}_{at}", f"r{other}_{at + 4}", queue="100",
                              rate=f"{draw.choice((50, 200))}Mbps", delay="5ms")
        for at in range(30):
            far = draw.randrange(16) if at % 2 else domain
            for name, home in ((f"s{domain}_{at}", domain), (f"t{domain}_{at}", far)):
                mesh.nodes.append({"name": name, "domain": f"d{home}"})
                mesh.add_link(name, f"r{home}_{draw.randrange(8)}", rate="100Mbps")
            # Packets of one size would lock into phase on full links of equal rate.
            traffic = ({"type": "tcp", "window": "32768" if at % 2 else "5840"} if is_tcp
                       else {"rate": "4Mbps", "arrivals": "poisson", "payload": str(700 + 23 * at)})
            mesh.add_flow(f"s{domain}_{at}", f"t{domain}_{at}", start=f"{draw.random():.3f}s",
                          **traffic)
    return mesh


def pooled_error(runs: Sequence[Run], baselines: Sequence[Run], column: str) -> str:
    squares = (run.error(baseline, column) ** 2 for run, baseline in zip(runs, baselines))
    return f"{math.sqrt(statistics.fmean(squares)):.2%}"


def accuracy_in_a_row(bench: Bench) -> None:
    seeds = range(1, 9)
    settings = ("--precision 20%", "--precision 5%", "--precision 1%", "--shadow off")
    header("traffic", "measure", *(f"`{each}`" for each in settings), "noise floor")
    for name, flow in (("UDP", "payload: {}, rate: 4Mbps, arrivals: poisson"),
                       ("TCP", "type: tcp")):
        scenario = bench.write(bottlenecks_in_a_row(flow))
        exact = [bench.run(scenario, f"sequential --seed {seed}") for seed in seeds]
        trials = [[bench.run(scenario, f"federated --seed {seed} {setting}") for seed in seeds]
                  for setting in settings]
        for measure, column in (("goodput", "goodput_bps"), ("delay", "mean_delay_s")):
            row(name, measure,
                *(pooled_error(runs, exact, column) for runs in [*trials, exact[1:]]))


def accuracy_in_a_mesh(bench: Bench) -> None:
    header("Traffic", "Per-flow error in goodput", "Noise floor", "In delay", "Noise floor",
           "Iterations per interval", "Projected critical path, of sequential",
           "Total CPU, times sequential")
    for name in ("UDP", "TCP"):
        scenario = bench.write(congested_mesh(name == "TCP").text() + "start_jitter: 20ms\n")
        exact, trials = ([bench.run(scenario, f"{mode} --seed {seed}") for seed in range(1, 5)]
                         for mode in ("sequential", "federated"))
        exact_path_s, path_s = (sum(run.facts["critical_path_s"] for run in runs)
                                for runs in (exact, trials))
        row(name, *(pooled_error(runs, exact, column) for column in ("goodput_bps", "mean_delay_s")
                    for runs in (trials, exact[1:])),
            f"{statistics.fmean(run.facts['iterations_per_interval'] for run in trials):.2f}",
            f"{path_s / exact_path_s:.2f}",
            f"{sum(run.cpu_s for run in trials) / sum(run.cpu_s for run in exact):.1f}")


def accuracy(bench: Bench) -> None:
    """Per-flow error of the federated mode."""
    accuracy_in_a_row(bench)
    accuracy_in_a_mesh(bench)


def memory(bench: Bench) -> None:
    """Peak memory as the network, the time and the number of connections grow."""
    def line(flows: str, duration: str) -> float:
        return bench.run(bench.write(
            f"duration: {duration}\n"
            "defaults: {link: {rate: 100Gbps, delay: 100ms}}\n"
            "nodes: [{name: a}, {name: r}, {name: s}, {name: b}]\n"
            "links: [{between: [a, r]}, {between: [r, s]}, {between: [s, b]}]\n"
            f"flows:\n{flows}"), "sequential").worker_mib()

    def open_connections(count: int) -> float:
        return line("".join(f"  - {{name: f{n}, type: tcp, from: a, to: b, window: 1460, "
                            f"start: {n * 10}us}}\n" for n in range(count)), "4s")

    def transfers(seconds: int) -> float:
        return line("  - {type: transfers, from: a, to: b, interval: 1ms, bytes: 3KB}\n",
                    f"{seconds}s")

    def ring(campuses: int, duration: str) -> float:
        return bench.run(bench.campus(campuses, duration),
                         f"federated --workers {campuses}").worker_mib()

    header("what grows", "from", "to", "growth")
    for name, small, large in (
            ("ring of 3 to 30 campuses, largest worker", ring(3, "10s"), ring(30, "10s")),
            ("10 s to 1,000 s, largest worker", ring(3, "10s"), ring(3, "1000s"))):
        row(name, f"{small:.1f} MiB", f"{large:.1f} MiB", f"{large / small:.2f} times")
    for name, small, large, count in (
            ("1,000 to 101,000 open connections, with a packet each in flight",
             open_connections(1000), open_connections(101_000), 100_000),
            ("100,000 to 1,100,000 short transfers", transfers(100), transfers(1100), 1_000_000)):
        row(name, f"{small:.1f} MiB", f"{large:.1f} MiB",
            f"{(large - small) * 2 ** 20 / count:.0f} bytes each")


if __name__ == "__main__":
    print_tables(__doc__, borders, accuracy, memory)
