"""What a new workbook cannot take from the old one."""

import io
import re
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from xlcoord.core.text import Language, Text, literal
from xlcoord.writing.styles import FIRST_DATA_ROW, Book

_OUR_MODULES = re.compile(r"(?i)xlwings|xlcoord|dictionary$")
_PROCEDURE = re.compile(r"(?ims)^(?:Public |Private )?(?:Sub|Function) .*?^End (?:Sub|Function)")


class Loss(NamedTuple):
    place: str
    what: Text
    content: str = ""

    @property
    def words(self) -> Text:
        told = literal("{what}: {content}", what=self.what, content=self.content) if self.content else self.what
        return literal("{place}: {told}", place=self.place, told=told) if self.place else told


def sheet_losses(old: Any, is_copied: bool, is_ours: bool) -> Iterator[Loss]:
    """The rules and tables of a sheet that xlcoord laid out are its own, and are made afresh."""
    found = {
        Text("carrying.charts"): old._charts,
        Text("carrying.pivots"): old._pivots,
        Text("carrying.pictures"): not is_copied and old._images,
        Text("carrying.hidden_rows"): not is_copied and any(each.hidden for each in old.row_dimensions.values()),
        Text("carrying.conditional_formats"): not is_ours and old.conditional_formatting,
        Text("carrying.validations"): not is_ours and old.data_validations.dataValidation,
        Text("carrying.excel_tables"): is_copied and not is_ours and old.tables,
        Text("carrying.protection"): not is_ours and old.protection.sheet,
    }
    return (Loss(old.title, what) for what, is_there in found.items() if is_there)


def file_losses(content: bytes, old_book: Any) -> Iterator[Loss]:
    yield from (Loss(each.title, Text("carrying.charts")) for each in old_book.chartsheets)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        drawings = b"".join(archive.read(name) for name in names if re.fullmatch(r"xl/drawings/[^/]+\.xml", name))
    # Excel saves a button as a shape too, among alternatives.
    if re.search(
        rb"<(\w+:)?(sp|cxnSp)[ >]", re.sub(rb"(?s)<mc:AlternateContent.*?</mc:AlternateContent>", b"", drawings)
    ):
        yield Loss("", Text("carrying.shapes"))
    if any(re.match("xl/(embeddings/|connections|externalLinks/)", name) for name in names):
        yield Loss("", Text("carrying.links"))
    if "xl/vbaProject.bin" in names and (modules := _own_macros(content)):
        yield Loss("", Text("carrying.macros"), ", ".join(modules))


def _own_macros(content: bytes) -> list[str]:
    import pyopenvba

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "book.xlsm")
        path.write_bytes(content)
        try:
            with pyopenvba.ExcelFile(path) as project:
                modules = dict(project.vba_modules())
        except Exception:  # a project that cannot be opened is not copied either
            return ["VBA"]
    return [
        name
        for name, code in modules.items()
        if not _OUR_MODULES.match(name) and any(not re.search(r"\bXc[A-Z]", each) for each in _PROCEDURE.findall(code))
    ]


def write_losses(book: Book, losses: list[Loss], lang: Language) -> None:
    """So that the text of each formula, comment and title is still in the new workbook."""
    canvas = book.add(Text("carrying.sheet").render(lang))
    canvas.title(Text("carrying.title").render(lang))
    headings = Text("carrying.place"), Text("carrying.what"), Text("carrying.content")
    canvas.headings([each.render(lang) for each in headings], [24, 50, 70])
    rows = ([loss.place, loss.what.render(lang), loss.content] for loss in losses)
    canvas.put_rows(FIRST_DATA_ROW, rows, [book.styles.cell(text_wrap=True)] * 3, with_blanks=True)
    canvas.set_up_printing(lang)
