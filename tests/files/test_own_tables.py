"""Engineers' own tables give the template's result, or a question."""

import json

import openpyxl
import pytest
from own_tables import F1, M, inputs, read, table, turned
from support import CURUPAO, numbers, places, recalc, run, write_csv, write_xlsx

from xlcoord import calculate

STYLES = {
    "british": """
Feeder | Relay ID | CT Ratio | Characteristic        | Plug (%) | T.M.S. | High set (A) | Fault level (kA) | Backup
North  | F1       | 200/5 A  | IEC Very Inverse      | 125      | 0.10   | 3000         | 4.2              | M
North  | M        | 600/5 A  | IEC Standard Inverse  | 100      | 0.20   | Blocked      | 6.5              | -
""",
    "american": """
Device | CTR   | 51P Curve | 51P PU (A sec) | 51P TD | 50P PU (A sec) | Isc 3ph (A) | Upstream
F1     | 200:5 | IEC VI    | 6.25           | 0.1    | 75             | 4,200.0     | M
M      | 600:5 | IEC SI    | 5.00           | 0.2    | OFF            | 6,500.0     |
""",
    "spanish": """
Relé | TC prim. | TC sec. | Tipo de curva      | Arranque (A) | Dial | Instantáneo | Icc máx. (kA) | Respaldo
F1   | 200      | 5       | IEC muy inversa    | 250          | 0,10 | 3000        | 4,2           | M
M    | 600      | 5       | IEC normal inversa | 600          | 0,20 | No tiene    | 6,5           |
""",
    "programmed": """
relay | CTprimary_A | CTsecondary_A | curve  | pickup_a | plug_setting | tms | inst_xIs | fault_ka | parent
F1    | 200         | 5             | IEC_VI | 250.0    | 1.25         | 0.1 | 12       | 4.2      | M
M     | 600         | 5             | IEC_NI | 600.0    | 1.00         | 0.2 |          | 6.5      |
""",
    "listed from the relay": """
Relay|CT Primary|CT Secondary|I>1 Function|I>1 Current Set|I>1 TMS|I>2 Status|I>2 Current Set|Icc (A)|Backup
F1|200|5|IEC V Inverse|250 A|0.1 s|Enabled|3000 A|4200|M
M|600|5|IEC S Inverse|600 A|0.2 s|Disabled|6000 A|6500|
""",
    "exported": """
Relay ID | CT      | Type               | Pickup (tap) | Prim. amps | k   | Inst | Prim. amps | Icc (A) | Upstream
F1       | 200/5-5 | Muy inversa IEC    | 1.25         | 250        | 0.1 | 15   | 3000       | 4200    | M
M        | 600/5/5 | Normal inversa IEC | 1            | 600        | 0.2 |      |            | 6500    |
""",
    "reported": """
Bay | CT           | Curve  | Pickup             | Time multiplier | I>>     | Fault current | Backed up by
F1  | 200/5, 5P20  | IEC VI | 250 A (1.25 × CT)  | 0.1             | 15 x In | 4.2 kA        | M
M   | 600:5 (120)  | IEC SI | 5.0 A / 600 A      | 0.2             | ∞       | 6500 A        |
""",
}


@pytest.mark.parametrize("name", ["Ajustes 2026", "Relays"])
@pytest.mark.parametrize("lay_out", [list, turned])
@pytest.mark.parametrize("style", STYLES)
def test_each_style_gives_the_templates_result(tmp_path, style, lay_out, name):
    result = read(tmp_path, [["Protection study"], [], *lay_out(table(STYLES[style]))], name)
    assert result["problems"] == [] and numbers(result) == numbers(calculate({"Relays": [F1, M]}))


def test_it_moves_into_the_template_with_its_own_columns(tmp_path):
    result = read(tmp_path, STYLES["british"])
    assert run("new", tmp_path / "b.xlsx", "--from", tmp_path / "a.xlsx").exit_code == 0
    assert numbers(calculate(tmp_path / "b.xlsx")) == numbers(result)
    assert "North" in {cell for row in openpyxl.load_workbook(tmp_path / "b.xlsx")["Relays"].values for cell in row}


