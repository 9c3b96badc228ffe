"""The columns of each pandapower table, as the columns of ours."""

import math
import re
from collections.abc import Callable

from xlcoord.core.columns import columns_of
from xlcoord.core.text import Text
from xlcoord.importing.draft import Part
from xlcoord.importing.entry import known
from xlcoord.network.elements.nameplate import Transformer

_SWITCH_RX = 2  # as pandapower's fault calculation takes it
_TYPICAL_LOCKED_ROTOR, _TYPICAL_Z_PERCENT = 5.0, 10.0


def _copy(part: Part, table: str, **sources: str) -> None:
    part.put(table, **{column: part.entry.number(key) for column, key in sources.items()})


def _grid(part: Part) -> None:
    _copy(
        part,
        "Sources",
        fault_3ph_mva="s_sc_max_mva",
        fault_3ph_min_mva="s_sc_min_mva",
        rx_ratio="rx_max",
        rx_min_ratio="rx_min",
        x0_x1_ratio="x0x_max",
        r0_x0_ratio="r0x0_max",
        x0_x1_min_ratio="x0x_min",
        r0_x0_min_ratio="r0x0_min",
    )
    part.require(part.entry, "s_sc_max_mva")


def _line(part: Part) -> None:
    line = part.entry
    _copy(
        part,
        "Lines",
        length_km="length_km",
        r1_ohm_per_km="r_ohm_per_km",
        x1_ohm_per_km="x_ohm_per_km",
        r0_ohm_per_km="r0_ohm_per_km",
        x0_ohm_per_km="x0_ohm_per_km",
        c0_nf_per_km="c0_nf_per_km",
        end_temp_c="endtemp_degree",
    )
    part.values |= {
        "rating_a": 1000 * line.number("max_i_ka") * line.positive("df", 1),
        "count": line.count("parallel"),
    }
    if lacking := [key for key in ("length_km", "r_ohm_per_km", "x_ohm_per_km") if not known(line.number(key))]:
        part.tell("missing", Text("importing.no_value", attributes=lacking))


def _vector_group(part: Part, *shifts: str) -> None:
    """pandapower keeps the shift apart from the windings, though some of its standard types repeat it."""
    written = re.sub(r"[\s\d]", "", part.entry.text("vector_group").lower())
    windings = re.findall(r"[yz]n?|.", written.replace("yna", "ynyn"))
    is_whole = len(windings) == len(shifts) + 1
    part.set_vector_group(windings if is_whole else [""], [part.entry.number(key) for key in shifts])


def _transformer(part: Part) -> None:
    unit = part.entry
    _copy(
        part,
        "Transformers",
        mva="sn_mva",
        hv_kv="vn_hv_kv",
        lv_kv="vn_lv_kv",
        z_percent="vk_percent",
        r_percent="vkr_percent",
        magnetising_rx_ratio="mag0_rx",
        hv_share="si0_hv_partial",
    )
    part.require(unit, "sn_mva", "vk_percent")
    _vector_group(part, "shift_degree")
    group = str(part.values.get("vector_group", ""))
    neutral, count = "hv" if group[1:2] == "N" else "lv", unit.count("parallel")
    part.values |= {
        "z0_percent": unit.positive("vk0_percent"),  # pandapower takes a 0 for the positive sequence's
        "r0_percent": unit.positive("vkr0_percent"),
        "magnetising_percent": unit.positive("vk0_percent", unit.number("vk_percent"))
        * unit.positive("mag0_percent")
        / 100,
        # Parallel units share one neutral impedance there, and here each has its own.
        f"{neutral}_neutral_r_ohm": count * unit.number("rn_ohm"),
        f"{neutral}_neutral_x_ohm": count * unit.number("xn_ohm"),
        "on_load_taps": unit.flag("oltc"),
        "count": count,
    }
    if count > 1 and (unit.number("rn_ohm", 0) or unit.number("xn_ohm", 0)):
        part.tell("assumed", Text("importing.shared_neutral", count=count))
    if "zn" in group:
        del part.values["hv_share"]
        part.tell("assumed", Text("importing.zigzag_z0"))
    _rebase(part)


