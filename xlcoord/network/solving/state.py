"""A network in one operating state: what is closed, live, earthed and known."""

from functools import cached_property

import numpy as np

from xlcoord.core.text import Text
from xlcoord.network.model import NOWHERE, Element, Flags, Indices, Network
from xlcoord.network.solving.sequence import SequenceNetwork, Unknown
from xlcoord.network.solving.shifts import find_shifts


class State:
    def __init__(self, network: Network, elements: list[Element], open_ends: list[int], bad_place: Text | None) -> None:
        """`elements` are those in service."""
        self.network, self._all, self._bad_place = network, elements, bad_place
        self.elements = [each for each in elements if each.impedances]
        # An end that stands open has a node to itself, and so has NOWHERE.
        self.node_of: Indices = network.bus_of.copy()
        self.node_of[[*open_ends, NOWHERE]] = len(network.nodes) + np.arange(len(open_ends) + 1)
        self.in_service: Flags = np.arange(len(self.node_of)) < len(network.nodes)  # by site
        self.in_service[[site for each in elements for site in each.sites]] = True
        self.far_site: Indices = np.arange(len(self.node_of))  # the other end of a line; else the site itself
        self.far_site[NOWHERE] = NOWHERE
        firsts = np.array([each.sites[0] for each in self.elements if each.table == "Lines"], np.intp)
        self.far_site[firsts], self.far_site[firsts + 1] = firsts + 1, firsts
        self.shifts = find_shifts(network, self.elements, self.node_of)

    @cached_property
    def positive(self) -> SequenceNetwork:
        return self._sequence(zero=False)

    @cached_property
    def zero(self) -> SequenceNetwork:
        return self._sequence(zero=True)

    def _sequence(self, zero: bool) -> SequenceNetwork:
        network, everywhere = self.network, self._bad_place
        unknown: list[Unknown] = []
        for element in self._all:
            sites = element.sites
            if element.impedances is None:
                place = element.bad_place or element.row.place
                is_earthing = zero and element.table == "Transformers"
                if not (zero and element.table in ("Motors", "Converters")):
                    unknown += [([site], place) for site in _earthable(element)] if is_earthing else [(sites, place)]
                if len(sites) == 1 and network.nodes[element.ends[0]].row is None:
                    everywhere = place  # a source that could be anywhere
            elif zero and element.impedances.zero_unknown:
                unknown += [
                    ([sites[end] for end in ends], element.row.place) for ends in element.impedances.zero_unknown
                ]
        if zero:
            for row, lines, ohm in network.mutuals:
                lacking = next((line.row for line in lines if line.zero_ohm is None), None if ohm is not None else row)
                if lacking and all(self.in_service[line.sites[0]] for line in lines):
                    unknown += [([line.sites[0]], lacking.place) for line in lines]
                    everywhere = everywhere or (None if lines else row.place)
        else:
            unknown += [
                ([each.element.sites[0]], each.element.row.place)
                for each in self.shifts.unclosed
                if each.own_clock is not None
            ]
        if everywhere:
            unknown = [([site], everywhere) for site in range(len(network.element_of))]
        return SequenceNetwork(network, self.elements, self.node_of, zero, unknown)

    @cached_property
    def is_known(self) -> Flags:
        """By sequence and site: whether a fault there rests on no bad or missing data."""
        positive, zero = self.positive.is_known.copy(), self.zero.is_known.copy()
        for element in self._all:
            if element.impedances is None:
                positive[list(element.sites)] = False
            elif element.table == "Lines" and element.impedances.zero_unknown:
                zero[list(element.sites)] = False
        return np.stack([zero & positive, positive])


def _earthable(transformer: Element) -> list[int]:
    """The ends that a transformer with a bad row may earth."""
    group = transformer.row.values.get("vector_group")
    windings = (*group.windings, "yn") if group else ("yn",) * 3
    return [site for site, winding in zip(transformer.sites, windings, strict=False) if winding.endswith("n")]
