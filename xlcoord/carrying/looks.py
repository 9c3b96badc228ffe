"""openpyxl's styles and sheet furniture, as XlsxWriter takes them."""

import colorsys
import io
import re
from typing import Any

from openpyxl.styles.colors import COLOR_INDEX

from xlcoord.writing.styles import Canvas, Styles

_BORDERS = ["thin", "medium", "dashed", "dotted", "thick", "double", "hair"]  # XlsxWriter's numbers, from 1
_ACROSS = {"centerContinuous": "center_across", "general": None}
_DOWN = {"center": "vcenter", "justify": "vjustify", "distributed": "vdistributed"}
_THEME = ("lt1", "dk1", "lt2", "dk2", *(f"accent{number}" for number in range(1, 7)), "hlink", "folHlink")


class Looks:
    def __init__(self, old_book: Any, styles: Styles) -> None:
        theme = (old_book.loaded_theme or b"").decode(errors="replace")
        found = (re.search(rf'(?s)<a:{name}>.*?"([0-9A-F]{{6}})"', theme) for name in _THEME)
        self._theme = [each[1] if each else "000000" for each in found]
        self._styles = styles
        self._made: dict[tuple[int, bool], Any] = {}

    def _colour(self, colour: Any) -> str | None:
        if colour is None or colour.type not in ("rgb", "theme", "indexed"):
            return None
        known = self._theme if colour.type == "theme" else COLOR_INDEX[:64]
        if colour.type != "rgb" and colour.value >= len(known):
            return None
        digits = colour.value if colour.type == "rgb" else known[colour.value]
        hue, light, saturation = colorsys.rgb_to_hls(*(each / 255 for each in bytes.fromhex(digits[-6:])))
        light += colour.tint * (1 - light if colour.tint > 0 else light)
        return "#" + bytes(round(255 * each) for each in colorsys.hls_to_rgb(hue, light, saturation)).hex().upper()

    def fill(self, cell: Any) -> str | None:
        return self._colour(cell.fill.fgColor) if getattr(cell.fill, "patternType", None) else None

    def ink(self, cell: Any) -> str | None:
        return self._colour(cell.font.color)

    def style(self, cell: Any, may_be_locked: bool = True) -> Any:
        key = cell.style_id, may_be_locked
        if key not in self._made:
            font, alignment = cell.font, cell.alignment
            properties = {
                "font_name": font.name,
                "font_size": font.size,
                "font_color": self.ink(cell),
                "bold": font.bold,
                "italic": font.italic,
                "underline": bool(font.underline),
                "font_strikeout": font.strike,
                "bg_color": self.fill(cell),
                "num_format": cell.number_format,
                "align": _ACROSS.get(alignment.horizontal, alignment.horizontal),
                "valign": _DOWN.get(alignment.vertical, alignment.vertical),
                "text_wrap": alignment.wrap_text,
                "indent": int(alignment.indent),
            }
            for name in ("left", "right", "top", "bottom"):
                if (side := getattr(cell.border, name)) and side.style:
                    number = _BORDERS.index(side.style) + 1 if side.style in _BORDERS else 1
                    properties |= {name: number, f"{name}_color": self._colour(side.color)}
            given = {name: value for name, value in properties.items() if value}
            self._made[key] = self._styles.get(**given, locked=may_be_locked and cell.protection.locked)
        return self._made[key]


def copy_furniture(old: Any, canvas: Canvas) -> None:
    """Sizes, hidden rows and columns, merges, frozen panes and pictures."""
    sheet = canvas.sheet
    for each in old.column_dimensions.values():
        if each.min:
            options = {"hidden": each.hidden, "level": each.outline_level}
            sheet.set_column(each.min - 1, each.max - 1, each.width or None, None, options)
    for number, each in old.row_dimensions.items():
        if each.height or each.hidden:
            sheet.set_row(number - 1, each.height, None, {"hidden": each.hidden, "level": each.outline_level})
    for area in old.merged_cells.ranges:
        if area.size != {"columns": 1, "rows": 1}:
            sheet.merge_range(area.coord, None)
    if old.freeze_panes:
        sheet.freeze_panes(int(old.sheet_view.pane.ySplit or 0), int(old.sheet_view.pane.xSplit or 0))
    if old.sheet_view.showGridLines is False:
        sheet.hide_gridlines(2)
    for picture in old._images:
        corner, size = getattr(picture.anchor, "_from", None), getattr(picture.anchor, "ext", None)
        scale = size.width / 9525 / picture.width if size else 1  # 9525 of its units make a pixel
        options = {"image_data": io.BytesIO(picture._data()), "x_scale": scale, "y_scale": scale}
        sheet.insert_image(corner.row if corner else 0, corner.col if corner else 0, "picture", options)


def set_hidden(sheet: Any, state: str) -> None:
    if state != "visible":
        sheet.very_hidden() if state == "veryHidden" else sheet.hide()
