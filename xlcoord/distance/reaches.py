"""Propose the three zones and their timers. Reaches are worked in primary ohms."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from xlcoord.core.settings import Settings
from xlcoord.core.text import Text
from xlcoord.core.working import Working
from xlcoord.distance.records import DistanceRelay
from xlcoord.distance.surroundings import Beyond, Surroundings

LEAST_ZONE2 = 1.2
# The eastern 115 kV study's own criteria, and the utility's practice before it.
PRACTICES = {
    "recommended": {"zone2_factor": 1.2, "zone3_factor": 1.2, "zone3_s": 1.0},
    "older": {"zone2_factor": 1.0, "zone3_factor": 1.0, "zone3_s": 1.2},
}
_SHORT_OF = 0.95  # of a limit, where zone 2 would otherwise pass it
_STARTING = (1.3, 2.0)  # of the older practice: times zone 3, and seconds
_CT_OVERLOAD, _CONDUCTOR_OVERLOAD = 1.2, 1.3


class Limit(NamedTuple):
    ohm: float
    symbol: str
    cause: Text


@dataclass
class Zones:
    reaches_ohm: list[float] = field(default_factory=list)
    times_s: list[float] = field(default_factory=list)
    line_limit: Limit | None = None
    transformer_limit: Limit | None = None
    load_ohm: float = 0.0
    resistive_ohm: float = 0.0
    candidates: dict[str, float] = field(default_factory=dict)
    starting: tuple[float, float] | None = None

    @property
    def zone2_limit(self) -> Limit | None:
        return min(filter(None, (self.line_limit, self.transformer_limit)), key=lambda limit: limit.ohm, default=None)


def criterion(settings: Settings, key: str) -> float:
    return getattr(settings, key) or PRACTICES[settings.distance_practice][key]


def record_parts(work: Working, label: Text, suffix: str, ohm: complex) -> None:
    work.given(Text("{name}: resistance", "{name}: resistencia", name=label), f"R_{suffix}", ohm.real, "Ω")
    work.given(Text("{name}: reactance", "{name}: reactancia", name=label), f"X_{suffix}", ohm.imag, "Ω")


def _past_line(factor: str, suffix: str) -> str:
    return f"sqrt((R_L + {factor}R_{suffix})**2 + (X_L + {factor}X_{suffix})**2)"


def propose(
    relay: DistanceRelay,
    around: Surroundings,
    infeed: float,
    next_zone1: dict[Beyond, float],
    settings: Settings,
    work: Working,
) -> Zones:
    zones, line = Zones(), around.ohm
    factor = relay.zone1_factor or settings.zone1_factor
    zones.reaches_ohm.append(work.step(Text("Zone 1", "Zona 1"), "Z_1", f"{factor} * Z_L", factor * abs(line), "Ω"))
    _find_load(relay, around, zones, settings, work)
    if around.lines:
        nearest = around.lines[0]
        record_parts(
            work,
            Text("Shortest next line, {name}", "Línea siguiente más corta, {name}", name=nearest.element.name),
            "S",
            nearest.ohm,
        )
        first = min(around.lines, key=lambda beyond: abs(line + next_zone1[beyond] * beyond.ohm))
        if first is not nearest:
            record_parts(
                work, Text("Next line {name}", "Línea siguiente {name}", name=first.element.name), "N", first.ohm
            )
        cause = Text("the end of zone 1 on {name}", "el final de la zona 1 de {name}", name=first.element.name)
        label = Text("Limit: {cause}, with no infeed", "Límite: {cause}, sin aporte", cause=cause)
        formula = _past_line(f"{next_zone1[first]} * ", "S" if first is nearest else "N")
        zones.line_limit = Limit(
            work.step(label, "Z_next", formula, abs(line + next_zone1[first] * first.ohm), "Ω"), "Z_next", cause
        )
    if around.transformers:
        zones.transformer_limit = _transformer_limit(around, settings, work)
        zones.candidates["transformer_limit_ohm"] = zones.transformer_limit.ohm
    _zone2(around, infeed, zones, settings, work)
    _zone3(around, zones, settings, work)
    return zones


def _find_load(relay: DistanceRelay, around: Surroundings, zones: Zones, settings: Settings, work: Working) -> None:
    assert relay.ct_ratio
    limits = {f"{_CT_OVERLOAD} * {relay.ct_ratio.primary:g}": _CT_OVERLOAD * relay.ct_ratio.primary}
    if relay.rating_a:
        limits[f"{_CONDUCTOR_OVERLOAD} * {relay.rating_a:g}"] = _CONDUCTOR_OVERLOAD * relay.rating_a
    if relay.max_load_a and relay.max_load_a > min(limits.values()):
        message = Text(
            "The {load} A load is more than the CT or conductor can carry, so the reaches allow for only {limit} A. "
            "If that load is real, they are too long: check it, the CT and the rating.",
            "La carga de {load} A supera lo que admite el TC o el conductor, así que los alcances solo prevén "
            "{limit} A. Si esa carga es real, son demasiado largos: revísela, junto con el TC y la capacidad.",
        )
        work.warn("load-above-rating", message(load=relay.max_load_a, limit=min(limits.values())))
    if relay.max_load_a:
        limits[f"{relay.max_load_a:g}"] = relay.max_load_a
    else:
        work.assume(
            Text(
                "With no maximum load typed, the CT or conductor sets it.",
                "Sin carga máxima escrita, la fija el TC o el conductor.",
            )
        )
    formula = f"min({', '.join(limits)})" if len(limits) > 1 else next(iter(limits))
    load_a = work.step(
        Text("Largest load: CT, conductor, operation", "Mayor carga: TC, conductor, operación"),
        "I_load",
        formula,
        min(limits.values()),
        "A",
    )
    volts = 1000 * around.kv * settings.load_voltage_factor
    formula = f"{settings.load_voltage_factor} * {1000 * around.kv:g} / (sqrt(3) * I_load)"
    zones.load_ohm = work.step(
        Text("Least load impedance", "Menor impedancia de carga"),
        "Z_load",
        formula,
        volts / (math.sqrt(3) * load_a),
        "Ω",
    )
    factor = settings.resistive_factor
    zones.resistive_ohm = work.step(
        Text("Resistive reach", "Alcance resistivo"), "R_r", f"{factor} * Z_load", factor * zones.load_ohm, "Ω"
    )


def _transformer_limit(around: Surroundings, settings: Settings, work: Working) -> Limit:
    for index, beyond in enumerate(around.transformers, 1):
        work.given(
            Text("Transformer {name}: reactance", "Transformador {name}: reactancia", name=beyond.element.name),
            f"X_T{index}",
            beyond.ohm.imag,
            "Ω",
        )
    inverses = " + ".join(f"1 / X_T{index + 1}" for index in range(len(around.transformers)))
    parallel = 1 / sum(1 / max(beyond.ohm.imag, 1e-9) for beyond in around.transformers)
    work.step(
        Text("The far transformers in parallel", "Los transformadores remotos en paralelo"),
        "X_T",
        f"1 / ({inverses})",
        parallel,
        "Ω",
    )
    share, cause = (
        settings.transformer_factor,
        Text("the reach allowed into the far transformers", "el alcance admitido en los transformadores remotos"),
    )
    label = Text("Limit: {cause}", "Límite: {cause}", cause=cause)
    return Limit(
        work.step(
            label, "Z_tr", f"sqrt(R_L**2 + (X_L + {share} * X_T)**2)", abs(around.ohm + 1j * share * parallel), "Ω"
        ),
        "Z_tr",
        cause,
    )


def _zone2(around: Surroundings, infeed: float, zones: Zones, settings: Settings, work: Working) -> None:
    line = around.ohm
    factor = (
        criterion(settings, "zone2_factor") if around.lines else max(LEAST_ZONE2, criterion(settings, "zone2_factor"))
    )
    least = reach = work.step(
        Text("Zone 2, at least", "Zona 2, como mínimo"), "Z_2min", f"{factor} * Z_L", factor * abs(line), "Ω"
    )
    formula, time_s, limit = "Z_2min", settings.zone2_s, zones.zone2_limit
    if around.lines:
        share = settings.zone2_next_factor
        work.given(Text("Infeed factor", "Factor de aporte"), "k", infeed)
        label = Text("Zone 2 into the next line", "Zona 2 dentro de la línea siguiente")
        wanted = work.step(
            label, "Z_2in", _past_line(f"{share} * k * ", "S"), abs(line + share * infeed * around.lines[0].ohm), "Ω"
        )
        zones.candidates["zone2_infeed_ohm"] = wanted
        assert limit
        bound, bound_ohm = (
            ("Z_2in", wanted) if wanted < limit.ohm else (f"{_SHORT_OF} * {limit.symbol}", _SHORT_OF * limit.ohm)
        )
        formula, reach = f"max(Z_2min, {bound})", max(least, bound_ohm)
        if least <= limit.ohm < wanted:
            message = Text(
                "Zone 2 is held short of {cause}; infeed alone would ask {excess} % more.",
                "La zona 2 se limita por {cause}; el aporte por sí solo pediría {excess} % más.",
            )
            work.warn("zone-limited", message(cause=limit.cause, excess=round(100 * (wanted / limit.ohm - 1), 1)))
    if limit and limit.ohm < least:
        time_s *= 2
        message = Text(
            "Proposed: zone 2 must cover {percent} % of the line, which passes {cause}. It is kept, and waits {time} "
            "s instead of {usual} s.",
            "Propuesto: la zona 2 debe cubrir el {percent} % de la línea, lo que supera {cause}. Se mantiene, y "
            "espera {time} s en vez de {usual} s.",
        )
        work.warn("zone-overlap", message(percent=100 * factor, cause=limit.cause, time=time_s, usual=settings.zone2_s))
    zones.reaches_ohm.append(work.step(Text("Zone 2", "Zona 2"), "Z_2", formula, reach, "Ω"))
    zones.times_s = [0.0, time_s, max(criterion(settings, "zone3_s"), time_s + settings.zone2_s)]


def _zone3(around: Surroundings, zones: Zones, settings: Settings, work: Working) -> None:
    older, factor, zone2 = (
        settings.distance_practice == "older",
        criterion(settings, "zone3_factor"),
        zones.reaches_ohm[1],
    )
    label = Text("Limit: the load", "Límite: la carga")
    load = Limit(
        work.step(
            label, "Z_ld", f"{settings.load_reach_factor} * Z_load", settings.load_reach_factor * zones.load_ohm, "Ω"
        ),
        "Z_ld",
        Text("the load", "la carga"),
    )
    limits = [load, *filter(None, [zones.transformer_limit])]
    symbols = [limit.symbol for limit in limits]
    wanted = zones.transformer_limit.ohm if zones.transformer_limit else zone2
    if around.lines:
        backed = around.lines[0 if older else -1]
        record_parts(
            work, Text("Line backed up, {name}", "Línea respaldada, {name}", name=backed.element.name), "B", backed.ohm
        )
        label = Text("Zone 3 over the next line", "Zona 3 sobre la línea siguiente")
        wanted = zones.candidates["zone3_adjacent_ohm"] = work.step(
            label, "Z_3adj", f"{factor} * {_past_line('', 'B')}", factor * abs(around.ohm + backed.ohm), "Ω"
        )
        symbols.append("Z_3adj")
    elif not around.transformers:
        symbols.append("Z_2")
        work.note(
            "zone-limited",
            Text(
                "Nothing is listed beyond the far bus, so zone 3 reaches no further than zone 2.",
                "No figura nada tras la barra remota; la zona 3 no llega más allá de la zona 2.",
            ),
        )
    limit = min(limits, key=lambda each: each.ohm)
    reach = work.step(
        Text("Zone 3", "Zona 3"), "Z_3", f"max(Z_2, min({', '.join(symbols)}))", max(zone2, min(wanted, limit.ohm)), "Ω"
    )
    zones.reaches_ohm.append(reach)
    if load.ohm < zone2:
        message = Text(
            "Proposed: zone 2 is {percent} % of the least load impedance. Use load blinders or a unit scheme.",
            "Propuesto: la zona 2 es el {percent} % de la menor impedancia de carga. Use limitadores de carga o un "
            "esquema unitario.",
        )
        work.fail("load-encroachment", message(percent=round(100 * zone2 / zones.load_ohm)))
    elif limit.ohm < wanted:
        message = Text(
            "Zone 3 is held by {cause}, so it does not back up all of the next line.",
            "La zona 3 se limita por {cause} y no respalda toda la línea siguiente.",
        )
        work.find(
            "load-encroachment" if limit is load else "zone-limited",
            "warning" if limit is load else "note",
            message(cause=limit.cause),
        )
    if older:
        zones.starting = (
            work.step(Text("Starting", "Arranque"), "Z_start", f"{_STARTING[0]} * Z_3", _STARTING[0] * reach, "Ω"),
            _STARTING[1],
        )
