"""Bus zones at the edge of a rule, and a judge of them in plain arithmetic that shares no code with the engine."""

import math

MODELS = ("PVD11", "PVD21", "SBD11", "CAG14", "SEL587Z")
STEPS_V = {
    "PVD11": (75, 120, 190, 300),
    "PVD21": (75, 110, 170, 210, 275, 390, 550),
    "SBD11": range(50, 351, 50),
    "SEL587Z": range(20, 801),
}
CAG_TAPS_A = (1, 1.5, 2, 2.5, 3, 3.5, 4)
JUDGED = ("unstable", "insensitive", "low-knee", "breaker-overduty", "varistor-needed")


def turns(zone):
    primary, secondary = map(float, zone["ct_ratio"].split("/"))
    return primary / secondary


def largest_a(zone):
    return max(zone["fault_3ph_a"], zone["fault_1ph_a"])


def required_v(model, zone):
    ct_ohm, lead_ohm = zone["ct_resistance_ohm"], zone["lead_resistance_ohm"]
    loop_v = max((ct_ohm + lead_ohm) * zone["fault_3ph_a"], (ct_ohm + 2 * lead_ohm) * zone["fault_1ph_a"]) / turns(zone)
    y = loop_v / zone["ct_knee_v"]
    factors = {
        "PVD11": 2 * min(1, 0.2662 * min(y, 0.6) ** 2 - 0.8093 * min(y, 0.6) + 1.009),
        "PVD21": 1.6 * (1 - 0.38 * min(y, 1.1)),
        "SBD11": 1.25,
        "CAG14": 1,
        "SEL587Z": 1.5,
    }
    return factors[model] * loop_v


def setting_v(zone):
    return zone.get("existing_v") or zone["existing_a"] * zone["existing_ohm"] + 1 / zone["existing_a"]


def peak_v(zone):
    """Of a CAG14."""
    ohm = zone["ct_resistance_ohm"] + 2 * zone["lead_resistance_ohm"] + zone["existing_ohm"] + zone["existing_a"] ** -2
    volts, knee_v = largest_a(zone) / turns(zone) * ohm, zone["ct_knee_v"]
    return 2 * math.sqrt(2 * knee_v * (volts - knee_v)) if volts > 2 * knee_v else math.sqrt(2) * volts


def leakage_a(zone):
    """Of the Metrosil that a CAG14 needs; where none is confirmed, the most that its maker allows."""
    if peak_v(zone) <= 3000:
        return 0
    if zone["ct_ratio"].endswith("/5"):
        return 0.1
    volts, current_a = setting_v(zone), largest_a(zone) / turns(zone)
    for c, highest_v, rating_a in ((450, 125, 45), (900, 300, 39), (1100, 400, 46)):
        if volts <= highest_v and current_a <= rating_a and 1.09 * 1.1 * c * current_a**0.25 <= 3000:
            return 0.52 * (math.sqrt(2) * volts / (0.9 * c)) ** 4
    return 0.03


def operates_a(model, zone):
    volts, cts_a = setting_v(zone), zone["ct_count"] * zone["excitation_a"]
    if model == "CAG14":
        return turns(zone) * (cts_a + zone["existing_a"] + leakage_a(zone))
    if model == "SBD11":
        return turns(zone) * max(cts_a + 2 * volts / 2500, zone["existing_a"])
    varistor_a = (volts / 400.25) ** (1 / 0.2471) * model.startswith("PVD")
    return turns(zone) * (cts_a + volts / {"PVD11": 2600, "PVD21": 1700, "SEL587Z": 2000}[model] + varistor_a)


def findings(model, zone):
    """The severity of each, for the settings in service."""
    volts, knee_v = setting_v(zone), zone["ct_knee_v"]
    found = {
        "unstable": volts < required_v(model, zone) and "fail",
        "insensitive": operates_a(model, zone) > zone["fault_min_a"] and "fail",
        "low-knee": knee_v < 2 * volts and ("fail" if knee_v < volts and model != "SBD11" else "warning"),
        "breaker-overduty": largest_a(zone) > 1000 * zone["breaker_rating_ka"] and "fail",
        "varistor-needed": model == "CAG14" and peak_v(zone) > 3000 and "warning",
    }
    return {code: severity for code, severity in found.items() if severity}


def is_safe(model, zone):
    return all(severity != "fail" or code == "breaker-overduty" for code, severity in findings(model, zone).items())


def standard_settings(model, zone):
    """The zone at each of the maker's steps; a CAG14 at each tap, with the least resistor that is stable."""
    if model == "CAG14":
        ohms = {tap: max(0, math.ceil(required_v(model, zone) / tap - tap**-2)) for tap in CAG_TAPS_A}
        return [zone | {"existing_a": tap, "existing_ohm": ohm} for tap, ohm in ohms.items()]
    current = {"existing_a": 2.5 if zone.get("arresters") == "yes" else 0.5} if model == "SBD11" else {}
    return [zone | current | {"existing_v": volts} for volts in STEPS_V[model]]


def edge_zone(rng, model):
    """Each of stability, the knee, sensitivity and breaker duty is ample, or just inside its limit, or just outside."""

    def edge(ample):
        return rng.choice([ample, ample, 1.002, 0.998])

    ratio, winding_ohm = rng.choice([("1200/5", 0.6), ("2000/5", 0.9), ("1000/1", 4), ("2000/1", 8)])
    zone = {"bus": "1", "ct_ratio": ratio, "ct_resistance_ohm": winding_ohm, "lead_resistance_ohm": rng.uniform(0.2, 1)}
    zone |= {"ct_count": rng.randint(3, 12), "excitation_a": rng.uniform(0.003, 0.05)}
    zone |= {"fault_3ph_a": 20000, "fault_1ph_a": 20000 * rng.uniform(0.6, 1.2)}
    if model == "CAG14":
        zone |= {"existing_a": rng.choice(CAG_TAPS_A[:3]), "existing_ohm": rng.randint(40, 200)}
    else:
        zone["existing_v"] = rng.choice([volts for volts in STEPS_V[model] if 100 <= volts <= 300])
    if model == "SBD11":
        zone |= rng.choice([{"arresters": "yes", "existing_a": 2.5}, {"arresters": "no", "existing_a": 0.5}])
    zone["ct_knee_v"] = setting_v(zone) * rng.choice([1, 2]) * edge(3)
    wanted_v = setting_v(zone) / edge(1.7)
    for _ in range(40):  # K falls as the faults rise
        scale = wanted_v / required_v(model, zone)
        zone |= {key: zone[key] * scale for key in ("fault_3ph_a", "fault_1ph_a")}
    zone["fault_min_a"] = min(operates_a(model, zone) * edge(3), zone["fault_3ph_a"], zone["fault_1ph_a"])
    return zone | {"breaker_rating_ka": largest_a(zone) / 1000 * edge(1.3)}
