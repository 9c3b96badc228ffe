"""A report as a list of blocks, and what all reports share."""

import datetime
import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from importlib.resources import files
from itertools import chain
from typing import Any, NamedTuple

import typst

from xlcoord.core.columns import columns_of
from xlcoord.core.notation import OPERAND_DIGITS
from xlcoord.core.text import Language, Text, literal, show
from xlcoord.core.version import __version__
from xlcoord.report.plots.drawing import PAGE_WIDTH, Drawing, font_folder
from xlcoord.study import Settings
from xlcoord.tables.table import WORDS

# A cell is any value, one of these, or a list of them. page.typ says what each key draws.
Piece = dict[str, Any]
BLANK: Piece = {"blank": 4}
_INKS = {"fail": "#B00020", "error": "#6A3AA8"}
_UNBROKEN = re.compile(r"\S{26,}")
_FOLDED_ROWS = 28  # half a page; a folded table cannot be read across a page break
_SHORT_LINES, _PAGE_LINES = 8, 40  # with room to spare, since lines are only estimated
_LINE_LETTERS = 120
_SHORT_REPORT_LINES, _LONG_REPORT_LINES = 300, 900  # some six pages, and twenty
_CACHED_REPORTS = 10


class Printing(NamedTuple):
    lang: Language
    date: str | None = None
    paper: str | None = None
    with_plots: bool = True
    with_appendix: bool = False


@cache
def _fonts() -> typst.Fonts:
    # With only the fonts of Typst and of the plots, every PC gives the same bytes.
    return typst.Fonts(include_system_fonts=False, font_paths=[font_folder()])


def _age_cache(documents: int) -> None:
    """Typst keeps the layout of its last ten documents, which for large ones is most of a run's memory."""
    for _ in range(documents):
        typst.Compiler(b"", font_paths=_fonts()).compile(format="svg")


def _letters(cell: object) -> int:
    """Roughly how long it is."""
    if isinstance(cell, str):
        return len(cell) + cell.count("\n") * _LINE_LETTERS // 8
    if isinstance(cell, dict):
        return _letters(cell.get("bold") or cell.get("small") or "")
    return sum(map(_letters, cell)) if isinstance(cell, list) else 0


def _row_lines(cells: Sequence[object], widths: Sequence[float]) -> list[float]:
    across = [_LINE_LETTERS * width / sum(widths) for width in widths]
    rows = (cells[at : at + len(widths)] for at in range(0, len(cells), len(widths)))
    return [max(1.0, *(_letters(cell) / room for cell, room in zip(row, across, strict=True))) for row in rows]


def _lines(block: Piece) -> float:
    if "blocks" in block:
        return sum(map(_lines, block["blocks"]))
    items = sum(1 + _letters(each) / _LINE_LETTERS for each in block.get("items", ()))
    return float(block.get("lines", 0) + block.get("height", 0) / 14 + items)


