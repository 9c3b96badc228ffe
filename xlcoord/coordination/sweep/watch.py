"""The devices that matter for faults at one place, and who backs up whom there."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlcoord.coordination.sweep.arrays import starts_of
from xlcoord.coordination.sweep.bank import Bank
from xlcoord.coordination.sweep.feed import DOUBLE_GROUND, GROUND, LINE_LINE, THREE_PHASE, Feed
from xlcoord.coordination.sweep.guards import Field, Guard
from xlcoord.coordination.sweep.layout import Layout, Place, Way
from xlcoord.core.text import name_key
from xlcoord.network.model import Flags, Indices, Reals

_EVERY_STATE_UP_TO = 3  # primaries; with more, a state is solved when a fault comes to it
_STUDY_RUNGS = (0, 1 / 16, 1 / 4, 1 / 2, 1)  # of the study's fault resistance
_ZONE_RUNGS = (1 / 27, 1 / 9, 1 / 3, 1, 3)  # of the widest zone's resistive reach
_ASTRAY = 10_000  # ends, added to a way that the current does not follow


def first_states(place: Place) -> list[int]:
    """All closed; each primary closed alone; then, for a few primaries, the rest."""
    count = len(place.primaries)
    everyone = (1 << count) - 1
    alone = [everyone ^ (1 << bit) for bit in range(count)]
    return list(dict.fromkeys([0, *alone, *range(everyone if count <= _EVERY_STATE_UP_TO else 0)]))


def kinds_of(feed: Feed, bank: Bank, fault_ohm: float) -> list[tuple[int, float]]:
    """Each kind of fault, with its resistance. A distance relay's phase loop sees a fault between two phases, earthed
    or not, just as it sees a three-phase one, so those are for current elements and for networks with converters."""
    pickups_a = bank.pickup_a[bank.currents]
    every_kind = bool(((pickups_a > 0) & np.isfinite(pickups_a)).any() or feed.has_converters)
    if not feed.place.is_ground:
        return [(THREE_PHASE, 0.0), *[(LINE_LINE, 0.0)] * every_kind]
    widths = np.where(bank.is_mho, np.abs(bank.reach) / 2, bank.resistive_ohm)[bank.zones]
    widest_ohm = float(widths[np.isfinite(widths)].max(initial=0.0))
    ohms = {rung * fault_ohm for rung in _STUDY_RUNGS} | {rung * widest_ohm for rung in _ZONE_RUNGS}
    double = {rung * fault_ohm for rung in _STUDY_RUNGS[::2]} if every_kind else set()
    return [(GROUND, ohm) for ohm in sorted(ohms)] + [(DOUBLE_GROUND, ohm) for ohm in sorted(double)]


class Chains(NamedTuple):
    """Pairs of backups on one way to a primary, at different substations."""

    primary: Indices
    far: Indices
    near: Indices
    far_forward: Flags  # the direction of each one's current as it heads for that primary
    near_forward: Flags
    margin_s: Reals
    factor: Reals


@dataclass(eq=False)
class Watch:
    """Its guards are the primaries', breaker by breaker, and then the others that may operate."""

    layout: Layout
    feed: Feed
    others: list[Guard]
    fault_ohm: float

    def __post_init__(self) -> None:
        self.place = place = self.feed.place
        primaries = [guard for breaker in place.primaries for guard in breaker.guards]
        self.guards, self.primary_count = [*primaries, *self.others], len(primaries)
        breakers = [index for index, breaker in enumerate(place.primaries) for _ in breaker.guards]
        self.breaker_of, self.breaker_starts = np.array(breakers, np.intp), starts_of(breakers)
        column = {site: index for index, site in enumerate(self.feed.ends)}
        self.columns = np.array([column[guard.site] for guard in self.guards], np.intp)
        self.is_ground_guard = np.array([guard.sense == "ground" for guard in self.guards])
        self.load_a = np.array([max(each.load_a for each in self.layout.at[guard.site]) for guard in primaries])
        nodes, count = place.scenario.network.nodes, len(place.primaries)
        self.kv_ratio = np.array([(nodes[guard.bus].kv or 1.0) / (nodes[place.bus].kv or 1.0) for guard in primaries])
        self.state_count = min(len(first_states(place)), len(self.feed.states))  # a single fault starts with one
        self.has_every_state = count <= _EVERY_STATE_UP_TO
        self.alone = np.arange(count) + (count > 1)  # the state in which only each primary is closed
        self.starts = np.vstack([np.zeros(count, bool), *(~np.eye(count, dtype=bool) if count > 1 else ())])

    def field_here(self, field: Field) -> Field:
        """A device tied to another scenario has no say in this one."""
        return {guard: field[guard] if guard.only in (None, self.place.scenario) else () for guard in self.guards}

    @cached_property
    def intervals(self) -> tuple[Reals, Reals]:
        """[other, primary guard] The margin, and the factor on the primary's time."""
        pairs = [[other.interval(each) for each in self.guards[: self.primary_count]] for other in self.others]
        found = np.array(pairs, float).reshape(len(self.others), self.primary_count, 2)
        return found[..., 0], 1 + found[..., 1]

    @cached_property
    def _ways(self) -> list[list[tuple[Way, Way]]]:
        """By primary and other guard, the way from its bus and the way from its branch."""
        wanted = {part for guard in self.others for part in (guard.bus, guard.branch)}
        nowhere: Way = (_ASTRAY, frozenset())
        ways = (self.layout.ways(self.place, breaker, wanted) for breaker in self.place.primaries)
        return [[(way.get(each.bus, nowhere), way.get(each.branch, nowhere)) for each in self.others] for way in ways]

    @cached_property
    def hops(self) -> Indices:
        """[reverse or forward, other, P] How far its current has to go to each primary."""
        counts = np.array([[(bus[0], branch[0]) for bus, branch in ways] for ways in self._ways], np.intp).T
        return np.asarray(counts + _ASTRAY * (counts >= counts[::-1]))

    @cached_property
    def chains(self) -> Chains:
        found = []
        for primary, ways in enumerate(self._ways):
            forward = [branch[0] < bus[0] for bus, branch in ways]
            able = [(at, each) for at, each in enumerate(self.others) if each.looks(forward[at])]
            for far, guard in able:
                passed = min(ways[far], key=lambda way: way[0])[1]
                for near, other in able if passed else ():
                    # A reverse zone at the other end of its own line takes out no more than it would.
                    is_harmless = other.sense == "distance" and other.site in guard.own_line
                    if other.site in passed and not (is_harmless or _share_substation(guard, other)):
                        found.append((primary, far, near, forward[far], forward[near], *guard.interval(other)))
        columns = np.array(found, float).reshape(-1, 7).T
        primary_of, far_of, near_of = columns[:3].astype(np.intp)
        return Chains(primary_of, far_of, near_of, columns[3] > 0, columns[4] > 0, columns[5], 1 + columns[6])


def _share_substation(first: Guard, second: Guard) -> bool:
    if first.bus == second.bus or (first.branch is second.branch and first.branch.table != "Lines"):
        return True
    on_line_between = any(
        each.branch.table == "Lines" and other.bus in each.terminals
        for each, other in ((first, second), (second, first))
    )
    return bool(first.substation) and name_key(first.substation) == name_key(second.substation) and not on_line_between
