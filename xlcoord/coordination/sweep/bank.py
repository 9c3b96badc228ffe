"""The stages of the devices round one fault, as arrays that are all asked at once."""

from collections.abc import Sequence

import numpy as np

from xlcoord.coordination.sweep.arrays import starts_of
from xlcoord.coordination.sweep.feed import Readings
from xlcoord.coordination.sweep.guards import EITHER, Field, Guard, Sight, Stage
from xlcoord.distance.zones import LOAD_DEG
from xlcoord.network.model import Flags, Indices, Phasors, Reals

_UNKNOWN = Stage("", Sight(EITHER, np.inf), np.inf)
_AT_RELAY_OHM = 1e-6  # memory alone decides for a fault this near
_EDGE = 1e-9


def stages_of(guards: Sequence[Guard], field: Field) -> list[Stage]:
    return [stage for guard in guards for stage in field[guard] or (_UNKNOWN,)]


class Bank:
    """Each guard has at least one stage, so that `by_run` can take them by guard."""

    def __init__(self, guards: Sequence[Guard], field: Field, ends: Sequence[int]) -> None:
        owned = [(index, stage) for index, guard in enumerate(guards) for stage in field[guard] or (_UNKNOWN,)]
        self.stages = [stage for _, stage in owned]
        self.owner = np.array([index for index, _ in owned], np.intp)
        self.starts = starts_of([index for index, _ in owned])
        column = {site: index for index, site in enumerate(ends)}
        self.column = np.array([column[guards[index].site] for index, _ in owned], np.intp)
        senses, sights = np.array([guards[index].sense for index, _ in owned]), [each.sight for each in self.stages]
        self.is_ground = senses == "ground"
        self.direction = np.array([each.direction for each in sights])
        self.pickup_a = np.array([each.pickup_a for each in sights], float)
        self.number = np.array([each.zone.number if each.zone else 0 for each in sights])
        self.zones, self.currents = np.flatnonzero(self.number), np.flatnonzero(self.number == 0)
        zones = [each.zone for each in sights]
        self.reach = np.array([each.reach if each else 1j for each in zones], complex)
        self.top_ohm = np.array([each.top_ohm if each else 1.0 for each in zones])
        self.resistive_ohm = np.array([(each and each.resistive_ohm) or np.inf for each in zones])
        self.is_mho = np.array([bool(each and each.is_mho) for each in zones])
        self.k0 = np.array([each.k0 for each in sights], complex)
        self.blinder_ohm = np.array([each.blinder_ohm or np.inf for each in sights])
        # The zones of a relay mostly measure alike, and what they measure is worked once.
        loops: dict[tuple[object, ...], int] = {}
        zoned = ((guards[index].site, stage.sight) for index, stage in owned if stage.sight.zone)
        keys = ((site, each.direction, each.pickup_a, each.k0, each.blinder_ohm) for site, each in zoned)
        self._loop_of = np.array([loops.setdefault(key, len(loops)) for key in keys], np.intp)
        self._loops = np.empty(len(loops), np.intp)
        self._loops[self._loop_of] = self.zones

    def shares(self, readings: Readings) -> Reals:
        """[F, T] Each pickup over what is measured, or for a zone its `share`: the stage operates at 1 or less."""
        shares = np.empty((len(readings.faults.share), len(self.stages)), order="F")
        if len(self.currents):
            shares[:, self.currents] = self.current_shares(readings, self.currents, self.column[self.currents])
        if len(self.zones):
            (r, x, blocked), loop = self._measured(readings, self._loops, self.column[self._loops]), self._loop_of
            shares[:, self.zones] = self._within(self.zones, r[:, loop], x[:, loop], blocked[:, loop])
        return shares

    def amperes(self, readings: Readings, stages: Indices, columns: Indices | slice) -> Reals:
        is_ground = self.is_ground[stages]
        if not is_ground.any():
            return readings.phase_a[:, columns]
        return np.where(is_ground, readings.ground_a[:, columns], readings.phase_a[:, columns])

    def current_shares(self, readings: Readings, stages: Indices, columns: Indices | slice) -> Reals:
        direction = self.direction[stages]
        shares = self.pickup_a[stages] / np.maximum(self.amperes(readings, stages, columns), _EDGE) + 2 * _EDGE
        if direction.any():
            forward = readings.forward[:, columns]
            if self.is_ground[stages].any():
                forward = np.where(self.is_ground[stages], readings.ground_forward[:, columns], forward)
            shares[(direction != EITHER) & (forward != (direction > 0))] = np.inf
        return np.asarray(shares)

    def ohms(self, readings: Readings, stages: Indices, columns: Indices | slice) -> Phasors:
        """As each zone sees them, so that a reverse one's are turned round."""
        ohm, direction = readings.loop_ohm(columns, self.k0[stages]), self.direction[stages]
        return ohm * direction if (direction < 0).any() else ohm

    def zone_shares(self, readings: Readings, stages: Indices, columns: Indices | slice) -> Reals:
        return self._within(stages, *self._measured(readings, stages, columns))

    def _measured(self, readings: Readings, stages: Indices, columns: Indices | slice) -> tuple[Reals, Reals, Flags]:
        """R and X; and where the zone is blocked by direction, by too little current or by the load blinder."""
        ohm = self.ohms(readings, stages, columns)
        r, x = ohm.real.copy("K"), ohm.imag.copy("K")
        blocked = readings.forward[:, columns] != (self.direction[stages] > 0)
        blocked |= readings.phase_a[:, columns] < self.pickup_a[stages]
        if np.isfinite(blinder_ohm := self.blinder_ohm[stages]).any():
            is_load = (np.abs(ohm) >= blinder_ohm) & (np.abs(x) <= np.abs(r) * np.tan(np.radians(LOAD_DEG)))
            blocked |= is_load & ~readings.is_ground_loop
        return r, x, blocked

    def _within(self, stages: Indices, r: Reals, x: Reals, blocked: Flags) -> Reals:
        """`Zone.share`, of arrays."""
        reach, top, is_mho = self.reach[stages], self.top_ohm[stages], self.is_mho[stages]
        shares = x * (reach.real / top)
        shares -= r
        np.abs(shares, out=shares)
        shares *= 1 / self.resistive_ohm[stages]
        np.maximum(shares, x * (1 / top), out=shares)
        behind = r + x < -_AT_RELAY_OHM
        if is_mho.any():
            squared, along = r * r + x * x, r * reach.real + x * reach.imag
            shares = np.where(is_mho, squared / np.maximum(along, _AT_RELAY_OHM * top), shares)
            behind = np.where(is_mho, along < -_AT_RELAY_OHM * top, behind)
        np.copyto(shares, np.inf, where=blocked | behind)
        return np.asarray(shares)


def operates(shares: Reals) -> Flags:
    """A zone operates on its edge, and a current element only above it: `current_shares` sees to that."""
    return shares <= 1 + _EDGE
