"""Files as staff keep them give the clean file's result, or a message."""

import datetime
import shutil

import openpyxl
import pytest
from other_formats import with_only
from support import CURUPAO, RING, grid, numbers, places, run, write_csv, write_xlsx

from xlcoord import calculate

ROW = CURUPAO | {"substation": "Boyacá"}
CLEAN = numbers(calculate({"PVD11": [ROW]}))
HEADER, VALUES = grid([ROW])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp850"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_csv_encodings_and_separators(tmp_path, encoding, delimiter):
    row = {key: str(value).replace(".", "." if delimiter == "," else ",") for key, value in ROW.items()}
    assert numbers(calculate(write_csv(tmp_path / "pvd 11.csv", [row], encoding, delimiter=delimiter))) == CLEAN


@pytest.mark.parametrize(
    "change",
    [
        {"fault_1ph_a": "28.508", "ct_resistance_ohm": "0,688"},
        {"fault_1ph_a": "28,508", "ct_resistance_ohm": "0.688"},
        {"fault_1ph_a": "28.508"},
        {"fault_1ph_a": "28 508 A", "existing_v": "155V", "ct_ratio": "2000:5 A"},
        {"fault_1ph_a": "28,508 kA", "fault_min_a": "-"},
        {"ct_ratio": datetime.datetime(2000, 5, 1), "ct_count": "10"},
    ],
)
def test_numbers_as_typed(tmp_path, change):
    assert numbers(calculate(write_xlsx(tmp_path / "a.xlsx", PDV11=[ROW | change]))) == CLEAN


@pytest.mark.parametrize(
    ("change", "cell", "cause"),
    [
        ({"bus": datetime.datetime(2026, 2, 1)}, "B2", "date"),
        ({"bus": "01-feb"}, "B2", "date"),
        ({"ct_ratio": datetime.datetime(2026, 5, 30)}, "C2", "date"),
        ({"existing_v": "1,200"}, "J2", "could be"),
        ({"existing_v": "155 A"}, "J2", "wrong unit"),
    ],
)
def test_what_is_ambiguous_is_named(tmp_path, change, cell, cause):
    result = calculate(write_xlsx(tmp_path / "a.xlsx", PVD11=[ROW | change]))
    assert places(result) == [("PVD11", cell)] and cause in result["problems"][0]["message"]


def test_titles_two_row_headers_hidden_rows_and_notes(tmp_path):
    top = ["SUBESTACION", "barra", "TC", None, None, None, "Resistencia del cable", "Falla (kA)", None, "87L actual"]
    below = [None, None, "Relación", "ct_count", "Rs", "ct_knee_v", "(Ω)", "trifásica", "a tierra", "V"]
    cells = [*VALUES[:7], 24.238, 28.508, 155]
    rows = [["Revisión anual"], [], top, below, [], cells, [], ["Nota: valores de 2026"], ["Total", None, None, 10]]
    book = openpyxl.load_workbook(write_xlsx(tmp_path / "a.xlsx", PVD11=rows))
    for area in ("A3:A4", "B3:B4", "C3:F3", "H3:I3"):
        book.active.merge_cells(area)
    book.active.row_dimensions[6].hidden = True
    book.save(tmp_path / "a.xlsx")
    result = calculate(tmp_path / "a.xlsx")
    assert result["problems"] == [] and numbers(result) == CLEAN and len(result["notes"]) == 2


def test_a_sheet_like_a_table_is_reported(tmp_path):
    assert places(calculate(write_xlsx(tmp_path / "a.xlsx", PVD11=[ROW], Hoja2=[ROW]))) == [("Hoja2", "A1")]


