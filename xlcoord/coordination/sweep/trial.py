"""The faults tried at one place, and which stages pick up for each in every state."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xlcoord.coordination.sweep.bank import Bank, operates
from xlcoord.coordination.sweep.feed import GROUND, NO_CURRENT_A, Faults, Readings
from xlcoord.coordination.sweep.guards import Stage
from xlcoord.coordination.sweep.watch import Watch, kinds_of
from xlcoord.network.model import Flags, Indices, Reals
from xlcoord.overcurrent.characteristic import NEVER_S

END = 1e-4  # of a line: just inside its breaker
LINE_SHARES = (END, 0.01, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99, 1 - END)
_CUTS, _ROUNDS = 4, 4  # a boundary is found to 1/256 of the step between two faults
_SOLE = 0.98  # of the fault's current
_AT_ONCE_S = 1e-9
_BLOCK, _LEAST_BLOCK = 200_000, 100  # shares, and faults


def first_faults(watch: Watch, bank: Bank, shares: Sequence[float]) -> tuple[Faults, tuple[Indices, Indices]]:
    """The regular faults, and the pairs of them that are neighbours along the line or in resistance."""
    kinds, shares = kinds_of(watch.feed, bank, watch.fault_ohm), shares if watch.place.is_line else (0.0,)
    faults = Faults.grid(len(watch.feed.variants), kinds, shares)
    index = np.arange(len(faults.share)).reshape(-1, len(kinds), len(shares))
    rungs = np.array([at for at in range(len(kinds) - 1) if kinds[at][0] == kinds[at + 1][0] == GROUND], np.intp)
    before = np.concatenate([index[..., :-1].ravel(), index[:, rungs].ravel()])
    return faults, (before, np.concatenate([index[..., 1:].ravel(), index[:, rungs + 1].ravel()]))


def in_every_state(watch: Watch, faults: Faults, states: Sequence[int]) -> Readings:
    """Row s·F + f is fault f in the state with index `states[s]`."""
    count = len(faults.share)
    return watch.feed.read(faults.take(np.tile(np.arange(count), len(states))), np.repeat(states, count))


def boundary_faults(
    watch: Watch, bank: Bank, faults: Faults, pairs: tuple[Indices, Indices], picked: Flags, is_sparing: bool
) -> Faults:
    """A fault on each side of every point where a stage starts or stops picking up. `picked` is [S, F, T].

    With definite times, the fault before such a point plays out like the one after the last. If sparing, it is left out
    where nothing else is read from it: for a backup's timed stage, in an outage.
    """
    state, pair, stage = np.nonzero(picked[:, pairs[0]] != picked[:, pairs[1]])
    low, high = faults.take(pairs[0][pair]), faults.take(pairs[1][pair])
    at_low = picked[state, pairs[0][pair], stage]
    found, both_sides = [low.take(slice(0))], np.ones(len(stage), bool)
    if is_sparing and not any(each.curve for each in bank.stages):
        is_read = (bank.owner < watch.primary_count) | [each.is_instantaneous for each in bank.stages]
        both_sides = is_read[stage] | np.array([not each.outage for each in watch.feed.variants])[low.variant]
    for group, shares_of in (
        (bank.number[stage] == 0, bank.current_shares),
        (bank.number[stage] > 0, bank.zone_shares),
    ):
        if not (count := int(group.sum())):
            continue
        ends, each = (low.take(group), high.take(group)), np.repeat(np.arange(count), _CUTS - 1)
        stages, states = stage[group][each], state[group][each]
        start, step = np.zeros(count), 1.0
        for _ in range(_ROUNDS):
            step /= _CUTS
            tried = between(*ends, (start[:, None] + step * np.arange(1, _CUTS)).ravel(), each)
            shares = shares_of(watch.feed.read(tried, states, bank.column[stages]), stages[:, None], slice(None))
            unchanged = operates(shares).reshape(count, -1) == at_low[group, None]
            start += step * np.logical_and.accumulate(unchanged, axis=1).sum(axis=1)
        before = np.flatnonzero(both_sides[group])
        found += [between(*ends, start[before], before), between(*ends, start + step, np.arange(count))]
    joined = Faults.joined(found)
    joined = joined.take(np.lexsort(joined[::-1]))
    return joined.take(np.diff(joined, prepend=-1).any(axis=0))  # the same boundary turns up in several states


def between(low: Faults, high: Faults, along: Reals, each: Indices) -> Faults:
    low, high = low.take(each), high.take(each)
    return low._replace(share=low.share + along * (high.share - low.share), ohm=low.ohm + along * (high.ohm - low.ohm))


class Measured(NamedTuple):
    """What timing needs to know of each fault in each state; all are [S, F, ...]."""

    picked: Flags  # by stage
    amperes: Reals  # by stage, but for none if all times are definite
    forward: Flags  # by guard
    fed: Flags  # by primary guard, like the rest
    sourced: Flags  # a source lies behind it
    strong: Flags  # it feeds more than its load
    sole: Flags  # it carries the whole fault

    @staticmethod
    def of(watch: Watch, bank: Bank, readings: Readings, shares: Reals, states: int) -> "Measured":
        timed = slice(None) if any(stage.curve for stage in bank.stages) else slice(0)
        columns, own = watch.columns, watch.columns[: watch.primary_count]
        is_ground = watch.is_ground_guard
        forward, fed_a = readings.forward[:, columns], readings.phase_a[:, own]
        if is_ground.any():
            forward = np.where(is_ground, readings.ground_forward[:, columns], forward)
            fed_a = np.where(is_ground[: len(own)], readings.ground_a[:, own], fed_a)
        parts: tuple[Any, ...] = (
            operates(shares),
            bank.amperes(readings, np.arange(len(bank.stages))[timed], bank.column[timed]),
            forward,
            fed_a > NO_CURRENT_A,
            readings.bolted_a[:, own] > NO_CURRENT_A,
            readings.bolted_a[:, own] > watch.load_a,
            readings.flow_share[:, own] * watch.kv_ratio > _SOLE,
        )
        return Measured(*(part.reshape(states, len(part) // states, part.shape[1]) for part in parts))

    @staticmethod
    def joined(blocks: Sequence["Measured"], axis: int) -> "Measured":
        return Measured._make(np.concatenate(parts, axis) for parts in zip(*blocks, strict=True))


def in_blocks(watch: Watch, bank: Bank, faults: Faults, states: Sequence[int]) -> Iterator[tuple[Readings, Reals]]:
    """So many faults at a time as take little memory, with the stages' shares, [S · F, T]."""
    step = max(_LEAST_BLOCK, _BLOCK // (len(states) * len(bank.stages)))
    for first in range(0, len(faults.share), step):
        readings = in_every_state(watch, faults.take(slice(first, first + step)), states)
        yield readings, bank.shares(readings)


def _measure(watch: Watch, bank: Bank, faults: Faults, states: Sequence[int]) -> Iterator[tuple[Measured, Reals]]:
    for readings, shares in in_blocks(watch, bank, faults, states):
        measured = Measured.of(watch, bank, readings, shares, len(states))
        yield measured, shares.reshape(measured.picked.shape)


@dataclass
class Trial:
    """It holds for any times, so long as the stages' pickups and zones stay as they are."""

    watch: Watch
    bank: Bank
    faults: Faults
    measured: Measured
    whole: tuple[Faults, Indices] | None = None  # where it is condensed: every fault, and which of its own is like it

    @staticmethod
    def of(watch: Watch, bank: Bank, faults: Faults | None = None, is_sparing: bool = False) -> tuple["Trial", Reals]:
        """Of the faults given, or else of all. Also gives the stages' shares, [S, F, T]."""
        states, pairs = range(watch.state_count), None
        if faults is None:
            faults, pairs = first_faults(watch, bank, LINE_SHARES)
        blocks = list(_measure(watch, bank, faults, states))
        if pairs and len(pairs[0]):
            picked = np.concatenate([each.picked for each, _ in blocks], axis=1)
            beside = boundary_faults(watch, bank, faults, pairs, picked, is_sparing)
            blocks += _measure(watch, bank, beside, states)
            faults = Faults.joined([faults, beside])
        shares = np.concatenate([each for _, each in blocks], axis=1)
        return Trial(watch, bank, faults, Measured.joined([each for each, _ in blocks], 1)), shares

    def take(self, kept: Indices) -> "Trial":
        measured = Measured._make(part[:, kept] for part in self.measured)
        return Trial(self.watch, self.bank, self.faults.take(kept), measured)

    def standing_for(self, faults: Indices) -> tuple[Indices, Faults]:
        """All the faults that these of its own stand for, and for each the position of its own among them."""
        if self.whole is None:
            return np.arange(len(faults)), self.faults.take(faults)
        whole, own = self.whole
        rows, found = np.nonzero(faults[:, None] == own)
        return rows, whole.take(found)

    def index_of(self, opened: Flags) -> Indices:
        """The state of each row of open primaries, measured now if it is new."""
        feed, count = self.watch.feed, opened.shape[1]
        bits = opened @ np.array([1 << bit for bit in range(count)], np.int64 if count < 63 else object)
        states, rows = np.unique(bits, return_inverse=True)
        feed.add(states.tolist())
        if new := range(len(self.measured.picked), len(feed.states)):
            more = Measured.joined([each for each, _ in _measure(self.watch, self.bank, self.faults, new)], 1)
            self.measured = Measured.joined([self.measured, more], 0)
        return np.array([feed.states[each] for each in states.tolist()], np.intp)[rows]

    def times_s(self, stages: Sequence[Stage], states: Indices, faults: Indices) -> Reals:
        """[R, T] How long each stage takes from rest; infinite where it does not pick up."""
        picked = self.measured.picked[states, faults]
        times_s = np.where(picked, np.array([max(stage.time_s, _AT_ONCE_S) for stage in stages]), np.inf)
        for index, stage in enumerate(stages):
            if stage.curve and len(rows := np.flatnonzero(picked[:, index])):
                times_s[rows, index] = stage.curve.times_s(self.measured.amperes[states[rows], faults[rows], index])
        times_s[times_s > NEVER_S] = np.inf
        return times_s