def test_a_wanted_pickup_stays_wanted():
    relay = {"name": "R", "curve": "IEC VI", "Pickup (A)": 300, "Backed up by": None}
    assert inputs(calculate({"Relays": [relay]}), "pickup_a", "existing_pickup_a") == [(300, None)]


BOTH = [("F1", None, 1.5, 0.1, None), ("M", None, 1, 0.2, None), ("F1", "ground", 0.2, 0.05, 900)]


@pytest.mark.parametrize(
    "text",
    [
        """
Relay | CT    | Curve  | Phase    |     | Earth fault |      |
      |       |        | Is (xIn) | TMS | Is (xIn)    | TMS  | Icc (A)
F1    | 200/1 | IEC SI | 1.5      | 0.1 | 0.2         | 0.05 | 900
M     | 600/1 | IEC SI | 1        | 0.2 | off         |      |
""",
        """
Parameter   | F1     | M      | Unit | Notes
CT ratio    | 200/1  | 600/1  | -    |
Curve       | IEC SI | IEC SI |      | as found
Pickup      | 150    | 100    | %    |
TMS         | 0.1    | 0.2    |      |
Earth fault |        |        |      |
Pickup      | 20     |        | %    |
TMS         | 0.05   |        |      |
Max fault   | 0.9    |        | kA   |
""",
        """
Relay | ANSI   | Relay type | CT    | Curve            | PS (%) | TMS  | Icc (A)
F1    | 50/51  | IDMT       | 200/1 | Standard inverse | 150    | 0.1  |
M     | 51     | IDMT       | 600/1 | Standard inverse | 100    | 0.2  |
F1    | 50/51N | IDMT       | 200/1 | Standard inverse | 20     | 0.05 | 900
""",
        """
Relay | CT    | Curve  | PS (%) | TMS  | Icc (A)
F1    | 200/1 | IEC SI | 150    | 0.1  |
M     | 600/1 | IEC SI | 100    | 0.2  |
Earth fault relays
Relay | CT    | Curve  | PS (%) | TMS  | Icc (A)
F1    | 200/1 | IEC SI | 20     | 0.05 | 900
""",
    ],
)
def test_ground_elements_beside_or_below_the_phases(tmp_path, text):
    result = read(tmp_path, text)
    found = inputs(result, "name", "element", "existing_tap", "existing_dial", "fault_max_a")
    assert result["problems"] == [] and [(a, None if b == "phase" else b, *rest) for a, b, *rest in found] == BOTH


