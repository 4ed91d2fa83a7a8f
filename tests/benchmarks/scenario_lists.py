"""Reads and writes scenarios with a line for each node, link and flow, as fedsim prints them."""

import re
from dataclasses import dataclass, field

SCALES = {"": 1, "k": 1e3, "M": 1e6, "G": 1e9, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12}
Entry = dict[str, str]


def number_of(quantity: str) -> float:
    """A time in seconds, or a rate in bit/s."""
    parts = re.fullmatch(r"([\d.]+)([kMGmunp]?)(?:s|bps)", quantity)
    assert parts is not None, quantity
    return float(parts[1]) * SCALES[parts[2]]


def ends_of(link: Entry) -> list[str]:
    return link["between"][1:-1].split(", ")


def one_line(entry: Entry) -> str:
    return "{" + ", ".join(f"{key}: {value}" for key, value in entry.items()) + "}"


@dataclass
class Scenario:
    other_lines: list[str] = field(default_factory=list)
    nodes: list[Entry] = field(default_factory=list)
    links: list[Entry] = field(default_factory=list)
    flows: list[Entry] = field(default_factory=list)

    @staticmethod
    def parse(text: str) -> "Scenario":
        scenario = Scenario()
        entries = None
        for line in text.splitlines():
            if not line.startswith(" "):
                entries = scenario.lists().get(line.removesuffix(":"))
            if entries is None:
                scenario.other_lines.append(line)
            elif line.startswith(" "):
                entries.append(dict(re.findall(r"(\w+): (\[.*?\]|[^,}]+)", line)))
        return scenario

    def lists(self) -> dict[str, list[Entry]]:
        return {"nodes": self.nodes, "links": self.links, "flows": self.flows}

    def add_link(self, a: str, b: str, **keys: str) -> None:
        self.links.append({"between": f"[{a}, {b}]", **keys})

    def add_flow(self, source: str, target: str, **keys: str) -> None:
        self.flows.append({"from": source, "to": target, **keys})

    def text(self) -> str:
        lines = list(self.other_lines)
        for key, entries in self.lists().items():
            if entries:
                lines += [f"{key}:", *(f"  - {one_line(entry)}" for entry in entries)]
        return "\n".join(lines) + "\n"
