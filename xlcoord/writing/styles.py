"""The look of every sheet, and writing cells so that users' text stays text."""

import datetime
import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice, zip_longest
from types import NoneType
from typing import Any

from xlsxwriter.utility import xl_range

from xlcoord.core.columns import Column
from xlcoord.core.text import Language, Text
from xlcoord.core.version import __version__
from xlcoord.tables.cells import Formula, Percent
from xlcoord.tables.sheets import FORMAT, FORMAT_PROPERTY
from xlcoord.tables.table import WORDS
from xlcoord.writing.archive import QuickWorkbook
from xlcoord.writing.sheet_xml import XmlSheet, column_xml, formula_xml, number_xml, text_xml

# Counted from 0: a title, a band naming inputs and results, then the header.
BAND_ROW, HEADER_ROW, FIRST_DATA_ROW = 1, 2, 3
LAST_ROW = 1_048_575
NAVY, SLATE, GREY, LINK_BLUE = "#1F3864", "#44546A", "#666666", "#0B4FC4"
INPUT_FILL, RESULT_FILL = "#FFFBE6", "#F2F4F7"
TEXT_LOOK: dict[str, Any] = {"align": "left", "indent": 1}  # clear of a number in the cell before
STATUS_COLOURS = {
    "ok": ("#C6EFCE", "#00500A"),
    "warning": ("#FFE699", "#6B4400"),
    "fail": ("#FFC7CE", "#9C0006"),
    "error": ("#D9C2F0", "#3F1470"),
}
VERDICT_COLOURS = STATUS_COLOURS | {"out-of-date": ("#D0D5DD", "#1F2937")}  # only a live workbook has the last
_ROWS_AT_ONCE = 250
_PLAIN_KINDS = {float, int, str, Formula, NoneType}


class Styles:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._made: dict[tuple[tuple[str, Any], ...], Any] = {}

    def get(self, **properties: Any) -> Any:
        key = tuple(properties.items())
        if key not in self._made:
            self._made[key] = self._book.add_format(properties)
        return self._made[key]

    def cell(self, **properties: Any) -> Any:
        return self.get(**{"border": 1, "border_color": "#D0D5DD", "valign": "top"} | properties)

    def input(self, column: Column, *, bad: bool = False, **properties: Any) -> Any:
        if column.kind not in ("number", "count"):
            properties = TEXT_LOOK | properties | {"num_format": "@"}  # or Excel turns 1-2 into a date
        fill = STATUS_COLOURS["error"][0] if bad else INPUT_FILL
        return self.cell(bg_color=fill, font_color="#0B3D91", locked=False, **properties)

    def result(self, decimals: int | None, **properties: Any) -> Any:
        if decimals is None:
            return self.cell(bg_color=RESULT_FILL, **TEXT_LOOK | properties)
        return self.cell(bg_color=RESULT_FILL, num_format=f"0.{'0' * decimals}".rstrip("."), **properties)

    def heading(self, fill: str = NAVY, valign: str = "vcenter", align: str = "center") -> Any:
        return self.get(
            bold=True,
            font_color="white",
            bg_color=fill,
            text_wrap=True,
            align=align,
            valign=valign,
            border=1,
            border_color="#D0D5DD",
        )


class Book:
    """A workbook built in memory and stamped with its format."""

    def __init__(self, stamps: Mapping[str, Any] | None = None) -> None:
        self.xlsx = QuickWorkbook()
        self.xlsx.set_properties({"comments": f"xlcoord {__version__}"})
        for name, value in {FORMAT_PROPERTY: FORMAT, **(stamps or {})}.items():
            self.xlsx.set_custom_property(name, value)
        self.styles = Styles(self.xlsx)

    def add(self, name: str) -> "Canvas":
        """A new sheet; a name that Excel would refuse is mended."""
        name = "".join("_" if letter in "[]:*?/\\" else letter for letter in name).strip("'")[:31] or "_"
        taken = {sheet.name.lower() for sheet in self.xlsx.worksheets()} | {"history"}
        options = (name, *(f"{name[:26]} ({number})" for number in range(2, len(taken) + 3)))
        return Canvas(
            self.xlsx.add_worksheet(next(each for each in options if each.lower() not in taken), XmlSheet), self.styles
        )

    def finish(self) -> bytes:
        return self.xlsx.to_bytes()


