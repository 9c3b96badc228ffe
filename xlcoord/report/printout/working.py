"""The working on paper: each formula once, with a table of the figures for all devices; or one device in full."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from string import ascii_lowercase
from typing import NamedTuple

from xlcoord.core.notation import plain_formula
from xlcoord.core.results import Device, Step, Typed
from xlcoord.core.rows import Row
from xlcoord.core.text import Language, Text, format_number, show
from xlcoord.report.printout.document import Document, Piece
from xlcoord.report.printout.mathematics import formula_math, symbol_math
from xlcoord.tables.sheets import STUDY, TABLES

_MOST_BESIDE, _MOST_COLUMNS, _DIGITS = 4, 14, 5
_LETTERS_BY_SIZE = 1080  # the digits that fit across a page, times their size in points
_Column = tuple[object, dict[int, object]]  # its heading, and the figure of each case that has one
_STEP, _FORMULA = Text("printout.step"), Text("printout.formula")


_RATIO_PARTS = {"primary": Text("printout.ratio_primary"), "secondary": Text("printout.ratio_secondary")}
_SIDES = {"d": Text("printout.downstream"), "u": Text("printout.upstream")}
# By their symbols, less the letter of the side.
_OPERANDS = {
    "D": Text("printout.symbol_dial"),
    "I_p": Text("printout.symbol_pickup"),
    "M_flat": Text("printout.symbol_flat"),
    "I_0": Text("printout.symbol_point_current"),
    "M_0": Text("printout.symbol_point_multiple"),
    "t_0": Text("printout.symbol_point_time"),
    "s_0": Text("printout.symbol_slope"),
    "R_N": Text("printout.symbol_next_resistance"),
    "X_N": Text("printout.symbol_next_reactance"),
}


class _Case(NamedTuple):
    name: str
    steps: dict[str, Step]  # by symbol, primed if it is worked again


def write_working(document: Document, title: object, devices: Iterable[tuple[str, Sequence[Step]]]) -> None:
    """For devices of one kind, each after its name."""
    passages: dict[Text | None, list[_Case]] = {None: []}
    for name, steps in devices:
        open_cases: dict[object, _Case] = {}
        for step in steps:
            part, which = step.part or (None, ())
            case = open_cases.get(key := (part, told := show(which, document.lang)))
            if case is None or (part and step.symbol in case.steps):
                told = told or (step.label.render(document.lang) if case else "")
                case = open_cases[key] = _Case(f"{name}: {told}" if told else name, {})
                passages.setdefault(part, []).append(case)
            symbol = step.symbol
            while symbol in case.steps:
                symbol += "'"
            case.steps[symbol] = step
    for part, cases in passages.items():
        if cases:
            document.heading(part or Text("printout.working_of", title=title))
            if len(cases) == 1:
                if part:
                    document.paragraph(cases[0].name, leads_on=True)
                _write_steps(document, list(cases[0].steps.values()))
            else:
                (_write_beside if len(cases) <= _MOST_BESIDE else _write_beneath)(document, cases)


def write_appendix(document: Document, devices: Mapping[str, Device]) -> None:
    document.new_page()
    document.heading(Text("printout.appendix"), 1)
    for name, device in devices.items():
        if device.steps:
            document.heading(name)
        for part, steps in groupby(device.steps, lambda step: step.part):
            if part:
                title, case = document.bold(part[0]), document.words(part[1])
                document.paragraph([title, f": {case}" * bool(case)], leads_on=True)
            _write_steps(document, list(steps))


def _write_steps(document: Document, steps: Sequence[Step]) -> None:
    rows = []
    for step in steps:
        result = f"{document.words(step.value)} {step.unit}".strip()
        values = plain_formula(step.formula, document.lang, step.operands) if step.formula else _origin(step)
        rows.append(
            (step.label, _equation(document, step), values, ["= ", document.bold(result)] if step.formula else result)
        )
    document.table(
        (_STEP, _FORMULA, Text("printout.with_values"), Text("printout.result")), (3.4, 3.3, 2.9, 1.4), rows, [3]
    )


def _origin(step: Step) -> Text | None:
    return Text("printout.by_search") if step.source == "search" else None


def _symbol(name: str) -> Piece:
    return {"math": symbol_math(name)}


def _equation(document: Document, step: Step) -> Piece:
    formula = f" = {formula_math(step.formula, document.lang)}" if step.formula else ""
    return {"math": symbol_math(step.symbol) + formula}


def _equation_and_origin(document: Document, step: Step) -> object:
    origin = _origin(step)
    return [_equation(document, step), " ", document.small(origin)] if origin else _equation(document, step)


def _symbols(cases: Sequence[_Case]) -> list[str]:
    """In an order that suits every case."""
    order: list[str] = []
    for symbols in sorted(dict.fromkeys(tuple(case.steps) for case in cases), key=len, reverse=True):
        at = 0
        for symbol in symbols:
            if symbol not in order:
                order.insert(at, symbol)
            at = max(at, order.index(symbol) + 1)
    return order


def _variants(cases: Sequence[_Case], symbol: str) -> list[dict[int, Step]]:
    """The ways in which a symbol is worked, each with the cases that take it. Names make no difference."""
    found: dict[object, dict[int, Step]] = defaultdict(dict)
    for index, case in enumerate(cases):
        if step := case.steps.get(symbol):
            rules = [] if step.part else [each.key for each in step.label.values.values() if isinstance(each, Text)]
            found[step.formula, step.label.key, step.unit, *rules][index] = step
    return list(found.values())


def _label(steps: Iterable[Step], lang: Language) -> tuple[str, list[str]]:
    """Their common label, and the fields in which they differ."""
    first, *others = (step.label for step in steps)
    differing = [name for name, value in first.values.items() if any(each.values.get(name) != value for each in others)]
    words = first(**first.values | dict.fromkeys(differing, "…")).render(lang)
    words = re.sub(r"^(?:…[:,] )+(.)", lambda match: match[1].upper(), words)
    return re.sub(r"([:,] …)+$", "", words), differing


def _meaning(name: str, own: float | Typed) -> Text | None:
    """Of an operand that has no step to itself."""
    label = None
    if isinstance(own, Typed):
        key, _, part = own.key.partition(".")
        tables = [own.row.layout] if isinstance(own.row, Row) else [STUDY, *TABLES.values()]
        label = next((each.columns[key].label for each in tables if key in each.columns), None)
        label = _RATIO_PARTS[part](ratio=label) if part else label
    label = _OPERANDS.get(name.rstrip("du_"), label)
    side = _SIDES.get(name[-1]) if re.fullmatch(r"\w_[p0]?[du]", name) else None
    return side(label=label) if side and label else label


def _write_beside(document: Document, cases: Sequence[_Case]) -> None:
    rows = [
        _line_beside(document, [variant.get(index) for index in range(len(cases))])
        for symbol in _symbols(cases)
        for variant in _variants(cases, symbol)
    ]
    header = (_STEP, _FORMULA, *(case.name for case in cases), "")
    document.table(header, (3.8, 3.2, *[1.4] * len(cases), 0.6), rows, range(2, 2 + len(cases)))


def _line_beside(document: Document, steps: Sequence[Step | None]) -> list[object]:
    """An operand that has no step stands under the label if all cases share its figure, else over each result."""
    taken = [step for step in steps if step]
    (label, differing), first = _label(taken, document.lang), taken[0]
    own = sorted(first.own.keys() & first.operands.keys())
    varying = [name for name in own if len({step.operands.get(name) for step in taken}) > 1]
    key: list[object] = []
    for name in own:
        meaning = _meaning(name, first.own[name])
        if meaning or name not in varying:
            figure = [] if name in varying else [" = ", first.operands[name]]
            key += [_symbol(name), *figure, *([": ", meaning] if meaning else []), ". "]

    def figures(step: Step) -> list[object]:
        above = [part for name in varying for part in (_symbol(name), " = ", step.operands[name], "\n")]
        about = [part for each in differing if not step.part for part in ("\n", step.label.values[each])]
        return [*([document.small(above)] if above else []), step.value, *([document.small(about)] if about else [])]

    named = [label, "\n", document.small(key)] if key else label
    return [named, _equation_and_origin(document, first), *(step and figures(step) for step in steps), first.unit]


def _write_beneath(document: Document, cases: Sequence[_Case]) -> None:
    legend: list[tuple[object, object]] = []
    meanings: dict[str, dict[str, Text]] = defaultdict(dict)  # of each operand, in each symbol's formula
    columns: list[_Column] = []
    for symbol in _symbols(cases):
        variants = _variants(cases, symbol)
        own: dict[str, dict[int, object]] = defaultdict(dict)
        figures: dict[int, object] = {}
        units = {step.unit for variant in variants for step in variant.values()}
        for number, variant in enumerate(variants):
            first, label = next(iter(variant.values())), _label(variant.values(), document.lang)[0]
            letter = (ascii_lowercase[number % 26] * (1 + number // 26)) * (len(variants) > 1)
            label = f"({letter}) " * bool(letter) + label + f" ({first.unit})" * (len(units) > 1 and bool(first.unit))
            legend.append((label, _equation_and_origin(document, first)))
            for index, step in variant.items():
                figure = format_number(step.value, document.lang, _DIGITS)
                figures[index] = [figure, {"mark": letter}] if letter else figure
                for name in step.own.keys() & step.operands.keys():
                    own[name][index] = format_number(step.operands[name], document.lang, _DIGITS)
                    if meaning := _meaning(name, step.own[name]):
                        meanings[name].setdefault(step.symbol, meaning)
        columns += [(_symbol(name), own[name]) for name in sorted(own)]
        unit = f" ({next(iter(units))})" if len(units) == 1 and any(units) else ""
        columns.append(([_symbol(symbol.rstrip("'")), unit], figures))
    document.table((), (1, 1.1), legend, folds=2)
    if meanings:
        document.paragraph([part for name in sorted(meanings) for part in _explained(name, meanings[name])])
    for indexes in _alike(columns, len(cases)):
        _write_figures(document, {index: cases[index].name for index in indexes}, columns)


def _explained(name: str, meanings: Mapping[str, Text]) -> list[object]:
    """A letter that stands for different things is explained for each formula."""
    operand, first = _symbol(name), next(iter(meanings.values()))
    if all(each == first for each in meanings.values()):
        return [operand, ": ", first, ". "]
    return [
        part for symbol, meaning in meanings.items() for part in (operand, " (", _symbol(symbol), "): ", meaning, ". ")
    ]


def _alike(columns: Sequence[_Column], count: int) -> list[list[int]]:
    """The cases, gathered so that each table is nearly full: relays apart from fuses, say."""
    used = [{at for at, (_, figures) in enumerate(columns) if index in figures} for index in range(count)]
    groups: list[tuple[set[int], list[int]]] = []
    for index in sorted(range(count), key=lambda index: -len(used[index])):
        for shown, members in groups:
            both = len(shown | used[index])
            if (
                both <= max(_MOST_COLUMNS, len(shown) + 6 * (len(shown) > _MOST_COLUMNS))
                and both <= 2 * len(used[index]) + 4
            ):
                shown |= used[index]
                members.append(index)
                break
        else:
            groups.append((used[index], [index]))
    return sorted(sorted(members) for _, members in groups)


def _write_figures(document: Document, names: Mapping[int, str], columns: Sequence[_Column]) -> None:
    columns = [each for each in columns if not names.keys().isdisjoint(each[1])]
    count = math.ceil(len(columns) / math.ceil(len(columns) / _MOST_COLUMNS))
    for start in range(0, len(columns), count):
        headings, figures = zip(*columns[start : start + count], strict=True)
        rows = [(name, *(each.get(index) for each in figures)) for index, name in names.items()]
        rows = [row for row in rows if any(row[1:])]
        letters = [
            max(4.5, *(len(cell[0]) + 0.8 if isinstance(cell, list) else len(str(cell)) for cell in each.values()))
            for each in figures
        ]
        widths = [min(42, 0.95 * max(map(len, names.values()))) + 3, *(each + 2 for each in letters)]
        size = min(8.0, _LETTERS_BY_SIZE / sum(widths))
        document.table(("", *headings), widths, rows, range(1, len(widths)), 1 + (sum(widths) < 60), size)
