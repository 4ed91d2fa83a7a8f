"""Builds the programs of the folder ns3, and runs a scenario's network and traffic in ns3/wired.cc.

That needs Debian's libns3-dev, libgsl-dev, libsqlite3-dev and libxml2-dev.
"""

import argparse
import json
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from harness import rows_of
from scenario_lists import Entry, Scenario, ends_of, number_of

SOURCES = Path(__file__).parent / "ns3"
WIRED_MODULES = ("nix-vector-routing", "internet", "point-to-point", "traffic-control", "network",
                 "core")
CONGESTION_CONTROLS = {"newreno": "TcpNewReno", "cubic": "TcpCubic", "dctcp": "TcpDctcp"}
# What a resolved scenario leaves unsaid.
TCP_DEFAULTS = {"window": str(16 << 20), "ack_every": "2", "min_timeout": "1s"}
LEAST_SEND_BUFFER = 128 << 10

NS3_OPTIONS = argparse.ArgumentParser(add_help=False)
NS3_OPTIONS.add_argument("--ns3-folder", type=Path, default=Path("build/ns3-benchmarks"),
                         help="where the ns-3 programs are built, and kept for the next time")


def build_for_ns3(name: str, modules: Sequence[str], folder: Path) -> Path | None:
    """Builds ns3/NAME.cc, if it has changed. Without ns-3, it says so and returns None."""
    source, program = SOURCES / f"{name}.cc", folder.resolve() / name
    # A checkout gives files new times, so their text decides.
    text = "".join(file.read_text() for file in [source, *sorted(SOURCES.glob("*.hpp"))])
    built_from = program.with_suffix(".source")
    if program.exists() and built_from.exists() and built_from.read_text() == text:
        return program
    folder.mkdir(parents=True, exist_ok=True)
    done = subprocess.run(["g++", "-std=c++17", "-O2", source, "-o", program,
                           *(f"-lns3-{module}" for module in modules)],
                          capture_output=True, text=True)
    if done.returncode != 0:
        print(f"{source} does not build; is ns-3 installed?\n{done.stderr[:500]}", file=sys.stderr)
        return None
    built_from.write_text(text)
    return program


def defaults(owner: str, **attributes: object) -> Iterator[str]:
    for name, value in attributes.items():
        yield f"default ns3::{owner}::{name} {value}"


def tcp_settings(flow: Entry) -> Iterator[str]:
    given = TCP_DEFAULTS | flow
    yield ("set /NodeList/*/$ns3::TcpL4Protocol/SocketType "
           f"ns3::{CONGESTION_CONTROLS[given['congestion']]}")
    yield from defaults("TcpSocket", SegmentSize=1460, DelAckCount=given["ack_every"],
                        RcvBufSize=given["window"],
                        SndBufSize=max(int(given["window"]), LEAST_SEND_BUFFER))
    yield from defaults("TcpSocketBase", Timestamp="false", MinRto=given["min_timeout"])


def describe_link(link: Entry, numbers: dict[str, int]) -> Iterator[str]:
    rate, queue, queue_disc = f"{number_of(link['rate']):.0f}", int(link["queue"]), "none"
    if threshold := link.get("mark_threshold"):
        queue_disc = "ns3::RedQueueDisc"
        yield from defaults("RedQueueDisc", MinTh=threshold, MaxTh=threshold, QW=1, UseEcn="true",
                            UseHardDrop="false", Gentle="false", MeanPktSize=1500)
    elif link.get("discipline") == "red":
        queue_disc = "ns3::RedQueueDisc"
        # Without `Wait`, ns-3 spaces drops as the RED paper does, and as fedsim does.
        yield from defaults("RedQueueDisc", MinTh=queue / 6, MaxTh=queue / 2, LInterm=10,
                            MeanPktSize=1500, LinkBandwidth=rate, Wait="false")
    elif link.get("discipline") == "codel":
        queue_disc = "ns3::CoDelQueueDisc"
    a, b = (numbers[name] for name in ends_of(link))
    yield f"link {a} {b} {rate} {number_of(link['delay'])} {queue} {queue_disc}"


def describe_flows(result: Path, flows: list[Entry], numbers: dict[str, int]) -> Iterator[str]:
    """Endless flows in their order, and then the transfers of the result."""
    if connections := [flow for flow in flows if flow["type"] != "udp"]:
        yield from tcp_settings(connections[0])  # ns-3 has one set for all.
    for flow in flows:
        opening = (f"{flow['type']} {numbers[flow['from']]} {numbers[flow['to']]} "
                   f"{number_of(flow.get('start', '0s'))}")
        if flow["type"] == "udp":
            yield (f"{opening} {flow['payload']} {number_of(flow['interval'])} "
                   f"{int(flow['arrivals'] == 'poisson')}")
        elif flow["type"] == "tcp" and "bytes" not in flow:
            yield f"{opening} 0"
    for transfer in rows_of(result / "transfers.csv"):
        yield (f"tcp {numbers[transfer['from']]} {numbers[transfer['to']]} {transfer['start_s']} "
               f"{transfer['bytes']}")


def describe_for_ns3(result: Path, measures_delay: bool = False) -> str:
    """The input with which ns3/wired.cc repeats the run that left this result folder."""
    scenario = Scenario.parse((result / "scenario.yaml").read_text())
    facts = json.loads((result / "run.json").read_text())
    numbers = {node["name"]: at for at, node in enumerate(scenario.nodes)}
    is_multipath = "multipath: flow_hash" in scenario.other_lines
    return "\n".join([
        f"{len(numbers)} {facts['duration_s']} {facts['seed']} {is_multipath:d} {measures_delay:d}",
        *(line for link in scenario.links for line in describe_link(link, numbers)),
        *describe_flows(result, scenario.flows, numbers)])