def _rebase(part: Part) -> None:
    """A branch of a load-flow case has a placeholder for its rating, and percentages to match."""
    columns, mva, z_percent = columns_of(Transformer), part.number("mva"), part.number("z_percent")
    if mva > 0 and z_percent > 0 and (mva > columns["mva"].most or z_percent > columns["z_percent"].most):
        scale = min(_TYPICAL_Z_PERCENT / z_percent, columns["mva"].most / mva)
        part.values |= {key: scale * part.number(key) for key in part.values if key.endswith(("mva", "percent"))}
        part.tell("assumed", Text("importing.rebased"))


def unit_transformer(part: Part) -> None:
    unit = part.entry
    if not unit.flag("oltc"):
        highest_percent = unit.number("tap_step_percent") * (unit.number("tap_max") - unit.number("tap_neutral"))
        part.values["tap_percent"] = unit.number("pt_percent", -highest_percent)
        if not known(unit.number("pt_percent")) and abs(highest_percent) > 0:
            part.tell("assumed", Text("importing.highest_tap"))


def _three_winding(part: Part) -> None:
    unit = part.entry
    _copy(
        part,
        "Transformers",
        mva="sn_hv_mva",
        lv_mva="sn_mv_mva",
        tertiary_mva="sn_lv_mva",
        hv_kv="vn_hv_kv",
        lv_kv="vn_mv_kv",
        tertiary_kv="vn_lv_kv",
    )
    # Here too, hv, mv and lv name the pairs HV-MV, MV-LV and LV-HV, each on its smaller rating.
    for pair, column in (("hv", ""), ("mv", "_lv_tertiary"), ("lv", "_hv_tertiary")):
        part.require(unit, f"sn_{pair}_mva", f"vk_{pair}_percent")
        z0_percent = unit.positive(f"vk0_{pair}_percent")
        part.values |= {
            f"z{column}_percent": unit.number(f"vk_{pair}_percent"),
            f"r{column}_percent": unit.number(f"vkr_{pair}_percent"),
            f"z0{column}_percent": z0_percent,
            f"r0{column}_percent": unit.number(f"vkr0_{pair}_percent") if known(z0_percent) else math.nan,
        }
    _vector_group(part, "shift_mv_degree", "shift_lv_degree")


def _generator(part: Part) -> None:
    machine = part.entry
    _copy(part, "Generators", mva="sn_mva", kv="vn_kv", power_factor="cos_phi", regulation_percent="pg_percent")
    base_ohm = machine.positive("vn_kv", part.bus_kv) ** 2 / machine.positive("sn_mva")
    part.values["xd_percent"] = 100 * machine.number("xdss_pu")
    part.values["r_percent"] = 100 * machine.number("rdss_ohm") / base_ohm
    part.require(machine, "sn_mva", "xdss_pu")
    part.tell("assumed", Text("importing.generator_unearthed"))


def _motor(part: Part) -> None:
    _copy(
        part,
        "Motors",
        mw="pn_mech_mw",
        kv="vn_kv",
        power_factor="cos_phi_n",
        efficiency_percent="efficiency_n_percent",
        locked_rotor_ratio="lrc_pu",
        rx_ratio="rx",
    )
    part.require(part.entry, "pn_mech_mw", "lrc_pu")