@pytest.mark.parametrize(
    "text",
    [
        """
Relé | RTC   | I> (A prim) | Curva  | Dial | I>> (A prim) | t>> (ms) | Io> (A prim) | Curva  | Dial | Io>> (A prim)
F1   | 200/1 | 300         | IEC-VI | 0,1  | 2000         | 50       | 40           | IEC-NI | 0,2  | 400
""",
        """
Relé | RTC   | Curva  | I> (A prim) | Dial | I>> (A prim) | t>> (ms) | Curva  | Io> (A prim) | Dial | Io>> (A prim)
F1   | 200/1 | IEC-VI | 300         | 0,1  | 2000         | 50       | IEC-NI | 40           | 0,2  | 400
""",
        """
Io>> (A prim) | Dial | Curva  | Io> (A prim) | t>> (ms) | I>> (A prim) | Dial | Curva  | I> (A prim) | RTC   | Relé
400           | 0,2  | IEC-NI | 40           | 50       | 2000         | 0,1  | IEC-VI | 300         | 200/1 | F1
""",
        """
Protection device | CT    | Stage | Current [pri.A] | Current [p.u.] | Characteristic | TMS | Time
F1                | 200/1 | I>    | 300             | 1.5            | IEC-VI         | 0.1 |
                  |       | I>>   | 2000            | 10             | Definite       |     | 0.05
                  |       | Ie>   | 40              | 0.2            | IEC-NI         | 0.2 |
                  |       | Ie>>  | 400             | 2              | Definite       |     |
""",
        """
Relay | CT    | Function | Pickup (xIn) | Curve  | TMS | Delay (ms)
F1    | 200/1 | 51       | 1.5          | IEC-VI | 0.1 |
      |       | 50       | 10           | DT     |     | 50
      |       | 51N      | 0.2          | IEC-NI | 0.2 |
      |       | 50N      | 2            |        |     |
""",
        """
Function | Setting   | Unit | F1
CT       | Primary   | A    | 200
         | Secondary | A    | 1
51       | Pickup    | xIn  | 1.5
         | Curve     |      | IEC-VI
         | TMS       |      | 0.1
50       | Pickup    | xIn  | 10
         | Delay     | ms   | 50
51N      | Pickup    | xIn  | 0.2
         | Curve     |      | IEC-NI
         | TMS       |      | 0.2
50N      | Pickup    | xIn  | 2
""",
        """
Relay | CT    | 51     |        |     | 50     |       | 51N    |        |     | 50N
      |       | Pickup | Curve  | TMS | Pickup | Delay | Pickup | Curve  | TMS | Pickup
      |       | % In   |        |     | % In   | ms    | % In   |        |     | % In
F1    | 200/1 | 150    | IEC-VI | 0.1 | 1000   | 50    | 20     | IEC-NI | 0.2 | 200
""",
    ],
)
def test_four_stages_across_down_or_under_titles(tmp_path, text):
    result = read(tmp_path, text)
    keys = "curve", "existing_tap", "existing_dial", "existing_instantaneous_a", "instantaneous_delay_s"
    assert result["problems"] == []
    assert inputs(result, *keys) == [("IEC-VI", 1.5, 0.1, 2000, 0.05), ("IEC-NI", 0.2, 0.2, 400, None)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Relay|Curve|Pickup (A)|TMS|kV|Fault (MVA)|Load (kVA)\nR|IEC VI|300|0.1|11|250|3000",
            {"fault_max_a": 13121.6, "load_a": 157.5},
        ),
        ("Relay|Curve|Pickup (A)|Time (ms)\nR|Definite time|300|400", {"existing_dial": 0.4}),
        ("Relay|Curve|Pickup (A)|TMS / Delay\nR|DT|300|400 ms", {"existing_dial": 0.4}),
        ("Relay|Curve|Pickup (A)|TMS|Direction\nR|IEC VI|300|0.1|Non-directional", {"direction": None}),
        ("Relay|I> (A)|t> (s)|I>> (A)|t>> (s)\nR|300|0.8|2000|0.1", {"curve": "DT", "existing_dial": 0.8}),
        ("Relay|CT|CBCT|Curve|I> (pu)|TM|Io> (pu)\nR|200/1|50/1|IEC VI|1|0.1|0.4", {"ct_ratio": "50/1"}),
        ("Relay|Curve|Pickup (A)|TMS\nR|IEC extremely inverse|300|0.1", {"existing_dial": 0.1}),
        ("Relay|Curve|Phase pickup (A)|Residual pickup (A)|TMS\nR|IEC SI|300|40|0.1", {"existing_pickup_a": 40}),
        ("Relay|CT|Curve|PS (% of CT rating)|Time setting\nR|200/1|SI|50|0.1", {"existing_dial": 0.1}),
        ("Relay|CT|Curve|I>/In|TMS|I>>/In\nR|200/5|SI|1.5|0.1|10", {"existing_instantaneous_a": 2000}),
        ("Relé|Relación de transformación|Curva|Toma|Dial\nR|200/5|SI|4|0,1", {"ct_ratio": "200/5"}),
        ("Relay|Curve|Pickup (A)|Time dial\nR|U.S. Very Inverse|300|3", {"existing_dial": 3}),
        ("Relay|Curve|Pickup (A)|TD\nR|U3 - U.S. Very Inverse|300|3", {"curve": "US U3"}),
        ("Feeder|CT|Relay characteristics|PS (%)|TMS\nR|200/5|3 sec NI|50|0.1", {"existing_tap": 2.5}),
        ("Breaker|Model|CTR|Curve|Pickup (sec A)|TD\nR|SEL-751|120|U3|5|2", {"existing_pickup_a": 600}),
        (
            "Substation|Cubicle|Curve|Pickup (A)|TMS|LLL (A)\nHill|K1|IEC SI|300|0.1|900",
            {"name": "K1", "fault_max_a": 900},
        ),
        ("Relay|Curve|I> (A)|TMS|DT pickup (A)|DT delay|Inst (A)\nR|SI|300|0.1|900|0.3|4000", {"stage_s": 0.3}),
        ("Relay|Curve|I> (A)|TMS|Hi-set (A)|Hi-set delay\nR|SI|300|0.1|900|Inst", {"existing_instantaneous_a": 900}),
        ("Relay|Curve|I> (A)|TMS|Proposed inst (A)\nR|SI|300|0.1|900", {"existing_instantaneous_a": None}),
        (
            "Equipo|Primera etapa|||Segunda etapa|\n|I (A prim)|Curva|Dial|I (A prim)|t (s)\nR|300|SI|0.1|900|0.2",
            {"existing_pickup_a": 300, "existing_instantaneous_a": 900, "instantaneous_delay_s": 0.2},
        ),
        (
            "Recloser|Phase min trip (A)|Ground min trip (A)|Fast curve|Slow curve|Fast trips\nR|280|140|101|133|2",
            {"element": "ground", "fast_curve": "101", "fast_shots": 2},
        ),
        ("Relay|Secondary kV|Curve|I> (A)|TMS\nR|11|SI|300|0.1", {"kv": None}),
        ("Setting|Value\nPickup|300 A\nTMS|0.1\nCurve|IEC VI", {"name": "Sheet1", "existing_pickup_a": 300}),
        ("Fusible|Tipo|Capacidad (A)|Icc (A)\nX1|K|25|1200", {"name": "X1", "link": "25K"}),
        (
            'Substation|Relay|Curve|Pickup (A)|TMS\nHill|R|IEC VI|300|0.1\n|S|"|400|0.2',
            {"substation": "Hill", "curve": "IEC VI"},
        ),
        (
            "Relay|Curve|Pickup (A)|TMS\nS/E Norte\nR|IEC VI|300|0.1\nS/E Sur\nR|IEC VI|400|0.2",
            {"substation": "S/E Sur", "existing_dial": 0.2},
        ),
    ],
)
def test_other_habits_of_the_trade(tmp_path, text, expected):
    result = read(tmp_path, text)
    assert result["problems"] == [] and inputs(result, *expected)[-1] == tuple(expected.values())


