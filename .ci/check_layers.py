"""Check that each top folder includes only itself and the folders that it builds on."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

MAY_INCLUDE: dict[str, set[str]] = {
    "common": set(),
    "scenarios": {"common"},
    "bgp": {"common", "scenarios"},
    "proxy": {"common", "scenarios"},
    "domain_sim": {"common", "scenarios", "bgp", "proxy"},
    "coordinator": {"common", "scenarios", "bgp", "proxy", "domain_sim"},
}
WRITTEN_BY_BUILD = "generated"
# The first part of a quoted path. A path that does not start at the root fails the check too.
INCLUDE = re.compile(r'\s*#\s*include\s*"([^"/]*)')


def violations(root: Path) -> Iterator[str]:
    for folder, allowed in MAY_INCLUDE.items():
        for source in sorted((root / folder).rglob("*.[ch]pp")):
            for number, line in enumerate(source.read_text("utf-8").splitlines(), start=1):
                match = INCLUDE.match(line)
                if match and match[1] not in allowed | {folder, WRITTEN_BY_BUILD}:
                    place = f"{source.relative_to(root)}:{number}"
                    yield f"{place}: {folder} may not include {match[1]}"


if __name__ == "__main__":
    sys.exit("\n".join(violations(Path(__file__).resolve().parent.parent)) or None)
