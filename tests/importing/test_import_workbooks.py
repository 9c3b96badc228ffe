"""The import and the refresh, through the command and the workbooks."""

import random

import openpyxl
import pytest
from openpyxl.comments import Comment
from sample_exports import TOWN, dgs_text, town
from support import codes, recalc, run, write_xlsx

from xlcoord import calculate
from xlcoord.commands.new import one_study
from xlcoord.core.text import LANGUAGES
from xlcoord.tables.sheets import TABLES

RELAY = {"curve": "IEC SI", "ct_ratio": "400/5", "load_a": 100, "existing_tap": 2, "existing_dial": 0.1}
WITH_LINK = town(ElmVsc={"DC link": {"on": ["Peña"]}})


def imported(path, classes, *options):
    export = path.with_suffix(".dgs")
    export.write_text(dgs_text(classes, random.Random(path.name)), encoding="latin-1")
    result = run("new", path, "--from", export, *options)
    assert result.exit_code == 0, result.output
    return " ".join(result.stdout.split())


def edit(path, **tables):
    """Types in a workbook as its owner would: in the rows of those names, or in new ones."""
    study, book = one_study(path), openpyxl.load_workbook(path)
    for key, rows in tables.items():
        sheet, columns = book[TABLES[key].sheet.render()], TABLES[key].columns
        header = next(row for row in sheet.iter_rows() if columns["name"].heading("en") in (cell.value for cell in row))
        places = {cell.value: cell.column for cell in header if cell.value}
        numbers = {row.text("name"): row.number for row in study.rows(key)}
        for name, cells in rows.items():
            number = numbers.setdefault(name, max(numbers.values(), default=header[0].row) + 1)
            for column, value in ({"name": name} | cells).items():
                heading = columns[column].heading("en") if column in columns else column
                place = places.setdefault(heading, max(places.values()) + 1)
                sheet.cell(header[0].row, place).value = heading
                setattr(sheet.cell(number, place), "comment" if isinstance(value, Comment) else "value", value)
    book.save(path)


def named(path, table):
    return {row.text("name"): row for row in one_study(path).rows(table)}


def report(path, outcome):
    lines = [row for row in one_study(path).rows("ImportReport") if row.text("outcome") == outcome]
    return {row.text("name"): row.text("detail") for row in lines}


@pytest.mark.parametrize(("lang", "suffix"), list(zip(LANGUAGES, (".xlsx", ".xlsm"), strict=True)))
def test_the_report_is_on_the_console_and_in_the_workbook_and_outlives_a_rebuild(tmp_path, lang, suffix):
    said = imported(first := tmp_path / f"first{suffix}", WITH_LINK, "--lang", lang)
    assert {"en": "Left out (1) DC link: xlcoord has no", "es": "Omitido (1) DC link: xlcoord no tiene"}[lang] in said
    rebuilt = tmp_path / "rebuilt.xlsx"
    assert run("new", rebuilt, "--from", first, "--lang", "en").exit_code == 0
    assert report(rebuilt, "left-out") == report(first, "left-out") != {}
    status, [study] = recalc(tmp_path, rebuilt, "--plots", "none")
    assert (status, study["problems"]) == (0, [])
    assert {entry["bus"] for entry in study["faults"]} == TOWN["ElmTerm"].keys()
    assert any("DC link" in note["message"] for note in study["notes"])


def test_what_is_left_out_holds_the_relays_until_it_is_settled(tmp_path):
    imported(path := tmp_path / "town.xlsx", WITH_LINK)
    shown = {sheet.title for sheet in openpyxl.load_workbook(path, read_only=True) if sheet.sheet_state == "visible"}
    assert {"Relays", "Distance", "Ties"} <= shown and "Motors" not in shown
    edit(path, Relays={"F1": RELAY | {"bus": "Bay", "branch": "L1"}})
    assert "may-be-incomplete" in codes(calculate(path)["devices"][0])
    edit(path, ImportReport={"DC link": {"settled": "yes"}})
    imported(later := tmp_path / "later.xlsx", WITH_LINK, "--keep", path)
    study = calculate(later)
    assert "may-be-incomplete" not in codes(study["devices"][0]) and "DC link" not in str(study["notes"])
    assert report(later, "changed") == report(later, "lost") == {}


@pytest.fixture(scope="module")
def years(tmp_path_factory):
    folder = tmp_path_factory.mktemp("years")
    imported(old := folder / "2030.xlsx", TOWN)
    line = {"from_bus": "Peña", "to_bus": "Río 20", "length_km": 2, "r1_ohm_per_km": 0.1, "x1_ohm_per_km": 0.1}
    edit(
        old,
        Relays={
            "F1": RELAY | {"bus": "Bay", "branch": "L1", "Panel": "7"},
            "F2": RELAY | {"bus": "Río 20 B", "branch": "L2"},
            "Typed": RELAY | {"bus": "Río 20 B", "kv": 20, "fault_max_a": 5000},
            "Shop": RELAY | {"bus": "Peña", "branch": "T2"},
        },
        Buses={"Peña": {"junction": "yes", "Owner": "East", "kv": Comment("Rebuilt in 2029", "Owner")}},
        Lines={"Planned": line | {"in_service": "no"}, "L1": {"rating_a": 350}, "L2": {"Owner": "West"}},
        Sources={"Supply": {"fault_3ph_mva": 3100, "fault_3ph_min_mva": 1800}},
    )
    before = old.read_bytes()
    next_year = town(
        ElmTerm={"Río 20 B": None, "Mill": {"uknom": 20}},
        ElmCoup={"Coupler": None},
        ElmLne={"L1": {"dline": 5.0}, "L2": None, "L3": {"on": ["Peña", "Mill"], "typ_id": "Overhead", "dline": 1}},
        ElmTr2={"T1": {"re0tr_l": 0}, "T2": {"on": ["Mill", "Shop"]}},
        ElmXnet={"Supply": {"snss": 3500}},
    )
    said = imported(new := folder / "2031.xlsx", next_year, "--keep", old)
    assert old.read_bytes() == before
    return old, new, said


