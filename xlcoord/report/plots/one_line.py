"""One area of a one-line, with the fault levels at each bus and each device coloured by its verdict."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from xlcoord.core.results import Status
from xlcoord.core.text import Language, Text, format_number
from xlcoord.report.plots.areas import HEADING, ROW, Tree
from xlcoord.report.plots.diagram import Branch, Bus, Levels
from xlcoord.report.plots.drawing import GREY, INK, PAGE_WIDTH, Box, Drawing, Font, Pen, Point
from xlcoord.report.plots.verdicts import INKS, draw_key, draw_verdict, worst_status

_TOP, _LEFT, _LANE, _WIDEST_COLUMN = 44.0, 62.0, 4.0, 125.0
_NAME, _FIGURES = Font(6.3, bold=True), Font(6.0)
_WHITE, _CLEAR = "#FFFFFF", "#FFFFFF00"
_SIGNS = {"Sources": "~", "Generators": "G", "Motors": "M", "Converters": "="}


def one_line_drawing(
    title: Text, caption: Text, trees: Sequence[Tree], area_of: Mapping[Bus, int], lang: Language
) -> Drawing:
    """`area_of` numbers the area of every bus, for the branches that leave this one."""
    columns = max(1, *(tree.columns for tree in trees))
    drawing = Drawing(PAGE_WIDTH, 0)
    column = min(_WIDEST_COLUMN, (PAGE_WIDTH - _LEFT - 40) / columns)
    page = _Page(drawing, column, {bus for tree in trees for bus in tree.buses}, area_of, lang)
    y = _TOP
    for tree in trees:
        page.draw(tree, y)
        y += tree.height
    page.close_loops()
    drawing.text((PAGE_WIDTH / 2, 8), title.render(lang), Font(9, bold=True), "centre")
    draw_key(drawing, y - HEADING + 4, caption, page.statuses, lang)
    return drawing


def _names(branch: Branch, bus: Bus) -> str:
    """In the drawing of a tree, a branch is named after its device."""
    return ", ".join(dict.fromkeys(each.name for each in branch.devices.get(bus, ()) if each.name != branch.name))


def _figures(levels: Levels, lang: Language) -> str:
    faults = " / ".join("–" if each is None else format_number(each / 1000, lang, 3) for each in levels[1:])
    return ": ".join([f"{format_number(levels.kv or 0, lang)} kV"] * bool(levels.kv) + [faults] * any(levels[1:]))


def _pen(branch: Branch) -> Pen:
    return Pen(INK, 0.7, () if branch.in_service else (3, 2))


@dataclass
class _Page:
    drawing: Drawing
    column: float
    buses: set[Bus]
    area_of: Mapping[Bus, int]
    lang: Language
    loops: dict[Branch, list[Point]] = field(default_factory=dict)  # where each leaves its two buses
    whole: set[Branch] = field(default_factory=set)  # drawn in one row, from bar to bar
    statuses: set[Status] = field(default_factory=set)

    def draw(self, tree: Tree, top: float) -> None:
        x, y = _LEFT + self.column * tree.column, top
        lowest = top + ROW * max(0, len(tree.feeds) - 1)
        if tree.feeds and not tree.column:
            self._draw_machine(tree.feeds[0], x, top, -1)
        for place, way in enumerate(tree.ways):
            y += HEADING * bool(place and isinstance(way, Tree))
            for index, branch in enumerate(way.feeds if isinstance(way, Tree) else [way]):
                lowest = max(lowest, y + ROW * index)
                if isinstance(way, Tree):
                    self.whole.add(branch)
                    self._draw_branch(branch, tree.bus, (x, y + ROW * index), self.column)
                    self._draw_devices(branch, way.bus, (x + self.column, y + ROW * index), -1)
                else:
                    self._draw_loose_end(branch, tree.bus, x, y)
            if isinstance(way, Tree):
                self.draw(way, y)
            y += way.height - HEADING if isinstance(way, Tree) else ROW
        self._draw_bus(tree.bus, x, top, lowest)

    def _draw_bus(self, bus: Bus, x: float, top: float, lowest: float) -> None:
        drawing, status, room = self.drawing, worst_status(bus.zones), min(self.column - 6, 2 * _LEFT - 4)
        if bus.is_star:
            drawing.line([(x, top), (x, lowest)], Pen(INK, 0.7))
            self._draw_windings([(x - 3, top), (x + 3, top - 2), (x + 1, top + 4)])
            drawing.text((x, top - 13), bus.name, _FIGURES, "centre", room)
            return
        drawing.line([(x, top - 6), (x, lowest + 6)], Pen(INKS[status] if status else INK, 2.6))
        if status:
            self.verdict((x, top), status)
        figures = _figures(bus.levels, self.lang)
        drawing.text((x, top - (18.5 if figures else 13)), bus.name, _NAME, "centre", room)
        drawing.text((x, top - 11), figures, _FIGURES, "centre", room)

    def _draw_branch(self, branch: Branch, bus: Bus, start: Point, length: float) -> None:
        (x, y), drawing = start, self.drawing
        middle = x + length / 2
        drawing.line([start, (x + length, y)], _pen(branch))
        if branch.table == "Transformers":
            self._draw_windings([(middle - 3, y), (middle + 3, y)])
        elif branch.table == "Ties":
            drawing.marker((middle, y), "D", Pen(fill=INK if branch.in_service else _WHITE))
        elif branch.table not in ("Lines", ""):
            drawing.line(Box(middle - 6, y - 2.5, middle + 6, y + 2.5).corners, Pen(fill=_WHITE))
        self._draw_devices(branch, bus, start, 1)
        self._name_branch(branch, bus, start, 1, self.column - 8)
        drawing.text((x + 15, y - 5), _figures(branch.levels, self.lang), _FIGURES, room=self.column - 17)

    def _draw_loose_end(self, branch: Branch, bus: Bus, x: float, y: float) -> None:
        far = branch.beyond(bus)
        if far is bus:
            self._draw_machine(branch, x, y, 1)
        elif far in self.buses:
            # Its symbol is drawn once, on the first of its two rows.
            drawn = Branch(branch.name, "", [], branch.in_service, branch.devices) if branch in self.loops else branch
            self._draw_branch(drawn, bus, (x, y), self.column - 10)
            self.loops.setdefault(branch, []).append((x + self.column - 10, y))
        else:
            self._draw_branch(branch, bus, (x, y), 44)
            self.drawing.marker((x + 44, y), ">", Pen())
            area = Text("plots.area", number=self.area_of[far]).render(self.lang)
            name = _FIGURES.fit(far.name, PAGE_WIDTH - x - 58 - _FIGURES.width(area))
            self.drawing.text((x + 50, y), f"{name}, {area}", _FIGURES)

    def _draw_machine(self, branch: Branch, x: float, y: float, side: int) -> None:
        centre = (x + 30 * side, y)
        self.drawing.line([(x, y), centre], _pen(branch))
        self.drawing.marker(centre, "o" if branch.table in _SIGNS else "v", Pen(fill=_WHITE), 5)
        self.drawing.text(centre, _SIGNS.get(branch.table, ""), _FIGURES, "centre")
        self._draw_devices(branch, branch.ends[0], (x, y), side)
        self._name_branch(branch, branch.ends[0], (x, y), side, (self.column if side > 0 else _LEFT) - 8)

    def _name_branch(self, branch: Branch, bus: Bus, end: Point, side: int, room: float) -> None:
        """Below the names of its devices at this end, or beside those at the other."""
        drop = 16.4 if _names(branch, bus) else 10
        if drop == 10 and branch in self.whole and _names(branch, branch.beyond(bus)):
            room = self.column / 2 - 6
        at, font = (end[0] + 4 * side, end[1] + drop), _FIGURES._replace(colour=GREY)
        self.drawing.text(at, branch.name, font, "left" if side > 0 else "right", room)

    def _draw_windings(self, centres: Sequence[Point]) -> None:
        for fill in (_WHITE, _CLEAR):
            for centre in centres:
                self.drawing.marker(centre, "o", Pen(INK, 0.6, fill=fill), 5)

    def _draw_devices(self, branch: Branch, bus: Bus, end: Point, side: int) -> None:
        (x, y), is_shared = end, branch in self.whole and (side < 0 or bool(_names(branch, branch.beyond(bus))))
        if status := worst_status(branch.devices.get(bus, ())):
            self.verdict((x + 8 * side, y), status)
            room = self.column / 2 - 6 if is_shared else (self.column if side > 0 else _LEFT) - 8
            self.drawing.text(
                (x + 4 * side, y + 9.4), _names(branch, bus), _FIGURES, "left" if side > 0 else "right", room
            )

    def verdict(self, at: Point, status: Status) -> None:
        draw_verdict(self.drawing, at, status)
        self.statuses.add(status)

    def close_loops(self) -> None:
        """Nothing stands to the right of a loose end, so the two are joined round all that lies between them."""
        taken = [*(label.box for label in self.drawing.labels), *self.drawing.markers]
        for branch, (upper, lower) in sorted(self.loops.items(), key=lambda each: each[1][1][1] - each[1][0][1]):
            between = [box.right for box in taken if box.top <= lower[1] and upper[1] <= box.bottom]
            x = max(upper[0], lower[0], *between) + _LANE
            self.drawing.line([upper, (x, upper[1]), (x, lower[1]), lower], _pen(branch))
            taken.append(Box(x, upper[1], x, lower[1]))
            self.drawing.width = max(self.drawing.width, x + 2)
