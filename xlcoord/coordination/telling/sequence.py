"""Who trips and when for a row of `FaultPoints`, step by step until the fault is cleared."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from xlcoord.coordination.sweep.bank import Bank
from xlcoord.coordination.sweep.feed import GROUND, KIND_NAMES, Faults, Feed, Variant
from xlcoord.coordination.sweep.guards import Field, Guard
from xlcoord.coordination.sweep.layout import Breaker, Place
from xlcoord.coordination.sweep.play import Moments, play
from xlcoord.coordination.sweep.screen import Screen
from xlcoord.coordination.sweep.trial import END, Trial
from xlcoord.coordination.sweep.watch import Watch
from xlcoord.coordination.sweep.worst import Act, Fault
from xlcoord.coordination.telling.history import spells
from xlcoord.coordination.telling.phrases import KIND_WORDS, ending_words, sentences
from xlcoord.coordination.telling.words import act_words, seen_by
from xlcoord.core.checks import Which
from xlcoord.core.results import Clearance, Finding, Opening
from xlcoord.core.text import Text
from xlcoord.core.verdicts import BOTH, SETTINGS_LABELS
from xlcoord.network.points import Located

_SAME_S = 1e-6


def clearances(where: Located, ohm: float, screen: Screen, fields: Mapping[str, Field]) -> list[Clearance]:
    """For each kind of maximum fault. Every breaker may open here, so a backup that is too quick shows."""
    found: list[Clearance] = []
    share = where.share if where.line is None or where.bus == where.line.ends[0] else 1 - where.share
    share, bus = min(1 - END, max(END, share)), where.line.ends[0] if where.line else where.bus
    for kind in range(len(KIND_NAMES) if where.scenario.has_ground(where.bus) else GROUND):
        place = screen.layout.place(bus, where.line, kind >= GROUND)
        if not (watch := _with_every_breaker(place, screen)):
            found.append(Clearance(KIND_NAMES[kind], BOTH, (), None, None, ()))
            continue
        faults, own = Faults.grid(1, [(kind, ohm)], [share]), []
        for which in BOTH:
            field = watch.field_here(fields[which])
            if any(stages for guard, stages in field.items() if guard.sense != "differential") or all(field.values()):
                own.append(_played(watch, field, faults, len(place.primaries), which))
        is_alike = len(own) == 2 and own[0][2:] == own[1][2:]
        found += [own[0]._replace(settings=BOTH)] if is_alike else own
    return found


def _with_every_breaker(place: Place, screen: Screen) -> Watch | None:
    """The primaries come first."""
    at: dict[int, list[Guard]] = {each.site: list(each.guards) for each in place.primaries}
    for guard in screen.candidates(place)[1]:
        at.setdefault(guard.site, []).append(guard)
    place = place._replace(primaries=tuple(Breaker(site, tuple(guards), guards[0].bus) for site, guards in at.items()))
    return Watch(screen.layout, Feed(place, [Variant("max", None)], list(at), [0]), [], 0.0) if at else None


def _played(watch: Watch, field: Field, faults: Faults, primaries: int, which: Which) -> Clearance:
    bank = Bank(watch.guards, field, watch.feed.ends)
    trial = Trial.of(watch, bank, faults)[0]
    moments = play(trial, bank.stages, watch.starts[:1])
    openings, opened, cleared_s, waiting = [], moments.opened[0].copy(), None, None
    for row, opens_s in enumerate(moments.opens_s):
        if not np.isfinite(next_s := opens_s.min()):
            break
        opening = opens_s <= next_s + _SAME_S
        openings += [_opening(trial, moments, row, each, primaries) for each in np.flatnonzero(opening).tolist()]
        opened |= opening
        state = int(trial.index_of(opened[None])[0])
        if cleared_s is None and not watch.feed.parts["e"][state].any():
            cleared_s = round(float(next_s), 8)
            timing = (each for each in np.flatnonzero(np.isfinite(opens_s) & ~opened).tolist() if each >= primaries)
            reset = [_opening(trial, moments, row, each, primaries) for each in timing]
            reset = [each for each in reset if (each.seen.time_s or 0.0) > next_s]
            waiting = min(reset, key=lambda each: each.opens_s, default=None)
    unknown = tuple(dict.fromkeys(guard.name for guard, stages in field.items() if not stages and guard.only is None))
    return Clearance(KIND_NAMES[faults.kind[0]], (which,), tuple(openings), cleared_s, waiting, unknown)


def _opening(trial: Trial, moments: Moments, row: int, breaker: int, primaries: int) -> Opening:
    """By the first of its elements to trip, with what that measured at the time."""
    watch, bank = trial.watch, trial.bank
    is_own = (watch.breaker_of[bank.owner] == breaker) & [stage.clears for stage in bank.stages]
    stage = int(np.where(is_own, moments.trip_s[row], np.inf).argmin())
    guard, time_s = watch.guards[bank.owner[stage]], float(moments.trip_s[row, stage])
    tripped = int(np.flatnonzero(moments.start_s[: row + 1] <= time_s)[-1])
    readings = Fault.of(watch, trial.faults, 0, moments.state[tripped]).read()
    seen = seen_by(Act(guard, bank.stages[stage], time_s), watch, readings)
    return Opening(
        guard.substation,
        guard.name,
        guard.branch.name,
        watch.place.scenario.network.nodes[guard.bus].name,
        breaker < primaries,
        seen._replace(earlier=spells(trial, moments, stage, tripped)),
        round(float(moments.opens_s[row, breaker]), 8),
    )


def entries(found: Sequence[Clearance]) -> list[dict[str, Any]]:
    """For the JSON: one for each kind of fault and each set of settings."""

    def step(opening: Opening) -> dict[str, Any]:
        return {key: value for key, value in opening._asdict().items() if key != "seen"} | opening.seen.figures()

    return [
        {
            "kind": each.kind,
            "settings": which,
            "steps": list(map(step, each.openings)),
            "cleared_s": each.cleared_s,
            "next": each.waiting and step(each.waiting),
            "left_out": list(each.left_out),
        }
        for each in found
        for which in each.settings
    ]


def _end_words(opening: Opening) -> Text:
    end = Text("sweep.end", branch=opening.branch, bus=opening.bus)
    return end if opening.is_primary else Text("sweep.as_backup", end=end)


def findings(found: Sequence[Clearance]) -> Iterator[Finding]:
    for each in found:
        steps = [
            Text("sweep.step", act=act_words(one.device, one.seen), end=_end_words(one), time=round(one.opens_s, 3))
            for one in each.openings
        ]
        story = sentences([*steps, ending_words(each)])
        message = Text("sweep.sequence", label=SETTINGS_LABELS[each.settings], kind=KIND_WORDS[each.kind], story=story)
        yield Finding("sequence", "note", message)
