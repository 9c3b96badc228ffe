"""How long a backup must wait, by the kinds of the two devices."""

from xlcoord.catalog.grading import ieee242_interval_s, source_fuse_factor
from xlcoord.curves.standard import RECLOSER
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.node import Interval, Node

FUSE_SHARE = 0.75  # of a fuse's melting time, within which whatever protects it must clear


def interval(down: Node, up: Node, criteria: OvercurrentCriteria) -> Interval:
    """For the backup's waiting curve over the other's clearing curve."""
    margin_s, factor = up.record.margin_s, up.record.margin_factor
    if up.unit is None and down.unit is None:
        return Interval(0.0, 1 / FUSE_SHARE - 1, "fuses")
    if up.unit is None and down.unit and any(down.unit.shots):
        multiplier = source_fuse_factor(*down.unit.shots, down.unit.dead_times_s)
        # The multiplier is for a clearing time, and the catalog's curves are the control's alone.
        added_s = multiplier.value * criteria.recloser_interrupt_s * (down.unit.shape.family == RECLOSER)
        factor = max(multiplier.value - 1, factor or 0.0)
        return Interval(max(margin_s or 0.0, added_s), factor, "sequence", multiplier.confirmed)
    factor = criteria.margin_factor if factor is None else factor
    if margin_s is None and criteria.margin_by_pair:
        pair_s = ieee242_interval_s(down.unit is None, up.unit.kind if up.unit else "fuse")
        return Interval(pair_s or criteria.margin_s, factor, "pair", False)
    return Interval(criteria.margin_s if margin_s is None else margin_s, factor)
