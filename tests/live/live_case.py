"""What the tests of live programs share: two hosts, and a router between them."""

import csv
import json
import shutil
import sys
from pathlib import Path
from typing import Any

from user_case import UserCase

PROGRAMS = Path(__file__).resolve().parent / "programs"
Program = dict[str, Any]


def python(host: str, script: str, *arguments: str, **keys: Any) -> Program:
    return {"host": host, "command": [sys.executable, "-B", str(PROGRAMS / script), *arguments],
            **keys}


def shell(host: str, line: str, **keys: Any) -> Program:
    return {"host": host, "command": ["sh", "-c", line], **keys}


def once_served(line: str) -> str:
    """Repeats a command while its server is starting, which takes long on a busy machine."""
    return f"until {line}; do sleep 0.1; done"


def two_hosts(*programs: Program, duration: str = "60s", **slow_link: Any) -> dict[str, Any]:
    return {
        "duration": duration,
        "defaults": {"link": {"rate": "100Mbps", "delay": "5ms"}},
        "nodes": [{"name": "a", "domain": "east"}, {"name": "r", "domain": "middle"},
                  {"name": "b", "domain": "west", "speed": 2}],
        "links": [{"between": ["a", "r"]}, {"between": ["r", "b"], **slow_link}],
        "programs": list(programs),
    }


def until_done(server: str) -> str:
    """Runs a server until a client makes the file 'done', so that the run ends early."""
    return f"{server} & until [ -e done ]; do sleep 0.1; done; kill $!"


class LiveCase(UserCase):
    def write(self, scenario: dict[str, Any]) -> None:
        (self.folder / "done").unlink(missing_ok=True)
        (self.folder / "s.yaml").write_text(json.dumps(scenario, indent=1))

    def require(self, *names: str) -> None:
        for name in names:
            if shutil.which(name) is None:
                self.skipTest(f"{name} is not installed")

    def run_live(self, scenario: dict[str, Any], mode: str = "sequential", *options: str) -> str:
        self.write(scenario)
        try:
            return self.run_scenario("--mode", mode, *options)
        except AssertionError as failure:
            for errors in sorted(self.folder.glob("out/programs/*.stderr"))[:4]:
                failure.add_note(f"{errors.name}: {errors.read_text()[-4000:]}")
            raise

    def output(self, program: int, stream: str = "stdout") -> str:
        return (self.folder / f"out/programs/{program}.{stream}").read_text()

    def rows(self, name: str, out: str = "out") -> list[dict[str, str]]:
        with (self.folder / out / name).open() as file:
            return list(csv.DictReader(file))

    def report(self) -> dict[str, Any]:
        return dict(json.loads((self.folder / "out/run.json").read_text())["programs"])