def test_a_stray_byte_and_an_empty_file(tmp_path):
    path = write_csv(tmp_path / "PVD11.csv", [ROW | {"note": "ñandú é"}])
    path.write_bytes(path.read_bytes().replace(b"and", b"a\xffd"))
    result = calculate(path)
    assert numbers(result) == CLEAN and "is damaged" in result["notes"][0]["message"]
    path.write_bytes(b"")
    assert "empty" in calculate(path)["problems"][0]["message"]


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_other_formats(tmp_path, office, kind):
    relay = {
        "name": "R",
        "curve": "IEC EI",
        "ct_ratio": "500/1",
        "existing_tap": 0.91,
        "existing_dial": 0.2,
        "locked": True,
    }
    rows = [
        ROW | {"k_factor": None},
        ROW | {"substation": None, "bus": "3"},
        ROW | {"k_factor": "=NA()"},
        ROW | {"bus": datetime.date(2026, 1, 2)},
        ROW,
    ]
    book = openpyxl.load_workbook(write_xlsx(tmp_path / "a.xlsx", PVD11=rows, VISIONr=[relay]))
    book["VISIONr"]["D2"].number_format = "0%"
    book["PVD11"]["J6"].number_format = '0 "kV"'
    book["PVD11"].merge_cells("A2:A3")
    book.save(tmp_path / "a.xlsx")
    office.save_as(tmp_path / "a.xlsx", tmp_path / f"a.{kind}")
    expected = calculate(RING)
    used = with_only(RING, [*expected["inputs"], *(each["table"] for each in expected["devices"])], tmp_path / "r.xlsx")
    ring = calculate(office.save_as(used, tmp_path / f"ring.{kind}"))
    assert ring["problems"] == [] and numbers(ring) == numbers(expected)
    result = calculate(shutil.copy(tmp_path / f"a.{kind}", tmp_path / "misnamed.xlsx"))
    assert places(result) == [("PVD11", "K4"), ("PVD11", "B5"), ("PVD11", "J6")]
    assert "#N/A" in result["problems"][0]["message"]
    assert result["devices"][1]["substation"] == "Boyacá" and result["devices"][-1]["values"]["pickup_a"] == 455
    (tmp_path / f"cut.{kind}").write_bytes((tmp_path / f"a.{kind}").read_bytes()[:700])
    assert "damaged" in calculate(tmp_path / f"cut.{kind}")["problems"][0]["message"]


def read(tmp_path, *rows, formats=()):
    book = openpyxl.load_workbook(write_xlsx(tmp_path / "a.xlsx", PVD11=list(rows)))
    for cell, pattern in formats:
        book.active[cell].number_format = pattern
    book.save(tmp_path / "a.xlsx")
    return calculate(tmp_path / "a.xlsx")


@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ([VALUES, HEADER, VALUES], "A1"),
        ([HEADER, VALUES, [*HEADER[:7], "Three-phase fault (kA)", *HEADER[8:]], VALUES], "A2"),
        ([HEADER, VALUES, [*HEADER[:7], HEADER[8], HEADER[7], HEADER[9]], VALUES], "A3"),
        ([HEADER, VALUES, [*[None] * 7, "kA"], VALUES], "A3"),
        ([HEADER, VALUES, [], ["Relés PVD21"], HEADER, VALUES], "A4"),
        ([[*HEADER, "Modelo del relé"], [*VALUES, "CAG 14"]], "K2"),
        ([HEADER, [",".join(map(str, VALUES))]], "A2"),
        ([HEADER, [*[None] * 10, *VALUES]], "K2"),
    ],
)
def test_rows_that_are_not_what_the_header_says_get_no_number(tmp_path, rows, cell):
    result = read(tmp_path, *rows)
    assert places(result) == [("PVD11", cell)] and not any(device["values"] for device in result["devices"])


def test_harmless_rows_and_columns_beside_those(tmp_path):
    header, values = [*HEADER, "Modelo", "Reemplazo"], [*VALUES, "PVD11C", "SEL-587Z"]
    rows = [["Año", None, None, 2026, None, 3], range(1, 11), header, ["PVD11"], header, values, ["Elaboró:", "JP"]]
    rows.append(["SBD11 relays are on their own sheet"])
    result = read(tmp_path, *map(list, rows))
    assert result["problems"] == [] and numbers(result) == CLEAN


@pytest.mark.parametrize("key", ["load_a", "fault_max_a"])
def test_a_point_in_another_column_does_not_turn_thousands_into_units(tmp_path, key):
    relay = {"name": "R", "curve": "IEC SI", "kv": "13.8", "pickup_a": 900, key: "1.200"}
    path = tmp_path / "Relays.csv"
    assert places(calculate(write_csv(path, [relay], delimiter=";"))) == [("Relays", "E2")]
    settled = calculate(write_csv(path, [relay, relay | {"name": "S", key: "950.5"}], delimiter=";"))
    assert settled["devices"][0]["inputs"][key] == 1.2


