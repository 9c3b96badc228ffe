"""More faults where a margin is tight. With inverse times it can dip between two of the regular ones, most of all
where the primaries change the order in which they open."""

from collections.abc import Iterator

import numpy as np

from xlcoord.coordination.sweep.bank import Bank
from xlcoord.coordination.sweep.feed import Faults
from xlcoord.coordination.sweep.guards import Field
from xlcoord.coordination.sweep.margins import Margins
from xlcoord.coordination.sweep.trial import Trial, between
from xlcoord.coordination.sweep.watch import Watch
from xlcoord.coordination.sweep.worst import TOLERANCE, Outcome
from xlcoord.network.model import Reals

TIGHT = (0.2, 0.025, 0.003)  # time to spare, over the time needed, under which each round looks closer
_CUTS = 8
_MOST_GAPS = 150  # in a round, the tightest first
_NARROWEST = 5e-4  # of a line, or of a resistance


def zoom(watch: Watch, field: Field, faults: Faults, slack: Reals) -> Iterator[Outcome]:
    """`slack` is each fault's, as `Margins` gives it."""
    bank = Bank(watch.guards, field, watch.feed.ends)
    for tight in TIGHT:
        if not len((faults := _cut_gaps(faults, slack, tight)).share):
            return
        margins = Margins(Trial.of(watch, bank, faults)[0], field)
        yield margins.outcome()
        slack = margins.slack


def _cut_gaps(faults: Faults, slack: Reals, tight: float) -> Faults:
    """Evenly over each tight gap between two faults that differ only in their place, or only in their resistance."""
    gaps = []
    for varied, kept, scale in ((faults.share, faults.ohm, 1.0), (faults.ohm, faults.share, faults.ohm.max())):
        order = np.lexsort((varied, kept, faults.kind, faults.variant))
        low, high = order[:-1], order[1:]
        is_gap = np.logical_and.reduce([each[low] == each[high] for each in (kept, faults.kind, faults.variant)])
        is_gap &= varied[high] - varied[low] > _NARROWEST * scale
        is_gap &= ~np.isclose(slack[low], slack[high], rtol=0, atol=TOLERANCE)  # as between definite times
        gaps.append(np.stack([low, high])[:, is_gap])
    least = slack[ends := np.concatenate(gaps, axis=1)].min(axis=0)
    low, high = ends[:, np.argsort(least, kind="stable")[: min(_MOST_GAPS, np.count_nonzero(least < tight))]]
    gap, cut = np.indices((len(low), _CUTS + 1)).reshape(2, -1)
    return between(faults.take(low), faults.take(high), cut / _CUTS, gap)
