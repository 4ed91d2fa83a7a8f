"""Check that no two files define a type of one name.

The linker would silently share the code of templates, such as std::vector, between the two.
"""

import re
import sys
from collections import defaultdict
from pathlib import Path

from check_layers import ROOT, sources

UNNAMED_NAMESPACE = re.compile(r"^namespace \{$.*?^\}  // namespace$", re.DOTALL | re.MULTILINE)
NAMESPACE = re.compile(r"^namespace ([\w:]+) \{", re.MULTILINE)
DEFINITION = re.compile(
    r"^(?:struct|class|enum class) (?:alignas\(\d+\) )?(\w+)(?: final)?(?: :[^;{]*)? \{",
    re.MULTILINE)


def clashes(root: Path) -> list[str]:
    files_of_name: defaultdict[str, set[str]] = defaultdict(set)
    for source in sources(root):
        text = UNNAMED_NAMESPACE.sub("", source.read_text("utf-8"))
        for found in DEFINITION.finditer(text):
            scope = NAMESPACE.findall(text, 0, found.start())[-1:]
            files_of_name["::".join([*scope, found[1]])].add(str(source.relative_to(root)))
    return [f"{name} is defined in {' and '.join(sorted(files))}"
            for name, files in files_of_name.items() if len(files) > 1]


if __name__ == "__main__":
    sys.exit("\n".join(clashes(ROOT)) or None)
