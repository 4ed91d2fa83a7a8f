"""Run the manual's commands, and check its links. Usage: manual_test.py FEDSIM [-k PATTERN]

docs/architecture.md says how a page takes part.
"""

import functools
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import unittest
from itertools import takewhile
from pathlib import Path
from typing import Any

from manual_pages import MARK, ROOT, Block, Page, all_pages

FEDSIM = Path(sys.argv.pop(1)).resolve()
PAGES = {page.name: page for page in all_pages()}
COMMAND_NOT_FOUND = 127


@functools.cache
def help_of(*command: str) -> str:
    return subprocess.run([FEDSIM, *command, "--help"], capture_output=True, text=True).stdout


def commands_below(*command: str) -> list[tuple[str, ...]]:
    listed = re.search(r"^(?:Commands|Kinds):\n(.*?)\n\n", help_of(*command), re.S | re.M)
    names = re.findall(r"^  (\S+)", listed[1], re.M) if listed else []
    return [each for name in names for each in [(*command, name), *commands_below(*command, name)]]


def grammar_mistake(line: str) -> str:
    """Has fedsim read a command line without acting on it. The result is empty if it is sound."""
    lexer = shlex.shlex(line, posix=True, punctuation_chars=True)
    lexer.whitespace_split = True
    words = list(takewhile(lambda word: word[:1] not in tuple("<>|&;"), lexer))[1:]
    if "--help" in words:
        return "" if help_of(*words[:words.index("--help")]) else "there is no such help"
    if "ARGUMENT..." in help_of(words[0]):
        # No surplus would stop this command, so its options are looked up instead.
        own = takewhile(lambda word: word != "--", words)
        return " ".join(word for word in own
                        if word.startswith("--") and f"  {word} " not in help_of(words[0]))
    # Operands are counted after all options are read, so a surplus stops the command just there.
    done = subprocess.run([FEDSIM, *words, "surplus0", "surplus1", "surplus2"],
                          capture_output=True, text=True)
    refused = re.search(r"unexpected argument 'surplus(\d)'; usage: fedsim (.*)", done.stderr)
    if not refused:
        return done.stderr or "it took any operands"
    forms = re.findall(rf"^  fedsim {words[0]} (.*)", help_of(words[0]).split("\n\n")[0], re.M)
    may_lack_one = len(forms) > 1 or re.match(r"\S+ \[[A-Z]", refused[2])
    return "" if int(refused[1]) <= bool(may_lack_one) else "an operand or a value is missing"


def keys_in(value: Any) -> set[str]:
    if isinstance(value, dict):
        return set(value) | keys_in([inner for key, inner in value.items() if key != "options"])
    return {key for inner in value for key in keys_in(inner)} if isinstance(value, list) else set()


class CommandsTest(unittest.TestCase):
    """Gets a test for each page. Its blocks run in order, in a folder that is like a checkout."""

    def run_page(self, page: Page) -> None:
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copytree(ROOT / "scenarios/examples", folder / "scenarios/examples")
        (folder / "build").mkdir()
        (folder / "build/fedsim").symlink_to(FEDSIM)
        output = ""
        for block in page.blocks:
            place = f"{page.name}:{block.line}"
            if block.kind == "sh":
                output = self.run_block(block, folder, place)
            elif block.kind == "text output":
                for line in block.text.splitlines():
                    self.assertIn(line, output.splitlines(), place)
            elif named := re.match(r"# ([\w-]+\.\w+)\n", block.text):
                (folder / named[1]).write_text(block.text, "utf-8")
        self.check_results_are_described(folder)

    def run_block(self, block: Block, folder: Path, place: str) -> str:
        script = "\n".join(line for line in block.commands() if not MARK.search(line))
        self.assertNotRegex(script, r"--(hosts +\D|slurm|listen|connect)(?!.*--dry-run)",
                            f"{place}: mark this [cluster]")
        done = subprocess.run(["bash", "-euo", "pipefail", "-c", script], cwd=folder, text=True,
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT,
                              env={**os.environ, "PATH": f"{folder}/build:{os.environ['PATH']}"})
        if done.returncode == COMMAND_NOT_FOUND and re.search("bgpdump|tshark", script):
            self.skipTest(f"{place}: {done.stdout.splitlines()[-1]}")
        self.assertEqual(done.returncode, 0, f"{place}:\n{script}\n{done.stdout}")
        return done.stdout

    def check_results_are_described(self, folder: Path) -> None:
        described = {word for page in PAGES.values() for word in page.words_in_code()}
        for index in folder.rglob("run.json"):
            names = keys_in(json.loads(index.read_text("utf-8")))
            for table in index.parent.glob("*.csv"):
                with table.open(encoding="utf-8") as rows:
                    names.update(rows.readline().strip().split(","))
            self.assertEqual(names - described, set(), "no page describes these results")


for each in PAGES.values():
    if any(block.kind == "sh" for block in each.blocks):
        setattr(CommandsTest, "test_" + re.sub(r"\W", "_", each.name),
                lambda test, page=each: test.run_page(page))


class TextTest(unittest.TestCase):
    def test_commands_that_are_not_run_follow_the_grammar(self) -> None:
        lines = [line for page in PAGES.values() for block in page.blocks if block.kind == "sh"
                 for line in block.commands() if MARK.search(line)]
        for command in [(), *commands_below()]:
            lines += re.findall(r"^  (fedsim .*)", help_of(*command).split("Examples:")[1], re.M)
        for example in (ROOT / "scenarios/examples").glob("*.yaml"):
            lines += re.findall(r"^#   (fedsim .*)", example.read_text("utf-8"), re.M)
        for line in lines:
            with self.subTest(line):
                program = line.split()[0]
                if Path(program).name == "fedsim":
                    self.assertEqual(grammar_mistake(line), "")
                elif "/" in program:
                    self.assertTrue(os.access(ROOT / program, os.X_OK))

    def test_the_grammar_check_finds_mistakes(self) -> None:
        for words in ("rnu a", "run a --slrum", "run a b --slurm", "run --slurm", "run a --hosts"):
            self.assertTrue(grammar_mistake(f"fedsim {words}  # [cluster]"), words)

    def test_no_command_hides_in_another_kind_of_block(self) -> None:
        for page in PAGES.values():
            for block in page.blocks:
                if block.kind not in ("sh", "text output"):
                    self.assertNotRegex(block.text, r"(?m)^(\$ |build/)?fedsim ", page.name)

    def test_links_and_anchors_exist(self) -> None:
        for page in PAGES.values():
            for link in page.links():
                with self.subTest(f"{page.name}: {link}"):
                    name, _, anchor = link.partition("#")
                    target = (page.path.parent / name).resolve() if name else page.path
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, Page(target).anchors())

    def test_the_readme_lists_every_page(self) -> None:
        pages = {name for name in PAGES if name.startswith("docs/")}
        self.assertEqual(pages - set(PAGES["README.md"].links()), set())

    def test_every_command_and_option_is_described(self) -> None:
        described = {word for page in PAGES.values() for word in page.words_in_code()}
        for command in commands_below():
            self.assertIn(command[0], PAGES["docs/commands.md"].words_in_code())
            options = set(re.findall(r"^  (--\S+)", help_of(*command), re.M))
            self.assertEqual(options - described, set(), command)


if __name__ == "__main__":
    unittest.main()
