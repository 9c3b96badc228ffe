"""How near and how far a distance relay sees the terminals of its line."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from xlcoord.coordination.setting.distance import DistanceGuard
from xlcoord.coordination.sweep.feed import GROUND, THREE_PHASE, Faults, Feed
from xlcoord.coordination.sweep.screen import Screen
from xlcoord.coordination.sweep.trial import END, in_every_state
from xlcoord.coordination.sweep.watch import Watch, first_states
from xlcoord.coordination.sweep.worst import Fault
from xlcoord.distance.line import Reached


class Seen(NamedTuple):
    ohm: float
    fault: Fault


def apparent(guard: DistanceGuard, screens: Sequence[Screen]) -> tuple[Seen, Seen] | None:
    """The least and the greatest. None where they are the line's own: one uncoupled section that does not heat."""
    protected, line = guard.setup.around.protected, guard.branch
    assert line.impedances
    if (
        len(protected.sections) == 1
        and not line.is_coupled
        and line.impedances.positive["max"] == line.impedances.positive["min"]
    ):
        return None
    found = [each for screen in screens for terminal in protected.terminals for each in _seen(guard, screen, terminal)]
    if not found:
        return None
    return min((each[0] for each in found), key=lambda each: each.ohm), max(
        (each[1] for each in found), key=lambda each: each.ohm
    )


def _seen(guard: DistanceGuard, screen: Screen, terminal: Reached) -> Iterator[tuple[Seen, Seen]]:
    layout, last, k0 = screen.layout, terminal.path[-1], guard.setup.k0
    if guard.site not in layout.at or not layout.scenario.has(last):
        return
    for kind in (THREE_PHASE, GROUND)[: 1 + (layout.scenario.settings.ground_faults and k0 is not None)]:
        place = layout.place(last.ends[0], last, kind == GROUND)
        ends = list(dict.fromkeys([guard.site, *(each.site for each in place.primaries)]))
        if not place.primaries:
            continue
        watch = Watch(layout, Feed(place, screen.candidates(place)[0], ends, first_states(place)), [], 0.0)
        faults = Faults.grid(len(watch.feed.variants), [(kind, 0.0)], [END if terminal.bus == place.bus else 1 - END])
        readings = in_every_state(watch, faults, range(watch.state_count))
        ohms = readings.loop_ohm(np.array([0]), np.array([k0 or 0j]))[:, 0] / (1 - END)
        along = (ohms * (abs(guard.setup.around.ohm) / guard.setup.around.ohm)).real
        feeds = (readings.bolted_a[:, 0] > guard.load_a) | (readings.flow_share[:, 0] > 0.98)
        if not len(rows := np.flatnonzero(feeds & readings.forward[:, 0] & (along > 0) & (readings.phase_a[:, 0] > 0))):
            continue
        # The diameter of the circle through a point, which is never less than its distance or its height.
        far, near = np.abs(ohms[rows]) ** 2 / along[rows], np.minimum(along[rows], np.abs(ohms[rows]))

        def seen(values: np.ndarray, at: int) -> Seen:
            state, index = divmod(rows[at], len(faults.share))  # noqa: B023
            return Seen(float(values[at]), Fault.of(watch, faults, index, state))  # noqa: B023

        yield seen(near, int(near.round(6).argmin())), seen(far, int(far.round(6).argmax()))