class Document:
    def __init__(self, title: Text, settings: Settings, printing: Printing) -> None:
        self.title, self.settings, self.lang = title.render(printing.lang), settings, printing.lang
        self.date = printing.date or settings.date or datetime.date.today().isoformat()
        self.paper = "us-letter" if (printing.paper or settings.paper) == "letter" else "a4"
        self._blocks: list[Piece] = []
        self._sections = 0
        self._add("title", text=self.words(self.title))
        stated = [(key, getattr(settings, key)) for key in ("company", "author", "checker") if getattr(settings, key)]
        self.paragraph(
            [part for key, value in (*stated, ("date", self.date)) for part in (self._label(key), f" {value}.  ")]
        )

    @property
    def lines(self) -> float:
        """Roughly."""
        return sum(map(_lines, self._blocks))

    @property
    def is_long(self) -> bool:
        return self.lines > _LONG_REPORT_LINES

    def _label(self, key: str) -> Piece:
        return self.bold(f"{columns_of(Settings)[key].label.render(self.lang)}:")

    def words(self, value: object) -> str:
        """A word too long for a cell may break anywhere."""
        words = "" if value is None else show(value, self.lang, OPERAND_DIGITS)
        return _UNBROKEN.sub(lambda word: "\u200b".join(word[0]), words) if len(words) > 25 else words

    def bold(self, value: object, status: str | None = None) -> Piece:
        return {"bold": self.words(value), "ink": _INKS.get(status or "", "#000000")}

    def small(self, value: object) -> Piece:
        return {"small": self._cell(value)}

    def status(self, status: str | None) -> Piece | str:
        return "–" if status is None else self.bold(WORDS[status], status)

    def _cell(self, value: object) -> object:
        if isinstance(value, list):
            return [self._cell(each) for each in value] or ""
        return value if isinstance(value, dict) else self.words(value)

    def _add(self, kind: str, **content: Any) -> None:
        self._blocks.append({"kind": kind, **content})

    def section(self, title: Text) -> None:
        self._sections += 1
        self.heading(f"{self._sections}. {title.render(self.lang)}", 1)

    def heading(self, text: object, level: int = 2) -> None:
        self._add("heading", text=self.words(text), level=level)

    def paragraph(self, text: object, leads_on: bool = False) -> None:
        self._add("text", text=self._cell(text), sticky=leads_on)

    def bullets(self, title: Text | None, items: Iterable[object]) -> None:
        if listed := [self._cell(item) for item in items]:
            if title:
                self.heading(title)
            self._add("list", items=listed)

    def verdict(self, text: Text, detail: object, alarm: bool) -> None:
        self._add("verdict", text=self.words(text), detail=self.words(detail), alarm=alarm)

    def new_page(self) -> None:
        self._add("page")

    def cutting_line(self) -> None:
        self._add("cut")

    @contextmanager
    def together(self) -> Iterator[None]:
        """What is written inside stays on one page, unless it may be too long for one."""
        outer, self._blocks = self._blocks, []
        yield
        inner, self._blocks = self._blocks, outer
        if sum(map(_lines, inner)) < _PAGE_LINES:
            self._add("together", blocks=inner)
        else:
            self._blocks += inner

    def image(self, drawing: Drawing, scale: float = 1.0) -> None:
        scale *= min(1.0, PAGE_WIDTH / drawing.width, 660 / drawing.height if drawing.height < 800 else 1.0)
        self._add("image", svg=drawing.svg(), width=scale * drawing.width, height=scale * drawing.height)

    def table(
        self,
        header: Sequence[object],
        widths: Sequence[float],
        rows: Iterable[Sequence[object]],
        right: Iterable[int] = (),
        folds: int = 1,
        size: float = 8,
    ) -> None:
        """A narrow table is folded into so many side by side. One with no rows is left out."""
        lines = [[self._cell(cell) for cell in row] for row in rows]
        folds, right = min(folds, len(lines)), list(right)
        for start in range(0, len(lines), most := _FOLDED_ROWS * folds if folds > 1 else len(lines) or 1):
            part = lines[start : start + most]
            high = math.ceil(len(part) / folds)
            part += [[""] * len(widths)] * (high * folds - len(part))
            cells = list(chain.from_iterable(row for at in range(high) for row in part[at::high]))
            heads = [self._cell(each) for each in header] * folds
            shape = {"widths": [*widths] * folds, "right": right, "folds": folds, "size": size}
            heights = _row_lines(cells, [*widths] * folds)
            is_whole = sum(heights) <= (_PAGE_LINES if folds > 1 else _SHORT_LINES)
            breaks = "nowhere" if is_whole else "anywhere" if max(heights) > _PAGE_LINES / 2 else "between rows"
            self._add("table", header=heads, cells=cells, lines=sum(heights), breaks=breaks, **shape)

    def signatures_section(self) -> None:
        with self.together():
            self.section(Text("printout.signatures_section"))
            self.signatures()

    def signatures(self) -> None:
        signature, date = self.bold(literal("{word}:", word=Text("printout.signature"))), self._label("date")
        rows = [
            (self._label(key), getattr(self.settings, key), signature, {"blank": 7}, date, "")
            for key in ("author", "checker")
        ]
        self.table((), (1, 3, 1.1, 3, 0.8, 1.5), rows, size=9)

    def pdf(self, one_page: bool = False) -> bytes:
        data = {
            "title": self.title,
            "lang": self.lang,
            "paper": self.paper,
            "footer": {
                "report": f"{self.title[:80]}  ·  {self.date[:30]}  ·  xlcoord {__version__}",
                "page": self.words(Text("printout.page")),
                "of": self.words(Text("printout.of")),
            },
            "one_page": one_page,
            "blocks": self._blocks,
        }
        # As a file, since `sys_inputs` would keep Typst from reusing any layout of the reports before.
        sources: Any = {
            "main.typ": files(__package__).joinpath("page.typ").read_bytes(),
            "data.json": json.dumps(data, ensure_ascii=False).encode(errors="replace"),
        }
        pdf: Any = typst.Compiler(sources, font_paths=_fonts()).compile(pdf_tags=False)
        if self.lines > _SHORT_REPORT_LINES:
            _age_cache(_CACHED_REPORTS if self.is_long else _CACHED_REPORTS // 2)
        return bytes(pdf)
