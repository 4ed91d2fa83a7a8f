"""Reads the Markdown of the manual: code blocks, headings and links."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FENCED = re.compile(r"^```(.*)\n((?s:.*?))^```$", re.M)
# A command whose comment has one of these is checked against the grammar, and not run.
MARK = re.compile(r"\s#.*\[(cluster|root|slow)\]")


@dataclass
class Block:
    kind: str  # What follows the opening fence.
    text: str
    line: int

    def commands(self) -> list[str]:
        return self.text.replace("\\\n", "").splitlines()


class Page:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.name = str(path.relative_to(ROOT))
        self.text = path.read_text("utf-8")
        self.prose = FENCED.sub("", self.text)
        self.blocks = [Block(found[1], found[2], self.text.count("\n", 0, found.start()) + 1)
                       for found in FENCED.finditer(self.text)]

    def anchors(self) -> set[str]:
        """As GitHub makes them of the headings."""
        counts = Counter(re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
                         for heading in re.findall(r"^#+ (.*)", self.prose, re.M))
        return {f"{slug}-{repeat}" if repeat else slug
                for slug, count in counts.items() for repeat in range(count)}

    def links(self) -> list[str]:
        """Those within the project."""
        targets = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", self.prose))
        return [target for target in targets if "://" not in target]

    def words_in_code(self) -> set[str]:
        return set(re.findall(r"[\w-]+", " ".join(re.findall(r"`([^`]+)`", self.prose))))


def all_pages() -> list[Page]:
    return [Page(path) for pattern in ("README.md", "docs/*.md", "tests/*/README.md")
            for path in sorted(ROOT.glob(pattern))]
