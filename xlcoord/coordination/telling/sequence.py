"""Who trips and when for a row of `FaultPoints`, step by step until the fault is cleared."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from xlcoord.coordination.sweep.bank import Bank
from xlcoord.coordination.sweep.feed import GROUND, KIND_NAMES, Faults, Feed, Variant
from xlcoord.coordination.sweep.guards import Field, Guard
from xlcoord.coordination.sweep.layout import Breaker
from xlcoord.coordination.sweep.play import Moments, play
from xlcoord.coordination.sweep.screen import Screen
from xlcoord.coordination.sweep.trial import END, Trial
from xlcoord.coordination.sweep.watch import Watch
from xlcoord.coordination.sweep.worst import Act, Fault
from xlcoord.coordination.telling.words import KINDS, act_words, end_name, seen_by
from xlcoord.core.results import Finding
from xlcoord.core.text import Text, literal
from xlcoord.core.verdicts import BOTH, SETTINGS_LABELS
from xlcoord.network.points import Located


class Story(NamedTuple):
    entry: dict[str, Any]
    words: Text


def sequences(
    where: Located, ohm: float, screen: Screen, fields: Mapping[str, Field]
) -> tuple[list[dict[str, Any]], list[Finding]]:
    """Every breaker may open here, so a backup that is too quick shows."""
    entries, findings = [], []
    share = min(
        1 - END, max(END, where.share if where.line is None or where.bus == where.line.ends[0] else 1 - where.share)
    )
    for kind, name in enumerate(KIND_NAMES if where.scenario.has_ground(where.bus) else KIND_NAMES[:GROUND]):
        watch = _watch(where, kind >= GROUND, screen)
        told: dict[Text, list[Any]] = {}
        for which in BOTH if watch else ():
            assert watch
            field = watch.field_here(fields[which])
            if any(stages for guard, stages in field.items() if guard.sense != "differential"):
                story = _story(watch, field, Faults.grid(1, [(kind, ohm)], [share]))
                entries.append({"kind": name, "settings": which, **story.entry})
                told.setdefault(story.words, []).append(which)
        for words, settings in told.items():
            message = Text("sweep.sequence", label=SETTINGS_LABELS[tuple(settings)], kind=KINDS[kind], story=words)
            findings.append(Finding("sequence", "note", message))
    return entries, findings


def _watch(where: Located, is_ground: bool, screen: Screen) -> Watch | None:
    place = screen.layout.place(where.line.ends[0] if where.line else where.bus, where.line, is_ground)
    at: dict[int, list[Guard]] = {each.site: list(each.guards) for each in place.primaries}
    for guard in screen.candidates(place)[1] if at else ():
        at.setdefault(guard.site, []).append(guard)
    place = place._replace(primaries=tuple(Breaker(site, tuple(guards), guards[0].bus) for site, guards in at.items()))
    return Watch(screen.layout, Feed(place, [Variant("max", None)], list(at), [0]), [], 0.0) if at else None


def _story(watch: Watch, field: Field, faults: Faults) -> Story:
    bank = Bank(watch.guards, field, watch.feed.ends)
    trial = Trial.of(watch, bank, faults)[0]
    moments = play(trial, bank.stages, watch.starts[:1])
    steps, words, opened, cleared_s = [], [], moments.opened[0].copy(), None
    for row, opens_s in enumerate(moments.opens_s):
        for breaker in np.flatnonzero(np.isfinite(opens_s) & (opens_s <= opens_s.min() + 1e-6)).tolist():
            act, tripped = _first_to_trip(trial, moments, row, breaker)
            seen = seen_by(act, watch, Fault.of(watch, faults, 0, moments.state[tripped]).read())
            guard, time_s, opened[breaker] = act.guard, float(opens_s[breaker]), True
            steps.append({"substation": guard.substation, "device": guard.name, **seen._asdict(), "opens_s": time_s})
            words.append(
                Text("sweep.step", act=act_words(guard.name, seen), end=end_name(guard, watch), time=round(time_s, 3))
            )
        state = int(trial.index_of(opened[None])[0])
        if cleared_s is None and steps and not watch.feed.parts["e"][state].any():
            cleared_s = steps[-1]["opens_s"]
    ending = Text("sweep.not_cleared") if cleared_s is None else Text("sweep.cleared", time=round(cleared_s, 3))
    unknown = list(dict.fromkeys(guard.name for guard, stages in field.items() if not stages))
    left_out = Text("sweep.left_out", names=unknown[:8]) if unknown else ""
    told = literal(
        "".join(f"{{s{at}}} " for at in range(len(words))) + "{ending}{left_out}",
        ending=ending,
        left_out=left_out,
        **{f"s{at}": each for at, each in enumerate(words)},
    )
    return Story({"steps": steps, "cleared_s": cleared_s, "left_out": unknown}, told)


def _first_to_trip(trial: Trial, moments: Moments, row: int, breaker: int) -> tuple[Act, int]:
    """Also gives the row of the state in which it tripped."""
    watch, bank = trial.watch, trial.bank
    is_own = (watch.breaker_of[bank.owner] == breaker) & [stage.clears for stage in bank.stages]
    stage = int(np.where(is_own, moments.trip_s[row], np.inf).argmin())
    time_s = float(moments.trip_s[row, stage])
    return Act(watch.guards[bank.owner[stage]], bank.stages[stage], time_s), int(
        np.flatnonzero(moments.start_s[: row + 1] <= time_s)[-1]
    )
