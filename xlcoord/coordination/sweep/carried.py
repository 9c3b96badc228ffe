"""The most that each overcurrent device carries for a fault that it must clear, whatever its settings."""

from collections import defaultdict
from collections.abc import Iterable

from xlcoord.coordination.sweep.feed import DOUBLE_GROUND, GROUND, THREE_PHASE, Faults
from xlcoord.coordination.sweep.guards import Guard
from xlcoord.coordination.sweep.trial import END, in_every_state
from xlcoord.coordination.sweep.watch import Watch


def most_carried_a(watches: Iterable[Watch]) -> dict[Guard, list[float]]:
    """In phase faults, and in ground faults. On a mesh that is with the far end already open."""
    found: dict[Guard, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for watch in watches:
        place, primaries = watch.place, zip(watch.guards[: watch.primary_count], watch.columns.tolist(), strict=False)
        own = [
            (guard, column)
            for guard, column in primaries
            if guard.sense in ("phase", "ground") and guard.only in (None, place.scenario)
        ]
        if not own:
            continue
        kinds = [(GROUND, 0.0), (DOUBLE_GROUND, 0.0)] if place.is_ground else [(THREE_PHASE, 0.0)]
        faults = Faults.grid(len(watch.feed.variants), kinds, (END, 1 - END) if place.is_line else (0.0,))
        readings = in_every_state(watch, faults, range(watch.state_count))
        for guard, column in own:
            amperes = float((readings.ground_a if guard.sense == "ground" else readings.phase_a)[:, column].max())
            found[guard][place.is_ground] = max(found[guard][place.is_ground], amperes)
    return found
