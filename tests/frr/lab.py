"""A network of real FRR routers."""

import shutil
import time

from daemons import FrrRouter
from namespaces import Sandbox, SandboxError
from routed_network import Event, Network
from routes import Table

POLL_S = 0.4
# Rounds in which all daemons answer and have nothing new. The timers are at most a second. Counting
# rounds and not seconds makes the wait longer on a busy machine.
QUIET_ROUNDS = 6
QUIET_ROUNDS_WITH_SESSIONS_DOWN = 10
SETTLING_TIMEOUT_S = 120


class Lab:
    """Each subnet is a bridge, and each interface a veth pair with its far end on that bridge."""

    def __init__(self, sandbox: Sandbox, network: Network) -> None:
        self._sandbox = sandbox
        self._owners = network.owners()
        self._segments = network.segments()
        self._wire(network)
        sandbox.path("/run/frr").mkdir()
        shutil.chown(sandbox.path("/run/frr"), "frr", "frr")
        later_lines = "\n".join(line for stage in network.stages for event in stage.events
                                for line in event.lines)
        self._routers = {name: FrrRouter(sandbox, name, config, later_lines)
                         for name, config in network.configs.items()}
        # Only now is there a carrier, so no router has spoken with half a configuration.
        self.settle(QUIET_ROUNDS // 2)
        for segment in range(len(self._segments)):
            self._switch(segment, "up")

    def apply(self, event: Event) -> None:
        router = self._routers[event.router]
        if event.kind == "configure":
            router.configure(event.lines)
        elif event.kind == "clear":
            address = next(a for a in router.neighbors() if self._owners.get(a) == event.other)
            router.clear(address, event.lines)
        else:
            segment = next(number for number, ports in enumerate(self._segments)
                           if {port.router for port in ports} == {event.router, event.other})
            self._switch(segment, {"link_down": "down", "link_up": "up"}[event.kind])

    def settle(self, rounds: int | None = None) -> None:
        """Waits until no router has done anything for some rounds of asking."""
        deadline = time.monotonic() + SETTLING_TIMEOUT_S
        before, quiet = None, 0
        while time.monotonic() < deadline:
            now = [router.activity() for router in self._routers.values()]
            quiet = quiet + 1 if now == before and not any(one.is_busy for one in now) else 0
            is_whole = all(one.has_all_sessions for one in now)
            if quiet >= (rounds or (QUIET_ROUNDS if is_whole else QUIET_ROUNDS_WITH_SESSIONS_DOWN)):
                return
            before = now
            time.sleep(POLL_S)
        raise SandboxError(f"FRR has not settled after {SETTLING_TIMEOUT_S} s")

    def table(self) -> Table:
        return {(name, prefix): route for name, router in self._routers.items()
                for prefix, route in router.best_routes().items()}

    def _wire(self, network: Network) -> None:
        commands = [f"netns add {name}" for name in network.configs]
        for segment, ports in enumerate(self._segments):
            commands.append(f"link add name net{segment} up type bridge")
            commands += [f"link add name net{segment}p{place} master net{segment} "
                         f"type veth peer name {port.interface} netns {port.router}"
                         for place, port in enumerate(ports)]
        self._sandbox.ip(commands)
        for name in network.configs:
            self._sandbox.run("sh", "-c", "cd /proc/sys/net/ipv4 && echo 1 > ip_forward && "
                              "echo 0 | tee conf/*/rp_filter", host=name)
            interfaces = ["lo", *(port.interface for ports in self._segments for port in ports
                                  if port.router == name)]
            self._sandbox.ip((f"link set dev {interface} up" for interface in interfaces), name)

    def _switch(self, segment: int, state: str) -> None:
        self._sandbox.ip(f"link set dev net{segment}p{place} {state}"
                         for place in range(len(self._segments[segment])))
