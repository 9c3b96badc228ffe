"""What a report rests on: its files, criteria, inputs and assumptions, and what was not checked."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import PureWindowsPath

from xlcoord.core.columns import columns_of
from xlcoord.core.results import Problem
from xlcoord.core.rows import Row, describe
from xlcoord.core.text import Language, Text
from xlcoord.distance.reaches import criterion
from xlcoord.report.printout.document import Document
from xlcoord.review import Review
from xlcoord.study import Settings
from xlcoord.tables.cells import as_cell
from xlcoord.tables.sheets import TABLES

_CELL, _VALUE = Text("printout.cell"), Text("printout.value")
_MOST_PROBLEMS, _MOST_NAMES, _FIRST_NAMES = 30, 60, 10
_MOST_COLUMNS, _MOST_FOLDED, _LEAST_IN_A_FOLD = 9, 3, 2


def distinct_names(rows: Iterable[Row], names: Sequence[str], lang: Language) -> list[str]:
    """One that is blank or shared gets its row's place."""
    counts = Counter(names)
    return [
        name if name and counts[name] == 1 else f"{name} ({row.place.render(lang)})".strip()
        for row, name in zip(rows, names, strict=True)
    ]


def write_digests(document: Document, digests: Sequence[tuple[str, str | None]]) -> None:
    for source, digest in digests:
        name = Text("printout.input_file", name=PureWindowsPath(source).name)
        document.paragraph([name, {"small": digest} if digest else Text("printout.not_saved")])


def left_out(listed: Sequence[object], most: int) -> list[Text]:
    """A line that counts those beyond the first few, if there are any."""
    return [Text("report.more_in_fleet", count=len(listed) - most)] * (len(listed) > most)


def write_problems(document: Document, problems: Sequence[Problem]) -> None:
    more = left_out(problems, _MOST_PROBLEMS)
    document.bullets(Text("printout.input_problems"), [*map(describe, problems[:_MOST_PROBLEMS]), *more])


def write_shared(document: Document, title: Text, said: Mapping[str, Iterable[Text]]) -> None:
    """What is said of each device, by its name. Each sentence stands once, under all that it is said of."""
    names_of: dict[str, dict[str, None]] = defaultdict(dict)
    for name, texts in said.items():
        for text in texts:
            names_of[text.render(document.lang)][name] = None
    grouped = defaultdict(list)
    for words, names in names_of.items():
        grouped[tuple(names)].append(words)

    def who(names: tuple[str, ...]) -> str:
        named: object = Text("printout.all") if len(names) == len(said) else names
        if _MOST_NAMES < len(names) < len(said):
            named = Text("printout.and_others", names=names[:_FIRST_NAMES], count=len(names) - _FIRST_NAMES)
        return f"{document.words(named)}: "

    if len(said) == 1:
        document.bullets(title, names_of)
    else:
        document.bullets(title, ([document.bold(who(names)), "\n".join(words)] for names, words in grouped.items()))


def in_force(settings: Settings, key: str) -> object:
    value = getattr(settings, key)
    return criterion(settings, key) if value is None else value


def write_criteria(document: Document, review: Review, keys: Collection[str]) -> None:
    study, lines = review.study, []
    for key, column in columns_of(Settings).items():
        if key in keys:
            row = study.setting_rows.get(key)
            value = as_cell(in_force(study.settings, key), column, document.lang)
            place = row.cell(key) if row else Text("printout.default")
            lines.append((column.heading(document.lang), place, "–" if value is None else value))
    document.heading(Text("printout.criteria"))
    document.table((Text("printout.criterion"), _CELL, _VALUE), (3.3, 1.15, 1.3), lines, folds=2)


def _typed(document: Document, review: Review, row: Row, key: str) -> object:
    """With the value that was supplied in its place, if any."""
    value = row.text(key) if key in row.unread else as_cell(row.values.get(key), row.layout.columns[key], document.lang)
    if key in (supplied := review.ledger.supplied.get(row, {})):
        return document.bold(" → ".join(filter(None, map(document.words, (value, supplied[key])))))
    return value


def _width(document: Document, cells: Sequence[object]) -> float:
    longest = max((len(document.words(cell)) for cell in cells if isinstance(cell, str)), default=0)
    return min(4.0, max(1.0, longest / 9))


def write_inputs(document: Document, review: Review, rows: Sequence[Row]) -> None:
    """Each table's rows with their cells, turned whichever way is shorter."""
    by_sheet = defaultdict(list)
    for row in rows:
        by_sheet[row.layout.table, row.layout.sheet].append(row)
    for (table, sheet), own in by_sheet.items():
        layout = own[0].layout
        used = {key for row in own for key in (*row.values, *row.unread, *review.ledger.supplied.get(row, ()))}
        columns = [
            (
                TABLES[table].columns[key].heading(document.lang),
                own[0].cell(key).rstrip("0123456789") if key in layout.positions else "",
                [_typed(document, review, row, key) for row in own],
            )
            for key in layout.columns
            if key in used and key != "substation"
        ]
        extras = dict.fromkeys(heading for row in own for heading in row.extras)
        columns += [(heading, "", [row.extras.get(heading) for row in own]) for heading in extras]
        document.heading(Text("printout.inputs_sheet", sheet=sheet))
        if any(review.ledger.supplied.get(row) for row in own):
            document.paragraph(Text("printout.supplied_key"), leads_on=True)
        if len(own) == 1:
            lines = [(heading, letter and f"{letter}{own[0].number}", *cells) for heading, letter, cells in columns]
            document.table((Text("printout.input"), _CELL, _VALUE), (2.8, 0.7, 1.7), lines, folds=2)
            continue
        headings = [f"{heading} [{letter}]" if letter else heading for heading, letter, _ in columns]
        if len(own) <= min(len(columns), _MOST_COLUMNS):
            header = ("", *(Text("printout.row_number", number=row.number) for row in own))
            lines_across = [(heading, *each[2]) for heading, each in zip(headings, columns, strict=True)]
            folds = 1 + (len(own) <= _MOST_FOLDED)
            document.table(header, (1.7 if folds > 1 else 2.2, *[1] * len(own)), lines_across, (), folds, 7.5)
            continue
        for start in range(0, len(columns), _MOST_COLUMNS):
            shown = slice(start, start + _MOST_COLUMNS)
            down = list(zip([row.number for row in own], *(each[2] for each in columns[shown]), strict=True))
            widths = [0.5, *(_width(document, each[2]) for each in columns[shown])]
            folds = max(1, min(int(13 / sum(widths)), len(down) // _LEAST_IN_A_FOLD))
            document.table((Text("printout.row"), *headings[shown]), widths, down, (), folds, 7.5)
