"""The attributes of DGS transformers, as the columns of their table."""

import math

from xlcoord.core.text import Text
from xlcoord.importing.dgs.types import NO_TYPE, Types, is_unearthed, zero_sequence
from xlcoord.importing.draft import Part
from xlcoord.importing.entry import Entry, known

_DEFAULT_UK0_PERCENT = 3


def _windings(part: Part, rating: Entry, prefix: str, sides: dict[str, str], clocks: list[str]) -> None:
    """Sets the vector group and the neutrals. `sides` gives each winding's letter in the file and in the table."""
    unit, windings = part.entry, []
    for side, column in sides.items():
        winding = rating.text(f"{prefix}_{side}").upper()
        windings.append(winding.removesuffix("N") if is_unearthed(unit, f"_{side}") else winding)
        if windings[-1].endswith("N"):
            r_ohm, x_ohm = (unit.number(f"{key}tr_{side}", unit.number(f"{key}{side}")) for key in ("re0", "xe0"))
            part.values |= {f"{column}_neutral_r_ohm": r_ohm, f"{column}_neutral_x_ohm": x_ohm}
            if not (known(r_ohm) or known(x_ohm)):
                part.tell("assumed", Text("importing.solid_neutral"))
    if rating is not NO_TYPE:
        part.set_vector_group(windings, [30 * (rating.number(key) - rating.number("nt3ag_h", 0)) for key in clocks])
    group = str(part.values.get("vector_group", ""))
    if (unit.flag("i_auto") or unit.flag("i_auto_hl")) and group.startswith("YNyn0"):
        part.values["vector_group"] = group.replace("yn", "a", 1)


def _doubt_default_uk0(part: Part, rating: Entry, key: str, positive_key: str) -> None:
    is_earthed = "n" in str(part.values.get("vector_group", "")).lower()
    if is_earthed and rating.number(key) == _DEFAULT_UK0_PERCENT != rating.number(positive_key):
        part.tell("check", Text("importing.default_uk0"))


def two_winding(part: Part, types: Types) -> None:
    (rating,) = types.each(part, "TypTr2", "strn", "uktr")
    mva, z0_percent = rating.positive("strn"), zero_sequence(rating, "uk0tr")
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


def three_winding(part: Part, types: Types) -> None:
    (rating,) = types.each(part, "TypTr3", *(f"{key}_{side}" for key in ("strn3", "uktr3") for side in "hml"))
    mva = {side: rating.positive(f"strn3_{side}") for side in "hml"}
    part.put("Transformers", mva=mva["h"], lv_mva=mva["m"], tertiary_mva=mva["l"], count=part.entry.count("nt3nm"))
    sides = {"h": "hv", "m": "lv", "l": "tertiary"}
    part.values |= {f"{column}_kv": rating.positive(f"utrn3_{side}") for side, column in sides.items()}
    # The suffixes h, m and l name the pairs HV-MV, MV-LV and LV-HV, each on its smaller rating.
    for side, pair, column in (("h", "hm", ""), ("m", "ml", "_lv_tertiary"), ("l", "hl", "_hv_tertiary")):
        z0_percent = zero_sequence(rating, f"uk0{pair}")
        part.values |= {
            f"z{column}_percent": rating.positive(f"uktr3_{side}"),
            f"r{column}_percent": rating.number(f"pcut3_{side}") / (10 * min(mva[each] for each in pair)),
            f"z0{column}_percent": z0_percent,
            f"r0{column}_percent": rating.number(f"ur0{pair}") if known(z0_percent) else math.nan,
        }
    _windings(part, rating, "tr3cn", sides, ["nt3ag_m", "nt3ag_l"])
    _doubt_default_uk0(part, rating, "uk0hm", "uktr3_h")
