"""Programs that are refused or that fail, and what is left afterwards."""

import shutil
import signal
import subprocess
import time
from pathlib import Path

from live_case import LiveCase, shell, two_hosts
from user_case import program

# It leaves its session, ignores the request to end, and is often stopped by its slow host.
STUBBORN = ("setsid sh -c 'trap \"\" TERM; echo $$ >pid.part; mv pid.part pid; "
            "while :; do :; done' &")


def is_alive(pid: str) -> bool:
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(") ", 1)[1][0] != "Z"
    except OSError:
        return False


class Refusals(LiveCase):
    def refuse(self, command: str, *says: str) -> None:
        self.write(two_hosts(shell("a", "touch started"), {"host": "b", "command": [command]}))
        self.fedsim("check", "s.yaml", status=2, says=says)
        for mode in ("sequential", "conservative"):
            self.run_scenario("--mode", mode, status=2, says=("s.yaml:", *says))
        self.assertEqual({path.name for path in self.folder.iterdir()} & {"started", "out"}, set())

    def test_a_static_program_and_a_script_for_one(self) -> None:
        static = "/sbin/ldconfig"
        if b"ld-linux" in Path(static).read_bytes()[:1024]:
            self.skipTest("this system has no static program at hand")
        self.refuse(static, f"'{static}' is statically linked")
        (self.folder / "script").write_text(f"#!{static}\n")
        (self.folder / "script").chmod(0o755)
        self.refuse("./script", f"is a script for '{static}', which is statically linked")

    def test_a_setuid_program(self) -> None:
        shutil.copy("/bin/true", self.folder / "mine").chmod(0o4700)
        self.refuse("./mine", "mine' is setuid")

    def test_a_missing_program(self) -> None:
        self.write(two_hosts({"host": "a", "command": ["no-such-program"]}))
        self.fedsim("check", "s.yaml", says=("no executable file 'no-such-program'",))
        self.run_scenario("--mode", "sequential", status=2, says=("'no-such-program' in PATH",))

    def test_what_needs_a_rollback_and_what_only_looks(self) -> None:
        self.write(two_hosts(shell("a", "touch started")))
        self.run_scenario(status=2, says=("federated mode cannot", "Record", "replay.yaml"))
        self.fedsim("tune", "s.yaml", "--out", "out", status=2)
        self.run_scenario("--mode", "sequential", "--checkpoint-every", "1s", status=2,
                          says=("cannot be saved",))
        self.fedsim("check", "s.yaml", says=("a run starts: sh -c 'touch started'",))
        self.fedsim("partition", "s.yaml", "--domains", "2")
        self.run_scenario("--mode", "conservative", "--dry-run")
        self.assertFalse((self.folder / "started").exists())
        self.run_scenario("--mode", "auto", says=("auto chose sequential",))
        self.assertTrue((self.folder / "started").exists())


class Endings(LiveCase):
    def test_each_ending_is_judged_and_kept(self) -> None:
        self.write(two_hosts(
            shell("a", "echo out $WORD; echo err >/dev/stderr; exit 3", expect=3,
                  environment={"WORD": "a b"}),
            shell("b", "ulimit -c 0; kill -SEGV $$"),
            shell("a", "exit 0", expect="running"),
            shell("b", "sleep 1000", stop="100ms"),
            shell("a", "sleep 1000", stop="100ms", expect="running")))
        for mode in ("sequential", "conservative"):
            self.run_scenario("--mode", mode, status=1, says=(
                "program 1 ('sh' on 'b') was killed by signal 11", "was to keep running",
                "was still running at 0.1 s", "3 of the programs"))
            self.assertEqual((self.output(0), self.output(0, "stderr")), ("out a b\n", "err\n"))
            self.assertEqual(
                [(row["outcome"], row["exit_status"], row["signal"], row["as_expected"])
                 for row in self.rows("programs.csv")],
                [("exited", "3", "", "true"), ("killed", "", "11", "false"),
                 ("exited", "0", "", "false"), ("running", "", "", "false"),
                 ("running", "", "", "true")])

    def write_stubborn(self, duration: str) -> None:
        (self.folder / "pid").unlink(missing_ok=True)
        scenario = two_hosts(shell("a", STUBBORN, expect="running"), duration=duration)
        scenario["nodes"][0]["speed"] = 0.2
        self.write(scenario)

    def test_nothing_outlives_the_run(self) -> None:
        self.write_stubborn("2s")
        self.run_scenario("--mode", "sequential")
        self.assertFalse(is_alive((self.folder / "pid").read_text().strip()))

    def test_nothing_outlives_a_run_that_is_killed(self) -> None:
        for mode in ("sequential", "conservative"):
            for blow in (signal.SIGINT, signal.SIGKILL):
                self.write_stubborn("600s")
                with subprocess.Popen([program("fedsim"), "run", "s.yaml", "--out", "out", "--mode",
                                       mode], cwd=self.folder, stderr=subprocess.DEVNULL) as run:
                    while not (self.folder / "pid").exists() and run.poll() is None:
                        time.sleep(0.02)
                    run.send_signal(blow)
                pid = (self.folder / "pid").read_text().strip()
                deadline = time.monotonic() + 20
                while is_alive(pid) and time.monotonic() < deadline:
                    time.sleep(0.02)
                self.assertFalse(is_alive(pid), (mode, blow))
                self.assertFalse((self.folder / "out").exists())
