"""What a reclosing sequence asks of an induction disc above it, and does for a fuse below it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlcoord.coordination.sweep.guards import Guard, Stage
from xlcoord.coordination.sweep.worst import Topic
from xlcoord.network.model import Reals
from xlcoord.overcurrent.disc import wound


class Timed(NamedTuple):
    """A device over some faults, with what each of its stages takes from rest, [R, T]."""

    guard: Guard
    stages: list[Stage]
    stage_s: Reals

    def position(self, name: str) -> int | None:
        return next((at for at, stage in enumerate(self.stages) if stage.name == name), None)

    def shot_s(self, curve: str) -> Reals:
        """On a recloser's fast or slow curve, unless a definite stage is quicker."""
        curve = "slow" if self.position(curve) is None else curve
        return np.asarray(self.stage_s[:, [each.name == curve or not each.curve for each in self.stages]].min(axis=1))


def limits(primary: Timed, backup: Timed) -> Iterator[tuple[Topic, int, Reals]]:
    """A topic, the backup's stage that it is about, and for each fault what is used over what is allowed.

    For a disc that is also the factor on its time that would just do, since it resets as much more slowly.
    """
    sequence, disc = primary.guard.reclosing, backup.stages[0].disc
    if sequence and disc:
        shots_s = [primary.shot_s("fast")] * sequence.fast_shots + [primary.shot_s("slow")] * sequence.slow_shots
        is_wound = np.isfinite(sum(shots_s) + backup.stage_s[:, 0])  # else the margin tells
        shares = [np.where(is_wound, each, 0.0) / backup.stage_s[:, 0] for each in shots_s]
        yield "travel", 0, np.max(wound(shares, sequence.dead_times_s, disc.reset_s), axis=0) / disc.most_travel
    if (fast := backup.position("fast")) is not None and (melting := primary.position("melting")) is not None:
        melt_s, fast_s = primary.stage_s[:, melting], backup.shot_s("fast") + backup.guard.interrupting_s
        yield "saving", fast, np.where(np.isfinite(melt_s + fast_s), fast_s, 0.0) / melt_s
