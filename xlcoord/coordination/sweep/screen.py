"""Which devices and outages bear on the faults at one place. In a large network most do not."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from xlcoord.coordination.sweep.bank import Bank
from xlcoord.coordination.sweep.feed import Faults, Feed, Variant
from xlcoord.coordination.sweep.guards import Field, Guard
from xlcoord.coordination.sweep.layout import Layout, Part, Place
from xlcoord.coordination.sweep.trial import END, in_blocks
from xlcoord.coordination.sweep.watch import Watch, first_states, kinds_of
from xlcoord.distance.zones import Zone
from xlcoord.network.elements.paths import CASES
from xlcoord.network.model import Element, Flags, Indices, Reals

SMALL = 60  # elements: in such a network nothing is left out
_ALWAYS_BRANCHES = 2  # from the fault, within which all is tried whatever it carries
_NEARLY = 1.5  # of a stage's pickup or zone: it is watched, since it is asked here at only three points of a line
_NEARLY_IN_ZONE = 1.2  # since along a line a zone comes nearest to seeing a fault at one of the ends
_SEVERAL = 8
_FAR = 3.0  # times a zone: a fault seen further with nothing out is left to `_reaching`
_SHARES = (END, 0.5, 1 - END)


class Screen:
    def __init__(self, layout: Layout, outages: Sequence[Element], fault_ohm: float, cutoff: float) -> None:
        network = layout.scenario.network
        self.layout, self.outages, self.fault_ohm = layout, outages, fault_ohm
        self.cutoff = cutoff if len(network.elements) > SMALL else 0.0
        self.beyond_a: dict[Guard, float] = {}  # the most that each carries for faults where it may not trip at once
        self._ends, self._kv = network.all_ends, network.kv_of[network.all_ends]
        by_current = {
            site: [each for each in guards if each.sense in ("phase", "ground")] for site, guards in layout.at.items()
        }
        pickups_a = {
            site: min((stage.sight.pickup_a for each in guards for stage in each.outermost()), default=np.inf)
            for site, guards in by_current.items()
        }
        self._pickup_a = np.array([pickups_a.get(site, np.inf) for site in self._ends.tolist()])
        self._outage_at = {site: index for index, each in enumerate(outages) for site in each.sites}

    @cached_property
    def outermost(self) -> Field:
        return {guard: guard.outermost() for guards in self.layout.at.values() for guard in guards}

    @cached_property
    def _zones(self) -> dict[Guard, list[Zone]]:
        found = {
            guard: [each.sight.zone for each in stages if each.sight.zone] for guard, stages in self.outermost.items()
        }
        return {guard: zones for guard, zones in found.items() if zones}

    @cached_property
    def _extent_ohm(self) -> Reals:
        """[forward or reverse, end] No zone of a relay there reaches further."""
        found, column = np.zeros((2, len(self._ends))), {site: at for at, site in enumerate(self._ends.tolist())}
        for guard, zones in self._zones.items():
            for zone in zones:
                at = int(zone.is_reverse), column[guard.site]
                found[at] = max(found[at], abs(zone.reach) + (zone.resistive_ohm or 0.0))
        return found

    @cached_property
    def _reaching(self) -> dict[Part, set[int]]:
        """The ends whose zones would come near each part with no infeed, since one outage may take it all away."""
        found = defaultdict(set)
        for guard, zones in self._zones.items():
            for is_reverse in {each.is_reverse for each in zones}:
                ohm = _NEARLY_IN_ZONE * max(abs(each.reach) for each in zones if each.is_reverse == is_reverse)
                for part in self.layout.within(guard.bus if is_reverse else guard.branch, guard.site, ohm):
                    found[part].add(guard.site)
        return found

    def candidates(self, place: Place) -> tuple[list[Variant], list[Guard]]:
        """The variants of the scenario, and the devices beside the primaries, that may matter."""
        outages, at = self.outages, self.layout.at
        carrying = seeing = set(at)
        if self.cutoff:
            always = self.layout.around(place, _ALWAYS_BRANCHES) | self._reaching.get(place.branch or place.bus, set())
            carrying, seeing = (each | always for each in self._feeding(place))
            indices = {self._outage_at[site] for site in carrying if site in self._outage_at}
            outages = [outages[index] for index in sorted(indices)]
        cases = CASES[:1] if place.scenario.min_is_max else CASES
        variants = [
            Variant(case, each) for case in cases for each in (None, *outages) if not each or each is not place.branch
        ]
        return variants, [
            guard
            for site in sorted((carrying | seeing).intersection(at) - {each.site for each in place.primaries})
            for guard in at[site]
            if guard.sense != "differential"
            and (place.is_ground or guard.sense != "ground")
            and (site in seeing or guard not in self._zones)
        ]

    def _feeding(self, place: Place) -> tuple[set[int], set[int]]:
        """With nothing out: the ends that carry the cutoff's share of a fault here, or half of what picks up a relay
        of theirs; and those of them that see it within a few times their zones."""
        sites = [each.site for each in place.primaries]
        opened = np.where(
            np.eye(len(sites) + 1, len(sites), dtype=bool) | (np.arange(len(sites) + 1) == len(sites))[:, None],
            -1,
            sites,
        )
        response = place.scenario.solver("max").respond(place.site, opened, self._ends, place.is_ground)
        found = response.transfers((0.0, 1.0) if place.is_line else (0.0,))
        flows = np.abs(found.flow[0 if place.is_ground else 1 :]).max(axis=0)
        drawn_a = found.source_v / found.thevenin_ohm[1]
        kv = place.scenario.network.nodes[place.bus].kv or 1.0
        carries = flows.max(axis=(0, 1)) * self._kv >= self.cutoff * kv
        carries |= 2 * (flows * np.abs(drawn_a)[..., None]).max(axis=(0, 1)) >= self._pickup_a
        at, drawn_a = np.flatnonzero(carries), drawn_a[..., None]
        volts = found.steady_v[..., at] - found.drop_ohm[1][..., at] * drawn_a
        ohm = volts / (found.flow[1][..., at] * drawn_a + 1e-9)
        extent_ohm = np.where(ohm.real + ohm.imag >= 0, self._extent_ohm[0, at], self._extent_ohm[1, at])
        sees = (np.abs(ohm) < _FAR * extent_ohm).any(axis=(0, 1))
        return set(self._ends[at].tolist()), set(self._ends[at[sees]].tolist())

    def watch(self, place: Place) -> Watch | None:
        """None where no device can operate, and none has to."""
        variants, others = self.candidates(place)
        guards = [guard for breaker in place.primaries for guard in breaker.guards] + others
        feed = Feed(place, variants, list(dict.fromkeys(guard.site for guard in guards)), first_states(place))
        wide = Watch(self.layout, feed, others, self.fault_ohm)
        bank = Bank(guards, self.outermost, feed.ends)
        faults = Faults.grid(len(variants), kinds_of(feed, bank, self.fault_ohm), _SHARES if place.is_line else (0.0,))
        states, own = range(wide.state_count), wide.columns[: wide.primary_count]
        blocks = [
            (
                shares.reshape(len(states), -1, len(bank.stages)),
                readings.bolted_a[:, own].reshape(len(states), -1, len(own)),
            )
            for readings, shares in in_blocks(wide, bank, faults, states)
        ]
        shares, bolted_a = (
            np.concatenate(each, axis=1).reshape(len(states), len(variants), -1, each[0].shape[2])
            for each in zip(*blocks, strict=True)
        )
        least = np.minimum.reduceat(shares.min(axis=(0, 1, 2)), bank.starts)
        ends = place.branch.ends if place.branch and place.is_line else ()
        nearly = np.where(bank.number > 0, _NEARLY_IN_ZONE, _NEARLY)
        is_near = (least <= nearly[bank.starts]) | [not guard.ahead.isdisjoint(ends) for guard in guards]
        for guard, start, share in zip(guards, bank.starts.tolist(), least.tolist(), strict=True):
            if bank.stages[start].curve and share <= _NEARLY and place.site not in guard.instant_reach:
                self.beyond_a[guard] = max(self.beyond_a.get(guard, 0.0), bank.stages[start].sight.pickup_a / share)
        if not feed.parts["e"].any() and feed.parts["known"].all():
            return None
        is_near[: wide.primary_count] = True
        others = [guard for guard, near in zip(others, is_near[wide.primary_count :], strict=True) if near]
        stages, whole = np.flatnonzero(is_near[bank.owner]), _without_outage(variants)
        is_primary = bank.owner[stages] < wide.primary_count
        is_strong = bolted_a > wide.load_a
        shares = np.clip(shares[..., stages], 1e-3, np.where(is_primary, 1e3, nearly[stages]))
        kept = self._telling(shares, whole, (bank.number[stages] > 0) & ~is_primary)
        kept |= (is_strong != is_strong[:, whole]).any(axis=(0, 2, 3)) | (whole == np.arange(len(variants)))
        return Watch(
            self.layout, feed.narrowed(np.flatnonzero(kept), np.unique(wide.columns[is_near])), others, self.fault_ohm
        )

    def _telling(self, shares: Reals, whole: Indices, is_backup_zone: Flags) -> Flags:
        """The variants that move what some device measures by the cutoff. `shares` are [S, variant, F, T].

        A backup's zone takes the same time wherever it sees the fault, so what counts is how far it can reach. Its
        outages are those in which it reaches furthest and least, and those that move it by several times the cutoff.
        """
        moved = np.abs(shares / shares[:, whole] - 1)
        kept = (moved.max(axis=(0, 2)) >= self.cutoff * np.where(is_backup_zone, _SEVERAL, 1)).any(axis=1)
        zones, moved = shares[..., is_backup_zone], moved[..., is_backup_zone]
        for extreme in (zones.argmin(axis=1, keepdims=True), zones.argmax(axis=1, keepdims=True)):
            kept[extreme[np.take_along_axis(moved, extreme, 1) >= self.cutoff / _SEVERAL]] = True
        return np.asarray(kept)


def _without_outage(variants: list[Variant]) -> Indices:
    """For each, the one of its case with nothing out."""
    whole = {each.case: index for index, each in enumerate(variants) if not each.outage}
    return np.array([whole[each.case] for each in variants])
