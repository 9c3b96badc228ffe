"""The judge of one place, which works again only what new settings change."""

from functools import cache
from typing import Protocol

import numpy as np

from xlcoord.coordination.sweep.alike import condensed, thinned
from xlcoord.coordination.sweep.bank import Bank
from xlcoord.coordination.sweep.guards import Field, Guard, Stages
from xlcoord.coordination.sweep.margins import Margins
from xlcoord.coordination.sweep.sights import Sights
from xlcoord.coordination.sweep.trial import END, Trial
from xlcoord.coordination.sweep.watch import Watch
from xlcoord.coordination.sweep.worst import Ask, Outcome, Worst
from xlcoord.coordination.sweep.zoom import TIGHT, zoom
from xlcoord.network.model import Reals
from xlcoord.overcurrent.criteria import OvercurrentCriteria


class Judge(Protocol):
    guards: list[Guard]  # the primaries' first
    primary_count: int
    is_ground: bool

    def assess(self, field: Field) -> Outcome: ...

    def located(self, field: Field) -> list[Ask]:
        """Its asks, with where each zone sees the faults."""
        ...


class Budget:
    """The bytes that may still be spent on keeping trials."""

    def __init__(self, left: int = 400_000_000) -> None:
        self.left = left


class Station:
    def __init__(self, watch: Watch, criteria: OvercurrentCriteria, budget: Budget) -> None:
        self.watch, self.guards, self._criteria, self._budget = watch, watch.guards, criteria, budget
        self.primary_count, self.is_ground = watch.primary_count, watch.place.is_ground
        self._stages: list[Stages] = []
        self._outcome = self._sights = Outcome([], [])
        self._trial: Trial | None = None
        self._bytes = 0

    def assess(self, field: Field) -> Outcome:
        field = self.watch.field_here(field)
        stages = list(field.values())
        if stages == self._stages:
            return self._outcome
        if not any(stages):
            return Outcome([], [])
        trial = self._trial
        if trial is None or _sights(stages) != _sights(self._stages):
            whole, shares = whole_trial(self.watch, field, is_sparing=True)
            self._sights = Sights(whole, shares, self._criteria).outcome()
            self._keep(trial := thinned(condensed(whole)))
        elif _is_unmoved(trial, self._stages, stages):
            self._stages = stages
            return self._outcome
        margins = Margins(trial, field)
        outcome = _joined(self._sights, margins.outcome())
        if margins.has_curves and (slack := margins.slack).min() < TIGHT[0]:
            faults, regular = trial.faults, outcome
            outcome = outcome._replace(closer=cache(lambda: _joined(regular, *zoom(self.watch, field, faults, slack))))
        self._stages, self._outcome = stages, outcome
        return outcome

    def located(self, field: Field) -> list[Ask]:
        field = self.watch.field_here(field)
        return Margins(condensed(whole_trial(self.watch, field)[0]), field, locate=True).outcome().asks

    def _keep(self, trial: Trial) -> None:
        self._budget.left += self._bytes
        self._bytes = sum(part.nbytes for part in (*trial.measured, *trial.faults))
        if self._bytes > self._budget.left:
            self._bytes = 0
        self._trial = trial if self._bytes else None
        self._budget.left -= self._bytes


def _joined(*parts: Outcome) -> Outcome:
    return Outcome([each for part in parts for each in part.worst], [each for part in parts for each in part.asks])


def whole_trial(watch: Watch, field: Field, is_sparing: bool = False) -> tuple[Trial, Reals]:
    return Trial.of(watch, Bank(watch.guards, field, watch.feed.ends), is_sparing=is_sparing)


def extent(worst: Worst) -> tuple[float, float] | None:
    """The stretch of line over which a backup is too quick, for faults otherwise like its worst."""
    fault = worst.fault
    assert fault and fault.field and worst.own.stage
    halves = (np.arange(100) + 0.5) / 100  # both sides of each, so that its ends round to the right percent
    faults = fault.faults.take(np.zeros(2 * len(halves) + 3, np.intp))
    faults = faults._replace(share=np.concatenate([halves - END, halves + END, [END, fault.share, 1 - END]]))
    bank = Bank(fault.watch.guards, fault.field, fault.watch.feed.ends)
    margins = Margins(Trial.of(fault.watch, bank, faults)[0], fault.field)
    margins.outcome()
    shares = faults.share[margins.failing.get((worst.own.guard, worst.own.stage.name), slice(0))]
    return (float(shares.min()), float(shares.max())) if len(shares) else None


def _sights(stages: list[Stages]) -> list[list[object]]:
    return [[stage.sight for stage in each] for each in stages]


def _is_unmoved(trial: Trial, old: list[Stages], new: list[Stages]) -> bool:
    """Whether only definite times have changed, of stages that never pick up here."""
    starts, picked = trial.bank.starts.tolist(), trial.measured.picked
    changed = [
        start + at
        for start, before, after in zip(starts, old, new, strict=True)
        if before is not after
        for at, stage in enumerate(after)
        if stage != before[at]
    ]
    return not (trial.measured.amperes.size or picked[..., changed].any())
