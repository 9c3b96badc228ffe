"""With no sources there are no faults to place: a zone is held against the next lines' zone 1, with no infeed."""

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from xlcoord.coordination.setting.distance import DistanceGuard
from xlcoord.coordination.sweep.guards import Field, Guard, Stage, Stages, is_whole
from xlcoord.coordination.sweep.worst import Act, Ask, Outcome, Worst
from xlcoord.distance.reaches import Next
from xlcoord.distance.surroundings import Beyond


class NextLines:
    is_ground = False

    def __init__(self, guard: DistanceGuard, onward: Mapping[Beyond, Next], ahead: Sequence[Sequence[Guard]]) -> None:
        """`ahead` are the devices at the start of each next line."""
        self.guard, self.onward = guard, onward
        self.ahead = dict(zip(onward, ahead, strict=True))
        self.guards: list[Guard] = [*dict.fromkeys(each for guards in self.ahead.values() for each in guards), guard]
        self.primary_count = len(self.guards) - 1
        self._assessed: dict[tuple[int, ...], tuple[list[Stages], Outcome]] = {}

    def located(self, field: Field) -> list[Ask]:
        return self.assess(field).asks

    def assess(self, field: Field) -> Outcome:
        """Settings are found again by identity, which is far quicker than by value. They are kept for that."""
        settings = [field[guard] for guard in self.guards]
        if (key := tuple(map(id, settings))) not in self._assessed:
            self._assessed[key] = settings, self._outcome(field)
        return self._assessed[key][1]

    def _outcome(self, field: Field) -> Outcome:
        outcome, line = Outcome([], []), self.guard.setup.around.ohm
        for beyond in self.onward:
            for share, primary in self._zone1_ends(beyond, field, outcome):
                ohm = abs(beyond.start_ohm + share * beyond.ohm) * line / abs(line)
                for stage in field[self.guard]:
                    zone = stage.sight.zone
                    if zone and zone.number > 1 and not zone.is_reverse:
                        self._grade(stage, beyond, ohm if zone.share(ohm) <= 1 else None, primary, outcome)
        return outcome

    def _zone1_ends(self, beyond: Beyond, field: Field, outcome: Outcome) -> Iterator[tuple[float, Act]]:
        """The share of the next line at which each of its relays goes over to zone 2, and what it then does."""
        known = [each for each in self.ahead[beyond] if is_whole(each, field[each])]
        outcome.worst.extend(
            Worst("unknown", 0.0, None, Act(self.guard), Act(each)) for each in self.ahead[beyond] if each not in known
        )
        for each in known:
            first, second = field[each][:2]
            assert first.sight.zone
            reach_ohm = first.sight.zone.reach_ohm(math.degrees(cmath.phase(beyond.ohm)))
            yield min(1.0, reach_ohm / abs(beyond.ohm)), Act(each, second, second.time_s)
        if not known:
            yield self.onward[beyond].zone1_factor, Act(self.guard, None, self.guard.criteria.zone2_s)

    def _grade(self, stage: Stage, beyond: Beyond, ohm: complex | None, primary: Act, outcome: Outcome) -> None:
        """`ohm` is the end of the next zone 1, if the stage passes it."""
        guard, (margin_s, factor) = self.guard, self.guard.interval(primary.guard)
        if ohm is None:
            primary = primary._replace(stage=None, time_s=0.0)
        own, needed_s = Act(guard, stage, stage.time_s), margin_s + factor * primary.time_s
        worst = Worst(
            "margin", stage.time_s - primary.time_s - needed_s, None, own, primary, needed_s, beyond.element.name
        )
        outcome.worst.append(worst)
        if worst.fails:
            stretch = np.array([(primary.time_s + needed_s) / max(stage.time_s, 1e-9)])
            causes = [primary] * (primary.guard is not guard)
            outcome.asks.append(Ask("margin", guard, stage, stretch, causes, ohms=np.array([ohm or 0j])))
        elif ohm is not None and stage.name == "zone 2":
            outcome.worst.append(worst._replace(topic="overlap", other=None))
