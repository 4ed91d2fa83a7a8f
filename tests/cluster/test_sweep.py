"""Sweeps whose trials run on other hosts."""

import json
import os
import signal

from cluster_case import CALM, ClusterCase
from runs import Run, relays_on
from sandbox import wait_for
from services import SLURM_PROGRAMS
from test_slurm import ON_BOTH_NODES, start_slurm_once


class SweepTest(ClusterCase):
    def sweep(self, *options: str, out: str = "out") -> Run:
        return self.start(self.program, "sweep", "ring.yaml", "--out", out, "--keep-trials",
                          "--vary", "duration=100ms..400ms:100ms", "--seeds", "2", *CALM, *options)

    def expect_local_table(self) -> None:
        self.sweep(out="local").expect(0)
        local = (self.folder / "local" / "sweep.csv").read_text()
        self.assertEqual(local.count(",ok,"), 8)
        self.assertEqual((self.folder / "out" / "sweep.csv").read_text(), local)

    def test_trials_over_ssh_give_the_local_table(self) -> None:
        self.sweep(*self.over_ssh()).expect(0)
        self.expect_no_strays(0)
        self.expect_local_table()

    def test_a_trial_can_spread_over_the_hosts(self) -> None:
        self.start(self.program, "sweep", "ring.yaml", "--out", "out", "--keep-trials", "--vary",
                   "workers=1,2", *self.over_ssh("h1\nh2\n"), *CALM).expect(0)
        facts = json.loads((self.folder / "out" / "trials" / "1" / "run.json").read_text())
        self.assertEqual({each["host"] for each in facts["workers"]}, {"h1", "h2"})

    def test_trials_under_slurm_give_the_local_table(self) -> None:
        self.need(*SLURM_PROGRAMS)
        start_slurm_once(self.network)
        self.sweep("--slurm", *ON_BOTH_NODES).expect(0)
        wait_for(lambda: not self.network.head.run("squeue", "--noheader"), "an empty queue")
        self.expect_local_table()

    def test_the_trials_of_a_lost_host_go_to_another(self) -> None:
        run = self.start(self.program, "sweep", "ring.yaml", "--out", "out", "--seeds", "40",
                         "--mode", "sequential", *self.over_ssh("h1\nh2\n"), *CALM)
        log = self.folder / "out" / "trials.log"
        wait_for(lambda: log.exists() and log.stat().st_size > 0, "a first trial")
        relay, = relays_on(self.hosts[1])
        os.kill(relay, signal.SIGKILL)
        run.expect(0, "host 'h2' is lost")
        self.assertEqual((self.folder / "out" / "sweep.csv").read_text().count(",ok,"), 40)
