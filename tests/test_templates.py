import io
import json
import zipfile

import openpyxl
import pytest
from regenerate import generated_files
from support import RING, ROOT, numbers, recalc, run

from xlcoord import calculate
from xlcoord.reading.headers import RESULT, Meaning, meaning_of
from xlcoord.tables.sheets import TABLES


def essence(name, content):
    """What a reader sees, apart from time stamps and the writing library's own spelling."""
    if not name.endswith(".xlsx"):
        return content.decode().splitlines()
    return [
        (
            sheet.title,
            [(cell.coordinate, cell.value, cell.number_format) for row in sheet for cell in row],
            [(rule.sqref, rule.formula1, rule.prompt) for rule in sheet.data_validations.dataValidation],
            {letter: (round(column.width), column.hidden) for letter, column in sheet.column_dimensions.items()},
        )
        for sheet in openpyxl.load_workbook(io.BytesIO(content))
    ]


def test_committed_files_are_in_step_with_the_code():
    files = generated_files()
    stale = [
        name for name, content in files.items() if essence(name, (ROOT / name).read_bytes()) != essence(name, content)
    ]
    assert stale == [], "run: python tests/regenerate.py"
    assert {path.relative_to(ROOT).as_posix() for path in ROOT.glob("workbooks/*.xlsx")} <= files.keys()


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_every_heading_reads_back_as_itself(table):
    for lang in ("en", "es"):
        for key, column in table.columns.items():
            assert meaning_of(column.heading(lang), table) == meaning_of(key, table) == Meaning(key)
        for output in table.outputs:
            assert meaning_of(output.heading(lang), table).key == RESULT, output


@pytest.mark.parametrize("lang", ["en", "es"])
def test_blank_template(tmp_path, lang):
    assert run("new", tmp_path / "a.xlsx", "--lang", lang).exit_code == 0
    status, (study,) = recalc(tmp_path, tmp_path / "a.xlsx")
    assert (status, study["devices"], study["notes"]) == (2, [], [])
    assert [each["sheet"] for each in study["problems"]] == [None]  # only that there is nothing to review
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["PVD11"]
    assert sheet["B4"].number_format == sheet["C4"].number_format == sheet.column_dimensions["B"].number_format == "@"
    assert sheet.freeze_panes == "C4"
    assert sum(bool(rule.prompt) for rule in sheet.data_validations.dataValidation) == len(
        TABLES["PVD11"].main + TABLES["PVD11"].more
    )


def test_new_from_a_study_translates_without_changing_results(tmp_path):
    assert run("new", tmp_path / "es.xlsx", "--from", RING, "--lang", "es").exit_code == 0
    translated = calculate(tmp_path / "es.xlsx")
    assert numbers(translated) == numbers(calculate(RING))
    assert "ajuste en servicio" in json.dumps(translated, ensure_ascii=False)


def test_a_newer_format_is_refused(tmp_path):
    with zipfile.ZipFile(RING) as old, zipfile.ZipFile(tmp_path / "a.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<vt:i4>1<", b"<vt:i4>99<").replace(b"<vt:i4>2<", b"<vt:i4>99<"))
    assert "newer xlcoord" in calculate(tmp_path / "a.xlsx")["problems"][0]["message"]