def _static_generator(part: Part) -> None:
    plant = part.entry
    if plant.text("generator_type") == "async":
        _copy(part, "Motors", mw="sn_mva", locked_rotor_ratio="lrc_pu", rx_ratio="rx")
        part.require(plant, "sn_mva", "lrc_pu")
    elif plant.text("generator_type") == "async_doubly_fed":
        # IEC 60909-0: Z = √2·κ·U / (√3·i_max), and so U²/Z is:
        fault_mva = math.sqrt(1.5) * part.bus_kv * plant.positive("max_ik_ka") / plant.positive("kappa")
        ratio = _TYPICAL_LOCKED_ROTOR
        part.put("Motors", mw=fault_mva / ratio, locked_rotor_ratio=ratio, rx_ratio=plant.number("rx"))
        part.require(plant, "max_ik_ka", "kappa")
    else:
        ratio = plant.number("k") if plant.flag("current_source", True) else math.nan
        part.put("Converters", mva=plant.positive("sn_mva"), current_ratio=ratio)
        return
    part.values |= {"power_factor": 1.0, "efficiency_percent": 100.0}
    part.tell("assumed", Text("importing.induction_generator"))


def _impedance(part: Part) -> None:
    branch = part.entry
    base_ohm = part.bus_kv**2 / branch.positive("sn_mva")
    ohms = {"r1_ohm": "rft_pu", "x1_ohm": "xft_pu", "r0_ohm": "rft0_pu", "x0_ohm": "xft0_pu"}
    part.put("Impedances", **{column: base_ohm * branch.number(key) for column, key in ohms.items()})
    if not known(part.number("r0_ohm"), part.number("x0_ohm")):
        part.values |= {"r0_ohm": math.nan, "x0_ohm": math.nan, "zero_sequence": "unknown"}
    if not known(part.number("x1_ohm")):
        part.require(branch, "sn_mva", "xft_pu")
    is_one_way = any(abs(branch.number(key) - branch.number(key.replace("ft", "tf"))) > 1e-9 for key in ohms.values())
    if is_one_way or any(branch.number(f"{key}{zero}_pu", 0) for key in ("gf", "bf", "gt", "bt") for zero in ("", "0")):
        part.tell("check", Text("importing.uneven_impedance"))


def _ward(part: Part) -> None:
    """In pandapower's fault calculation, unlike its load flow, a positive `qz_mvar` is capacitive."""
    if admittance_mva := complex(part.entry.number("pz_mw", 0), part.entry.number("qz_mvar", 0)):
        ohm = part.bus_kv**2 / admittance_mva
        part.put("Shunts", r1_ohm=ohm.real, x1_ohm=ohm.imag)
        if admittance_mva.imag > 0:
            part.tell("check", Text("importing.ward_sign"))
    if part.entry.kind == "xward" and part.in_service:
        part.tell("left-out", Text("importing.ward_source"))
    elif not admittance_mva:
        part.tell("neglected", Text("importing.load"))


def switch(part: Part) -> None:
    """Between two buses."""
    part.in_service &= part.entry.flag("closed", True)
    part.is_breaker = part.entry.text("type") == "CB"
    x_ohm = part.entry.positive("z_ohm") / math.hypot(_SWITCH_RX, 1)
    if known(x_ohm):
        part.put("Impedances", r1_ohm=_SWITCH_RX * x_ohm, x1_ohm=x_ohm)
        part.tell("assumed", Text("importing.switch_impedance"))
    else:
        part.put("Ties")


_BRANCH = ("from_bus", "to_bus")
# The columns that name each table's buses, and what fills in its row.
KINDS: dict[str, tuple[tuple[str, ...], Callable[[Part], None]]] = {
    "ext_grid": (("bus",), _grid),
    "line": (_BRANCH, _line),
    "trafo": (("hv_bus", "lv_bus"), _transformer),
    "trafo3w": (("hv_bus", "mv_bus", "lv_bus"), _three_winding),
    "gen": (("bus",), _generator),
    "motor": (("bus",), _motor),
    **dict.fromkeys(("sgen", "asymmetric_sgen", "storage"), (("bus",), _static_generator)),
    "impedance": (_BRANCH, _impedance),
    **dict.fromkeys(("ward", "xward"), (("bus",), _ward)),
}
