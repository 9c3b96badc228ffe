"""The catalog's fuses: a link's melting and clearing points, and the current that it carries for good."""

import math
import re
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from xlcoord import catalog
from xlcoord.catalog.entries import Fact, unconfirmed
from xlcoord.catalog.fuses import Edge, Family
from xlcoord.core.results import Finding
from xlcoord.core.rows import InputError
from xlcoord.core.text import Text, fold
from xlcoord.curves.time_current import Points

_NOISE = re.compile(r"s&c|fus(?:ible|e)|link|t[iy]p[oe]|standard|std|(?:(?<=\d)|(?<=\d ))a(?:mps?)?\b")
_NH_SIZE = re.compile(r"(?<=nh)[ -]?(?:0{1,3}|[1-4])(?=\D+\d)")
_RATING = re.compile(r"(?<![\d.,])(?<!sm)(?<!sm[ -])(?<!smu)(?<!smu[ -])\d+(?:[.,]\d+)?")


class Link(NamedTuple):
    family: Family
    rating_a: float

    @property
    def name(self) -> str:
        return self.family.named(self.rating_a)

    @property
    def caveats(self) -> list[Finding]:
        derived = unconfirmed(Text("devices.size_derived", name=self.name))
        return [self.family.caveat.about(self.name), *[derived] * (self.rating_a in self.family.derived)]

    def edges(self) -> tuple[Edge, Edge]:
        """Minimum melting, and total clearing but for the family's `arcing_s`."""
        family, rating_a = self
        if size := family.sizes.get(rating_a):
            return _scaled(size.melting, 1 - family.spread), size.clearing or _scaled(size.melting, 1 + family.spread)
        if rating_a in family.derived:
            return derived_edges(family, rating_a)
        limits = family.limits[rating_a]
        return (
            Edge(amperes=limits.min_melt_a, seconds=limits.time_s),
            Edge(amperes=limits.max_melt_a, seconds=limits.time_s),
        )


@cache
def families() -> dict[str, Family]:
    return catalog.read("fuse_links", dict[str, Family])


def link_names(*of_families: str) -> list[str]:
    chosen = (families()[key] for key in of_families or families())
    return [family.named(rating_a) for family in chosen for rating_a in family.ratings]


def _parsed(name: str) -> tuple[Family | None, float | None]:
    plain = _NOISE.sub(" ", _NH_SIZE.sub("", name.casefold()))
    if len(numbers := _RATING.findall(plain)) != 1:
        return None, None
    letters = fold(_RATING.sub("", plain))
    family = next((each for each in families().values() if letters and re.fullmatch(each.pattern, letters)), None)
    return family, float(numbers[0].replace(",", "."))


@lru_cache(maxsize=256)
def find_link(name: str) -> Link | None:
    """
    >>> [find_link(name).name for name in ("k-80", "65 A tipo T", "SMU-20 65E", "NH-2-250", "HH 31,5 A")]
    ['80K', '65T', '65E SMU-20', 'NH 250', 'HV 31.5']
    """
    family, rating_a = _parsed(name)
    return Link(family, rating_a) if family and rating_a and rating_a in family.ratings else None


def require_link(name: str) -> Link:
    if link := find_link(name):
        return link
    family, rating_a = _parsed(name)
    known = [Link(each, size) for each in ([family] if family else families().values()) for size in each.ratings]
    known.sort(key=lambda link: abs(math.log(link.rating_a / (rating_a or 65))))
    raise InputError(("link", Text("devices.no_such_link", link=name, names=[link.name for link in known[:3]])))


@lru_cache(maxsize=256)
def continuous_rating(name: str) -> Fact | None:
    """In amperes, for any size of a known family, since a maker's points may stand in for the catalog's.

    >>> continuous_rating("40K"), continuous_rating("140T").value, continuous_rating("3H")
    (Fact(value=60.0, confirmed=True), 190.0, None)
    """
    family, rating_a = _parsed(name)
    if not (family and rating_a):
        return None
    rule = family.continuous
    if recalled_a := rule.recalled_a.get(rating_a):
        return Fact(recalled_a, False)
    return Fact(rule.factor * rating_a, rule.confirmed)


def _scaled(edge: Edge, factor: float) -> Edge:
    return Edge(amperes=tuple(factor * each for each in edge.amperes), seconds=edge.seconds)


def _current_by_time(amperes: Sequence[float], seconds: Sequence[float]) -> Callable[[float], float]:
    """Held at either end."""
    line = Points("", seconds[::-1], amperes[::-1])
    return lambda time_s: line.at(max(time_s, seconds[-1]))


def derived_edges(family: Family, rating_a: float) -> tuple[Edge, Edge]:
    """At each time, the current between those of the sizes either side, in step with the limits or else the rating."""

    def yardstick(size: float) -> Callable[[float], float]:
        limits = family.limits.get(size)
        return _current_by_time(limits.min_melt_a, limits.time_s) if limits else lambda time_s: size

    below, above = [size for size in family.sizes if size < rating_a], [s for s in family.sizes if s > rating_a]
    low, high = max(below or [min(above)]), min(above or [max(below)])
    share = math.log(rating_a / low) / math.log(high / low) if high > low else 0.0
    own, of_low, of_high = map(yardstick, (rating_a, low, high))

    def between(lower: Edge, upper: Edge) -> Edge:
        shortest, longest = max(lower.seconds[-1], upper.seconds[-1]), min(lower.seconds[0], upper.seconds[0])
        times = sorted({t for t in lower.seconds + upper.seconds if shortest <= t <= longest}, reverse=True)
        at_low, at_high = (_current_by_time(edge.amperes, edge.seconds) for edge in (lower, upper))
        amperes = [own(t) * (at_low(t) / of_low(t)) ** (1 - share) * (at_high(t) / of_high(t)) ** share for t in times]
        return Edge(amperes=tuple(amperes), seconds=tuple(times))

    melting, clearing = map(between, Link(family, low).edges(), Link(family, high).edges())
    return melting, clearing
