"""Just enough of Windows and Excel for xlwings' own decorators, call_udf and object model to run anywhere."""

import importlib
import io
import pickle
import re
import sys
import zipfile
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import openpyxl
import xlwings as xw
from openpyxl.utils import range_boundaries
from xlwings import base_classes

from xlcoord.excel import udfs
from xlcoord.excel.live.arguments import RANGE_MARK

MISSING, NOT_AVAILABLE, BAD_REFERENCE = -2147352572, -2146826246, -2146826265  # as COM hands them over


class Engine:
    name, type = "excel", "desktop"

    @staticmethod
    def clean_value_data(data, *options):
        return data

    @staticmethod
    def prepare_xl_data_element(value, options):
        return "" if value is None else value


@contextmanager
def real_xlwings():
    """Yields xlwings.udfs, with xlcoord's functions under the real decorators."""
    windows = mock.MagicMock(is_range_instance=lambda argument: False)
    modules = {
        name: mock.MagicMock()
        for name in ("pythoncom", "pywintypes", "win32com", "win32com.client", "xlwings.com_server")
    }
    sys.modules.update(modules | {"xlwings._xlwindows": windows})
    real = importlib.import_module("xlwings.udfs")
    with (
        mock.patch.dict(xw.engines.engines_by_name, excel=xw.Engine(impl=Engine())),
        mock.patch.multiple(xw, func=real.xlfunc, arg=real.xlarg, ret=real.xlret, _xlwindows=windows, create=True),
    ):
        importlib.reload(udfs)
        yield real


def call(real, name, *arguments):
    """As xlwings' COM server does it."""
    result = real.call_udf(udfs.__name__, name, arguments)
    return result if len(result) > 1 else result[0] if len(result[0]) > 1 else result[0][0]


def saved_rows(path, **options):
    """A function from a sheet's name to its rows. Only the sheets asked for are read."""
    book = openpyxl.load_workbook(io.BytesIO(Path(path).read_bytes()), read_only=True, **options)
    return cache(lambda name: list(book[name].values))


def study_call(path, placed=True):
    """The arguments of the workbook's one formula, as its VBA passes them. That of format 1 does not place ranges."""
    book = openpyxl.load_workbook(_lightened(Path(path).read_bytes()))
    arguments = []
    for index, written in enumerate(book["_Calc"]["A1"].value.text.partition("(")[2][:-1].split(",")):
        name, _, address = written.rpartition("!")
        if not name:
            arguments.append(written.strip('"') if written[0] == '"' else float(written))
            continue
        sheet = book[name.strip("'")]
        left, top, right, bottom = range_boundaries(address.replace("$", ""))
        rows = sheet.iter_rows(top or 1, bottom or sheet.max_row, left or 1, right or sheet.max_column, True)
        values = tuple(tuple(float(cell) if type(cell) is int else cell for cell in row) for row in rows)
        values = values if ":" in address else values[0][0]
        arguments.append((RANGE_MARK, sheet.title, top or 1, left or 1, values) if placed and index > 5 else values)
    return [*arguments, *("_Sheets", tuple(book.sheetnames), "_Whole", True) * placed]


class Range(base_classes.Range):
    api, max_cells_per_read, max_cells_per_write = True, None, None

    def __init__(self, sheet, top, left, bottom, right):
        self._sheet, self.bounds = sheet, (top, left, bottom, right)

    sheet = property(lambda self: self._sheet)
    row = property(lambda self: self.bounds[0])
    column = property(lambda self: self.bounds[1])
    shape = property(lambda self: (self.bounds[2] - self.row + 1, self.bounds[3] - self.column + 1))

    def __call__(self, row, column):
        return self.sheet.range((self.row + row - 1, self.column + column - 1))

    def __len__(self):
        return self.shape[0] * self.shape[1]

    def cells(self, sheet=None):
        top, left, bottom, right = self.bounds
        return list((sheet or self.sheet.values).iter_rows(top, bottom, left, right))

    @property
    def raw_value(self):
        return [[float(cell.value) if type(cell.value) is int else cell.value for cell in row] for row in self.cells()]

    @raw_value.setter
    def raw_value(self, typed):
        self.sheet.book.before_write(self)
        grid = typed if isinstance(typed, list) else [[typed]]
        for row, formulas, values in zip(self.cells(), self.cells(self.sheet.formulas), grid, strict=True):
            for cell, formula, value in zip(row, formulas, values, strict=True):
                is_text = isinstance(value, str) and value.startswith("'")
                cell.value = formula.value = (value[1:] if is_text else value) or (0 if value == 0 else None)
                cell.data_type = "s" if is_text else cell.data_type

    @property
    def formula(self):
        typed = [[cell.value for cell in row] for row in self.cells(self.sheet.formulas)]
        grid = tuple(tuple(getattr(cell, "text", None) or str(cell or "") for cell in row) for row in typed)
        return grid if len(self) > 1 else grid[0][0]

    formula = formula.setter(raw_value.fset)

    @property
    def number_format(self):
        patterns = {cell.number_format for row in self.cells() for cell in row}
        return patterns.pop() if len(patterns) == 1 else None

    @number_format.setter
    def number_format(self, style):
        self.sheet.book.before_format(self)
        self.cells()[0][0].number_format = style


