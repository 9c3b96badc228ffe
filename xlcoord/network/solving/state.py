"""A network in one operating state: what is closed, live, earthed and known."""

from collections.abc import Iterator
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
        if everywhere := self._bad_place or self._unplaced(zero):
            unknown: list[Unknown] = [([site], everywhere) for site in range(len(self.network.element_of))]
        else:
            unknown = list(self._unknown_zero() if zero else self._unknown_positive())
        return SequenceNetwork(self.network, self.elements, self.node_of, zero, unknown)

    def _unplaced(self, zero: bool) -> Text | None:
        """A supply on no known bus, or a coupling between no known lines, could be anywhere."""
        for element in self._all:
            if element.bad_place and len(element.ends) == 1 and self.network.nodes[element.ends[0]].row is None:
                return element.bad_place
        return next((row.place for row, lines, _ in self.network.mutuals if zero and not lines), None)

    def _unknown_positive(self) -> Iterator[Unknown]:
        yield from ((each.sites, each.bad_place) for each in self._all if each.bad_place)
        for each in self.shifts.unclosed:
            if each.own_clock is not None:
                yield [each.element.sites[0]], each.element.row.place

    def _unknown_zero(self) -> Iterator[Unknown]:
        for element in self._all:
            for ends in element.impedances.zero_unknown if element.impedances else element.may_carry_zero:
                yield [element.sites[end] for end in ends], element.bad_place or element.row.place
        for row, lines, ohm in self.network.mutuals:
            lacking = next((line.row for line in lines if line.zero_ohm is None), None if ohm is not None else row)
            if lacking and all(self.in_service[line.sites[0]] for line in lines):
                yield from (([line.sites[0]], lacking.place) for line in lines)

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
