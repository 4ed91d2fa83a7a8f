"""Seeded faults in runs with checkpoints: each ends with the bytes of an undisturbed run."""

import os
import random
import shutil
import signal
import time
from collections.abc import Callable
from pathlib import Path

from cluster_case import CALM, DOMAINS, MODES, SLACK_S, ClusterCase
from runs import Run, relays_on, result_bytes, ring_scenario, run_facts, workers_on
from sandbox import PATIENCE_S
from services import SLURM_PROGRAMS
from test_slurm import ON_BOTH_NODES, start_slurm_once

TIMEOUT_S = 2
PERIOD = "250ms"
# Of about 40. The fault comes after one of these.
FIRST_CHECKPOINTS = 20
MOST_TRIES = 10


def ring_of_ases() -> str:
    """ASes with traffic, in which a link and a router fail and come back."""
    ring = [(at, (at + 1) % DOMAINS, (at + 2) % DOMAINS) for at in range(DOMAINS)]
    return "\n".join([
        "duration: 10s", "defaults: {link: {rate: 2Mbps, delay: 20ms, queue: 20}}",
        "bgp: {policy: shortest_path, mrai: 200ms, mrt: all}",
        "events: [{at: 2s, link_down: [r0, r1]}, {at: 3s, router_down: r3},",
        "         {at: 4s, link_up: [r0, r1]}, {at: 5s, router_up: r3}]",
        "nodes:", *(f"  - {{name: r{at}, as: {at + 1}, domain: d{at}}}" for at, _, _ in ring),
        "links:", *(f"  - {{between: [r{at}, r{after}]}}" for at, after, _ in ring),
        "flows:", *(f"  - {{name: u{at}, type: udp, from: r{at}, to: r{far}, payload: 1000, "
                    "interval: 10ms, arrivals: poisson, start: 1s}" for at, _, far in ring), ""])


def has_stopped(pid: int) -> bool:
    return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] in "TZ"


