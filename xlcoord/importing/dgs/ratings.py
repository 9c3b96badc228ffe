"""The attributes of each DGS class, as the columns of its table."""

import math
from collections.abc import Callable

from xlcoord.core.text import Text
from xlcoord.importing.dgs.transformers import three_winding, two_winding
from xlcoord.importing.dgs.types import NO_TYPE, Types, is_unearthed, zero_sequence
from xlcoord.importing.draft import Part
from xlcoord.importing.entry import Entry, known

_DEFAULT_LEVELS_MVA = (10_000, 8000)


def _grid(part: Part, _: Types) -> None:
    grid = part.entry
    mva_per_ka = math.sqrt(3) * part.bus_kv
    most_mva = grid.positive("snss", mva_per_ka * grid.positive("ikss"))
    least_mva = grid.positive("snssmin", mva_per_ka * grid.positive("ikssmin"))
    part.put(
        "Sources",
        fault_3ph_mva=most_mva,
        fault_3ph_min_mva=least_mva,
        rx_ratio=grid.number("rntxn", 1 / grid.positive("xntrn")),
        rx_min_ratio=grid.number("rntxnmin", 1 / grid.positive("xntrnmin")),
        x0_x1_ratio=zero_sequence(grid, "x0tx1"),
        r0_x0_ratio=grid.number("r0tx0"),
        x0_x1_min_ratio=zero_sequence(grid, "x0tx1min"),
        r0_x0_min_ratio=grid.number("r0tx0min"),
        neutral_r_ohm=grid.positive("Re"),
        neutral_x_ohm=grid.positive("Xe"),
    )
    if abs(grid.positive("z2tz1", 1) - 1) > 0.01:
        part.tell("check", Text("importing.negative_sequence", ratio=grid.number("z2tz1")))
    if is_unearthed(grid):
        part.values["earthing"] = "unearthed"
    if not known(most_mva):
        part.require(grid, "snss")
    if (most_mva, least_mva) == _DEFAULT_LEVELS_MVA:
        part.tell("check", Text("importing.default_levels"))


def _with_own_ohms(part: Part, section: Entry, rating: Entry | None) -> Entry | None:
    """For a line on a tower, or whose type is outside the file: a type made of the totals that PowerFactory worked."""
    km = section.positive("dline")
    if (rating and rating.kind == "TypLne") or not known(km, section.number("R1"), section.positive("X1")):
        return rating
    count = part.entry.count("nlnum")
    part.tell("check" if count > 1 else "assumed", Text("importing.own_ohms"))
    ohms = {"rline": "R1", "xline": "X1", "rline0": "R0", "xline0": "X0"}
    per_km = {key: section.number(total) * count / km for key, total in ohms.items()}
    return Entry("TypLne", "", per_km | {"cline0": section.number("C0") / count / km})


def _line(part: Part, types: Types) -> None:
    types = types._replace(of=[(section, _with_own_ohms(part, section, rating)) for section, rating in types.of])
    ratings = types.each(part, "TypLne")
    lengths_km = [section.number("dline") for section, _ in types.of]
    total_km = sum(lengths_km)

    def mean(value: Callable[[Entry], float]) -> float:
        return sum(km * value(each) for km, each in zip(lengths_km, ratings, strict=True) if km) / (
            total_km or math.nan
        )

    def c0_uf(rating: Entry) -> float:
        from_b = zero_sequence(rating, "bline0") / (2 * math.pi * rating.positive("frnom", types.frequency_hz))
        return next(filter(known, (zero_sequence(rating, "cline0"), from_b)), 0.0)

    def r0_ohm(rating: Entry) -> float:
        return 0.0 if rating.number("rline0") == rating.number("rline") == 0 else zero_sequence(rating, "rline0")

    r1 = mean(lambda rating: rating.number("rline"))
    part.put(
        "Lines",
        length_km=total_km,
        r1_ohm_per_km=r1,
        x1_ohm_per_km=mean(lambda rating: rating.number("xline")),
        r0_ohm_per_km=mean(r0_ohm),
        x0_ohm_per_km=mean(lambda rating: zero_sequence(rating, "xline0")),
        c0_nf_per_km=1000 * mean(c0_uf),
        # Weighted so that the hot resistance is the sum of the sections'.
        end_temp_c=mean(lambda rating: rating.number("rline") * rating.positive("rtemp")) / (r1 or math.nan),
        rating_a=1000 * min(each.positive("sline", 0.0) for each in ratings) * part.entry.positive("fline", 1.0),
        count=part.entry.count("nlnum"),
    )
    if NO_TYPE not in ratings and total_km and not known(r1, part.number("x1_ohm_per_km")):
        part.tell("missing", Text("importing.no_value", attributes=["dline", "rline", "xline"]))
    if any(each.number("nlnph") in (1, 2) for each in ratings):
        part.tell("check", Text("importing.not_three_phase"))


