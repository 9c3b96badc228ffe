"""A radial network with a row in every table, in which each spur bears on the faults upstream of it."""

from every_table import rows

_OHMS = {"r1_ohm_per_km": 0.2, "x1_ohm_per_km": 0.35, "r0_ohm_per_km": 0.5, "x0_ohm_per_km": 1.2}
_THIRD = {"tertiary_bus": "Yard", "tertiary_mva": 20, "z_hv_tertiary_percent": 9, "z_lv_tertiary_percent": 4}


def radial_plant():
    """Its 20 kV level is unearthed, so that every line's capacitance counts."""
    kvs = {"Grid": 110, "Sub": 110, "Town": 33, "Yard": 10, "Main": 20, "Mill": 20, "Farm": 20, "End": 20}
    kvs |= {"Works": 6, "Coil": 6, "Plant": 10.5, "Far": 33}
    units = rows(
        "name hv_bus lv_bus mva z_percent vector_group",
        ("T1", "Sub", "Main", 40, 12, "YNd5"),
        ("T2", "Mill", "Works", 5, 7, "Dyn11"),
        ("T3", "Sub", "Town", 60, 12, "YNyn0d1"),
        ("T4", "Sub", "Plant", 50, 11, "YNd1"),
        r_percent=0.5,
    )
    units[2] |= _THIRD | {"lv_neutral_r_ohm": 5}
    return {
        "Study": {"frequency_hz": 50},
        "Buses": [*rows("name kv", *kvs.items()), {"name": "Bay", "same_as": "Main"}],
        "Sources": rows("name bus fault_3ph_mva fault_1ph_mva rx_ratio", ("Q", "Grid", 3000, 2500, 0.12)),
        "Generators": rows("name bus mva xd_percent x0_percent unit_transformer", ("G", "Plant", 50, 15, 8, "T4")),
        "Transformers": units,
        "Lines": [
            *rows("name from_bus to_bus length_km", ("A", "Grid", "Sub", 20), ("B", "Grid", "Sub", 20), **_OHMS),
            *rows(
                "name from_bus to_bus length_km",
                *(("To mill", "Main", "Mill", 2), ("To farm", "Bay", "Farm", 3), ("To end", "Main", "End", 6)),
                c0_nf_per_km=250,
                **_OHMS,
            ),
        ],
        "Ties": rows("name from_bus to_bus", ("Tie", "Town", "Far")),
        "Motors": rows("name bus mw locked_rotor_ratio", ("M", "Coil", 2, 6)),
        "Converters": rows("name bus mva current_ratio", ("PV", "Farm", 8, 1.2)),
        "Impedances": rows("name from_bus to_bus x1_ohm", ("X", "Works", "Coil", 0.3)),
        "Shunts": rows("name bus x0_ohm neutral_r_ohm", ("E", "Yard", 15, 10)),
        "Couplings": rows("line other_line r0m_ohm_per_km x0m_ohm_per_km", ("A", "B", 0.15, 0.6)),
        "Scenarios": rows("scenario element in_service", ("One circuit", "B", "no")),
        "FaultPoints": rows("name line distance_km", ("P", "To mill", 1)),
    }
