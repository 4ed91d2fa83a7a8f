"""Hosts as network namespaces on one bridge, with firewalls and real delay. Needs the sandbox."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sandbox import Daemons, command, living_processes, wait_for

SUBNET = "10.77.0"
BRIDGE = "lan"
DELAY_PROGRAMS = ("vde_switch", "wirefilter")


class Host:
    def __init__(self, name: str, number: int, daemons: Daemons) -> None:
        self.name = name
        self.address = f"{SUBNET}.{number}"
        self.cable = f"cable-{name}"
        self.pid = daemons.start("unshare", "--net", "--uts", "--mount", "sleep", "infinity")
        wait_for(lambda: living_processes().get(self.pid, [""])[0] == "sleep", f"host {name}")
        command("ip", "link", "add", self.cable, "type", "veth", "peer", "name", "eth0",
                "netns", str(self.pid))
        command("ip", "link", "set", self.cable, "master", BRIDGE, "up")
        self.run("sh", "-c", f"echo {name} >/proc/sys/kernel/hostname")
        self.run("ip", "-batch", "-", given=f"link set lo up\nlink set eth0 up\n"
                                            f"address add {self.address}/24 dev eth0\n")

    def enter(self, folder: Path = Path("/")) -> list[str]:
        """The words that make a command run on this host, under the same process id."""
        return ["nsenter", f"--target={self.pid}", "--net", "--uts", "--mount",
                "env", f"--chdir={folder}"]

    def run(self, *words: str | Path, given: str = "") -> str:
        return command(*self.enter(), *words, given=given)

    def processes(self) -> dict[int, list[str]]:
        def network_of(pid: int) -> str:
            try:
                return os.readlink(f"/proc/{pid}/ns/net")
            except OSError:
                return ""
        own = network_of(self.pid)
        return {pid: words for pid, words in living_processes().items() if network_of(pid) == own}

    def listening(self) -> set[str]:
        """Its TCP sockets that listen, as ADDRESS:PORT."""
        return {line.split()[3] for line in self.run("ss", "-Hltn").splitlines()}

    @contextmanager
    def cut_off(self, *others: "Host") -> Iterator[None]:
        """Silently drops all its packets, or only those to and from some other hosts."""
        peers = ", ".join(other.address for other in others) or f"{SUBNET}.0/24"
        self.run("nft", "-f", "-", given=f"""table ip cut {{
            chain in {{ type filter hook input priority 0; ip saddr {{ {peers} }} drop; }}
            chain out {{ type filter hook output priority 0; ip daddr {{ {peers} }} drop; }}
        }}\n""")
        try:
            yield
        finally:
            self.run("nft", "delete", "table", "ip", "cut")


class Network:
    """`head` is the user's machine. The `hosts` cannot see its folder `work`."""

    def __init__(self, folder: Path, hosts: int) -> None:
        self.folder = folder
        self.work = folder / "work"
        self.work.mkdir()
        self.daemons = Daemons(folder / "daemons.log")
        command("ip", "link", "add", BRIDGE, "up", "type", "bridge")
        command("ip", "address", "add", f"{SUBNET}.254/24", "dev", BRIDGE)
        self.head = Host("head", 100, self.daemons)
        self.hosts = [Host(f"h{number}", number, self.daemons) for number in range(1, hosts + 1)]
        for host in self.hosts:
            host.run("mount", "-t", "tmpfs", "tmpfs", self.work)

    def close(self) -> None:
        self.daemons.stop()

    @contextmanager
    def delayed(self, delay_ms: float) -> Iterator[None]:
        """Makes each packet between two machines take this long: half on each one's cable."""
        machines = [self.head, *self.hosts]
        wires = Daemons(self.daemons.log)
        for host in machines:
            near, far, bridge = (f"{part}-{host.name}" for part in ("near", "far", "stub"))
            command("ip", "-batch", "-", given=f"""
                tuntap add {near} mode tap\ntuntap add {far} mode tap
                link add {bridge} up type bridge\nlink set {host.cable} master {bridge}
                link set {near} master {bridge} up\nlink set {far} master {BRIDGE} up\n""")
            hub = Path("/run") / f"hub-{host.name}-{os.urandom(4).hex()}"
            wires.start("vde_switch", "--hub", "--nostdin", "--tap", near, "--sock", hub)
            wait_for((hub / "ctl").exists, "vde_switch")
            wires.start("wirefilter", "-v", f"{hub}:tap://{far}", "-d", str(delay_ms / 2))
            wait_for(lambda: "LOWER_UP" in command("ip", "link", "show", far), "wirefilter")
        try:
            yield
        finally:
            wires.stop()
            for host in machines:
                command("ip", "-batch", "-", given=f"link set {host.cable} master {BRIDGE}\n" +
                        "".join(f"link delete {part}-{host.name}\n"
                                for part in ("near", "far", "stub")))
