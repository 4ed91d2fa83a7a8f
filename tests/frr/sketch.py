"""Expands a sketch, the short form of the files in networks/, into whole configurations.

README.md describes the form.
"""

import re
from dataclasses import dataclass, field

from routed_network import Event, Expectation, Network, Stage

# Sketches turn these back where they are the subject. With the last, the order in which routes
# arrive decides nothing.
USUAL_OPTIONS = ("no bgp ebgp-requires-policy", "no bgp network import-check",
                 "bgp bestpath compare-routerid")


@dataclass
class Link:
    number: int
    ends: list[str]
    ospf_cost: int | None

    def address(self, router: "Router") -> str:
        return f"10.0.{self.number}.{router.number}"


@dataclass
class Router:
    name: str
    number: int
    as_number: int
    lines: list[str] = field(default_factory=list)

    def loopback(self) -> str:
        return f"10.255.0.{self.number}"


class Sketch:
    def __init__(self, text: str) -> None:
        self._routers: dict[str, Router] = {}
        self._links: list[Link] = []
        self._loopback_sessions: list[set[str]] = []
        self._script: list[str] = []
        for line in text.splitlines():
            if line.strip() and not line.lstrip().startswith("#"):
                self._read(line)

    def network(self) -> Network:
        configs = {router.name: self._config(router) for router in self._routers.values()}
        return Network(configs, self._stages())

    def _read(self, line: str) -> None:
        keyword, *words = line.split()
        if header := re.fullmatch(r"\[(\w+) (\d+)\]", line):
            self._routers[header[1]] = Router(header[1], len(self._routers) + 1, int(header[2]))
        elif keyword == "links":
            for ends, _, cost in (word.partition(":") for word in words):
                self._links.append(
                    Link(len(self._links) + 1, ends.split("-"), int(cost) if cost else None))
        elif keyword == "sessions":
            self._loopback_sessions += [set(word.split("-")) for word in words]
        elif keyword in ("expect", "then", "and"):
            self._script.append(line)
        else:
            next(reversed(self._routers.values())).lines.append(line)

    def _link(self, one: str, other: str) -> Link:
        return next(link for link in self._links if one in link.ends and other in link.ends)

    def _fill(self, line: str, reader: str) -> str:
        """Puts addresses in the place of {b}, {b.lo} and {b.c}."""
        def address(match: re.Match[str]) -> str:
            owner = self._routers[match[1]]
            if match[2] == "lo" or (not match[2] and {reader, owner.name} in
                                    self._loopback_sessions):
                return owner.loopback()
            return self._link(owner.name, match[2] or reader).address(owner)
        return re.sub(r"\{([a-z]\w*)(?:\.(\w+))?\}", address, line)

    def _config(self, router: Router) -> str:
        lines = [f"hostname {router.name}", *self._interfaces(router),
                 f"router bgp {router.as_number}", f" bgp router-id {router.loopback()}",
                 *(f" {option}" for option in USUAL_OPTIONS),
                 *self._with_sessions(router)]
        return "".join(self._fill(line, router.name) + "\n" for line in lines)

    def _interfaces(self, router: Router) -> list[str]:
        links = [link for link in self._links if router.name in link.ends]
        lines = ["interface lo", f" ip address {router.loopback()}/32"]
        ospf = []
        for link in links:
            lines += [f"interface eth{link.number}", f" ip address {link.address(router)}/24"]
            if link.ospf_cost:
                lines += [" ip ospf network point-to-point", f" ip ospf cost {link.ospf_cost}"]
                ospf.append(f" network 10.0.{link.number}.0/24 area 0")
        if ospf:
            lines += ["router ospf", f" ospf router-id {router.loopback()}",
                      f" network {router.loopback()}/32 area 0", *ospf]
        return lines

    def _with_sessions(self, router: Router) -> list[str]:
        """The router's lines and its sessions, which follow the confederation's lines."""
        sessions = []
        for peer in self._routers.values():
            pair = {router.name, peer.name}
            uses_loopbacks = pair in self._loopback_sessions
            is_direct = any(pair <= set(link.ends) and not link.ospf_cost for link in self._links)
            neighbor = f" neighbor {{{peer.name}}}"
            is_written = any(line.startswith((f"{neighbor} remote-as", f"{neighbor} peer-group"))
                             for line in router.lines)
            if peer is not router and (uses_loopbacks or is_direct) and not is_written:
                sessions.append(f"{neighbor} remote-as {peer.as_number}")
                if uses_loopbacks:
                    sessions.append(f"{neighbor} update-source lo")
        first = [line for line in router.lines if line.startswith(" bgp confederation")]
        return first + sessions + [line for line in router.lines if line not in first]

    def _stages(self) -> list[Stage]:
        stages = [Stage()]
        for line in self._script:
            keyword, rest = line.split(maxsplit=1)
            if keyword == "expect":
                router, prefix, source = rest.split()
                stages[-1].expectations.append(Expectation(router, prefix, source))
                continue
            if keyword == "then":
                stages.append(Stage())
            head, _, tail = rest.partition(": ")
            kind, router, *other = head.split()
            lines = tuple(self._fill(tail, router).split("; ")) if tail else ()
            stages[-1].events.append(Event(kind, router, "".join(other), lines))
        return stages
