"""What a release has stored must open in every later one.

Each archive here holds what its release made of a scenario.yaml: the result of a federated run, and
for each mode the checkpoint of a run that was interrupted. A new format adds an archive.
"""

import tarfile
from pathlib import Path

from user_case import UserCase

TABLES = ("flows.csv", "links.csv", "flow_series.csv", "routes.csv")


class Release010(UserCase):
    def setUp(self) -> None:
        super().setUp()
        with tarfile.open(Path(__file__).parent / "0.1.0.tar.xz") as archive:
            archive.extractall(self.folder)

    def assert_same_tables(self, one: str, other: str) -> None:
        for table in TABLES:
            self.assertEqual((self.folder / one / table).read_bytes(),
                             (self.folder / other / table).read_bytes(), f"{one}/{table}")

    def test_its_checkpoints_resume(self) -> None:
        for mode in ("sequential", "conservative", "federated"):
            run = ("run", "scenario.yaml", "--mode", mode, "--workers", "1", "--out")
            self.fedsim(*run, mode, "--resume", says=("resuming from the checkpoint",))
            self.fedsim(*run, "fresh")
            self.assert_same_tables(mode, "fresh")

    def test_its_result_repeats_and_is_reported(self) -> None:
        self.fedsim("run", "result/scenario.yaml", "--partition", "result/partition.json",
                    "--workers", "1", "--out", "again")
        self.assert_same_tables("again", "result")
        self.fedsim("report", "result")
        self.assertGreater((self.folder / "result/report.html").stat().st_size, 0)
