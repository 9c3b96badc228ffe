"""Files past the limits are refused before they are parsed, and the batch goes on."""

import zipfile

import pytest
from support import CURUPAO, numbers, recalc, write_xlsx

from xlcoord import calculate

SHEET = "xl/worksheets/sheet1.xml"


def with_rows(path, rows):
    plain = write_xlsx(path.with_name("plain.xlsx"), PVD11=[CURUPAO])
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
        for name in source.namelist():
            target.writestr(
                name,
                source.read(name).replace(b"</sheetData>", "".join(rows).encode() + b"</sheetData>")
                if name == SHEET
                else source.read(name),
            )
    return path


def big_file(path):
    with path.open("wb") as file:
        file.truncate(100_000_001)


def big_inside(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive, archive.open(SHEET, "w") as part:
        part.writelines([b" " * 1_000_000] * 501)


@pytest.mark.parametrize(
    ("name", "make", "limit"),
    [
        ("a.xlsx", big_file, "100 MB"),
        ("a.xlsx", big_inside, "500 MB"),
        (
            "a.xlsx",
            lambda path: with_rows(path, (f'<row r="{n}"><c r="A{n}"><v>1</v></c></row>' for n in range(3, 200_003))),
            "200000 rows",
        ),
        ("PVD11.csv", lambda path: path.write_text("substation,bus\n" + "a,1\n" * 200_001), "200000 rows"),
    ],
)
def test_refusals(tmp_path, monkeypatch, name, make, limit):
    make(tmp_path / name)
    good = write_xlsx(tmp_path / "good.xlsx", PVD11=[CURUPAO])
    status, (refused, other) = recalc(tmp_path, tmp_path / name, good)
    assert status == 2 and limit in refused["problems"][0]["message"] and other["devices"]
    monkeypatch.setattr("xlcoord.reading.files.xlsx_file.XMLParser", None)
    assert limit in calculate(tmp_path / name)["problems"][0]["message"]


@pytest.mark.parametrize("row", ['<row r="{0}" ht="20" customHeight="1"/>', '<row r="{0}"><c r="A{0}" s="0"/></row>'])
def test_more_formatted_rows_than_the_limit_are_an_ordinary_file(tmp_path, row):
    last = '<row r="1048576"><c r="A1048576" t="inlineStr"><is><t>End</t></is></c></row>'
    result = calculate(with_rows(tmp_path / "a.xlsx", [*map(row.format, range(3, 1_048_576, 5)), last]))
    assert numbers(result) == numbers(calculate(tmp_path / "plain.xlsx")) and result["notes"][0]["cell"] == "A1048576"
