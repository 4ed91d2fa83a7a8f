#!/usr/bin/env python3
"""A whole simulator for fedsim's open domain protocol: drop-tail links, JSON, and no TCP."""

import copy
import heapq
import json
import random
import sys
from collections import Counter, deque
from typing import Any, NamedTuple

Json = dict[str, Any]


class Packet(NamedTuple):
    route: int
    size: int
    is_ecn_capable: bool
    sent_at: float
    stage: int = -1  # Not yet in the first.
    arrived_at: float = 0
    wait: float = 0
    gets_mark: bool = False


class State:
    """All that changes. A copy is a rollback point."""

    def __init__(self, network: Json) -> None:
        self.now = 0.0
        self.chance = random.Random(network["seed"])
        self.events: list[tuple[float, int, Packet]] = []
        self.serial = 0
        self.busy_until = [0.0 for _ in network["links"]]
        self.turns: list[deque[float]] = [deque() for _ in network["links"]]
        self.last_exit: dict[tuple[int, int], float] = {}


class Run:
    """Simulates one 'run' message."""

    def __init__(self, network: Json, state: State, request: Json) -> None:
        self.network, self.state, self.request = network, state, request
        self.effects = {(each["route"], each["stage"]): each for each in request["effects"]}
        self.totals: list[Any] = [Counter() for _ in network["routes"]]
        self.bins: list[list[list[Counter[str]]]] = [
            [[Counter() for _ in range(request["bins"])] for _ in route["stages"]]
            for route in network["routes"]
        ]

    def simulate(self) -> Json:
        state, until = self.state, self.request["until_s"]
        for sends in self.request["sends"]:
            for time in sends["times_s"]:
                self.schedule(time, Packet(sends["route"], sends["bytes"], sends["ecn"], time))
        while state.events and state.events[0][0] <= until:
            time, _, packet = heapq.heappop(state.events)
            self.leave_stage(time, packet)
        state.now = until
        routes = [dict(totals.items(), stages=bins) for totals, bins in zip(self.totals, self.bins)]
        return {"type": "summary", "routes": routes}

    def schedule(self, time: float, packet: Packet) -> None:
        self.state.serial += 1
        heapq.heappush(self.state.events, (time, self.state.serial, packet))

    def bin_at(self, time: float) -> int:
        bins: int = self.request["bins"]
        share = (time - self.state.now) / (self.request["until_s"] - self.state.now)
        return max(0, min(int(share * bins), bins - 1))

    def count(self, packet: Packet, **figures: float) -> None:
        self.bins[packet.route][packet.stage][self.bin_at(packet.arrived_at)].update(figures)
        if "dropped" in figures or "lost" in figures:
            self.totals[packet.route].update(lost=1)

    def leave_stage(self, time: float, packet: Packet) -> None:
        stages = self.network["routes"][packet.route]["stages"]
        if packet.stage < 0:
            self.totals[packet.route].update(sent=1)
        elif self.state.chance.random() < stages[packet.stage]["loss"]:
            self.count(packet, lost=1)
            return
        else:
            self.count(packet, passed=1, passed_bytes=packet.size, wait_s=packet.wait,
                       marked=int(packet.gets_mark))
        if packet.stage + 1 == len(stages):
            self.totals[packet.route].update({"received": 1, "delay_s": time - packet.sent_at})
            return
        packet = packet._replace(stage=packet.stage + 1, arrived_at=time, gets_mark=False)
        self.count(packet, arrived=1, arrived_bytes=packet.size)
        stage = stages[packet.stage]
        if "link" in stage:
            self.cross_link(time, packet, stage["link"])
        else:
            self.cross_stand_in(time, packet, stage)

    def cross_link(self, time: float, packet: Packet, number: int) -> None:
        link, turns = self.network["links"][number], self.state.turns[number]
        while turns and turns[0] <= time:
            turns.popleft()
        start = max(time, self.state.busy_until[number])
        if start > time and len(turns) >= link["queue"]["limit"]:
            self.count(packet, dropped=1)
            return
        turns.append(start)
        sent = start + 8 * (packet.size + link["framing"]) / link["rate_bps"]
        self.state.busy_until[number] = sent
        self.schedule(sent + link["delay_s"], packet._replace(wait=start - time))

    def cross_stand_in(self, time: float, packet: Packet, stage: Json) -> None:
        key = packet.route, packet.stage
        effect = self.effects.get(key)
        wait, drop, mark = (effect[name][self.bin_at(time)] if effect else 0
                            for name in ("wait_s", "drop", "mark"))
        if self.state.chance.random() < drop:
            self.count(packet, dropped=1)
            return
        idle = time + stage["delay_s"] + packet.size * stage["s_per_byte"]
        last = self.state.last_exit.get(key, 0)
        ahead = min(last, idle + wait) if effect and effect["congested"] else last
        out = max(idle + wait, last, ahead + packet.size * stage["spacing_s_per_byte"])
        self.state.last_exit[key] = out
        gets_mark = packet.is_ecn_capable and self.state.chance.random() < mark
        self.schedule(out, packet._replace(wait=out - idle, gets_mark=gets_mark))


class Domain:
    """Answers each request."""

    def answer(self, request: Json) -> Json:
        if request["type"] == "hello":
            return {"type": "hello", "version": 1, "simulator": "fifo", "encoding": "json"}
        if request["type"] == "run":
            return Run(self.network, self.state, request).simulate()
        if request["type"] == "slice":
            for queue in (link["queue"] for link in request["links"]):
                kind = queue["discipline"], queue["in_bytes"], queue["mark_threshold"]
                if kind != ("droptail", False, 0):
                    return {"type": "error", "message": "only plain drop-tail queues are modelled"}
            self.network: Json = request
            self.state: State = State(request)
        if request["type"] == "roll_back":
            self.state = copy.deepcopy(self.accepted)
        else:
            self.accepted: State = copy.deepcopy(self.state)
        return {"type": "ready"}


if __name__ == "__main__":
    domain = Domain()
    for line in sys.stdin:
        print(json.dumps(domain.answer(json.loads(line))), flush=True)
