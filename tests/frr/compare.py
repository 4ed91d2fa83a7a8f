#!/usr/bin/env python3
"""Run networks both in fedsim and on real FRR daemons, and compare every router's best routes."""

import argparse
import dataclasses
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from daemons import FOLDERS, why_no_frr
from exported import SCENARIOS
from lab import Lab
from namespaces import Sandbox, SandboxError, why_no_sandbox
from random_policy import random_network
from routed_network import Network, Stage
from routes import Table, differences
from simulator import Fedsim, FedsimError
from sketch import Sketch

HERE = Path(__file__).resolve().parent
SKIPPED = 77
SHOWN_PROBLEMS = 20
# Before a difference counts, FRR must stay quiet for this many more rounds.
ROUNDS_TO_CONFIRM = 20


class Mismatch(Exception):
    def __init__(self, stage: str, problems: list[str]) -> None:
        super().__init__("\n    ".join([f"{len(problems)} wrong after {stage}",
                                        *problems[:SHOWN_PROBLEMS]]))
        self.problems = problems


def sketched_network(name: str) -> Network:
    return Sketch((HERE / "networks" / f"{name}.net").read_text()).network()


def unmet_expectations(network: Network, stage: Stage, frr: Table) -> Iterator[str]:
    if not any(route.neighbor for route in frr.values()):
        yield "no router has learnt a route in FRR"
    owners = network.owners()
    for expected in stage.expectations:
        route = frr.get((expected.router, expected.prefix))
        source = owners.get(route.neighbor, "self") if route else "none"
        if source != expected.source:
            yield (f"{expected.router} {expected.prefix}: FRR's route is from {source}, "
                   f"and the sketch expects {expected.source}")


def hold_against_frr(network: Network, simulated: list[Table]) -> str:
    """Raises Mismatch at the first stage whose routes differ."""
    with Sandbox(FOLDERS) as sandbox:
        lab = Lab(sandbox, network)
        for stage, table in zip(network.stages, simulated, strict=True):
            for event in stage.events:
                lab.apply(event)
            for rounds in (None, ROUNDS_TO_CONFIRM):
                lab.settle(rounds)
                frr = lab.table()
                problems = [*unmet_expectations(network, stage, frr), *differences(frr, table)]
                if not problems:
                    break
            else:
                raise Mismatch(", ".join(map(str, stage.events)) or "the start", problems)
    return f"{len(network.configs)} routers, {sum(map(len, simulated))} routes"


def check_agreement(network: Network, fedsim: Fedsim, folder: Path) -> str:
    return hold_against_frr(network, fedsim.tables(network, folder))


def check_export(name: str, fedsim: Fedsim, folder: Path) -> str:
    """FRR must agree with the scenario, and so must fedsim when it reads the export back."""
    network, original = fedsim.export(SCENARIOS[name](fedsim), folder)
    report = hold_against_frr(network, [original])
    if problems := differences(original, fedsim.tables(network, folder)[0]):
        raise Mismatch("reading the export back", problems)
    return report


def check_planted_difference(fedsim: Fedsim, folder: Path) -> str:
    """Gives fedsim alone three changed lines. Just the routes that they touch must be reported."""
    network = sketched_network("as_path_lists")
    configs = dict(network.configs)
    configs["a"] = configs["a"].replace("deny _100_", "deny _10_")
    configs["b"] = configs["b"].replace("local-preference 30", "local-preference 31")
    configs["c"] = configs["c"].replace("remote-as 5", "remote-as 6")
    planted = ["a 20.0.1.0/24: only in fedsim", "a 20.0.3.0/24: only in FRR",
               "a 20.0.4.0/24: only in FRR", "b 20.0.2.0/24: local_pref is '30' in FRR, '31' in",
               "c 20.0.2.0/24: only in FRR", "c 20.0.3.0/24: only in FRR",
               "c 20.0.5.0/24: only in FRR"]
    simulated = fedsim.tables(dataclasses.replace(network, configs=configs), folder)
    try:
        hold_against_frr(network, simulated)
    except Mismatch as mismatch:
        if len(mismatch.problems) != len(planted) or not all(
                map(str.startswith, mismatch.problems, planted)):
            raise
        return f"all {len(planted)} found"
    raise Mismatch("the start", [f"not found: {line}" for line in planted])


Check = Callable[[Fedsim, Path], str]


def all_checks(seeds: range) -> dict[str, Check]:
    networks = {f"random_{seed}": random_network(seed) for seed in seeds}
    networks |= {file.stem: sketched_network(file.stem)
                 for file in sorted(HERE.glob("networks/*.net"))}
    return {"planted_difference": check_planted_difference,
            **{name: partial(check_export, name) for name in SCENARIOS},
            **{name: partial(check_agreement, network) for name, network in networks.items()}}


def passes(name: str, check: Check, fedsim: Fedsim, folder: Path) -> bool:
    try:
        is_ok, report = True, check(fedsim, folder / name)
    except (Mismatch, FedsimError, SandboxError, OSError, subprocess.TimeoutExpired) as error:
        is_ok, report = False, str(error)
    print(f"{'ok  ' if is_ok else 'FAIL'} {name}: {report}\n", end="", flush=True)
    return is_ok


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help="run only the networks whose names start so")
    parser.add_argument("--fedsim", type=Path, default=HERE.parents[1] / "build" / "fedsim")
    parser.add_argument("--seeds", type=int, nargs=2, default=(1, 6), metavar=("FIRST", "LAST"),
                        help="of the random networks (default: 1 6)")
    parser.add_argument("--jobs", type=int, default=6, help="networks at a time (default: 6)")
    parser.add_argument("--keep", type=Path, metavar="DIR",
                        help="a new folder for the configurations and fedsim's results")
    options = parser.parse_args()
    if options.jobs < 1:
        parser.error("--jobs must be at least 1")
    if options.keep and options.keep.exists():
        parser.error(f"{options.keep} exists already")

    fedsim = Fedsim(options.fedsim.resolve())
    known = all_checks(range(options.seeds[0], options.seeds[1] + 1))
    for start in options.names:
        if not any(name.startswith(start) for name in known):
            parser.error(f"no network's name starts with '{start}'; there are {', '.join(known)}")
    checks = {name: check for name, check in known.items()
              if name.startswith(tuple(options.names) or "")}
    if reason := why_no_frr() or why_no_sandbox():
        print(f"Skipped: {reason}")
        return SKIPPED

    with tempfile.TemporaryDirectory() as temporary, ThreadPoolExecutor(options.jobs) as pool:
        run = partial(passes, fedsim=fedsim, folder=options.keep or Path(temporary))
        results = list(pool.map(run, checks, checks.values()))
    print(f"frr: {results.count(True)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
