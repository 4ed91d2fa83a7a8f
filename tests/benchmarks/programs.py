#!/usr/bin/env python3
"""Measure how faithfully live programs see the network, and print the tables of docs/programs.md.

It needs curl, iperf3 and an otherwise idle machine.
"""

import json
import shlex
import sys
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True
from harness import Bench, Run, header, print_tables, row  # noqa: E402

HELPERS = Path(__file__).resolve().parents[1] / "live/programs"
MODES = ("sequential", "conservative")
RATIOS = (1, 0.5, 0.1)
Entry = dict[str, Any]


def python(*words: object) -> list[str]:
    return [sys.executable, "-B", *map(str, words)]


def server(command: list[str], stop_s: float) -> Entry:
    return {"host": "b", "command": command, "expect": "running", "stop": f"{stop_s}s"}


def run_pair(bench: Bench, mode: str, link: Entry, speed: float = 0, **keys: Any) -> Run:
    nodes = [{"name": name, "domain": name} | ({"speed": speed} if speed else {}) for name in "ab"]
    scenario = {"duration": "60s", "nodes": nodes, "links": [{"between": ["a", "b"], **link}]}
    return bench.run(bench.write(json.dumps(scenario | keys)), mode)


def printed(bench: Bench, program: int) -> str:
    return (bench.folder / f"out/programs/{program}.stdout").read_text()


def throughput(bench: Bench) -> None:
    """iperf3's goodput against that of a simulated flow with the same window, over 3 s."""
    windows = (32, 48, 64, 128)
    header("mode", "link", *(f"{kib} KiB" for kib in windows))
    for mode in MODES:
        for rate in ("100Mbps", "1Gbps"):
            for delay in ("1ms", "5ms", "10ms"):
                link = {"rate": rate, "delay": delay}
                cells = []
                for kib in windows:
                    flow = {"type": "tcp", "from": "a", "to": "b", "window": f"{kib}KiB"}
                    ideal = run_pair(bench, "sequential", link, duration="3s", flows=[flow])
                    client = {"host": "a", "start": "100ms",
                              "command": f"iperf3 -c b -t 3 -w {kib}K -J".split()}
                    run_pair(bench, mode, link,
                             programs=[{"host": "b", "command": ["iperf3", "-s", "-1"]}, client])
                    live = json.loads(printed(bench, 1))["end"]["sum_received"]["bits_per_second"]
                    cells.append(f"{live / float(ideal.flows[0]['goodput_bps']) - 1:+.1%}")
                row(mode, f"{rate}, {delay}", *cells)


def latency(bench: Bench) -> None:
    """What a ping-pong's median round trip has beyond the delay and the time to send."""
    delays_ms = (0.1, 1, 5, 10)
    header("mode", "protocol", *(f"{each} ms each way" for each in delays_ms))
    for mode in MODES:
        for protocol, header_bytes in (("tcp", 40), ("udp", 28)):
            cells = []
            for delay_ms in delays_ms:
                rounds = round(min(1000, 1000 / delay_ms))
                client = {"host": "a", "start": "1s",
                          "command": python(HELPERS / "ping_pong.py", protocol, rounds)}
                run_pair(bench, mode, {"rate": "100Mbps", "delay": f"{delay_ms}ms"},
                         programs=[server(python(HELPERS / "servers.py"), 4), client])
                ideal_ms = 2 * (delay_ms + 8 * (64 + header_bytes) / 100e3)
                cells.append(f"{1000 * float(printed(bench, 1)) - ideal_ms:+.3f} ms")
            row(mode, protocol.upper(), *cells)


def ratios(bench: Bench) -> None:
    """A job's time by its own clock, at each time ratio. The fastest try counts."""
    (bench.folder / "file").write_bytes(bytes(10_000_000))
    fetch = "curl -sSf -o /dev/null http://b/file"
    compute = shlex.join(python("-c", "sum(range(40_000_000))"))
    header("job", *(f"ratio {each}" for each in RATIOS), "spread")
    for name, line, speed in (("curl fetches 10 MB over 50 Mbps", fetch, 0),
                              ("the same, and then computes, at speed 50 %",
                               f"{fetch}; {compute}", 0.5)):
        times = []
        for ratio in RATIOS:
            timed = f"date +%s.%N; {line}; date +%s.%N"
            client = {"host": "a", "start": "500ms", "command": ["sh", "-c", timed]}
            programs = [server(python("-m", "http.server", 80), 3), client]
            tries = []
            for _ in range(bench.repeats):
                run_pair(bench, "sequential", {"rate": "50Mbps", "delay": "10ms"}, speed,
                         time_ratio=ratio, programs=programs)
                began, ended = map(float, printed(bench, 1).split())
                tries.append(ended - began)
            times.append(min(tries))
        row(name, *(f"{each:.3f} s" for each in times), f"{max(times) / min(times) - 1:.1%}")


def shares(bench: Bench) -> None:
    """The CPU time that a host's busy programs get in a simulated second."""
    speeds = (0.1, 0.2, 0.4, 0.6, 0.8)
    spin = "while :; do :; done"
    header("load", *(f"speed {each:.0%}" for each in speeds))
    for name, line, ratio in (("one process", spin, 1), ("one process, ratio 0.5", spin, 0.5),
                              ("three children", f"({spin}) & ({spin}) & ({spin}) & wait", 1),
                              ("short-lived children", "while :; do /bin/true; done", 1)):
        cells = []
        for speed in speeds:
            run_pair(bench, "sequential", {}, speed, duration="3s", time_ratio=ratio,
                     programs=[server(["sh", "-c", line], 3)])
            last = (bench.folder / "out/programs.csv").read_text().rsplit(",", 1)[1]
            cells.append(f"{float(last) / 3:.1%}")
        row(name, *cells)


if __name__ == "__main__":
    print_tables(__doc__, throughput, latency, ratios, shares)
