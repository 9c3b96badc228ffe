"""The attributes of each DGS class, as the columns of its table."""

import math
from collections.abc import Callable
from typing import NamedTuple

from xlcoord.core.text import Text
from xlcoord.importing.draft import Part
from xlcoord.importing.entry import Entry, known

_NO_TYPE = Entry("", "", {})
_PLACEHOLDER = 9999  # for a zero sequence that was never typed, exports hold 0, 999999 or 1e+08
_DEFAULT_LEVELS_MVA, _DEFAULT_UK0_PERCENT = (10_000, 8000), 3


class Types(NamedTuple):
    """Of an element, or of each section of a line."""

    of: list[tuple[Entry, Entry | None]]
    frequency_hz: float

    def each(self, part: Part, kind: str, *needed: str) -> list[Entry]:
        found = []
        for owner, rating in self.of:
            if rating and rating.kind == kind:
                part.require(rating, *needed)
            elif rating:
                part.tell("missing", Text("importing.type_not_read", type=rating.name, kind=rating.kind))
            elif owner.text("typ_id"):
                part.tell("missing", Text("importing.type_outside", type=owner.text("typ_id")))
            else:
                part.tell("missing", Text("importing.no_type"))
            found.append(rating if rating and rating.kind == kind else _NO_TYPE)
        return found


def _zero(rating: Entry, key: str) -> float:
    number = rating.positive(key)
    return number if number < _PLACEHOLDER else math.nan


def _grid(part: Part, _: Types) -> None:
    grid = part.entry
    mva_per_ka = math.sqrt(3) * part.bus_kv
    most_mva = grid.positive("snss", mva_per_ka * grid.positive("ikss"))
    least_mva = grid.positive("snssmin", mva_per_ka * grid.positive("ikssmin"))
    part.put(
        "Sources",
        fault_3ph_mva=most_mva,
        fault_3ph_min_mva=least_mva,
        rx_ratio=grid.number("rntxn"),
        rx_min_ratio=grid.number("rntxnmin"),
        x0_x1_ratio=_zero(grid, "x0tx1"),
        r0_x0_ratio=grid.number("r0tx0"),
        x0_x1_min_ratio=_zero(grid, "x0tx1min"),
        r0_x0_min_ratio=grid.number("r0tx0min"),
        neutral_r_ohm=grid.positive("Re"),
        neutral_x_ohm=grid.positive("Xe"),
    )
    if grid.flag("cgnd"):
        part.values["earthing"] = "unearthed"
    if not known(most_mva):
        part.require(grid, "snss")
    if (most_mva, least_mva) == _DEFAULT_LEVELS_MVA:
        part.tell("check", Text("importing.default_levels"))


def _line(part: Part, types: Types) -> None:
    ratings = types.each(part, "TypLne")
    lengths_km = [section.number("dline") for section, _ in types.of]
    total_km = sum(lengths_km)

    def mean(value: Callable[[Entry], float]) -> float:
        return sum(km * value(each) for km, each in zip(lengths_km, ratings, strict=True) if km) / (
            total_km or math.nan
        )

    def c0_uf(rating: Entry) -> float:
        from_b = _zero(rating, "bline0") / (2 * math.pi * rating.positive("frnom", types.frequency_hz))
        return next(filter(known, (_zero(rating, "cline0"), from_b)), 0.0)

    def r0_ohm(rating: Entry) -> float:
        return 0.0 if rating.number("rline0") == rating.number("rline") == 0 else _zero(rating, "rline0")

    r1 = mean(lambda rating: rating.number("rline"))
    part.put(
        "Lines",
        length_km=total_km,
        r1_ohm_per_km=r1,
        x1_ohm_per_km=mean(lambda rating: rating.number("xline")),
        r0_ohm_per_km=mean(r0_ohm),
        x0_ohm_per_km=mean(lambda rating: _zero(rating, "xline0")),
        c0_nf_per_km=1000 * mean(c0_uf),
        # Weighted so that the hot resistance is the sum of the sections'.
        end_temp_c=mean(lambda rating: rating.number("rline") * rating.positive("rtemp")) / (r1 or math.nan),
        rating_a=1000 * min(each.positive("sline", 0.0) for each in ratings) * part.entry.positive("fline", 1.0),
        count=part.entry.count("nlnum"),
    )
    if _NO_TYPE not in ratings and total_km and not known(r1, part.number("x1_ohm_per_km")):
        part.tell("missing", Text("importing.no_value", attributes=["dline", "rline", "xline"]))
    if any(each.number("nlnph") in (1, 2) for each in ratings):
        part.tell("check", Text("importing.not_three_phase"))


def _windings(part: Part, rating: Entry, prefix: str, sides: dict[str, str], clocks: list[str]) -> None:
    """Sets the vector group and the neutrals. `sides` gives each winding's letter in the file and in the table."""
    unit, windings = part.entry, []
    for side, column in sides.items():
        winding = rating.text(f"{prefix}_{side}").upper()
        windings.append(winding.removesuffix("N") if unit.flag(f"cgnd_{side}") else winding)
        if windings[-1].endswith("N"):
            r_ohm, x_ohm = (unit.number(f"{key}tr_{side}", unit.number(f"{key}{side}")) for key in ("re0", "xe0"))
            part.values |= {f"{column}_neutral_r_ohm": r_ohm, f"{column}_neutral_x_ohm": x_ohm}
            if not (known(r_ohm) or known(x_ohm)):
                part.tell("assumed", Text("importing.solid_neutral"))
    if rating is not _NO_TYPE:
        part.set_vector_group(windings, [30 * (rating.number(key) - rating.number("nt3ag_h", 0)) for key in clocks])
    group = str(part.values.get("vector_group", ""))
    if (unit.flag("i_auto") or unit.flag("i_auto_hl")) and group.startswith("YNyn0"):
        part.values["vector_group"] = group.replace("yn", "a", 1)


