"""An edit recalculates only what it can reach, and always gives what a full run would."""

import copy
import random
from functools import partial
from itertools import chain, zip_longest

import pytest
from every_table import edited, every_table
from hypothesis import settings
from live_edits import FIRST_ROW, study_arguments
from support import CURUPAO, example_tables

from xlcoord.coordination import joint
from xlcoord.engine import review_study
from xlcoord.excel.live import reach, session
from xlcoord.excel.live.layout import slots
from xlcoord.excel.live.results import results_of
from xlcoord.excel.udfs import grid_of
from xlcoord.reading.reader import read_sheets
from xlcoord.study import Study
from xlcoord.tables.sheets import FORMAT, TABLES

NAMING = ("substation", "name", "bus", "upstream", "protected_by", "element")


class FullRun:
    def __init__(self, sweep=True):
        self.sweep = sweep

    def calculate(self, request):
        review = review_study(read_sheets(request.sheets, Study()), sweep=self.sweep)
        return results_of(review, request.lang, request.format)


def differences(running, arguments):
    """The first few cells in which a session's answer is not that of a full run."""
    live = grid_of(running, *arguments)
    has_swept = not live[0][1].startswith("OUT OF DATE")
    assert has_swept or not arguments[-1]
    cells = zip_longest(chain(*live), chain(*grid_of(FullRun(has_swept), *arguments)))
    return [pair for pair in cells if pair[0] != pair[1]][:3]


def watched_reviews(monkeypatch):
    seen = []
    monkeypatch.setattr(
        session, "review_study", lambda *given, **more: seen.append(review_study(*given, **more)) or seen[-1]
    )
    return seen


def two_districts():
    """The same names in both, with every table that ties rows together, and one backup shared between them."""
    feeder = example_tables("la-yaguara")
    tables = {key: rows if key in ("Study", "Curves") else [] for key, rows in feeder.items()}
    for district in ("North", "South"):
        for key in tables.keys() - {"Study", "Curves"}:
            tables[key] += [row | {"substation": district} for row in feeder[key]]
    relay = {
        "curve": "IEC VI",
        "ct_ratio": "400/5",
        "load_a": 100,
        "fault_max_a": 3000,
        "existing_tap": 2,
        "existing_dial": 0.1,
    }
    names = (
        ("East", "A", "B"),
        ("East", "B", "West/A"),
        ("West", "A", None),
        ("West", "B", None),
        ("Far", "C", "D"),
        ("Near", "D", None),
    )
    tables["Relays"] = [relay | {"substation": place, "name": name, "upstream": above} for place, name, above in names]
    tables["PVD11"] = [CURUPAO | {"substation": place, "bus": bus} for place in ("East", "West") for bus in "12"]
    tables["Circuits"] = [{"substation": "East", "bus": "1", "circuit": "L1", "lead_resistance_ohm": 0.6}]
    tables["FaultLevels"] = [
        {"substation": "West", "fault_1ph_a": 30000},
        {"substation": "East", "bus": "2", "fault_1ph_a": 2e4},
    ]
    waiver = {"finding": "unstable", "reason": "Known", "approved_by": "Chief", "until": "2999-01-01"}
    tables["Exceptions"] = [waiver | {"substation": "West", "name": "2"}]
    return tables


def beside_a_network():
    """Zones and relays that take their faults from its buses. Two substations name the same one."""
    tables = {key: rows for key, rows in every_table().items() if key in ("Study", *reach.NETWORK, "FaultPoints")}
    zone = CURUPAO | {"fault_3ph_a": None, "fault_1ph_a": None}
    tables["PVD11"] = [zone | {"substation": place, "bus": bus} for place, bus in zip("NST", "AAB", strict=True)]
    relay = {"curve": "IEC VI", "ct_ratio": "400/5", "load_a": 100, "existing_tap": 2, "existing_dial": 0.1}
    tables["Relays"] = [
        relay | {"substation": place, "name": name, "bus": bus, "upstream": above}
        for place in "UV"
        for name, bus, above in (("Out", "End", "In"), ("In", "A", None))
    ]
    return tables


