"""A report as a list of blocks, and what all reports share."""

import datetime
import json
import re
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path, PureWindowsPath
from typing import Any

import typst

from xlcoord.core.columns import columns_of
from xlcoord.core.notation import OPERAND_DIGITS, plain_formula
from xlcoord.core.results import Step
from xlcoord.core.text import Language, Text, format_number, show
from xlcoord.core.version import __version__
from xlcoord.report.headroom import LIMITS, TITLE, Headroom
from xlcoord.report.printout.mathematics import formula_math, symbol_math
from xlcoord.study import Settings

BLANK = {"blank": 6}
_SHADES = (0, 255, 160)


@cache
def _fonts() -> Any:
    # With only the fonts of Typst and of the plots, every PC gives the same bytes.
    matplotlib = find_spec("matplotlib")
    assert matplotlib and matplotlib.origin
    plot_fonts = Path(matplotlib.origin).with_name("mpl-data") / "fonts" / "ttf"
    return typst.Fonts(include_system_fonts=False, font_paths=[plot_fonts])


class Document:
    def __init__(self, title: Text, settings: Settings, lang: Language, date: str | None, paper: str | None) -> None:
        self.title, self.settings, self.lang = title.render(lang), settings, lang
        self.date = date or settings.date or datetime.date.today().isoformat()
        self.paper = "us-letter" if (paper or settings.paper) == "letter" else "a4"
        self._blocks: list[dict[str, Any]] = []

    def words(self, value: object) -> str:
        return "" if value is None else show(value, self.lang, OPERAND_DIGITS)

    def bold(self, value: object) -> dict[str, str]:
        return {"bold": self.words(value)}

    def _add(self, kind: str, **content: Any) -> None:
        self._blocks.append({"kind": kind, **content})

    def heading(self, text: object, level: int = 2) -> None:
        self._add("heading", text=self.words(text), level=level)

    def paragraph(self, text: object) -> None:
        self._add("text", text=self.words(text))

    def bullets(self, title: Text, items: Iterable[object]) -> None:
        if listed := [self.words(item) for item in items]:
            self.heading(title)
            self._add("list", items=listed)

    def verdict(self, text: Text, detail: Text, alarm: bool) -> None:
        self._add("verdict", text=self.words(text), detail=self.words(detail), alarm=alarm)

    def new_page(self) -> None:
        self._add("page")

    def image(self, svg: bytes) -> None:
        across, down = map(float, re.findall(rb'viewBox="0 0 ([\d.]+) ([\d.]+)', svg)[0])
        self._add("image", svg=svg.decode(), width=across, height=down)

    def table(
        self,
        header: Sequence[object],
        widths: Sequence[float],
        rows: Iterable[Sequence[object]],
        right: Iterable[int] = (),
    ) -> None:
        cells = [[cell if isinstance(cell, dict) else self.words(cell) for cell in row] for row in rows]
        self._add("table", header=[self.words(each) for each in header], widths=widths, rows=cells, right=list(right))

    def title_block(self) -> None:
        labels = {key: self.bold(column.label) for key, column in columns_of(Settings).items()}
        settings, signature = self.settings, self.bold(Text("printout.signature"))
        self.heading(self.title, 1)
        self.table(
            (),
            (1.1, 4.4, 1.1, 3.4),
            [
                (labels["company"], settings.company, labels["date"], self.date),
                (labels["author"], settings.author, signature, BLANK),
                (labels["checker"], settings.checker, signature, BLANK),
            ],
        )

    def digests(self, digests: Sequence[tuple[str, str | None]]) -> None:
        none = Text("printout.none_not_printed_saved")
        header = (Text("printout.input_file"), "SHA-256")
        self.table(header, (1, 2), [(PureWindowsPath(source).name, digest or none) for source, digest in digests])

    def working(self, steps: Sequence[Step]) -> None:
        rows = []
        for step in steps:
            formula = f" = {formula_math(step.formula, self.lang)}" if step.formula else ""
            substituted = plain_formula(step.formula, self.lang, step.operands) if step.formula else ""
            result = f"{'= ' * bool(formula)}{format_number(step.value, self.lang, OPERAND_DIGITS)} {step.unit}".strip()
            rows.append(
                (
                    step.label,
                    {"math": symbol_math(step.symbol) + formula},
                    substituted,
                    self.bold(result) if formula else result,
                )
            )
        self.heading(Text("printout.working"))
        header = (
            Text("printout.step"),
            Text("printout.formula"),
            Text("printout.with_values"),
            Text("printout.result"),
        )
        self.table(header, (2.6, 3.9, 2.8, 1.5), rows, [3])

    def headrooms(self, zones: Sequence[tuple[str, Headroom]]) -> None:
        if not zones:
            return
        self.heading(TITLE)
        self.paragraph(Text("printout.bars_setting_black_relay"))
        rows = [
            (
                name,
                round(room.fault_ka, 2),
                *(None if each is None else f"{self.words(round(each, 1))} %" for each in room.percents),
                {"bars": room.percents, "shades": _SHADES},
            )
            for name, room in zones
        ]
        self.table(
            (Text("printout.zone"), Text("printout.fault_ka"), *LIMITS, ""),
            (2.2, 1.1, 1.1, 1.1, 1.4, 3.6),
            rows,
            range(1, 5),
        )

    def pdf(self) -> bytes:
        data = {
            "title": self.title,
            "lang": self.lang,
            "paper": self.paper,
            "footer": f"{self.title[:100]}  ·  {self.date[:30]}  ·  xlcoord {__version__}",
            "page": self.words(Text("printout.page")),
            "of": self.words(Text("printout.of")),
            "blocks": self._blocks,
        }
        text = json.dumps(data, ensure_ascii=False).encode(errors="replace").decode()
        layout = files(__package__).joinpath("page.typ").read_bytes()
        pdf: Any = typst.Compiler(layout, font_paths=_fonts(), sys_inputs={"data": text}).compile(pdf_tags=False)
        return bytes(pdf)
