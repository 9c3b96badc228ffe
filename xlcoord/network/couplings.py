"""The rows of `Couplings`, placed on their lines."""

import math

from xlcoord.core.ledger import Ledger
from xlcoord.core.results import Device
from xlcoord.core.rows import BadInput, InputError, Row, repeated, require
from xlcoord.core.text import Text
from xlcoord.core.working import Working
from xlcoord.network.elements.lines import Coupling
from xlcoord.network.elements.paths import GROUND_ASSUMED, REACTANCE, RESISTANCE
from xlcoord.network.model import Element, Mutual, Network

_KEYS = ("line", "other_line")


def couple_lines(ledger: Ledger, network: Network) -> dict[Row, Device]:
    results: dict[Row, Device] = {}
    seen: dict[frozenset[Element], Row] = {}
    for row in ledger.rows(Coupling, "Couplings"):
        device, work = Device("", " – ".join(map(row.text, _KEYS)), "Couplings"), Working()
        lines, ohm = [], None
        for key in _KEYS:
            with ledger.attempt(row):
                if name := row.values.get(key):
                    lines.append(network.element(name, key, "Lines"))
        with ledger.attempt(row):
            coupling = ledger.need(row)
            require(coupling, *_KEYS, "r0m_ohm_per_km", "x0m_ohm_per_km")
            if (first := seen.setdefault(frozenset(lines), row)) is not row:
                raise InputError(("line", repeated(device.name, first)))
            ohm = _mutual_ohm(coupling, *lines, work=work)
            device.values = {"r0_ohm": ohm.real, "x0_ohm": ohm.imag}
            device.findings, device.steps = work.findings, work.steps
        for line in lines:
            line.is_coupled = True
        network.mutuals.append(Mutual(row, tuple(lines), ohm))
        results[row] = ledger.close(row, device)
    return results


def _mutual_ohm(coupling: Coupling, *lines: Element, work: Working) -> complex:
    one, other = lines
    if one is other:
        raise InputError(("other_line", Text("network.coupled_to_itself")))
    if place := one.bad_place or other.bad_place:
        raise BadInput(place)
    shorter_km = min(line.row.values["length_km"] for line in lines)
    if (coupling.length_km or 0) > shorter_km:
        raise InputError(("length_km", Text("network.line_km_long", km=shorter_km)))
    km = work.given(Text("network.coupled_length"), "L", coupling.length_km or shorter_km, "km", "length_km")
    r = work.given(RESISTANCE, "r_m", coupling.r0m_ohm_per_km or 0.0, "Ω/km", "r0m_ohm_per_km")
    x = work.given(REACTANCE, "x_m", coupling.x0m_ohm_per_km or 0.0, "Ω/km", "x0m_ohm_per_km")
    ohm = complex(
        work.step(RESISTANCE, "R_m", "r_m * L", r * km, "Ω"), work.step(REACTANCE, "X_m", "x_m * L", x * km, "Ω")
    )
    if one.zero_ohm and other.zero_ohm:
        for key, mutual, own in (
            ("r0m_ohm_per_km", ohm.real, one.zero_ohm.real * other.zero_ohm.real),
            ("x0m_ohm_per_km", ohm.imag, one.zero_ohm.imag * other.zero_ohm.imag),
        ):
            if mutual and mutual >= math.sqrt(own):
                raise InputError((key, Text("network.mutual_above_own")))
    opposed = coupling.opposed
    if opposed is None:
        opposed = one.ends[0] == other.ends[1] or one.ends[1] == other.ends[0]
        if not set(one.ends) & set(other.ends):
            work.note(GROUND_ASSUMED, Text("network.taken_to_run_together"))
    return -ohm if opposed else ohm
