"""Make the Debian package, unpack it, and use it. Usage: package_test.py BUILD [-k PATTERN]"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from terminal import Terminal, open_terminal

BUILD = Path(sys.argv.pop(1)).resolve()
ROOT = Path(__file__).resolve().parents[2]


def output_of(*words: str | Path, folder: Path | None = None) -> str:
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True,
                          env={"PATH": os.environ["PATH"], "LC_ALL": "C"})
    if done.returncode != 0:
        raise AssertionError(f"{words} exited with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


class PackageTest(unittest.TestCase):
    package: Path
    usr: Path

    @classmethod
    def setUpClass(cls) -> None:
        scratch = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        output_of("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", scratch)
        (cls.package,) = scratch.glob("fedsim_*.deb")
        output_of("dpkg-deb", "--extract", cls.package, scratch / "unpacked")
        cls.usr = scratch / "unpacked/usr"

    def setUp(self) -> None:
        self.home = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def fedsim(self, *words: str | Path) -> str:
        return output_of(self.usr / "bin/fedsim", *words, folder=self.home)

    def help_of_commands(self, *words: str) -> dict[str, str]:
        """Each command and kind, with its help."""
        text = self.fedsim(*words, "--help")
        listed = re.search(r"^(?:Commands|Kinds):\n(.*?)\n\n", text, re.S | re.M)
        helps = {" ".join(words): text} if words else {}
        for name in re.findall(r"^  (\S+)", listed[1], re.M) if listed else ():
            helps |= self.help_of_commands(*words, name)
        return helps

    def test_it_compares_and_reports_away_from_the_checkout(self) -> None:
        self.fedsim("compare", self.usr / "share/fedsim/examples/congestion.yaml", "--out", "out")
        self.fedsim("report", "out")
        comparison = json.loads((self.home / "out/compare.json").read_text("utf-8"))
        self.assertEqual(comparison["trial"]["domains"], 3)
        self.assertLess(comparison["per_flow"]["goodput"]["rms"], 0.05)
        self.assertIn("Mike Bostock", (self.home / "out/report.html").read_text("utf-8"))
        self.assertNotIn(bytes(BUILD), (self.usr / "bin/fedsim").read_bytes())

    def test_the_first_scenario_names_the_installed_schema(self) -> None:
        self.fedsim("init")
        first_line = (self.home / "scenario.yaml").read_text("utf-8").splitlines()[0]
        schema = Path(first_line.partition("$schema=")[2])
        self.assertTrue(schema.samefile(self.usr / "share/fedsim/scenario.schema.json"))

    def test_it_depends_on_the_package_of_each_library(self) -> None:
        depends = output_of("dpkg-deb", "--field", self.package, "Depends")
        names = {entry.split()[0] for entry in depends.split(",")}
        headers = output_of("objdump", "-p", self.usr / "bin/fedsim")
        libraries = re.findall(r"NEEDED +(\S+)", headers)
        self.assertIn("libzmq.so.5", libraries)
        for library in libraries:
            owners = output_of("dpkg-query", "--search", f"*/{library}").splitlines()
            self.assertTrue(names & {owner.partition(":")[0] for owner in owners}, library)
        self.assertEqual(output_of("dpkg-deb", "--field", self.package, "Recommends"),
                         "openssh-client\n")

    def test_it_holds_the_notices_and_the_manual(self) -> None:
        docs = self.usr / "share/doc/fedsim"
        notices = (docs / "copyright").read_text("utf-8")
        self.assertIn("Mike Bostock", notices)
        self.assertIn("Redistributions in binary form must reproduce", notices)
        self.assertEqual(sorted(os.listdir(docs / "docs")), sorted(os.listdir(ROOT / "docs")))
        for target in re.findall(r"\]\(([^)#]+)", (docs / "README.md").read_text("utf-8")):
            self.assertTrue((docs / target).exists(), target)

    def test_cmake_installs_the_same_files(self) -> None:
        output_of("cmake", "--install", BUILD, "--prefix", self.home / "usr",
                  "--component", "fedsim")
        installed, packed = (sorted(path.relative_to(usr) for path in usr.rglob("*"))
                             for usr in (self.home / "usr", self.usr))
        self.assertEqual(installed, packed)

    @unittest.skipUnless(shutil.which("man"), "needs man-db")
    def test_the_manual_page_has_every_command_and_option(self) -> None:
        shown = subprocess.run(["man", "--warnings=w", "-M", self.usr / "share/man", "fedsim"],
                               capture_output=True, text=True, check=True)
        self.assertEqual(shown.stderr, "")
        helps = self.help_of_commands()
        self.assertIn("generate campus", helps)
        for name, text in helps.items():
            self.assertIn(f"\n   fedsim {name}\n", shown.stdout)
            for option in re.findall(r"^  (--\S+)", text, re.M):
                self.assertRegex(shown.stdout, rf"\n +{option}\s")

    def check_completion(self, terminal: Terminal) -> None:
        (self.home / "my net.yaml").touch()
        (self.home / "result.txt").touch()
        (self.home / "results").mkdir()
        for typed, expected in {
            "compa": ["compare"],
            "generate cam": ["generate", "campus"],
            "generate campus --ring-d": ["generate", "campus", "--ring-delay"],
            "run my": ["run", "my net.yaml"],
            "run x --max-i": ["run", "x", "--max-iterations"],
            "run x --mode con": ["run", "x", "--mode", "conservative"],
            "run x --shadow=of": ["run", "x", "--shadow=off"],
            "run x --partition hp": ["run", "x", "--partition", "hprof"],
            "run x --hosts my": ["run", "x", "--hosts", "my net.yaml"],
            "run x --seed my": ["run", "x", "--seed", "my"],
            "check x --max-i": ["check", "x", "--max-i"],
            "report resu": ["report", "results"],
        }.items():
            with self.subTest(typed):
                self.assertEqual([word.rstrip("/=") for word in terminal.completed(typed)],
                                 expected)

    def test_bash_completes(self) -> None:
        script = self.usr / "share/bash-completion/completions/fedsim"
        with open_terminal(["bash", "--norc", "-i"], self.home, f"source {script}") as terminal:
            self.check_completion(terminal)

    @unittest.skipUnless(shutil.which("zsh"), "needs zsh")
    def test_zsh_completes(self) -> None:
        set_up = f"fpath+={self.usr}/share/zsh/vendor-completions; autoload compinit; compinit -uD"
        with open_terminal(["zsh", "--no-rcs", "-i"], self.home, set_up) as terminal:
            self.check_completion(terminal)


if __name__ == "__main__":
    if not all(map(shutil.which, ("dpkg-shlibdeps", "file"))):
        print("Skipped: the package needs Debian's dpkg-dev and file.")
        sys.exit(77)
    unittest.main()
