"""What the fault sweep adds to a results workbook: the figures of each worst fault, and who trips when."""

from collections.abc import Iterable, Mapping, Sequence

from xlcoord.coordination.telling.phrases import KIND_WORDS, earlier_words, ending_words, stage_words
from xlcoord.core.results import Clearance, Pair, Seen
from xlcoord.core.rows import Row
from xlcoord.core.text import Language, Text, literal, show
from xlcoord.core.verdicts import SETTINGS_LABELS
from xlcoord.report.workbooks.lists import SUBSTATION, Columns, write_list
from xlcoord.tables.result_cells import element_mark
from xlcoord.writing.styles import Canvas

_SEEN: Columns = (
    *((Text("report.seen_current"), 12), (literal("R (Ω)"), 11), (literal("X (Ω)"), 11)),
    *((Text("report.seen_time"), 11), (Text("report.seen_by"), 100)),
)


def fault_columns() -> Columns:
    sides = (Text("report.downstream"), Text("report.upstream"))
    down, up = (
        [(literal("{side}: {label}", side=side, label=label), width + 2) for label, width in _SEEN] for side in sides
    )
    return [(Text("sweep.worst_fault"), 115), *down[:-1], *up[:-1], down[-1], up[-1]]


def fault_cells(pair: Pair, lang: Language) -> list[object]:
    if not (fault := pair.fault):
        return [None] * len(fault_columns())
    down, up = _cells(fault.downstream, lang), _cells(fault.upstream, lang)
    return [fault.words.render(lang), *down[:-1], *up[:-1], down[-1], up[-1]]


def _cells(seen: Seen, lang: Language) -> list[object]:
    r_ohm, x_ohm, time_s = (None if each is None else round(each, 3) for each in (seen.r_ohm, seen.x_ohm, seen.time_s))
    how = [stage_words(seen.stage) if seen.stage else Text("report.no_trip"), seen.setting, *earlier_words(seen)]
    return [round(seen.current_a), r_ohm, x_ohm, time_s, "; ".join(show(each, lang) for each in how if each)]


def write_sequences(canvas: Canvas, found: Mapping[Row, Sequence[Clearance]], lang: Language) -> None:
    canvas.title(Text("report.sequences_title").render(lang))
    columns = (
        *((Text("report.fault_point"), 12), (Text("printout.fault"), 20), (Text("report.settings"), 13)),
        *((Text("report.step"), 7), (Text("report.opens_at"), 11), SUBSTATION, (Text("report.device_tripping"), 14)),
        *((Text("report.opens_end"), 16), (Text("report.role"), 11), *_SEEN, (Text("printout.result"), 60)),
    )
    rows = [
        (row.text("name"), KIND_WORDS[each.kind].render(lang), SETTINGS_LABELS[each.settings].render(lang), *line)
        for row, clearances in found.items()
        for each in clearances
        for line in _lines(each, lang)
    ]
    write_list(canvas, columns, rows, lang, frozen=1, printed=len(columns) - 2)


def _lines(clearance: Clearance, lang: Language) -> Iterable[list[object]]:
    """The last one says how it ends."""
    lines: list[list[object]] = [
        [
            *(
                number,
                round(each.opens_s, 3),
                each.substation,
                each.device + element_mark(each.seen.element).render(lang),
            ),
            Text("sweep.end", branch=each.branch, bus=each.bus).render(lang),
            (Text("printout.primary") if each.is_primary else Text("printout.backup")).render(lang),
            *_cells(each.seen, lang),
        ]
        for number, each in enumerate(clearance.openings, 1)
    ] or [[None] * (6 + len(_SEEN))]
    return [[*line, ending_words(clearance).render(lang) if line is lines[-1] else None] for line in lines]