LONG = {key: value for key, value in ROW.items() if key != "lead_resistance_ohm"} | {"Longitud del cable": 0.2}


@pytest.mark.parametrize("unit", ["En km", "(kilómetros)", "in km"])
@pytest.mark.parametrize("above", [True, False])
def test_a_unit_above_or_below_its_heading(tmp_path, unit, above):
    (header, values), units = grid([LONG]), [*[None] * 9, unit]
    header, values = [*header, "87H actual"], [*values, 2]
    result = read(tmp_path, *((units, header) if above else (header, units)), values)
    assert result["devices"][0]["inputs"]["lead_length_m"] == 200


def test_a_unit_in_the_number_format(tmp_path):
    assert read(tmp_path, *grid([LONG]), formats=[("J2", '0.0 "m"'), ("G2", '0.0,"kA"')])["problems"] == []
    assert places(read(tmp_path, *grid([LONG]), formats=[("J2", '0.0 "km"')])) == [("PVD11", "J2")]
    run("new", tmp_path / "b.xlsx", "--from", tmp_path / "a.xlsx")
    assert calculate(tmp_path / "b.xlsx")["devices"][0]["inputs"]["lead_length_m"] == 200


def test_headings_in_a_code_page_or_under_a_group(tmp_path):
    header = [*HEADER[:4], "Resistencia del TC (?)", *HEADER[5:7], "Icc 3F", "Icc 1F", HEADER[9]]
    assert numbers(read(tmp_path, header, VALUES)) == CLEAN
    below = [*HEADER[:2], "Relación", "Número", "Resistencia (Ω)", "Codo (V)", *HEADER[6:]]
    assert numbers(read(tmp_path, [None, None, "TC"], below, VALUES)) == CLEAN


def test_own_columns_are_kept_even_if_headed_like_results(tmp_path):
    result = read(tmp_path, *grid([ROW | {"Estado": "Fuera de servicio", "Acción": "Cambiar TC", "Nivel": 45}]))
    assert [note["cell"] for note in result["notes"]] == ["K2", "M1"]
    assert "as if they were in service" in result["notes"][0]["message"]
    run("recalc", tmp_path / "a.xlsx", "--out", tmp_path / "once")
    run("recalc", tmp_path / "once" / "a.results.xlsx", "--out", tmp_path / "twice")
    cells = list(openpyxl.load_workbook(next(tmp_path.glob("twice/a*.xlsx")))["PVD11"].values)[3]
    assert {"Fuera de servicio", "Cambiar TC"} <= set(cells) and cells.count("FAIL") == 2  # overall, and in service


@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ([["Margin (furlongs)", 18]], "B1"),
        ([["company", "margin_s"], ["Example", 0.5]], "A1"),
        ([["company", "Example", "margin_s", 0.5]], "A1"),
    ],
)
def test_a_criterion_that_cannot_be_read_does_not_fall_back_to_its_default(tmp_path, rows, cell):
    path = write_xlsx(tmp_path / "a.xlsx", Study=rows, Relays=[{"name": "R", "curve": "IEC VI", "pickup_a": 100}])
    run("recalc", path, "--out", tmp_path)
    study, again = calculate(path), calculate(tmp_path / "a.results.xlsx")
    assert places(study) == [("Study", cell)]
    assert study["devices"][0]["values"] == again["devices"][0]["values"] == {}


def test_an_unknown_criterion_with_a_number_is_told():
    study = calculate({"Study": {"CTI allowed": 0.5, "Region": "East", "": 0.2}, "PVD11": [ROW]})
    assert [note["cell"] for note in study["notes"]] == ["A2", "A4"] and numbers(study) == CLEAN


def test_a_code_page_that_cannot_be_told_is_said(tmp_path):
    for name, encoding, told in (("Boyacá", "cp1252", 0), ("Łódź", "utf-8", 0), ("Łódź", "cp1250", 1)):
        study = calculate(write_csv(tmp_path / "PVD11.csv", [ROW | {"substation": name}], encoding))
        assert ["CSV UTF-8" in note["message"] for note in study["notes"]] == [True] * told
