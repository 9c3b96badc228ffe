"""A transformer as a star of its windings' impedances, in ohms over kV squared, and the paths that equal it."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from xlcoord.core.rows import InputError, require, require_order
from xlcoord.core.text import Text
from xlcoord.core.vector_group import VectorGroup
from xlcoord.core.working import Working
from xlcoord.network.criteria import NetworkCriteria
from xlcoord.network.elements.machines import Unit
from xlcoord.network.elements.nameplate import WINDINGS, Transformer
from xlcoord.network.elements.paths import (
    CASES,
    GROUND_ASSUMED,
    Impedances,
    Model,
    Path,
    Paths,
    base_ohm,
    rated_kv,
    resistance_per_unit,
    slowed,
    voltage_factor,
)

_SIDES = ("hv", "lv", "tertiary")
_LEAST_LEG = 1e-12  # a leg of the star may be exactly zero
# The windings of each pair, and the middle of its columns' keys.
_PAIRS = {(0, 1): "", (0, 2): "hv_tertiary_", (1, 2): "lv_tertiary_"}
Leg = tuple[int | None, complex]  # from the star point to an end, or to earth


class _Pair(NamedTuple):
    ohm: complex
    zero_ohm: complex
    correction: float


def transformer_impedances(
    unit: Transformer, buses_kv: list[float], settings: NetworkCriteria, work: Working, station: Unit | None = None
) -> Impedances:
    require(unit, "mva", "z_percent")
    group, ends = unit.vector_group, range(len(buses_kv))
    kvs = tuple(
        rated_kv(getattr(unit, f"{side}_kv"), kv, f"{side}_kv") for side, kv in zip(_SIDES, buses_kv, strict=False)
    )
    if buses_kv[0] < buses_kv[1]:
        raise InputError(("hv_bus", Text("network.voltage_below_lv_bus")))
    has_third = bool(unit.tertiary_bus or unit.z_hv_tertiary_percent or unit.z_lv_tertiary_percent)
    if has_third:
        require(unit, "z_hv_tertiary_percent", "z_lv_tertiary_percent")
        if group and not group.tertiary:
            raise InputError(("vector_group", Text("network.group_lacks_tertiary")))
    c = voltage_factor(buses_kv[1], "max", settings)
    pairs = {
        pair: _pair(unit, pair, kvs[1], c, settings, work, station) for pair in list(_PAIRS)[: 3 if has_third else 1]
    }
    found = Impedances(rated_kv=kvs, pairs={pair: each.ohm for pair, each in pairs.items()})
    # A network transformer is corrected for maximum faults only, and a power station's always.
    corrections = {
        case: [each.correction if station or case == "max" else 1.0 for each in pairs.values()] for case in CASES
    }
    ohms: dict[Model, list[complex]] = {
        case: [k * each.ohm for k, each in zip(corrections[case], pairs.values(), strict=True)] for case in CASES
    }
    ohms["peak"] = list(map(slowed, ohms["max"]))
    if has_third:
        _require_possible(ohms["min"])
    found.positive = {model: _paths(list(zip(ends, _star(each), strict=False)), kvs) for model, each in ohms.items()}
    if station:
        found.inside_ohm = {
            model: (1 / pairs[0, 1].correction - 1) * each[0] * kvs[0] ** 2 for model, each in ohms.items()
        }
    if group is None:
        return found.lacks_zero(tuple((end,) for end in ends), "vector_group")
    neutrals = _neutrals(unit, group, work)
    earthed = tuple((end,) for end in ends if group.windings[end].endswith("n"))
    if earthed and group.tertiary and not has_third:
        return found.lacks_zero(earthed, "z_hv_tertiary_percent", "z_lv_tertiary_percent")
    if earthed:
        _judge_zero_data(unit, group, found, work)
        for case in CASES:
            zero_ohms = [k * each.zero_ohm for k, each in zip(corrections[case], pairs.values(), strict=True)]
            # A zigzag's own impedance is a shunt on its bus, and so takes that bus's voltage factor.
            own_c = [voltage_factor(kv, "max", settings) / c if case == "max" else 1.0 for kv in buses_kv]
            found.zero[case] = _zero_paths(unit, group, zero_ohms, neutrals, kvs, own_c)
    return found


def _pair(
    unit: Transformer,
    pair: tuple[int, int],
    kv: float,
    c: float,
    settings: NetworkCriteria,
    work: Working,
    station: Unit | None,
) -> _Pair:
    keys = [f"{symbol}_{_PAIRS[pair]}percent" for symbol in ("z", "r", "z0", "r0")]
    z_percent, r_percent, z0_percent, r0_percent = (getattr(unit, key) for key in keys)
    require_order(unit, keys[1], keys[0])
    require_order(unit, keys[3], keys[2] if z0_percent else keys[0])
    assert unit.mva
    mva = min((unit.mva, unit.lv_mva or unit.mva, unit.tertiary_mva or unit.mva)[winding] for winding in pair)
    if pair[1] == 2 and unit.tertiary_mva is None:
        work.assume(Text("network.tertiary_on_rated_power"))
    with work.part(Text("network.pair_of_windings"), *(WINDINGS[winding] for winding in pair)):
        base = base_ohm(kv, "lv_kv", mva, unit.count, work)
        z = work.given(Text("network.impedance_per_unit"), "z", z_percent / 100, "", keys[0])
        r = resistance_per_unit(r_percent, work)
        x = work.step(Text("network.reactance_per_unit"), "x", "sqrt(z**2 - r**2)", math.sqrt(z**2 - r**2))
        if station:
            factor = station.correction(settings, work)
        elif settings.fault_method == "classical":
            factor = work.given(Text("network.correction"), "K", 1.0)
        else:
            factor = work.step(
                Text("network.correction_maximum_faults"),
                "K",
                "0.95 * c / (1 + 0.6 * x)",
                0.95 * c / (1 + 0.6 * x),
                c=c,
            )
        work.step(Text("network.resistance_lv_side"), "R_1", "K * r * Z_b", factor * r * base, "Ω")
        work.step(Text("network.reactance_lv_side"), "X_1", "K * x * Z_b", factor * x * base, "Ω")
    z0 = (z0_percent or z_percent) / 100
    is_zigzag = unit.vector_group and "zn" in unit.vector_group.windings
    r0 = r0_percent / 100 if r0_percent is not None else r * z0 / z if is_zigzag else r
    if r0 > z0 and not is_zigzag:
        require_order(unit, keys[1], keys[2])
    return _Pair(complex(r, x) * base / kv**2, complex(r0, math.sqrt(max(0.0, z0**2 - r0**2))) * base / kv**2, factor)


def _star(pairs: Sequence[complex], hv_share: float = 0.5) -> list[complex]:
    """Each winding's own impedance.

    >>> _star([10, 7, 5])
    [6.0, 4.0, 1.0]
    """
    if len(pairs) == 1:
        return [hv_share * pairs[0], (1 - hv_share) * pairs[0]]
    return [sum(pairs) / 2 - opposite for opposite in reversed(pairs)]


def _require_possible(pairs: Sequence[complex]) -> None:
    """With any two windings shorted, the third must still see a positive reactance."""
    if sum(one.imag * other.imag for one, other in combinations(_star(pairs), 2)) <= 0:
        raise InputError(("z_hv_tertiary_percent", Text("network.impossible_pairs")))


def _paths(legs: Sequence[Leg], kvs: Sequence[float], clocks: Sequence[int | None] = (0, 0, 0)) -> Paths:
    """The mesh that equals a star. Given `clocks`, a winding reversed against another reverses the zero sequence."""
    ordered = sorted(((end, ohm or _LEAST_LEG) for end, ohm in legs), key=lambda leg: leg[0] is None)
    total = sum(1 / ohm for _, ohm in ordered) or _LEAST_LEG
    paths = []
    for (near, one), (far, other) in combinations(ordered, 2):
        if near is not None and far is None:
            paths.append(Path(near, None, one * other * total * kvs[near] ** 2))
        elif near is not None and far is not None:
            sign = -1 if ((clocks[far] or 0) - (clocks[near] or 0)) % 4 == 2 else 1
            paths.append(Path(near, far, one * other * total * kvs[far] ** 2, sign * kvs[near] / kvs[far]))
    return tuple(paths)


def _neutrals(unit: Transformer, group: VectorGroup, work: Working) -> list[complex]:
    """The ohms in each winding's neutral. An autotransformer's is its second winding's."""
    windings, found = (*group.windings, ""), [0j] * 3
    usual = windings.index("zn") if "zn" in windings else 1 if windings[1] == "yn" else 0
    for prefix, winding in (("", usual), *((f"{side}_", index) for index, side in enumerate(_SIDES))):
        ohm = complex(getattr(unit, f"{prefix}neutral_r_ohm"), getattr(unit, f"{prefix}neutral_x_ohm"))
        winding = 1 if group.is_auto and winding == 0 else winding
        key = f"{prefix}neutral_{'r' if ohm.real else 'x'}_ohm"
        if ohm and found[winding]:
            raise InputError((key, Text("network.neutral_typed_twice")))
        if ohm and not windings[winding].endswith("n"):
            work.warn(GROUND_ASSUMED, Text("network.neutral_not_used", group=str(group)))
        found[winding] += ohm / unit.count
    return found


