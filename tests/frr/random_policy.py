"""Seeded networks with random policies and a single stable outcome.

Providers form a hierarchy, customers' routes are preferred to all others, and only those are passed
to peers and providers. That rules out a dispute, whatever else the policies do. Inside an AS the
routers are fully meshed and compare all MEDs, so that they rank external routes alike.
"""

import itertools
import random
from dataclasses import dataclass, field

from routed_network import Network
from sketch import Sketch

CUSTOMER, PEER, PROVIDER = "customer", "peer", "provider"
PREFERENCES = {CUSTOMER: (200, 200, 200, 210), PEER: (100, 100, 150), PROVIDER: (100, 100, 90)}
COMMUNITIES = ("7:1", "7:2", "7:3", "8:10")


@dataclass
class System:
    number: int
    routers: list[str]


@dataclass
class Draft:
    system: System
    bgp: list[str] = field(default_factory=list)
    policy: list[str] = field(default_factory=list)


class RandomNetwork:
    def __init__(self, seed: int) -> None:
        self._random = random.Random(seed)
        self._systems = [
            System(self._random.choice((10, 64600, 200000)) + place,
                   [f"as{place}{letter}" for letter in "abc"[:self._random.choice((1, 1, 2, 3))]])
            for place in range(self._random.randint(5, 7))]
        self._drafts = {name: Draft(system) for system in self._systems for name in system.routers}
        self._head: list[str] = []
        self._external_links: list[tuple[str, str]] = []
        self._list_numbers = itertools.count(1)
        for place, system in enumerate(self._systems):
            self._build_inside(place, system)
            self._attach(system, self._systems[:place])

    def sketch(self) -> str:
        lines = list(self._head)
        for name, draft in self._drafts.items():
            lines += [f"[{name} {draft.system.number}]", *draft.bgp, *draft.policy]
        first, second = (" ".join(ends) for ends in self._random.sample(self._external_links, 2))
        lines += [f"then link_down {first}", f"then link_up {first}", f"and link_down {second}"]
        return "\n".join(lines)

    def _build_inside(self, place: int, system: System) -> None:
        for one, other in itertools.combinations(system.routers, 2):
            self._head += [f"links {one}-{other}:{self._random.choice((5, 10, 10, 30))}",
                           f"sessions {one}-{other}"]
            self._drafts[one].bgp.append(f" neighbor {{{other}}} next-hop-self")
            self._drafts[other].bgp.append(f" neighbor {{{one}}} next-hop-self")
        options = self._random.sample(
            ("bestpath med missing-as-worst", "bestpath as-path ignore", "always-compare-med"),
            self._random.choice((0, 0, 1, 2)))
        options.append("always-compare-med" if len(system.routers) > 1 else "deterministic-med")
        for name in system.routers:
            self._drafts[name].bgp += [f" bgp {option}" for option in options]
            self._drafts[name].bgp.append(
                f" bgp router-id {self._random.randint(1, 200)}.0.{place}.{ord(name[-1])}")
            self._drafts[name].policy.append(
                f"bgp large-community-list standard NOT-CUSTOMER permit {system.number}:0:0")
        for prefix in (f"20.{place}.0.0/16", f"20.{place}.1.0/24", f"20.{place}.2.0/25"):
            self._drafts[self._random.choice(system.routers)].bgp.append(f" network {prefix}")

    def _attach(self, system: System, above: list[System]) -> None:
        """Gives an AS a provider among the earlier ones, and up to two more providers or peers."""
        count = min(len(above), self._random.randint(2, 3))
        for place, other in enumerate(self._random.sample(above, count)):
            theirs, ours = ((PEER, PEER) if place > 0 and self._random.random() < 0.4
                            else (PROVIDER, CUSTOMER))
            pairs = list(itertools.product(system.routers, other.routers))
            for near, far in self._random.sample(pairs, min(len(pairs), 2)):
                self._head.append(f"links {near}-{far}")
                self._external_links.append((near, far))
                self._add_policy(near, far, theirs)
                self._add_policy(far, near, ours)

    def _add_policy(self, router: str, neighbor: str, role: str) -> None:
        draft = self._drafts[router]
        draft.bgp += [f" neighbor {{{neighbor}}} route-map {way}-{neighbor} {way}"
                      for way in ("in", "out")]
        if role == CUSTOMER and self._random.random() < 0.15:
            draft.bgp.append(f" neighbor {{{neighbor}}} weight {self._random.randint(1, 3)}")
        self._add_map(draft, f"in-{neighbor}", role)
        if role != CUSTOMER:
            draft.policy += [f"route-map out-{neighbor} deny 1",
                             " match large-community NOT-CUSTOMER"]
        self._add_map(draft, f"out-{neighbor}", None)

    def _add_map(self, draft: Draft, name: str, from_role: str | None) -> None:
        """Some clauses with a condition, and then one that permits the rest."""
        last = self._random.randint(1, 4)
        for place in range(1, last + 1):
            clause = [self._condition(draft)] if place < last else []
            denies = place < last and self._random.random() < 0.15
            if not denies:
                clause += self._changes(draft.system, from_role)
                if place < last and self._random.random() < 0.3:
                    clause.append(" on-match next")
            draft.policy += [f"route-map {name} {'deny' if denies else 'permit'} {10 * place}",
                             *clause]

    def _condition(self, draft: Draft) -> str:
        """Defines a list, and returns the line that matches it."""
        choice = self._random.choice
        name = f"L{next(self._list_numbers)}"
        number = choice(self._systems).number
        block = f"20.{self._random.randrange(len(self._systems))}.0.0/16"
        definition, match = choice((
            (f"ip prefix-list {name} permit " + choice((
                f"{block} le 24", f"{block} ge 24", "20.0.0.0/14 ge 17 le 24", "20.0.0.0/8 ge 25")),
             "ip address prefix-list"),
            (f"access-list {name} permit {block}", "ip address"),
            (f"bgp as-path access-list {name} permit " + choice((
                f"_{number}_", f"_{number}$", f"^{number}_", "^[0-9]+_[0-9]+$")), "as-path"),
            (f"bgp community-list standard {name} permit {choice(COMMUNITIES)}", "community"),
            (f"bgp community-list expanded {name} permit 7:[23]", "community")))
        draft.policy.append(definition)
        return f" match {match} {name}"

    def _changes(self, system: System, from_role: str | None) -> list[str]:
        choice = self._random.choice
        changes = self._random.sample((
            f"metric {choice((0, 10, 20, 30))}",
            f"origin {choice(('igp', 'egp', 'incomplete'))}",
            f"community {choice((*COMMUNITIES * 4, 'no-export'))}{choice(('', ' additive'))}",
            "as-path prepend " + (choice(("last-as 1", "last-as 2", "999")) if from_role
                                  else f"{system.number} " * self._random.randint(1, 2)).strip()),
            choice((0, 1, 1, 2)))
        if from_role:
            changes.append(f"local-preference {choice(PREFERENCES[from_role])}")
        if from_role in (PEER, PROVIDER):
            changes.append(f"large-community {system.number}:0:0 additive")
        return [f" set {change}" for change in changes]


def random_network(seed: int) -> Network:
    return Sketch(RandomNetwork(seed).sketch()).network()
