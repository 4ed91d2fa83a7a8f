"""Check that every header compiles alone. Usage: check_headers.py BUILD_FOLDER

A compiler for each header would take minutes. As a submodule, a header sees only what it includes,
and yet Clang parses each just once. The headers of other projects share one module, so a header
that includes one of them sees them all.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from check_layers import ROOT, sources

OUTSIDE_INCLUDE = re.compile(r"^#include <(.*)>", re.MULTILINE)
# What CMake defines; the values do not matter here.
MACROS = ("FEDSIM_VERSION", "FEDSIM_SOURCE_DIR", "FEDSIM_BINARY")


def project_headers() -> list[Path]:
    files = [*sources(ROOT), *sorted((ROOT / "tests").rglob("*.hpp"))]
    return [file for file in files if file.suffix == ".hpp"]


def compile_module(name: str, headers: list[Path], folder: Path, *options: str) -> bool:
    module_map = folder / f"{name}.modulemap"
    parts = "".join(f'  module part{at} {{ header "{header}" export * }}\n'
                    for at, header in enumerate(headers))
    module_map.write_text(f"module {name} {{\n{parts}}}\n", "utf-8")
    return subprocess.run(
        ["clang++", "-std=c++20", "-w", "-ferror-limit=0", "-fmodules", "-fno-implicit-modules",
         "-fno-implicit-module-maps", f"-fmodule-name={name}", "-Xclang", "-emit-module",
         "-Xclang", "-fmodules-local-submodule-visibility", *options,
         "-xc++", "-c", module_map, "-o", folder / f"{name}.pcm"]).returncode == 0


def compile_alone(headers: list[Path], build: Path, folder: Path) -> bool:
    names = sorted({name for header in headers
                    for name in OUTSIDE_INCLUDE.findall(header.read_text("utf-8"))})
    outside = folder / "outside.hpp"
    outside.write_text("".join(f"#include <{name}>\n" for name in names), "utf-8")
    for name in names:
        stand_in = folder / "include" / name
        stand_in.parent.mkdir(parents=True, exist_ok=True)
        stand_in.write_text(f'#include "{outside}"\n', "utf-8")
    return compile_module("outside", [outside], folder) and compile_module(
        "fedsim", headers, folder, f"-fmodule-file={folder}/outside.pcm",
        f"-fmodule-map-file={folder}/outside.modulemap", f"-I{folder}/include", f"-I{ROOT}",
        f"-I{build}", *(f'-D{macro}=""' for macro in MACROS))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not compile_alone(project_headers(), Path(sys.argv[1]), Path(scratch)))
