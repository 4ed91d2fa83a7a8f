"""The FRR daemons of one router, in a sandbox."""

import json
import os
import re
import shutil
import socket
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from namespaces import COMMAND_TIMEOUT_S, ENVIRONMENT, Sandbox, SandboxError
from routes import Route

PROGRAMS = Path("/usr/lib/frr")
FOLDERS = ("/etc/frr", "/var/tmp", "/var/log/frr")  # What the daemons use beside /run.
# The lines that call for a daemon other than zebra.
DAEMONS = {"staticd": "ip route ", "ospfd": "router ospf", "bgpd": "router bgp"}
# A reply on a daemon's socket ends with these bytes and a status.
END_OF_REPLY = b"\0\0\0"


def why_no_frr() -> str | None:
    is_there = all(os.access(PROGRAMS / daemon, os.X_OK) for daemon in ("zebra", *DAEMONS))
    if is_there and shutil.which("vtysh", path=ENVIRONMENT["PATH"]):
        return None
    return f"FRR is not installed in {PROGRAMS}"


@dataclass(frozen=True)
class Activity:
    """Two of these are equal if nothing has happened in between."""

    counters: tuple[object, ...]
    is_busy: bool  # Messages wait in a queue, or an adjacency is forming.
    has_all_sessions: bool


class FrrRouter:
    def __init__(self, sandbox: Sandbox, name: str, config: str, later_lines: str) -> None:
        """Starts the daemons that the configuration needs, now or with `later_lines` added."""
        self._sandbox = sandbox
        self._name = name
        self._daemons = [daemon for daemon, line in DAEMONS.items() if line in config + later_lines]
        sandbox.path(f"/etc/frr/{name}").mkdir()
        sandbox.path(f"/etc/frr/{name}/vtysh.conf").touch()
        for daemon in ("zebra", *self._daemons):
            sandbox.run(str(PROGRAMS / daemon), "--daemon", "--pathspace", name, "--vty_port", "0",
                        "--config_file", "/dev/null", host=name)
        if "bgpd" in self._daemons:
            self._ask("bgpd", "configure", "bgp route-map delay-timer 1")
        self.configure(config.splitlines())

    def configure(self, lines: Iterable[str]) -> None:
        """Applies lines as FRR's start-up does. A line that FRR refuses is an error."""
        file = f"/etc/frr/{self._name}/frr.conf"
        self._sandbox.path(file).write_text("".join(f"{line}\n" for line in lines))
        self._sandbox.run("vtysh", "--pathspace", self._name, "--inputfile", file, host=self._name)
        self._shorten_timers()

    def clear(self, address: str, how: Iterable[str]) -> None:
        self._ask("bgpd", " ".join(("clear bgp ipv4 unicast", address, *how)))

    def neighbors(self) -> dict[str, Any]:
        return self._show("bgpd", "bgp neighbors")

    def activity(self) -> Activity:
        summary = self._show("bgpd", "bgp ipv4 unicast summary")
        counters: list[object] = [summary.get("tableVersion")]
        is_busy, has_all_sessions = False, True
        for neighbor in self.neighbors().values():
            messages = neighbor["messageStats"]
            counters += [neighbor["connectionsEstablished"], neighbor["connectionsDropped"],
                         *(messages[kind + way] for kind in ("updates", "routeRefresh")
                           for way in ("Sent", "Recv"))]
            is_busy |= messages["depthInq"] + messages["depthOutq"] > 0
            has_all_sessions &= neighbor["bgpState"] == "Established"
        if "ospfd" in self._daemons:
            counters.append([area["spfExecutedCounter"]
                             for area in self._show("ospfd", "ip ospf")["areas"].values()])
            for entries in self._show("ospfd", "ip ospf neighbor")["neighbors"].values():
                is_busy |= any(entry["converged"] != "Full" or entry["retransmitCounter"] > 0
                               for entry in entries)
        return Activity(tuple(counters), is_busy, has_all_sessions)

    def best_routes(self) -> dict[str, Route]:
        table = self._show("bgpd", "bgp ipv4 unicast")
        return {prefix: _route(path, table["defaultLocPrf"])
                for prefix in table.get("routes", ())
                for path in self._show("bgpd", f"bgp ipv4 unicast {prefix}").get("paths", ())
                if path.get("bestpath", {}).get("overall")}

    def _shorten_timers(self) -> None:
        """These change how soon the routes settle, and not what they settle on."""
        if neighbors := self.neighbors():
            self._ask("bgpd", "configure", "router bgp", "coalesce-time 0",
                      *(f"neighbor {address} {timer}" for address in neighbors
                        for timer in ("timers connect 1", "advertisement-interval 0")))
        if "ospfd" in self._daemons:
            lines = ["configure", "router ospf", "timers throttle spf 0 50 200",
                     "timers throttle lsa all 0", "timers lsa min-arrival 0", "exit"]
            config = self._ask("ospfd", "show running-config")
            for interface in re.findall(r"^interface (\S+)", config, re.MULTILINE):
                lines += [f"interface {interface}", "ip ospf hello-interval 1",
                          "ip ospf dead-interval 40", "ip ospf retransmit-interval 1", "exit"]
            self._ask("ospfd", *lines)

    def _show(self, daemon: str, subject: str) -> dict[str, Any]:
        if daemon not in self._daemons:
            return {}
        answer: dict[str, Any] = json.loads(self._ask(daemon, f"show {subject} json") or "{}")
        return answer

    def _ask(self, daemon: str, *commands: str) -> str:
        """Returns the last reply. It uses the daemon's socket, as vtysh is too slow for polling."""
        with socket.socket(socket.AF_UNIX) as connection:
            connection.settimeout(COMMAND_TIMEOUT_S)
            connection.connect(str(self._sandbox.path(f"/run/frr/{self._name}/{daemon}.vty")))
            for command in ("enable", *commands):
                connection.sendall(command.encode() + b"\0")
                reply = b""
                while reply[-4:-1] != END_OF_REPLY:
                    if not (more := connection.recv(1 << 16)):
                        raise SandboxError(f"{daemon} of {self._name} has ended")
                    reply += more
                if reply[-1] != 0:
                    raise SandboxError(f"{self._name}: `{command}` failed: {reply[:-4].decode()}")
        return reply[:-4].decode()


def _route(path: dict[str, Any], default_local_pref: int) -> Route:
    is_own = path["peer"]["peerId"] in ("0.0.0.0", "::")
    return Route(
        as_path=path["aspath"]["string"] if path["aspath"]["segments"] else "",
        next_hop=path["nexthops"][0]["ip"].replace("::", "0.0.0.0"),
        local_pref=str(path.get("locPrf", default_local_pref)),
        med=str(path.get("metric", "")),
        origin=path["origin"].lower(),
        communities=path.get("community", {}).get("string", ""),
        large_communities=path.get("largeCommunity", {}).get("string", ""),
        weight=str(path.get("weight", 0)),
        neighbor="" if is_own else path["peer"]["peerId"])