class Canvas:
    def __init__(self, sheet: Any, styles: Styles) -> None:
        self.sheet, self.styles = sheet, styles
        self._widths: dict[int, float] = {}
        self._lines: dict[int, int] = {}

    def column(self, index: int, width: float, style: Any = None, options: Mapping[str, Any] | None = None) -> None:
        self.sheet.set_column(index, index, width, style, options or {})
        if not (options and options.get("hidden")):
            self._widths[index] = width

    def make_room(self, row: int, lines: int) -> None:
        """Heights are set here, since previews and LibreOffice do not fit rows to wrapped text."""
        if lines > self._lines.get(row, 1):
            self._lines[row] = lines
            self.sheet.heights[row] = min(409, 14.4 * lines + 2)

    def put(self, row: int, column: int, value: Any, style: Any = None) -> None:
        if type(value) is float and math.isfinite(value):
            self.sheet.put_xml(row, column, style, number_xml(value))
        elif type(value) is str and value:
            self._put_text(row, column, value, style)
        elif type(value) is Formula:
            self.sheet.put_xml(row, column, style, formula_xml(*value))
        elif value is None or value == "":
            self.sheet.put_xml(row, column, style, "/>")
        elif isinstance(value, bool):
            self.sheet.write_boolean(row, column, value, style)
        elif isinstance(value, Percent):
            self.sheet.write_number(row, column, value, self.styles.cell(num_format="0.0%", locked=False))
        elif isinstance(value, int | float) and math.isfinite(value):
            self.sheet.write_number(row, column, value, style)
        elif isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            pattern = "yyyy-mm-dd" if isinstance(value, datetime.date) else "[h]:mm"
            self.sheet.write_datetime(
                row, column, value, self.styles.cell(num_format=pattern, shrink=True, locked=False)
            )
        else:
            self._put_text(row, column, str(value), style)

    def put_rows(
        self,
        first_row: int,
        rows: Iterable[Sequence[Any]],
        styles: Sequence[Any],
        with_blanks: bool = False,
        alone: bool = False,
    ) -> None:
        """Many rows from the first column on. Column by column is several times faster than cell by cell.

        Only between cells written `alone` can others be put later.
        """
        waiting = iter(rows)
        while batch := list(islice(waiting, _ROWS_AT_ONCE)):
            columns = list(zip_longest(*batch))[: len(styles)]
            kinds = [set(map(type, values)) for values in columns]
            if alone or not all(map(_is_plain, columns, kinds)):
                for row, values in enumerate(batch, first_row):
                    for column, (value, style) in enumerate(zip(values, styles, strict=False)):
                        if alone or with_blanks or value not in (None, ""):
                            self.put(row, column, value, style)
            else:
                numbers = list(map(str, range(first_row + 1, first_row + 1 + len(batch))))
                cells = [
                    column_xml(column, numbers, values, kinds[column], styles[column], with_blanks)
                    for column, values in enumerate(columns)
                    if with_blanks or kinds[column] != {NoneType}
                ]
                for row, run in enumerate(map("".join, zip(*cells, strict=True)), first_row):
                    self.sheet.put_xml_run(row, len(columns) - 1, run)
                self._make_room_for(first_row, columns, styles)
            first_row += len(batch)

    def _make_room_for(self, first_row: int, columns: Sequence[Sequence[Any]], styles: Sequence[Any]) -> None:
        for column, values in enumerate(columns):
            if width := self._wrap_width(column, styles[column]):
                for row, value in enumerate(values, first_row):
                    if type(value) is str:
                        self.make_room(row, _lines(value, width))

    def _put_text(self, row: int, column: int, text: str, style: Any) -> None:
        if row != HEADER_ROW and (width := self._wrap_width(column, style)):
            self.make_room(row, _lines(text, width))
        self.sheet.put_xml(row, column, style, text_xml(text))

    def _wrap_width(self, column: int, style: Any) -> float:
        """In letters; 0 where text does not wrap."""
        return 1.08 * self._widths.get(column, 0) if style is not None and style.text_wrap else 0

    def formula(
        self, row: int, column: int, formula: str | None, value: Any, style: Any = None, array: str = ""
    ) -> None:
        self.sheet.put_xml(row, column, style, formula_xml(formula, value, array))

    def title(self, words: str) -> None:
        self.sheet.set_row(0, 28, self.styles.get())
        self.sheet.set_row(BAND_ROW, 18, self.styles.get())
        self.put(0, 0, words, self.styles.get(bold=True, font_size=14, font_color=NAVY, valign="vcenter"))
        self.sheet.hide_gridlines(2)

    def headings(self, words: Sequence[str], widths: Sequence[float], row: int = HEADER_ROW) -> None:
        self.sheet.set_row(row, 34)
        for index, (heading, width) in enumerate(zip(words, widths, strict=True)):
            self.column(index, width)
            self.put(row, index, heading, self.styles.heading())

    def colour_by_status(self, columns: Sequence[int], lang: Language, first: int = FIRST_DATA_ROW) -> None:
        """Colour each cell of these columns by the word in it."""
        ranges = " ".join(xl_range(first, each, LAST_ROW, each) for each in columns)
        for status, (fill, ink) in STATUS_COLOURS.items() if columns else ():
            rule = {
                "type": "cell",
                "criteria": "==",
                "value": f'"{WORDS[status].render(lang)}"',
                "format": self.styles.get(bg_color=fill, font_color=ink, bold=status != "ok"),
                "multi_range": ranges,
            }
            self.sheet.conditional_format(first, columns[0], LAST_ROW, columns[0], rule)

    def set_up_printing(self, lang: Language, pages_wide: int = 1) -> None:
        sheet = self.sheet
        sheet.set_landscape()
        sheet.set_margins(0.4, 0.4, 0.5, 0.6)
        sheet.repeat_rows(BAND_ROW, HEADER_ROW)
        sheet.set_footer("&L&F  ·  &A&R" + Text("writing.page_p_n").render(lang))
        sheet.print_across()
        sheet.fit_to_pages(pages_wide, 0)


def _is_plain(values: Sequence[Any], kinds: set[type]) -> bool:
    """Whether `column_xml` can write them."""
    if not kinds <= _PLAIN_KINDS:
        return False
    floats = values if len(kinds) == 1 else (value for value in values if type(value) is float)
    return float not in kinds or math.isfinite(sum(floats))


def _lines(text: str, width: float) -> int:
    return sum([int(len(line) / width) + 1 for line in text.split("\n")])


def width_for(heading: str, least: float = 9) -> float:
    """Wide enough for a bold heading on three lines with no word broken."""
    return max(least, *(len(word) * 1.08 + 1.6 for word in heading.split() or [""]), len(heading) / 2.4)
