"""Result folders to report on, made by the binary under test."""

import atexit
import csv
import functools
import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

ODD_NAMES = ["<script>", "=1+1", 'a,"b', "</script><img src=x onerror=alert(1)><!--"]


def small_scenario() -> dict[str, Any]:
    """Four oddly named nodes in two domains, with a full link between them."""
    a, b, c, d = ODD_NAMES
    places = [[0, 0], [10, 4], [20, 1], [30, 6]]
    return {
        "duration": "2s", "series": "250ms",
        "defaults": {"link": {"rate": "10Mbps", "delay": "2ms", "queue": 20}},
        "nodes": [{"name": name, "domain": domain, "position": place}
                  for name, domain, place in zip(ODD_NAMES, [a, a, c, c], places)],
        "links": [{"between": [a, b]}, {"between": [b, c], "rate": "2Mbps"}, {"between": [c, d]}],
        "flows": [
            {"name": a, "type": "udp", "from": a, "to": d, "payload": 1000, "interval": "6ms",
             "arrivals": "poisson"},
            {"name": b, "type": "udp", "from": b, "to": c, "payload": 500, "interval": "5ms",
             "arrivals": "poisson"},
            {"name": d, "type": "tcp", "from": a, "to": c, "bytes": "50MB"},
            *({"name": c if i == 0 else f"page{i}", "type": "tcp", "from": d, "to": a,
               "bytes": 4000 * (i + 1), "start": f"{100 * i}ms"} for i in range(10))]}


@functools.cache
def scratch() -> Path:
    folder = Path(tempfile.mkdtemp(prefix="fedsim-report-test-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def new_folder() -> Path:
    return Path(tempfile.mkdtemp(dir=scratch()))


def attempt(*words: object, **options: Any) -> "subprocess.CompletedProcess[str]":
    return subprocess.run([os.environ["FEDSIM"], *map(str, words)], capture_output=True,
                          encoding="utf-8", check=False, **options)


def fedsim(*words: object) -> str:
    outcome = attempt(*words)
    assert outcome.returncode == 0, outcome.stderr
    return outcome.stdout


def scenario_file(scenario: dict[str, Any] | str) -> Path:
    file = new_folder() / "scenario.yaml"
    file.write_text(scenario if isinstance(scenario, str) else json.dumps(scenario), "utf-8")
    return file


def simulate(command: str, scenario: dict[str, Any] | str, *options: str) -> Path:
    folder = new_folder()
    fedsim(command, scenario_file(scenario), "--out", folder, "--quiet", *options)
    return folder


@functools.cache
def _small_result(command: str, *options: str) -> Path:
    return simulate(command, small_scenario(), *options)


def small(command: str, *options: str) -> Path:
    """A result of the small scenario, which the caller may change."""
    return Path(shutil.copytree(_small_result(command, *options), new_folder() / "result"))


def rows(file: Path) -> list[dict[str, str]]:
    """A table, without the apostrophes that guard names from spreadsheets."""
    with file.open(encoding="utf-8", newline="") as text:
        return [{key: value.removeprefix("'") for key, value in row.items()}
                for row in csv.DictReader(text)]


def write_rows(file: Path, table: list[dict[str, Any]]) -> None:
    with file.open("w", encoding="utf-8", newline="") as text:
        writer = csv.DictWriter(text, list(table[0]))
        writer.writeheader()
        writer.writerows(table)


def read_json(file: Path) -> Any:
    return json.loads(file.read_text("utf-8"))


def change_json(file: Path, **changes: Any) -> None:
    file.write_text(json.dumps(read_json(file) | changes), "utf-8")
