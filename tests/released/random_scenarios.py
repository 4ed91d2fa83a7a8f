"""Small, busy scenarios that mix all wired features. Round numbers make many events coincide."""

import json
import random

Entry = dict[str, object]


def link(rng: random.Random, a: int, b: int) -> Entry:
    unit = rng.choice(["", "", "", "500B"])
    entry: Entry = {"between": [f"n{a}", f"n{b}"], "rate": rng.choice(["2Mbps", "8Mbps", "80Mbps"]),
                    "delay": rng.choice(["1ms", "2ms", "2ms", "30ms"]),
                    "queue": f"{rng.choice([2, 30, 400])}{unit}",
                    "discipline": rng.choice(["droptail"] * 5 + ["red", "codel"]),
                    "loss": rng.choice([0] * 7 + [0.01]), "netflow": rng.random() < 0.05}
    if rng.random() < 0.2:
        entry["mark_threshold"] = f"1{unit}"
    return entry


def flow(rng: random.Random, number: int, nodes: int) -> Entry:
    source, sink = rng.sample(range(nodes), 2)
    kind = rng.choice(["udp", "udp", "tcp", "transfers", "web"])
    entry: Entry = {"name": f"f{number}", "from": f"n{source}", "to": f"n{sink}", "type": kind,
                    "start": rng.choice(["0s", "2s", "5s"])}
    if kind == "udp":
        return entry | {"payload": 972, "interval": rng.choice(["1ms", "4ms", "50ms"]),
                        "arrivals": rng.choice(["cbr", "cbr", "poisson"])}
    pauses: dict[str, Entry] = {"transfers": {"interval": "80ms"}, "web": {"think": "30ms"}}
    return entry | pauses.get(kind, {}) | {
        "bytes": 5_000_000 if kind == "tcp" else 30_000, "min_timeout": "200ms",
        "congestion": rng.choice(["newreno", "cubic", "dctcp"])}


def scenario(seed: int) -> str:
    """A third have fixed routes, a third link-state routing, and a third BGP."""
    rng = random.Random(seed)
    count = rng.randint(5, 20)
    ends = [(node, rng.randrange(node)) for node in range(1, count)]
    numbers = [1]
    for node, parent in ends:
        numbers.append(node + 1 if node == 1 or rng.random() < 0.3 else numbers[parent])
    ends += [(a, b) for a, b in (rng.sample(range(count), 2) for _ in range(rng.randint(0, 6)))]
    whole: Entry = {
        "duration": "12s", "seed": seed, "series": rng.choice(["5s", "700ms"]),
        "nodes": [{"name": f"n{node}", "as": numbers[node]} for node in range(count)],
        "links": [link(rng, a, b) for a, b in ends],
        "flows": [flow(rng, number, count) for number in range(rng.randint(2, 12))]}
    if seed % 3 > 0:
        whole["events"] = [
            {"at": f"{at + later}ms", action: [f"n{a}", f"n{b}"]}
            for a, b in rng.sample(ends, 3) for at in [rng.randrange(3000, 9000)]
            for later, action in [(0, "link_down"), (rng.choice([5, 400, 2000]), "link_up")]]
    if seed % 3 == 2:
        whole["bgp"] = {"policy": "shortest_path", "mrai": rng.choice(["0s", "1s"]),
                        "hold": rng.choice(["3s", "9s"]), "connect_retry": "1s"}
    return json.dumps(whole, indent=1)