def test_a_refresh_keeps_relays_notes_and_the_owners_additions(years):
    old, new, _ = years
    before, after = (
        {name: (row.values, row.extras) for name, row in named(each, "Relays").items()} for each in (old, new)
    )
    assert before == after and after["F1"][1] == {"Panel": "7"}
    bus = named(new, "Buses")["Peña"]
    assert bus.values["junction"] is True and bus.extras == {"Owner": "East"}
    assert openpyxl.load_workbook(new)["Buses"][bus.cell("kv")].comment.text == "Rebuilt in 2029"
    lines = named(new, "Lines")
    assert lines.keys() == {"L1", "L3", "Planned"}
    assert (lines["L1"].values["length_km"], lines["L1"].values["rating_a"]) == (5, 350)
    assert report(new, "kept").keys() == {"Peña", "L1", "Planned", "Supply"}


def test_a_refresh_lists_what_changed_and_what_overrules_the_owner(years):
    _, new, said = years
    changed = report(new, "changed")
    assert changed.keys() == {"L1", "L2", "L3", "T1", "T2", "Coupler", "Mill", "Río 20 B"}
    assert "4.5 → 5" in changed["L1"] and "Owner: West" in changed["L2"] and changed["L1"] in said
    assert "lv_neutral_r_ohm" not in named(new, "Transformers")["T1"].values
    supply = named(new, "Sources")["Supply"].values
    assert (supply["fault_3ph_mva"], supply["fault_3ph_min_mva"]) == (3500, 1800)
    assert "3100 → 3500" in report(new, "check")["Supply"]


def test_a_refresh_names_the_relays_that_lost_their_place(years):
    _, new, said = years
    assert {name.split()[0] for name in report(new, "lost")} == {"F2", "Typed", "Shop"}
    assert "Lost its place (4)" in said


def test_a_typed_network_is_replaced_and_not_doubled(tmp_path):
    old = write_xlsx(
        tmp_path / "typed.xlsx",
        Buses=[{"name": "RIO 110", "kv": 110}, {"name": "Peña", "kv": 20}],
        Sources=[{"name": "Supply", "bus": "RIO 110", "fault_3ph_mva": 2500, "fault_1ph_mva": 2000}],
        Transformers=[{"name": "Old name", "hv_bus": "RIO 110", "lv_bus": "Peña", "mva": 40, "z_percent": 12}],
    )
    imported(new := tmp_path / "new.xlsx", town(ElmXnet={"Supply": {"x0tx1": "", "r0tx0": ""}}), "--keep", old)
    assert named(new, "Transformers").keys() == {"T1", "T2"} and "Removed" in report(new, "changed")["Old name"]
    study = calculate(new)
    assert study["problems"] == [] and study["faults"][0]["ground_a"] == pytest.approx(2000e3 / 110 / 3**0.5)


def test_a_row_of_the_owners_that_the_export_may_double_is_to_check(tmp_path):
    imported(old := tmp_path / "old.xlsx", TOWN)
    edit(old, Ties={"Future": {"from_bus": "Peña", "to_bus": "Bay"}})
    imported(new := tmp_path / "new.xlsx", town(ElmCoup={"Q9": {"on": ["Bay", "Peña"], "on_off": 0}}), "--keep", old)
    assert "Q9" in report(new, "check")["Future"]


def test_a_tie_that_has_since_been_closed_keeps_its_row(tmp_path):
    imported(old := tmp_path / "old.xlsx", town(ElmCoup={"Isolator": {"on_off": 0}}))
    imported(new := tmp_path / "new.xlsx", TOWN, "--keep", old)
    assert report(new, "changed") == {"Isolator": "In service: no → yes"}


def test_a_value_out_of_limits_is_kept_and_named_at_its_cell(tmp_path):
    (tmp_path / "net.dgs").write_text(dgs_text(town(ElmLne={"L1": {"dline": 4500}})), encoding="utf-8")
    result = run("new", tmp_path / "new.xlsx", "--from", tmp_path / "net.dgs")
    assert (
        result.exit_code == 2
        and f"Lines!{named(tmp_path / 'new.xlsx', 'Lines')['L1'].cell('length_km')}" in result.stdout
    )


def test_no_workbook_is_ever_overwritten(years):
    old, new, _ = years
    for arguments in (
        (old, "--from", new.with_suffix(".dgs"), "--keep", old),
        (old.with_name("x.xlsx"), "--keep", old),
    ):
        before = old.read_bytes()
        assert run("new", *arguments).exit_code == 2 and old.read_bytes() == before
