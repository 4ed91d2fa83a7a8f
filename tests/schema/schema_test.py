"""Test the JSON Schema of scenarios against the parser. Usage: schema_test.py FEDSIM [-k PATTERN]

A new key goes into a scenario in samples/.
"""

import random
import re
import shutil
import struct
import subprocess
import sys
import tempfile
import unittest
from collections.abc import Iterator
from pathlib import Path
from typing import Any

try:
    import yaml  # type: ignore[import]
    from schema_places import Place, Schema
except ImportError as missing:
    print(f"Skipped: {missing}. Debian's packages are python3-jsonschema and python3-yaml.")
    sys.exit(77)

ROOT = Path(__file__).resolve().parents[2]
FEDSIM = Path(sys.argv.pop(1)).resolve()
SCHEMA = Schema(FEDSIM.parent / "scenario.schema.json")
STRANGER = "zzzzzzzz"  # Like no key, so that the parser lists all instead of suggesting one.
ODD_VALUES = [0, 1, -1, 0.5, 70000, "1e3", "3s", "2 min", "1.5ms", "10Mbps", "1 kB/s", "4KiB",
              "20%", "1,5s", "5 parsecs", "10.0.0.0/8", "yes", "", True, None, [], {}, [1, 2]]


def load(text: str) -> Any:
    return yaml.load(text, yaml.CSafeLoader)


def printed(*words: str | Path) -> str:
    return subprocess.run([FEDSIM, *words], check=True, capture_output=True, text=True).stdout


def mrt_table_with_one_route() -> bytes:
    """A TABLE_DUMP record: 10.3.0.0/24 from AS 64500."""
    peer = bytes([192, 0, 2, 9])
    attributes = bytes([0x40, 1, 1, 0, 0x40, 2, 4, 2, 1, 0xFB, 0xF4, 0x40, 3, 4]) + peer
    body = struct.pack("!HH4BBBI4sHH", 0, 0, 10, 3, 0, 0, 24, 1, 0, peer, 64500, len(attributes))
    return struct.pack("!IHHI", 0, 12, 1, len(body + attributes)) + body + attributes


def mistakes_at(place: Place) -> Iterator[Any]:
    """Yields values that are wrong whatever the rest of the scenario says."""
    value = place.value
    if isinstance(value, dict) and place.keys():
        yield {**value, STRANGER: 1}
        for key in (key for keys in place.stated("required") for key in keys):
            yield {other: member for other, member in value.items() if other != key}
    elif isinstance(value, list):
        yield [*value, {STRANGER: {STRANGER: 1}}]
    elif not isinstance(value, dict):
        yield {STRANGER: {}}
        if place.stated("enum") or place.stated("pattern"):
            yield f"{value}{STRANGER}"
        if re.fullmatch(r"[1-9]\d*(ms|s|Mbps)", str(value)) and place.stated("pattern"):
            yield from (f"-{value}", int(re.sub(r"\D", "", value)))
        yield from (least - 1 for least in place.stated("minimum"))
        yield from (most + 1 for most in place.stated("maximum"))
        yield from place.stated("exclusiveMinimum")