def test_a_setting_between_the_phases_and_the_ground_is_given_to_neither(tmp_path):
    result = read(tmp_path, "Relay|Curve|Dial|Io> (A)|Inst|Curve|Dial|I> (A)\nR|IEC SI|0.1|40|900|IEC SI|0.2|300")
    assert "both mean" in result["problems"][0]["message"]


def test_of_three_stages_the_highest_is_the_instantaneous_one(tmp_path):
    text = """
Bay | CT    | Curve  | I> (xIn) | k   | I>> (xIn) | Delay (ms) | I>>> (xIn) | Delay (ms)
A   | 200/1 | IEC SI | 1        | 0.1 | 5         | 300        | 20         | 0
B   | 200/1 | IEC SI | 1        | 0.1 | 20        | 40         | 5          | 300
C   | 200/1 | IEC SI | 1        | 0.1 | off       |            | 20         | 40
D   | 200/1 | IEC SI | 1        | 0.1 | 5         | 300        | off        | 40
"""
    result = read(tmp_path, text)
    assert result["problems"] == []
    assert inputs(result, "existing_instantaneous_a", "instantaneous_delay_s", "stage_a", "stage_s") == [
        (4000, 0, 1000, 0.3),
        (4000, 0.04, 1000, 0.3),
        (4000, 0.04, None, None),
        (1000, 0.3, None, None),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Relay|Stage|Curve|Pickup (A)|TMS|Delay (s)\nR|I>|SI|200|0.1|\n|I>>|DT|1000||0.3\n|I>>>|DT|4000||0",
        "Setting|R\nCurve|SI\nI> (A)|200\nTMS|0.1\n"
        "Stage 2\nPickup (A)|1000\nDelay|0.3\nStage 3\nPickup (A)|4000\nDelay|0",
    ],
)
def test_a_third_stage_in_a_row_or_a_section_of_its_own(tmp_path, text):
    result = read(tmp_path, text)
    keys = "existing_instantaneous_a", "instantaneous_delay_s", "stage_a", "stage_s"
    assert result["problems"] == [] and inputs(result, *keys) == [(4000, 0, 1000, 0.3)]


