"""Types into an interactive shell, to see what its completion does."""

import os
import pty
import select
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PROMPT = "ready> "
PATIENCE_S = 60
# It takes the place of the program, and shows the words that it is given.
ECHO = """fedsim() { printf '<<'; printf '%s|' "$@"; printf '>>\\n'; }"""


class Terminal:
    def __init__(self, descriptor: int) -> None:
        self.descriptor = descriptor

    def enter(self, line: str) -> str:
        """Returns all that appears until the next prompt after the line's own output."""
        os.write(self.descriptor, f"{line}; echo finished$((1 + 1))\n".encode())
        seen = ""
        while PROMPT not in seen.partition("finished2")[2]:
            if not select.select([self.descriptor], [], [], PATIENCE_S)[0]:
                raise TimeoutError(f"the shell is silent after: {seen}")
            seen += os.read(self.descriptor, 65536).decode(errors="replace")
        return seen

    def completed(self, words: str) -> list[str]:
        """The words that fedsim gets if a tab is typed after these."""
        return self.enter(f"fedsim {words}\t").partition("<<")[2].partition("|>>")[0].split("|")


@contextmanager
def open_terminal(shell: list[str], folder: Path, set_up: str) -> Iterator[Terminal]:
    ours, theirs = pty.openpty()
    settings = {"PATH": os.defpath, "HOME": str(folder), "TERM": "dumb", "PS1": PROMPT}
    with subprocess.Popen(shell, stdin=theirs, stdout=theirs, stderr=theirs, cwd=folder,
                          env=settings, start_new_session=True) as process:
        try:
            terminal = Terminal(ours)
            terminal.enter(f"{ECHO}; {set_up}")
            yield terminal
        finally:
            process.kill()
            os.close(ours)
            os.close(theirs)
