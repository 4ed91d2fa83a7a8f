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

    def test_a_sweep_runs_them_in_each_trial(self) -> None:
        self.fedsim("sweep", "s.yaml", "--mode", "sequential", "--out", "out", "--vary",
                    "defaults.link.delay=1ms,20ms")
        outputs = [path.read_text() for path in self.folder.glob("out/**/programs/0.stdout")]
        self.assertEqual(outputs, ["hello\n"] * 2)

    def test_a_comparison_of_the_exact_modes_and_its_report(self) -> None:
        self.fedsim("compare", "s.yaml", "--out", "out", status=2, says=("replay.yaml",))
        self.fedsim("compare", "s.yaml", "--mode", "conservative", "--out", "out",
                    "--worker-timeout", "60s")
        self.fedsim("report", "out")
        self.assertIn("programs:a", (self.folder / "out/report.html").read_text())
