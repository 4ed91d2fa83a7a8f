"""Best routes in the form that both sides are compared in."""

from dataclasses import asdict, dataclass


@dataclass(frozen=True)
class Route:
    as_path: str
    next_hop: str
    local_pref: str
    med: str
    origin: str
    communities: str
    large_communities: str
    weight: str
    neighbor: str  # The address that it was learnt from; empty for the router's own.

    def __str__(self) -> str:
        return ", ".join(f"{name} {value}" for name, value in asdict(self).items() if value)


# By router and prefix.
Table = dict[tuple[str, str], Route]


def differences(frr: Table, fedsim: Table) -> list[str]:
    """A line for each route on which the two disagree."""
    lines = []
    for key in sorted(frr.keys() | fedsim.keys()):
        place = " ".join(key)
        if key not in fedsim:
            lines.append(f"{place}: only in FRR ({frr[key]})")
        elif key not in frr:
            lines.append(f"{place}: only in fedsim ({fedsim[key]})")
        elif frr[key] != fedsim[key]:
            ours = asdict(fedsim[key])
            unequal = (f"{name} is {value!r} in FRR, {ours[name]!r} in fedsim"
                       for name, value in asdict(frr[key]).items() if value != ours[name])
            lines.append(f"{place}: {'; '.join(unequal)}")
    return lines