class Shapes:
    pictures = ()


class Pictures(dict):
    def __init__(self, parent):
        self.parent = parent

    __call__ = dict.__getitem__

    def add(self, filename, *options, **more):
        self["xlcoord plot"] = SimpleNamespace(name="", parent=Shapes(), png=Path(filename).read_bytes())
        return self["xlcoord plot"]


class Sheet(base_classes.Sheet):
    def __init__(self, book, values, formulas):
        self._book, self.values, self.formulas, self._pictures = book, values, formulas, Pictures(self)

    book = property(lambda self: self._book)
    name = property(lambda self: self.values.title)
    pictures = property(lambda self: self._pictures)
    used_range = property(lambda self: Range(self, 1, 1, self.values.max_row, self.values.max_column))

    def range(self, first, last=None):
        if isinstance(first, str):
            left, top, right, bottom = range_boundaries(first.replace("$", ""))
            return Range(self, top, left, bottom, right)
        corners = [corner.bounds[:2] if isinstance(corner, Range) else corner for corner in (first, last or first)]
        return Range(self, *corners[0], *corners[1])

    def clear_contents(self):
        self.values.delete_rows(1, self.values.max_row)

    def autofit(self, axis):
        self.fitted = axis


class Sheets(list):
    def __call__(self, name):
        return {sheet.name: sheet for sheet in self}[name]

    def add(self, before, after, name):
        book = after.book
        self.append(Sheet(book, book.values.create_sheet(name), book.formulas.create_sheet(name)))
        return self[-1]


def _lightened(content):
    """Without what openpyxl is slow to load and no macro reads: rules, charts, and all but the top of hidden sheets."""
    light = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as whole, zipfile.ZipFile(light, "w") as copy:
        tags = enumerate(re.findall(rb"<sheet [^>]*>", whole.read("xl/workbook.xml")), 1)
        hidden = [f"xl/worksheets/sheet{n}.xml" for n, tag in tags if b'"hidden"' in tag and b"xlwings" not in tag]
        for name in (each for each in whole.namelist() if "worksheets/_rels" not in each):
            part = whole.read(name)
            end = b'<row r="5"' if name in hidden and b'<row r="5"' in part else b"</sheetData>"
            if name.startswith("xl/worksheets/") and end in part:
                part = part.partition(end)[0] + b"</sheetData></worksheet>"
            copy.writestr(name, part)
    return light


@cache
def _loaded(content):
    """Its values and its formulas. Unpickling is the quickest copy."""
    light = _lightened(content)
    return pickle.dumps([openpyxl.load_workbook(light, data_only=cached) for cached in (True, False)])


class Book:
    """A workbook as if open in Excel, whose user gives `answer` to every question.

    Unless it `is_live`, its functions cannot run, as on a Mac.
    """

    def __init__(self, path, answer="yes", is_live=False):
        self.name, self.fullname, self.answer, self.said = path.name, str(path), answer, []
        self.values, self.formulas = pickle.loads(_loaded(path.read_bytes()))
        if not is_live:
            self.values["_Calc"]["A1"], self.values["_Calc"]["C1"] = "#VALUE!", "#fingerprint"
        self.sheets = Sheets(Sheet(self, *pair) for pair in zip(self.values, self.formulas, strict=True))
        self.app = SimpleNamespace(pid=1, engine=Engine(), alert=self.alert, calculate=lambda: None)
        self.engine = self.app.engine
        self.before_write = self.before_format = lambda *anything: None

    def alert(self, prompt, *options):
        self.said.append(prompt)
        return self.answer

    def press(self, macro):
        from xlcoord.excel import macros

        xw.Book(impl=self).set_mock_caller()
        macros.run(macro)
        return self.said[-1] if self.said else None
