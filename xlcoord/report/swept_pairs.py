"""The pairs that the fault sweep found, as the plots, the printout and the results workbook all group and name them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xlcoord.core.checks import Which
from xlcoord.core.results import Pair
from xlcoord.core.text import Text, literal, name_key
from xlcoord.core.verdicts import BOTH
from xlcoord.tables.result_cells import element_mark


class Element(NamedTuple):
    substation: str
    name: str
    element: str  # phase, ground, distance or differential


def backup_of(pair: Pair) -> Element:
    return Element(pair.upstream_substation, pair.upstream, pair.fault.upstream.element if pair.fault else pair.element)


def primary_of(pair: Pair) -> Element:
    return Element(pair.substation, pair.downstream, pair.fault.downstream.element if pair.fault else pair.element)


def by_primary(pairs: Iterable[Pair]) -> dict[Element, list[Pair]]:
    """Of one backup, the tightest first. Each has its pair in service before that proposed."""
    found: dict[Element, list[Pair]] = defaultdict(list)
    for pair in pairs:
        found[primary_of(pair)].append(pair)
    return dict(sorted(found.items(), key=lambda each: min(map(_spare_s, each[1]))))


def merged(both: Sequence[Pair]) -> list[tuple[tuple[Which, ...], Pair]]:
    """The two settings of a pair as one, where they come to the same."""
    if len(both) == 2 and both[0]._replace(settings="") == both[1]._replace(settings=""):
        return [(BOTH, both[0])]
    return [((which,), pair) for which in BOTH for pair in both if pair.settings == which]


def margin_words(pair: Pair) -> Text:
    return Text("plots.none") if pair.margin_s is None else literal("{time} s", time=round(pair.margin_s, 3))


def _spare_s(pair: Pair) -> float:
    if pair.margin_s is None:
        return math.inf if pair.ok else -math.inf
    return pair.margin_s - (pair.required_s or 0.0)


def element_name(element: Element, here: str) -> Text:
    """With its substation, where that is not the one named `here`."""
    place = "" if name_key(element.substation) in ("", name_key(here)) else f"{element.substation} "
    return literal("{place}{name}{mark}", place=place, name=element.name, mark=element_mark(element.element))