def _is_lone_star(group: VectorGroup) -> bool:
    """Whether an earthed star has no other winding to balance it, so that the core alone sets its Z0."""
    return group.windings.count("yn") == 1 and "d" not in group.windings


def _is_two_stars_one_earthed(group: VectorGroup) -> bool:
    """Yyn or YNy, whose typed Z0 is all that the earthed side sees."""
    return sorted(group.windings) == ["y", "yn"]


def _judge_zero_data(unit: Transformer, group: VectorGroup, found: Impedances, work: Working) -> None:
    windings = group.windings
    if (
        _is_lone_star(group)
        and unit.magnetising_percent is None
        and (end := windings.index("yn")) < len(found.rated_kv)
    ):
        if _is_two_stars_one_earthed(group):
            if unit.z0_percent is None:
                found.lacks_zero(((end,),), "z0_percent")
        elif end:
            found.lacks_zero(((end,),), "magnetising_percent")
        else:
            work.note(GROUND_ASSUMED, Text("network.core_passes_none"))
    pairs = (unit.z0_percent, unit.z0_hv_tertiary_percent, unit.z0_lv_tertiary_percent)[: 3 if group.tertiary else 1]
    if "zn" in windings and None in pairs:
        work.warn(GROUND_ASSUMED, Text("network.zigzag_z0_assumed"))
    elif None in pairs and not found.zero_unknown:
        work.note(GROUND_ASSUMED, Text("network.z0_equals_z1"))
    if windings == ("yn", "yn"):
        work.find(GROUND_ASSUMED, "warning" if group.is_auto else "note", Text("network.no_delta_assumed"))


