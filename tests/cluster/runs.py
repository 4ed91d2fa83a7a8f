"""fedsim as a user starts it on the head of a network, and the processes that it makes."""

import json
import os
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from network import Host
from sandbox import PATIENCE_S, living_processes, wait_for


def ring_scenario(domains: int, duration: str, border_delay: str = "2ms") -> str:
    """Domains d0, d1, ... in a ring. Each has a link that its own and passing flows overload."""
    lines = [f"duration: {duration}", "defaults: {link: {rate: 4Mbps, delay: 2ms, queue: 20}}"]
    ring = [(at, (at + 1) % domains) for at in range(domains)]
    lines += ["nodes:", *(f"  - {{name: {end}{at}, domain: d{at}}}"
                          for at, _ in ring for end in "ab"), "links:"]
    for at, after in ring:
        lines += [f"  - {{between: [a{at}, b{at}]}}",
                  f"  - {{between: [b{at}, a{after}], rate: 1Gbps, delay: {border_delay}}}"]
    lines.append("flows:")
    for at, after in ring:
        lines += [f"  - {{name: u{at}, type: udp, from: a{at}, to: b{after}, payload: 1000, "
                  "interval: 4ms, arrivals: poisson}",
                  f"  - {{name: t{at}, type: tcp, from: b{after}, to: a{at}, bytes: 30kB, "
                  "min_timeout: 200ms}"]
    return "\n".join(lines) + "\n"


class Run:
    """A command in the background, with its output in a file."""

    def __init__(self, host: Host, folder: Path, words: Sequence[str | Path]) -> None:
        descriptor, self.log = tempfile.mkstemp(dir=folder.parent)
        self.process = subprocess.Popen([*host.enter(folder), *words], stdin=subprocess.DEVNULL,
                                        stdout=descriptor, stderr=descriptor)
        os.close(descriptor)

    def output(self) -> str:
        return Path(self.log).read_text(errors="replace")

    def wait(self, limit_s: float = PATIENCE_S) -> int:
        try:
            return self.process.wait(limit_s)
        except subprocess.TimeoutExpired:
            self.kill()
            raise AssertionError(f"still running after {limit_s} s:\n{self.output()}") from None

    def expect(self, status: int, *phrases: str) -> str:
        """Waits for the end, and checks the status and that the output has all the phrases."""
        found, output = self.wait(), self.output()
        if found != status or not all(phrase in output for phrase in phrases):
            raise AssertionError(f"expected {status} and {phrases}, but found {found}:\n{output}")
        return output

    def wait_for_output(self, phrase: str) -> None:
        wait_for(lambda: phrase in self.output() or self.process.poll() is not None, phrase)
        if phrase not in self.output():
            raise AssertionError(f"it ended without '{phrase}':\n{self.output()}")

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()


def result_bytes(folder: Path) -> dict[str, bytes]:
    """All files of a result that must not depend on where it was made."""
    return {str(file.relative_to(folder)): file.read_bytes()
            for file in sorted(folder.rglob("*")) if file.is_file() and file.name != "run.json"}


def run_facts(folder: Path) -> dict[str, Any]:
    facts: dict[str, Any] = json.loads((folder / "run.json").read_text())
    return facts


def workers_on(host: Host) -> list[int]:
    return [pid for pid, words in host.processes().items()
            if words[1:2] == ["worker"] and "--number" in words]


def relays_on(host: Host) -> list[int]:
    return [pid for pid, words in host.processes().items()
            if words[1:2] == ["worker"] and "--key-file" in words]


def is_busy(pid: int) -> bool:
    """Whether a worker has used more CPU time than it takes to start."""
    user_ticks = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11]
    return int(user_ticks) >= 10


def strays() -> dict[int, list[str]]:
    """Relays, workers, and any ssh or srun that starts them."""
    return {pid: words for pid, words in living_processes().items()
            if "worker --connect" in " ".join(words)}