class SchemaTest(unittest.TestCase):
    folder: Path
    places: list[Place]

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        shutil.copytree(Path(__file__).parent / "samples", cls.folder, dirs_exist_ok=True)
        (cls.folder / "updates.mrt").write_bytes(mrt_table_with_one_route())
        cls.places = [place for file in sorted(cls.folder.glob("*.yaml"))
                      for place in SCHEMA.places(load(file.read_text("utf-8")))]

    def refusal(self, scenario: Any) -> str:
        """The parser's message, which is empty if it accepts the scenario."""
        file = self.folder / "changed.yml"
        file.write_text(yaml.dump(scenario, Dumper=yaml.CSafeDumper, sort_keys=False), "utf-8")
        done = subprocess.run([FEDSIM, "check", file], capture_output=True, text=True)
        self.assertIn(done.returncode, (0, 2), done.stderr)
        return done.stderr.strip() if done.returncode else ""

    def test_samples_are_valid_for_both(self) -> None:
        for place in self.places:
            if not place.steps:
                self.assertEqual(self.refusal(place.scenario), "")
                self.assertEqual(SCHEMA.complaint(place.scenario), "")

    def test_every_key_is_described_and_has_a_sample(self) -> None:
        used = {id(part) for place in self.places for part in place.parts}
        keys = list(SCHEMA.described_keys())
        self.assertEqual([key for key, part in keys if id(part) not in used], [],
                         "use these keys in tests/schema/samples")
        self.assertEqual([key for key, part in keys if "description" not in part], [])

    def test_each_map_has_the_keys_of_the_parser(self) -> None:
        known: dict[frozenset[str], tuple[Place, set[str]]] = {}
        for place in self.places:
            if isinstance(place.value, dict):
                message = self.refusal(place.replaced_by({**place.value, STRANGER: 1}))
                _, listed, keys = message.partition("the keys here are ")
                parsed = known.setdefault(frozenset(place.keys()), (place, set()))[1]
                parsed.update(keys.split(", ") if listed else ())
        for described, (place, parsed) in known.items():
            with self.subTest(str(place)):
                self.assertEqual(sorted(parsed - described), [], "the schema is stale")
                self.assertEqual(sorted(described - parsed), [], "the parser does not know these")

    def test_each_choice_has_the_words_of_the_parser(self) -> None:
        for place in self.places:
            for choices in place.stated("enum"):
                with self.subTest(str(place)):
                    message = self.refusal(place.replaced_by(STRANGER))
                    self.assertEqual({choice for choice in choices if isinstance(choice, str)},
                                     set(message.partition("is not one of ")[2].split(", ")))

    def test_every_key_is_in_the_manual(self) -> None:
        manual = "".join(page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md"))
        code = " ".join(re.findall(r"`([^`\n]+)`", manual))
        keys = {key for key, _ in SCHEMA.described_keys()}
        self.assertEqual(keys - set(re.findall(r"\w+", code)), set())

    def test_seeded_mistakes_are_refused_by_both(self) -> None:
        mistakes = [(place, value) for place in self.places for value in mistakes_at(place)]
        for place, value in random.Random(1).sample(mistakes, 200):
            with self.subTest(f"{place}: {value}"):
                self.assertTrue(SCHEMA.complaint(place.replaced_by(value)), "the schema takes it")
                self.assertTrue(self.refusal(place.replaced_by(value)), "the parser takes it")

    def test_what_the_schema_refuses_the_parser_refuses(self) -> None:
        draws = random.Random(2)
        refused = 0
        for place in draws.choices(self.places, k=150):
            value = draws.choice(ODD_VALUES)
            if SCHEMA.complaint(place.replaced_by(value)):
                refused += 1
                with self.subTest(f"{place}: {value!r}"):
                    self.assertTrue(self.refusal(place.replaced_by(value)))
        self.assertGreater(refused, 50)

    def test_what_fedsim_ships_and_writes_is_valid(self) -> None:
        texts = [file.read_text("utf-8") for file in (ROOT / "scenarios/examples").glob("*.yaml")]
        for page in (ROOT / "docs").glob("*.md"):
            texts += re.findall(r"^```yaml\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)
        for kind in ("campus --campuses 2 --transport tcp", "flat --routers 20 --hosts 10",
                     "internet --ases 8 --hosts 10 --bgp", "tree --shape fat-tree"):
            texts.append(printed("generate", *kind.split()))
        printed("init", self.folder / "first.yml")
        texts.append((self.folder / "first.yml").read_text("utf-8"))
        for sample in self.folder.glob("*.yaml"):
            printed("run", sample, "--mode", "sequential", "--out", self.folder / "out")
            texts.append((self.folder / "out/scenario.yaml").read_text("utf-8"))
        for text in texts:
            with self.subTest(text[:80]):
                self.assertEqual(SCHEMA.complaint(load(text)), "")


if __name__ == "__main__":
    unittest.main()
