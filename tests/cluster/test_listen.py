"""--listen, with workers that are started by hand."""

import random
import re
import shlex
import socket
from contextlib import suppress
from pathlib import Path

from cluster_case import CALM, DOMAINS, ClusterCase
from network import Host
from runs import Run, ring_scenario, run_facts

# The greeting of ZMTP 3.0 (RFC 23) from a client without a key.
KEYLESS_GREETING = b"\xff" + bytes(8) + b"\x7f\x03\x00" + b"NULL".ljust(52, b"\0")


class ListenTest(ClusterCase):
    def listen(self, *options: str, out: str = "out") -> tuple[Run, str, Path]:
        """Returns the run, and the endpoint and key file that it prints."""
        run = self.simulate("--listen", f"tcp://{self.network.head.address}:*", *options, out=out)
        run.wait_for_output("--key-file")
        printed = re.search(r"fedsim worker .*", run.output())
        assert printed
        _, _, _, endpoint, _, key = shlex.split(printed[0])
        return run, endpoint, Path(key)

    def join(self, host: Host, endpoint: str, key: Path, *options: str) -> Run:
        copy = self.network.work / key.name
        host.run("sh", "-c", 'umask 077; cat >"$0.new"; mv "$0.new" "$0"', copy,
                 given=key.read_text())
        return self.start(self.program, "worker", "--connect", endpoint, "--key-file", copy,
                          *options, host=host)

    def test_workers_started_by_hand_give_the_local_bytes(self) -> None:
        run, endpoint, key = self.listen("--quiet", *CALM)
        self.assertIn(f"{DOMAINS} workers", run.output())
        self.assertEqual(key.stat().st_mode & 0o777, 0o600)
        workers = [self.join(host, endpoint, key) for host in (*self.hosts[:2], self.hosts[0])]
        workers.append(self.join(self.hosts[2], endpoint, key, "--slots", "3"))
        for each in (run, *workers):
            each.expect(0)
        self.assertFalse(key.exists())
        self.assertEqual({each["host"] for each in run_facts(self.folder / "out")["workers"]},
                         {"h1", "h2", "h3"})
        self.expect_local_bytes()

    def test_peers_without_the_key_get_nothing_and_disturb_nothing(self) -> None:
        run, endpoint, key = self.listen("--workers", "2", "--key-file", "run.key", *CALM)
        first = self.join(self.hosts[0], endpoint, key)
        _, _, other_key = self.listen("--key-file", "other.key", out="other")
        self.join(self.hosts[1], endpoint, other_key).expect(1, "key was refused")
        # It knows the coordinator's public key, so only the allow-list can stop it.
        half_right = self.folder / "half.key"
        half_right.write_text("\n".join([*key.read_text().splitlines()[:2],
                                         other_key.read_text().splitlines()[2]]))
        self.join(self.hosts[1], endpoint, half_right).expect(1, "key was refused")

        address, _, port = endpoint.removeprefix("tcp://").partition(":")
        noise = random.Random(1)
        curve_greeting = KEYLESS_GREETING.replace(b"NULL\0", b"CURVE")
        endless_command = b"\x06" + (1 << 60).to_bytes(8, "big")
        for opening in (b"", b"\x01\x00", KEYLESS_GREETING, curve_greeting + endless_command):
            answer = b""
            with socket.create_connection((address, int(port)), 60) as peer:
                with suppress(OSError):  # It may hang up at any point.
                    peer.sendall(opening + noise.randbytes(4096))
                    peer.shutdown(socket.SHUT_WR)
                    while more := peer.recv(4096):
                        answer += more
            self.assertLessEqual(len(answer), len(KEYLESS_GREETING))

        second = self.join(self.hosts[1], endpoint, key)
        for each in (first, second):
            each.expect(0)
        self.assertNotIn("warning: host", run.expect(0))
        self.expect_local_bytes()

    def test_a_worker_ends_when_its_coordinator_is_killed(self) -> None:
        run, endpoint, key = self.listen("--workers", "1", "--duration", "100000s",
                                         "--key-file", "run.key", *CALM)
        worker = self.join(self.hosts[0], endpoint, key)
        self.wait_until_simulating(run, self.hosts[:1])
        run.kill()
        worker.expect(1, "lost the coordinator", "closed")

    def test_mistakes_are_named_with_a_remedy(self) -> None:
        _, endpoint, key = self.listen("--key-file", "run.key", out="first")
        self.simulate("--listen", endpoint).expect(1, endpoint, "in use", "another port")
        self.simulate("--listen", self.hosts[0].address).expect(1, "no address of this machine")
        self.listen("--start-timeout", "500ms")[0].expect(1, f"only 0 of {DOMAINS} workers")
        nobody = f"tcp://{self.network.head.address}:1"
        self.join(self.hosts[0], nobody, key).expect(1, nobody, "nothing listens")
        key.chmod(0o640)
        self.start(self.program, "worker", "--connect", endpoint, "--key-file", key).expect(
            2, str(key), "chmod 600")


class OneMachineTest(ClusterCase):
    def test_a_local_run_opens_no_port(self) -> None:
        head = self.network.head
        before = head.listening()
        self.wait_until_simulating(self.simulate("--duration", "100000s", *CALM), [head])
        self.assertEqual(head.listening(), before)
        self.doCleanups()

    def test_256_processes_finish_and_many_domains_are_packed_unasked(self) -> None:
        options = ("--shadow", "off", "--interval", "10ms", "--max-iterations", "2")
        for domains, workers, phrase in ((256, ("--workers", "256"), "256 workers on 1 host"),
                                         (300, (), "300 domains are packed")):
            (self.folder / "ring.yaml").write_text(ring_scenario(domains, "20ms"))
            self.simulate(*options, *workers, *CALM).expect(0, phrase)
            self.expect_local_bytes(*options, "--workers", "1")