def _generator(part: Part, types: Types) -> None:
    (rating,), machine = types.each(part, "TypSym", "sgn"), part.entry
    part.put(
        "Generators",
        mva=rating.positive("sgn"),
        kv=rating.positive("ugn"),
        xd_percent=100 * rating.positive("xdsss", rating.positive("xdss")),
        r_percent=100 * rating.number("rstr"),
        power_factor=rating.positive("cosn"),
        count=machine.count("ngnum"),
    )
    if rating is NO_TYPE:
        return
    if not known(part.number("xd_percent")):
        part.require(rating, "xdsss")
    elif not rating.number("xdsss", 0):
        part.tell("assumed", Text("importing.unsaturated"))
    if machine.flag("i_mot"):
        part.tell("check", Text("importing.synchronous_motor"))
    if is_unearthed(machine) or rating.number("nslty") in (0, 1):  # delta or star, without a neutral
        return
    if not known(x0_percent := 100 * zero_sequence(rating, "x0sy")):
        part.tell("assumed", Text("importing.generator_unearthed"))
        return
    r_ohm, x_ohm = machine.number("resy"), machine.number("xesy")
    part.values |= {"x0_percent": x0_percent, "neutral_r_ohm": r_ohm, "neutral_x_ohm": x_ohm}
    if not (known(r_ohm) or known(x_ohm)):
        part.tell("assumed", Text("importing.solid_neutral"))


def _motor(part: Part, types: Types) -> None:
    (rating,) = types.each(part, "TypAsmo", "pgn", "aiazn")
    part.put(
        "Motors",
        mw=rating.positive("pgn") / 1000,
        kv=rating.positive("ugn"),
        power_factor=rating.positive("cosn"),
        efficiency_percent=rating.positive("effic"),
        locked_rotor_ratio=rating.positive("aiazn"),
        rx_ratio=rating.positive("rtox"),
        pole_pairs=rating.count("nppol"),
        count=part.entry.count("ngnum"),
    )


def _converter(part: Part, _: Types) -> None:
    plant = part.entry
    mva = plant.positive("sgn") / (1000 if plant.kind == "ElmPvsys" else 1)
    ratio = math.sqrt(3) * part.bus_kv * plant.positive("Ikss3PF") / mva
    if plant.flag("iNoShcContr"):
        ratio = 0.0
        part.tell("assumed", Text("importing.no_contribution"))
    elif known(ratio):
        part.tell("assumed", Text("importing.converter_current"))
    part.put("Converters", mva=mva, current_ratio=ratio, count=plant.count("ngnum"))


def _reactor(part: Part, _: Types) -> None:
    reactor = part.entry
    mva = reactor.positive("Sn")
    base_ohm = reactor.positive("ucn", part.bus_kv) ** 2 / mva
    r, z = reactor.number("Pcu", 0.0) / (1000 * mva), reactor.positive("uk") / 100
    x_ohm = reactor.positive("xrea", base_ohm * math.sqrt(z**2 - r**2) if z >= abs(r) else math.nan)
    part.put("Impedances", r1_ohm=reactor.number("rrea", base_ohm * r), x1_ohm=x_ohm)
    if not known(x_ohm):
        part.require(reactor, "xrea", "uk", "Sn")


def _capacitor(part: Part, _: Types) -> None:
    x_ohm = part.entry.positive("xcap", 1 / part.entry.positive("bcap"))
    part.put("Impedances", x1_ohm=-x_ohm)
    if not known(x_ohm):
        part.require(part.entry, "xcap")


def _common_impedance(part: Part, _: Types) -> None:
    branch = part.entry
    base_ohm = part.bus_kv**2 / branch.positive("Sn")
    ohms = {"r1_ohm": "r_pu", "x1_ohm": "x_pu", "r0_ohm": "r0_pu", "x0_ohm": "x0_pu"}
    part.put("Impedances", **{column: base_ohm * branch.number(key) for column, key in ohms.items()})
    if not abs(part.number("x0_ohm")) > 0:
        part.values |= {"r0_ohm": math.nan, "x0_ohm": math.nan, "zero_sequence": "unknown"}
    if not known(part.number("x1_ohm")):
        part.require(branch, "Sn", "x_pu")


def _earthing_transformer(part: Part, _: Types) -> None:
    unit = part.entry
    ohms = {"r0_ohm": "R0", "x0_ohm": "X0", "neutral_r_ohm": "Re", "neutral_x_ohm": "Xe"}
    part.put("Shunts", **{column: unit.number(key) for column, key in ohms.items()})
    part.in_service &= not is_unearthed(unit)
    if not (unit.number("R0", 0) or unit.number("X0", 0)):
        part.leave_out(Text("importing.no_earthing_impedance"))


# Each class's number of ends, and what fills in its row.
KINDS: dict[str, tuple[int, Callable[[Part, Types], None]]] = {
    "ElmXnet": (1, _grid),
    "ElmLne": (2, _line),
    "ElmTr2": (2, two_winding),
    "ElmTr3": (3, three_winding),
    "ElmSym": (1, _generator),
    "ElmAsm": (1, _motor),
    "ElmGenstat": (1, _converter),
    "ElmPvsys": (1, _converter),
    "ElmSind": (2, _reactor),
    "ElmScap": (2, _capacitor),
    "ElmZpu": (2, _common_impedance),
    "ElmNec": (1, _earthing_transformer),
}
