"""This build against one of the release, which FEDSIM_RELEASED names."""

import os
import subprocess
import unittest
from pathlib import Path

import random_scenarios
from user_case import UserCase

RELEASED = os.environ.get("FEDSIM_RELEASED", "")
SEEDS = int(os.environ.get("FEDSIM_SEEDS", "30"))
EXAMPLES = Path(__file__).resolve().parents[2] / "scenarios/examples"


@unittest.skipUnless(RELEASED, "FEDSIM_RELEASED is not set")
class SameResults(UserCase):
    def run_released(self, scenario: str, *options: str) -> None:
        subprocess.run([RELEASED, "run", scenario, *options, "--out", "released"], check=True,
                       cwd=self.folder, capture_output=True)

    def assert_same_tables(self, scenario: str, *options: str) -> None:
        self.fedsim("run", scenario, *options, "--out", "ours")
        tables = sorted((self.folder / "released").rglob("*.csv"))
        self.assertGreater(len(tables), 3)
        for table in tables:
            ours = self.folder / "ours" / table.relative_to(self.folder / "released")
            self.assertTrue(ours.read_bytes() == table.read_bytes(), f"{table.name}, {options}")

    def test_random_networks_in_the_exact_modes(self) -> None:
        for seed in range(SEEDS):
            with self.subTest(seed=seed):
                (self.folder / "s.yaml").write_text(random_scenarios.scenario(seed))
                self.run_released("s.yaml", "--mode", "sequential")
                self.assert_same_tables("s.yaml", "--mode", "sequential")
                self.assert_same_tables("s.yaml", "--mode", "conservative",
                                        "--workers", "3" if seed % 7 == 0 else "1")

    def test_the_examples_in_every_mode(self) -> None:
        for example in sorted(EXAMPLES.glob("*.yaml")):
            text = example.read_text()
            if "programs:" in text or "simulator" in text:
                continue  # They follow a real clock, or need other programs.
            for mode in ("sequential", "conservative", "federated"):
                with self.subTest(example=example.name, mode=mode):
                    self.run_released(str(example), "--mode", mode, "--workers", "1")
                    self.assert_same_tables(str(example), "--mode", mode, "--workers", "1")