def test_a_transformer_and_a_bus_zone_in_the_trades_words(tmp_path):
    unit = (
        "Transformer|HV bus|LV bus|Rating (kVA)|Primary kV|Secondary kV|%Z|Vector group\nT|A|B|20000|66|11.5|10|Dyn11"
    )
    (row,) = read(tmp_path, unit, Buses="Name|kV\nA|66\nB|11")["inputs"]["Transformers"]
    assert [row[key] for key in ("mva", "hv_kv", "lv_kv", "z_percent")] == [20, 66, 11.5, 10]
    zone = "Bus|Relay|CT|No. of circuits|Rct (ohm)|Lead resistance|Max through fault (kA)\n1|SBD11|1200/5|6|0.5|0.4|20"
    assert inputs(read(tmp_path, zone), "ct_count", "fault_3ph_a") == [(6, 20000)]


def test_a_column_of_other_relays_names_is_offered_as_their_backups(tmp_path):
    result = read(tmp_path, "Relay|Curve|Pickup (A)|TMS|Next\nF|SI|200|0.1|M\nM|SI|600|0.2|-")
    assert result["pairs"] == [] and "“Next” is not used. Does it mean “Upstream device”" in str(result["notes"])


def test_fuses_and_definite_time_relays_in_the_same_table(tmp_path):
    text = """
Device | Fuse | CT    | I> (A) | Curve  | TMS | t> (ms) | Upstream | Icc (kA)
M      |      | 600/1 | 600    | DT     | -   | 800     |          | 6
F1     | -    | 200/1 | 200    | IEC VI | 0.2 |         | M        | 4
X      | 25K  |       |        |        |     |         | F1       | 2
"""
    result = read(tmp_path, text)
    assert result["problems"] == []
    assert inputs(result, "name", "existing_dial", "link") == [("M", 0.8, None), ("F1", 0.2, None), ("X", None, "25K")]


def test_a_column_of_models(tmp_path):
    text = """
Feeder | Relay      | CT    | Curve  | Plug setting | TMS
F1     | GEC CDG-11 | 200/5 |        | 100 %        | 0.1
F2     | VISIONr    | 200/5 | IEC EI | 5 A          | 0.1
"""
    assert inputs(read(tmp_path, text), "name", "model", "existing_tap") == [
        ("F1", "CDG 11", 5),
        ("F2", "VISIONr", 100),
    ]
    result = read(tmp_path, text.replace("Relay", "Model").replace("GEC CDG-11", "X1").replace("VISIONr", "X2"))
    assert places(result) == [("Sheet1", "B2")] and "X2" in str(result["notes"])


