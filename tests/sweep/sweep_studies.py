"""Networks with relays on them, as tables."""

RING_KM = {"AB": 6, "BC": 4, "CD": 5, "DA": 7}
RING_ENDS = ["AB A", "BC B", "CD C", "DA D", "DA A", "CD D", "BC C", "AB B"]


def ring(sources=None, study=None, **relay):
    """33 kV, with a forward relay at each of its eight ends."""
    relay = {"curve": "IEC SI", "pickup_a": 400, "direction": "forward"} | relay
    return {
        "Study": {"fault_method": "classical", "ground_faults": "no", **(study or {})},
        "Buses": [{"name": name, "kv": 33} for name in "ABCD"],
        "Sources": [
            {"name": f"S{bus}", "bus": bus, "fault_3ph_mva": mva, "rx_ratio": 0.1}
            for bus, mva in (sources or {"A": 750}).items()
        ],
        "Lines": [line(name, km) for name, km in RING_KM.items()],
        "Relays": [{"name": end, "branch": end[:2], "bus": end[3], **relay} for end in RING_ENDS],
    }


def line(name, km, r=0.1, x=0.4, **more):
    ends = {"name": name, "from_bus": name[0], "to_bus": name[1], "length_km": km}
    return ends | {"r1_ohm_per_km": r, "x1_ohm_per_km": x, "z0_factor": 3} | more


def feeder(study=None, **tables):
    """An 11 kV source at A, and lines AB, BC and CD of 2 km each."""
    return {
        "Study": {"fault_method": "classical", "ground_faults": "no", **(study or {})},
        "Buses": [{"name": name, "kv": 11} for name in "ABCD"],
        "Sources": [{"name": "Grid", "bus": "A", "fault_3ph_mva": 100, "rx_ratio": 0.1}],
        "Lines": [line(name, 2) for name in ("AB", "BC", "CD")],
        **tables,
    }


def relay(branch, pickup_a, dial=None, **more):
    """Named after its branch, at the end that faces the source."""
    return {"name": branch, "branch": branch, "curve": "IEC SI", "pickup_a": pickup_a, "existing_dial": dial} | more
