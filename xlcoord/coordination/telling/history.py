"""What a device measured before the state that a fault is told in, without which its time cannot be redone by hand."""

import math

from xlcoord.coordination.sweep.bank import Bank
from xlcoord.coordination.sweep.play import Moments, play
from xlcoord.coordination.sweep.trial import Trial
from xlcoord.coordination.sweep.worst import Act, Fault
from xlcoord.core.results import Spell

_SAME_S = 1e-6


def before(act: Act, fault: Fault) -> tuple[Spell, ...]:
    """Only a curve needs the fault played again: a timer's start follows from its end."""
    stage, watch = act.stage, fault.watch
    if not (stage and fault.start_s and fault.field):
        return ()
    if stage.curve is None:
        started_s = round(act.time_s - stage.time_s, 8)
        return (Spell(started_s, None, None),) if started_s > _SAME_S else ()
    trial = Trial.of(watch, Bank(watch.guards, fault.field, watch.feed.ends), fault.faults)[0]
    moments = play(trial, trial.bank.stages, watch.starts[:1])
    owners = (watch.guards[each] for each in trial.bank.owner)
    index = [*zip(owners, trial.bank.stages, strict=True)].index((act.guard, stage))
    return spells(trial, moments, index, int((moments.start_s < fault.start_s - _SAME_S).sum()))


def spells(trial: Trial, moments: Moments, stage: int, rows: int) -> tuple[Spell, ...]:
    """Of a stage over the first rows of one fault played out, from when it last picked up."""
    found: list[Spell] = []
    for row in range(min(rows, len(moments.start_s) - 1)):
        until_s, takes_s = round(float(moments.start_s[row + 1]), 8), float(moments.stage_s[row, stage])
        if takes_s == math.inf:
            found = [Spell(until_s, None, None)]
        elif trial.bank.stages[stage].curve:
            found.append(Spell(until_s, float(trial.measured.amperes[moments.state[row], 0, stage]), round(takes_s, 8)))
        if moments.trip_s[row, stage] <= until_s:
            break
    return tuple(found)