class RecoveryTest(ClusterCase):
    def setUp(self) -> None:
        super().setUp()
        (self.folder / "fixed.yaml").write_text(ring_scenario(DOMAINS, "10s", "20ms"))
        (self.folder / "bgp.yaml").write_text(ring_of_ases())
        self.checkpoints = self.folder / "out" / "checkpoints"
        self.undisturbed: dict[tuple[str, ...], dict[str, bytes]] = {}

    def trials(self, seeds: range, options: tuple[str, ...],
               fault: Callable[[Run, random.Random, list[str]], None]) -> None:
        """`fault` gets a run whose coordinator is stopped, and sees it to its end."""
        for seed in seeds:
            draws = random.Random(seed)
            what = [("fixed.yaml", "bgp.yaml")[seed // 2 % 2], "--mode", MODES[seed % 2],
                    "--series", "500ms", "--interval", PERIOD]
            with self.subTest(seed=seed):
                fault(self.catch([*what, *options], draws), draws, what)
                self.expect_no_strays(2 * TIMEOUT_S + SLACK_S)
                self.expect_undisturbed_bytes(what)
            self.end_strays()

    def catch(self, words: list[str], draws: random.Random) -> Run:
        """Starts a run, and stops it after some checkpoint: half the time, while it writes one."""
        number, in_writing = draws.randint(1, FIRST_CHECKPOINTS), draws.random() < 0.5

        def is_there() -> bool:
            try:
                names = os.listdir(self.checkpoints)
            except FileNotFoundError:
                return False
            numbers = [int(name[6:]) for name in names if name.startswith("state-")]
            # It must not be so late that the workers have done their part.
            return (number <= max(numbers, default=0) <= FIRST_CHECKPOINTS + 10
                    and ("state.part" in names) == in_writing)

        hosts = [] if "--slurm" in words else self.over_ssh()
        for _ in range(MOST_TRIES):  # On a busy machine, a run may slip past.
            shutil.rmtree(self.folder / "out", ignore_errors=True)
            run = self.start(self.program, "run", *words, *hosts, "--out", "out",
                             "--checkpoint-every", PERIOD)
            deadline = time.monotonic() + PATIENCE_S
            while run.process.poll() is None and time.monotonic() < deadline:
                if is_there():
                    run.process.send_signal(signal.SIGSTOP)
                    while run.process.poll() is None and not has_stopped(run.process.pid):
                        time.sleep(0.001)
                    if is_there():
                        return run
                    run.process.send_signal(signal.SIGCONT)
                time.sleep(0.001)
            run.expect(0)
        raise AssertionError("every run ended before the fault")

    def expect_undisturbed_bytes(self, what: list[str]) -> None:
        if tuple(what) not in self.undisturbed:
            self.start(self.program, "run", *what, *CALM, "--out", "local").expect(0)
            self.undisturbed[tuple(what)] = result_bytes(self.folder / "local")
        expected, found = self.undisturbed[tuple(what)], result_bytes(self.folder / "out")
        self.assertGreater(expected["flows.csv"].count(b"\n"), DOMAINS)
        self.assertEqual([name for name in {*expected, *found}
                          if expected.get(name) != found.get(name)], [])
        self.assertGreater(run_facts(self.folder / "out")["resumed"]["from_s"], 0)

    def signal_a_worker(self, run: Run, draws: random.Random, number: int) -> None:
        os.kill(draws.choice([pid for host in self.hosts for pid in workers_on(host)]), number)
        run.process.send_signal(signal.SIGCONT)
        run.expect(0, "going back to the checkpoint")

    def test_killed_workers(self) -> None:
        self.trials(range(0, 16), CALM,
                    lambda run, draws, _: self.signal_a_worker(run, draws, signal.SIGKILL))

    def test_frozen_workers(self) -> None:
        self.trials(range(16, 22), ("--worker-timeout", f"{TIMEOUT_S}s"),
                    lambda run, draws, _: self.signal_a_worker(run, draws, signal.SIGSTOP))

    def test_hosts_that_are_cut_off(self) -> None:
        self.need("nft")

        def cut_off(run: Run, draws: random.Random, _: list[str]) -> None:
            host = draws.choice([host for host in self.hosts if workers_on(host)])
            with host.cut_off():
                run.process.send_signal(signal.SIGCONT)
                run.expect(0, f"host '{host.name}' is lost", "going back to the checkpoint")
                self.expect_no_strays(2 * TIMEOUT_S + SLACK_S)
            self.assertNotIn(host.name, {worker["host"] for worker in
                                         run_facts(self.folder / "out")["workers"]})
        self.trials(range(22, 30), ("--worker-timeout", f"{TIMEOUT_S}s"), cut_off)

    def test_killed_coordinators_resume_on_other_hosts(self) -> None:
        def kill_and_resume(run: Run, draws: random.Random, what: list[str]) -> None:
            run.kill()
            hosts = "".join(f"{host.name} {draws.randint(1, 3)}\n"
                            for host in draws.sample(self.hosts, draws.randint(0, 2)))
            self.start(self.program, "run", *what, *CALM, *(self.over_ssh(hosts) if hosts else ()),
                       "--out", "out", "--resume").expect(0, "resuming from the checkpoint")
        self.trials(range(30, 50), CALM, kill_and_resume)

    def test_a_signal_gathers_a_checkpoint_from_the_hosts(self) -> None:
        def stop_and_resume(run: Run, draws: random.Random, what: list[str]) -> None:
            run.process.send_signal(draws.choice([signal.SIGINT, signal.SIGTERM]))
            run.process.send_signal(signal.SIGCONT)
            run.expect(1, "--resume goes on from")
            self.start(self.program, "run", *what, *CALM, "--out", "out", "--resume").expect(0)
        self.trials(range(50, 52), CALM, stop_and_resume)

    def test_a_lost_slurm_node(self) -> None:
        self.need(*SLURM_PROGRAMS)
        start_slurm_once(self.network)

        def kill_node(run: Run, draws: random.Random, _: list[str]) -> None:
            node = draws.choice(self.hosts[:2])
            os.kill(relays_on(node)[0], signal.SIGKILL)
            run.process.send_signal(signal.SIGCONT)
            run.expect(0, f"host '{node.name}' is lost", "going back to the checkpoint")
        self.trials(range(52, 53), ("--slurm", *ON_BOTH_NODES, *CALM), kill_node)

    def test_a_full_disk_keeps_the_last_checkpoint(self) -> None:
        what = ["fixed.yaml", "--series", "10ms", "--interval", PERIOD]
        words: list[str | Path] = [self.program, "run", *what, *CALM, "--out", "small/out",
                                   "--checkpoint-every", PERIOD, "--resume"]
        small = self.folder / "small"
        small.mkdir()
        head = self.network.head
        head.run("mount", "-t", "tmpfs", "-o", "size=1500k", "tmpfs", small)
        self.addCleanup(head.run, "umount", small)
        self.start(*words).expect(1, "No space left on device", "--resume goes on from")
        head.run("mount", "-o", "remount,size=100m", small)
        self.start(*words).expect(0, "resuming from the checkpoint")
        head.run("cp", "-r", small / "out", self.folder / "out")
        self.expect_undisturbed_bytes(what)
