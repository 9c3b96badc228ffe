"""Impedances typed in ohms: series reactors and capacitors, and shunts such as earthing transformers."""

import math
from typing import Annotated

from xlcoord.core.columns import Column
from xlcoord.core.results import Typed
from xlcoord.core.rows import InputError, require
from xlcoord.core.text import Text, literal
from xlcoord.core.working import Working
from xlcoord.network.criteria import NetworkCriteria
from xlcoord.network.elements.lines import LEAST_OHM, NO_IMPEDANCE, capacitance_ohm
from xlcoord.network.elements.paths import (
    CASES,
    GROUND_ASSUMED,
    REACTANCE,
    RESISTANCE,
    Impedances,
    Path,
    one_path,
)
from xlcoord.network.records import (
    BUS,
    NEUTRAL_R,
    NEUTRAL_X,
    RATING,
    Switched,
    Tie,
    quantity,
)

# Small enough to change no result by 0.001 %, and large enough to tell the current through it.
_TIE_OHM_PER_KV = 5e-8j


def _ohms(symbol: str, help_text: Text) -> Column:
    return Column(literal(symbol), help_text, "Ω", least=-1e9, most=1e9)


class Impedance(Tie):
    r1_ohm: Annotated[float | None, _ohms("R1", Text("network.series_r.help"))] = None
    x1_ohm: Annotated[float | None, _ohms("X1", Text("network.series_x.help"))] = None
    z_percent: Annotated[
        float | None, quantity(Text("network.impedance"), Text("network.reactor_percent.help"), "%", 100)
    ] = None
    rating_a: Annotated[float | None, RATING] = None
    r0_ohm: Annotated[float | None, _ohms("R0", Text("network.series_zero.help"))] = None
    x0_ohm: Annotated[float | None, _ohms("X0", Text("network.series_zero.help"))] = None
    zero_sequence: Annotated[
        str,
        Column(
            Text("network.zero_path"),
            Text("network.zero_path.help"),
            kind="choice",
            choices={
                "through": Text("network.through"),
                "open": Text("network.open"),
                "unknown": Text("network.unknown"),
            },
        ),
    ] = "through"


class Shunt(Switched):
    bus: Annotated[str, BUS] = ""
    r0_ohm: Annotated[float | None, _ohms("R0", Text("network.shunt_zero.help"))] = None
    x0_ohm: Annotated[float | None, _ohms("X0", Text("network.shunt_zero.help"))] = None
    neutral_r_ohm: Annotated[float, NEUTRAL_R] = 0.0
    neutral_x_ohm: Annotated[float, NEUTRAL_X] = 0.0
    c0_nf: Annotated[float | None, quantity(literal("C0"), Text("network.c0.help"), "nF", 1e7, False)] = None
    r1_ohm: Annotated[float | None, _ohms("R1", Text("network.shunt_positive.help"))] = None
    x1_ohm: Annotated[float | None, _ohms("X1", Text("network.shunt_positive.help"))] = None


def tie_impedances(kv: float) -> Impedances:
    paths = one_path(_TIE_OHM_PER_KV * kv, far=1)
    return Impedances(paths, paths)


def _typed_ohm(r_ohm: float | None, x_ohm: float | None, sequence: int, work: Working) -> complex:
    r = work.given(RESISTANCE, f"R_{sequence}", r_ohm or 0.0, "Ω", f"r{sequence}_ohm")
    return complex(r, work.given(REACTANCE, f"X_{sequence}", x_ohm or 0.0, "Ω", f"x{sequence}_ohm"))


def _damped(ohm: complex) -> complex:
    """A capacitor with no loss at all could resonate exactly, and then the network has no solution."""
    return complex(-1e-9 * ohm.imag, ohm.imag) if ohm.imag < 0 and not ohm.real else ohm


def series_impedances(item: Impedance, buses_kv: list[float], work: Working) -> Impedances:
    if item.z_percent:
        if item.x1_ohm is not None:
            raise InputError(("z_percent", Text("network.ohms_or_percent")))
        require(item, "rating_a")
        assert item.rating_a
        own = {"z": Typed(item.z_percent, "z_percent"), "I": Typed(item.rating_a, "rating_a")}
        x_ohm = 10 * item.z_percent * buses_kv[0] / (math.sqrt(3) * item.rating_a)
        ohm = complex(
            item.r1_ohm or 0.0,
            work.step(REACTANCE, "X_1", "10 * z * U / (sqrt(3) * I)", x_ohm, "Ω", U=buses_kv[0], **own),
        )
    else:
        require(item, "x1_ohm")
        ohm = _typed_ohm(item.r1_ohm, item.x1_ohm, 1, work)
    zero_ohm = complex(
        ohm.real if item.r0_ohm is None else item.r0_ohm, ohm.imag if item.x0_ohm is None else item.x0_ohm
    )
    for key, each in (("x1_ohm", ohm), ("x0_ohm", zero_ohm)):
        if abs(each) < LEAST_OHM:
            raise InputError((key, NO_IMPEDANCE))
    ohm, zero_ohm, ratio = _damped(ohm), _damped(zero_ohm), buses_kv[0] / buses_kv[1]
    found = Impedances(
        one_path(ohm / ratio**2, far=1, ratio=ratio), rated_kv=tuple(buses_kv), pairs={(0, 1): ohm / buses_kv[0] ** 2}
    )
    if item.zero_sequence == "through":
        found.zero = one_path(zero_ohm / ratio**2, far=1, ratio=ratio)
    return found.lacks_zero(((0, 1),), "zero_sequence") if item.zero_sequence == "unknown" else found


def shunt_impedances(shunt: Shunt, settings: NetworkCriteria, work: Working) -> Impedances:
    found, neutral = Impedances(), complex(shunt.neutral_r_ohm, shunt.neutral_x_ohm)
    if (shunt.r1_ohm or shunt.x1_ohm) and abs(ohm := _typed_ohm(shunt.r1_ohm, shunt.x1_ohm, 1, work)) > LEAST_OHM:
        found.positive = one_path(_damped(ohm))
    earths = [capacitance_ohm(shunt.c0_nf, settings)] if shunt.c0_nf else []
    if shunt.r0_ohm or shunt.x0_ohm or neutral:
        if shunt.x0_ohm is None and shunt.r0_ohm is None:
            work.note(GROUND_ASSUMED, Text("network.neutral_alone"))
        earths.insert(0, _typed_ohm(shunt.r0_ohm, shunt.x0_ohm, 0, work) + 3 * neutral)
    if not (earths or found.positive) or any(abs(each) < LEAST_OHM for each in earths):
        raise InputError(("x0_ohm", Text("network.shunt_no_impedance")))
    found.zero = dict.fromkeys(CASES, tuple(Path(0, None, _damped(each)) for each in earths))
    return found
