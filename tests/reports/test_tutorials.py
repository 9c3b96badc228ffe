"""Each tutorial, followed word for word in an empty folder."""

import re
from pathlib import Path

import openpyxl
import pytest
from support import ROOT, run


def fill_in(path, table):
    headings, _, values = ([cell.strip() for cell in line.strip("|").split("|")] for line in table.splitlines())
    book = openpyxl.load_workbook(path)
    columns = {cell.value: cell.column for cell in book["PVD11"][3]}
    for heading, value in zip(headings, values, strict=True):
        is_number = re.fullmatch(r"[\d.,]+", value)
        book["PVD11"].cell(4, columns[heading], float(value.replace(",", ".")) if is_number else value)
    book.save(path)


@pytest.mark.parametrize("name", ["tutorial.md", "tutorial.es.md"])
def test_from_nothing_to_a_report(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / name).read_text(encoding="utf-8").rpartition("\n## ")[0]
    said, shown = "", 0
    for command, kind, block, table in re.findall(
        r"^    xlcoord (.+)|^```(\w+)\n([^`]+)```|^((?:\|.*\n)+)", text, re.M
    ):
        if command:
            result = run(*command.split())
            assert result.exit_code == 0, result.output
            said = " ".join(result.stdout.split())
        elif table:
            fill_in(next(tmp_path.glob("*.xlsx")), table)
        elif kind == "csv":
            Path(re.search(r"`(\w+\.csv)`", text)[1]).write_text(block, encoding="utf-8")
        for line in block.splitlines() if kind == "text" else ():
            assert " ".join(line.split()) in said
            shown += 1
    files = re.findall(r"`([\w-]+/[\w./-]+)`", text)
    assert shown == 6 and len(files) == 5 and all(Path(each).is_file() for each in files)
