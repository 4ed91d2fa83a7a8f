"""Network, mount and process namespaces that end with the program that made them."""

import os
import shutil
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path

TOOLS = ("unshare", "nsenter", "mount", "ip")
UNSHARE = ("unshare", "--net", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc")
ENVIRONMENT = {"PATH": "/usr/sbin:/usr/bin:/sbin:/bin", "LC_ALL": "C"}
COMMAND_TIMEOUT_S = 120

# The first process of the sandbox reads a pipe. However its maker ends, the pipe closes, the reader
# exits, and the kernel kills all else in the process namespace.
FIRST_PROCESS = """
for folder; do
  if [ -d "$folder" ]; then mount -t tmpfs tmpfs "$folder" || exit; fi
done
echo ready
exec cat
"""


class SandboxError(Exception):
    pass


class Sandbox:
    """A machine of its own, with no link to the real one. `/run` and the named folders are empty.

    It holds hosts, which are further network namespaces.
    """

    def __init__(self, private_folders: Sequence[str] = ()) -> None:
        self._first = subprocess.Popen(
            [*UNSHARE, "sh", "-c", FIRST_PROCESS, "sh", "/run", *private_folders],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
            text=True, env=ENVIRONMENT)
        assert self._first.stdout
        answer = self._first.stdout.readline().strip()
        if answer != "ready":
            self.close()
            raise SandboxError(answer or "unshare failed")

    def __enter__(self) -> "Sandbox":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._first.communicate()

    def path(self, inside: str) -> Path:
        """Where a file of the sandbox is to be found from outside."""
        return Path(f"/proc/{self._first.pid}/root{inside}")

    def run(self, *command: str, host: str | None = None, text: str = "") -> str:
        """Runs a command with `text` as its input, and returns all that it prints."""
        own = f"/proc/{self._first.pid}/ns"
        network = self.path(f"/run/netns/{host}") if host else f"{own}/net"
        done = subprocess.run(
            ["nsenter", f"--mount={own}/mnt", f"--pid={own}/pid_for_children", f"--net={network}",
             *command],
            input=text, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
            env=ENVIRONMENT, timeout=COMMAND_TIMEOUT_S, check=False)
        if done.returncode != 0:
            raise SandboxError(f"`{' '.join(command)}` failed: {done.stdout.strip()}")
        return done.stdout

    def ip(self, commands: Iterable[str], host: str | None = None) -> None:
        self.run("ip", "-batch", "-", host=host, text="".join(f"{line}\n" for line in commands))


def why_no_sandbox() -> str | None:
    """What keeps this machine from making sandboxes with veth links and bridges, if anything."""
    for tool in TOOLS:
        if not shutil.which(tool, path=ENVIRONMENT["PATH"]):
            return f"{tool} is not installed"
    if os.geteuid() != 0:
        return "making namespaces needs root"
    try:
        with Sandbox() as sandbox:
            sandbox.ip(["netns add host", "link add name segment type bridge",
                        "link add name port type veth peer name eth0 netns host"])
    except SandboxError as error:
        return f"namespaces are not allowed: {error}"
    return None
