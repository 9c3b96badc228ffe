"""Python's CPU time for one edit in a live workbook, beside that of working the whole study out."""

import statistics
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
from excel_stand_in import call, real_xlwings
from live_edits import study_arguments
from support import CURUPAO, EXAMPLES, example_tables

from xlcoord.excel.live.session import Session
from xlcoord.excel.udfs import grid_of

EDITED = ("fault_1ph_a", "fault_max_a", "max_load_a", "load_a", "existing_dial", "existing_zone1_ohm", "length_km")
MOST_EDITS = 8


def cpu_ms(work, *arguments):
    start = time.process_time()
    work(*arguments)
    return 1000 * (time.process_time() - start)


def measure(real, name, tables, edited=None):
    """Each edit changes one number in another row, of the table named or of any."""
    rows = [row for key, table in tables.items() if key != "Study" and edited in (None, key) for row in table]
    cells = [(row, key) for row in rows if (key := next(filter(row.get, EDITED), None))]
    call(real, "XC_STUDY", *study_arguments(tables, whole=True))
    times = []
    for row, key in cells[:: len(cells) // MOST_EDITS + 1]:
        row[key] = 1.01 * float(row[key])
        times.append(cpu_ms(call, real, "XC_STUDY", *study_arguments(tables)))
    banner = call(real, "XC_STUDY", *study_arguments(tables))[0][1]
    whole = cpu_ms(grid_of, Session(), *study_arguments(tables, whole=True))
    usual = statistics.median(times)
    waits = "   the sweep waits for the button" * banner.startswith("OUT OF DATE")
    times_text = f"edit {usual:6.1f} ms (most {max(times):6.1f})   whole {whole:7.1f} ms {whole / usual:6.1f} x"
    print(f"{name:<28}{times_text}{waits}")


def feeders(count):
    chain = [(f"R{step}", f"R{step + 1}" if step < 4 else None, 100 * (step + 1)) for step in range(5)]
    return [
        {"substation": f"S{number}", "name": name, "upstream": upstream, "curve": "IEC VI", "ct_ratio": "600/5"}
        | {
            "load_a": load_a,
            "fault_max_a": 3000 + 8 * load_a,
            "existing_tap": load_a / 80,
            "existing_dial": load_a / 1e3,
        }
        for number in range(count // 5)
        for name, upstream, load_a in chain
    ]


def on_a_network(count):
    """A line and a bus for each feeder, from which its relays take their faults."""
    relays = [row | {"fault_max_a": None, "bus": row["substation"]} for row in feeders(count)]
    buses = [*dict.fromkeys(row["bus"] for row in relays)]
    line = {"from_bus": "Grid", "length_km": 2, "r1_ohm_per_km": 0.2, "x1_ohm_per_km": 0.4}
    return {
        "Study": {"ground_faults": "no"},
        "Buses": [{"name": name, "kv": 13.8} for name in ("Grid", *buses)],
        "Sources": [{"name": "Utility", "bus": "Grid", "fault_3ph_mva": 250}],
        "Lines": [line | {"name": f"To {name}", "to_bus": name} for name in buses],
        "Relays": relays,
    }


with real_xlwings() as real:
    for folder in sorted(EXAMPLES.iterdir()):
        measure(real, folder.name, example_tables(folder.name))
    measure(
        real, "1,000 bus zones", {"PVD11": [CURUPAO | {"bus": f"B{n}", "fault_1ph_a": 2e4 + n} for n in range(1000)]}
    )
    measure(real, "1,000 overcurrent relays", {"Relays": feeders(1000)})
    for table in ("Relays", "Lines"):
        measure(real, f"1,000 on a network: {table}", on_a_network(715), table)