def _zero_paths(
    unit: Transformer,
    group: VectorGroup,
    pairs: list[complex],
    neutrals: list[complex],
    kvs: Sequence[float],
    own_c: Sequence[float],
) -> Paths:
    assert unit.mva
    windings, is_two = group.windings, len(pairs) == 1
    own = _star(pairs, 0.5 if unit.hv_share is None else unit.hv_share)
    earthing = [3 * ohm / kv**2 for ohm, kv in zip(neutrals, kvs, strict=False)] + [0j]
    core = 0j
    if group.is_auto:  # its neutral carries the difference of two windings' currents
        ratio, shared = kvs[0] / kvs[1], earthing[1]
        earthing[:2], core = (-shared * (ratio - 1) / ratio**2, shared * (ratio - 1) / ratio), shared / ratio
    legs: list[Leg] = []
    paths: list[Path] = []
    for end, winding in enumerate(windings):
        if winding == "d":
            legs.append((None, own[end]))
        elif winding == "yn" and end < len(kvs):
            legs.append((end, (pairs[0] if _is_two_stars_one_earthed(group) else own[end]) + earthing[end]))
        elif winding == "zn" and end < len(kvs):  # it balances itself, and passes nothing to the others
            ohm = own[end] if is_two and unit.hv_share is not None else pairs[max(0, end - 1)] * own_c[end]
            paths.append(Path(end, None, ((ohm or _LEAST_LEG) + earthing[end]) * kvs[end] ** 2))
    if deltas := [ohm for end, ohm in legs if end is None]:
        to_earth = deltas[0] if len(deltas) == 1 else deltas[0] * deltas[1] / (sum(deltas) or _LEAST_LEG)
        legs = [*(leg for leg in legs if leg[0] is not None), (None, to_earth + core)]
    elif unit.magnetising_percent:
        angle = complex(unit.magnetising_rx_ratio, 1)
        legs.append((None, unit.magnetising_percent / (100 * unit.mva * unit.count) * angle / abs(angle) + core))
    elif _is_two_stars_one_earthed(group) and unit.z0_percent:
        legs.append((None, 0j))
    return (*paths, *_paths(legs, kvs, group.clocks))
