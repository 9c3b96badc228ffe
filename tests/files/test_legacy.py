"""The hand-built tool's sheets and settings register."""

import pytest
from pytest import approx
from support import codes, message, numbers, places, run, write_csv, write_xlsx

from xlcoord import calculate


def table(title, headings, *rows):
    return [[title], headings.split(), *(row.split("; ") for row in rows)]


PVD = table(
    "Cálculo de ajustes",
    "Es(V) Rs(Ω) Rl(Ω) If(kA) N k Y Vr(V)",
    "800; 0,688; 0,548; 28508; 400; 0,92311383; 0,11011215; 162,633677",
)
CAG = table(
    "CAG14",
    "If(A) N Ifs(A) n Rs(Ω) Rp(Ω) Vr(V) Ie(A) Is(A) Rsr(Ω) Ir1(A)",
    "44332; 400; 110,83; 4; 1,07; 0,7608; 405,815128; 0,0604; 5; 50; 4,0532",
)
SBD = table(
    "SBD", "If(A) N Rs(Ω) p Rl(Ω) Vt(V)", "14241; 400; 1.07; 1; 0,3804; 64,547", "11458; 400; 1,07; 2; 0,3804; 60"
)
REGISTER = [
    ["Subestación", "Barra", "Modelo del relé diferencial", "Corriente de falla (kA)", "Ajustes"],
    ["Uno", "1", "PDV11", "20,190", "TC: 1200/5  87L :190 V  87H: 2 A"],
    [None, "2", "PDV21", "20,190", "TC: 2000/5   87L75 V  87H :2A"],
    ["Dos", "1", "CAG14", "9,855", "TC:  1200/5   Res: 50 Ω TAP: 1 A"],
    ["Tres", "1", "SBD11", "14,241", "TC's 2000/5   VT:200V    i: 2,5 A"],
]


@pytest.mark.parametrize("sheets", [{"PVD11": PVD, "CAG14": CAG, "SBD": SBD}, {"Hoja1": [*PVD, [], *CAG, [], *SBD]}])
def test_calculation_sheets(tmp_path, sheets):
    result = calculate(write_xlsx(tmp_path / "old.xlsx", **sheets))
    pvd, sbd, sbd_ground, cag = result["devices"]
    assert result["problems"] == [] and "k_factor" not in pvd["inputs"]
    assert [each["values"]["required_v"] for each in result["devices"]] == approx([162.6, 64.55, 65.6, 202.9], rel=1e-3)
    assert cag["values"]["required_a"] == approx(4.0532, rel=1e-4) and cag["inputs"]["ct_count"] == 4
    assert not any("legacy-difference" in codes(each) for each in (pvd, sbd, cag))
    assert "Vt is 60; its own inputs give 65.55" in message(sbd_ground, "legacy-difference")
    assert run("new", tmp_path / "new.xlsx", "--from", tmp_path / "old.xlsx").exit_code == 0
    assert [each[3] for each in numbers(calculate(tmp_path / "new.xlsx"))] == [each[3] for each in numbers(result)]


@pytest.mark.parametrize("fault", ["28,508", "28.508", 28.508, 28508])
def test_its_kiloampere_column(tmp_path, fault):
    rows = [PVD[0], PVD[1], [*PVD[2][:3], fault, *PVD[2][4:]]]
    assert calculate(write_xlsx(tmp_path / "old.xlsx", PVD21=rows))["devices"][0]["values"]["fault_ka"] == approx(
        28.508
    )


def test_a_bad_cell_is_named_where_it_was(tmp_path):
    rows = table("", "If(A) N Rs(Ω) p Rl(Ω)", "14241; 400; 1,07; 3; 0,38")
    assert places(calculate(write_csv(tmp_path / "old.csv", rows, delimiter=";"))) == [("old", "D3")]
    assert places(
        calculate(write_xlsx(tmp_path / "a.xlsx", A=[*PVD[:2], ["800", "0,688", "0,548 Ω", "28508", "400"]]))
    ) == [("A", "C3")]


def test_the_register_moves_into_the_template(tmp_path):
    assert (
        run("new", tmp_path / "new.xlsx", "--from", write_xlsx(tmp_path / "old.xlsx", Registro=REGISTER)).exit_code == 0
    )
    for name in ("old", "new"):
        result = calculate(tmp_path / f"{name}.xlsx")
        found = {device["model"]: device["inputs"] for device in result["devices"]}
        assert found["PVD21"] == {
            "substation": "Uno",
            "bus": "2",
            "fault_1ph_a": 20190,
            "ct_ratio": "2000/5",
            "existing_v": 75,
            "existing_a": 2,
        }
        assert [found["CAG14"][key] for key in ("existing_ohm", "existing_a", "fault_1ph_a")] == [50, 1, 9855]
        assert (found["SBD11"]["existing_a"], found["PVD11"]["existing_v"]) == (2.5, 190)
        # It holds no resistances, and none are made up.
        assert (
            not any(device["values"] for device in result["devices"])
            and "CT resistance" in result["problems"][0]["message"]
        )


def test_a_register_with_resistances_added_is_calculated(tmp_path):
    rows = [[*REGISTER[0], "Rs", "Lead length (ft)"], *([*row, "0,7", 200] for row in REGISTER[1:])]
    rows += [["X", "1", "B30", "9,1", "TC: 600/5"], ["Y", "1", "PVD11", "9,1", "TC: 600/5 87X 4 V", "0,7", 200]]
    result = calculate(write_xlsx(tmp_path / "old.xlsx", Registro=rows))
    assert places(result) == [("Registro", "C6"), ("Registro", "E7")]
    assert sum(bool(device["values"]) for device in result["devices"]) == 4


@pytest.mark.parametrize(("typed", "ohms"), [("1,5 kΩ", 1500), ("1 200 Ω", None), ("2x50 Ω", None)])
def test_a_registers_setting_is_read_whole_or_not_at_all(tmp_path, typed, ohms):
    rows = [REGISTER[0], ["X", "1", "CAG14", "9,1", f"TC: 600/5 Res: {typed} TAP: 500 mA"]]
    inputs = calculate(write_xlsx(tmp_path / "old.xlsx", Registro=rows))["devices"][0]["inputs"]
    assert (inputs.get("existing_ohm"), inputs.get("existing_a")) == (ohms, ohms and 0.5)


@pytest.mark.parametrize("knee", ["800", "800.0", "8.0E+02"])
def test_a_resistance_has_one_possible_value_whatever_mark_the_others_use(tmp_path, knee):
    rows = [["Es(V)", "Rs(Ω)", "Rl(Ω)", "If(kA)", "N"], [knee, "1,070", "1,125", 28508, 400]]
    used = calculate(write_csv(tmp_path / "old.csv", rows))["devices"][0]["inputs"]
    assert (used["ct_resistance_ohm"], used["lead_resistance_ohm"]) == (1.07, 1.125 / 2)
