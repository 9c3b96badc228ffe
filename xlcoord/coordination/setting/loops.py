"""The devices whose times chase each other round a loop and never settle."""

from collections.abc import Collection, Mapping, Sequence

from xlcoord.coordination.setting.board import reachable
from xlcoord.coordination.setting.choices import Listed
from xlcoord.coordination.sweep.guards import Guard

Primaries = Mapping[Guard, set[Guard]]  # those that each has been raised for


def ordered(guards: Collection[Guard]) -> list[Guard]:
    return sorted(guards, key=lambda each: (each.site, each.sense, each.name))


def under(guard: Guard, primaries: Primaries) -> set[Guard]:
    """Itself, and all that it waits for."""
    return reachable([guard], primaries.__getitem__)


def loops_of(exhausted: Collection[Guard], free: Sequence[Listed], primaries: Primaries) -> dict[Guard, list[Guard]]:
    """Of each device that never settles, and of each that must wait for one with no settings to fall back on."""
    loops: dict[Guard, list[Guard]] = {}
    for guard in ordered(exhausted):
        loop = _shortest(guard, primaries)
        loops = {each: loop[at:] + loop[:at] for at, each in enumerate(loop)} | loops
    unset = [guard for guard in free if guard in loops and not guard.existing]
    for guard in [each for each in free if each not in loops] if unset else ():
        below = under(guard, primaries)
        if nearest := next(
            (each for each in (*ordered(primaries[guard]), *unset) if each in unset and each in below), None
        ):
            loops[guard] = _shortest(guard, primaries) or loops[nearest]
    return loops if loops.keys() & set(free) else {}


def _shortest(start: Guard, primaries: Primaries) -> list[Guard]:
    """From neighbour to neighbour if there is such a loop, as it is the one that an engineer would trace."""
    for is_near in (True, False):
        ways, met = [[start]], set[Guard]()
        for way in ways:  # grows as it goes
            last = way[-1]
            onward = {each for each in primaries[last] if not is_near or each.bus in (last.bus, *last.terminals)}
            if start in onward:
                return way
            ways += [[*way, each] for each in sorted(ordered(onward - met), key=lambda each: each.bus != start.bus)]
            met |= onward
    return []