def test_tables_under_other_names_but_never_a_copy_or_a_hidden_one(tmp_path):
    zones = [CURUPAO | {"Relay": "PVD 11"}, CURUPAO | {"bus": "3", "Relay": "SBD11", "existing_v": 200}]
    others = {"Criteria": [["CTI", 0.45]], "Old": [F1 | {"existing_dial": 0.9}], "Spare": [M | {"name": "S"}]}
    path = write_xlsx(tmp_path / "a.xlsx", Relays=[F1, M], Barras2=zones, **others)
    book = openpyxl.load_workbook(path)
    book["Spare"].sheet_state = "hidden"
    book.save(path)
    result = calculate(path)
    assert sorted(each["table"] for each in result["devices"]) == ["PVD11", "Relays", "Relays", "SBD11"]
    assert places(result) == [("Old", "A1")] and result["inputs"]["Study"][0]["margin_s"] == 0.45


def test_even_a_sheet_with_the_templates_name_is_left_out_by_an_underscore(tmp_path):
    result = read(tmp_path, [F1, M], "Relays", _Relays=[F1], _Study=[["margin_s", 9]])
    assert result["problems"] == [] and numbers(result) == numbers(calculate({"Relays": [F1, M]}))


def test_a_sheet_for_each_substation(tmp_path):
    result = read(tmp_path, STYLES["american"], "North", South=STYLES["spanish"])
    assert result["problems"] == [] and len({(each["substation"], each["name"]) for each in result["devices"]}) == 4


@pytest.mark.parametrize(
    "text",
    [
        "10K||15K|\nCurrent (A)|Time (s)|Current (A)|Time (s)\n30|10|45|10\n100|0.2|150|0.2\n||400|0.02",
        "10K current (A)|10K time (ms)|15K current (kA)|15K time (s)\n30|10000|0.045|10\n100|200|0.15|0.2\n||0.4|0.02",
        "Melting times\nTiempo (s)|10K|15K\n10|30|45\n0,2|100|150\n0,02||400",
        "Current (A)|10K|15K\n30|10|\n45||10\n100|0.2|\n150||0.2\n400||0.02",
        "Current (A)|Time (s)|\n|10K|15K\n30|10|\n45||10\n100|0.2|\n150||0.2\n400||0.02",
        "10K|I (A)|15K\n1.0E+01|30|\n|45|1.0E+01\n2.0E-01|100|\n|150|2.0E-01\n|400|2.0E-02",
        "10K||15K|\nI|t|I|t\nA|s|A|s\n30|10|45|10\n100|0.2|150|0.2\n||400|0.02",
        "Curve|I|t||Curve|I|t\n10K|30|10||15K|45|10\n|100|0.2|||150|0.2\n|||||400|0.02",
    ],
)
@pytest.mark.parametrize("name", ["Curves", "Hoja1"])
def test_curves_side_by_side(tmp_path, text, name):
    result = read(tmp_path, text, name)
    assert result["problems"] == []
    assert [tuple(each[key] for key in ("curve", "current_a", "time_s")) for each in result["inputs"]["Curves"]] == [
        *(("10K", 30, 10), ("10K", 100, 0.2)),
        *(("15K", 45, 10), ("15K", 150, 0.2), ("15K", 400, 0.02)),
    ]


def test_fit_takes_curves_side_by_side_and_a_test_log_is_no_curve(tmp_path):
    path = write_csv(tmp_path / "cts.csv", table("Ie (mA)|A|B\n10|166|80\n20|271|140\n50|410|200\n100|515|x"))
    printed = json.loads(run("fit", path, "--json", "--out", tmp_path).stdout)
    assert [each["curve"] for each in printed["curves"]] == ["A"] and places(printed) == [("cts", "C5")]
    result = read(tmp_path, "Current (A)|Time (s)\n100|1\n200|5", "Log", Relays=[F1, M])
    assert result["problems"] == [] and "Curves" not in result["inputs"]


@pytest.mark.parametrize("tables", [{"Relays": [list(F1)]}, {"FaultLevels": [{"substation": "A", "fault_3ph_a": 900}]}])
def test_a_study_with_nothing_to_review_is_a_problem(tmp_path, tables):
    status, (study,) = recalc(tmp_path, write_xlsx(tmp_path / "a.xlsx", **tables))
    assert status == 2 and "nothing to review" in study["problems"][0]["message"]
    assert calculate({"Relays": []})["problems"] == study["problems"]
