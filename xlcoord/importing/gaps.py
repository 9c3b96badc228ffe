"""What an element's row lacks, or holds in a form that its table cannot take, whichever format it came from."""

import math
from collections.abc import Callable

from xlcoord.core.columns import columns_of
from xlcoord.core.text import Text
from xlcoord.core.vector_group import is_same_level, parse_group
from xlcoord.importing.draft import Part
from xlcoord.importing.entry import known
from xlcoord.network.elements.lines import Line
from xlcoord.network.records import RATING

_PER_KM = columns_of(Line)["x1_ohm_per_km"]


def tell_gaps(part: Part) -> None:
    if check := _CHECKS.get(part.table):
        check(part)


def _drop(part: Part, *keys: str) -> None:
    for key in keys:
        part.values.pop(key, None)


def _assume(part: Part, key: str, message: Text) -> None:
    if not known(part.number(key)):
        part.tell("assumed", message)


def _source(part: Part) -> None:
    if "earthing" not in part.values and not part.number("x0_x1_ratio") > 0:
        part.values["earthing"] = "unknown"
        part.tell("missing", Text("importing.source_no_zero"))
    if part.values.get("earthing") == "unearthed":
        _drop(part, *(key for key in list(part.values) if key.startswith(("x0_", "r0_", "neutral_"))))
    if (least_mva := part.number("fault_3ph_min_mva")) > part.number("fault_3ph_mva"):  # only the maximum was typed
        _drop(part, "fault_3ph_min_mva")
        part.tell("check", Text("importing.least_above_most", mva=least_mva))
    elif known(part.number("fault_3ph_mva")):
        _assume(part, "fault_3ph_min_mva", Text("importing.no_least_level"))
    if known(part.number("fault_3ph_mva")):
        _assume(part, "rx_ratio", Text("importing.source_rx"))


def _line(part: Part) -> None:
    km, r1, x1, r0, x0 = map(part.number, ("length_km", *(f"{key}_ohm_per_km" for key in ("r1", "x1", "r0", "x0"))))
    if km == 0:
        part.put("Ties")
        part.stays_a_tie, part.notes = True, [("assumed", Text("importing.no_length"))]
        return
    if not known(km, r1, x1):
        _drop(part, "c0_nf_per_km", "rating_a")
        return
    has_zero = known(r0, x0) and bool(r0 or x0)
    if not has_zero:
        _drop(part, "r0_ohm_per_km", "x0_ohm_per_km")
        part.tell("missing", Text("importing.line_no_zero"))
    near_kv, far_kv = (end.bus.number("kv") if end.bus else math.nan for end in part.ends)
    is_lumped = not all(map(_PER_KM.admits, (r1, x1, r0, x0) if has_zero else (r1, x1)))  # as in a load-flow case
    if km > 0 and (is_lumped or (near_kv != far_kv and is_same_level(near_kv, far_kv))):
        km /= part.number("count")
        zero = {"r0_ohm": km * r0, "x0_ohm": km * x0} if has_zero else {}
        part.put("Impedances", r1_ohm=km * r1, x1_ohm=km * x1, **zero, zero_sequence="through" if zero else "unknown")
        part.tell("assumed", Text("importing.line_as_impedance"))
        return
    if not RATING.admits(part.number("rating_a")):  # a placeholder for no limit
        _drop(part, "rating_a")
    if not part.number("c0_nf_per_km"):
        _drop(part, "c0_nf_per_km")
    if r1 and not part.number("end_temp_c") >= 20:
        _drop(part, "end_temp_c")
        part.tell("assumed", Text("importing.no_end_temperature"))


def _turn_round(part: Part) -> None:
    """Both programs let the winding called high be the lower one."""
    values, sides, share = part.values, {"hv": "lv", "lv": "hv"}, part.number("hv_share")
    part.ends.reverse()
    part.values = {sides.get(key[:2], key[:2]) + key[2:]: value for key, value in values.items() if key != "hv_share"}
    part.values["hv_share"] = 1 - share
    if written := values.get("vector_group"):
        group = parse_group(str(written))
        turned = group._replace(high=group.low.upper(), low=group.high.lower(), clock=group.clock and 12 - group.clock)
        part.values["vector_group"] = str(turned)
    part.tell("assumed", Text("importing.turned_round"))


def _transformer(part: Part) -> None:
    if len(part.ends) == 2 and part.number("hv_kv") < part.number("lv_kv"):
        _turn_round(part)
    written = str(part.values.get("vector_group", ""))
    windings = parse_group(written).windings if written else ()
    is_earthed = any(each.endswith("n") for each in windings)
    has_delta = "d" in windings
    if has_delta or not is_earthed or "zn" in windings[1:]:
        _drop(part, "magnetising_percent", "magnetising_rx_ratio")
    if not ("zn" in windings or known(part.number("magnetising_percent"))):
        _drop(part, "hv_share", "magnetising_rx_ratio")
    if not is_earthed:
        _drop(part, *(key for key in list(part.values) if "neutral" in key and windings))
    elif "zn" not in windings and sorted(windings) == ["y", "yn"] and not known(part.number("magnetising_percent")):
        _drop(part, "z0_percent", "r0_percent")  # its leakage alone would give many times the real current
        part.tell("missing", Text("importing.no_magnetising"))
    elif not known(part.number("z0_percent")):
        if "zn" in windings or not (has_delta or windings == ("yn", "yn")):
            part.tell("missing", Text("importing.transformer_no_zero"))
        else:
            part.tell("assumed", Text("importing.z0_as_z1"))
    if known(part.number("z_percent")):
        _assume(part, "r_percent", Text("importing.no_resistance"))


def _generator(part: Part) -> None:
    if known(part.number("xd_percent")):
        _assume(part, "r_percent", Text("importing.no_resistance"))
        _assume(part, "power_factor", Text("importing.usual_value", label=Text("network.power_factor")))


def _motor(part: Part) -> None:
    labels = {
        "rx_ratio": "R/X",
        "power_factor": Text("network.power_factor"),
        "efficiency_percent": Text("network.efficiency"),
    }
    for key, label in labels.items() if known(part.number("locked_rotor_ratio")) else ():
        _assume(part, key, Text("importing.usual_value", label=label))


def _converter(part: Part) -> None:
    if not known(part.number("current_ratio")):
        part.tell("missing", Text("importing.converter_no_current"))
    elif not known(part.number("mva")):
        part.tell("missing", Text("importing.no_value", attributes=Text("network.rated_power")))


def _impedance(part: Part) -> None:
    if part.values.get("zero_sequence") == "unknown":
        part.tell("missing", Text("importing.line_no_zero"))


_CHECKS: dict[str, Callable[[Part], None]] = {
    "Sources": _source,
    "Lines": _line,
    "Transformers": _transformer,
    "Generators": _generator,
    "Motors": _motor,
    "Converters": _converter,
    "Impedances": _impedance,
}
