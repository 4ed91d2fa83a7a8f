"""--slurm, with a real Slurm."""

import os
import signal
from functools import cache

from cluster_case import CALM, MODES, ClusterCase
from network import Network
from runs import relays_on, run_facts, workers_on
from sandbox import wait_for
from services import SLURM_NODE_CPUS, SLURM_PROGRAMS, start_slurm

ON_BOTH_NODES = ("--srun-command", "srun --partition=all --nodes=2", "--workers", "5")


@cache
def start_slurm_once(network: Network) -> None:
    start_slurm(network, network.hosts[:2])


class SlurmTest(ClusterCase):
    def setUp(self) -> None:
        self.need(*SLURM_PROGRAMS)
        super().setUp()
        start_slurm_once(self.network)

    def tearDown(self) -> None:
        wait_for(lambda: not self.network.head.run("squeue", "--noheader"), "an empty queue")
        super().tearDown()

    def test_a_new_allocation_on_one_node_gives_the_local_bytes(self) -> None:
        for mode in MODES:
            with self.subTest(mode):
                run = self.simulate("--slurm", "--mode", mode, *CALM)
                run.expect(0, f"{SLURM_NODE_CPUS} workers on 1 host")
                self.expect_local_bytes("--mode", mode)

    def test_it_keeps_within_an_allocation(self) -> None:
        self.start("salloc", "--partition=all", "--nodes=2", "--ntasks=3", self.program, "run",
                   "ring.yaml", "--out", "out", "--slurm", *CALM).expect(0, "3 workers on 2 hosts")
        self.assertEqual({each["host"] for each in run_facts(self.folder / "out")["workers"]},
                         {"h1", "h2"})
        self.expect_local_bytes()

    def test_what_slurm_refuses_reaches_the_user(self) -> None:
        self.simulate("--slurm", "--srun-command", "srun --partition=none").expect(
            1, "srun exited", "partition")
        self.simulate("--slurm", "--remote-program", "/nowhere/fedsim").expect(
            1, "/nowhere/fedsim", "--remote-program")

    def test_a_lost_node_is_named(self) -> None:
        run = self.simulate("--slurm", *ON_BOTH_NODES, "--duration", "100000s", *CALM)
        self.wait_until_simulating(run, self.hosts[:2])
        relay, = relays_on(self.hosts[1])
        os.kill(relay, signal.SIGKILL)
        run.expect(1, "host 'h2' is lost")

    def test_a_killed_coordinator_gives_the_allocation_back(self) -> None:
        run = self.simulate("--slurm", *ON_BOTH_NODES, "--duration", "100000s", *CALM)
        self.wait_until_simulating(run, self.hosts[:2])
        self.assertEqual(sum(len(workers_on(host)) for host in self.hosts), 5)
        run.kill()
