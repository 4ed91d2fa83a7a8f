"""A network under test: configurations, what happens to them, and what should come of it."""

import ipaddress
import re
from collections import defaultdict
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Event:
    kind: str  # link_down, link_up, configure or clear
    router: str
    other: str = ""  # The far end of the link or session.
    lines: tuple[str, ...] = ()  # Configuration lines, or the words after `clear bgp ADDRESS`.

    def __str__(self) -> str:
        return " ".join(filter(None, (self.kind, self.router, self.other, "; ".join(self.lines))))


@dataclass(frozen=True)
class Expectation:
    """Shows that a network tests what it is meant to. It is checked against FRR."""

    router: str
    prefix: str
    source: str  # The router that the best route is learnt from, `self`, or `none`.


@dataclass
class Stage:
    """Events, after which the routers settle and their routes are compared."""

    events: list[Event] = field(default_factory=list)
    expectations: list[Expectation] = field(default_factory=list)


@dataclass(frozen=True)
class Port:
    router: str
    interface: str
    address: ipaddress.IPv4Interface


@dataclass
class Network:
    configs: dict[str, str]  # The text of each router's frr.conf.
    stages: list[Stage] = field(default_factory=lambda: [Stage()])

    def ports(self) -> list[Port]:
        ports = []
        for router, config in self.configs.items():
            interface = ""
            for line in config.splitlines():
                if match := re.match(r"int\w* (\S+)", line):
                    interface = match[1]
                elif match := re.match(r"\s*ip addr\w* (\S+)", line):
                    ports.append(Port(router, interface, ipaddress.IPv4Interface(match[1])))
        return ports

    def segments(self) -> list[list[Port]]:
        """The interfaces but for loopbacks, by the subnet of their first address."""
        first = {(port.router, port.interface): port for port in reversed(self.ports())}
        by_subnet = defaultdict(list)
        for port in first.values():
            if port.interface != "lo":
                by_subnet[port.address.network].append(port)
        return [by_subnet[subnet] for subnet in sorted(by_subnet)]

    def owners(self) -> dict[str, str]:
        """The router that has each address."""
        return {str(port.address.ip): port.router for port in self.ports()}