def distance_with_no_sources():
    """The lines around one bus of the eastern network, whose relays are graded by their lines' impedances alone."""
    tables = example_tables("eastern-115kv")

    def ends(row):
        return {row["from_bus"], row["to_bus"]}

    buses = set().union(*(ends(row) for row in tables["Lines"] if "El Indio" in ends(row)))
    tables["Lines"] = [row for row in tables["Lines"] if ends(row) <= buses]
    tables["Transformers"] = [row for row in tables["Transformers"] if row["hv_bus"] in buses][:3]
    buses |= {row["lv_bus"] for row in tables["Transformers"]}
    tables["Buses"] = [row for row in tables["Buses"] if row["name"] in buses]
    lines = {row["name"] for row in tables["Lines"]}
    tables["Distance"] = [row for row in tables["Distance"] if row["line"] in lines]
    waiver = {"finding": "zone1-overreach", "reason": "Known", "approved_by": "Chief", "until": "2999-01-01"}
    tables["Exceptions"] = [waiver | {"substation": "El Indio", "name": "R3"}]
    return tables


def waiting_for_the_sweep():
    tables = every_table()
    del tables["Distance"]
    return tables


def one_edit(rng, tables):
    kind, key = rng.random(), rng.choice([key for key, rows in tables.items() if rows and key != "Study"])
    if kind < 0.25:
        return edited(rng, {key: rows for key, rows in tables.items() if rows}, 1)
    tables = copy.deepcopy(tables)
    rows = tables[key]
    row = rng.choice(rows)
    names = [each for each in NAMING if each in row]
    if kind < 0.5 and names:
        known = [
            other[name]
            for table in tables.values()
            if isinstance(table, list)
            for other in table
            for name in names
            if other.get(name)
        ]
        row[rng.choice(names)] = rng.choice([*known, None, "Nort"])
    elif kind < 0.6:
        rows.remove(row)
    elif kind < 0.7:
        rows.insert(
            rng.randrange(len(rows) + 1),
            row | {names[-1] if names else "curve": "New"} if rng.random() < 0.5 else dict(row),
        )
    elif numbers := [
        each for each, value in row.items() if str(value).replace(".", "").isdigit() and each not in NAMING
    ]:
        column = rng.choice(numbers)
        row[column] = rng.choice([float(row[column]) * rng.uniform(0.5, 2), "lots", None, True])
    return tables


