"""Published factors and intervals for grading one kind of device over another."""

from collections.abc import Sequence
from functools import cache
from typing import Literal

from xlcoord import catalog
from xlcoord.catalog.entries import Entry, Sourced
from xlcoord.catalog.entries import Fact as Fact
from xlcoord.catalog.relays import Kind

_CYCLE_S = 1 / 60  # a fuse cools by the second, whatever the system's frequency
_TRIPS = 4  # in each sequence of the table


class _Row(Entry):
    cycles: float
    factors: tuple[float, float, float]
    confirmed: bool


class _SourceFuse(Sourced):
    rows: tuple[_Row, ...]


class _LoadFuse(Sourced):
    factors: tuple[float, float]


class _Intervals(Sourced):
    over_fuse_s: dict[str, float]
    over_relay_s: dict[str, float]


class _Grading(Entry):
    source_fuse: _SourceFuse
    load_fuse: _LoadFuse
    intervals: _Intervals


@cache
def _grading() -> _Grading:
    return catalog.read("grading", _Grading)


def source_fuse_factor(fast_shots: int, slow_shots: int, dead_times_s: Sequence[float]) -> Fact:
    """A fuse's least melting time over the slow clearing time of the recloser below it.

    The shortest dead time counts, and the next shorter one between rows. A sequence that the table lacks takes the next
    harder one. Beyond the table the fuse is taken not to cool at all.

    >>> source_fuse_factor(0, 4, [0.5]), source_fuse_factor(2, 2, [1.2, 2, 2]).value
    (Fact(value=3.5, confirmed=True), 2.1)
    """
    rows = _grading().source_fuse.rows
    one_trip = rows[-1].factors[0]
    heavy = slow_shots + max(0, fast_shots + slow_shots - _TRIPS)  # a fast trip beyond the fourth counts as slow
    if fast_shots + slow_shots <= 1:
        return Fact(one_trip, False)
    cycles = min(dead_times_s, default=0.0) / _CYCLE_S
    row = next((row for row in reversed(rows) if row.cycles <= cycles * 1.001), None)
    if row is None or heavy > _TRIPS:
        return Fact(one_trip * max(2, heavy), False)
    return Fact(row.factors[max(0, heavy - 2)], row.confirmed)


def fuse_saving_factor(fast_shots: int) -> Fact:
    """What a recloser's fast curve is multiplied by, to lie under the melting curve of a fuse below it."""
    one, two = _grading().load_fuse.factors
    return Fact(one) if fast_shots <= 1 else Fact(two * fast_shots / 2, fast_shots == 2)


def ieee242_interval_s(down_is_fuse: bool, up: Kind | Literal["fuse"] | None) -> float | None:
    """Never confirmed. None for a fuse over a fuse; a relay of no known kind is given a disc's time to overtravel.

    >>> ieee242_interval_s(True, "digital"), ieee242_interval_s(False, None), ieee242_interval_s(True, "fuse")
    (0.12, 0.3, None)
    """
    intervals = _grading().intervals
    kind = "static" if up == "digital" else up or "induction"
    return (intervals.over_fuse_s if down_is_fuse else intervals.over_relay_s).get(kind)
