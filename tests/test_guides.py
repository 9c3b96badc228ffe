"""Each tutorial and guide, followed word for word in an empty folder."""

import re
from pathlib import Path

import openpyxl
import pytest
from support import ROOT, run

PAGES = sorted([*ROOT.glob("docs/tutorial*.md"), *ROOT.glob("docs/guides/*.md")])
PARTS = re.compile(r"^    xlcoord (.+)|^```(\w+)\n([^`]+)```|^((?:\|.*\n)+)", re.M)


def fill_in(path, table, said_before):
    """On the sheet that the page named last."""
    headings, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in table.splitlines())
    book = openpyxl.load_workbook(path)
    sheet = book[[name for name in re.findall(r"`(\w+)`", said_before) if name in book][-1]]
    columns = {cell.value: cell.column for cell in sheet[3]}
    for number, row in enumerate(rows, 4):
        for heading, value in zip(headings, row, strict=True):
            is_number = re.fullmatch(r"[\d.,]+", value)
            sheet.cell(number, columns[heading], float(value.replace(",", ".")) if is_number else value)
    book.save(path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_page_can_be_followed(tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    said, shown = "", 0
    for part in PARTS.finditer(text):
        command, kind, block, table = part.groups()
        if command:
            result = run(*command.split())
            assert result.exit_code == 0, result.output
            said = " ".join(result.stdout.split())
        elif table and table.startswith(("| Substation |", "| Subestación |")):
            fill_in(next(tmp_path.glob("*.xlsx")), table, text[: part.start()])
        elif kind == "csv":
            Path(re.search(r"`(\w+\.csv)`", text)[1]).write_text(block, encoding="utf-8")
        for line in block.splitlines() if kind == "text" else ():
            assert " ".join(line.split()) in said
            shown += 1
    files = re.findall(r"`([\w-]+/[\w./-]+\.\w+)`", text)
    assert shown and files and [each for each in files if not Path(each).is_file()] == []


def test_every_link_between_pages_leads_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]:
        for target, section in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
            found = page.parent / target if target else page
            assert found.exists(), (page.name, target)
            titles = re.findall(r"^#+ (.+)", found.read_text(encoding="utf-8"), re.M) if section else []
            anchors = {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}
            assert not section or section in anchors, (page.name, target, section)