@pytest.mark.parametrize(
    ("make", "count"), [(two_districts, 15), (beside_a_network, 12), (distance_with_no_sources, 15), (every_table, 4)]
)
def test_edits_equal_a_full_run(make, count):
    """`HYPOTHESIS_PROFILE=long` makes far more edits."""
    rng, running, sound = random.Random(count), session.Session(), make()
    tables = sound
    for step in range(count * settings().max_examples // 60):
        tables = one_edit(rng, tables if step % 3 else sound)  # a few on top of each other, then all undone at once
        arguments = study_arguments(tables, device=rng.choice([None, "East 1", "Pao"]), whole=step % 4 == 3)
        assert (step, differences(running, arguments)) == (step, [])


@pytest.mark.parametrize(
    "make", [partial(example_tables, "real-plaza"), two_districts, distance_with_no_sources, waiting_for_the_sweep]
)
def test_numbers_changed_one_after_another_equal_a_full_run(make):
    """The rows that are left alone keep their answers through all of them."""
    rng, running, tables = random.Random(1), session.Session(), make()
    cells = [
        (row, column)
        for key in (*reach.GROUPED, *(("Distance", *reach.NETWORK) if "Distance" in tables else ()))
        for row in tables.get(key, ())
        for column, value in row.items()
        if value and column in TABLES[key].columns and TABLES[key].columns[column].kind == "number" and column != "kv"
    ]
    for step in range(settings().max_examples // 10):
        row, column = rng.choice(cells)
        row[column] = float(row[column]) * rng.uniform(0.6, 1.5)
        assert (step, differences(running, study_arguments(tables, row.get("name")))) == (step, [])


def test_a_bus_typed_by_its_name_alone_is_asked_for_its_voltage():
    tables, running = distance_with_no_sources(), session.Session()
    (bus,) = [row for row in tables["Buses"] if row["name"] == "El Indio 13.8"]
    tables["Buses"].remove(bus)
    assert "there is no bus" in str(grid_of(running, *study_arguments(tables)))
    tables["Buses"].append({"name": bus["name"]})
    assert "Type its kV there" in str(grid_of(running, *study_arguments(tables)))


def test_a_slow_sweep_waits_for_the_button_and_never_shows_its_old_answer():
    tables, running = every_table(), session.Session()
    tables["Exceptions"][0] |= {"substation": "Río", "name": "Main"}

    def shown(**more):
        grid = grid_of(running, *study_arguments(tables, **more))
        lines = {row[0]: row for row in grid}
        return grid, lambda key, output: lines[f"{key}:{FIRST_ROW}"][slots(TABLES[key], FORMAT)[output].start]

    grid, cell = shown()  # as on opening the workbook
    assert "OUT OF DATE" not in str(grid) and cell("CDG", "dial") > 0
    assert "OUT OF DATE" not in str(shown(device="Main")[0])  # which is no edit
    fault_before = cell("PVD21", "required_v")

    tables["Sources"][0]["fault_3ph_mva"] = 5000
    grid, cell = shown()
    assert grid[0][1].startswith("OUT OF DATE: 7. Press Recalculate") and "matches no" not in str(grid)
    # The fuse is not on the network, but it is typed under a relay that is.
    for key in ("CDG", "Distance", "Fuses", "FaultPoints", "Exceptions"):
        assert cell(key, "status") == "OUT OF DATE", key
    assert (cell("CDG", "action"), cell("CDG", "existing_status"), cell("CDG", "dial")) == ("", "", "#N/A")
    assert cell("PVD21", "required_v") > fault_before

    grid, cell = shown(whole=True)
    assert "OUT OF DATE" not in str(grid) and cell("Distance", "zone1_ohm") > 0


def test_an_edit_of_a_device_does_not_solve_the_network_again(monkeypatch):
    tables, running = example_tables("real-plaza-faults"), session.Session()
    grid_of(running, *study_arguments(tables))
    monkeypatch.setattr(session, "review_network", None)
    tables["Relays"][0]["name"] = "Renamed"
    assert "Renamed" in str(grid_of(running, *study_arguments(tables)))


def test_an_edit_of_a_distance_relay_leaves_the_far_ones_alone(monkeypatch):
    tables, running, finished = example_tables("eastern-115kv"), session.Session(), []
    grid_of(running, *study_arguments(tables))
    finish = joint.finished
    monkeypatch.setattr(
        joint, "finished", lambda guard, *more: finished.append(guard.setup.name) or finish(guard, *more)
    )
    tables["Distance"][0]["existing_zone1_ohm"] = 0.9
    grid_of(running, *study_arguments(tables))
    assert "R1" in finished and len(finished) < 10


def test_beside_a_network_an_edit_works_only_the_rows_that_share_its_bus(monkeypatch):
    tables, running = beside_a_network(), session.Session()
    tables["PVD11"][2]["bus"] = "East"
    grid_of(running, *study_arguments(tables))
    seen = watched_reviews(monkeypatch)
    tables["PVD11"][2]["ct_resistance_ohm"] = 0.9
    grid_of(running, *study_arguments(tables, "T East"))
    assert [[device.title for device in review.devices] for review in seen] == [["T East"]]


@pytest.mark.parametrize(
    ("table", "index", "column", "reached"),
    [
        ("PVD11", 0, "fault_3ph_a", {"East 1"}),
        ("Circuits", 0, "lead_resistance_ohm", {"East 1"}),
        ("Relays", 4, "load_a", {"Far C", "Near D"} | {"West B"}),
    ],
)
def test_an_edit_works_only_its_own_group_again(monkeypatch, table, index, column, reached):
    """A tree is worked beside one other, since its top says that a backup may lie in another substation."""
    tables, running = two_districts(), session.Session()
    del tables["FaultLevels"], tables["Exceptions"]
    grid_of(running, *study_arguments(tables, "Pao"))
    seen = watched_reviews(monkeypatch)
    tables[table][index][column] *= 1.1
    for device in ("East 1", "Pao"):  # picking a device that has its working works nothing again
        grid_of(running, *study_arguments(tables, device))
    (review,) = seen
    assert {device.title for device in review.devices} == reached


def test_every_column_that_names_a_row_is_known():
    """A text column that is added must be listed here, once it is clear that it names no row of another group."""
    free = {"circuit", "scenario", "reason", "approved_by", "model", "link", "variant", "branch", "ct_class", "against"}
    for key in reach.GROUPED:
        texts = {name for name, column in TABLES[key].columns.items() if column.kind == "text"}
        assert {name for name in texts - free - {*NAMING, "finding"} if "curve" not in name} == set(), key
