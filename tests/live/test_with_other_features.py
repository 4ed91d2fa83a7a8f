"""Live programs without root, and beside the other commands."""

import os
import shutil
import subprocess

from live_case import LiveCase, once_served, shell, two_hosts
from user_case import program

NOBODY = 65534
GREETING = (shell("b", "nc -l 7000"), shell("a", once_served("echo hello | nc -N b 7000")))


class WithOtherFeatures(LiveCase):
    def setUp(self) -> None:
        super().setUp()
        self.require("nc")
        self.write(two_hosts(*GREETING))

    def test_an_ordinary_user_can_run_them(self) -> None:
        self.folder.chmod(0o777)
        binary = shutil.copy(program("fedsim"), self.folder)
        user = NOBODY if os.geteuid() == 0 else None
        for mode in ("sequential", "conservative"):
            subprocess.run([binary, "run", "s.yaml", "--mode", mode, "--out", "out", "--quiet",
                            "--worker-timeout", "60s"], cwd=self.folder, user=user, check=True)
            self.assertEqual(self.output(0), "hello\n")
            self.assertNotEqual((self.folder / "out").stat().st_uid, 0)

    def test_a_report_names_programs_that_failed(self) -> None:
        self.write(two_hosts(shell("a", "exit 1"), shell("b", "exit 0")))
        self.run_scenario("--mode", "sequential", status=1)
        said = self.fedsim("report", "out", says=("1 of 2 programs did not end as expected",))
        self.assertNotIn("is exact", said)

    def test_nodes_that_are_named_by_numbers(self) -> None:
        self.run_live({"duration": "60s", "nodes": ["7", "42", "0:1"],
                       "links": [{"between": ["7", "42"]}, {"between": ["42", "0:1"]}],
                       "programs": [shell("0:1", "nc -l 7000; hostname -i"), shell(
                           "42", once_served("hostname -i | nc -N 0:1 7000"))]})
        self.assertEqual(self.output(0), "10.0.0.2\n10.0.0.3\n")

    def test_datagrams_that_have_no_way_are_counted(self) -> None:
        said = self.run_live(two_hosts(shell("a", "echo hello | nc -u -q 0 r 7000")))
        self.assertIn("1 datagram of the programs", said)

    def test_a_sweep_runs_them_in_each_trial(self) -> None:
        self.fedsim("sweep", "s.yaml", "--mode", "sequential", "--out", "out", "--vary",
                    "defaults.link.delay=1ms,20ms", "--keep-trials")
        outputs = [path.read_text() for path in self.folder.glob("out/**/programs/0.stdout")]
        self.assertEqual(outputs, ["hello\n"] * 2)

    def test_a_comparison_of_the_exact_modes_and_its_report(self) -> None:
        self.fedsim("compare", "s.yaml", "--out", "out", status=2, says=("replay.yaml",))
        self.fedsim("compare", "s.yaml", "--mode", "conservative", "--out", "out",
                    "--worker-timeout", "60s")
        self.fedsim("report", "out", says=("Live programs",))
        self.assertIn("programs:a", (self.folder / "out/report.html").read_text())
