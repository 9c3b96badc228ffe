"""The user's own work in the workbook that a new one is made from."""

import io
import warnings
from collections.abc import Mapping
from pathlib import Path

import openpyxl

from xlcoord.carrying.carrier import Carrier
from xlcoord.carrying.losses import Loss, file_losses, write_losses
from xlcoord.core.text import Language, Text
from xlcoord.reading.reader import file_sheets, read_bytes
from xlcoord.study import Study
from xlcoord.writing.styles import Book
from xlcoord.writing.table_sheet import TableSheet
from xlcoord.writing.writer import write_other_sheets


class OwnWork:
    """Called once the tables are written, in place of copying the other sheets' values."""

    def __init__(self, origin: Path, study: Study, lang: Language, is_live: bool) -> None:
        self.origin, self.study, self.lang, self.is_live = origin, study, lang, is_live
        self.losses: list[Loss] = []
        self.kept_whole: list[str] = []  # sheets in another layout, copied beside the tables made from them

    def __call__(self, book: Book, tables: Mapping[str, TableSheet]) -> None:
        content = read_bytes(self.origin)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # of what it would drop on saving
                old, values = (openpyxl.load_workbook(io.BytesIO(content), data_only=each) for each in (False, True))
        except Exception:  # another kind of workbook
            old = None
        if old and old.worksheets:
            carrier = Carrier(self.study, self.lang, self.is_live, book, old, values)
            carrier.carry(tables)
            self.losses, self.kept_whole = [*carrier.losses, *file_losses(content, old)], carrier.kept_whole
            if any(loss.content for loss in self.losses):
                write_losses(book, self.losses, self.lang)
        else:
            copies = write_other_sheets(book, self.study)
            for sheet in file_sheets(self.origin):
                if sheet.hidden and sheet.name in copies:
                    copies[sheet.name].sheet.hide()
            self.losses.append(Loss("", Text("carrying.values_only")))
