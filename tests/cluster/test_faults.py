"""Faults in the middle of a run over ssh: each is named, and leaves no process."""

import os
import signal

from cluster_case import MODES, SLACK_S, ClusterCase
from runs import Run, relays_on, workers_on

TIMEOUT_S = 3


class FaultTest(ClusterCase):
    def long_run(self, mode: str = "federated") -> Run:
        run = self.simulate(*self.over_ssh("h1 2\nh2\nh3\n"), "--mode", mode, "--duration",
                            "100000s", "--worker-timeout", f"{TIMEOUT_S}s")
        self.wait_until_simulating(run, self.hosts[:3])
        return run

    def test_a_killed_worker_is_named_with_its_last_words(self) -> None:
        run = self.long_run()
        worker, = workers_on(self.hosts[1])
        with open(f"/proc/{worker}/fd/2", "w") as its_errors:
            its_errors.write("farewell\n")
        os.kill(worker, signal.SIGKILL)
        output = run.expect(1, "on host 'h2' was killed by signal 9")
        self.assertRegex(output, r"worker of domains? 'd\d'.* on host 'h2' says: farewell")

    def test_a_frozen_worker_is_named_and_killed(self) -> None:
        for mode in MODES:
            with self.subTest(mode):
                run = self.long_run(mode)
                os.kill(workers_on(self.hosts[2])[0], signal.SIGSTOP)
                run.expect(1, "on host 'h3' has shown no progress")
                self.expect_no_strays(SLACK_S)

    def test_a_killed_relay_takes_its_workers_along(self) -> None:
        run = self.long_run("conservative")
        os.kill(relays_on(self.hosts[0])[0], signal.SIGKILL)
        run.expect(1, "host 'h1' is lost")

    def test_a_frozen_host_clears_itself(self) -> None:
        run = self.long_run()
        for pid in relays_on(self.hosts[1]) + workers_on(self.hosts[1]):
            os.kill(pid, signal.SIGSTOP)
        run.expect(1, "host 'h2' is lost")
        self.expect_no_strays(2 * TIMEOUT_S + SLACK_S)

    def test_a_host_that_is_cut_off_is_named_and_clears_itself(self) -> None:
        self.need("nft")
        run = self.long_run("conservative")
        with self.hosts[2].cut_off():
            run.expect(1, "host 'h3' is lost")
            self.expect_no_strays(2 * TIMEOUT_S + SLACK_S)

    def test_a_break_between_two_hosts_does_not_hang_the_run(self) -> None:
        self.need("nft")
        run = self.long_run("conservative")
        with self.hosts[1].cut_off(self.hosts[2]):
            run.expect(1, "is lost", "as seen from")

    def test_a_killed_coordinator_leaves_nothing_even_where_it_is_cut_off(self) -> None:
        self.need("nft")
        run = self.long_run()
        os.kill(workers_on(self.hosts[0])[0], signal.SIGSTOP)
        with self.hosts[2].cut_off():
            run.kill()
            self.expect_no_strays(2 * TIMEOUT_S + SLACK_S)
