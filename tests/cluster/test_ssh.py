"""--hosts, with a real sshd on each host."""

import shlex
import shutil
from pathlib import Path

from cluster_case import CALM, DOMAINS, MODES, ClusterCase
from network import DELAY_PROGRAMS
from runs import relays_on, result_bytes, run_facts
from sandbox import command, living_processes
from services import SSH_PORT


class SshTest(ClusterCase):
    def test_four_hosts_give_the_local_bytes(self) -> None:
        for mode in MODES:
            with self.subTest(mode):
                options = ("--mode", mode, "--series", "250ms")
                self.simulate(*options, *self.over_ssh(), *CALM).expect(0, "6 workers on 4 hosts")
                self.expect_no_strays(0)
                self.expect_local_bytes(*options)
                hosts = sorted(each["host"] for each in run_facts(self.folder / "out")["workers"])
                self.assertEqual(hosts, ["h1", "h1", "h2", "h2", "h3", "h4"])

    def test_packed_domains_go_where_the_dry_run_says(self) -> None:
        options = self.over_ssh("h1 1 2.0\nh2 1\n")
        table = self.simulate(*options, "--dry-run", "--quiet").expect(0)
        self.assertFalse((self.folder / "out").exists())
        planned = [line.split(",")[1] for line in table.splitlines()[1:]]
        self.assertEqual(sorted(planned), ["h1"] * 4 + ["h2"] * 2)
        self.simulate(*options, *CALM).expect(0)
        self.assertEqual([each["host"] for each in run_facts(self.folder / "out")["workers"]],
                         planned)
        self.expect_local_bytes()

    def test_other_commands_use_the_hosts_too(self) -> None:
        options = [*self.over_ssh("h1\nh2\n"), *CALM]
        self.start(self.program, "compare", "ring.yaml", "--out", "both", *options).expect(0)
        self.assertEqual(run_facts(self.folder / "both" / "trial")["launch"], "hosts")
        self.assertRegex(self.start(self.program, "sync-cost", *options).expect(0), r"\d[um]s\n$")
        self.simulate("--mode", "auto", *options).expect(0, "predicted on 2 cores")

    def test_paths_stay_text(self) -> None:
        trap = self.network.folder / "trap"
        odd = self.network.folder / f"it's \"b\" \\ !1 ; $(touch {trap}) `touch {trap}`/fed sim"
        odd.parent.mkdir(parents=True)
        odd.symlink_to(self.program)
        self.simulate(*self.over_ssh(f"h1 {DOMAINS} {shlex.quote(str(odd))}\n"), *CALM).expect(0)
        for name in (f"-oProxyCommand=touch\\ {trap}", f"h1;touch\\ {trap}"):
            self.simulate(*self.over_ssh(f"h2\n{name}\n")).expect(2, "hosts:2", "not a host name")
        self.assertFalse(trap.exists())

    def test_it_listens_narrowly_and_shows_no_secret(self) -> None:
        head = self.network.head
        head.run("ip", "link", "add", "other", "up", "type", "bridge")
        self.addCleanup(head.run, "ip", "link", "delete", "other")
        head.run("ip", "address", "add", "10.78.0.1/24", "dev", "other")
        _, ssh = self.over_ssh()[2:]
        key_copy = self.network.folder / "key-copy"
        spy = shlex.join(["sh", "-c", f'tee -a {key_copy} | {ssh} "$@"', "ssh"])
        before = {host: host.listening() for host in (head, *self.hosts)}

        run = self.simulate("--hosts", "hosts", "--ssh-command", spy, "--duration", "1000s", *CALM)
        self.wait_until_simulating(run, self.hosts)
        secret = key_copy.read_text().split()[-1]
        self.assertEqual(len(secret), 40)
        for pid, words in living_processes().items():
            self.assertNotIn(secret, " ".join(words))
            self.assertNotIn(secret.encode(), Path(f"/proc/{pid}/environ").read_bytes())
        for host, earlier in before.items():
            new = [socket.rpartition(":")[0] for socket in host.listening() - earlier]
            self.assertEqual(new, [host.address])
        for host in self.hosts:
            self.assertEqual(len(relays_on(host)), 1)
            self.assertEqual(host.run("ss", "-Htn", f"sport = {SSH_PORT}").count("ESTAB"), 1)
        run.process.terminate()
        run.expect(1, "interrupted")

        self.simulate("--hosts", "hosts", "--ssh-command", spy, *CALM).expect(0)
        new_secret = key_copy.read_text().split()[-1]
        self.assertNotEqual(new_secret, secret)
        for file in (self.folder / "out").iterdir():
            self.assertNotIn(new_secret, file.read_text())

    def test_hosts_that_cannot_reach_each_other_go_through_the_coordinator(self) -> None:
        self.need("nft")
        with self.hosts[0].cut_off(self.hosts[1]):
            run = self.simulate(*self.over_ssh("h1\nh2\n"), "--worker-timeout", "4s")
            run.expect(0, "go through the coordinator")
        self.expect_local_bytes()

    def test_real_delay_changes_no_byte(self) -> None:
        self.need(*DELAY_PROGRAMS)
        if not Path("/dev/net/tun").exists():
            self.skipTest("there is no /dev/net/tun")
        options = ("--mode", "conservative", "--duration", "100ms")
        with self.network.delayed(10):
            self.simulate(*options, *self.over_ssh("h1\nh2\n"), *CALM).expect(0)
        facts = run_facts(self.folder / "out")
        self.assertGreater(facts["time"]["waiting_s"], 0.005 * facts["windows"])
        self.expect_local_bytes(*options)

    def test_a_host_that_cannot_start_is_named_with_a_remedy(self) -> None:
        for line, *phrases in (("absent", "'absent'", "check that 'ssh absent' works"),
                               ("locked", "'locked'", "login was refused"),
                               ("h2 1 /nowhere/fedsim", "'h2'", "/nowhere/fedsim", "copy fedsim")):
            with self.subTest(line):
                self.simulate(*self.over_ssh(f"h1\n{line}\n")).expect(1, *phrases)
                self.assertEqual(result_bytes(self.folder / "out"), {})

    def test_a_silent_host_is_given_up_after_the_start_timeout(self) -> None:
        self.need("nft")
        options = self.over_ssh("h2\n")
        with self.hosts[1].cut_off():
            self.simulate(*options, "--start-timeout", "1s").expect(1, "'h2'", "within 1s")

    def test_another_version_is_refused_by_name(self) -> None:
        version = command(self.program, "--version").strip().encode()
        other = version[:-1] + b"x"
        copy = Path(shutil.copy(self.program, self.network.folder / "other-fedsim"))
        copy.write_bytes(copy.read_bytes().replace(version, other))
        self.simulate(*self.over_ssh(f"h1\nh3 1 {copy}\n")).expect(
            1, f"host 'h3' has {other.decode()}", f"this is {version.decode()}")
