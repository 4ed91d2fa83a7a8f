"""The base of the tests: one network for all of them, and a folder for each."""

import os
import signal
import tempfile
import unittest
from contextlib import suppress
from functools import cache
from pathlib import Path

from network import Host, Network
from runs import Run, is_busy, result_bytes, ring_scenario, strays, workers_on
from sandbox import missing, wait_for
from services import SSH_PROGRAMS, start_ssh

MODES = ("federated", "conservative")
DOMAINS = 6
# A busy machine must not count as a fault.
CALM = ("--worker-timeout", "60s")
# What a busy machine may add to a stated time.
SLACK_S = 20.0


class ClusterCase(unittest.TestCase):
    # Set by run.py.
    program: Path
    network: Network

    def setUp(self) -> None:
        self.hosts = self.network.hosts
        self.folder = Path(tempfile.mkdtemp(dir=self.network.work))
        (self.folder / "ring.yaml").write_text(ring_scenario(DOMAINS, "1s"))
        self.addCleanup(self.end_strays)

    def tearDown(self) -> None:
        self.expect_no_strays(SLACK_S)

    def need(self, *programs: str) -> None:
        if reason := missing(programs):
            self.skipTest(reason)

    def start(self, *words: str | Path, host: Host | None = None) -> Run:
        run = Run(host or self.network.head, self.network.work if host else self.folder, words)
        self.addCleanup(run.kill)
        return run

    def simulate(self, *options: str, out: str = "out") -> Run:
        return self.start(self.program, "run", "ring.yaml", "--out", out, *options)

    def over_ssh(self, host_file: str = "h1 2\nh2 2\nh3 1\nh4 1\n") -> list[str]:
        self.need(*SSH_PROGRAMS)
        (self.folder / "hosts").write_text(host_file)
        return ["--hosts", "hosts", *ssh_options(self.network)]

    def expect_local_bytes(self, *options: str) -> None:
        """Compares the folder `out` with a run of these options on one machine."""
        self.simulate(*options, *CALM, out="local").expect(0)
        local = result_bytes(self.folder / "local")
        self.assertGreater(local["flows.csv"].count(b"\n"), DOMAINS)
        self.assertEqual(result_bytes(self.folder / "out"), local)

    def wait_until_simulating(self, run: Run, hosts: list[Host]) -> None:
        def is_simulating() -> bool:
            self.assertIsNone(run.process.poll(), run.output())
            return all(any(map(is_busy, workers_on(host))) for host in hosts)
        wait_for(is_simulating, "busy workers")

    def expect_no_strays(self, limit_s: float) -> None:
        with suppress(AssertionError):
            wait_for(lambda: not strays(), "", limit_s)
        self.assertEqual(strays(), {})

    def end_strays(self) -> None:
        for pid in strays():  # The sandbox shows only what the tests have started.
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)


@cache
def ssh_options(network: Network) -> list[str]:
    return start_ssh(network)
