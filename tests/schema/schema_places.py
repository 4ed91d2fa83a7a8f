"""Pairs each value of a scenario with the parts of the JSON Schema that describe it."""

import copy
import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jsonschema  # type: ignore[import]

Part = dict[str, Any]
Steps = tuple[str | int, ...]


@dataclass
class Place:
    scenario: Any
    steps: Steps
    value: Any
    parts: list[Part]

    def __str__(self) -> str:
        return ".".join(map(str, self.steps)) or "the top level"

    def keys(self) -> set[str]:
        return {key for part in self.parts for key in part.get("properties", ())}

    def stated(self, keyword: str) -> list[Any]:
        return [part[keyword] for part in self.parts if keyword in part]

    def replaced_by(self, value: Any) -> Any:
        """Returns a copy of the whole scenario."""
        holder = {"": copy.deepcopy(self.scenario)}
        parent: Any = holder
        steps: Steps = ("", *self.steps)
        for step in steps[:-1]:
            parent = parent[step]
        parent[steps[-1]] = value
        return holder[""]


class Schema:
    def __init__(self, file: Path) -> None:
        self.root: Part = json.loads(file.read_text("utf-8"))
        jsonschema.Draft7Validator.check_schema(self.root)
        self.validator = jsonschema.Draft7Validator(self.root)

    def complaint(self, scenario: Any) -> str:
        """Is empty for a valid scenario."""
        error = next(self.validator.iter_errors(scenario), None)
        return "" if error is None else f"{error.json_path}: {error.message}"

    def described_keys(self, part: Any = None) -> Iterator[tuple[str, Part]]:
        """Yields every key that the schema declares, with its own part."""
        part = self.root if part is None else part
        if isinstance(part, dict):
            yield from part.get("properties", {}).items()
            part = [inner for keyword, inner in part.items() if keyword != "if"]
        for inner in part if isinstance(part, list) else ():
            if inner is not None:
                yield from self.described_keys(inner)

    def places(self, scenario: Any) -> Iterator[Place]:
        return self._places_below(scenario, (), scenario, [self.root])

    def _places_below(self, scenario: Any, steps: Steps, value: Any,
                      parts: list[Part]) -> Iterator[Place]:
        place = Place(scenario, steps, value,
                      [inner for part in parts for inner in self._applying(part, value)])
        yield place
        if isinstance(value, dict):
            for key, member in value.items():
                own = [keys[key] for keys in place.stated("properties") if key in keys]
                other = [part for part in place.stated("additionalProperties") if part]
                yield from self._places_below(scenario, (*steps, key), member, own or other)
        elif isinstance(value, list):
            for at, entry in enumerate(value):
                own = [part[at] if isinstance(part, list) else part
                       for part in place.stated("items")]
                yield from self._places_below(scenario, (*steps, at), entry, own)

    def _applying(self, part: Part, value: Any) -> Iterator[Part]:
        if "$ref" in part:
            steps, part = part["$ref"].split("/")[1:], self.root
            for step in steps:
                part = part[step]
        yield part
        inner = list(part.get("allOf", ()))
        if "if" in part:
            holds = self.validator.evolve(schema=part["if"]).is_valid(value)
            inner.append(part.get("then" if holds else "else", {}))
        for each in inner:
            yield from self._applying(each, value)
