#!/usr/bin/env python3
"""Print a workload: one of five networks of the kinds that users bring.

The scale multiplies the time with traffic. At 1, each has 30 to 60 million packet-hops.
"""

import argparse
import random
import sys
from collections.abc import Callable
from pathlib import Path

sys.dont_write_bytecode = True
from harness import Bench  # noqa: E402
from scenario_lists import Scenario, ends_of, number_of, one_line  # noqa: E402

# Most transfers are short, and most bytes are in long ones.
HEAVY_TAILED_SIZES = ("distributions: {heavy_tailed: [[2KB, 0], [20KB, 0.3], [100KB, 0.55], "
                      "[1MB, 0.75], [4MB, 0.9], [20MB, 1]]}")
# The weights by which `generate internet` tells its kinds of links apart.
STUB_UPLINK, REGIONAL_UPLINK = "20000", "10000"


def generated(bench: Bench, kind: str, seed: int, duration_s: float, options: str) -> Scenario:
    return Scenario.parse(
        bench.generate(kind, f"--seed={seed}", f"--duration={duration_s:.9f}s", *options.split()))


def delay_flows(scenario: Scenario, delay_s: float) -> None:
    for flow in scenario.flows:
        flow["start"] = f"{delay_s + number_of(flow.get('start', '0s')):.9f}s"


def campus_bgp(bench: Bench, seed: int, scale: float) -> Scenario:
    """A ring of 30 campuses, each an AS. UDP starts once the routes have gone round."""
    settled_s = 6
    ring = generated(bench, "campus", seed, settled_s + 7 * scale, "--campuses=30")
    for node in ring.nodes:
        node["as"] = str(1 + int(node.pop("domain").removeprefix("c")))
    delay_flows(ring, settled_s)
    ring.other_lines.append("bgp: {policy: shortest_path, mrai: 0s}")
    return ring


def internet(bench: Bench, seed: int, scale: float) -> Scenario:
    """100 ASes with BGP and web traffic. Some uplinks are thin, and three to the core fail."""
    settled_s, busy_s = 2, 6 * scale
    network = generated(bench, "internet", seed, settled_s + busy_s,
                        "--ases=100 --bgp --hosts=4000 --think=250ms --mean-size=200KB")
    delay_flows(network, settled_s)
    draw = random.Random(seed)
    stub_uplinks = [link for link in network.links if link.get("weight") == STUB_UPLINK]
    for link in draw.sample(stub_uplinks, len(stub_uplinks) // 10):
        link.update(rate="100Mbps", queue="200")
    as_of = {node["name"]: node["as"] for node in network.nodes}
    uplinks: dict[str, list[str]] = {}
    for link in network.links:
        if link.get("weight") == REGIONAL_UPLINK:
            uplinks.setdefault(as_of[ends_of(link)[1]], []).append(link["between"])
    redundant = [links[0] for links in uplinks.values() if len(links) > 1]
    failures = (one_line({"at": f"{settled_s + share * busy_s:.6f}s", "link_down": link})
                for share, link in zip((0.4, 0.6, 0.8), redundant))
    network.other_lines.append(f"events: [{', '.join(failures)}]")
    return network


def backbone(bench: Bench, seed: int, duration_s: float, routers: int, queue: int) -> Scenario:
    """The core AS of a generated internet: routers across a continent, with 1 Gbit/s links."""
    whole = generated(bench, "internet", seed, duration_s, f"--ases=2 --core=1 --rate=100Mbps "
                      f"--routers-per-stub={routers // 4} --queue={queue}")
    names = [node["name"] for node in whole.nodes if node["as"] == "1"]
    return Scenario([f"duration: {duration_s:.9f}s", f"seed: {seed}"],
                    [{"name": name} for name in names],
                    [link for link in whole.links if set(ends_of(link)) <= set(names)])


def backbone_udp(bench: Bench, seed: int, scale: float) -> Scenario:
    """40 routers with Poisson UDP between all of them, which overloads the busiest links."""
    network = backbone(bench, seed, 14 * scale, routers=40, queue=1000)
    network.other_lines.append("traffic: {pattern: gravity, load: 120%, max_flows: 1560}")
    return network


def backbone_tcp(bench: Bench, seed: int, scale: float) -> Scenario:
    """300 routers with CUBIC transfers between 3,000 pairs. Any one transfer can fill a link."""
    network = backbone(bench, seed, 8 * scale, routers=300, queue=300)
    network.other_lines += [HEAVY_TAILED_SIZES,
                            f"traffic: {{pattern: gravity, load: 110%, max_flows: 3000, "
                            f"seed: {seed}, type: transfers, congestion: cubic, "
                            "sizes: heavy_tailed}"]
    return network


def dctcp_fat_tree(bench: Bench, seed: int, duration_s: float, arity: int,
                   mark_threshold: int) -> Scenario:
    """Links of 100 Gbit/s and 1 us, and no flows yet."""
    tree = generated(bench, "tree", seed, duration_s,
                     f"--shape=fat-tree --arity={arity} --rate=100Gbps --delay=1us")
    for link in tree.links:
        link["mark_threshold"] = str(mark_threshold)
    tree.flows.clear()
    tree.other_lines.append("defaults: {flow: {congestion: dctcp, min_timeout: 1ms, ack_every: 1}}")
    return tree


def fat_tree(bench: Bench, seed: int, scale: float) -> Scenario:
    """432 hosts, each of which offers 40 % of its link in DCTCP transfers to eight others."""
    tree = dctcp_fat_tree(bench, seed, 0.004 * scale, arity=12, mark_threshold=65)
    tree.other_lines.append(HEAVY_TAILED_SIZES)
    draw = random.Random(seed)
    hosts = [node["name"] for node in tree.nodes if "host" in node]
    for host in hosts:
        for peer in draw.sample([other for other in hosts if other != host], 8):
            tree.add_flow(host, peer, type="transfers", rate="5Gbps", sizes="heavy_tailed")
    return tree


WORKLOADS: dict[str, Callable[[Bench, int, float], Scenario]] = {
    make.__name__.replace("_", "-"): make
    for make in (campus_bgp, internet, backbone_udp, backbone_tcp, fat_tree)}

SIZE_OPTIONS = argparse.ArgumentParser(add_help=False)
SIZE_OPTIONS.add_argument("--seed", type=int, default=1)
SIZE_OPTIONS.add_argument("--scale", type=float, default=1, help="of the time with traffic")


def write_workload(bench: Bench, name: str, share: float = 1) -> Path:
    """With the seed of the command line, and a share of its scale."""
    scenario = WORKLOADS[name](bench, bench.options.seed, share * bench.options.scale)
    return bench.write(scenario.text())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, parents=[SIZE_OPTIONS])
    parser.add_argument("name", choices=WORKLOADS)
    parser.add_argument("--fedsim", type=Path, default=Path("build/fedsim"))
    options = parser.parse_args()
    bench = Bench(options.fedsim, Path(), repeats=1)
    print(WORKLOADS[options.name](bench, options.seed, options.scale).text(), end="")


if __name__ == "__main__":
    main()