def _doubt_default_uk0(part: Part, rating: Entry, key: str, positive_key: str) -> None:
    is_earthed = "n" in str(part.values.get("vector_group", "")).lower()
    if is_earthed and rating.number(key) == _DEFAULT_UK0_PERCENT != rating.number(positive_key):
        part.tell("check", Text("importing.default_uk0"))


def _transformer(part: Part, types: Types) -> None:
    (rating,) = types.each(part, "TypTr2", "strn", "uktr")
    mva, z0_percent = rating.positive("strn"), _zero(rating, "uk0tr")
    part.put(
        "Transformers",
        mva=mva,
        hv_kv=rating.positive("utrn_h"),
        lv_kv=rating.positive("utrn_l"),
        z_percent=rating.positive("uktr"),
        r_percent=rating.number("pcutr", 10 * mva * rating.number("uktrr")) / (10 * mva),
        z0_percent=z0_percent,
        r0_percent=rating.number("ur0tr") if known(z0_percent) else math.nan,
        magnetising_percent=z0_percent * rating.positive("zx0hl_n"),
        magnetising_rx_ratio=rating.number("rtox0_n"),
        hv_share=rating.number("zx0hl_h"),
        count=part.entry.count("ntnum"),
    )
    _windings(part, rating, "tr2cn", {"h": "hv", "l": "lv"}, ["nt2ag"])
    _doubt_default_uk0(part, rating, "uk0tr", "uktr")
    if rating.number("nt2ph") in (1, 2):
        part.tell("check", Text("importing.not_three_phase"))


def _three_winding(part: Part, types: Types) -> None:
    (rating,) = types.each(part, "TypTr3", *(f"{key}_{side}" for key in ("strn3", "uktr3") for side in "hml"))
    mva = {side: rating.positive(f"strn3_{side}") for side in "hml"}
    part.put("Transformers", mva=mva["h"], lv_mva=mva["m"], tertiary_mva=mva["l"], count=part.entry.count("nt3nm"))
    sides = {"h": "hv", "m": "lv", "l": "tertiary"}
    part.values |= {f"{column}_kv": rating.positive(f"utrn3_{side}") for side, column in sides.items()}
    # The suffixes h, m and l name the pairs HV-MV, MV-LV and LV-HV, each on its smaller rating.
    for side, pair, column in (("h", "hm", ""), ("m", "ml", "_lv_tertiary"), ("l", "hl", "_hv_tertiary")):
        z0_percent = _zero(rating, f"uk0{pair}")
        part.values |= {
            f"z{column}_percent": rating.positive(f"uktr3_{side}"),
            f"r{column}_percent": rating.number(f"pcut3_{side}") / (10 * min(mva[each] for each in pair)),
            f"z0{column}_percent": z0_percent,
            f"r0{column}_percent": rating.number(f"ur0{pair}") if known(z0_percent) else math.nan,
        }
    _windings(part, rating, "tr3cn", sides, ["nt3ag_m", "nt3ag_l"])
    _doubt_default_uk0(part, rating, "uk0hm", "uktr3_h")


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
    if rating is _NO_TYPE:
        return
    if not known(part.number("xd_percent")):
        part.require(rating, "xdsss")
    elif not rating.number("xdsss", 0):
        part.tell("assumed", Text("importing.unsaturated"))
    if machine.flag("i_mot"):
        part.tell("check", Text("importing.synchronous_motor"))
    if machine.flag("cgnd") or rating.number("nslty") in (0, 1):  # delta or star, without a neutral
        return
    if not known(x0_percent := 100 * _zero(rating, "x0sy")):
        part.tell("assumed", Text("importing.generator_unearthed"))
        return
    r_ohm, x_ohm = machine.number("Re"), machine.number("Xe")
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
        count=part.entry.count("ngnum"),
    )


def _converter(part: Part, _: Types) -> None:
    mva = part.entry.positive("sgn") / (1000 if part.entry.kind == "ElmPvsys" else 1)
    part.put("Converters", mva=mva, count=part.entry.count("ngnum"))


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
    part.in_service &= not unit.flag("cgnd")
    if not (unit.number("R0", 0) or unit.number("X0", 0)):
        part.leave_out(Text("importing.no_earthing_impedance"))


# Each class's number of ends, and what fills in its row.
KINDS: dict[str, tuple[int, Callable[[Part, Types], None]]] = {
    "ElmXnet": (1, _grid),
    "ElmLne": (2, _line),
    "ElmTr2": (2, _transformer),
    "ElmTr3": (3, _three_winding),
    "ElmSym": (1, _generator),
    "ElmAsm": (1, _motor),
    "ElmGenstat": (1, _converter),
    "ElmPvsys": (1, _converter),
    "ElmSind": (2, _reactor),
    "ElmScap": (2, _capacitor),
    "ElmZpu": (2, _common_impedance),
    "ElmNec": (1, _earthing_transformer),
}
