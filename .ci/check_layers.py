"""Check the includes of the source against the order in layers.txt."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

ROOT = Path(__file__).resolve().parent.parent
WRITTEN_BY_BUILD = "generated"
INCLUDE = re.compile(r'\s*#\s*include\s*"([^"]*)"')


def folders_in_order(root: Path) -> list[PurePosixPath]:
    lines = (root / "layers.txt").read_text("utf-8").splitlines()
    return [PurePosixPath(line) for line in lines if line[:1].isalpha()]


def sources(root: Path) -> list[Path]:
    tops = {folder.parts[0] for folder in folders_in_order(root)}
    return sorted(source for top in tops for source in (root / top).rglob("*.[ch]pp"))


def faults_of_table(root: Path, order: list[PurePosixPath]) -> Iterator[str]:
    for folder in order:
        if not any((root / folder).glob("*.[ch]pp")) or order.count(folder) > 1:
            yield f"layers.txt: {folder} has no source, or is listed twice"
    for parent in {parent for folder in order for parent in folder.parents}:
        places = [at for at, folder in enumerate(order) if folder.is_relative_to(parent)]
        if places[-1] - places[0] >= len(places):
            yield f"layers.txt: the folders of {parent} do not stand together"


def violations(root: Path) -> Iterator[str]:
    order = folders_in_order(root)
    yield from faults_of_table(root, order)
    for source in sources(root):
        path = PurePosixPath(source.relative_to(root))
        if path.parent not in order:
            yield f"{path}: layers.txt does not list its folder"
            continue
        allowed = {*order[:order.index(path.parent) + 1], PurePosixPath(WRITTEN_BY_BUILD)}
        for number, line in enumerate(source.read_text("utf-8").splitlines(), start=1):
            if (match := INCLUDE.match(line)) and PurePosixPath(match[1]).parent not in allowed:
                yield f"{path}:{number}: {path.parent} may not include {match[1]}"


if __name__ == "__main__":
    sys.exit("\n".join(violations(ROOT)) or None)
