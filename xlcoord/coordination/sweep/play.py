"""Play faults out in time: the primaries open in the order they operate, and timers and discs carry on."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlcoord.coordination.sweep.arrays import by_run, starts_of
from xlcoord.coordination.sweep.guards import Stage
from xlcoord.coordination.sweep.trial import Trial
from xlcoord.network.model import Flags, Indices, Reals

_SAME_S = 1e-6


class Moments(NamedTuple):
    """A row for each fault at the start of each state it passes through."""

    fault: Indices
    state: Indices
    start_s: Reals
    opened: Flags  # [R, P]
    stage_s: Reals  # [R, T] what each stage takes from rest, in this state
    travel: Reals  # [R, T] the share of that already behind it
    trip_s: Reals  # [R, T] when it trips, from the fault's start, if the state lasts
    opens_s: Reals  # [R, P] likewise, when each primary opens


def play(trial: Trial, stages: Sequence[Stage], starts: Flags) -> Moments:
    """Every fault, from each of the states in `starts`, [S, P]."""
    watch, count = trial.watch, len(trial.faults.share)
    owner = trial.bank.owner[trial.bank.owner < watch.primary_count]
    clears = np.array([stage.clears for stage in stages[: len(owner)]])
    opening_s = np.where(clears, np.array([each.interrupting_s for each in watch.guards])[owner], np.inf)
    by_breaker = starts_of(watch.breaker_of[owner].tolist())
    fault, opened = np.tile(np.arange(count), len(starts)), np.repeat(starts, count, axis=0)
    start_s, travel = np.zeros(len(fault)), np.zeros((len(fault), len(stages)))
    tripped_s, found = np.full(travel.shape, np.inf), []
    while len(fault):
        state = trial.index_of(opened)
        stage_s = trial.times_s(stages, state, fault)
        travel = np.where(np.isfinite(stage_s), travel, 0.0)  # what drops out starts again
        trip_s = np.minimum(tripped_s, start_s[:, None] + (1 - travel) * stage_s)
        opens_s = by_run(np.minimum, trip_s[:, : len(owner)] + opening_s, by_breaker)
        opens_s[opened] = np.inf
        found.append(Moments(fault, state, start_s, opened, stage_s, travel, trip_s, opens_s))
        next_s = opens_s.min(axis=1)
        opened = opened | (opens_s <= next_s[:, None] + _SAME_S)
        on = ~opened.all(axis=1)  # and where none can operate, all count as opening at infinity
        travel = np.minimum(1.0, travel[on] + (next_s[on] - start_s[on])[:, None] / stage_s[on])
        fault, opened, start_s = fault[on], opened[on], next_s[on]
        tripped_s = np.where(trip_s[on] <= start_s[:, None], trip_s[on], np.inf)
    return Moments(*map(np.concatenate, zip(*found, strict=True)))
