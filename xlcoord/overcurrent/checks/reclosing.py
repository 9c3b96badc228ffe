"""What a reclosing sequence asks of the backup above it, and does for the fuse below it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from xlcoord.catalog.grading import fuse_saving_factor
from xlcoord.core.checks import Check
from xlcoord.core.text import Text
from xlcoord.overcurrent.characteristic import NEVER_S, Curve, Protection
from xlcoord.overcurrent.checks import rules
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.disc import most_travel
from xlcoord.overcurrent.intervals import FUSE_SHARE
from xlcoord.overcurrent.node import Link
from xlcoord.overcurrent.scan import least


class Saving(NamedTuple):
    """A fuse under a fast curve, at the current where it comes nearest to melting."""

    ratio: float  # of the melting time to the fast trip's, with its interruption
    current_a: float
    melting: Curve
    fast: Curve


def sequence_checks(link: Link, down: Protection, up: Protection, criteria: OvercurrentCriteria) -> Iterator[Check]:
    name = link.down.name
    if link.down.unit and link.down.is_recloser:
        yield from _over_recloser(link, any(link.down.unit.shots), down, up, criteria)
    if link.down.unit and link.up.is_recloser and up.fastest and up.fastest is not up.waiting:
        fast_s = up.fastest.time_s(link.high_a * link.cases[0].ratio)
        if fast_s < down.clearing.time_s(link.high_a) + criteria.interrupting_s(link.down.is_recloser):
            yield rules.FAST_TRIP.failed(Text("overcurrent.fast_trip_first", name=name), name)
    if saving := fuse_saving(link, down, up, criteria):
        melt_s, fast_s = (
            saving.melting.time_s(saving.current_a),
            saving.fast.time_s(saving.current_a * link.cases[0].ratio),
        )
        fast = rules.trips_in(fast_s + criteria.recloser_interrupt_s)
        assert link.up.unit
        least_ratio = max(1 / FUSE_SHARE, fuse_saving_factor(link.up.unit.shots[0]).value)
        figures = {"current": saving.current_a, "fast": fast, "melt": melt_s, "percent": round(100 / least_ratio)}
        words = Text("overcurrent.fuse_not_saved") if fast_s < NEVER_S else Text("overcurrent.fuse_melts_unseen")
        message = words(name=name, **figures)
        yield rules.FUSE_SAVING.at_least(saving.ratio, least_ratio, "", message, name)
    elif _saves_fuse(link, up):
        yield rules.FUSE_SAVING.not_made(subject=name, why=Text("overcurrent.its_melting_curve_not_named"))


def _over_recloser(
    link: Link, has_sequence: bool, down: Protection, up: Protection, criteria: OvercurrentCriteria
) -> Iterator[Check]:
    name, unit = link.down.name, link.up.unit
    if unit and not unit.reset_s:
        if unit.kind is None:
            yield rules.DISC_TRAVEL.not_made("reset_s", subject=name, why=Text("overcurrent.if_it_has_a_disc"))
    elif not has_sequence:
        rule = rules.DISC_TRAVEL if unit else rules.MARGIN
        yield rule.not_made(subject=name, why=Text("overcurrent.its_sequence_not_typed"))
    elif unit is None and up.waiting and not link.interval.margin_s:
        melt_s = up.waiting.time_s(link.high_a * link.cases[0].ratio)
        whole_s = down.clearing.time_s(link.high_a) + criteria.recloser_interrupt_s
        if link.needed_s(whole_s - criteria.recloser_interrupt_s) <= melt_s < link.needed_s(whole_s):
            message = Text("overcurrent.short_with_interruption", name=name, time=criteria.recloser_interrupt_s)
            yield rules.NEAR_MARGIN.failed(message, name)
    elif up.relay and (travel := most_travel(link, down, up.relay)):
        percent, most = 100 * travel.share, criteria.disc_travel_percent
        message = Text(
            "overcurrent.disc_travels", name=name, current=travel.current_a, travel=round(percent, 1), most=most
        )
        yield rules.DISC_TRAVEL.at_most(percent, most, "%", message, name, Text("overcurrent.cure_disc", name=name))


def _saves_fuse(link: Link, up: Protection) -> bool:
    return link.down.unit is None and link.up.is_recloser and up.fastest is not up.waiting


def fuse_saving(link: Link, down: Protection, up: Protection, criteria: OvercurrentCriteria) -> Saving | None:
    melting, fast = down.waiting, up.fastest
    if not (_saves_fuse(link, up) and melting and fast):
        return None
    case, low, high = next(link.spans(melting, fast))

    def ratio(current_a: float) -> float:
        melt_s = melting.time_s(current_a)
        return (
            melt_s
            if melt_s == math.inf
            else melt_s / max(1e-9, fast.time_s(current_a * case.ratio) + criteria.recloser_interrupt_s)
        )

    corners = melting.corners + [corner / case.ratio for corner in fast.corners]
    return Saving(*least(ratio, low, high, corners), melting, fast)
