"""Namespaces for a test: its network reaches nothing else, and its processes end with it."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NoReturn

SKIPPED = 77
# Only a broken run takes this long, however busy the machine is.
PATIENCE_S = 180.0
INSIDE = "FEDSIM_TEST_SANDBOX"
UNSHARE = ["unshare", "--net", "--mount", "--uts", "--pid", "--kill-child", "--mount-proc"]


def skip(reason: str) -> NoReturn:
    print(f"skipped: {reason}")
    sys.exit(SKIPPED)


def missing(programs: Iterable[str]) -> str:
    """Says which of the programs are not installed; empty if all are."""
    absent = [program for program in programs if not shutil.which(program)]
    return f"not installed: {', '.join(absent)}" if absent else ""


def enter_sandbox() -> None:
    """Starts this script again in new namespaces, or exits with 77. Returns only inside them."""
    if os.environ.get(INSIDE):
        command("mount", "-t", "tmpfs", "tmpfs", "/run")
        command("ip", "link", "set", "lo", "up")
        return
    os.environ["PATH"] += ":/usr/sbin:/sbin"
    if os.geteuid() != 0:
        skip("only root can make the network namespaces")
    if reason := missing(["unshare", "nsenter", "ip", "mount"]):
        skip(reason)
    links = "ip link add hub type bridge && ip link add near type veth peer name far"
    trial = subprocess.run([*UNSHARE, "sh", "-c", links], capture_output=True, text=True)
    if trial.returncode != 0:
        skip(f"this system does not allow namespaces with a bridge: {trial.stderr.strip()}")
    # A real allocation or agent of the caller's must not be used.
    environment = {name: value for name, value in os.environ.items()
                   if not name.startswith(("SLURM_", "SRUN_", "SALLOC_", "SSH_"))}
    # The shell is the first process there, and reaps orphans.
    os.execvpe("unshare", [*UNSHARE, "sh", "-c", '"$@"; exit $?', "sh", sys.executable, "-B",
                           *sys.argv], {**environment, INSIDE: "1"})


def command(*words: str | Path, given: str = "") -> str:
    done = subprocess.run(words, input=given, capture_output=True, text=True, timeout=PATIENCE_S)
    if done.returncode != 0:
        raise RuntimeError(f"{words} failed: {done.stderr}")
    return done.stdout


def wait_for(condition: Callable[[], object], what: str, limit_s: float = PATIENCE_S) -> None:
    deadline = time.monotonic() + limit_s
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError(f"waited {limit_s} s for {what}")
        time.sleep(0.05)


class Daemons:
    """Programs that run until `stop`, with their output in one log."""

    def __init__(self, log: Path) -> None:
        self.log = log
        self.processes: list[subprocess.Popen[bytes]] = []

    def start(self, *words: str | Path) -> int:
        with self.log.open("ab") as log:
            self.processes.append(
                subprocess.Popen(words, stdin=subprocess.PIPE, stdout=log, stderr=log))
        return self.processes[-1].pid

    def stop(self) -> None:
        while self.processes:
            process = self.processes.pop()
            process.kill()
            process.communicate()


def living_processes() -> dict[int, list[str]]:
    """The command line of each process in the sandbox."""
    found = {}
    for entry in Path("/proc").glob("[0-9]*"):
        try:
            # That of a process that has ended is empty.
            if words := (entry / "cmdline").read_text(errors="replace").split("\0")[:-1]:
                found[int(entry.name)] = words
        except OSError:
            pass
    return found
