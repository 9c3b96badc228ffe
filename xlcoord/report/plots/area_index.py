"""A large network at a glance: the buses of each area of its one-line, each with the worst verdict there."""

from collections.abc import Mapping, Sequence

from xlcoord.core.text import Language, Text
from xlcoord.report.plots.diagram import Bus, Diagram
from xlcoord.report.plots.drawing import GREY, PAGE_WIDTH, Drawing, Font, Pen
from xlcoord.report.plots.verdicts import draw_key, draw_verdict, worst_status

_LEFT, _LINE, _WIDEST = 50.0, 11.0, 110.0
_FONT = Font(6.5)


def index_drawing(title: Text, diagram: Diagram, areas: Mapping[int, Sequence[Bus]], lang: Language) -> Drawing:
    drawing, y, shown = Drawing(PAGE_WIDTH, 0), 24.0, set()
    drawing.text((PAGE_WIDTH / 2, 8), title.render(lang), Font(9, bold=True), "centre")
    for number, buses in areas.items():
        drawing.line([(6, y - 7), (PAGE_WIDTH - 6, y - 7)], Pen(GREY, 0.3))
        drawing.text((6, y), Text("plots.area", number=number).render(lang), _FONT._replace(bold=True))
        x = _LEFT
        for bus in (each for each in buses if not each.is_star):
            devices = [*bus.zones, *(each for branch in diagram.at[bus] for each in branch.devices.get(bus, ()))]
            name, status = _FONT.fit(bus.name, _WIDEST), worst_status(devices)
            if x + (width := 10 * bool(status) + _FONT.width(name)) > PAGE_WIDTH - 6:
                x, y = _LEFT, y + _LINE
            if status:
                draw_verdict(drawing, (x + 4, y), status)
                shown.add(status)
            drawing.text((x + 10 * bool(status), y), name, _FONT)
            x += width + 9
        y += _LINE + 3
    draw_key(drawing, y, Text("plots.index_caption"), shown, lang)
    return drawing
