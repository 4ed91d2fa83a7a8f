"""Scenarios whose routers reach FRR by way of `fedsim export`."""

from collections.abc import Callable

from simulator import Fedsim

# Two providers that peer, their customers, and stubs with one or two providers.
RELATIONSHIPS = """
duration: 1s
bgp:
  relationships: [[1, 2, 0], [1, 10, -1], [1, 20, -1], [2, 20, -1], [2, 30, -1], [10, 20, 0],
                  [20, 30, 0], [10, 100, -1], [20, 100, -1], [30, 200000, -1], [1, 300, -1]]
  originate:
    - {as: 1, prefix: 20.0.1.0/24}
    - {as: 30, prefix: 20.0.2.0/24}
    - {as: 100, prefix: 20.0.3.0/24}
    - {as: 200000, prefix: 20.0.4.0/24}
    - {as: 300, prefix: 20.0.4.0/24}
"""
INTERNET = ("--ases", "6", "--core", "2", "--routers-per-stub", "2", "--hosts", "4", "--bgp")

SCENARIOS: dict[str, Callable[[Fedsim], str]] = {
    "exported_relationships": lambda _: RELATIONSHIPS,
    "exported_stub_defaults": lambda _: RELATIONSHIPS + "  stub_defaults: true\n",
    "exported_internet": lambda fedsim: fedsim.call("generate", "internet", *INTERNET),
}
